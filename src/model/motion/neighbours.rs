//! A walker's neighbours one by one, for the models that do not vectorise their pair terms.

use super::lanes::first_lanes;
use super::{Surroundings, Walker};
use crate::model::records::HEADROOM;
use fearless_simd::{f32x8, prelude::*};

impl Surroundings<'_> {
    /// Calls `visit` with the slot of each other body that stands within `reach` and in sight, and the gap to it.
    #[inline(always)]
    pub fn each_near<S: Simd>(&self, simd: S, me: &Walker, reach: f32, mut visit: impl FnMut(usize, f32)) {
        for strip in self.strips {
            for first in strip.clone().step_by(8) {
                let load = |column| self.lanes.load::<S, f32x8<S>>(simd, column, first);
                let (x, y, radius) = (load(0) - me.body.position.x, load(1) - me.body.position.y, load(3));
                let squared = x * x + y * y;
                let gaps = squared.sqrt() - (radius + me.body.radius);
                let mut near = first_lanes::<S, f32x8<S>>(simd, strip.end - first)
                    & squared.min(radius).simd_gt(0.0)
                    & gaps.simd_lt(reach)
                    & (load(2) - me.body.height).abs().simd_lt(HEADROOM);
                for shadow in self.shadows {
                    near &= !shadow.hides_lanes(simd, x, y);
                }
                let (mut bits, gaps) = (near.to_bitmask(), gaps.to_array());
                while bits != 0 {
                    let lane = bits.trailing_zeros() as usize % 8;
                    visit(first + lane, gaps[lane]);
                    bits &= bits - 1;
                }
            }
        }
    }
}
