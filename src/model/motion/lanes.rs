//! Columns of numbers for the vectorised pair loops.

use crate::model::records::Body;
use fearless_simd::prelude::*;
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

    pub fn make_room_for(&mut self, people: usize) {
        for column in &mut self.columns {
            column.resize(people + WIDEST, 0.0);
        }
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
        for (slot, body) in bodies.iter().enumerate() {
            self.set(slot, Self::row_of(body));
        }
    }
}

/// Selects the first `count` lanes.
#[inline(always)]
pub fn first_lanes<S: Simd, V: Floats<S>>(simd: S, count: usize) -> V::Mask {
    V::from_slice(simd, &LANE_NUMBERS[..V::LEN]).simd_lt(count as i32 as f32)
}

/// A vector of the plane in each lane.
#[derive(Clone, Copy)]
pub struct Vec2s<S: Simd> {
    pub x: S::f32s,
    pub y: S::f32s,
}

impl<S: Simd> Vec2s<S> {
    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.x.mul_add(other.x, self.y * other.y)
    }

    #[inline(always)]
    pub fn perp_dot(self, other: Self) -> S::f32s {
        self.x.mul_sub(other.y, self.y * other.x)
    }

    #[inline(always)]
    pub fn perp(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    #[inline(always)]
    pub fn mul_add(self, factor: S::f32s, other: Self) -> Self {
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

impl<S: Simd> Mul<S::f32s> for Vec2s<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: S::f32s) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}
