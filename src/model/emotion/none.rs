//! People who feel nothing.

use super::{DesiredMotion, Emotion, Sight, Situation};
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

    fn feel(&self, _: &Situation, _: &mut Mind, _: &mut [f32]) -> f32 {
        0.0
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::ONE
    }

    /// What the default comes to without panic.
    fn desired_motion(&self, situation: &Situation, _: &Mind, _: Vec2, _: Vec2) -> DesiredMotion {
        DesiredMotion { speed: situation.person.speed, direction: Vec2::ZERO, weight: 0.0 }
    }
}
