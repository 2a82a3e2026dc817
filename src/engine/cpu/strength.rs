//! Charges each person the work of one tick, sets their heart rate and speed limit, and notes the force on them.

use super::{CHUNK, Cpu};
use crate::engine::State;
use crate::model::effort::work_of_last_minute;
use crate::model::records::{BUCKETS, LARGEST_PERSON, NONE, TICK};
use crate::world::records::ESCALATOR;
use rayon::prelude::*;

impl Cpu {
    pub(super) fn strength(&mut self) {
        self.find_slots();
        let State { bodies, minds, work, strains, .. } = &mut self.state;
        let (scene, effort) = (&self.scene, &self.scene.world.spec.model.effort);
        let people = (minds, work.par_chunks_mut(BUCKETS as usize), &scene.world.people.traits, &self.slots, strains)
            .into_par_iter();
        people.with_min_len(CHUNK).filter(|person| *person.3 != NONE).for_each(
            |(mind, buckets, person, &slot, strain)| {
                let body = &bodies[slot as usize];
                if body.pressure > 0.0 {
                    strain.bear(body.pressure * scene.setup.newtons_per_pressure);
                }
                // The mean over the tick, so that jostling within it costs nothing, whatever the step.
                let walked = body.position.distance(mind.last_position);
                let rides = person.radius > LARGEST_PERSON || scene.sheet_at(body.triangle).kind == ESCALATOR;
                let (speed, climb) =
                    if rides { (0.0, 0.0) } else { (walked / TICK, (body.height - mind.last_height).max(0.0) / TICK) };
                let work = effort.horizontal_work(person, speed, mind.last_speed)
                    + effort.vertical_work(person, climb, mind.last_climb);

                mind.strength_used += work;
                mind.heart_rate = effort.heart_rate(person, work_of_last_minute(buckets, mind.ticks, work));
                if scene.setup.tires != 0 {
                    mind.speed_limit = person.max_speed * effort.speed_factor(mind.strength_used);
                }
                (mind.ticks, mind.distance) = (mind.ticks + 1, mind.distance + walked);
                (mind.last_position, mind.last_height, mind.last_speed, mind.last_climb) =
                    (body.position, body.height, speed, climb);
            },
        );
    }
}
