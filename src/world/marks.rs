//! Exits, doors, waypoints, counting lines and zones, put on their floors.

use super::polygons::{Segment, clipped, coord, distance_to, edges, length, line, middle, tidy, vector};
use super::site::Site;
use crate::error::Fault;
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::shape::{Area, Line};
use crate::scenario::spec::Spec;
use geo::{Area as _, BooleanOps, CoordsIter, Intersects, MultiPolygon};

/// No centre gets between a wall and the end of a door that is this near, m.
pub const WIDEST_GAP: f64 = 0.1001;
/// An area with less of it on the floor is off the floor, m².
const LEAST_AREA: f64 = 1e-5;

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
}

pub struct GateLine {
    pub floor: usize,
    /// The sheets that it lies across: its floor, and flights that meet that floor.
    pub sheets: Vec<u32>,
    pub line: Segment,
    pub gate: u32,
    pub kind: LineKind,
}

pub struct Marks {
    pub exits: Vec<Mark>,
    pub waypoints: Vec<Mark>,
    /// A zone covers its floor and the flights that meet it.
    pub zones: Vec<Mark>,
    /// The doors, the counting lines and the flights. Gates are numbered exits first, then these.
    pub lines: Vec<GateLine>,
}

impl Mark {
    pub fn new(floor: usize, area: MultiPolygon) -> Self {
        Self { floor, area, triangles: Vec::new() }
    }
}

impl Marks {
    /// Everything as it is drawn.
    pub fn build(spec: &Spec, site: &Site) -> Result<Self, Fault> {
        let mut marks = Self { exits: Vec::new(), waypoints: Vec::new(), zones: Vec::new(), lines: Vec::new() };
        for (index, exit) in spec.exit.iter().enumerate() {
            marks.exits.push(on_floor(&format!("exit.{index}"), &exit.floor, &exit.area, spec, site)?);
        }
        for (index, waypoint) in spec.waypoint.iter().enumerate() {
            marks.waypoints.push(on_floor(&format!("waypoint.{index}"), &waypoint.floor, &waypoint.area, spec, site)?);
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
        }
        marks.check_doors_reach_walls(site)?;
        for (index, line) in spec.line.iter().enumerate() {
            marks.add_line(&format!("line.{index}"), &line.floor, line.line, LineKind::Counting, spec, site)?;
        }
        for (sheet, flight) in (site.floors.len() as u32..).zip(&site.flights) {
            let (line, gate) = (flight.gate_line(), marks.gates());
            marks.lines.push(GateLine {
                floor: flight.floors[0],
                sheets: vec![sheet],
                line,
                gate,
                kind: LineKind::Stair,
            });
        }
        Ok(marks)
    }

    pub fn gates(&self) -> u32 {
        (self.exits.len() + self.lines.len()) as u32
    }

    pub fn doors(&self) -> impl Iterator<Item = &GateLine> {
        self.lines.iter().filter(|line| line.kind == LineKind::Door)
    }

    /// People would walk round a door that ends in free floor. It may end at another door.
    fn check_doors_reach_walls(&self, site: &Site) -> Result<(), Fault> {
        for (index, door) in self.lines.iter().enumerate() {
            let on_flights =
                door.sheets[1..].iter().map(|&sheet| site.flights[sheet as usize - site.floors.len()].footprint());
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
                    ));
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
        let (floor, segment) = (spec.floor_number(floor, format_args!("{key}.floor"))?, site.line(drawn));
        let mut sheets = vec![floor as u32];
        for (sheet, flight) in site.flights_at(floor) {
            // One that only touches the flight's side or end belongs to the floor.
            let is_across = |piece: &Segment| {
                length(*piece) > WIDEST_GAP
                    && edges(&flight.footprint().into()).all(|edge| distance_to(middle(*piece), edge) > 1e-3)
            };
            if clipped([segment], &flight.footprint().into()).iter().any(is_across) {
                sheets.push(sheet);
            }
        }
        if sheets.len() == 1 && !site.floors[floor].walk.intersects(&line(segment)) {
            return Err(site.off_the_floor(format!("{key}.line"), "it"));
        }
        self.lines.push(GateLine { floor, sheets, line: segment, gate: self.gates(), kind });
        Ok(())
    }
}

fn off_the_floor(key: &str, area: &MultiPolygon, site: &Site) -> Fault {
    // One that a file brought in is not written in the scenario, so it is named by its place.
    let corner = area.coords_iter().next().map(|it| format!(", at {},", site.describe(vector(it).as_vec2())));
    site.off_the_floor(format!("{key}.area"), &format!("it{}", corner.unwrap_or_default()))
}

fn on_floor(key: &str, floor: &FloorRef, area: &Area, spec: &Spec, site: &Site) -> Result<Mark, Fault> {
    let (floor, area) = (spec.floor_number(floor, format_args!("{key}.floor"))?, site.area([area]));
    if area.intersection(&site.floors[floor].walk).unsigned_area() < LEAST_AREA {
        return Err(off_the_floor(key, &area, site));
    }
    Ok(Mark::new(floor, area))
}
