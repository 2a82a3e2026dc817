//! The cognitive part of panic in Xu et al. 2020, Eq. 14 to 20. Above zero, `Mind::own` is the seconds for which a person
//! has been expressive. Below zero, it is the seconds of immunity that they have left.

use super::bosse::meet_by_distance;
use super::{Emotion, Sight, Situation, add_sender, drawn_dose};
use crate::model::random::Dice;
use crate::model::records::{
    EXPRESSIVE, FRIGHT_OVER, LARGEST_EXPONENT, Mind, SUSCEPTIBLE, Sender, Sense, TICK, Traits,
};
use crate::model::settings::{Flag, settings};
use glam::Vec2;

settings! {
    /// Xu et al. 2020.
    Strength {
        /// Follow the paper, and apply none of our added rules, here or in fatigue.
        as_published: Flag = Flag::OFF;
        /// PR, the perceived range, m.
        radius: f32 = 10.0, 0.5..=50.0;
        /// The mean of the dose d in Eq. 16.
        dose: f32 = 0.1, 0.0..=10.0;
        /// Its standard deviation.
        dose_sd: f32 = 0.01, 0.0..=10.0;
        /// Seconds for which someone is expressive before others see it (ours).
        reaction_time: f32 = 0.75, 0.0..=3600.0;
        /// Seconds after calming in which others do not infect a person again (ours).
        immunity: f32 = 0.0, 0.0..=1e6;
        /// Dose everyone without a limit, a reaction time or immunity, which keeps a dense crowd in panic for ever.
        dose_everyone: Flag = Flag::OFF;
        /// Take the mean of a tick's doses, not their sum (ours).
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
        /// The share of Eq. 18's first term that is left however low N is (ours).
        least_decay: f32 = 0.25, 0.0..=1.0;
    }
}

impl Strength {
    /// Eq. 18, rearranged so that it cannot overflow.
    fn decay(&self, felt_ticks: u32, neuroticism: f32) -> f32 {
        let ticks = felt_ticks as f32;
        if ticks * TICK < self.decay_start {
            return 0.0;
        }
        let sigmoid = 1.0
            / (1.0
                + (self.decay_rate * (self.decay_midpoint / TICK - ticks))
                    .clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT)
                    .exp());
        let with_time = (1.0 - (-self.decay_rate).exp()) * sigmoid;
        let least = if self.as_published.is_on() { 0.0 } else { self.least_decay * with_time };
        (with_time + self.decay_per_neuroticism * neuroticism).clamp(least, 1.0)
    }

    /// Whether a dose is held to what the person sees, and panic takes time to show.
    fn has_our_contagion(&self) -> bool {
        !self.as_published.is_on() && !self.dose_everyone.is_on()
    }

    /// `Mind::own` after one more tick in the present state.
    fn next_timer(&self, mind: &Mind) -> f32 {
        if mind.state == EXPRESSIVE {
            mind.own.max(0.0) + TICK
        } else if mind.state == SUSCEPTIBLE && mind.own <= 0.0 {
            (mind.own + TICK).min(0.0)
        } else if mind.state == SUSCEPTIBLE {
            (TICK - self.immunity).min(0.0)
        } else {
            -self.immunity
        }
    }

    /// One tick's term of Eq. 16. The paper gives it to the susceptible. By our rule anyone takes it, but only up to the mean
    /// panic of those whom they see, with one calm person counted in.
    fn contagion(&self, situation: &Situation, mind: &Mind) -> f32 {
        let sense = situation.sense;
        if sense.seen == 0.0 {
            return 0.0;
        }
        let sent = if self.mean_dose.is_on() { sense.panic / sense.seen } else { sense.panic };
        let dose = drawn_dose(self.dose, self.dose_sd, situation.dice) * sent;
        if self.has_our_contagion() {
            let is_immune = mind.state == SUSCEPTIBLE && mind.own < 0.0;
            return if is_immune { 0.0 } else { dose.min((sense.panic / (sense.seen + 1.0) - mind.panic).max(0.0)) };
        }
        if mind.state == SUSCEPTIBLE || self.dose_everyone.is_on() { dose } else { 0.0 }
    }
}

