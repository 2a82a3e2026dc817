//! Doors that are drawn behind the edge of their exit. The exit is put behind them, so that they count.

use super::doorway::Doorway;
use crate::world::outline::Outline;
use crate::world::polygons::{
    Segment, clipped, coord, direction, length, line, middle, nearest_on, strip_beside, tidy, union,
};
use crate::world::site::FloorPlan;
use geo::{Area, BooleanOps, Distance, Euclidean, Intersects, MultiPolygon, Polygon};

/// A door that is this near to the floor's outline is on it, and one that is this near to an area touches it, m.
const TOUCHING: f64 = 0.12;
/// An exit begins this far behind its door, m.
const SILL: f64 = 0.05;
/// The depths of a porch, of which the first is taken that keeps clear of other floor, m.
const PORCH_DEPTHS: [f64; 3] = [0.55, 0.25, 0.1];
/// In a passage that goes on, a door further than this behind the exit's area leads to somewhere else, m.
const FURTHEST: f64 = 1.5;

/// The piece of a door that lies on the floor's outline, with the outside on its left.
fn outer_piece(door: Segment, walk: &MultiPolygon, outline: &Outline) -> Option<Segment> {
    let wall = outline.nearest(middle(door)).next()?;
    let gap = nearest_on(wall, middle(door)).distance(middle(door));
    if gap > TOUCHING || direction(wall).dot(direction(door)).abs() < 0.9 {
        return None;
    }
    // A wall has its floor on the left.
    let inward = direction(wall).perp();
    let piece = clipped([door.map(|end| end + TOUCHING * inward)], walk)
        .into_iter()
        .max_by(|a, b| length(*a).total_cmp(&length(*b)))?;
    let [a, b] = piece.map(|end| end - TOUCHING * inward);
    Some(if (b - a).perp().dot(inward) < 0.0 { [a, b] } else { [b, a] })
}

/// No centre can cross a door on the floor's outline, so a porch is added outside it. Returns the porch's part of the exit.
fn add_porch(door: Segment, floor: &mut FloorPlan) -> Option<Polygon> {
    let shifted = |by: f64| door.map(|end| end + by * direction(door).perp());
    let is_free = |depth: &f64| strip_beside(shifted(*depth), 0.02).intersection(&floor.sight).unsigned_area() < 1e-6;
    let depth = PORCH_DEPTHS.into_iter().find(is_free)?;
    let porch = union([strip_beside(shifted(-TOUCHING), TOUCHING + depth)]);
    floor.walk = tidy(floor.walk.union(&porch));
    floor.sight = tidy(floor.sight.union(&porch));
    Some(strip_beside(shifted(SILL), depth - SILL))
}

/// Moves an exit behind its doors on the outline. Returns whether there were any.
pub fn behind_outer_doors(
    area: &mut MultiPolygon,
    doorways: &[Doorway],
    doors: &[Segment],
    floor: &mut FloorPlan,
    outline: &Outline,
) -> bool {
    let (mut porches, mut replaced) = (Vec::new(), Vec::new());
    for &door in doors {
        let closes = |doorway: &&Doorway| {
            let (along, aside) = doorway.place_of(middle(door));
            doorway.end_wall().is_some_and(|wall| (along - wall.distance).abs() < TOUCHING)
                && aside < doorway.width / 2.0
        };
        let touched = geo::Point::from(coord(doorways.iter().find(closes).map_or(middle(door), |it| middle(it.edge))));
        let Some(part) = area.iter().position(|part| Euclidean.distance(&touched, part) < TOUCHING) else { continue };
        if let Some(porch) = outer_piece(door, &floor.walk, outline).and_then(|piece| add_porch(piece, floor)) {
            porches.push(porch);
            replaced.push(part);
        }
    }
    if porches.is_empty() {
        return false;
    }
    let kept = area.iter().enumerate().filter(|(part, _)| !replaced.contains(part)).map(|(_, part)| part.clone());
    *area = union(kept.chain(porches));
    true
}

/// Moves an exit behind the last door across its doorway. Returns whether there was one.
pub fn behind_inner_doors(area: &mut MultiPolygon, doorway: &Doorway, doors: &[Segment]) -> bool {
    let mut last: Option<f64> = None;
    for &door in doors.iter().filter(|&&door| direction(door).dot(doorway.outward).abs() < 0.5) {
        let passage = doorway.stretch(doorway.edge_at - 0.02, doorway.length + TOUCHING, -0.05);
        let Some(&[a, b]) = clipped([door], &passage.into()).first() else { continue };
        let along = doorway.place_of(a).0.max(doorway.place_of(b).0);
        let has_floor_behind = doorway.ahead.is_none_or(|wall| wall.distance > along + TOUCHING);
        if has_floor_behind && (area.intersects(&line(door)) || Euclidean.distance(&line(door), &*area) < FURTHEST) {
            last = Some(last.map_or(along, |last| last.max(along)));
        }
    }
    let Some(along) = last else { return false };
    let before = doorway.stretch(doorway.edge_at - SILL, along + SILL, length(doorway.edge));
    let end = (along + PORCH_DEPTHS[0]).min(doorway.ahead.map_or(f64::MAX, |wall| wall.distance));
    *area = tidy(area.difference(&before).union(&doorway.stretch(along + SILL, end, 0.0)));
    true
}
