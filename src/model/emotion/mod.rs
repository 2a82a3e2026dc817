//! What an emotion model is, and the rules that several of them share.

mod bosse;
mod doses;
pub mod durupinar;
#[cfg(test)]
pub mod example;
pub mod hope_fear;
pub mod leader_follower;
pub mod multihazard;
pub mod neto;
pub mod none;
pub mod perception;
pub mod strength;

use super::random::Dice;
use super::records::{
    Danger, EXPRESSIVE, FOR_DOSE, Group, INFECTED, LEAST_THRESHOLD, Mind, NONE, SUSCEPTIBLE, Sender, Sense, Traits,
    unit,
};
use super::smoke::{FRIGHT_RADIUS, Smoke};
use bosse::Neto;
use glam::Vec2;

/// What a model may read about one person at one tick.
pub struct Situation<'a> {
    /// The constants of another table of the scenario, which `strength` can use.
    pub neto: &'a Neto,
    pub id: u32,
    pub person: &'a Traits,
    pub sense: &'a Sense,
    /// The person's group, where the model forms groups.
    pub group: &'a Group,
    /// Since the present fright began. Only `feel` is told.
    pub felt_ticks: u32,
    /// The draws of this tick, and those that stay the same for life.
    pub dice: Dice,
    pub lot: Dice,
}

/// Whom a person notices.
#[derive(Clone, Copy)]
pub struct Sight {
    pub radius: f32,
    /// Whether `meet` is the default one, which the CPU runs vectorised.
    pub plain: bool,
}

/// What emotion asks of the body.
pub struct DesiredMotion {
    pub speed: f32,
    /// A unit vector, or zero.
    pub direction: Vec2,
    /// How strongly it bends a route, from 0 to 1.
    pub weight: f32,
}

/// What a person's routes multiply the costs of crowding and of hazards by.
#[derive(Clone, Copy)]
pub struct RoutePreference {
    pub crowding: f32,
    pub hazard: f32,
}

/// Where a person is on their route.
#[derive(Clone, Copy)]
pub struct Course {
    /// The route's direction, and the one that the person last took.
    pub route: Vec2,
    pub heading: Vec2,
}

/// What `Mind::own` holds, where the results show it.
#[derive(Clone, Copy, PartialEq)]
pub enum Own {
    Hope,
    Dose,
}

/// The defaults are those of Xu et al. 2020. A model's shader defines the functions from `hazard_effect`
/// on that it does not take from `shaders/emotion/defaults.wgsl`.
pub trait Emotion: Sync {
    /// `None` for a model without contagion.
    fn sight(&self) -> Option<Sight>;

    /// How many numbers `feel` keeps for each person.
    fn memory(&self) -> usize {
        0
    }

    /// For a model with groups, their usual size.
    fn group_size(&self) -> Option<f32> {
        None
    }

    /// Each has route fields of its own. The model chooses among them with the `ROUTE_PREFERENCE` bits of `Mind::journey`, and the
    /// forecast is made from the first.
    fn route_preferences(&self) -> Vec<RoutePreference> {
        vec![RoutePreference { crowding: 1.0, hazard: 1.0 }]
    }

    fn own_quantity(&self) -> Option<Own> {
        None
    }

    /// Whether those who know the way go from one navigation point to the next.
    fn goes_by_points(&self) -> bool {
        false
    }

    /// Sets a mind up before the run.
    fn start(&self, _person: &Traits, _lot: Dice, _mind: &mut Mind) {}

    /// The effect of a hazard in sight whose dangerous area is `distance` away.
    fn hazard_effect(&self, danger: &Danger, distance: f32) -> f32 {
        gaussian_field(danger, distance)
    }

    /// Whether word of a hazard alarms someone `distance` from its centre, in sight of it or not.
    fn informs(&self, _danger: &Danger, _distance: f32) -> bool {
        false
    }

