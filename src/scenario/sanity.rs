//! Polygons that cannot be what their author meant.

use crate::scenario::limits::VERTICES;
use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{BoundingRect, CoordsIter, LineString, Polygon};
use rstar::RTree;

pub fn too_many_vertices() -> String {
    format!("the plan is past the limit of {VERTICES} vertices; simplify it")
}

pub fn has_area(polygons: &[Polygon]) -> bool {
    // Not by the signed area, which a ring that crosses itself can cancel.
    let turns = |ring: &LineString| {
        ring.lines().any(|edge| (edge.start.x - ring[0].x) * edge.dy() != (edge.start.y - ring[0].y) * edge.dx())
    };
    polygons.iter().any(|polygon| turns(polygon.exterior()))
}

pub fn check(polygons: &[Polygon]) -> Result<(), String> {
    if polygons.iter().map(CoordsIter::coords_count).sum::<usize>() > VERTICES {
        return Err(too_many_vertices());
    }
    if polygons.iter().flat_map(CoordsIter::coords_iter).any(|point| !(point.x.abs() < 1e12 && point.y.abs() < 1e12)) {
        return Err("a coordinate is not a finite number below 1e12; correct it".into());
    }
    for ring in polygons.iter().flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors())) {
        if let Some(geo::Coord { x, y }) = crossing(ring) {
            let tidy = |value: f64| (value * 1e3).round() / 1e3;
            return Err(format!("the polygon crosses itself at ({}, {}); reorder its points there", tidy(x), tidy(y)));
        }
    }
    if !has_area(polygons) {
        return Err("it encloses no area; give a polygon, such as POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0))".into());
    }
    Ok(())
}

/// Where two edges of a ring cross. Touching is allowed, and so is a slip of the pen: a crossing within a
/// ten-thousandth of the ring's size of an edge's end, up to a millimetre.
pub fn crossing(ring: &LineString) -> Option<geo::Coord> {
    let bounds = ring.bounding_rect()?;
    let slip = (1e-4 * bounds.width().max(bounds.height())).min(1e-3);
    let edges = RTree::bulk_load(
        ring.lines()
            .filter(|edge| edge.start != edge.end)
            .map(|edge| rstar::primitives::Line::new(edge.start.x_y(), edge.end.x_y()))
            .collect(),
    );
    edges.intersection_candidates_with_other_tree(&edges).find_map(|(a, b)| {
        match line_intersection(geo::Line::new(a.from, a.to), geo::Line::new(b.from, b.to))? {
            LineIntersection::SinglePoint { intersection: at, is_proper: true } => {
                [a.from, a.to, b.from, b.to].iter().all(|end| (end.0 - at.x).hypot(end.1 - at.y) > slip).then_some(at)
            }
            _ => None,
        }
    })
}
