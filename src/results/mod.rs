//! From readings to a result folder. Nothing here sees more of an engine than its readings.

pub mod agents;
mod cautions;
mod columns;
mod crowding;
pub mod crush;
pub mod export;
pub mod folder;
pub mod frames;
pub mod infections;
pub mod maps;
pub mod outcome;
mod part;
mod part_rows;
pub mod passages;
pub mod peaks;
pub mod recorder;
pub mod render;
pub mod replay;
pub mod report;
pub mod smoke;
pub mod spreadsheet;
pub mod stall;
pub mod stored;
mod stretches;
pub mod summary;
mod summary_words;
pub mod timeline;
pub mod trajectories;
mod visits;

/// The format number of the result folders that this version writes.
pub const FORMAT: u32 = 1;
