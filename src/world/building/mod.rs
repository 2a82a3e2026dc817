//! The parts of a building that a scenario gives in short, as floors, flights and barriers.

mod layouts;
pub mod seats;
pub mod shaft;
pub mod stairwell;
