//! Which way is quickest. The people bound for each way are sent on through the graph, which gives every queue over time,
//! and from those follows the cost from each way to each goal for any time of arrival.

use super::empty_site::EmptySite;
use super::links::Links;
use super::outlook::{Outlook, PASSES};
use super::queue::{self, EMPTY, Profile, SPANS, Stream};
use crate::model::records::{BY_LIFT, NONE};
use crate::world::World;
use crate::world::goals::Goal;
use crate::world::records::{
    ALL_WALKERS_AT, BARRED_AT, FLIGHT_AT, FLOW_AT, FORECAST_ROW, KNOTS, QUEUE_ROW, SPREAD_AT, WALKERS_AT,
    WITHOUT_LIFTS_AT, Way,
};
use crate::world::schedule::Access;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Where the queues change which way people will take further on, the arrivals are averaged over at most this many rounds.
const ROUNDS: u32 = 5;
/// Fewer people than this are not sent on.
const NOBODY: f32 = 1e-3;
/// While anyone has to wait this many seconds, a forecast serves for one count for each so many ways, up to a limit.
const LONG_WAIT: f32 = 300.0;
const WAYS_A_COUNT: usize = 1000;
const MOST_COUNTS: usize = 5;

/// The people of each forecast who are due at each way, and have not been sent on.
type Due = Vec<BTreeMap<usize, Box<Stream>>>;

/// What comes of sending everyone on.
struct Traffic {
    /// At each queue.
    arrivals: Vec<Profile>,
    /// For each way, whether anyone passes it.
    is_used: Vec<bool>,
    /// The forecast, the way and the knot of each choice that anyone followed, and that choice.
    followed: Vec<(u32, u32, u16, u16)>,
}

pub struct Forecast {
    /// For each kind, goal and way, a row of `FORECAST_ROW`.
    pub table: Vec<f32>,
    /// `None` where nobody of the kind has the goal.
    outlooks: Vec<Option<Outlook>>,
    /// For each way, its flow and the way whose queue it shares.
    flows: Vec<f32>,
    queues: Vec<usize>,
    /// For each way the bit of the flight or the lift that it goes into, or zero.
    means: Vec<u32>,
    /// The ways, the furthest from their goals first.
    order: Vec<u32>,
    longest_wait: f32,
    /// Where anyone herds, the ways; else none.
    watched: Vec<Way>,
}

/// The ways through one limited gate share a queue, and so do those into one lift.
fn flows_and_queues(world: &World) -> (Vec<f32>, Vec<usize>) {
    let terrain = &world.terrain;
    let targets = &world.terrain.ways.targets;
    let (mut flows, mut queues): (Vec<f32>, Vec<usize>) =
        targets.iter().enumerate().map(|(way, it)| (it.flow, way)).unzip();
    let mut by_gate: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    for (way, target) in targets.iter().enumerate().filter(|(_, it)| it.way.gate != NONE) {
        by_gate.entry(target.way.gate).or_default().push(way);
    }
    for (gate, through) in by_gate {
        let per_step = terrain.schedule.gate(gate).map_or(0.0, |gate| gate.per_step);
        let is_lift = terrain.marks.lift_gates.contains(&gate);
        let limit = if is_lift { flows[through[0]] } else { per_step * world.spec.model.steps_per_second() as f32 };
        let one_direction = through.iter().filter(|&&way| targets[way].way.back > way as u32);
        if limit > 0.0 && limit < one_direction.map(|&way| flows[way]).sum() {
            for &way in &through {
                flows[way] = limit;
                queues[way] = through[0];
            }
        }
    }
    (flows, queues)
}

/// For each forecast, whether anyone may need it.
fn needed(world: &World) -> Vec<bool> {
    let mut needed = vec![false; world.people.forecasts(&world.terrain)];
    let refuge = world.terrain.goals.number(Goal::AnyRefuge);
    for (person, start) in world.people.traits.iter().zip(&world.people.starts) {
        let waypoints = &world.people.legs[start.first_leg as usize..person.last_leg as usize];
        for &goal in waypoints.iter().chain(&[0, person.assigned, refuge]).filter(|&&goal| goal != NONE) {
            needed[person.kind as usize * world.terrain.goals.list.len() + goal as usize] = true;
        }
    }
    needed
}

