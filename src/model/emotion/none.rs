//! People who feel nothing.

use super::{Emotion, Sight, Situation};
use crate::model::random::Dice;
use crate::model::records::{Danger, Mind, Traits};
use glam::Vec2;

pub struct Calm;

impl Emotion for Calm {
    fn sight(&self) -> Option<Sight> {
        None
    }

    fn hazard_effect(&self, _: &Danger, _: f32) -> f32 {
        0.0
    }

    /// Only a script gives them any.
    fn feel(&self, _: &Situation, mind: &mut Mind, _: &mut [f32]) -> f32 {
        mind.cognitive
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::ONE
    }
}
