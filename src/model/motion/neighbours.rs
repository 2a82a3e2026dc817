//! A walker's neighbours: the other bodies that stand within reach and in sight.

use super::lanes::WIDEST;
use super::{Surroundings, Walker};
use crate::model::records::HEADROOM;
use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*};

/// Sixteen slots in a row, and which of them hold neighbours.
struct Candidates<S: Simd> {
    slots: i32x16<S>,
    near: mask32x16<S>,
    squared: f32x16<S>,
    radii: f32x16<S>,
}

impl Surroundings<'_> {
    #[inline(always)]
    fn each_sixteen<S: Simd>(&self, simd: S, me: &Walker, reach: f32, mut visit: impl FnMut(Candidates<S>)) {
        let (columns, lanes, body) = (self.discs.even_columns(), i32x16::from_fn(simd, |lane| lane as i32), *me.body);
        for strip in self.strips {
            let mut first = strip.start;
            while first < strip.end {
                let load = |column: usize| f32x16::from_slice(simd, &columns[column][first..first + WIDEST]);
                let (x, y, radius) = (load(0) - body.position.x, load(1) - body.position.y, load(3));
                let (slots, squared, radii) = (lanes + first as i32, x.mul_add(x, y * y), radius + body.radius);
                let mut near = slots.simd_lt(strip.end as i32)
                    & squared.min(radius).simd_gt(0.0)
                    & squared.simd_lt((radii + reach) * (radii + reach))
                    & (load(2) - body.height).abs().simd_lt(HEADROOM);
                for shadow in self.shadows {
                    near &= !shadow.hides_lanes(simd, x, y);
                }
                visit(Candidates { slots, near, squared, radii });
                first += WIDEST;
            }
        }
    }

    /// Calls `visit` with the slot of each neighbour, and the gap to it.
    #[inline(always)]
    pub fn each_near<S: Simd>(&self, simd: S, me: &Walker, reach: f32, mut visit: impl FnMut(usize, f32)) {
        self.each_sixteen(
            simd,
            me,
            reach,
            #[inline(always)]
            |Candidates { slots, near, squared, radii }| {
                let (mut bits, gaps) = (near.to_bitmask(), (squared.sqrt() - radii).to_array());
                while bits != 0 {
                    let lane = bits.trailing_zeros() as usize % WIDEST;
                    visit(slots[0] as usize + lane, gaps[lane]);
                    bits &= bits - 1;
                }
            },
        );
    }

    /// Writes the neighbours' slots into `list` from `start` on, and returns where they end. It may write past that.
    #[inline(always)]
    pub fn list_near<S: Simd>(&self, simd: S, me: &Walker, reach: f32, list: &mut Vec<i32>, start: usize) -> usize {
        let room = start + self.strips.iter().map(|strip| strip.end - strip.start).sum::<usize>() + WIDEST;
        if list.len() < room {
            list.resize(2 * room, 0);
        }
        let (list, mut end) = (list.as_mut_slice(), start);
        self.each_sixteen(
            simd,
            me,
            reach,
            #[inline(always)]
            |Candidates { slots, near, .. }| {
                slots.compress(near).store_slice(&mut list[end..end + WIDEST]);
                end += near.to_bitmask().count_ones() as usize;
            },
        );
        end
    }
}
