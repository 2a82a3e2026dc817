//! Updates each person's panic from what they perceived, and fells those whom a hazard has overcome.

use crate::engine::records::FULL_EXPOSURE;
use crate::model::Model;
use crate::model::emotion::{Situation, state};
use crate::model::records::{FALLEN, Mind, TICK};

#[inline]
pub fn update(model: &Model, situation: &Situation, mind: &mut Mind, memory: &mut [f32], step: u32) {
    if mind.status == FALLEN {
        return;
    }
    mind.exposure += situation.sense.deadly * TICK;
    if mind.exposure > FULL_EXPOSURE {
        mind.status = FALLEN;
        mind.ended_step = step;
        return;
    }
    let emotion = model.emotion();
    let effort = &model.effort;
    let tires = model.tires();
    mind.cognitive = emotion.feel(situation, mind, memory).clamp(0.0, 1.0);
    mind.felt_ticks += u32::from(mind.felt_ticks > 0 || mind.cognitive > 0.0);
    // A racing heart feeds a panic; it does not start one in someone who only hurries.
    if tires && mind.felt_ticks > 0 {
        mind.experience = effort.next_experience(mind.experience, mind.heart_rate, situation.person.calm_heart_rate);
    }
    mind.panic = if tires { effort.panic(mind.cognitive, mind.experience) } else { mind.cognitive };
    mind.peak_panic = mind.peak_panic.max(mind.panic);
    mind.state = state(mind.panic, emotion.thresholds(situation.person, situation.lot));
}
