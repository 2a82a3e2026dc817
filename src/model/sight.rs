//! What a wall hides from one viewpoint.

use super::motion::lanes::Floats;
use fearless_simd::prelude::*;
use glam::Vec2;

/// A wall as it hides what is behind it. Its ends are relative to the viewer, and run anticlockwise.
#[derive(Clone, Copy)]
pub struct Occluder {
    pub from: Vec2,
    pub to: Vec2,
}

impl Occluder {
    /// A wall has its floor on the left, and hides things only from that side: a line of sight from the
    /// floor meets such a face first. A closed door is `two_sided`.
    #[inline]
    pub fn of(from: Vec2, to: Vec2, two_sided: bool) -> Option<Self> {
        if from.perp_dot(to) >= 0.0 {
            Some(Self { from, to })
        } else {
            two_sided.then_some(Self { from: to, to: from })
        }
    }

    #[inline]
    pub fn hides(&self, offset: Vec2) -> bool {
        self.from.perp_dot(offset) >= 0.0
            && offset.perp_dot(self.to) >= 0.0
            && (self.to - self.from).perp_dot(offset - self.from) < 0.0
    }

    /// `hides` for a vector of offsets.
    #[inline(always)]
    pub fn hides_lanes<S: Simd, V: Floats<S>>(&self, simd: S, x: V, y: V) -> V::Mask {
        let zero = V::splat(simd, 0.0);
        let after_start = y * self.from.x - x * self.from.y;
        let before_end = x * self.to.y - y * self.to.x;
        // Expanded, the third cross product of `hides` reuses the first two.
        after_start.min(before_end).simd_ge(zero) & (after_start + before_end).simd_gt(self.from.perp_dot(self.to))
    }

    /// The direction and the distance of the nearest point.
    #[inline]
    pub fn bearing(&self) -> (Vec2, f32) {
        let nearest = self.nearest();
        let distance = nearest.length().max(1e-6);
        (nearest / distance, distance)
    }

    /// The point of the wall that is nearest to the viewer.
    #[inline]
    pub fn nearest(&self) -> Vec2 {
        let along = self.to - self.from;
        self.from + along * (-self.from.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0)
    }
}
