//! One route field to plan: whose it is, and what each metre and gate costs them.

use super::costs::{Costs, Count};
use super::network::{Facet, NO_GATE};
use crate::world::Terrain;
use crate::world::goals::Goal;
use crate::world::marks::DOOR_THICKNESS;
use crate::world::records::{CLOSED, ESCALATOR, NEVER, RAMP, STAIR};
use crate::world::schedule::Access;

/// The speed that a route's time is counted at, m/s.
pub const WALKING: f32 = 1.34;
/// The cost of a metre nearer to a wall than the clearance: there the way is straight back to free floor.
const MARGIN: f32 = 1e4;
/// What a metre through another goal's exit adds, since it would take the walker.
const FOREIGN_EXIT: f32 = 10.0;
/// A wait counts as at most this, so that it is never taken for a closed gate, s.
pub const LONGEST_WAIT: f32 = 0.1 * CLOSED;

pub struct Task<'a> {
    pub terrain: &'a Terrain,
    pub costs: &'a Costs,
    pub census: &'a [Count],
    pub goal: &'a Goal,
    pub class: usize,
    /// What the cost of crowding is multiplied by.
    pub aversion: f32,
    /// Whether the way itself, and not only its time, counts the queues in full.
    pub round_queues: bool,
}

/// What passing a gate adds. It is twice the threshold, so that a corner cut leaves it above.
pub fn penalty(access: Access) -> f32 {
    match access {
        Access::Open => 0.0,
        Access::Closed => 2.0 * WALKING * CLOSED,
        Access::ClosedForGood => 2.0 * WALKING * NEVER,
    }
}

impl Task<'_> {
    pub fn has_room(&self, classes: u8) -> bool {
        classes >> self.class & 1 == 1
    }

    pub fn if_limited(&self, gate: usize) -> Option<u16> {
        self.costs.flows.get(gate).is_some_and(|flow| flow.is_finite()).then_some(gate as u16)
    }

    /// What waiting at a gate adds to the cost. Its time depends on one's place in the queue.
    pub fn backlog(&self, gate: usize) -> f32 {
        if self.round_queues { WALKING * self.costs.backlogs[gate].min(LONGEST_WAIT) } else { 0.0 }
    }

    /// The first of a patch's triangles that has room.
    pub fn facet_in(&self, patch: u32) -> Option<&Facet> {
        self.terrain.network.facets[self.terrain.mesh.triangles_of(patch)].iter().find(|it| self.has_room(it.classes))
    }

    /// The cost and the time of a metre.
    #[inline]
    pub fn rates(&self, facet: &Facet) -> (f32, f32) {
        if !self.has_room(facet.classes) {
            return (MARGIN, 1.0);
        }
        let (toll, sheet) = (self.costs.tolls[facet.patch as usize], &self.terrain.mesh.sheets[facet.sheet as usize]);
        let slowness = match sheet.kind {
            STAIR => WALKING / 0.6,
            RAMP => 1.0 + 2.0 * sheet.gradient.length(),
            ESCALATOR => WALKING / sheet.belt.length(),
            _ => 1.0,
        };
        let (mut shared, mut backlog) = (toll.hazard, 0.0);
        if facet.door != NO_GATE {
            shared += penalty(self.costs.access[facet.door as usize]) / DOOR_THICKNESS as f32;
            backlog = self.backlog(facet.door.into()) / DOOR_THICKNESS as f32;
        }
        let foreign =
            facet.exit != NO_GATE && !matches!(self.goal, Goal::Exits(own) if own.contains(&facet.exit.into()));
        let shunned = if self.round_queues { toll.waiting } else { self.aversion * toll.crowding };
        (
            shared + backlog + slowness * (1.0 + shunned) + if foreign { FOREIGN_EXIT } else { 0.0 },
            shared + slowness * (1.0 + toll.waiting),
        )
    }
}