impl Forecast {
    /// That of an empty site. `links` are by size class.
    pub fn new(world: &World, links: &[Links], access: &[Access]) -> Self {
        let goals = &world.terrain.goals.list;
        let ways = world.terrain.ways.list.len();
        let (flows, queues) = flows_and_queues(world);
        let outlook = |(number, is_needed): (usize, bool)| {
            let kind = &world.people.kinds[number / goals.len()];
            let goal = goals[number % goals.len()];
            is_needed.then(|| Outlook {
                empty: EmptySite::of(world, kind, goal, &links[kind.size_class as usize], access, &flows),
                choices: vec![[0; KNOTS as usize]; ways],
            })
        };
        let outlooks: Vec<Option<Outlook>> = needed(world).into_par_iter().enumerate().map(outlook).collect();

        let mut table = vec![0.0; outlooks.len() * ways * FORECAST_ROW as usize];
        let mut furthest = vec![0.0f32; ways];
        for (number, outlook) in outlooks.iter().enumerate() {
            for (way, prospect) in outlook.iter().flat_map(|it| it.empty.prospects.iter().enumerate()) {
                let row = &mut table[(number * ways + way) * FORECAST_ROW as usize..][..FORECAST_ROW as usize];
                row.fill(prospect.cost);
                row[BARRED_AT as usize] = prospect.barred;
                row[SPREAD_AT as usize] = prospect.spread;
                row[WITHOUT_LIFTS_AT as usize] = 0.0;
                row[FLOW_AT as usize] = prospect.flow;
                row[FLIGHT_AT as usize] = prospect.flight_entry();
                furthest[way] = furthest[way].max(prospect.remoteness);
            }
        }
        let mut order: Vec<u32> = (0..ways as u32).collect();
        order.sort_by(|&a, &b| furthest[b as usize].total_cmp(&furthest[a as usize]));
        let anyone_herds = world.spec.crowd.iter().any(|crowd| crowd.attributes().herding.bounds().1 > 0.0);
        let watched = if anyone_herds { world.terrain.ways.list.clone() } else { Vec::new() };
        let means = world.terrain.ways.list.iter().map(|way| world.terrain.ways.means_beyond(way)).collect();
        let mut forecast = Self { table, outlooks, flows, queues, means, order, longest_wait: 0.0, watched };
        forecast.mark_rides();
        forecast
    }

    fn mark_rides(&mut self) {
        if self.means.contains(&BY_LIFT) {
            let tables = self.table.chunks_mut(self.means.len() * FORECAST_ROW as usize);
            for (outlook, rows) in self.outlooks.iter().zip(tables) {
                if let Some(outlook) = outlook {
                    outlook.mark_rides(&self.means, rows);
                }
            }
        }
    }

    /// `counts` has a row of `QUEUE_ROW` for each row of the table. Returns whether the table may have changed.
    pub fn update(&mut self, counts: &[u32]) -> bool {
        self.count_walkers(counts) | self.price_queues(counts)
    }

    /// In a high tower a forecast would take as long as the steps between two counts, in which its queues hardly change.
    pub fn is_due_at(&self, count: u32) -> bool {
        let counts = (self.flows.len() / WAYS_A_COUNT).clamp(1, MOST_COUNTS);
        self.longest_wait < LONG_WAIT || count.is_multiple_of(counts as u32)
    }

    /// Notes how many walk to each way, for those who herd. Returns whether that has changed.
    fn count_walkers(&mut self, counts: &[u32]) -> bool {
        let Some(spaces) = self.watched.iter().map(|way| way.space as usize + 1).max() else { return false };
        let ways = self.watched.len();
        let mut has_changed = false;
        let (mut by_way, mut by_space) = (vec![0; ways], vec![0; spaces]);
        for (row, counts) in counts.chunks(QUEUE_ROW as usize).enumerate().filter(|(_, it)| it[KNOTS as usize] > 0) {
            let people: u32 = counts[..SPANS].iter().sum();
            by_way[row % ways] += people;
            by_space[self.watched[row % ways].space as usize] += people;
        }
        for (number, row) in self.table.chunks_mut(FORECAST_ROW as usize).enumerate() {
            let now = [by_way[number % ways], by_space[self.watched[number % ways].space as usize]].map(|it| it as f32);
            has_changed |= [row[WALKERS_AT as usize], row[ALL_WALKERS_AT as usize]] != now;
            [row[WALKERS_AT as usize], row[ALL_WALKERS_AT as usize]] = now;
        }
        has_changed
    }

