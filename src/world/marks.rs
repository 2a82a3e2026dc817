//! Exits, doors, waypoints, counting lines and zones, put on their floors.

use super::building::parts::Hoistway;
use super::polygons::{
    Segment, clipped, coord, distance_to, edges, length, line, middle, overlap, strip_beside, tidy, union, vector,
};
use super::site::Site;
use crate::error::Fault;
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::journey::Purpose;
use crate::scenario::shape::{Area, Line};
use crate::scenario::spec::Spec;
use geo::{Area as _, BooleanOps, Centroid, CoordsIter, Distance, Euclidean, Intersects, MultiPolygon};
use std::ops::Range;

/// No centre gets between a wall and the end of a door that is this near, m.
pub const WIDEST_GAP: f64 = 0.1001;
/// An area with less of it on the floor is off the floor, m².
const LEAST_AREA: f64 = 1e-5;

#[derive(Clone)]
pub struct Mark {
    pub floor: usize,
    pub area: MultiPolygon,
    /// Filled in once there is a mesh.
    pub triangles: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LineKind {
    Door,
    Counting,
    /// Across a flight, to count those who take it.
    Stair,
    /// Across a doorway without a door, to limit its flow.
    Opening,
}

#[derive(Clone)]
pub struct GateLine {
    pub floor: usize,
    /// The surfaces that it lies across: its floor, and flights that meet that floor.
    pub surfaces: Vec<u32>,
    pub line: Segment,
    pub gate: u32,
    pub kind: LineKind,
}

#[derive(Clone, Default)]
pub struct Marks {
    pub exits: Vec<Mark>,
    pub waypoints: Vec<Mark>,
    /// A zone covers its floor and the flights that meet it.
    pub zones: Vec<Mark>,
    pub sills: Vec<Sill>,
    /// Gates are numbered in this order: exits, doors, counting lines, flights, the doors of stairwells, lifts, and openings.
    /// All but the exits and the lifts have a line.
    pub lines: Vec<GateLine>,
    /// By gate, people/s.
    pub max_flows: Vec<Option<f64>>,
    /// For each stair and each stairwell, the gates of the flights at which it counts people.
    pub stair_gates: Vec<Vec<u32>>,
    /// Those of each stairwell's doors.
    pub well_gates: Vec<Range<u32>>,
    pub lift_gates: Range<u32>,
}

impl Mark {
    pub fn new(floor: usize, area: MultiPolygon) -> Self {
        Self { floor, area, triangles: Vec::new() }
    }

    /// Leaves out what lies behind a wall, seen from its middle.
    fn keep_to_own_room(&mut self, site: &Site) {
        let Some(centre) = self.area.centroid() else { return };
        let parts = self.area.intersection(&site.floors[self.floor].walk).into_iter();
        let own = parts.min_by(|a, b| Euclidean.distance(&centre, a).total_cmp(&Euclidean.distance(&centre, b)));
        self.area = tidy(own.into_iter().collect());
    }
}

impl Marks {
    /// Everything as it is drawn.
    pub fn build(spec: &Spec, site: &Site) -> Result<Self, Fault> {
        let mut marks = Self { sills: sills(site), ..Self::default() };
        for (index, exit) in spec.exit.iter().enumerate() {
            marks.exits.push(on_floor(&format!("exit.{index}"), &exit.floor, &exit.area, spec, site)?);
            marks.max_flows.push(exit.max_flow);
        }
        for (index, waypoint) in spec.waypoint.iter().enumerate() {
            let mut mark = on_floor(&format!("waypoint.{index}"), &waypoint.floor, &waypoint.area, spec, site)?;
            if waypoint.purpose == Purpose::Fetching {
                mark.keep_to_own_room(site);
            }
            marks.waypoints.push(mark);
        }
        for (index, zone) in spec.zone.iter().enumerate() {
            let floor = spec.floor_number(&zone.floor, format_args!("zone.{index}.floor"))?;
            let ground = site.floors[floor].walk.union(&site.footprints(floor));
            let area = tidy(site.area([&zone.area]).intersection(&ground));
            if area.unsigned_area() < LEAST_AREA {
                return Err(off_the_floor(&format!("zone.{index}"), &site.area([&zone.area]), site));
            }
            marks.zones.push(Mark::new(floor, area));
        }
        for (index, door) in spec.door.iter().enumerate() {
            marks.add_line(&format!("door.{index}"), &door.floor, door.line, LineKind::Door, spec, site)?;
            marks.max_flows[spec.exit.len() + index] = door.max_flow;
        }
        marks.check_doors_reach_walls(site)?;
        for (index, line) in spec.line.iter().enumerate() {
            marks.add_line(&format!("line.{index}"), &line.floor, line.line, LineKind::Counting, spec, site)?;
        }
        marks.add_stairs_and_lifts(spec, site);
        Ok(marks)
    }

