//! B. Liu et al. 2018: hope and fear, optimism, and joining or avoiding a crowd. `Mind::own` is the optimism P.

use super::{
    DesiredMotion, Emotion, Own, RoutePreference, Sight, Situation, add_sender, desired_speed, panic_direction,
};
use crate::model::layout::constants;
use crate::model::random::Dice;
use crate::model::records::{Danger, Mind, ROUSED_BY_SMOKE, ROUTE_PREFERENCE, Sender, Sense, Traits, unit};
use crate::model::settings::settings;
use glam::Vec2;

settings! {
    /// B. Liu et al. 2018.
    HopeFear {
        /// The radius of the group round a person, m (ours).
        radius: f32 = 5.0, 0.5..=50.0;
        /// ψ₀ of Eq. 1.
        danger: f32 = 20.0, 0.0..=1000.0;
        /// The deviations of Eq. 1's bell curve in a hazard's radius (ours).
        deviations: f32 = 3.0, 0.0..=10.0;
        /// ω of Eq. 3: attention to the hazard, against the group.
        attention: f32 = 0.5, 0.0..=1.0;
        /// β of Eq. 4: leadership, the same for all (ours).
        leadership: f32 = 1.0, 0.0..=10.0;
        /// χ of Eq. 7: the growth of optimism in a tick (ours).
        optimism_rate: f32 = 0.01, 0.0..=1.0;
        /// α of Eq. 9.
        gloom: f32 = 2.0, 0.0..=10.0;
        /// B of Eq. 9.
        gloom_scale: f32 = 1.0, 0.0..=100.0;
        /// b of Eq. 9.
        gloom_steepness: f32 = 5.0, 0.0..=50.0;
        /// Q of Eq. 12.
        following: f32 = 2.0, 0.01..=1000.0;
        /// The people in sight from which on a person has met a crowd, and joins or avoids it (ours).
        crowd: f32 = 10.0, 1.0..=1e6;
        /// What the routes of those who avoid crowds multiply the cost of crowding by (ours).
        avoiding: f32 = 8.0, 0.0..=100.0;
        /// The same for the others (ours).
        joining: f32 = 0.2, 0.0..=100.0;
        /// The panic above which a person is infected and sets off (ours).
        infection_threshold: f32 = 0.15, 0.0..=1.0;
        /// The panic above which they count as expressive, though everyone sends (ours).
        expression_threshold: f32 = 0.35, 0.0..=1.0;
    }
}

constants! {
    /// The parts of a route preference's number: the person does not avoid crowds; has no emotion, and so keeps their path.
    SOCIABLE: u32 = 1;
    UNMOVED: u32 = 2;
}

/// Optimism starts as hope, and the rest to 1 is fear.
fn is_hopeful(mind: &Mind) -> bool {
    mind.own > 0.5
}

impl HopeFear {
    /// Eq. 12: the optimism exceeds T = Q / ΣI.
    fn joins(&self, sense: &Sense, mind: &Mind) -> bool {
        is_hopeful(mind) && mind.own * sense.panic > self.following
    }

    fn set_route_preference(&self, sense: &Sense, mind: &mut Mind, panic: f32) {
        let is_sociable = self.joins(sense, mind) || (is_hopeful(mind) && sense.seen < self.crowd);
        let route_preference = if is_sociable { SOCIABLE } else { 0 } + if panic > 0.0 { 0 } else { UNMOVED };
        mind.journey = mind.journey & !(ROUSED_BY_SMOKE - ROUTE_PREFERENCE) | (route_preference * ROUTE_PREFERENCE);
    }

    /// 1 − η of Eq. 9 and 11, clamped. It is above zero exactly for those with more hope than fear.
    fn cheer(&self, person: &Traits) -> f32 {
        (1.0 - self.gloom / (1.0 + self.gloom_scale * (self.gloom_steepness * (2.0 * person.hope - 1.0)).exp()))
            .max(0.0)
    }
}

impl Emotion for HopeFear {
    fn sight(&self) -> Option<Sight> {
        Some(Sight { radius: self.radius, plain: false })
    }

    fn route_preferences(&self) -> Vec<RoutePreference> {
        let of = |number: u32| RoutePreference {
            crowding: if number & SOCIABLE != 0 { self.joining } else { self.avoiding },
            hazard: if number & UNMOVED != 0 { 0.0 } else { 1.0 },
        };
        (0..=SOCIABLE + UNMOVED).map(of).collect()
    }

    fn own_quantity(&self) -> Option<Own> {
        Some(Own::Hope)
    }

    fn start(&self, person: &Traits, _: Dice, mind: &mut Mind) {
        mind.own = person.hope;
        self.set_route_preference(&Sense::default(), mind, mind.panic);
    }

    /// Eq. 1.
    fn hazard_effect(&self, danger: &Danger, distance: f32) -> f32 {
        let spread = self.deviations * distance / danger.radius;
        if distance < danger.radius {
            danger.intensity * self.danger * (-0.5 * spread * spread).exp() / std::f32::consts::TAU.sqrt()
        } else {
            0.0
        }
    }

