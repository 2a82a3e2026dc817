//! The equations and constants of every model, free of any plan or engine. A shader with the name of a file here or in
//! `engine::cpu` does the same on the GPU. A value that is marked "ours" is one that its paper does not give.

pub mod effort;
pub mod emotion;
pub mod infection;
pub mod layout;
pub mod motion;
pub mod pressure;
pub mod random;
pub mod records;
mod registry;
pub mod routing;
pub mod settings;
pub mod sight;
pub mod smoke;
pub mod spreading;
pub mod stamina;
pub mod wayfinding;

pub use registry::EmotionKind;
pub use registry::{Flows, Model, MotionKind, Paths};

#[cfg(test)]
#[track_caller]
pub fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
