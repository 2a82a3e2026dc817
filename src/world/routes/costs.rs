//! What a metre costs in each patch: hazard (B. Liu et al. 2018, Eq. 1), density (Eq. 2) and queueing.

use crate::model::layout::describe;
use crate::model::records::{Danger, TICK};
use crate::model::routing::Routing;
use crate::world::World;
use crate::world::schedule::Access;
use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, Vec2};

/// A census sums speeds as whole numbers, which gives the same sum in any order.
pub const SPEED_SCALE: f32 = 256.0;
/// A queue that stands still counts as moving at this share of its wanted speed.
const SLOWEST: f32 = 0.03;
/// A crowd's density counts in full this far below the `brisk` speed, m/s.
const BRISK_TO_SLOW: f32 = 0.25;
/// A crowd that wants to walk briskly counts as slow only this much further down, m/s.
const HELD_UP: f32 = 0.3;
/// Those this near to a gate with a flow limit wait for it, m.
const AT_A_GATE: f32 = 3.0;
/// A crowd is a queue where a metre takes this many more than on empty floor.
const QUEUE: f32 = 3.0;
/// Inside its dangerous area a hazard costs this many times its weight.
const CORE_FACTOR: f32 = 10.0;

/// The people in one patch, and the sums of their wanted and their real speeds.
#[repr(C)]
#[derive(Debug, Default, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Count {
    pub patch_index: u32,
    pub people: u32,
    pub wanted: u32,
    pub made: u32,
}
describe!(Count { patch_index: u32, people: u32, wanted: u32, made: u32 });

/// The same for each square metre, averaged over the neighbourhood and over time.
#[repr(C)]
#[derive(Debug, Default, Clone, Copy, Pod, Zeroable)]
pub struct Load {
    pub patch_index: u32,
    pub density: f32,
    pub wanted: f32,
    pub made: f32,
    /// The density over a longer time, from zero at the start.
    pub lasting: f32,
}

impl Load {
    /// Steering round every dense spot of a moving crowd would bunch it up, and slow it by a third. So a brisk crowd
    /// costs only at a bend, and a moving one only where it lasts. One that stands or strolls costs at once.
    fn crowding(&self, routing: &Routing, at_bend: bool) -> f32 {
        let slow = |speeds: f32| ((routing.brisk - speeds / self.density.max(1e-6)) / BRISK_TO_SLOW).clamp(0.0, 1.0);
        let density = self.lasting.min(self.density).lerp(self.density, slow(self.wanted));
        let hindering = if at_bend { 1.0 } else { slow(self.wanted).max(slow(self.made + HELD_UP * self.density)) };
        routing.density_weight * hindering * (density - routing.free_density).max(0.0)
    }

    fn waiting(&self, routing: &Routing) -> f32 {
        let pace = ((self.made + 0.01) / (self.wanted + 0.01)).clamp(SLOWEST, 1.0);
        (1.0 / pace - 1.0) * (self.density - routing.free_density).clamp(0.0, 1.0)
    }
}

/// What a metre in a patch adds to a metre of empty floor.
#[derive(Default, Clone, Copy)]
pub struct Toll {
    pub hazard: f32,
    /// For steering round crowds.
    pub crowding: f32,
    /// For comparing exits by time.
    pub waiting: f32,
}

/// The worst that the crowd is anywhere.
#[derive(Clone, Copy, PartialEq)]
pub enum Traffic {
    Free,
    Flowing,
    Queueing,
}

pub struct Costs {
    pub tolls: Vec<Toll>,
    pub access: Vec<Access>,
    /// For each exit and door, its flow limit or else infinity; and the seconds until that has let through those round it.
    pub flows: Vec<f32>,
    pub backlogs: Vec<f32>,
    pub traffic: Traffic,
    loads: Vec<Load>,
    /// The patches with a load, and those with a hazard's toll: a replan costs nothing where nothing is.
    loaded: Vec<u32>,
    endangered: Vec<u32>,
    dangers: Vec<Danger>,
}

impl Costs {
    pub fn new(world: &World) -> Self {
        let patches = world.terrain.mesh.patches.len();
        let (tolls, loads) = (vec![Toll::default(); patches], vec![Load::default(); patches]);
        let flows: Vec<f32> =
            world.spec.passages().map(|(_, it)| it.max_flow.map_or(f32::INFINITY, |flow| flow as f32)).collect();
        let backlogs = vec![0.0; flows.len()];
        Self {
            tolls,
            access: Vec::new(),
            flows,
            backlogs,
            traffic: Traffic::Free,
            loads,
            loaded: Vec::new(),
            endangered: Vec::new(),
            dangers: Vec::new(),
        }
    }

    pub fn loads(&self) -> Vec<Load> {
        self.loaded.iter().map(|&patch| Load { patch_index: patch, ..self.loads[patch as usize] }).collect()
    }

    /// `step` is that of the last replan.
    pub fn restore(&mut self, world: &World, step: u32, loads: &[Load]) {
        loads.iter().for_each(|load| self.loads[load.patch_index as usize] = *load);
        self.loaded = loads.iter().map(|load| load.patch_index).collect();
        self.price_loads(world);
        self.take_gates(world, step);
        self.take_hazards(world, step);
    }

