//! Polygons from the loose strokes of a drawing.

use super::Shape;
use super::layers::Role;
use crate::words::trimmed;
use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::{Area, BoundingRect, Buffer, Contains, LineString, Polygon};
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use std::collections::HashSet;

/// Ends this close are joined, m.
const GAP: f64 = 0.002;
/// The thickness given to a wall or an exit that is drawn as a line, m.
const THICKNESS: f64 = 0.05;
/// No more strokes than this are weighed at one point.
const MOST_AT_A_JOINT: usize = 16;

fn line(points: &[DVec2]) -> LineString {
    points.iter().map(|point| (point.x, point.y)).collect()
}

/// Joins strokes end to end. Returns the rings, and what stays open.
fn chain(strokes: Vec<Vec<DVec2>>, gap: f64) -> (Vec<Vec<DVec2>>, Vec<Vec<DVec2>>) {
    let closes = |points: &Vec<DVec2>| points.len() > 3 && points[0].distance(points[points.len() - 1]) <= gap;
    let (mut rings, loose): (Vec<_>, Vec<_>) = strokes
        .into_iter()
        .filter(|stroke| stroke.iter().any(|point| point.distance(stroke[0]) > gap))
        .partition(closes);
    let ends = |index: usize| {
        [loose[index][0], loose[index][loose[index].len() - 1]].map(|end| GeomWithData::new(end.to_array(), index))
    };
    let (mut free, mut used, mut open) =
        (RTree::bulk_load((0..loose.len()).flat_map(ends).collect()), vec![false; loose.len()], Vec::new());
    for first in 0..loose.len() {
        let (mut points, mut next, mut turned) = (Vec::<DVec2>::new(), (!used[first]).then_some(first), false);
        while let Some(index) = next {
            used[index] = true;
            ends(index).iter().for_each(|end| _ = free.remove(end));
            let (mut stroke, joint) = (loose[index].clone(), points.pop());
            if joint.is_some_and(|joint| joint.distance(stroke[0]) > joint.distance(stroke[stroke.len() - 1])) {
                stroke.reverse();
            }
            points.extend(stroke);
            let beyond = |points: &Vec<DVec2>| {
                // Where outlines meet, the stroke that was drawn next most likely belongs to this one.
                free.locate_within_distance(points[points.len() - 1].to_array(), gap * gap)
                    .take(MOST_AT_A_JOINT)
                    .map(|end| end.data)
                    .min_by_key(|&other| other.abs_diff(index))
                    .filter(|_| !closes(points))
            };
            next = beyond(&points);
            if next.is_none() && !std::mem::replace(&mut turned, true) && !closes(&points) {
                points.reverse();
                next = beyond(&points);
            }
        }
        if closes(&points) { rings.push(points) } else { open.extend((!points.is_empty()).then_some(points)) }
    }
    // Strokes that overlap chain into a ring with no area, which is a line.
    let is_flat = |ring: &mut Vec<DVec2>| {
        let swept: f64 = ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum();
        let length: f64 = ring.windows(2).map(|edge| edge[0].distance(edge[1])).sum();
        swept.abs() < 0.5 * gap * length && super::sanity::crossing(&line(ring)).is_none()
    };
    open.extend(rings.extract_if(.., is_flat));
    rings.iter_mut().for_each(|ring| _ = ring.pop());
    (rings, open)
}

/// A stroke that is drawn twice is a slip, unless it is the edge that two outlines share.
fn chain_without_slips(strokes: Vec<Vec<DVec2>>, gap: f64) -> (Vec<Vec<DVec2>>, Vec<Vec<DVec2>>) {
    let mut drawn = HashSet::new();
    let is_new = |stroke: &&Vec<DVec2>| {
        let there: Vec<[i64; 2]> = stroke.iter().map(|point| (point / gap).round().as_i64vec2().to_array()).collect();
        let back: Vec<_> = there.iter().rev().copied().collect();
        drawn.insert(there.min(back))
    };
    let singly = chain(strokes.iter().filter(is_new).cloned().collect(), gap);
    if singly.1.is_empty() || drawn.len() == strokes.len() {
        return singly;
    }
    Some(chain(strokes, gap)).filter(|(_, open)| open.is_empty()).unwrap_or(singly)
}

/// `metres` is the length of the drawing's unit.
pub fn shapes(
    role: Role,
    strokes: Vec<Vec<DVec2>>,
    metres: f64,
    warnings: &mut Vec<String>,
) -> Result<Vec<Shape>, String> {
    // A wrongly declared unit must not make the gap swallow the plan, before the unit is refused.
    let (low, high) = strokes
        .iter()
        .flatten()
        .fold((DVec2::MAX, DVec2::MIN), |(low, high), &point| (low.min(point), high.max(point)));
    let (rings, open) = chain_without_slips(strokes, (GAP / metres).min(1e-3 * low.distance(high)));
    let mut polygons: Vec<Vec<Polygon>> = rings.iter().map(|ring| vec![Polygon::new(line(ring), Vec::new())]).collect();
    if let Some(first) = open.first() {
        let place = format!("({}, {})", trimmed(first[0].x, 3), trimmed(first[0].y, 3));
        let what = format!("{role:?}").to_lowercase();
        if matches!(role, Role::Walkable | Role::Start) {
            return Err(format!("the {what} outline that ends at {place} is not closed; close it"));
        }
        warnings.push(format!(
            "{} on the {what} layer, the first at {place}, got a thickness of {THICKNESS} m",
            crate::words::count(open.len(), "open line", "open lines")
        ));
        let style =
            || BufferStyle::new(THICKNESS / 2.0 / metres).line_cap(LineCap::Square).line_join(LineJoin::Miter(1.0));
        polygons.extend(open.iter().map(|stroke| line(stroke).buffer_with_style(style()).0));
    }
    let islands = if role == Role::Walkable { islands(&polygons) } else { vec![false; polygons.len()] };
    if islands.contains(&true) {
        warnings.push("outlines that lie inside another on the walkable layer were taken as obstacles".into());
    }
    Ok(polygons
        .into_iter()
        .zip(islands)
        .map(|(polygons, island)| Shape {
            role: if island { Role::Obstacle } else { role },
            name: String::new(),
            polygons,
        })
        .collect())
}

/// Which outlines lie wholly inside another, without touching it.
fn islands(outlines: &[Vec<Polygon>]) -> Vec<bool> {
    let bounds = |outline: &[Polygon]| {
        outline[0].bounding_rect().map(|it| Rectangle::from_corners(it.min().x_y(), it.max().x_y()))
    };
    let tree = RTree::bulk_load(
        outlines
            .iter()
            .enumerate()
            .filter_map(|(index, outline)| Some(GeomWithData::new(bounds(outline)?, index)))
            .collect(),
    );
    let regions: Vec<_> = outlines
        .iter()
        .map(|outline| geo::indexed::IntervalTreeMultiPolygon::new(&geo::MultiPolygon(outline.clone())))
        .collect();
    let areas: Vec<f64> = outlines.iter().map(|outline| outline[0].unsigned_area()).collect();
    let is_island = |(index, outline): (usize, &Vec<Polygon>)| {
        let ring = outline[0].exterior();
        tree.locate_all_at_point(ring[0].x_y()).any(|outer| {
            areas[outer.data] > areas[index] && ring.coords().all(|corner| regions[outer.data].contains(corner))
        })
    };
    outlines.iter().enumerate().map(is_island).collect()
}
