//! Charges a person the work of one tick, sets their heart rate and speed limit, and notes the force on them and their waiting.

use super::scene::Scene;
use crate::model::effort::work_of_last_minute;
use crate::model::records::{Body, CARRIED, LARGEST_PERSON, Mind, Strain, TICK};
use crate::world::records::ESCALATOR;

impl Scene {
    #[inline]
    pub(super) fn charge_work(&self, body: &Body, mind: &mut Mind, buckets: &mut [f32], strain: &mut Strain) {
        let person = &self.world.people.traits[body.id as usize];
        let effort = &self.world.spec.model.effort;
        strain.bear(body.pressure * self.setup.newtons_per_pressure);
        if self.is_held_up(body, person) {
            strain.waited += TICK;
        }
        // The mean over the tick, so that jostling within it costs nothing, whatever the step.
        let walked = body.position.distance(mind.last_position);
        let rides =
            person.radius > LARGEST_PERSON || body.field == CARRIED || self.surface_at(body.triangle).kind == ESCALATOR;
        let (speed, climb) =
            if rides { (0.0, 0.0) } else { (walked / TICK, (body.height - mind.last_height).max(0.0) / TICK) };
        let work = effort.horizontal_work(person, speed, mind.last_speed)
            + effort.vertical_work(person, climb, mind.last_climb);

        mind.strength_used += work;
        mind.heart_rate = effort.heart_rate(person, work_of_last_minute(buckets, mind.ticks, work));
        if self.setup.tires != 0 {
            mind.speed_limit = person.max_speed * effort.speed_factor(mind.strength_used);
        }
        mind.ticks += 1;
        mind.distance += walked;
        mind.last_position = body.position;
        mind.last_height = body.height;
        mind.last_speed = speed;
        mind.last_climb = climb;
    }
}
