//! Hatches: the area inside their boundaries, whatever their pattern.

use super::drawn::{Drawn, spline, vertex};
use super::records::{Tag, Tags};
use crate::scenario::plan::drawing::Form;
use crate::scenario::plan::geometry::{self, length_of};
use crate::scenario::plan::{chains, curves};
use geo::{BooleanOps, MultiPolygon, Polygon};
use glam::{DVec2, DVec3};

/// Bits of a boundary's flags.
const IS_POLYLINE: u32 = 2;
const IS_ROUND_TEXT: u32 = 8;
/// A boundary closes if the gaps between its edges come to less than this share of its length.
const SLACK: f64 = 0.05;

pub fn drawn_by(tags: &[Tag]) -> Option<Drawn> {
    // The style follows the boundaries. After it come the pattern and seed points, which use the same codes again.
    let end = tags.iter().position(|tag| tag.0 == 75 || tag.0 == 98).unwrap_or(tags.len());
    let (mut rings, mut broken) = (Vec::new(), Vec::new());
    for boundary in tags[..end].parts(92).filter(|boundary| !boundary.has_flag(92, IS_ROUND_TEXT)) {
        if boundary.has_flag(92, IS_POLYLINE) {
            let vertices: Vec<_> = boundary.parts(10).map(|part| vertex(part, [0.0; 2])).collect();
            rings.push(curves::polyline(&vertices, true));
            continue;
        }
        let edges = boundary.parts(72).map(edge).collect::<Option<Vec<_>>>()?;
        geometry::are_finite(edges.iter().flatten()).then_some(())?;
        let Some(start) = edges.first().map(|edge| edge[0]) else { continue };
        match closed(edges) {
            Some(closed) => rings.extend(closed),
            None => broken.push(start),
        }
    }
    geometry::are_finite(rings.iter().flatten()).then_some(())?;
    let outlines: Vec<Polygon> = rings.iter().map(|ring| geometry::polygon(ring)).collect();
    let alternating = geometry::even_odd(outlines.clone());
    let area = match tags.number(75, 0.0) as u32 {
        // Only as far as the first islands.
        1 => {
            let holes = alternating.iter().flat_map(|it| it.interiors()).map(|it| Polygon::new(it.clone(), Vec::new()));
            alternating.difference(&geometry::union(holes))
        }
        // Over all islands.
        2 => geometry::union(outlines),
        _ => alternating,
    };
    let MultiPolygon(parts) = area;
    Some(Drawn { forms: parts.into_iter().map(|part| Form::Fill(vec![part])).collect(), broken, ..Default::default() })
}

/// Its direction does not matter.
fn edge(tags: &[Tag]) -> Option<Vec<DVec2>> {
    let [start, end] = [tags.number(50, 0.0), tags.number(51, 360.0)].map(f64::to_radians);
    // The angles of a clockwise arc are measured clockwise.
    let [start, end] = if tags.number(73, 1.0) == 0.0 { [-end, -start] } else { [start, end] };
    let centre = tags.flat_point(10);
    let size = tags.number(40, 0.0);
    match tags.number(72, 0.0) as u32 {
        1 => Some(vec![tags.flat_point(10), tags.flat_point(11)]),
        2 => Some(curves::ellipse(centre, DVec2::X * size, DVec2::Y * size, start, end)),
        3 => {
            // These are true angles, where an ellipse of its own has parameters.
            let [start, end] = [start, end].map(|angle| (angle.sin() / size).atan2(angle.cos()));
            let major = tags.flat_point(11);
            Some(curves::ellipse(centre, major, major.perp() * size, start, end))
        }
        4 => spline(tags, 42, tags.number(94, 3.0), false, &DVec3::truncate),
        _ => None,
    }
}

/// The rings that edges make: in their order if they join so, and else in any.
fn closed(mut edges: Vec<Vec<DVec2>>) -> Option<Vec<Vec<DVec2>>> {
    let length: f64 = edges.iter().map(|edge| length_of(edge)).sum();
    let gap_to = |edge: &[DVec2], point: DVec2| point.distance(edge[0]).min(point.distance(edge[edge.len() - 1]));
    if edges.len() > 1 && gap_to(&edges[1], edges[0][0]) < gap_to(&edges[1], edges[0][edges[0].len() - 1]) {
        edges[0].reverse();
    }
    let mut ring = Vec::<DVec2>::new();
    let mut gaps = 0.0;
    for edge in &mut edges {
        if let Some(&last) = ring.last() {
            if last.distance(edge[0]) > gap_to(edge, last) {
                edge.reverse();
            }
            gaps += last.distance(edge[0]);
        }
        ring.extend(&*edge);
    }
    gaps += ring[0].distance(ring[ring.len() - 1]);
    if gaps <= 1e-6 * length {
        return Some(vec![ring]);
    }
    let chained = chains::chain(edges, 1e-6 * length);
    if chained.open.is_empty() { Some(chained.rings) } else { (gaps <= SLACK * length).then(|| vec![ring]) }
}
