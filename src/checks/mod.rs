//! Throng's checks of itself: against standards, measurements and papers, one engine against the other, and its speed.

pub mod bench;
pub mod experiment;
pub mod findings;
pub mod fit;
pub mod reproduce;
pub mod scenario_builder;
pub mod validate;
pub mod verify;
