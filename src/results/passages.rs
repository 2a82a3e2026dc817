//! The figures of exits, doors, lines, stairs and lifts, and of the queues at them.

use super::outcome::Outcome;
use crate::engine::records::{FIRST, LAST};
use crate::words::rounded;
use serde::{Deserialize, Serialize};

/// A place where everyone together waited for less than this had no queue worth a row, s.
const LEAST_WAITING: f64 = 10.0;

/// The people through an exit or over a line.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Passages {
    pub name: String,
    pub count: u32,
    pub forward: u32,
    pub backward: u32,
    pub first: Option<f64>,
    pub last: Option<f64>,
    pub flow: Option<f64>,
    #[serde(default)]
    pub width: Option<f64>,
    /// Of a door or a bank: the time for which people were held up before it, for each who passed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_wait: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Lift {
    #[serde(flatten)]
    pub passages: Passages,
    pub trips: u32,
    pub round_trip: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Queue {
    pub place: String,
    pub longest: u32,
    pub longest_at: f64,
    pub person_seconds: f64,
}

impl Passages {
    pub fn of(outcome: &Outcome, gates: &[u32], name: &str) -> Self {
        let counters = &outcome.last.counters;
        let [forward, backward] = counters.passages(gates);
        let [first, last] =
            [FIRST, LAST].map(|which| gates.iter().map(|&gate| counters.get(gate as usize, which)).max().unwrap_or(0));
        let count = forward + backward;
        let [first, last] =
            [!first, last].map(|step| (count > 0 && last > 0).then(|| outcome.world.spec.model.time_at(step)));
        let flow = first
            .zip(last)
            .filter(|(first, last)| last > first)
            .map(|(first, last)| rounded(f64::from(count - 1) / (last - first)));
        let width =
            gates.iter().filter_map(|&gate| outcome.world.terrain.clear_width(gate)).reduce(|a, b| a + b).map(rounded);
        Self { name: name.into(), count, forward, backward, first, last, flow, width, mean_wait: None }
    }

    pub fn of_door(outcome: &Outcome, gates: &[u32], name: &str) -> Self {
        let (spec, passages) = (&outcome.world.spec, Self::of(outcome, gates, name));
        let lanes: Vec<String> =
            gates.iter().map(|&gate| format!("door {}", spec.door[gate as usize - spec.exit.len()].name)).collect();
        let waited: f64 = outcome.queues.iter().filter(|it| lanes.contains(&it.0)).map(|it| it.1.person_seconds).sum();
        Self { mean_wait: (passages.count > 0).then(|| rounded(waited.abs() / f64::from(passages.count))), ..passages }
    }
}

pub fn lifts(outcome: &Outcome) -> Vec<Lift> {
    let mut lifts = Vec::new();
    for (lift, written) in outcome.world.terrain.lifts.list.iter().zip(&outcome.world.spec.lift) {
        let cars = &outcome.cars[lift.first_car as usize..][..lift.cars as usize];
        let (trips, busy): (u32, f64) =
            (cars.iter().map(|car| car.trips).sum(), cars.iter().map(|car| f64::from(car.busy)).sum());
        let round_trip = (trips > 0).then(|| rounded(busy / f64::from(trips)));
        lifts.push(Lift { passages: Passages::of(outcome, &[lift.gate], &written.name), trips, round_trip });
    }
    lifts
}

/// Those that cost the most time first.
pub fn queues(outcome: &Outcome) -> Vec<Queue> {
    let mut queues = Vec::new();
    for (place, tally) in outcome.queues.iter().filter(|(_, tally)| tally.person_seconds >= LEAST_WAITING) {
        let (longest, person_seconds) = (tally.longest, tally.person_seconds);
        queues.push(Queue { place: place.clone(), longest, longest_at: tally.longest_at.into(), person_seconds });
    }
    queues.sort_by(|a, b| b.person_seconds.total_cmp(&a.person_seconds));
    queues
}
