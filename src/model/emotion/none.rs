//! People who feel nothing.

use super::{Emotion, Moment, Perception};
use crate::model::records::{Danger, Mind, Traits};
use glam::Vec2;

pub struct Calm;

impl Emotion for Calm {
    fn perception(&self) -> Option<Perception> {
        None
    }

    fn hazard_effect(&self, _: &Danger, _: f32) -> f32 {
        0.0
    }

    fn feel(&self, _: &Moment, _: &Mind) -> f32 {
        0.0
    }

    fn thresholds(&self, _: &Traits) -> Vec2 {
        Vec2::ONE
    }
}
