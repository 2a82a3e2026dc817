//! What a lethal area does to a person's walk. Routes go round it already; this is for those who are in it, at its edge,
//! or cut off by it.

use super::prospects::{Choice, Decision};
use crate::engine::records::{
    DASHING, HELD_UP, PLAINLY_OUTWARDS, SEES_NEAREST, STEP_BACK, STEPPING_BACK, TURNING_AWAY,
};
use crate::model::records::{HOLDS_BACK, Mind, NONE, SLOWEST_PACE, unit};
use crate::world::records::{KEEP_OUT, LETHAL};
use glam::Vec2;

impl Decision<'_> {
    pub(super) fn is_too_near(&self) -> bool {
        let sense = self.situation.sense;
        sense.noticed & SEES_NEAREST != 0 && sense.margin < self.model.routing.safe_distance
    }

    /// The direction that safety asks for in the place of `wanted`, which is zero to stand still.
    pub(super) fn safe_direction(&self, mind: &mut Mind, choice: &Choice, wanted: impl Fn() -> Vec2) -> Option<Vec2> {
        let sense = self.situation.sense;
        let person = self.situation.person;
        let routing = &self.model.routing;
        let is_cut_off = choice.way != NONE && choice.barred >= LETHAL;
        let was_holding_back = mind.journey & HOLDS_BACK != 0;
        mind.journey &= !HOLDS_BACK;

        if sense.deadly > 0.0 {
            // The route is the shortest way out of it, unless it is the only way and leads through.
            let metres = (choice.barred / LETHAL - 1.0).max(0.0);
            let survives = mind.exposure + sense.deadly * metres / (DASHING * person.speed.max(SLOWEST_PACE)) < 1.0;
            let steps_back = sense.margin > -STEP_BACK && mind.exposure < STEPPING_BACK;
            let is_near_way_out = metres < 1.0 + KEEP_OUT - sense.margin;
            return (choice.way == NONE || !(is_near_way_out || (survives && !steps_back))).then_some(sense.away);
        }
        if self.is_too_near() {
            let wanted = wanted();
            let is_at_edge = sense.margin < KEEP_OUT;
            let outwards = wanted.dot(sense.away);
            if (is_cut_off || wanted == Vec2::ZERO) && outwards <= PLAINLY_OUTWARDS {
                return Some(sense.away);
            }
            // The nearer the edge, the more they turn from it, or overtaking would take them in.
            let turn = 0.5 + TURNING_AWAY * (1.0 - sense.margin / KEEP_OUT);
            return (is_at_edge && outwards < turn).then(|| unit(wanted + (turn - outwards) * sense.away));
        }
        if !is_cut_off {
            return None;
        }
        // Those behind stop when they meet those who wait, or they would push them in.
        let is_held_up = mind.last_speed < HELD_UP * person.speed && self.time - mind.started_at > 2.0;
        if was_holding_back
            || is_held_up
            || sense.margin < routing.notice.max(2.0 * routing.safe_distance)
            || self.is_hopeless(choice)
        {
            mind.journey |= HOLDS_BACK;
            return Some(Vec2::ZERO);
        }
        None
    }
}
