//! A whole small model, to copy when you add one. It is not registered, so only the tests compile it.
//!
//! Panic builds up from hazards and from the mean panic in sight, and decays by a constant share.

use super::{Emotion, Sight, Situation};
use crate::model::random::Dice;
use crate::model::records::{Mind, Traits};
use crate::model::settings::settings;
use glam::Vec2;

settings! {
    /// The values are only examples.
    Example {
        /// How far a person notices others, m.
        radius: f32 = 5.0, 0.5..=50.0;
        /// The share of the mean panic of the expressive people in sight that is added each tick.
        gain: f32 = 0.05, 0.0..=1.0;
        /// The share of a person's panic that is lost each tick.
        decay: f32 = 0.02, 0.0..=1.0;
        /// The panic above which a person is infected and sets off.
        infection_threshold: f32 = 0.15, 0.0..=1.0;
        /// The panic above which others notice them.
        expression_threshold: f32 = 0.35, 0.0..=1.0;
    }
}

impl Emotion for Example {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: true })
    }

    fn feel(&self, situation: &Situation, mind: &mut Mind, _: &mut [f32]) -> f32 {
        let sense = situation.sense;
        // Nobody may be in sight.
        let mean = sense.panic / sense.seen.max(1.0);
        (1.0 - self.decay) * mind.cognitive + sense.hazard + self.gain * mean
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::new(self.infection_threshold, self.expression_threshold)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;
    use crate::model::emotion::Subject;
    use crate::model::records::Sense;

    #[test]
    fn a_tick_adds_the_hazard_and_the_mean_and_decays() {
        let feel = |sense| {
            let subject = Subject { sense, ..Default::default() };
            Example::default().feel(&subject.situation(), &mut Mind { cognitive: 0.5, ..Default::default() }, &mut [])
        };
        // 0.98 × 0.5 + 0.03 + 0.05 × 0.6.
        assert_near(feel(Sense { hazard: 0.03, seen: 2.0, panic: 1.2, ..Default::default() }), 0.55, 1e-6);
        assert_near(feel(Sense::default()), 0.49, 1e-6);
    }
}
