//! Updates each person's panic from what they perceived, and fells those whom a hazard has overcome.

use super::scene::Scene;
use crate::engine::records::FULL_EXPOSURE;
use crate::model::emotion::{Situation, fright_of_smoke, state};
use crate::model::infection::{Frights, NOT_INFECTED};
use crate::model::records::{FALLEN, FRIGHT_OVER, Mind, NONE, SUSCEPTIBLE, Strain, TICK};

impl Scene {
    #[inline]
    pub(super) fn update_panic(
        &self,
        situation: &Situation,
        mind: &mut Mind,
        strain: &mut Strain,
        memory: &mut [f32],
        step: u32,
    ) {
        let (person, sense) = (situation.person, situation.sense);
        if mind.status == FALLEN {
            return;
        }
        mind.exposure += sense.deadly * TICK;
        if mind.exposure > FULL_EXPOSURE {
            mind.status = FALLEN;
            mind.ended_step = step;
            return;
        }
        let model = &self.world.spec.model;
        let emotion = model.emotion();
        let before = mind.cognitive;
        let is_uninfected = strain.cause == NOT_INFECTED;
        let surroundings =
            if is_uninfected && sense.hazard > 0.0 { emotion.direct_fright(situation, mind) } else { 0.0 };
        let fears_pressure = self.setup.fears_pressure != 0;
        let pressure = if fears_pressure { model.pressure.fright_of(strain.recent_force, person.urgency) } else { 0.0 };
        mind.cognitive = (emotion.feel(situation, mind, memory) + pressure).clamp(0.0, 1.0);
        self.add_experience(mind, strain, mind.cognitive > before || sense.hazard + pressure > 0.0);
        strain.peak_panic = strain.peak_panic.max(mind.panic);
        mind.state = state(mind.panic, emotion.thresholds(person, situation.lot));

        let is_infected = mind.state != SUSCEPTIBLE;
        if is_uninfected {
            strain.fade_frights(before, mind.cognitive);
        }
        if is_uninfected && (mind.cognitive > before || is_infected) {
            let smoke =
                if self.setup.doses > 0 { fright_of_smoke(emotion, &model.smoke, sense.extinction) } else { 0.0 };
            let smoky = (smoke / sense.hazard.max(1e-12)).min(1.0);
            let frights = Frights { pressure, surroundings, smoky, has_senders: sense.panic > 0.0 };
            let leader = if situation.group.leader == situation.id { NONE } else { situation.group.leader };
            strain.note_frights(frights.shares_of(mind.cognitive - before), is_infected, leader, self.time(step));
        }
    }

    /// Times the fright, and adds the part from the heart rate (Eq. 11). As published, a fright never ends.
    #[inline]
    fn add_experience(&self, mind: &mut Mind, strain: &mut Strain, is_fed: bool) {
        let effort = &self.world.spec.model.effort;
        let as_published = self.setup.as_published != 0;
        let is_frightened = if as_published {
            strain.felt_ticks > 0 || mind.cognitive > 0.0
        } else {
            is_fed || mind.cognitive >= FRIGHT_OVER
        };
        strain.felt_ticks = if is_frightened { strain.felt_ticks + 1 } else { 0 };
        if self.setup.tires == 0 {
            mind.panic = mind.cognitive;
            return;
        }
        if !as_published {
            mind.experience = effort.experience(strain.extra_beats).clamp(0.0, 1.0);
        } else if is_frightened {
            mind.experience = effort.summed_experience(mind.experience, strain.extra_beats).clamp(0.0, 1.0);
        }
        mind.panic = effort.panic(mind.cognitive, mind.experience);
    }
}
