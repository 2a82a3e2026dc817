//! The contagion of the `neto` model, which `strength` can borrow. It is reconstructed from Bosse's model.

use crate::model::records::{Sender, Sense, TICK};
use crate::model::settings::settings;
use glam::Vec2;

settings! {
    /// The values are those of Table III in Xu et al. 2020.
    Neto {
        /// The perceived range, m.
        radius: f32 = 10.0, 0.5..=50.0;
        /// ε: how strongly a sender shows emotion.
        expression: f32 = 0.5, 0.0..=1.0;
        /// δ: how open a receiver is to it.
        openness: f32 = 0.5, 0.0..=1.0;
        /// η: amplification against absorption.
        amplification: f32 = 0.5, 0.0..=1.0;
        /// β: whether amplification goes up, at 1, or down.
        bias: f32 = 1.0, 0.0..=1.0;
        /// The panic above which a person is infected and sets off (ours).
        infection_threshold: f32 = 0.15, 0.0..=1.0;
        /// The panic above which they count as expressive, though everyone sends (ours).
        expression_threshold: f32 = 0.35, 0.0..=1.0;
    }
}

impl Neto {
    /// The change of `own` in one tick.
    pub fn contagion(&self, sense: &Sense, own: f32) -> f32 {
        let rate = (self.expression * self.openness * sense.seen * TICK).min(1.0);
        let theirs = sense.panic / sense.seen.max(1e-9);
        let amplified = self.bias * (1.0 - (1.0 - theirs) * (1.0 - own)) + (1.0 - self.bias) * theirs * own;
        rate * (self.amplification * amplified + (1.0 - self.amplification) * theirs - own)
    }
}

/// Senders count by α = min(1, 1/d). The herd is that of the panicked among them.
pub fn meet_by_distance(other: &Sender, offset: Vec2, sense: &mut Sense) {
    let weight = 1.0 / offset.length().max(1.0);
    sense.seen += weight;
    sense.panic += weight * other.panic;
    sense.herd += weight * other.panic * other.heading;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;

    #[test]
    fn a_tick_moves_panic_towards_the_amplified_mean() {
        let mut sense = Sense::default();
        meet_by_distance(&Sender { panic: 0.9, ..Default::default() }, Vec2::new(0.5, 0.0), &mut sense);
        meet_by_distance(&Sender { panic: 0.0, ..Default::default() }, Vec2::new(0.0, 2.0), &mut sense);
        // γ = 0.25 × 1.5 and q* = 0.6, so the target is ½ × 0.68 + ½ × 0.6.
        assert_near(Neto::default().contagion(&sense, 0.2), 0.375 * 0.25 * 0.44, 1e-6);
        // In a crowd γ Δt stops at 1, and nobody overshoots.
        assert_near(Neto::default().contagion(&Sense { seen: 100.0, panic: 60.0, ..sense }, 0.2), 0.44, 1e-6);
    }
}
