//! Which of a bank's lanes someone queues for. Whoever keeps to a lane that they chose from afar has to cross the other
//! queues, and blocks their lanes meanwhile. So near a bank each person, in a party too, keeps taking the best that they can get to.

use super::prospects::{Choice, Decision};
use crate::engine::records::{EYEING_LANES, QUEUE_LENGTH, THROUGH_A_QUEUE, WORTH_A_LANE};
use crate::model::records::{FOR_LANES, Mind, NONE, SLOWEST_PACE, TICK};
use crate::world::records::{NEVER, SERVED};

impl Decision<'_> {
    /// Whether a way is near, is open, and leads to a door with a service.
    #[inline(always)]
    pub(super) fn is_a_lane(&self, choice: &Choice) -> bool {
        if self.scene.setup.gates_hold == 0
            || choice.way == NONE
            || choice.metres >= QUEUE_LENGTH
            || choice.barred != 0.0
        {
            return false;
        }
        let gate = self.scene.world.terrain.ways.list[choice.way as usize].waits_for;
        self.scene.gates.get(gate as usize).is_some_and(|gate| gate.rules & SERVED != 0)
    }

    pub(super) fn best_lane(&self, goal: u32, mind: &Mind, usual: Choice) -> Choice {
        let routing_update = &self.scene.routing_update;
        let chance = if routing_update.round > 0 { routing_update.chance } else { TICK / EYEING_LANES };
        if self.situation.dice.in_round(routing_update.round).uniform(FOR_LANES) >= chance {
            return usual;
        }
        let hemmed_in = (1.0 - mind.last_speed / self.situation.person.speed.max(SLOWEST_PACE)).clamp(0.0, 1.0);
        let (mut best, mut least) = (usual, NEVER);
        for lane in self.prospects(goal, mind).all(mind).into_iter().filter(|choice| self.is_a_lane(choice)) {
            let cost = lane.cost
                + THROUGH_A_QUEUE * hemmed_in * lane.metres
                + if lane.way == usual.way { 0.0 } else { WORTH_A_LANE };
            if cost < least {
                (best, least) = (lane, cost);
            }
        }
        best
    }
}
