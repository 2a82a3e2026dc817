//! Columns of numbers for the vectorised pair loops.

use fearless_simd::{f32x8, f32x16, mask32x16, prelude::*};
use glam::Vec2;
use std::ops::Range;

/// The most lanes that any processor's vectors have. Columns are this much longer than their content,
/// so that a whole vector can be loaded at any index.
pub const PADDING: usize = 16;

const LANE_NUMBERS: [f32; PADDING] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// A vector of any width. Motion takes eight lanes, which a strip about fills; contagion the widest.
pub trait Floats<S: Simd>: SimdFloat<S, Element = f32> {}
impl<S: Simd, V: SimdFloat<S, Element = f32>> Floats<S> for V {}

/// Eight numbers for each person, one column each: x, y, height, and five that depend on the loop.
pub struct Lanes {
    pub columns: [Vec<f32>; 8],
    pub level: fearless_simd::Level,
}

impl Lanes {
    pub fn with_room_for(people: usize) -> Self {
        Self { columns: std::array::from_fn(|_| vec![0.0; people + PADDING]), level: fearless_simd::Level::new() }
    }

    /// The row of a body, as the motion models read it.
    #[inline]
    pub fn row_of(body: &crate::model::records::Body) -> [f32; 8] {
        let (Vec2 { x, y }, v, e) = (body.position, body.velocity, body.heading);
        [x, y, body.height, body.radius, v.x, v.y, e.x, e.y]
    }

    #[inline]
    pub fn set(&mut self, index: usize, row: [f32; 8]) {
        for (column, value) in self.columns.iter_mut().zip(row) {
            column[index] = value;
        }
    }

    #[inline(always)]
    pub fn load<S: Simd, V: Floats<S>>(&self, simd: S, column: usize, first: usize) -> V {
        V::from_slice(simd, &self.columns[column][first..first + V::LEN])
    }
}

/// Selects the first `count` lanes.
#[inline(always)]
pub fn first_lanes<S: Simd, V: Floats<S>>(simd: S, count: usize) -> V::Mask {
    V::from_slice(simd, &LANE_NUMBERS[..V::LEN]).simd_lt(count as i32 as f32)
}

/// Strips cut into blocks of up to eight slots. A long chain of arithmetic runs faster on two blocks at once.
pub struct Blocks<'a> {
    strips: std::slice::Iter<'a, Range<usize>>,
    rest: Range<usize>,
}

/// Each block is the first eight slots of its range.
pub struct TwoBlocks([Range<usize>; 2]);

impl<'a> Blocks<'a> {
    #[inline(always)]
    pub fn of(strips: &'a [Range<usize>]) -> Self {
        Self { strips: strips.iter(), rest: 0..0 }
    }

    #[inline(always)]
    fn next_one(&mut self) -> Option<Range<usize>> {
        while self.rest.is_empty() {
            self.rest = self.strips.next()?.clone();
        }
        let block = self.rest.clone();
        self.rest.start += 8;
        Some(block)
    }

    #[inline(always)]
    pub fn next_two(&mut self) -> Option<TwoBlocks> {
        Some(TwoBlocks([self.next_one()?, self.next_one().unwrap_or(0..0)]))
    }
}

impl TwoBlocks {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, lanes: &Lanes, column: usize) -> f32x16<S> {
        let low: f32x8<S> = lanes.load(simd, column, self.0[0].start);
        low.combine(lanes.load::<S, f32x8<S>>(simd, column, self.0[1].start))
    }

    /// Selects the lanes that lie within their strip.
    #[inline(always)]
    pub fn filled<S: Simd>(&self, simd: S) -> mask32x16<S> {
        let (numbers, [low, high]) = (f32x8::from_slice(simd, &LANE_NUMBERS[..8]), &self.0);
        let (low, high) = ((low.end - low.start) as i32 as f32, (high.end - high.start) as i32 as f32);
        (numbers - low).combine(numbers - high).simd_lt(0.0)
    }
}
