//! What an engine hands back along a run, and how it is asked for.

use super::records::{BACKWARD, Clock, FORWARD, PER_GATE, SUM_BITS, Sample, TALLY_HEAD};
use crate::error::Result;
use crate::world::people::Stays;
use crate::world::records::{IS_FULL, Stay};

/// Something that has been ordered. The engine works on, and whoever needs it waits for it, on any thread.
pub struct Pending<T>(Box<dyn FnOnce() -> Result<T> + Send>);

/// What to take of the state after the stages given so far.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    pub reading: bool,
    pub aggregate: bool,
    /// The slot of the engine's replay buffer in which to keep a frame of the replay.
    pub replay_frame: Option<u32>,
}

pub struct Ordered {
    pub reading: Option<Pending<Reading>>,
    pub aggregate: Option<Pending<Aggregate>>,
}

/// Each person at one step.
#[derive(Clone)]
pub struct Reading {
    pub clock: Clock,
    pub samples: Vec<Sample>,
    pub counters: Counters,
}

/// The whole crowd at one step. Its size does not depend on the number of people.
#[derive(Clone)]
pub struct Aggregate {
    pub clock: Clock,
    pub counters: Counters,
    pub totals: Totals,
}

/// Sums are of whole numbers, so they are the same in any order.
#[derive(Clone, Default)]
pub struct Totals {
    pub statuses: [u32; 5],
    /// From here to `floors`, only those count who are inside or trapped.
    pub states: [u32; 3],
    pub most_panic: f32,
    pub most_pressure: f32,
    /// Of panic, speed, strength used, heart rate and fatigue.
    pub sums: [u64; 5],
    /// The occupants on each floor, and those of them who began on it.
    pub floors: Vec<[u32; 2]>,
    /// The people in each zone, and the sum of their speeds.
    pub zones: Vec<(u32, u64)>,
    /// Those who walk or are trapped, and the last time at which one of them got anywhere or anyone left.
    pub wanting_out: u32,
    pub last_progress: f32,
}

/// The tally of the gates.
#[derive(Clone)]
pub struct Counters(pub Vec<u32>);

impl<T: Send + 'static> Pending<T> {
    pub fn from(fetch: impl FnOnce() -> Result<T> + Send + 'static) -> Self {
        Self(Box::new(fetch))
    }

    pub fn ready(value: T) -> Self {
        Self::from(move || Ok(value))
    }

    pub fn wait(self) -> Result<T> {
        self.0()
    }
}

impl Counters {
    pub fn get(&self, gate: usize, which: u32) -> u32 {
        self.0[(TALLY_HEAD + gate as u32 * PER_GATE + which) as usize]
    }

    /// The counters of the stays are the last.
    pub fn of_stay(&self, stays: &Stays, stay: &Stay, which: u32) -> u32 {
        self.0[self.0.len() - (stays.counters - stay.first_counter - which) as usize]
    }

    /// Numbered on from the last of the `gates`.
    pub fn full_stays(&self, stays: &Stays, gates: u32) -> Vec<u32> {
        (gates..).zip(&stays.list).filter(|(_, stay)| self.of_stay(stays, stay, IS_FULL) != 0).map(|it| it.0).collect()
    }

    /// Forward and backward, over all of some gates. One that was taken back before it was made is a passage the other way.
    pub fn passages(&self, gates: &[u32]) -> [u32; 2] {
        let [forward, backward] =
            [FORWARD, BACKWARD].map(|way| gates.iter().map(|&gate| self.get(gate as usize, way) as i32).sum::<i32>());
        [forward.max(0) - backward.min(0), backward.max(0) - forward.min(0)].map(|count| count as u32)
    }
}

impl Totals {
    pub fn count(&self, status: u32) -> usize {
        self.statuses[status as usize] as usize
    }

    /// Those whom the sums are over.
    pub fn standing(&self) -> u32 {
        self.states.iter().sum()
    }

    /// A value as a term of a sum.
    #[inline]
    pub fn term(value: f32) -> u64 {
        (f64::from(value.max(0.0)) * f64::from(1 << SUM_BITS) + 0.5) as i64 as u64
    }

    /// NaN over nobody.
    pub fn mean(sum: u64, people: u32) -> f64 {
        sum as f64 / f64::from(1 << SUM_BITS) / f64::from(people)
    }
}
