//! What the engines keep about those who stay at waypoints. A scenario without stays has none of it.

use crate::model::layout::{constants, records};
use crate::model::records::NONE;
use glam::Vec2;

constants! {
    /// The phases of a ticket. The person has yet to reach the line; is in it; has a place; has got to the area; may go.
    APPROACHING: u32 = 0;
    IN_LINE: u32 = 1;
    CALLED: u32 = 2;
    THERE: u32 = 3;
    DONE: u32 = 4;
    /// The bits of `Sense::noticed` that are about a stay. The person must wait their turn; has a place; may go;
    WAITS_TURN: u32 = 1 << 8;
    HAS_PLACE: u32 = 1 << 9;
    MAY_GO: u32 = 1 << 10;
    /// follows `Sense::guidance` in place of a route; does so slowly; has reached whom they fetch.
    IS_LED: u32 = 1 << 11;
    SHUFFLES: u32 = 1 << 12;
    AT_CHARGE: u32 = 1 << 13;
    OF_STAYS: u32 = 0xff00;

    /// People pick their place in an area from this far off, and join a line this far before its end, m.
    PICKING_PLACE: f32 = 30.0;
    JOINING_LINE: f32 = 1.5;
    /// Without a line, the first waits this far from the area, and the others by the root of their rank times the second, m.
    FIRST_WAITS: f32 = 0.6;
    WAITING_SPREAD: f32 = 0.45;
    /// People stop this near to their place, m. In a line they set off again only once it is further than the second.
    AT_PLACE: f32 = 0.25;
    MOVING_UP: f32 = 0.45;
    /// From this near, someone who is held up soon makes do with where they are, m. Further off they try for longer, in ticks.
    NEAR_PLACE: f32 = 1.0;
    TRYING_NEAR: u32 = 6;
    TRYING: u32 = 40;
    /// Below this speed towards it they count as held up, and others count them as standing, m/s.
    HARDLY_MOVING: f32 = 0.15;
    /// The way to a place is looked along every so many ticks, and in each from this near, m.
    TICKS_A_GLANCE: u32 = 4;
    PLAIN_TO_SEE: f32 = 3.0;
    /// Someone who cannot see their place tries so many others.
    OTHER_PLACES: u32 = 12;
    /// A party's members stand about this far apart, m.
    SIDE_BY_SIDE: f32 = 0.4;

    /// Those who stand step aside for someone who comes at them from this near, until there is this gap to their path, m.
    YIELDING_REACH: f32 = 1.5;
    YIELDING_GAP: f32 = 0.1;
    /// They do so at this speed, and only for those who want to go faster, m/s.
    SHUFFLING: f32 = 0.45;

    /// A member of an audience judges the crowd in circles of this radius, which touch their own centre, m.
    PROBE: f32 = 1.0;
    /// They are straight ahead, and at these angles and twice them to either side, in radians.
    PROBE_ANGLE: f32 = 0.65;
    PROBES: u32 = 5;
    /// On the way to their part of an audience they go round where it has this share of its packing.
    SKIRTING: f32 = 0.6;
    /// They may get this far ahead of their turn, which makes up for those who stop short of it, m.
    EDGING_IN: f32 = 0.5;
    /// `Ticket::picks` in an audience. They make for their own part of it; have done so; or were further in than that from the start.
    SEEKING: u32 = 1;
    IN_TURN: u32 = 2;
    OUT_OF_TURN: u32 = 3;
    /// Whoever has stopped looks again every so many ticks, and moves up if there is under this share of their packing.
    TICKS_A_SECOND_LOOK: u32 = 32;
    WORTH_MOVING_UP: f32 = 0.6;
}

records! {
    /// One person's visit to one waypoint. Indexed by id.
    Ticket {
        /// Where they mean to stand, once they have picked any.
        spot: Vec2,
        /// Or `NONE`.
        waypoint: u32,
        leg: u32,
        phase: u32,
        /// It gives the order of the line, and the place; `NONE` until it is issued.
        number: u32,
        issued_at: f32,
        called_at: f32,
        arrived_at: f32,
        /// The end of the stay, once that is known; else zero.
        until: f32,
        /// To the area along the route.
        metres: f32,
        /// The spots that they have picked so far.
        picks: u32,
        /// Whether the straight way there was free when they last looked.
        is_clear: u32,
        /// The ticks for which they have lately been held up, and whether they have stopped.
        held_ticks: u32,
        has_stopped: u32,
        unused: u32,
    }
}

impl Ticket {
    pub fn blank() -> Self {
        Self { waypoint: NONE, number: NONE, ..Default::default() }
    }
}