impl Emotion for Strength {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: !self.neto_contagion.is_on() })
    }

    fn signal(&self, _: &Situation, mind: &Mind) -> Option<Vec2> {
        let has_reacted = !self.has_our_contagion() || mind.own.max(0.0) >= self.reaction_time;
        ((mind.state == EXPRESSIVE && has_reacted) || self.neto_contagion.is_on()).then_some(Vec2::ZERO)
    }

    fn meet(&self, _: &Sender, other: &Sender, offset: Vec2, sense: &mut Sense) {
        if self.neto_contagion.is_on() { meet_by_distance(other, offset, sense) } else { add_sender(other, 1.0, sense) }
    }

    /// Eq. 17, 19 and 20.
    fn feel(&self, situation: &Situation, mind: &mut Mind, _: &mut [f32]) -> f32 {
        mind.own = self.next_timer(mind);
        // Eq. 18 waits for the next fright, and so would never take the trace that the last one has left.
        let is_over = situation.felt_ticks == 0 && mind.cognitive < FRIGHT_OVER && !self.as_published.is_on();
        let faded =
            mind.cognitive * if is_over { 1.0 } else { self.decay(situation.felt_ticks, situation.person.neuroticism) };
        let caught = if self.neto_contagion.is_on() {
            situation.neto.contagion(situation.sense, mind.panic)
        } else {
            self.contagion(situation, mind)
        };
        mind.cognitive + situation.sense.hazard + caught - faded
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
    use crate::model::records::INFECTED;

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
        assert_near(model.decay(1_000_000, -1.0), 0.0951626 / 4.0, 1e-6);
        assert_eq!(Strength { as_published: Flag::ON, ..model }.decay(1_000_000, -1.0), 0.0);
    }

    fn among_two() -> Subject {
        Subject { sense: Sense { hazard: 0.03, seen: 2.0, panic: 1.5, ..Default::default() }, ..Default::default() }
    }

    #[test]
    fn as_published_a_tick_adds_hazard_and_takes_the_decay_and_only_the_susceptible_get_doses() {
        let paper = Strength { dose_sd: 0.0, as_published: Flag::ON, ..Default::default() };
        let felt = |model: Strength, state: u32| {
            let mut mind = Mind { cognitive: 0.1, state, ..Default::default() };
            model.feel(&Situation { felt_ticks: 120, ..among_two().situation() }, &mut mind, &mut [])
        };
        // 0.1 + 0.03 − 0.1 × 0.047581, and a dose of 0.1 × 1.5.
        assert_near(felt(paper, SUSCEPTIBLE), 0.275242, 1e-5);
        assert_near(felt(paper, INFECTED), 0.125242, 1e-5);
        assert_near(felt(paper, EXPRESSIVE), 0.125242, 1e-5);
        assert_near(felt(Strength { dose_everyone: true.into(), ..paper }, EXPRESSIVE), 0.275242, 1e-5);
        assert_near(felt(Strength { mean_dose: true.into(), ..paper }, SUSCEPTIBLE), 0.200242, 1e-5);
    }

    #[test]
    fn anyone_takes_a_dose_up_to_what_they_see() {
        let model = Strength { dose_sd: 0.0, ..Default::default() };
        let caught = |model: Strength, panic: f32, state: u32| {
            model.contagion(&among_two().situation(), &Mind { panic, state, ..Default::default() })
        };
        // The dose is 0.15, and the two senders with one calm person have a mean of 0.5.
        assert_near(caught(model, 0.1, SUSCEPTIBLE), 0.15, 1e-6);
        assert_near(caught(model, 0.3, INFECTED), 0.15, 1e-6);
        assert_near(caught(model, 0.45, EXPRESSIVE), 0.05, 1e-6);
        assert_eq!(caught(model, 0.6, EXPRESSIVE), 0.0);
        assert_eq!(caught(Strength { dose: 0.0, dose_sd: 5.0, ..model }, 0.0, SUSCEPTIBLE), 0.0);
    }

    #[test]
    fn panic_shows_after_the_reaction_time_and_doses_return_after_the_immunity() {
        let subject = among_two();
        for (reaction_time, immunity, ticks_to_show, ticks_to_dose) in [(0.0, 0.0, 0, 0), (0.75, 2.0, 3, 7)] {
            let model = Strength { reaction_time, immunity, ..Default::default() };
            for last_state in [INFECTED, EXPRESSIVE] {
                let situation = subject.situation();
                let mut mind = Mind { state: EXPRESSIVE, ..Default::default() };
                for _ in 0..ticks_to_show {
                    assert!(model.signal(&situation, &mind).is_none());
                    model.feel(&situation, &mut mind, &mut []);
                }
                assert!(model.signal(&situation, &mind).is_some());
                mind.state = last_state;
                model.feel(&situation, &mut mind, &mut []);
                mind.state = SUSCEPTIBLE;
                assert_eq!((0..99).position(|_| model.feel(&situation, &mut mind, &mut []) > 0.1), Some(ticks_to_dose));
            }
        }
    }
}
