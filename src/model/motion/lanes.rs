//! Columns of numbers for the vectorised pair loops.

use crate::model::records::Body;
use fearless_simd::{f32x8, f32x16, prelude::*};
use std::ops::{Add, Mul, Sub};

/// The most lanes that any processor's vectors have. Columns are this much longer than their content,
/// so that a whole vector can be loaded at any index.
pub const WIDEST: usize = 16;

const LANE_NUMBERS: [f32; WIDEST] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];

/// A vector of any width.
pub trait Floats<S: Simd>: SimdFloat<S, Element = f32> {}
impl<S: Simd, V: SimdFloat<S, Element = f32>> Floats<S> for V {}

/// Some numbers for each person, one column each. The first three are x, y and height.
pub struct Lanes<const COLUMNS: usize> {
    pub columns: [Vec<f32>; COLUMNS],
    pub level: fearless_simd::Level,
}

/// What a search for neighbours reads of each body. The last column is the radius.
pub type Discs = Lanes<4>;

impl<const COLUMNS: usize> Lanes<COLUMNS> {
    pub fn with_room_for(people: usize) -> Self {
        Self { columns: std::array::from_fn(|_| vec![0.0; people + WIDEST]), level: fearless_simd::Level::new() }
    }

    #[inline]
    pub fn set(&mut self, index: usize, row: [f32; COLUMNS]) {
        for (column, value) in self.columns.iter_mut().zip(row) {
            column[index] = value;
        }
    }

    #[inline(always)]
    pub fn load<S: Simd, V: Floats<S>>(&self, simd: S, column: usize, first: usize) -> V {
        V::from_slice(simd, &self.columns[column][first..first + V::LEN])
    }
}

impl Discs {
    /// Cut to one length, so that one check of bounds serves all four.
    #[inline(always)]
    pub fn even_columns(&self) -> [&[f32]; 4] {
        let [x, y, height, radius] = &self.columns;
        [x, &y[..x.len()], &height[..x.len()], &radius[..x.len()]]
    }

    #[inline]
    pub fn row_of(body: &Body) -> [f32; 4] {
        [body.position.x, body.position.y, body.height, body.radius]
    }

    pub fn fill(&mut self, bodies: &[Body]) {
        bodies.iter().enumerate().for_each(|(slot, body)| self.set(slot, Self::row_of(body)));
    }
}

/// Selects the first `count` lanes.
#[inline(always)]
pub fn first_lanes<S: Simd, V: Floats<S>>(simd: S, count: usize) -> V::Mask {
    V::from_slice(simd, &LANE_NUMBERS[..V::LEN]).simd_lt(count as i32 as f32)
}

/// A body in each lane, as its first eight numbers: x, y, height, radius, velocity and heading.
/// Loading whole rows and transposing them is several times faster than gathering.
#[inline(always)]
pub fn side_by_side<'a, S: Simd>(simd: S, body: impl Fn(usize) -> &'a Body) -> [f32x16<S>; 8] {
    #[inline(always)]
    fn two_rows<S: Simd>(simd: S, first: &Body, second: &Body) -> f32x16<S> {
        let (first, second): (&[f32; 16], &[f32; 16]) = (bytemuck::cast_ref(first), bytemuck::cast_ref(second));
        f32x8::from_slice(simd, &first[..8]).combine(f32x8::from_slice(simd, &second[..8]))
    }
    let mut vectors = [f32x16::splat(simd, 0.0); 8];
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = two_rows(simd, body(2 * index), body(2 * index + 1));
    }
    for _ in 0..3 {
        let before = vectors;
        for index in 0..4 {
            (vectors[index], vectors[index + 4]) = before[2 * index].deinterleave(before[2 * index + 1]);
        }
    }
    vectors
}

/// A vector of the plane in each lane.
#[derive(Clone, Copy)]
pub struct Vec2s<S: Simd> {
    pub x: f32x16<S>,
    pub y: f32x16<S>,
}

impl<S: Simd> Vec2s<S> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x16<S> {
        self.x.mul_add(other.x, self.y * other.y)
    }

    #[inline(always)]
    pub fn perp_dot(self, other: Self) -> f32x16<S> {
        self.x.mul_sub(other.y, self.y * other.x)
    }

    #[inline(always)]
    pub fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub fn mul_add(self, factor: f32x16<S>, other: Self) -> Self {
        Self { x: self.x.mul_add(factor, other.x), y: self.y.mul_add(factor, other.y) }
    }
}

impl<S: Simd> Add for Vec2s<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<S: Simd> Sub for Vec2s<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<S: Simd> Mul<f32x16<S>> for Vec2s<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32x16<S>) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}