    /// Whether others notice this person's emotion, and the model's own pair of numbers to pass on.
    fn signal(&self, _situation: &Situation, mind: &Mind) -> Option<Vec2> {
        (mind.state == EXPRESSIVE).then_some(Vec2::ZERO)
    }

    /// The panic that others see in someone whom they notice.
    fn shown_panic(&self, mind: &Mind) -> f32 {
        mind.panic
    }

    /// Takes note of a sender in sight. The `panic` and `extra` of `me` hold only in a model whose `signal` is never `None`.
    fn meet(&self, _me: &Sender, other: &Sender, _offset: Vec2, sense: &mut Sense) {
        add_sender(other, 1.0, sense);
    }

    /// The cognitive part of panic after this tick, before clamping.
    fn feel(&self, situation: &Situation, mind: &mut Mind, memory: &mut [f32]) -> f32;

    /// What `feel` would add for the hazards and the smoke alone. It serves to tell what has infected a person.
    fn direct_fright(&self, situation: &Situation, _mind: &Mind) -> f32 {
        situation.sense.hazard
    }

    /// The levels of panic above which a person is infected and expressive.
    fn thresholds(&self, person: &Traits, lot: Dice) -> Vec2;

    /// Whether the model defines `veer`.
    fn veers(&self) -> bool {
        false
    }

    /// The tangent of the angle by which a person goes to the left of their route, from −1 to 1.
    fn veer(&self, _situation: &Situation, _mind: &Mind, _course: Course) -> f32 {
        0.0
    }

    /// The way that someone else has shown this person, or `NONE`.
    fn shown_way(&self, _situation: &Situation) -> u32 {
        NONE
    }

    /// `original` is the direction that the person has without emotion, and `heading` the last one taken.
    fn desired_motion(&self, situation: &Situation, mind: &Mind, original: Vec2, _heading: Vec2) -> DesiredMotion {
        DesiredMotion {
            speed: desired_speed(situation.person, mind.panic),
            direction: panic_direction(situation.sense, mind.panic, original),
            weight: mind.panic,
        }
    }
}

pub fn add_sender(other: &Sender, weight: f32, sense: &mut Sense) {
    sense.seen += weight;
    sense.panic += weight * other.panic;
    sense.herd += weight * other.heading;
}

/// Someone who stands has no heading, and looks all round.
pub fn is_in_view(heading: Vec2, offset: Vec2, degrees: f32) -> bool {
    heading.dot(offset) >= (degrees / 2.0).to_radians().cos() * offset.length() * heading.length()
}

/// d of Eq. 16. Its spread is cut off on both sides alike, so that its mean is the one given, down to none at all.
pub fn drawn_dose(mean: f32, deviation: f32, dice: Dice) -> f32 {
    (mean + deviation * dice.normal(FOR_DOSE)).clamp(0.0, 2.0 * mean)
}

/// Smoke frightens as the centre of a hazard does.
pub fn fright_of_smoke(emotion: &dyn Emotion, smoke: &Smoke, extinction: f32) -> f32 {
    let intensity = smoke.fright * (extinction / smoke.thick).min(1.0);
    emotion.hazard_effect(&Danger { intensity, radius: FRIGHT_RADIUS, ..Default::default() }, 0.0)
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
    let thresholds = thresholds.max(Vec2::splat(LEAST_THRESHOLD));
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

/// A person alone with what they sense, for the tests of the models.
#[cfg(test)]
#[derive(Default)]
pub struct Subject {
    pub neto: Neto,
    pub person: Traits,
    pub sense: Sense,
    pub group: Group,
}

#[cfg(test)]
impl Subject {
    pub fn situation(&self) -> Situation<'_> {
        Situation {
            neto: &self.neto,
            id: 0,
            person: &self.person,
            sense: &self.sense,
            group: &self.group,
            felt_ticks: 0,
            dice: Dice::new(1, 0, 0),
            lot: Dice::lot(1, 0),
        }
    }
}
