//! What the crowd adds to the cost of a metre in each patch (B. Liu et al. 2018, Eq. 2). It spreads people over a bend's
//! width and leads them round those who stand. It has no part in which way they choose.

use crate::model::layout::describe;
use crate::model::routing::Routing;
use crate::world::World;
use bytemuck::{Pod, Zeroable};
use glam::FloatExt;

/// A census sums speeds as whole numbers, which gives the same sum in any order.
pub const SPEED_SCALE: f32 = 256.0;
/// A crowd's density counts in full this far below the `brisk` speed, m/s.
const BRISK_TO_SLOW: f32 = 0.25;
/// A crowd that wants to walk briskly counts as slow only this much further down, m/s.
const HELD_UP: f32 = 0.3;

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
}

/// The cost that a patch had when the routes last followed the crowd.
#[repr(C)]
#[derive(Debug, Default, Clone, Copy, PartialEq, Pod, Zeroable)]
pub struct Weight {
    pub patch_index: u32,
    pub weight: f32,
}

pub struct Crowding {
    /// By patch.
    loads: Vec<Load>,
    /// The patches with a load: a replan costs nothing where nothing is.
    loaded: Vec<u32>,
}

impl Crowding {
    pub fn new(world: &World, loads: &[Load]) -> Self {
        let mut all = vec![Load::default(); world.terrain.mesh.patches.len()];
        for load in loads {
            all[load.patch_index as usize] = *load;
        }
        Self { loads: all, loaded: loads.iter().map(|load| load.patch_index).collect() }
    }

    pub fn loads(&self) -> Vec<Load> {
        self.loaded.iter().map(|&patch| Load { patch_index: patch, ..self.loads[patch as usize] }).collect()
    }

    /// `step` is that of the census.
    pub fn take_census(&mut self, world: &World, step: u32, census: &[Count]) {
        let mesh = &world.terrain.mesh;
        let model = &world.spec.model;
        let [kept, long_kept] = [model.routing.memory, model.routing.long_memory]
            .map(|memory| (-model.routing.interval.round() / memory.max(1e-3)).exp());
        // The first census finds everyone at rest, so the second replaces it.
        let kept = if step <= model.steps_between_replans() { 0.0 } else { kept };
        self.loaded.retain(|&patch| {
            let load = &mut self.loads[patch as usize];
            let stays = load.density > 0.01 && kept > 0.0;
            let [density, wanted, made] = [load.density, load.wanted, load.made].map(|sum| sum * kept);
            *load = if stays {
                Load { density, wanted, made, lasting: load.lasting * long_kept, ..*load }
            } else {
                Load::default()
            };
            stays
        });
        for count in census {
            let beside = mesh.neighbours_of(count.patch_index).iter().map(|&patch| (patch, 0.5));
            for (patch, weight) in beside.chain([(count.patch_index, 1.0)]) {
                let load = &mut self.loads[patch as usize];
                let weight = weight / mesh.patches[patch as usize].wide_area;
                if load.density == 0.0 {
                    self.loaded.push(patch);
                }
                load.density += (1.0 - kept) * weight * count.people as f32;
                load.wanted += (1.0 - kept) * weight * count.wanted as f32 / SPEED_SCALE;
                load.made += (1.0 - kept) * weight * count.made as f32 / SPEED_SCALE;
                load.lasting += (1.0 - long_kept) * weight * count.people as f32;
            }
        }
    }

    /// Of the patches that cost anything.
    pub fn weights(&self, world: &World) -> Vec<Weight> {
        let weigh = |&patch: &u32| {
            let at_bend = world.terrain.network.at_bends[patch as usize];
            Weight {
                patch_index: patch,
                weight: self.loads[patch as usize].crowding(&world.spec.model.routing, at_bend),
            }
        };
        self.loaded.iter().map(weigh).filter(|it| it.weight > 0.0).collect()
    }
}
