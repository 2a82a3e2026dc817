//! Questions that take more than one run, or a closer look at one.

pub mod bench;
pub mod calibrate;
pub mod compare;
pub mod findings;
pub mod fit;
pub mod lab;
pub mod reproduce;
pub mod sketch;
pub mod statistics;
pub mod sweep;
pub mod trial;
pub mod validate;
pub mod verify;
