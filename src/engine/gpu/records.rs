//! What only the kernels need to know.

use crate::model::layout::{constants, records};

constants! {
    /// Invocations in a workgroup.
    GROUP: u32 = 128;
    /// Items that one invocation of a scan sums.
    RUN: u32 = 16;
}

records! {
    /// Where each list starts in `tables`, in words; and three more numbers.
    Offsets {
        walls: u32,
        near: u32,
        sight_starts: u32,
        in_sight: u32,
        patches: u32,
        patch_neighbours: u32,
        legs: u32,
        landmarks: u32,
        landmark_starts: u32,
        landmarks_in_view: u32,
        thresholds: u32,
        spaces: u32,
        ways: u32,
        /// The one list that the host writes anew.
        forecast: u32,
        /// Where the counts of the cells start in `tally`.
        counts: u32,
        /// The dispatches that contagion is split into.
        slices: u32,
        /// Always 2.
        two: u32,
    }

    /// A person who waits at a spot.
    Arrival {
        id: u32,
        due: f32,
        radius: f32,
    }
}
