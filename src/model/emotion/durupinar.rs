//! Durupinar et al.'s contagion, as the baseline of Xu et al. 2020: thresholds and a dose memory.

use super::doses::dose_settings;
use super::{Emotion, Sight, Situation};
use crate::model::random::Dice;
use crate::model::records::{Mind, SUSCEPTIBLE, Traits};
use crate::model::settings::Flag;
use glam::Vec2;

dose_settings! {
    /// The equation numbers are those of Xu et al. 2019.
    Durupinar {
        /// The perceived range in Table III of Xu et al. 2020, m.
        radius: f32 = 10.0, 0.5..=50.0;
        /// Add the remembered doses anew each tick, to the infected too, as versions before 0.3.0 did.
        dose_everyone: Flag = Flag::OFF;
    }
}

impl Emotion for Durupinar {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: true })
    }

    fn memory(&self) -> usize {
        self.memory as usize
    }

    /// The sum of the doses infects a susceptible person, and so is added once.
    fn feel(&self, situation: &Situation, mind: &mut Mind, memory: &mut [f32]) -> f32 {
        self.doses().feel(situation, mind, memory, mind.state == SUSCEPTIBLE || self.dose_everyone.is_on())
    }

    fn thresholds(&self, person: &Traits, lot: Dice) -> Vec2 {
        self.doses().thresholds(person, lot)
    }
}
