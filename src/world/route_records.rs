//! The ways, their route fields and the forecast of their queues, as both engines read them.

use crate::model::layout::{constants, records};
use crate::model::records::{NONE, SLOWEST_PACE};

constants! {
    /// What bars a way, in rising order. A way with a lower sum is always the better one, however long it takes.
    /// Each gate that is closed and will open, and an area that is full;
    CLOSED: f32 = 1.0;
    /// a gap that is too narrow for the body, which is a way only for someone who has been pushed into it, and a refuge in thick smoke;
    TOO_NARROW: f32 = 2e3;
    /// a lethal area, and as much again for each metre in it;
    LETHAL: f32 = 2e4;
    /// and no way at all.
    NEVER: f32 = 1e9;
    /// Walkers keep this far from a lethal area, m.
    KEEP_OUT: f32 = 0.7;
    /// The speed at which a hazard's cost in metres is turned into seconds, m/s.
    WALKING: f32 = 1.34;
    /// A route's length inside a waypoint.
    ARRIVED: f32 = -1.0;
    /// `Route::way` holds the way in this many bits, under the half metres that it leads through lethal areas.
    WAY_BITS: u32 = 23;

    /// Queues are counted and forecast at this many times ahead: from 0 to two hours, eight for each doubling.
    KNOTS: u32 = 88;
    /// The knots are the floats that have only so many bits left at zero, from this one on, and less this one.
    KNOT_BITS: u32 = 20;
    KNOT_OFFSET: f32 = 4.0;
    KNOT_OFFSET_BITS: u32 = KNOT_OFFSET.to_bits();
    /// A row of the count of queues has the people due after each knot, then the furthest walker's metres, and then the
    /// people who are held up.
    HELD_AT: u32 = KNOTS + 1;
    QUEUE_ROW: u32 = KNOTS + 2;
    /// A row of the forecast has the cost from the way on for an arrival at each knot, in seconds. Then come what
    /// bars it, its cost without queues, the least flow along it, and the next flight on it or else −1.
    BARRED_AT: u32 = KNOTS;
    FREE_AT: u32 = KNOTS + 1;
    FLOW_AT: u32 = KNOTS + 2;
    FLIGHT_AT: u32 = KNOTS + 3;
    /// And how much more hazards may cost from the worst place to pass a wide bottleneck.
    SPREAD_AT: u32 = KNOTS + 4;
    /// Where anyone herds: the people who walk to the way, and to any way out of its space.
    WALKERS_AT: u32 = KNOTS + 5;
    ALL_WALKERS_AT: u32 = KNOTS + 6;
    /// What it would add to the cost to do without lifts, unless the way now leads to one.
    WITHOUT_LIFTS_AT: u32 = KNOTS + 7;
    FORECAST_ROW: u32 = KNOTS + 8;
}

records! {
    /// Connected floor between bottlenecks. Its route fields follow each other, set by set and layer by layer.
    Space {
        first_field: u32,
        triangles: u32,
        layers: u32,
        /// The bit of `Kind::uses` that it takes, or zero on a floor.
        means: u32,
        /// Whether nobody can pass another in it, as in a row of seats.
        is_single_file: u32,
    }

    /// One way out of a space: through a bottleneck, into an exit or a lift, or to a waypoint.
    Way {
        space: u32,
        /// Which of its space's fields leads to it.
        layer: u32,
        /// The space that it leads into, and the way back from there; either may be `NONE`.
        beyond: u32,
        back: u32,
        /// The exit or the door that must be open, or `NONE`.
        gate: u32,
        /// That gate, or else one just behind the way, which people wait before it for.
        waits_for: u32,
        /// The stop of a lift or the waypoint that it leads to, or `NONE`.
        stop: u32,
        waypoint: u32,
        /// A metre towards it takes as long as this many on the level, up a stair and down a stair, and this many seconds.
        level: f32,
        up: f32,
        down: f32,
        ride: f32,
    }

    /// A kind of walker that the forecast is made for. Each person scales it to their own speed.
    Kind {
        size_class: u32,
        /// The means that they can use.
        uses: u32,
        /// On the level, up stairs and down stairs, m/s.
        speed: f32,
        speed_up: f32,
        speed_down: f32,
    }

    /// What the planner tells everyone beside its forecast.
    RoutingUpdate {
        /// The step at which a gate or a hazard last changed.
        news: u32,
        /// Whether no lethal area will end or move any more.
        dangers_stay: u32,
        /// Before the first step, people settle their ways in rounds: this one's number, and the chance of a second look in it.
        round: u32,
        chance: f32,
    }

    /// How to walk from one triangle to one way out of its space.
    Route {
        /// The direction at each corner, packed.
        a: u32,
        b: u32,
        c: u32,
        metres: f32,
        /// What passing near hazards adds to the cost, s.
        hazard: f32,
        /// `NONE` where there is no route.
        way: u32,
    }

    /// The direction of the soft field at each corner of a triangle, packed. Its list runs beside that of the routes.
    SoftRoute {
        a: u32,
        b: u32,
        c: u32,
    }
}

/// The last knot that is not after a time, and how far it is from there to the next. It takes no logarithm, so every
/// engine finds the same one.
#[inline]
pub fn knot_at(seconds: f32) -> (usize, f32) {
    let bits = ((seconds.max(0.0) + KNOT_OFFSET).to_bits() - KNOT_OFFSET_BITS).min(((KNOTS - 1) << KNOT_BITS) - 1);
    ((bits >> KNOT_BITS) as usize, (bits % (1 << KNOT_BITS)) as f32 / (1 << KNOT_BITS) as f32)
}

#[inline]
pub fn knot_time(knot: usize) -> f32 {
    f32::from_bits(KNOT_OFFSET_BITS + ((knot as u32) << KNOT_BITS)) - KNOT_OFFSET
}

/// The value at a time, of something that is known at the knots.
#[inline]
pub fn between_knots(values: &[f32], seconds: f32) -> f32 {
    let (knot, share) = knot_at(seconds);
    values[knot] + (values[knot + 1] - values[knot]) * share
}

impl Space {
    #[inline]
    pub fn field(&self, set: u32, layer: u32) -> u32 {
        self.first_field + (set * self.layers + layer) * self.triangles
    }
}

impl Way {
    /// Seconds for a metre, at these speeds on the level and on stairs.
    #[inline]
    pub fn pace(&self, level: f32, up: f32, down: f32) -> f32 {
        if self.up == 0.0 && self.down == 0.0 {
            return self.level / level.max(SLOWEST_PACE) + self.ride;
        }
        self.level / level.max(SLOWEST_PACE)
            + self.up / up.max(SLOWEST_PACE)
            + self.down / down.max(SLOWEST_PACE)
            + self.ride
    }
}

impl Route {
    pub const NONE: Self = Self { a: 0, b: 0, c: 0, metres: 0.0, hazard: 0.0, way: NONE };

    pub fn directions(&self) -> [u32; 3] {
        [self.a, self.b, self.c]
    }

    #[inline]
    pub fn way(&self) -> u32 {
        self.way & ((1 << WAY_BITS) - 1)
    }

    /// What the lethal areas on it add to what bars the way.
    #[inline]
    pub fn barred(&self) -> f32 {
        let half_metres = self.way >> WAY_BITS;
        if half_metres == 0 { 0.0 } else { LETHAL * (1.0 + 0.5 * half_metres as f32) }
    }

    pub fn is_at_goal(&self) -> bool {
        self.a | self.b | self.c == 0
    }
}
