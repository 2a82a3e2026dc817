//! Drives a simulation to its end: into a result folder, with checkpoints on the way, or only in memory.

pub mod checkpoint;
pub mod drive;
mod frame_writer;
pub mod job;
mod restore;
mod resume;
pub mod trial;