    fn price_queues(&mut self, counts: &[u32]) -> bool {
        let ways = self.flows.len();
        let mut due: Due = vec![BTreeMap::new(); ways];
        for (row, counts) in counts.chunks(QUEUE_ROW as usize).enumerate() {
            if counts[..SPANS].iter().any(|&count| count > 0) {
                due[row % ways].insert(row / ways, Box::new(Stream::counted(counts)));
            }
        }
        // It starts from the ways of an empty site each time, so that it depends on nothing but the counts.
        for outlook in self.outlooks.iter_mut().flatten() {
            outlook.choices.fill([0; KNOTS as usize]);
        }
        let was_calm = self.longest_wait == 0.0;
        let mut mean = vec![EMPTY; ways];
        let mut traffic = self.send_on(due.clone());
        for round in 1..=ROUNDS {
            if round > 1 && self.is_outdated(&traffic) {
                traffic = self.send_on(due.clone());
            } else if round > 1 && mean == traffic.arrivals {
                break;
            }
            let Traffic { arrivals, is_used, .. } = &traffic;
            for (mean, arriving) in mean.as_flattened_mut().iter_mut().zip(arrivals.as_flattened()) {
                *mean += (arriving - *mean) / round as f32;
            }
            let waits: Vec<Profile> = (0..ways).map(|way| self.waits_at(way, &mean[self.queues[way]])).collect();
            // No wait is negative, so their bits are in their order.
            self.longest_wait = f32::from_bits(waits.as_flattened().iter().fold(0, |most, it| it.to_bits().max(most)));
            if self.longest_wait == 0.0 && was_calm && round == 1 {
                return false;
            }
            let knots = waits.iter().map(queue::knots_until_gone).max().unwrap_or(0);
            let has_changed = (&mut self.outlooks, self.table.par_chunks_mut(ways * FORECAST_ROW as usize))
                .into_par_iter()
                .map(|(outlook, rows)| outlook.as_mut().is_some_and(|it| it.price(&waits, knots, is_used, rows)))
                .reduce(|| false, |some, others| some | others);
            if !has_changed {
                break;
            }
        }
        self.mark_rides();
        true
    }

    fn waits_at(&self, way: usize, arrivals: &Profile) -> Profile {
        let waits = if self.means[way] == BY_LIFT { queue::waits_for_lift } else { queue::waits };
        waits(arrivals, self.flows[way])
    }

    fn is_outdated(&self, traffic: &Traffic) -> bool {
        traffic.followed.iter().any(|&(forecast, way, knot, choice)| {
            self.outlooks[forecast as usize]
                .as_ref()
                .is_some_and(|it| it.choices[way as usize][knot as usize] != choice)
        })
    }

    fn send_on(&self, mut due: Due) -> Traffic {
        let mut arrivals = vec![EMPTY; due.len()];
        let mut is_used = vec![false; due.len()];
        let mut followed = Vec::new();
        for way in (0..PASSES).flat_map(|_| &self.order).map(|&way| way as usize) {
            let streams = std::mem::take(&mut due[way]);
            if streams.is_empty() {
                continue;
            }
            is_used[way] = true;
            let queue = &mut arrivals[self.queues[way]];
            for stream in streams.values() {
                for (all, own) in queue.iter_mut().zip(stream.people) {
                    *all += own;
                }
            }
            let waits = self.waits_at(way, queue);
            for (&forecast, stream) in &streams {
                let Some(outlook) = &self.outlooks[forecast] else { continue };
                for knot in (0..SPANS).filter(|&knot| stream.people[knot] > NOBODY) {
                    let choice = outlook.choices[way][knot];
                    let Some(hop) = outlook.empty.prospects[way].hops.get(choice as usize) else { break };
                    followed.push((forecast as u32, way as u32, knot as u16, choice));
                    let [from, to] = stream.times(knot).map(|time| queue::passing_time(&waits, time) + hop.seconds);
                    due[hop.to as usize].entry(forecast).or_insert_with(|| Box::new(Stream::EMPTY)).add(
                        stream.people[knot],
                        from,
                        to,
                    );
                }
            }
        }
        Traffic { arrivals, is_used, followed }
    }
}
