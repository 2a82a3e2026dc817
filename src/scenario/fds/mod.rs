//! The files of the Fire Dynamics Simulator: its input deck, the index of its output, and its slices.

pub mod deck;
pub mod slice_file;
pub mod smv;
