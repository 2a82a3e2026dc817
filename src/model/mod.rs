//! The equations and constants of every model, free of any plan or engine. `shaders/X.wgsl` is the twin
//! of the file named `X.rs` here or in `engine::cpu`.

pub mod effort;
pub mod emotion;
pub mod layout;
pub mod motion;
pub mod random;
pub mod records;
mod registry;
pub mod routing;
pub mod settings;
pub mod sight;
pub mod smoke;
pub mod wayfinding;

#[cfg(test)]
pub use registry::EmotionKind;
pub use registry::{Flows, Model, MotionKind};

#[cfg(test)]
#[track_caller]
pub fn assert_near(value: f32, expected: f32, tolerance: f32) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}
