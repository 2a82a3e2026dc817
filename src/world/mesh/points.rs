//! Where the mesh gets its vertices: coarse in the open, fine at the corners that routes bend round.

use crate::world::polygons::{ROW_HEIGHT, Region, Segment, jutting_corners, lattice, lattice_point};
use geo::MultiPolygon;
use glam::DVec2;
use rstar::RTree;
use std::collections::BTreeSet;

const FINEST: f64 = 0.2;
/// Past this many corners, the plan's own vertices are dense enough.
const MOST_CORNERS: usize = 10_000;

/// The points that cut a segment into pieces, short at its ends and up to `spacing` long between.
pub fn along([a, b]: Segment, spacing: f64) -> Vec<DVec2> {
    let length = a.distance(b);
    let mut from_end = vec![0.0];
    let mut piece = (2.0 * FINEST).max(spacing / 4.0);
    while piece < 0.7 * spacing && 2.0 * (from_end[from_end.len() - 1] + piece) + piece < length {
        from_end.push(from_end[from_end.len() - 1] + piece);
        piece *= 2.0;
    }
    let graded = from_end[from_end.len() - 1];
    let pieces = ((length - 2.0 * graded) / spacing - 1e-6).ceil().max(1.0);
    let middle = (1..pieces as usize).map(|index| graded + (length - 2.0 * graded) * index as f64 / pieces);
    let inner =
        from_end[1..].iter().copied().chain(middle).chain(from_end[1..].iter().rev().map(|distance| length - distance));
    [a].into_iter().chain(inner.map(|distance| a + (b - a) * (distance / length))).chain([b]).collect()
}

/// Lattice points inside `core` that keep clear of the vertices `taken` by outlines.
pub fn interior(walk: &MultiPolygon, core: &MultiPolygon, spacing: f64, taken: &[DVec2]) -> Vec<DVec2> {
    let taken = RTree::bulk_load(taken.iter().map(DVec2::to_array).collect());
    let clear = |point: DVec2, spacing: f64| {
        taken.locate_within_distance(point.to_array(), 0.36 * spacing * spacing).next().is_none()
    };
    let mut points: Vec<DVec2> = lattice(core, spacing).filter(|&point| clear(point, spacing)).collect();

    let corners = jutting_corners(walk);
    let region = Region::of(core);
    let mut fine = spacing / 2.0;
    while fine >= FINEST && corners.len() <= MOST_CORNERS {
        let mut near = BTreeSet::new();
        for corner in &corners {
            let row = (corner.y / (fine * ROW_HEIGHT)).round() as i64;
            let column = (corner.x / fine - row as f64 / 2.0).round() as i64;
            let around = (-4..=4).flat_map(|up| (-4..=4).map(move |right| (column + right, row + up)));
            // The even points belong to the coarser lattice.
            near.extend(around.filter(|&(column, row)| {
                (column | row) & 1 == 1 && lattice_point(column, row, fine).distance(*corner) < 3.0 * fine
            }));
        }
        points.extend(
            near.into_iter()
                .map(|(column, row)| lattice_point(column, row, fine))
                .filter(|&point| clear(point, fine) && region.holds(point)),
        );
        fine /= 2.0;
    }
    points
}
