//! One queue over time: people arrive, and leave in the same order at its flow.

use crate::world::records::{KNOTS, between_knots, knot_at, knot_time};

/// A number for each knot: the people who arrive between it and the next, or the wait of someone who arrives at it.
pub type Profile = [f32; KNOTS as usize];
pub const EMPTY: Profile = [0.0; KNOTS as usize];
/// Those due after the last knot are left out.
pub const SPANS: usize = KNOTS as usize - 1;
/// The seconds that it takes to cross a lift's lobby.
const ACROSS_LOBBY: f32 = 6.0;

pub fn waits(arrivals: &Profile, flow: f32) -> Profile {
    let (mut waits, mut queue) = (EMPTY, 0.0f32);
    if *arrivals == EMPTY {
        return waits;
    }
    for knot in 0..SPANS {
        queue = (queue + arrivals[knot] - flow * (knot_time(knot + 1) - knot_time(knot))).max(0.0);
        // The first in a queue waits for nobody.
        waits[knot + 1] = (queue - 1.0).max(0.0) / flow;
    }
    waits
}

/// A lift does not take the nearest first, so whoever stands at its door has half of those in its lobbies before them.
pub fn waits_for_lift(arrivals: &Profile, flow: f32) -> Profile {
    let in_order = waits(arrivals, flow);
    let earliest = between_knots(&in_order, ACROSS_LOBBY) / 2.0;
    std::array::from_fn(|knot| in_order[knot].max(earliest - knot_time(knot)))
}

/// People on their way to a queue. For those due between two knots it keeps the mean and the spread of their times, or
/// a stream would blur a little at each of a tower's hundreds of bottlenecks, until it seemed to hold nobody up.
#[derive(Clone)]
pub struct Stream {
    pub people: Profile,
    /// The sums of their times after the knot, and of the squares of those.
    times: Profile,
    squares: Profile,
}

impl Stream {
    pub const EMPTY: Self = Self { people: EMPTY, times: EMPTY, squares: EMPTY };

    pub fn counted(counts: &[u32]) -> Self {
        let mut stream = Self::EMPTY;
        for knot in (0..SPANS).filter(|&knot| counts[knot] > 0) {
            stream.add_after(knot, counts[knot] as f32, 0.0, knot_time(knot + 1) - knot_time(knot));
        }
        stream
    }

    fn add_after(&mut self, knot: usize, people: f32, from: f32, to: f32) {
        self.people[knot] += people;
        self.times[knot] += people * (from + to) / 2.0;
        self.squares[knot] += people * (from * from + from * to + to * to) / 3.0;
    }

    /// Adds people who are due evenly between two moments.
    pub fn add(&mut self, people: f32, from: f32, to: f32) {
        let to = to.max(from + 0.01);
        for knot in knot_at(from).0..=knot_at(to).0 {
            let start = from.max(knot_time(knot));
            let end = to.min(knot_time(knot + 1));
            if end > start {
                self.add_after(
                    knot,
                    people * (end - start) / (to - from),
                    start - knot_time(knot),
                    end - knot_time(knot),
                );
            }
        }
    }

    /// The moments between which those after a knot are due.
    pub fn times(&self, knot: usize) -> [f32; 2] {
        let mean = self.times[knot] / self.people[knot];
        let half = (3.0 * (self.squares[knot] / self.people[knot] - mean * mean)).max(0.0).sqrt();
        [mean - half, mean + half].map(|time| knot_time(knot) + time)
    }
}

/// How many knots it takes to reach one from which nobody waits any more.
pub fn knots_until_gone(waits: &Profile) -> usize {
    waits.iter().rposition(|&wait| wait > 0.0).map_or(1, |last| (last + 2).min(waits.len()))
}

/// Values between the knots, bent as those on both sides are. Straight lines would round a kink off further each time.
#[derive(Clone)]
pub struct Curve {
    values: Profile,
    /// For each span, four times what its middle lies below the straight line.
    sags: Profile,
}

impl Curve {
    pub const FLAT: Self = Self { values: EMPTY, sags: EMPTY };

    pub fn fit(&mut self, values: &Profile) {
        let span = |knot: usize| knot_time(knot + 1) - knot_time(knot);
        let mut slopes = EMPTY;
        for knot in 0..SPANS {
            slopes[knot] = (values[knot + 1] - values[knot]) / span(knot);
        }
        for knot in 1..SPANS - 1 {
            let bend = (slopes[knot] - slopes[knot - 1]).min(slopes[knot + 1] - slopes[knot]).max(0.0);
            self.sags[knot] = 0.5 * bend * span(knot);
        }
        self.values = *values;
    }

    #[inline]
    pub fn at(&self, seconds: f32) -> f32 {
        let (knot, share) = knot_at(seconds);
        let start = self.values[knot];
        let end = self.values[knot + 1];
        let bent = start + (end - start) * share - self.sags[knot] * share * (1.0 - share);
        // These comparisons are cheaper than `min` and `max`, which look out for NaN.
        let lower = if start < end { start } else { end };
        if bent > lower { bent } else { lower }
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
    fn knots_double_in_eight_steps() {
        assert_eq!([0, 1, 8, 9, 16, 87].map(knot_time), [0.0, 0.5, 4.0, 5.0, 12.0, 7676.0]);
        assert_eq!([knot_at(0.0), knot_at(4.25), knot_at(15.0)], [(0, 0.0), (8, 0.25), (17, 0.5)]);
    }

    #[test]
    fn a_stream_keeps_its_shape_over_many_bottlenecks() {
        let mut stream = Stream::EMPTY;
        stream.add(100.0, 0.0, 10.0);
        for _ in 0..100 {
            let before = std::mem::replace(&mut stream, Stream::EMPTY);
            for knot in (0..SPANS).filter(|&knot| before.people[knot] > 0.0) {
                let [from, to] = before.times(knot);
                stream.add(before.people[knot], from + 3.0, to + 3.0);
            }
        }
        let (knot, _) = knot_at(305.0);
        assert_near(stream.people[knot], 100.0, 0.5);
        assert_near(stream.times(knot)[0], 300.0, 0.5);
    }

    #[test]
    fn a_wait_is_those_who_come_first_over_the_flow() {
        let mut stream = Stream::EMPTY;
        stream.add(101.0, 0.0, 10.0);
        assert_near(stream.people.iter().sum(), 101.0, 1e-3);
        let waits = waits(&stream.people, 2.0);
        // The last has 100 before them. Someone who comes at 6 s has 59.6, and by 60 s the queue is gone.
        for (arriving, passing) in [(10.0, 50.0), (6.0, 29.8), (28.0, 50.0), (60.0, 60.0)] {
            assert_near(passing_time(&waits, arriving), passing, 0.01);
        }
    }
}
