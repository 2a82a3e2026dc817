//! Neto et al.'s contagion, as the baseline of Xu et al. 2020.

pub use super::bosse::Neto;
use super::bosse::meet_by_distance;
use super::{Emotion, Sight, Situation};
use crate::model::random::Dice;
use crate::model::records::{Mind, Sender, Sense, Traits};
use glam::Vec2;

impl Emotion for Neto {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: false })
    }

    fn signal(&self, _: &Situation, _: &Mind) -> Option<Vec2> {
        Some(Vec2::ZERO)
    }

    fn meet(&self, _: &Sender, other: &Sender, offset: Vec2, sense: &mut Sense) {
        meet_by_distance(other, offset, sense);
    }

    fn feel(&self, situation: &Situation, mind: &mut Mind, _: &mut [f32]) -> f32 {
        mind.cognitive + situation.sense.hazard + self.contagion(situation.sense, mind.cognitive)
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::new(self.infection_threshold, self.expression_threshold)
    }
}
