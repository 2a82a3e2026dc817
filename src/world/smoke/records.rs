//! How both engines find a value of smoke.

use crate::model::layout::{constants, records};
use glam::Vec2;

constants! {
    /// The bits of `Probe::kind`: it is one value everywhere; its values are those of cells, not of nodes; its grid is stretched.
    GIVEN: u32 = 1;
    CELLS: u32 = 2;
    UNEVEN: u32 = 4;
    /// The bit of an entry in a triangle's list whose probe has the grid of the one before.
    SAME_GRID: u32 = 1 << 30;
}

records! {
    /// One quantity over a rectangle.
    Probe {
        low: Vec2,
        high: Vec2,
        /// The cells in a metre, on average.
        per_metre: Vec2,
        /// The numbers of its grid lines along x and y, and where those start in their list.
        columns: u32,
        rows: u32,
        first_line: u32,
        /// Among the values of one moment. They follow row by row.
        first_value: u32,
        /// Its place in `Air`.
        quantity: u32,
        kind: u32,
    }
}

impl Probe {
    /// The same for probes in which any point has the same place.
    pub fn grid(&self) -> (u32, u32) {
        (self.kind, self.first_line)
    }
}
