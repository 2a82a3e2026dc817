//! Updates each person's panic from what they perceived, and fells those whom a hazard has overcome.

use super::{CHUNK, Cpu};
use crate::engine::State;
use crate::model::emotion::{Moment, state};
use crate::model::random::Dice;
use crate::model::records::{FALLEN, NONE, TICK};
use rayon::prelude::*;

impl Cpu {
    pub(super) fn emotion(&mut self) {
        self.find_slots();
        let State { clock, minds, senses, .. } = &mut self.state;
        let (setup, model, tick) = (&self.scene.setup, &self.scene.world.spec.model, self.scene.tick(clock.step));
        let (emotion, effort) = (model.emotion(), &model.effort);
        let people =
            (minds, &self.scene.world.people.traits, &self.slots).into_par_iter().enumerate().with_min_len(CHUNK);
        people.filter(|(_, (mind, _, slot))| **slot != NONE && mind.status != FALLEN).for_each(
            |(id, (mind, person, &slot))| {
                let sense = &senses[slot as usize];
                mind.exposure += sense.deadly * TICK;
                if mind.exposure > 0.9999 {
                    (mind.status, mind.ended_step) = (FALLEN, clock.step);
                    return;
                }
                let moment = Moment { person, sense, dice: Dice::new(setup.seed, id as u32, tick) };
                mind.cognitive = emotion.feel(&moment, mind).clamp(0.0, 1.0);
                mind.felt_ticks += u32::from(mind.felt_ticks > 0 || mind.cognitive > 0.0);
                // A racing heart feeds a panic; it does not start one in someone who only hurries.
                if setup.tires != 0 && mind.felt_ticks > 0 {
                    mind.experience = effort.next_experience(mind.experience, mind.heart_rate, person.calm_heart_rate);
                }
                mind.panic =
                    if setup.tires != 0 { effort.panic(mind.cognitive, mind.experience) } else { mind.cognitive };
                mind.peak_panic = mind.peak_panic.max(mind.panic);
                mind.state = state(mind.panic, emotion.thresholds(person));
            },
        );
    }
}
