//! Parts of a floor that are drawn edge to edge. Where they slant, rounding leaves a crack between them, which would be a wall.

use super::polygons::{coord, distance_to, vector};
use geo::{CoordsIter, LineString, Polygon};
use glam::DVec2;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

/// Coordinates are rounded to 0.1 mm, and may have been so once before, m.
const WIDEST_CRACK: f64 = 3e-4;

/// Leads each edge through the corners of other parts that it only just misses, so that the parts share it exactly.
pub fn welded(parts: Vec<Polygon>) -> Vec<Polygon> {
    if parts.len() < 2 {
        return parts;
    }
    let corners = parts
        .iter()
        .enumerate()
        .flat_map(|(part, it)| it.coords_iter().map(move |at| GeomWithData::new([at.x, at.y], part)));
    let corners = RTree::bulk_load(corners.collect());
    let weld = |part: usize, ring: &LineString| {
        let mut points = Vec::new();
        for [a, b] in ring.lines().map(|line| [vector(line.start), vector(line.end)]) {
            let bounds = AABB::from_corners((a.min(b) - WIDEST_CRACK).into(), (a.max(b) + WIDEST_CRACK).into());
            let others = corners
                .locate_in_envelope_intersecting(bounds)
                .filter(|it| it.data != part)
                .map(|it| DVec2::from(*it.geom()));
            // An edge along an axis meets them exactly, or was meant to miss them.
            let slants = a.x != b.x && a.y != b.y;
            let mut near: Vec<DVec2> =
                others.filter(|&it| slants && it != a && it != b && distance_to(it, [a, b]) < WIDEST_CRACK).collect();
            near.sort_by(|p, q| p.distance(a).total_cmp(&q.distance(a)));
            near.dedup();
            points.extend([a].into_iter().chain(near).map(coord));
        }
        LineString(points)
    };
    let whole = |(part, it): (usize, &Polygon)| {
        Polygon::new(weld(part, it.exterior()), it.interiors().iter().map(|hole| weld(part, hole)).collect())
    };
    parts.iter().enumerate().map(whole).collect()
}
