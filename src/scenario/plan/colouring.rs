//! Hatches that only colour an outline which is drawn too. Lengths are in metres.

use super::drawing::Flaw;
use super::findings::Findings;
use super::geometry::{self, Outlines, inner_point, mean_width};
use super::shapes::Shape;
use crate::scenario::layers::Role;
use geo::Polygon;
use glam::DVec2;

/// A hatch may reach this far over the outline that it colours.
const OVERHANG: f64 = 0.05;
/// A hatch of more mean width colours a room.
const BROADEST_PILLAR: f64 = 1.5;

/// A hatch inside an outline is no second exit, and no second floor. Each fill has the number of its layer.
pub fn drop_colouring(fills: &mut Vec<(usize, Vec<Polygon>)>, role: Role, shapes: &[Shape], findings: &mut Findings) {
    if fills.is_empty() || shapes.is_empty() {
        return;
    }
    let outlined = Outlines::of(&geometry::union(shapes.iter().flat_map(|shape| shape.polygons.clone())).0);
    let islands = shapes.iter().filter(|shape| shape.role.is_solid()).flat_map(|shape| shape.polygons.clone());
    let islands = Outlines::of(&geometry::union(islands).0);
    for (layer, fill) in std::mem::take(fills) {
        let mut points = fill.iter().flat_map(geometry::points_of).chain(fill.first().map(inner_point));
        if !points.all(|point| outlined.is_near(point, OVERHANG)) {
            fills.push((layer, fill));
        } else if role == Role::Walkable {
            for place in fill.iter().flat_map(like_pillars).filter(|&place| !islands.is_near(place, 0.0)) {
                findings.mended(Flaw::Colouring, layer, place);
            }
        }
    }
}

/// The middles of what may be pillars in a hatch: its islands, or itself if it is narrow.
fn like_pillars(hatch: &Polygon) -> Vec<DVec2> {
    let islands = hatch.interiors().iter().map(|ring| inner_point(&Polygon::new(ring.clone(), Vec::new())));
    islands.chain((mean_width(hatch) <= BROADEST_PILLAR).then(|| inner_point(hatch))).collect()
}
