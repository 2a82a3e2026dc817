//! Counts the people bound for each way, by when they are due there.

use super::Cpu;
use super::scene::{CHUNK, SHARE, Scene};
use crate::engine::State;
use crate::model::records::{Body, HOLDS_BACK, INSIDE, Mind, NONE, QUEUING, Traits};
use crate::world::records::{HELD_AT, KNOTS, QUEUE_ROW, Way, knot_at};
use rayon::prelude::*;

impl Scene {
    /// Infinite, in effect, for someone whom no alarm will reach.
    pub(super) fn seconds_to_start(&self, mind: &Mind, person: &Traits, time: f32) -> f32 {
        let alarm = if mind.alarmed_at >= 0.0 { mind.alarmed_at } else { person.alarm };
        if mind.started_at >= 0.0 { 0.0 } else { (alarm + person.delay - time).max(0.0) }
    }
}

/// Seconds for a metre towards a way.
#[inline(always)]
pub fn pace(way: &Way, body: &Body, person: &Traits) -> f32 {
    way.pace(person.speed.max(body.speed), person.stair_speed_up, person.stair_speed_down)
}

/// One person in the count of queues: their row, when they are due, and their metres plus one if they have set off.
#[derive(Clone, Copy)]
pub struct Entry {
    row: u32,
    knot: u32,
    metres: u32,
    is_held_up: bool,
}

impl Scene {
    #[inline]
    fn entry(&self, body: &Body, mind: &Mind, time: f32) -> Option<Entry> {
        if mind.status != INSIDE || mind.way == NONE || mind.journey & HOLDS_BACK != 0 || !mind.chooses_ways() {
            return None;
        }
        let ways = &self.world.terrain.ways;
        let person = &self.world.people.traits[body.id as usize];
        let way = &ways.list[mind.way as usize];
        let field = ways.spaces[way.space as usize].field(mind.field_set(person), way.layer);
        let metres = self.route(field, body.triangle).metres.max(0.0);
        let due = self.seconds_to_start(mind, person, time) + metres * pace(way, body, person);
        Some(Entry {
            row: self.row(person, mind.goal, mind.way) as u32,
            knot: knot_at(due).0 as u32,
            metres: if mind.started_at >= 0.0 { metres as u32 + 1 } else { 0 },
            is_held_up: mind.activity == QUEUING || self.is_held_up(body, person),
        })
    }
}

impl Cpu {
    pub(super) fn queues(&mut self) {
        let State { clock, bodies, minds, queues, .. } = &mut self.state;
        let scene = &self.scene;
        let time = self.scene.time(clock.step);
        let entries_of = |bodies: &[Body]| {
            let fetch = |body: &Body| {
                let mind = &minds[body.id as usize];
                let person = &scene.world.people.traits[body.id as usize];
                mind.status ^ mind.journey ^ person.speed.to_bits() ^ person.kind
            };
            // In a loop so short that the cache misses overlap.
            std::hint::black_box(bodies.iter().fold(0, |sum, body| sum ^ fetch(body)));
            bodies.iter().filter_map(|body| scene.entry(body, &minds[body.id as usize], time)).collect()
        };
        let of_share =
            |some: &[Body]| some.par_chunks(CHUNK).with_max_len(2).map(entries_of).collect::<Vec<Vec<Entry>>>();
        queues.clear();
        queues.resize(scene.setup.rows() * QUEUE_ROW as usize, 0);
        for entry in bodies.chunks(SHARE).flat_map(of_share).flatten() {
            let row = &mut queues[entry.row as usize * QUEUE_ROW as usize..];
            row[entry.knot as usize] += 1;
            row[KNOTS as usize] = row[KNOTS as usize].max(entry.metres);
            row[HELD_AT as usize] += u32::from(entry.is_held_up);
        }
    }
}
