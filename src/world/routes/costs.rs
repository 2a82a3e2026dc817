//! What a metre costs in each patch: hazard (B. Liu et al. 2018, Eq. 1), density (Eq. 2) and queueing.

use crate::model::layout::describe;
use crate::model::records::{Danger, TICK};
use crate::world::schedule::Access;
use crate::world::{Terrain, World};
use bytemuck::{Pod, Zeroable};

/// A census sums speeds as whole numbers, which gives the same sum in any order.
pub const SPEED_SCALE: f32 = 256.0;
/// A queue that stands still counts as moving at this share of its wanted speed.
const SLOWEST: f32 = 0.03;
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

pub struct Costs {
    pub tolls: Vec<Toll>,
    pub access: Vec<Access>,
    loads: Vec<Load>,
    /// The patches with a load, and those with a hazard's toll: a replan costs nothing where nothing is.
    loaded: Vec<u32>,
    endangered: Vec<u32>,
    dangers: Vec<Danger>,
}

impl Costs {
    pub fn new(terrain: &Terrain) -> Self {
        let patches = terrain.mesh.patches.len();
        let (tolls, loads) = (vec![Toll::default(); patches], vec![Load::default(); patches]);
        Self { tolls, access: Vec::new(), loads, loaded: Vec::new(), endangered: Vec::new(), dangers: Vec::new() }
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

    /// Each `take_` returns whether a cost may have changed.
    pub fn take_gates(&mut self, world: &World, step: u32) -> bool {
        let before = std::mem::replace(&mut self.access, world.terrain.schedule.access(step));
        if before != self.access {
            // A door may hide a hazard.
            self.dangers.push(Danger::default());
        }
        before != self.access
    }

    pub fn take_census(&mut self, world: &World, step: u32, census: &[Count]) -> bool {
        let (mesh, routing) = (&world.terrain.mesh, &world.spec.model.routing);
        let kept = if step == 0 { 0.0 } else { (-routing.interval.round() / routing.memory.max(1e-3)).exp() };
        let mut was_crowded = false;
        self.loaded.retain(|&patch| {
            let (load, toll) = (&mut self.loads[patch as usize], &mut self.tolls[patch as usize]);
            was_crowded |= toll.crowding + toll.waiting > 0.0;
            let share = if load.density > 0.01 { kept } else { 0.0 };
            (load.density, load.wanted, load.made, toll.crowding, toll.waiting) =
                (load.density * share, load.wanted * share, load.made * share, 0.0, 0.0);
            share > 0.0
        });
        for count in census {
            for (patch, weight) in mesh
                .neighbours_of(count.patch_index)
                .iter()
                .map(|&patch| (patch, 0.5))
                .chain([(count.patch_index, 1.0)])
            {
                let (load, share) =
                    (&mut self.loads[patch as usize], weight * (1.0 - kept) / mesh.patches[patch as usize].wide_area);
                self.loaded.extend((load.density == 0.0).then_some(patch));
                load.density += share * count.people as f32;
                load.wanted += share * count.wanted as f32 / SPEED_SCALE;
                load.made += share * count.made as f32 / SPEED_SCALE;
            }
        }
        self.price_loads(world) || was_crowded
    }

    fn price_loads(&mut self, world: &World) -> bool {
        let (routing, mut crowded) = (&world.spec.model.routing, false);
        for &patch in &self.loaded {
            let (load, toll) = (&self.loads[patch as usize], &mut self.tolls[patch as usize]);
            let excess = (load.density - routing.free_density).max(0.0);
            let pace = ((load.made + 0.01) / (load.wanted + 0.01)).clamp(SLOWEST, 1.0);
            (toll.crowding, toll.waiting) = (routing.density_weight * excess, (1.0 / pace - 1.0) * excess.min(1.0));
            crowded |= excess > 0.0;
        }
        crowded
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
