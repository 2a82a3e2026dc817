//! The parts of a building that a scenario gives in short, as floors, flights and barriers.

mod assembly;
pub mod flights;
mod layouts;
pub mod parts;
pub mod seats;
pub mod shaft;
pub mod stairwell;
mod winders;
