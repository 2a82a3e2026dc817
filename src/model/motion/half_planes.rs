//! The velocity nearest to a preferred one that keeps within half-planes (van den Berg et al. 2011).

use crate::model::layout::constants;
use crate::model::records::{MOST_HAZARDS, MOST_NEIGHBOURS, MOST_WALLS};
use glam::Vec2;

pub const MOST_PLANES: usize = (MOST_NEIGHBOURS + MOST_WALLS + MOST_HAZARDS) as usize;

constants! {
    /// The sine of the angle below which two planes count as parallel.
    PARALLEL: f32 = 1e-5;
    /// A parallel plane shuts an edge off where that is further outside than this, m/s. Two walls that meet at a corner give
    /// the same plane twice, and rounding must not make one shut the other off.
    SAME_PLANE: f32 = 1e-4;
    /// Two touch while the square of their distance is under this many times that of contact, which is 0.02 mm for people.
    /// The model brings bodies to contact exactly, and there rounding would decide between two different planes.
    TOUCHING: f32 = 1.0001;
    /// Below this share of their wanted speed, a person heeds no hazard's plane.
    GIVING_UP: f32 = 0.1;
}

/// The velocities v with `normal · v ≥ least`. The normal is a unit vector.
#[derive(Clone, Copy, Default)]
pub struct HalfPlane {
    pub normal: Vec2,
    pub least: f32,
}

impl HalfPlane {
    /// How far a velocity is outside.
    #[inline(always)]
    pub fn excess(&self, velocity: Vec2) -> f32 {
        self.least - self.normal.dot(velocity)
    }
}

/// The best point on the edge of `plane` that keeps within `earlier` and the speed limit: the nearest to
/// `aim`, or with `furthest` the furthest in that direction.
#[inline(always)]
fn best_on_edge(plane: HalfPlane, earlier: &[HalfPlane], limit: f32, aim: Vec2, furthest: bool) -> Option<Vec2> {
    let foot = plane.normal * plane.least;
    let along = plane.normal.perp();
    let room = limit * limit - plane.least * plane.least;
    let mut low = -room.max(0.0).sqrt();
    let mut high = room.max(0.0).sqrt();
    let mut shut = room < 0.0;
    for other in earlier {
        let rate = other.normal.dot(along);
        let excess = other.excess(foot);
        let bound = excess / rate;
        low = if rate > PARALLEL && bound > low { bound } else { low };
        high = if rate < -PARALLEL && bound < high { bound } else { high };
        shut |= (rate.abs() <= PARALLEL) & (excess > SAME_PLANE);
    }
    let wanted = if furthest { 1e9f32.copysign(aim.dot(along)) } else { aim.dot(along) };
    (!shut && low <= high).then(|| foot + along * wanted.max(low).min(high))
}

/// Takes the planes in turn. Returns the best velocity, and how many planes it keeps.
#[inline(always)]
fn best_within(planes: &[HalfPlane], limit: f32, aim: Vec2, furthest: bool) -> (Vec2, usize) {
    let mut best = if furthest { aim * limit } else { aim.clamp_length_max(limit) };
    for (index, &plane) in planes.iter().enumerate() {
        if plane.excess(best) > 0.0 {
            let Some(on_edge) = best_on_edge(plane, &planes[..index], limit, aim, furthest) else {
                return (best, index);
            };
            best = on_edge;
        }
    }
    (best, planes.len())
}

/// The first `walls` planes always hold. Where no velocity keeps all the others, it is the one that
/// breaks the worst of them least.
#[inline(always)]
pub fn solve(planes: &[HalfPlane], walls: usize, limit: f32, preferred: Vec2) -> Vec2 {
    let (mut best, kept) = best_within(planes, limit, preferred, false);
    let mut worst = 0.0;
    let mut evenly = [HalfPlane::default(); MOST_PLANES];
    for (index, plane) in planes.iter().enumerate().skip(kept.max(walls)) {
        if plane.excess(best) > worst {
            // Each earlier plane becomes the side on which it is broken no more than this one.
            evenly[..walls].copy_from_slice(&planes[..walls]);
            for (even, other) in evenly[walls..index].iter_mut().zip(&planes[walls..index]) {
                let normal = other.normal - plane.normal;
                let length = other.normal.distance(plane.normal);
                *even = if length > PARALLEL {
                    HalfPlane { normal: normal / length, least: (other.least - plane.least) / length }
                } else {
                    HalfPlane { normal: Vec2::X, least: -1e9 }
                };
            }
            let (found, kept) = best_within(&evenly[..index], limit, plane.normal, true);
            best = if kept == index { found } else { best };
            worst = plane.excess(best);
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_that_is_given_twice_counts_as_once() {
        for degrees in 0..360 {
            let normal = Vec2::from_angle((degrees as f32).to_radians());
            let corner = HalfPlane { normal, least: -0.3 };
            let aside = HalfPlane { normal: normal.perp(), least: 0.4 };
            let found = solve(&[corner, corner, aside], 2, 2.0, -normal);
            assert!(found.abs_diff_eq(-0.3 * normal + 0.4 * normal.perp(), 1e-5), "{degrees}: {found}");
        }
    }

    #[test]
    fn a_corner_is_found_and_a_squeeze_is_shared() {
        let plane = |normal: Vec2, least: f32| HalfPlane { normal, least };
        let slow = plane(Vec2::NEG_X, -0.5);
        let up = plane(Vec2::Y, 0.4);
        let down = plane(Vec2::NEG_Y, 0.2);
        assert!(solve(&[slow, up], 0, 2.0, Vec2::X).abs_diff_eq(Vec2::new(0.5, 0.4), 1e-6));
        // y ≥ 0.4 and y ≤ −0.2 are broken equally at 0.1, unless the first is a wall.
        assert!((solve(&[up, down], 0, 2.0, Vec2::X).y - 0.1).abs() < 1e-6);
        assert!((solve(&[up, down], 1, 2.0, Vec2::X).y - 0.4).abs() < 1e-6);
    }
}
