//! The arcs and polylines of a drawing as runs of points.

use super::geometry;
use geo::{ConvexHull, Polygon};
use glam::DVec2;
use std::f64::consts::TAU;

/// A chord of this many to the circle strays by 0.1% of the radius.
const PIECES_PER_TURN: f64 = 72.0;
/// Files round 2π, to as few as three decimals, rad.
const ROUNDING: f64 = 1e-3;

/// A corner of a polyline, and the edge after it.
#[derive(Clone, Copy)]
pub struct Vertex {
    pub place: DVec2,
    /// The tangent of a quarter of the angle of the edge's arc.
    pub bulge: f64,
    /// At the start of the edge and at its end.
    pub widths: [f64; 2],
}

impl Vertex {
    pub fn at(place: DVec2) -> Self {
        Self { place, bulge: 0.0, widths: [0.0; 2] }
    }

    /// `None` for a straight edge.
    pub fn centre_of_arc(&self, to: DVec2) -> Option<DVec2> {
        let Self { place: from, bulge, .. } = *self;
        (bulge.abs() > 1e-6 && from != to)
            .then(|| from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge))
    }

    /// With both ends.
    fn points_to(&self, to: DVec2) -> Vec<DVec2> {
        let Some(centre) = self.centre_of_arc(to) else { return vec![self.place, to] };
        let arc = swept(centre, self.place - centre, (self.place - centre).perp(), 0.0, 4.0 * self.bulge.atan());
        [&[self.place], &arc[1..arc.len() - 1], &[to]].concat()
    }
}

/// From `start` anticlockwise to `end`, in radians, on the ellipse with these two half axes.
pub fn ellipse(centre: DVec2, major: DVec2, minor: DVec2, start: f64, end: f64) -> Vec<DVec2> {
    let sweep = (end - start).rem_euclid(TAU);
    let is_full = sweep < 1e-9 || (end - start - TAU).abs() < ROUNDING;
    swept(centre, major, minor, start, if is_full { TAU } else { sweep })
}

fn swept(centre: DVec2, major: DVec2, minor: DVec2, start: f64, sweep: f64) -> Vec<DVec2> {
    let pieces = (sweep.abs() / TAU * PIECES_PER_TURN).ceil().max(1.0) as u32;
    let angles = (0..=pieces).map(|piece| start + sweep * f64::from(piece) / f64::from(pieces));
    angles.map(|angle| centre + major * angle.cos() + minor * angle.sin()).collect()
}

/// Each vertex that starts an edge, and where that ends.
pub fn edges(vertices: &[Vertex], closed: bool) -> impl Iterator<Item = (&Vertex, DVec2)> + Clone {
    let ends = vertices.iter().skip(1).chain(vertices.first().filter(|_| closed));
    vertices.iter().zip(ends.map(|end| end.place))
}

pub fn polyline(vertices: &[Vertex], closed: bool) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = vertices.first().map(|first| first.place).into_iter().collect();
    for (from, to) in edges(vertices, closed) {
        points.extend(&from.points_to(to)[1..]);
    }
    points
}

/// The area that a polyline covers, if it has a width anywhere.
pub fn band(vertices: &[Vertex], closed: bool) -> Option<Vec<Polygon>> {
    let widths: Vec<f64> = edges(vertices, closed).flat_map(|(from, _)| from.widths).collect();
    let widest = widths.iter().copied().fold(0.0, f64::max);
    let mut centre = polyline(vertices, closed);
    centre.dedup();
    if !(widest > 0.0 && widest < 1e12 && centre.len() > 1 && geometry::are_finite(&centre)) {
        return None;
    }
    if widths.iter().all(|&width| width == widest) {
        if closed {
            // Going on over the first edge gives the first corner its mitre.
            centre.push(centre[1]);
        }
        return Some(geometry::strip_along(&centre, widest).0);
    }
    let mut across: Vec<[DVec2; 2]> = Vec::new();
    for (from, to) in edges(vertices, closed).filter(|(from, to)| from.place != *to) {
        let points = from.points_to(to);
        for (index, piece) in points.windows(2).enumerate() {
            for end in 0..2 {
                let share = (index + end) as f64 / (points.len() - 1) as f64;
                let width = from.widths[0] + (from.widths[1] - from.widths[0]) * share;
                // An edge of no width is still a line, and a wall must not end there.
                let aside = (piece[1] - piece[0]).normalize_or_zero().perp() * width.max(1e-2 * widest) / 2.0;
                across.push([piece[end] - aside, piece[end] + aside]);
            }
        }
    }
    if closed && let Some(&first) = across.first() {
        across.push(first);
    }
    Some(geometry::union(across.windows(2).map(|pair| geometry::polygon(pair.as_flattened()).convex_hull())).0)
}
