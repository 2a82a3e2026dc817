//! What only the kernels need to know.

use crate::engine::records::Setup;
use crate::model::layout::{constants, records};

constants! {
    /// Invocations in a workgroup.
    GROUP: u32 = 128;
    /// Words between the sums of two blocks of cells. Atomics on one line of the cache would wait for each other.
    BLOCK_SUM_SPACING: u32 = 32;

    /// The running sums of the senders count them in this many bits, and keep their panic and heading in such parts of 1.
    /// A difference of two sums is sound for fewer than so many slots.
    RANK_BITS: u32 = 23;
    SENDER_SCALE: f32 = 4194304.0;
    MOST_SUMMED: u32 = 512;

    /// The head of an aggregate: the people by status and by state, and those who want out; the most panic, the most pressure and
    /// the last progress; and five sums of two words. Then come two words for each floor, and three for each zone.
    AGGREGATE_STATES: u32 = 5;
    AGGREGATE_WANTING_OUT: u32 = 8;
    AGGREGATE_MOST: u32 = 9;
    AGGREGATE_SUMS: u32 = 12;
    AGGREGATE_HEAD: u32 = 22;
}

records! {
    /// Where each list starts in `tables`, in words; and a few more numbers.
    Offsets {
        walls: u32,
        near: u32,
        sight_starts: u32,
        in_sight: u32,
        tiles: u32,
        tile_neighbours: u32,
        covers: u32,
        cover_entries: u32,
        coarse_tiles: u32,
        coarse_neighbours: u32,
        coarse_borders: u32,
        coarse_covers: u32,
        coarse_cover_entries: u32,
        openness: u32,
        of_stairs: u32,
        of_escalators: u32,
        headways: u32,
        legs: u32,
        landmarks: u32,
        landmark_starts: u32,
        landmarks_in_view: u32,
        thresholds: u32,
        spaces: u32,
        ways: u32,
        kinds: u32,
        zones: u32,
        band_starts: u32,
        zone_edges: u32,
        surfaces: u32,
        quotas: u32,
        services: u32,
        lifts: u32,
        stops: u32,
        stays: u32,
        stay_numbers: u32,
        fetches: u32,
        alerts: u32,
        stay_places: u32,
        party_numbers: u32,
        probes: u32,
        grid_lines: u32,
        probe_list_starts: u32,
        probe_lists: u32,
        /// The one list that the host writes anew.
        forecast: u32,
        /// Where the sort's lists start in `tally`: each cell's count and the head of its chain, each block's sum, and the keys.
        counts: u32,
        heads: u32,
        block_sums: u32,
        keys: u32,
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

/// In a crowd at 3 people/m², counting 30 pairs as one person in any other dispatch.
pub fn contagion_work(setup: &Setup) -> usize {
    setup.people as usize * (setup.perception * setup.perception / 3.0).ceil() as usize
}

pub fn aggregate_words(setup: &Setup) -> usize {
    (AGGREGATE_HEAD + 2 * setup.floors + 3 * setup.zones) as usize
}