    fn add_stairs_and_lifts(&mut self, spec: &Spec, site: &Site) {
        let first_flight = self.gates();
        for (surface, flight) in (site.floors.len() as u32..).zip(&site.flights) {
            self.add_gate_line(flight.floors[0], vec![surface], flight.gate_line(), LineKind::Stair, flight.max_flow);
        }
        self.stair_gates = (first_flight..).take(spec.stair.len()).map(|gate| vec![gate]).collect();
        for well in &site.wells {
            // A stairwell counts people where they come to the storey with the exits, from above or from below.
            let has_exit = |&&floor: &&usize| self.exits.iter().any(|exit| exit.floor == floor);
            let floor = *well.shaft.floors.iter().find(has_exit).unwrap_or(&well.shaft.floors[0]);
            let arriving = well.flights.clone().filter(|&flight| site.flights[flight].floors.contains(&floor));
            self.stair_gates.push(arriving.map(|flight| first_flight + flight as u32).collect());
            let first_door = self.gates();
            for &(floor, line) in &well.doors {
                self.add_gate_line(floor, vec![floor as u32], line, LineKind::Door, None);
            }
            self.well_gates.push(first_door..self.gates());
        }
        self.lift_gates = self.gates()..self.gates() + spec.lift.len() as u32;
        self.max_flows.extend(spec.lift.iter().map(|_| None));
    }

    pub fn add_gate_line(
        &mut self,
        floor: usize,
        surfaces: Vec<u32>,
        line: Segment,
        kind: LineKind,
        max_flow: Option<f64>,
    ) {
        self.lines.push(GateLine { floor, surfaces, line, gate: self.gates(), kind });
        self.max_flows.push(max_flow);
    }

    pub fn gates(&self) -> u32 {
        self.max_flows.len() as u32
    }

    pub fn doors(&self) -> impl Iterator<Item = &GateLine> {
        self.lines.iter().filter(|line| line.kind == LineKind::Door)
    }

    /// People would walk round a door that ends in free floor. It may end at another door.
    fn check_doors_reach_walls(&self, site: &Site) -> Result<(), Fault> {
        for (index, door) in self.lines.iter().enumerate() {
            let on_flights = door.surfaces[1..].iter().map(|&surface| site.footprint_of(surface));
            let walk = &MultiPolygon(site.floors[door.floor].walk.iter().cloned().chain(on_flights).collect());
            let others =
                self.lines.iter().filter(|it| it.floor == door.floor && it.gate != door.gate).map(|it| it.line);
            for end in door.line.into_iter().filter(|&end| walk.intersects(&coord(end))) {
                let gap = edges(walk).chain(others.clone()).map(|edge| distance_to(end, edge)).fold(f64::MAX, f64::min);
                if gap > WIDEST_GAP {
                    let place = site.describe(end.as_vec2());
                    return Err(Fault::at(
                        format!("door.{index}.line"),
                        format!(
                            "its end at {place} is {gap:.2} m from any wall, so people would pass it; draw it from wall to wall"
                        ),
                    ).near(door.floor, site.origin + end));
                }
            }
        }
        Ok(())
    }

    fn add_line(
        &mut self,
        key: &str,
        floor: &FloorRef,
        drawn: Line,
        kind: LineKind,
        spec: &Spec,
        site: &Site,
    ) -> Result<(), Fault> {
        let floor = spec.floor_number(floor, format_args!("{key}.floor"))?;
        let segment = site.line(drawn);
        let mut surfaces = vec![floor as u32];
        for (surface, flight) in site.flights_at(floor) {
            // One that only touches the flight's side or end belongs to the floor.
            let is_across = |piece: &Segment| {
                length(*piece) > WIDEST_GAP
                    && edges(&flight.footprint().into()).all(|edge| distance_to(middle(*piece), edge) > 1e-3)
            };
            if clipped([segment], &flight.footprint().into()).iter().any(is_across) {
                surfaces.push(surface);
            }
        }
        if surfaces.len() == 1 && !site.floors[floor].walk.intersects(&line(segment)) {
            return Err(site.off_the_floor(format!("{key}.line"), "it"));
        }
        self.add_gate_line(floor, surfaces, segment, kind, None);
        Ok(())
    }
}

fn off_the_floor(key: &str, area: &MultiPolygon, site: &Site) -> Fault {
    // One that a file brought in is not written in the scenario, so it is named by its place.
    let corner = area.coords_iter().next().map(|it| format!(", at {},", site.describe(vector(it).as_vec2())));
    site.off_the_floor(format!("{key}.area"), &format!("it{}", corner.unwrap_or_default()))
}

fn on_floor(key: &str, floor: &FloorRef, area: &Area, spec: &Spec, site: &Site) -> Result<Mark, Fault> {
    let floor = spec.floor_number(floor, format_args!("{key}.floor"))?;
    let area = site.area([area]);
    if overlap(&area, &site.floors[floor].walk).unsigned_area() < LEAST_AREA {
        return Err(off_the_floor(key, &area, site));
    }
    Ok(Mark::new(floor, area))
}

/// The floor before a lift's door is its sill to this depth, which has room for a wheelchair, m.
const SILL: f64 = 0.65;

/// Where people wait for a lift on one floor.
#[derive(Clone)]
pub struct Sill {
    pub lift: usize,
    /// Among all lifts' stops.
    pub stop: u32,
    pub mark: Mark,
}

pub fn sills(site: &Site) -> Vec<Sill> {
    let mut sills = Vec::new();
    let mut first_stop = 0;
    for (lift, Hoistway { shaft, door, served }) in site.hoistways.iter().enumerate() {
        for (stop, floor) in (first_stop..).zip(&shaft.floors).skip(1) {
            if let Some(&(floor, wall)) = served.iter().find(|it| it.0 == *floor) {
                let strip = union([strip_beside([door[1], door[0]], wall + SILL)]);
                sills.push(Sill { lift, stop, mark: Mark::new(floor, tidy(strip.difference(&shaft.outside))) });
            }
        }
        first_stop += shaft.floors.len() as u32;
    }
    sills
}
