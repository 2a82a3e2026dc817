//! A walker's neighbours: the other bodies that stand within reach and in sight.

use super::lanes::WIDEST;
use super::{Surroundings, Walker};
use crate::model::records::{Body, HEADROOM};
use fearless_simd::prelude::*;
use std::ops::Range;

/// For each mask of eight lanes, the lanes that it holds. Only the widest processors have an instruction for this.
static LANES_OF: [[i32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut mask = 0usize;
    while mask < 256 {
        let (mut bits, mut count) = (mask, 0);
        while bits != 0 {
            table[mask][count] = bits.trailing_zeros() as i32;
            bits = bits & (bits - 1);
            count = count + 1;
        }
        mask += 1;
    }
    table
};

/// A vector of slots in a row, and which of them hold neighbours.
struct Candidates<S: Simd> {
    first: usize,
    near: S::mask32s,
    squared: S::f32s,
    radii: S::f32s,
}

impl Surroundings<'_> {
    #[inline(always)]
    fn each_vector<S: Simd>(&self, simd: S, me: &Walker, reach: f32, mut visit: impl FnMut(Candidates<S>)) {
        let columns = self.discs.even_columns();
        let body = *me.body;
        for strip in self.strips {
            // A long strip is taken sixteen at a time at any width, so that the number of turns varies less, and is
            // foreseen more often.
            if strip.len() <= S::f32s::LEN {
                visit(self.candidates(simd, columns, strip.start..strip.end, &body, reach));
                continue;
            }
            let mut first = strip.start;
            while first < strip.end {
                for part in (0..WIDEST).step_by(S::f32s::LEN) {
                    visit(self.candidates(simd, columns, first + part..strip.end, &body, reach));
                }
                first += WIDEST;
            }
        }
    }

    /// The first vector of these slots.
    #[inline(always)]
    fn candidates<S: Simd>(
        &self,
        simd: S,
        columns: [&[f32]; 4],
        slots: Range<usize>,
        me: &Body,
        reach: f32,
    ) -> Candidates<S> {
        let first = slots.start;
        let load = |column: usize| S::f32s::from_slice(simd, &columns[column][first..first + S::f32s::LEN]);
        let x = load(0) - me.position.x;
        let y = load(1) - me.position.y;
        let radius = load(3);
        let squared = x.mul_add(x, y * y);
        let radii = radius + me.radius;
        let mut near = S::i32s::from_fn(simd, |lane| lane as i32).simd_lt(slots.end as i32 - first as i32)
            & squared.min(radius).simd_gt(0.0)
            & squared.simd_lt((radii + reach) * (radii + reach))
            & (load(2) - me.height).abs().simd_lt(HEADROOM);
        for occluder in self.occluders {
            near &= !occluder.hides_lanes(simd, x, y);
        }
        Candidates { first, near, squared, radii }
    }

    /// Calls `visit` with the slot of each neighbour, and the gap to it.
    #[inline(always)]
    pub fn each_near<S: Simd>(&self, simd: S, me: &Walker, reach: f32, mut visit: impl FnMut(usize, f32)) {
        self.each_vector(
            simd,
            me,
            reach,
            #[inline(always)]
            |Candidates { first, near, squared, radii }| {
                let mut bits = near.to_bitmask();
                let gaps = squared.sqrt() - radii;
                while bits != 0 {
                    let lane = bits.trailing_zeros() as usize % S::f32s::LEN;
                    visit(first + lane, gaps[lane]);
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
        let list = list.as_mut_slice();
        let mut end = start;
        self.each_vector(
            simd,
            me,
            reach,
            #[inline(always)]
            |Candidates { first, near, .. }| {
                let bits = near.to_bitmask();
                let lanes = if S::f32s::LEN > 8 {
                    S::i32s::from_fn(simd, |lane| lane as i32).compress(near)
                } else {
                    S::i32s::from_slice(simd, &LANES_OF[bits as u8 as usize][..S::f32s::LEN])
                };
                (lanes + first as i32).store_slice(&mut list[end..end + S::f32s::LEN]);
                end += bits.count_ones() as usize;
            },
        );
        end
    }
}
