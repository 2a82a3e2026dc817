//! What an emotion model is, and the rules that several of them share.

pub mod none;
pub mod strength;

use super::random::Dice;
use super::records::{Danger, EXPRESSIVE, INFECTED, Mind, SUSCEPTIBLE, Sense, Traits, unit};
use glam::Vec2;

/// All that a model may read about one person at one tick.
pub struct Moment<'a> {
    pub person: &'a Traits,
    pub sense: &'a Sense,
    pub dice: Dice,
}

/// Whom a person notices.
#[derive(Clone, Copy)]
pub struct Perception {
    pub radius: f32,
}

/// What emotion asks of the body.
pub struct Urge {
    pub speed: f32,
    /// A unit vector, or zero.
    pub direction: Vec2,
}

/// The defaults are those of Xu et al. 2020. The shader of a model defines the same functions.
pub trait Emotion: Sync {
    /// `None` for a model without contagion.
    fn perception(&self) -> Option<Perception>;

    /// The effect of a hazard in sight whose dangerous area is `distance` away.
    fn hazard_effect(&self, danger: &Danger, distance: f32) -> f32 {
        gaussian_field(danger, distance)
    }

    /// Whether others notice this person's emotion, and the model's own pair of numbers to pass on.
    fn signal(&self, mind: &Mind) -> Option<Vec2> {
        (mind.state == EXPRESSIVE).then_some(Vec2::ZERO)
    }

    /// The cognitive part of panic after this tick, before clamping.
    fn feel(&self, moment: &Moment, mind: &Mind) -> f32;

    /// The levels of panic above which a person is infected and expressive.
    fn thresholds(&self, person: &Traits) -> Vec2;

    /// `original` is the direction that the person has without emotion.
    fn urge(&self, moment: &Moment, mind: &Mind, original: Vec2) -> Urge {
        Urge {
            speed: desired_speed(moment.person, mind.panic),
            direction: panic_direction(moment.sense, mind.panic, original),
        }
    }
}

/// Eq. 13, which is Eq. 3 of Xu et al. 2019.
pub fn gaussian_field(danger: &Danger, distance: f32) -> f32 {
    if distance >= danger.radius {
        return 0.0;
    }
    if distance <= 0.0 && danger.core > 0.0 {
        return danger.intensity;
    }
    let spread = distance / danger.radius;
    danger.intensity * (-0.5 * spread * spread).exp() / (std::f32::consts::TAU.sqrt() * danger.radius)
}

pub fn state(panic: f32, thresholds: Vec2) -> u32 {
    // A threshold of zero or less would infect a person who feels nothing.
    let thresholds = thresholds.max(Vec2::splat(0.01));
    if panic > thresholds.y {
        EXPRESSIVE
    } else if panic > thresholds.x {
        INFECTED
    } else {
        SUSCEPTIBLE
    }
}

/// Eq. 29.
pub fn desired_speed(person: &Traits, panic: f32) -> f32 {
    (1.0 - panic) * person.speed + panic * person.max_speed
}

/// Eq. 27 for one who perceives a hazard, and Eq. 28 for the rest.
pub fn panic_direction(sense: &Sense, panic: f32, original: Vec2) -> Vec2 {
    let herd = unit(sense.herd);
    if sense.hazard > 0.0 {
        unit(panic * unit(sense.flee) + (1.0 - panic) * herd)
    } else {
        unit((1.0 - panic) * original + panic * herd)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;

    #[test]
    fn a_hazard_peaks_at_its_centre_and_ends_at_its_radius() {
        let danger = Danger { radius: 10.0, intensity: 1.0, ..Default::default() };
        assert_near(gaussian_field(&danger, 0.0), 0.039894, 1e-6);
        assert_near(gaussian_field(&danger, 5.0), 0.035207, 1e-6);
        assert_eq!(gaussian_field(&danger, 10.0), 0.0);
        assert_eq!(gaussian_field(&Danger { core: 2.0, ..danger }, 0.0), 1.0);
    }

    #[test]
    fn speed_and_direction_follow_panic() {
        assert_near(desired_speed(&Traits { speed: 0.8, max_speed: 2.0, ..Default::default() }, 0.25), 1.1, 1e-6);
        let sense = Sense { hazard: 0.03, flee: Vec2::new(0.2, 0.0), herd: Vec2::new(0.0, 7.0), ..Default::default() };
        // (0.75, 0.25) and (−0.25, 0.75), each over √0.625.
        assert!(panic_direction(&sense, 0.75, Vec2::NEG_X).abs_diff_eq(Vec2::new(0.94868, 0.31623), 1e-5));
        let hearsay = Sense { hazard: 0.0, ..sense };
        assert!(panic_direction(&hearsay, 0.75, Vec2::NEG_X).abs_diff_eq(Vec2::new(-0.31623, 0.94868), 1e-5));
    }

    #[test]
    fn states_lie_between_the_thresholds() {
        assert_eq!(
            [0.1, 0.2, 0.4].map(|panic| state(panic, Vec2::new(0.15, 0.35))),
            [SUSCEPTIBLE, INFECTED, EXPRESSIVE]
        );
        assert_eq!(state(0.0, Vec2::new(-0.05, 0.35)), SUSCEPTIBLE);
    }
}
