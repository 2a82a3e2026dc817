//! Where people stand in a waiting area, in a line, and before a stage.

use crate::scenario::shape::Polyline;
use crate::world::marks::Mark;
use crate::world::polygons::{Region, coord, offset, overlap, vector};
use crate::world::terrain::Terrain;
use geo::{Area, BoundingRect, Closest, ClosestPoint, MultiPolygon};
use glam::{DVec2, Vec2};

/// Places keep the first of these margins from the edge and the walls that leaves any, m.
const MARGINS: [f64; 3] = [0.35, 0.15, 0.0];
/// The steps of Roberts' sequence, any run of whose points covers a square evenly.
const EVEN_STEPS: DVec2 = DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2);
/// So many points are tried for a place, before a thin area makes do with fewer.
const MOST_TRIES: usize = 2000;
const MOST_TRIES_IN_ALL: usize = 20_000_000;
/// People/m² between whom others walk freely.
const PASSABLE: f64 = 0.4;
/// From one person in a line to the next, m.
pub const LINE_SPACING: f64 = 0.6;
const LONGEST_LINE: usize = 1000;
/// What an audience faces is known at so many points.
const FRONT_POINTS: usize = 33;

/// The part of a waypoint in which people can stand.
pub struct StandingRoom {
    inner: MultiPolygon,
    /// Of all its floor, m².
    pub area: f64,
}

impl StandingRoom {
    pub fn of(mark: &Mark, terrain: &Terrain) -> Self {
        let floor = overlap(&mark.area, &terrain.site.floors[mark.floor].walk);
        let inner = MARGINS.iter().map(|margin| offset(&floor, -margin)).find(|it| it.unsigned_area() > 1e-3);
        Self { area: floor.unsigned_area(), inner: inner.unwrap_or(floor) }
    }

    /// Any run of them is spread evenly.
    pub fn places(&self, count: usize) -> Vec<Vec2> {
        let Some(bounds) = self.inner.bounding_rect() else { return Vec::new() };
        let (low, side, region) = (vector(bounds.min()), bounds.width().max(bounds.height()), Region::of(&self.inner));
        let tries = 0..(MOST_TRIES * count).min(MOST_TRIES_IN_ALL);
        let points = tries.map(|number| low + (EVEN_STEPS * number as f64 + 0.5).fract() * side);
        points.filter(|&point| region.holds(point)).take(count).map(|point| point.as_vec2()).collect()
    }

    /// Once the area is too full to walk through, it fills from the side that is furthest from where people come.
    pub fn fill_from_the_back(&self, places: &mut [Vec2], approach: Vec2) {
        let first = places.len().min((PASSABLE * self.area) as usize);
        places[first..].sort_by(|a, b| b.distance_squared(approach).total_cmp(&a.distance_squared(approach)));
    }

    /// Along a line, each moved to the nearest spot that can be stood on.
    pub fn front(&self, line: &Polyline, terrain: &Terrain) -> Vec<Vec2> {
        let corners = corners_of(line, terrain);
        let length: f64 = corners.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        let nearest = |point: DVec2| match self.inner.closest_point(&coord(point).into()) {
            Closest::SinglePoint(nearest) => vector(nearest.0).as_vec2(),
            _ => point.as_vec2(),
        };
        (0..FRONT_POINTS).map(|it| nearest(along(&corners, length * it as f64 / (FRONT_POINTS - 1) as f64))).collect()
    }
}

fn corners_of(line: &Polyline, terrain: &Terrain) -> Vec<DVec2> {
    let mut corners: Vec<DVec2> = line.0.iter().map(|point| terrain.site.point(point.0)).collect();
    corners.dedup();
    corners
}

/// Past its end the line goes straight on.
fn along(corners: &[DVec2], mut metres: f64) -> DVec2 {
    for (number, ends) in corners.windows(2).enumerate() {
        let length = ends[0].distance(ends[1]);
        if metres <= length || number + 2 == corners.len() {
            return ends[0].lerp(ends[1], metres / length);
        }
        metres -= length;
    }
    corners[0]
}

/// From the head, for as long as there is floor. The head itself may be drawn against the counter.
pub fn line(line: &Polyline, floor: usize, terrain: &Terrain) -> Vec<Vec2> {
    let corners = corners_of(line, terrain);
    let mesh = &terrain.mesh;
    let has_room = |place: &Vec2| mesh.locate(floor as u32, *place).is_some_and(|it| mesh.has_room(it, 0));
    let places = (0..LONGEST_LINE).map(|rank| along(&corners, (rank as f64 + 0.5) * LINE_SPACING).as_vec2());
    places.take_while(has_room).collect()
}
