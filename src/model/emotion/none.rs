//! People who feel nothing.

use super::{Emotion, Moment, Sight, Urge};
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

    fn feel(&self, _: &Moment, _: &mut Mind, _: &mut [f32]) -> f32 {
        0.0
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::ONE
    }

    /// What the default comes to without panic.
    fn urge(&self, moment: &Moment, _: &Mind, _: Vec2, _: Vec2) -> Urge {
        Urge { speed: moment.person.speed, direction: Vec2::ZERO, weight: 0.0 }
    }
}
