//! Users' questions that take more than one run: sweeps, comparisons with measurements, and calibration.

pub mod calibrate;
pub mod compare;
pub mod statistics;
pub mod sweep;
