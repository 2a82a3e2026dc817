//! Counts the people bound for each way, by when they are due there.

use super::{Cpu, Scene};
use crate::engine::State;
use crate::model::records::{Body, HOLDS_BACK, INSIDE, Mind, NONE, Traits};
use crate::world::records::{KNOTS, QUEUE_ROW, Way, knot_at};

impl Scene {
    /// Infinite, in effect, for someone whom no alarm will reach.
    pub(super) fn seconds_to_start(&self, mind: &Mind, person: &Traits, time: f32) -> f32 {
        let alarm = if mind.alarmed_at >= 0.0 { mind.alarmed_at } else { self.setup.alarm };
        if mind.started_at >= 0.0 { 0.0 } else { (alarm + person.delay - time).max(0.0) }
    }
}

/// Seconds for a metre towards a way.
pub fn pace(way: &Way, body: &Body, person: &Traits) -> f32 {
    way.pace(person.speed.max(body.speed), person.stair_speed_up, person.stair_speed_down)
}

impl Cpu {
    pub(super) fn queues(&mut self) {
        let State { clock, bodies, minds, queues, .. } = &mut self.state;
        let (scene, ways, time) = (&self.scene, &self.scene.world.terrain.ways, self.scene.time(clock.step));
        queues.clear();
        queues.resize(scene.setup.rows() * QUEUE_ROW as usize, 0);
        for body in bodies.iter() {
            let (mind, person) = (&minds[body.id as usize], &scene.world.people.traits[body.id as usize]);
            if mind.status != INSIDE || mind.way == NONE || mind.journey & HOLDS_BACK != 0 {
                continue;
            }
            let way = &ways.list[mind.way as usize];
            let field = ways.spaces[way.space as usize].field(mind.field_set(person), way.layer);
            let metres = scene.route(field, body.triangle).metres.max(0.0);
            let due = scene.seconds_to_start(mind, person, time) + metres * pace(way, body, person);
            let row = &mut queues[scene.row(person, mind.goal, mind.way) * QUEUE_ROW as usize..];
            row[knot_at(due).0] += 1;
            if mind.started_at >= 0.0 {
                row[KNOTS as usize] = row[KNOTS as usize].max(metres as u32 + 1);
            }
        }
    }
}
