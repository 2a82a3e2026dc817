//! Charges a person the work of one tick, sets their heart rate and tiredness, and notes the force on them and their waiting.

use super::scene::Scene;
use crate::model::effort::work_of_last_minute;
use crate::model::records::{BUCKETS, Body, CARRIED, LARGEST_PERSON, Mind, QUEUING, Strain, TICK, Traits};
use crate::world::records::{ESCALATOR, STAIR};

impl Scene {
    /// `kept` is the person's `WORK_KEPT`.
    #[inline]
    pub(super) fn charge_work(&self, body: &Body, mind: &mut Mind, kept: &mut [f32], strain: &mut Strain) {
        let person = &self.world.people.traits[body.id as usize];
        let model = &self.world.spec.model;
        let effort = &model.effort;
        let force = body.pressure * self.setup.newtons_per_pressure;
        strain.bear(force);
        if self.setup.fears_pressure != 0 {
            strain.recent_force = model.pressure.next_recent_force(strain.recent_force, force, self.is_at_stair(body));
        }
        if mind.activity == QUEUING || self.is_held_up(body, person) {
            strain.waited += TICK;
        }
        // The mean over the tick, so that jostling within it costs nothing, whatever the step.
        let walked = body.position.distance(mind.last_position);
        let ground = self.surface_at(body.triangle).kind;
        let rides = person.radius > LARGEST_PERSON || body.field == CARRIED || ground == ESCALATOR;
        let (speed, climb) =
            if rides { (0.0, 0.0) } else { (walked / TICK, (body.height - strain.last_height).max(0.0) / TICK) };
        let along = effort.horizontal_work(person, speed, mind.last_speed);
        let up = effort.vertical_work(person, climb, strain.last_climb);
        mind.strength_used += along + up;

        let (of_all, of_haste) = kept.split_at_mut(BUCKETS as usize);
        if self.setup.as_published != 0 {
            mind.heart_rate = effort.heart_rate(person, work_of_last_minute(of_all, mind.ticks, along + up));
            strain.extra_beats = mind.heart_rate - person.calm_heart_rate;
        } else {
            let burnt = along + up / effort.climbing_efficiency;
            let last_minute = work_of_last_minute(of_all, mind.ticks, burnt);
            let heart_rate = |work: f32| effort.heart_rate(person, work).min(effort.highest_heart_rate(person));
            mind.heart_rate = heart_rate(last_minute);
            if self.setup.tires != 0 {
                // A racing heart feeds a fright; it does not start one in someone who only hurries.
                let haste = if strain.felt_ticks > 0 { self.work_of_haste(person, ground, speed, climb) } else { 0.0 };
                let calmly = last_minute - work_of_last_minute(of_haste, mind.ticks, haste);
                strain.extra_beats = mind.heart_rate - heart_rate(calmly);
                mind.spent = effort.next_spent(person, mind.spent, burnt / (TICK * person.mass));
                mind.heart_rate = mind.heart_rate.max(effort.least_heart_rate(person, mind.spent));
            }
        }
        mind.ticks += 1;
        strain.distance += walked;
        mind.last_position = body.position;
        strain.last_height = body.height;
        mind.last_speed = speed;
        strain.last_climb = climb;
    }

    /// What a tick takes beyond doing the same calmly, J.
    fn work_of_haste(&self, person: &Traits, ground: u32, speed: f32, climb: f32) -> f32 {
        let on_stairs = if climb > 0.0 { person.stair_speed_up } else { person.stair_speed_down };
        let calm = if ground == STAIR { on_stairs } else { person.speed };
        if speed <= calm {
            return 0.0;
        }
        let power = |pace: f32| self.world.spec.model.effort.power(person, pace, climb / speed);
        (power(speed) - power(calm)) * person.mass * TICK
    }
}
