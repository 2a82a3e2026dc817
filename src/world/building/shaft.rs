//! The shaft of a stairwell or a lift: its walls, its door and the floors that it passes.

use super::parts::Shaft;
use crate::error::Fault;
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::shape::{Area, Line};
use crate::scenario::spec::Spec;
use crate::world::polygons::{
    Segment, coord, direction, distance_to, edges, length, middle, strip_beside, tidy, vector,
};
use crate::world::site::{FloorPlan, Site};
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::{Area as _, BooleanOps, Buffer, Centroid, ConvexHull, Intersects, Polygon};
use glam::DVec2;

/// The thickness of the walls that are put round a shaft, m.
pub const WALL: f64 = 0.1;
/// A door is on the shaft's edge if both its ends and its middle are this near to it, m.
const ON_EDGE: f64 = 0.11;
/// A plan may have thicker walls of its own. The floor before a door is looked for this far out, m.
const DOORWAY_DEPTHS: [f64; 4] = [WALL + 0.02, 0.25, 0.4, 0.6];
const LEAST_DOOR: f64 = 0.4;

impl Shaft {
    pub fn of(
        key: String,
        from: &FloorRef,
        to: &FloorRef,
        area: &Area,
        spec: &Spec,
        site: &Site,
    ) -> Result<Self, Fault> {
        let inside = site.area([area]);
        let is_convex = inside.unsigned_area() > 0.98 * inside.convex_hull().unsigned_area();
        let Some(centre) = inside.centroid().filter(|_| is_convex) else {
            return Err(Fault::at(
                format!("{key}.area"),
                "it has holes, parts or niches; give the shaft's inside as one convex polygon",
            ));
        };
        let grown = |by: f64| tidy(inside.buffer_with_style(BufferStyle::new(by).line_join(LineJoin::Miter(0.5))));
        let from = spec.floor_number(from, format_args!("{key}.from"))?;
        let to = spec.floor_number(to, format_args!("{key}.to"))?;
        let height = |floor: usize| site.floors[floor].elevation;
        if (height(from) - height(to)).abs() < 0.1 {
            return Err(Fault::at(
                format!("{key}.to"),
                "it is at the height of `from`; join floors of different `elevation`",
            ));
        }

        let surroundings = grown(DOORWAY_DEPTHS[3]);
        let is_between = |floor: usize| (height(floor) - height(from)) * (height(floor) - height(to)) < -1e-3;
        let is_passed = |&floor: &usize| is_between(floor) && site.floors[floor].walk.intersects(&surroundings);
        let mut floors: Vec<usize> = (0..site.storeys).filter(is_passed).chain([from, to]).collect();
        floors.sort_by(|&a, &b| (height(a) - height(to)).abs().total_cmp(&(height(b) - height(to)).abs()));
        let shaft = Self { key, outside: grown(WALL), inside, centre: vector(centre.0), floors };
        shaft.check_apart(site)?;
        Ok(shaft)
    }

    fn check_apart(&self, site: &Site) -> Result<(), Fault> {
        for other in site.shafts() {
            let shares_floor = other.floors.iter().any(|floor| self.floors.contains(floor));
            if shares_floor && other.outside.intersection(&self.inside).unsigned_area() > 1e-3 {
                let message =
                    format!("it overlaps {} or its wall; leave {WALL} m between them", other.key.replace('.', " "));
                return Err(Fault::at(format!("{}.area", self.key), message));
            }
        }
        Ok(())
    }

    /// A door as it was drawn, turned to have the shaft on its left.
    pub fn door(&self, name: &str, drawn: Line, site: &Site) -> Result<Segment, Fault> {
        let [a, b] = site.line(drawn);
        let key = format!("{}.{name}", self.key);
        let off_edge = |point: DVec2| edges(&self.inside).map(|edge| distance_to(point, edge)).fold(f64::MAX, f64::min);
        if let Some(point) = [a, b, a.midpoint(b)].into_iter().find(|&point| off_edge(point) > ON_EDGE) {
            let place = site.describe(point.as_vec2());
            let gap = off_edge(point);
            return Err(Fault::at(
                key,
                format!("at {place} it is {gap:.2} m off the edge of its shaft; draw it along an edge of `area`"),
            ));
        }
        if length([a, b]) < LEAST_DOOR {
            return Err(Fault::at(
                key,
                format!("it is {:.2} m wide; draw it at least {LEAST_DOOR} m wide", length([a, b])),
            ));
        }
        Ok(if (b - a).perp_dot(self.centre - a) > 0.0 { [a, b] } else { [b, a] })
    }

    /// Takes the shaft and its walls out of a floor.
    pub fn cut_out_of(&self, floor: &mut FloorPlan) {
        floor.walk = tidy(floor.walk.difference(&self.outside));
        floor.sight = tidy(floor.sight.difference(&self.outside));
    }

    /// How far outside a door the floor begins, once the shaft is cut out of it.
    pub fn depth_of_doorway(&self, door: Segment, floor: usize, spec: &Spec, site: &Site) -> Result<f64, Fault> {
        let has_floor = |&depth: &f64| site.floors[floor].walk.intersects(&coord(middle(door) + outward(door) * depth));
        DOORWAY_DEPTHS.into_iter().find(has_floor).ok_or_else(|| {
            let name = spec.floor_name(floor);
            let place = site.describe(middle(door).as_vec2());
            let cure = "let that floor reach it, or move the door";
            Fault::at(
                format!("{}.door", self.key),
                format!("there is no floor before it on `{name}`, at {place}, so nobody can reach it; {cure}"),
            )
        })
    }
}

pub fn outward(door: Segment) -> DVec2 {
    -direction(door).perp()
}

/// The floor in a door, from just inside the shaft to a depth outside it.
pub fn doorway(door: Segment, depth: f64) -> Polygon {
    strip_beside(door.map(|end| end + outward(door) * depth), depth + ON_EDGE + 0.01)
}
