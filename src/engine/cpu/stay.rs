//! What a person makes of their stay at a waypoint, from what the guide stage has told them.

use super::prospects::Decision;
use crate::engine::records::{AT_CHARGE, IN_THICK_SMOKE, IS_LED, MAY_GO, NOTICES_HAZARD, OF_STAYS};
use crate::model::records::{FETCHING, HELPING, Mind, NONE, ON_THE_WAY, PROMPTED, RESPONDS, STAYING, TICK};

/// What a person's ticket was for when the tick began.
#[derive(Clone, Copy)]
pub struct Booking {
    pub waypoint: u32,
    pub leg: u32,
    pub goal: u32,
    pub way: u32,
}

impl Mind {
    pub(super) fn go_on_to_leg(&mut self, leg: u32) {
        (self.leg, self.way, self.activity) = (leg, NONE, ON_THE_WAY);
    }
}

impl Decision<'_> {
    #[inline(always)]
    pub(super) fn booking(&self, mind: &Mind) -> Booking {
        Booking { waypoint: self.scene.stay_behind(mind.way), leg: mind.leg, goal: mind.goal, way: mind.way }
    }

    /// The bits of what they were told, if they are still bound for that stay.
    #[inline(always)]
    pub(super) fn told_of(&self, booking: Booking, mind: &Mind) -> u32 {
        let holds =
            booking.waypoint != NONE && booking.leg == mind.leg && booking.waypoint == self.scene.stay_behind(mind.way);
        if holds { self.situation.sense.noticed & OF_STAYS } else { 0 }
    }

    /// Nobody but a responder or a sleeper waits on once they have noticed a hazard or thick smoke.
    pub(super) fn flees(&self) -> bool {
        self.situation.sense.noticed & (NOTICES_HAZARD | IN_THICK_SMOKE) != 0
            && self.situation.person.manner & (PROMPTED | RESPONDS) == PROMPTED
    }

    /// After a stay or a journey, what lies behind has no part in the choice of a way.
    pub(super) fn begin_trip(&self, mind: &mut Mind, leg: u32) {
        mind.go_on_to_leg(leg);
        mind.ended_step = (self.time / TICK) as u32 * self.scene.setup.steps_per_tick;
    }

    pub(super) fn seconds_on_trip(&self, mind: &Mind) -> f32 {
        if mind.started_at < 0.0 { 0.0 } else { self.time - mind.started_at.max(self.scene.time(mind.ended_step)) }
    }

    /// For someone who fetches, helps or stays. Returns whether they go on with that.
    pub(super) fn stays_on(&self, mind: &mut Mind) -> bool {
        let told = self.situation.sense.noticed;
        match mind.activity {
            FETCHING if told & AT_CHARGE != 0 => mind.activity = HELPING,
            FETCHING if told & IS_LED == 0 => mind.go_on_to_leg(mind.leg),
            STAYING if told & MAY_GO != 0 || self.flees() => self.begin_trip(mind, mind.leg + 1),
            _ => {}
        }
        !mind.chooses_ways()
    }
}
