//! From readings to a result folder. Nothing here sees more of an engine than its readings.

mod agents;
mod cautions;
pub mod checkpoint;
pub mod crush;
pub mod export;
pub mod folder;
pub mod frames;
pub mod maps;
pub mod passages;
pub mod peaks;
pub mod recorder;
pub mod render;
mod replay;
pub mod report;
mod restore;
mod resume;
pub mod run;
mod scribe;
pub mod smoke;
pub mod spreadsheet;
mod stall;
pub mod stored;
pub mod summary;
pub mod timeline;
pub mod trajectories;

/// The format number of the result folders that this version writes.
pub const FORMAT: u32 = 1;
