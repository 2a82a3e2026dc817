//! One queue over time: people arrive, and leave in the same order at its flow.

use crate::world::records::{KNOTS, between_knots, knot_at, knot_time};

/// A number for each knot: the people who arrive between it and the next, or the wait of someone who arrives at it.
pub type Profile = [f32; KNOTS as usize];
pub const EMPTY: Profile = [0.0; KNOTS as usize];
/// Those due after the last knot are left out.
pub const SPANS: usize = KNOTS as usize - 1;

pub fn waits(arrivals: &Profile, flow: f32) -> Profile {
    let (mut waits, mut queue) = (EMPTY, 0.0f32);
    for knot in 0..SPANS {
        queue = (queue + arrivals[knot] - flow * (knot_time(knot + 1) - knot_time(knot))).max(0.0);
        // The first in a queue waits for nobody.
        waits[knot + 1] = (queue - 1.0).max(0.0) / flow;
    }
    waits
}

/// Spreads people evenly over the time between two moments.
pub fn add_arrivals(arrivals: &mut Profile, people: f32, from: f32, to: f32) {
    let (rate, first, last) = (people / (to - from).max(1e-3), knot_at(from).0, knot_at(to).0);
    if first == last {
        arrivals[first] += people;
        return;
    }
    for (knot, due) in arrivals.iter_mut().enumerate().take(last + 1).skip(first) {
        *due += rate * (to.min(knot_time(knot + 1)) - from.max(knot_time(knot))).max(0.0);
    }
}

/// When someone who arrives at `time` gets through.
pub fn passing_time(waits: &Profile, time: f32) -> f32 {
    time + between_knots(waits, time)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;

    #[test]
    fn knots_double_in_four_steps() {
        assert_eq!([0, 1, 4, 5, 8, 47].map(knot_time), [0.0, 0.5, 2.0, 3.0, 6.0, 7166.0]);
        assert_eq!([knot_at(0.0), knot_at(2.25), knot_at(9.0)], [(0, 0.0), (4, 0.25), (9, 0.5)]);
    }

    #[test]
    fn a_wait_is_those_who_come_first_over_the_flow() {
        let mut arrivals = EMPTY;
        add_arrivals(&mut arrivals, 101.0, 0.0, 10.0);
        assert_near(arrivals.iter().sum(), 101.0, 1e-3);
        let waits = waits(&arrivals, 2.0);
        // The last has 100 before them. Someone who comes at 6 s has 59.6, and by 62 s the queue is gone.
        for (arriving, passing) in [(10.0, 50.0), (6.0, 29.8), (30.0, 50.0), (62.0, 62.0)] {
            assert_near(passing_time(&waits, arriving), passing, 0.01);
        }
    }
}
