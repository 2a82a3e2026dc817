//! What the stages read and never write.

use crate::engine::records::Setup;
use crate::model::emotion::Situation;
use crate::model::random::Dice;
use crate::model::records::{Group, NONE, Sense, TICK};
use crate::world::World;
use crate::world::records::{Gate, Grid, Route, RoutingUpdate, SoftRoute};
use crate::world::zones::Zones;
use std::sync::Arc;

/// The people in one thread's task. A smaller crowd stays on the calling thread. Left to itself, Rayon would join tasks into
/// a few long ones, and a thread would idle through the last of them. So the stages limit it with `with_max_len`.
pub const CHUNK: usize = 512;

/// The people whose counts are kept at once, before they are added up. Those of a million would take much memory.
pub const SHARE: usize = 128 * CHUNK;

pub struct Scene {
    pub world: Arc<World>,
    pub setup: Setup,
    pub grid: Grid,
    pub gates: Vec<Gate>,
    pub routes: Vec<Route>,
    pub soft_routes: Vec<SoftRoute>,
    pub forecast: Vec<f32>,
    /// The values of an even second, and then those of an odd one.
    pub smoke: Vec<f32>,
    pub routing_update: RoutingUpdate,
    pub zones: Zones,
}

impl Scene {
    pub fn tick(&self, step: u32) -> u32 {
        step / self.setup.steps_per_tick
    }

    #[inline(always)]
    pub fn situation<'a>(&'a self, id: u32, sense: &'a Sense, group: Option<&'a Group>, tick: u32) -> Situation<'a> {
        const ALONE: Group = Group { leader: NONE, leader_panic: 0.0, leader_extraversion: 0.0, way: NONE, panic: 0.0 };
        let world = &self.world;
        let seed = self.setup.seed;
        Situation {
            neto: &world.spec.model.neto,
            id,
            person: &world.people.traits[id as usize],
            sense,
            group: group.unwrap_or(&ALONE),
            felt_ticks: 0,
            dice: Dice::new(seed, id, tick),
            lot: Dice::lot(seed, id),
        }
    }

    /// The time of a step that ends a tick.
    pub fn time(&self, step: u32) -> f32 {
        self.tick(step) as f32 * TICK
    }
}
