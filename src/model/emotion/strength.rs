//! The cognitive part of panic in Xu et al. 2020, Eq. 14 to 20.

use super::neto::meet_by_distance;
use super::{Emotion, Moment, Sight, add_sender};
use crate::model::random::Dice;
use crate::model::records::{EXPRESSIVE, FOR_DOSE, Mind, Sender, Sense, TICK, Traits};
use crate::model::settings::{Flag, settings};
use glam::Vec2;

settings! {
    /// Xu et al. 2020.
    Strength {
        /// PR, the perceived range, m.
        radius: f32 = 10.0, 0.5..=50.0;
        /// The mean of the dose d in Eq. 16.
        dose: f32 = 0.1, 0.0..=10.0;
        /// Its standard deviation.
        dose_sd: f32 = 0.01, 0.0..=10.0;
        /// Take the mean of a tick's doses, not their sum, so that panic can fade in a dense crowd (ours).
        mean_dose: Flag = Flag::OFF;
        /// Take contagion from the `neto` model in place of Eq. 16: the paper's Ours-Neto.
        neto_contagion: Flag = Flag::OFF;
        /// α of Eq. 14.
        infection_per_conscientiousness: f32 = 0.1, -1.0..=1.0;
        /// β of Eq. 14.
        infection_per_neuroticism: f32 = 0.1, -1.0..=1.0;
        /// γ of Eq. 14.
        infection_threshold: f32 = 0.15, 0.0..=1.0;
        /// δ of Eq. 15.
        expression_threshold: f32 = 0.35, 0.0..=1.0;
        /// ξ of Eq. 15.
        expression_per_extraversion: f32 = 0.1, -1.0..=1.0;
        /// t₁ of Eq. 18, s (ours).
        decay_start: f32 = 10.0, 0.0..=1e6;
        /// t₂ of Eq. 18, s (ours).
        decay_midpoint: f32 = 30.0, 0.0..=1e6;
        /// β₂ of Eq. 18, per tick.
        decay_rate: f32 = 0.1, 0.0..=10.0;
        /// α of Eq. 18.
        decay_per_neuroticism: f32 = 0.1, -1.0..=1.0;
    }
}

impl Strength {
    /// Eq. 18, rearranged so that it cannot overflow.
    fn decay(&self, felt_ticks: u32, neuroticism: f32) -> f32 {
        let ticks = felt_ticks as f32;
        if ticks * TICK < self.decay_start {
            return 0.0;
        }
        let sigmoid = 1.0 / (1.0 + (self.decay_rate * (self.decay_midpoint / TICK - ticks)).clamp(-60.0, 60.0).exp());
        ((1.0 - (-self.decay_rate).exp()) * sigmoid + self.decay_per_neuroticism * neuroticism).clamp(0.0, 1.0)
    }

    /// One tick's term of Eq. 16.
    fn contagion(&self, moment: &Moment) -> f32 {
        let sense = moment.sense;
        if sense.seen == 0.0 {
            return 0.0;
        }
        let dose = (self.dose + self.dose_sd * moment.dice.normal(FOR_DOSE)).max(0.0);
        dose * if self.mean_dose.is_on() { sense.panic / sense.seen } else { sense.panic }
    }
}

impl Emotion for Strength {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: !self.neto_contagion.is_on() })
    }

    fn signal(&self, _: &Moment, mind: &Mind) -> Option<Vec2> {
        (mind.state == EXPRESSIVE || self.neto_contagion.is_on()).then_some(Vec2::ZERO)
    }

    fn meet(&self, _: &Sender, other: &Sender, offset: Vec2, sense: &mut Sense) {
        if self.neto_contagion.is_on() { meet_by_distance(other, offset, sense) } else { add_sender(other, 1.0, sense) }
    }

    /// Eq. 17, 19 and 20.
    fn feel(&self, moment: &Moment, mind: &mut Mind, _: &mut [f32]) -> f32 {
        let faded = mind.cognitive * self.decay(mind.felt_ticks, moment.person.neuroticism);
        let caught = if self.neto_contagion.is_on() {
            moment.model.neto.contagion(moment.sense, mind.panic)
        } else {
            self.contagion(moment)
        };
        mind.cognitive + moment.sense.hazard + caught - faded
    }

    /// Eq. 14 and 15.
    fn thresholds(&self, person: &Traits, _: Dice) -> Vec2 {
        Vec2::new(
            self.infection_per_conscientiousness * person.conscientiousness
                - self.infection_per_neuroticism * person.neuroticism
                + self.infection_threshold,
            self.expression_threshold - self.expression_per_extraversion * person.extraversion,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;
    use crate::model::emotion::Subject;

    #[test]
    fn thresholds_follow_personality() {
        let person = Traits { conscientiousness: 0.5, neuroticism: 0.2, extraversion: -0.4, ..Default::default() };
        assert!(Strength::default().thresholds(&person, Dice::lot(1, 0)).abs_diff_eq(Vec2::new(0.18, 0.39), 1e-6));
    }

    #[test]
    fn decay_waits_then_rises_to_its_limit() {
        let model = Strength::default();
        assert_eq!(model.decay(39, 1.0), 0.0);
        // 1 − e^−0.1 is 0.0951626, and half of that at t₂.
        assert_near(model.decay(120, 0.0), 0.047581, 1e-6);
        assert_near(model.decay(1_000_000, 0.3), 0.125163, 1e-6);
        assert_eq!(model.decay(40, -0.5), 0.0);
    }

    #[test]
    fn a_tick_adds_hazard_and_doses_and_takes_the_decay() {
        let sense = Sense { hazard: 0.03, seen: 2.0, panic: 1.5, ..Default::default() };
        let subject = Subject { sense, ..Default::default() };
        let moment = subject.moment();
        let mut mind = Mind { cognitive: 0.4, felt_ticks: 120, ..Default::default() };
        let summing = Strength { dose_sd: 0.0, ..Default::default() };
        // 0.4 + 0.03 + 0.1 × 1.5 − 0.4 × 0.047581
        assert_near(summing.feel(&moment, &mut mind, &mut []), 0.560967, 1e-5);
        assert_near(Strength { mean_dose: true.into(), ..summing }.feel(&moment, &mut mind, &mut []), 0.485967, 1e-5);
    }
}
