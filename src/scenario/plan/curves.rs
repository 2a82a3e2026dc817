//! The curves of a drawing as runs of points.

use glam::DVec2;
use std::f64::consts::TAU;

/// A chord of this many to the circle strays by 0.1% of the radius.
const PIECES_PER_TURN: f64 = 72.0;

/// From `start` anticlockwise to `end`, in radians, on the ellipse with these two half axes.
pub fn ellipse(centre: DVec2, major: DVec2, minor: DVec2, start: f64, end: f64) -> Vec<DVec2> {
    let sweep = (end - start).rem_euclid(TAU);
    swept(centre, major, minor, start, if sweep < 1e-9 { TAU } else { sweep })
}

fn swept(centre: DVec2, major: DVec2, minor: DVec2, start: f64, sweep: f64) -> Vec<DVec2> {
    let pieces = (sweep.abs() / TAU * PIECES_PER_TURN).ceil().max(1.0) as u32;
    let angles = (0..=pieces).map(|piece| start + sweep * f64::from(piece) / f64::from(pieces));
    angles.map(|angle| centre + major * angle.cos() + minor * angle.sin()).collect()
}

/// Each vertex has the bulge of the edge after it: the tangent of a quarter of its arc's angle.
pub fn polyline(vertices: &[(DVec2, f64)], closed: bool) -> Vec<DVec2> {
    let mut points: Vec<DVec2> = vertices.first().map(|first| first.0).into_iter().collect();
    for (&(from, bulge), &(to, _)) in
        vertices.iter().zip(vertices.iter().skip(1).chain(vertices.first().filter(|_| closed)))
    {
        if bulge.abs() > 1e-6 && from != to {
            let centre = from.midpoint(to) + (to - from).perp() * (1.0 - bulge * bulge) / (4.0 * bulge);
            let arc = swept(centre, from - centre, (from - centre).perp(), 0.0, 4.0 * bulge.atan());
            points.extend(&arc[1..arc.len() - 1]);
        }
        points.push(to);
    }
    points
}
