//! What a motion model is: from a wanted velocity and the surroundings to the next velocity.

pub mod ervo;
mod half_planes;
pub mod lanes;
mod neighbours;
pub mod orca;
mod reciprocal;
pub mod social_force;
pub mod sph;

use super::records::Body;
use super::sight::Shadow;
use glam::Vec2;
use lanes::Lanes;
use std::ops::Range;

/// The walkers that go through each part of a step together.
pub const BATCH: usize = 64;

pub fn wgsl_constants() -> String {
    [half_planes::wgsl_constants(), social_force::wgsl_constants(), sph::wgsl_constants()].concat()
}

/// One person, after steering.
#[derive(Clone, Copy)]
pub struct Walker<'a> {
    pub body: &'a Body,
    pub heading: Vec2,
    /// The wanted speed on this ground.
    pub speed: f32,
    /// Uniform in the square from −1 to 1, and held for half a second.
    pub jostle: Vec2,
    pub step: f32,
}

impl<'a> Walker<'a> {
    pub fn idle(body: &'a Body) -> Self {
        Self { body, heading: Vec2::ZERO, speed: 0.0, jostle: Vec2::ZERO, step: 0.0 }
    }
}

/// Who and what may be within reach of a walker.
pub struct Surroundings<'a> {
    pub lanes: &'a Lanes,
    pub bodies: &'a [Body],
    /// The runs of sorted bodies to look at.
    pub strips: &'a [Range<usize>],
    /// The walls and closed doors that face the walker.
    pub shadows: &'a [Shadow],
}

#[derive(Clone, Copy, Default)]
pub struct Stride {
    pub velocity: Vec2,
    pub pressure: f32,
}

/// The shader of a model defines `stride`.
pub trait Motion: Sync {
    /// The widest gap between two bodies that affect each other, m.
    fn reach(&self) -> f32;

    fn stride(&self, walker: &Walker, around: &Surroundings) -> Stride;

    /// The same for up to `BATCH` walkers, which a model may do faster together.
    fn strides(&self, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        for ((stride, walker), around) in strides.iter_mut().zip(walkers).zip(around) {
            *stride = self.stride(walker, around);
        }
    }
}

/// One walker's stride among `bodies`, without walls or a grid.
#[cfg(test)]
pub fn stride_among(model: &dyn Motion, me: &Walker, bodies: &[Body]) -> Stride {
    let mut lanes = Lanes::with_room_for(bodies.len());
    bodies.iter().enumerate().for_each(|(slot, body)| lanes.set(slot, Lanes::row_of(body)));
    model.stride(
        me,
        &Surroundings { lanes: &lanes, bodies, strips: std::slice::from_ref(&(0..bodies.len())), shadows: &[] },
    )
}
