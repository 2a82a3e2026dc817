//! Questions that take more than one run, or a closer look at one.

pub mod bench;
pub mod trial;
pub mod validate;