    /// Returns whether a cost may have changed, and so does `take_hazards`.
    pub fn take_gates(&mut self, world: &World, step: u32) -> bool {
        let before = std::mem::replace(&mut self.access, world.terrain.schedule.access(step));
        if before != self.access {
            // A door may hide a hazard.
            self.dangers.push(Danger::default());
        }
        before != self.access
    }

    pub fn take_census(&mut self, world: &World, step: u32, census: &[Count]) {
        let (mesh, model) = (&world.terrain.mesh, &world.spec.model);
        let [kept, long_kept] = [model.routing.memory, model.routing.long_memory]
            .map(|memory| (-model.routing.interval.round() / memory.max(1e-3)).exp());
        // The first census finds everyone at rest, so the second replaces it.
        let kept = if step <= model.steps_between_replans() { 0.0 } else { kept };
        self.loaded.retain(|&patch| {
            let (load, toll) = (&mut self.loads[patch as usize], &mut self.tolls[patch as usize]);
            let stays = load.density > 0.01 && kept > 0.0;
            let [density, wanted, made] = [load.density, load.wanted, load.made].map(|sum| sum * kept);
            *load = if stays {
                Load { density, wanted, made, lasting: load.lasting * long_kept, ..*load }
            } else {
                Load::default()
            };
            (toll.crowding, toll.waiting) = (0.0, 0.0);
            stays
        });
        for count in census {
            let beside = mesh.neighbours_of(count.patch_index).iter().map(|&patch| (patch, 0.5));
            for (patch, weight) in beside.chain([(count.patch_index, 1.0)]) {
                let (load, weight) = (&mut self.loads[patch as usize], weight / mesh.patches[patch as usize].wide_area);
                self.loaded.extend((load.density == 0.0).then_some(patch));
                load.density += (1.0 - kept) * weight * count.people as f32;
                load.wanted += (1.0 - kept) * weight * count.wanted as f32 / SPEED_SCALE;
                load.made += (1.0 - kept) * weight * count.made as f32 / SPEED_SCALE;
                load.lasting += (1.0 - long_kept) * weight * count.people as f32;
            }
        }
        self.price_loads(world);
    }

    fn price_loads(&mut self, world: &World) {
        let (routing, mut crowded, mut queues) = (&world.spec.model.routing, false, false);
        for &patch in &self.loaded {
            let (load, toll) = (&self.loads[patch as usize], &mut self.tolls[patch as usize]);
            (toll.crowding, toll.waiting) =
                (load.crowding(routing, world.terrain.network.at_bends[patch as usize]), load.waiting(routing));
            crowded |= toll.crowding + toll.waiting > 0.0;
            queues |= toll.waiting > QUEUE;
        }
        let (mesh, marks) = (&world.terrain.mesh, &world.terrain.marks);
        let gates = marks.exits.iter().chain(&marks.doors).zip(&self.flows).zip(&mut self.backlogs);
        for ((mark, flow), backlog) in gates.filter(|((_, flow), _)| flow.is_finite()) {
            let corners = mark.triangles.iter().flat_map(|&index| mesh.triangles[index as usize].corners());
            let (low, high) = corners.fold((Vec2::MAX, Vec2::MIN), |(low, high), it| (low.min(it), high.max(it)));
            let near = mesh.patches_near((low - AT_A_GATE).min(high), (high + AT_A_GATE).max(low));
            let here = near.filter(|&patch| !mark.triangles.is_empty() && mesh.sheet_of(patch) as usize == mark.floor);
            *backlog =
                here.map(|patch| mesh.patches[patch as usize].area * self.loads[patch as usize].density).sum::<f32>()
                    / flow;
            queues |= *backlog > 0.0;
        }
        self.traffic = match (queues, crowded) {
            (true, _) => Traffic::Queueing,
            (_, true) => Traffic::Flowing,
            _ => Traffic::Free,
        };
    }

    pub fn take_hazards(&mut self, world: &World, step: u32) -> bool {
        let (terrain, model) = (&*world.terrain, &world.spec.model);
        let now =
            terrain.hazards.iter().map(|hazard| Danger { age: 0.0, ..hazard.at(model.time_at(step) as f32 + TICK) });
        let dangers: Vec<Danger> = now.filter(|danger| danger.intensity > 0.0).collect();
        if dangers == self.dangers {
            return false;
        }
        self.endangered.drain(..).for_each(|patch| self.tolls[patch as usize].hazard = 0.0);
        let gates = terrain.schedule.gates(step);
        for danger in &dangers {
            for (patch, distance) in terrain.exposed(danger, &gates) {
                // A bell curve that has all but ended at the radius.
                let strength =
                    if distance < 0.0 { CORE_FACTOR } else { (-4.5 * (distance / danger.radius).powi(2)).exp() };
                self.tolls[patch as usize].hazard += model.routing.hazard_weight * danger.intensity * strength;
                self.endangered.push(patch);
            }
        }
        self.dangers = dangers;
        true
    }
}