    fn signal(&self, situation: &Situation, mind: &Mind) -> Option<Vec2> {
        Some(Vec2::new(mind.own, self.cheer(situation.person)))
    }

    /// `extra` sums P and 1 − η, and `more.x` sums P × I.
    fn meet(&self, _: &Sender, other: &Sender, _: Vec2, sense: &mut Sense) {
        add_sender(other, 1.0, sense);
        sense.extra += other.extra;
        sense.more.x += other.extra.x * other.panic;
    }

    /// Eq. 2 to 8.
    fn feel(&self, situation: &Situation, mind: &mut Mind, _: &mut [f32]) -> f32 {
        let sense = situation.sense;
        let optimism = mind.own;
        let group = self.leadership * sense.more.x / sense.extra.x.max(1e-9);
        let density = (sense.seen * (situation.person.radius / self.radius).powi(2)).min(1.0);
        mind.own =
            (optimism * (1.0 + self.optimism_rate * (1.0 - density) * sense.extra.y / sense.seen.max(1.0))).min(1.0);
        let gain = optimism * (self.attention * sense.hazard + (1.0 - self.attention) * group * mind.cognitive);
        self.set_route_preference(sense, mind, mind.cognitive + gain);
        mind.cognitive + gain
    }

    fn direct_fright(&self, situation: &Situation, mind: &Mind) -> f32 {
        mind.own * self.attention * situation.sense.hazard
    }

    fn thresholds(&self, _: &Traits, _: Dice) -> Vec2 {
        Vec2::new(self.infection_threshold, self.expression_threshold)
    }

    /// Those who join a crowd go with it. The others keep to their route.
    fn desired_motion(&self, situation: &Situation, mind: &Mind, original: Vec2, _: Vec2) -> DesiredMotion {
        let sense = situation.sense;
        let joins = self.joins(situation.sense, mind);
        let direction = if sense.hazard > 0.0 {
            panic_direction(sense, mind.panic, original)
        } else if joins {
            unit(sense.herd)
        } else {
            original
        };
        DesiredMotion { speed: desired_speed(situation.person, mind.panic), direction, weight: joins.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;
    use crate::model::emotion::Subject;

    #[test]
    fn equation_12_decides_who_joins_a_crowd() {
        let model = HopeFear::default();
        let [fearful, hopeful] = [0.4, 0.7].map(|hope| Traits { hope, ..Default::default() });
        // η = 2 / (1 + e²), and 1.46 before the clamp.
        assert_near(model.cheer(&hopeful), 1.0 - 0.238406, 1e-6);
        assert_eq!(model.cheer(&fearful), 0.0);
        let route_preference = |optimism: f32, seen: f32, panic_seen: f32, own_panic: f32| {
            let mut mind = Mind { own: optimism, journey: 3 * ROUTE_PREFERENCE + 1, ..Default::default() };
            model.set_route_preference(&Sense { seen, panic: panic_seen, ..Default::default() }, &mut mind, own_panic);
            assert_eq!(mind.journey % ROUTE_PREFERENCE, 1);
            mind.journey / ROUTE_PREFERENCE
        };
        // T is 2 / 3 among a panic of 3, and 2 / 2.8 = 0.714 among one of 2.8.
        assert_eq!([route_preference(0.7, 12.0, 3.0, 0.1), route_preference(0.7, 12.0, 2.8, 0.1)], [SOCIABLE, 0]);
        assert_eq!(
            [route_preference(0.4, 12.0, 12.0, 0.1), route_preference(0.7, 2.0, 0.0, 0.0)],
            [0, SOCIABLE + UNMOVED]
        );
        assert_near(
            model.hazard_effect(&Danger { radius: 9.0, intensity: 1.0, ..Default::default() }, 3.0),
            20.0 * 0.241971,
            1e-4,
        );
    }

    #[test]
    fn a_tick_adds_hazard_and_group_emotion_and_raises_optimism() {
        let model = HopeFear::default();
        let mut subject = Subject { person: Traits { radius: 0.5, ..Default::default() }, ..Default::default() };
        for (panic, extra) in [(1.0, Vec2::new(0.6, 0.8)), (0.2, Vec2::new(0.2, 0.0))] {
            model.meet(&Sender::default(), &Sender { panic, extra, ..Default::default() }, Vec2::X, &mut subject.sense);
        }
        subject.sense.hazard = 0.1;
        let mut mind = Mind { cognitive: 0.3, own: 0.5, ..Default::default() };
        // GE = 0.64 / 0.8, so I gains 0.5 × (0.05 + 0.5 × 0.8 × 0.3). ρ = 0.02, and the mean of 1 − η is 0.4.
        assert_near(model.feel(&subject.situation(), &mut mind, &mut []), 0.385, 1e-6);
        assert_near(mind.own, 0.5 * (1.0 + 0.01 * 0.98 * 0.4), 1e-7);
    }
}
