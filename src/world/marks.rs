//! Exits, doors, waypoints, counting lines and zones, put on their floors.

use super::flight::strip_beside;
use super::polygons::{Segment, coord, distance_to, edges, offset, tidy, union, vector};
use super::site::Site;
use super::walls::GateLine;
use crate::error::Fault;
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::shape::{Area, Line};
use crate::scenario::spec::{Region, Spec};
use geo::{Area as _, BooleanOps, CoordsIter, Intersects, MultiPolygon};

/// Routes see a door as a strip this thick, m.
pub const DOOR_THICKNESS: f64 = 0.1;
/// No centre gets between a wall and the end of a door that is this near, m.
const WIDEST_GAP: f64 = 0.1001;

pub struct Mark {
    pub floor: usize,
    pub area: MultiPolygon,
    /// Filled in once there is a mesh.
    pub triangles: Vec<u32>,
}

pub struct Marks {
    pub exits: Vec<Mark>,
    pub doors: Vec<Mark>,
    pub waypoints: Vec<Mark>,
    pub zones: Vec<Mark>,
    /// The doors, then the counting lines. Gates are numbered exits first, then these.
    pub lines: Vec<GateLine>,
}

/// For each floor, where the largest person has room, and the clearance that this takes.
pub struct Room<'a> {
    pub cores: Vec<&'a MultiPolygon>,
    pub clearance: f64,
}

impl Marks {
    pub fn build(spec: &Spec, site: &Site, room: &Room, warnings: &mut Vec<String>) -> Result<Self, Fault> {
        let mut marks =
            Self { exits: Vec::new(), doors: Vec::new(), waypoints: Vec::new(), zones: Vec::new(), lines: Vec::new() };
        for (index, exit) in spec.exit.iter().enumerate() {
            let mark = on_floor(&format!("exit.{index}"), &exit.floor, &exit.area, spec, site)?;
            marks.exits.push(within_reach(mark, &format!("exit `{}`", exit.name), site, room, warnings));
        }
        for (index, waypoint) in spec.waypoint.iter().enumerate() {
            let mark = on_floor(&format!("waypoint.{index}"), &waypoint.floor, &waypoint.area, spec, site)?;
            marks.waypoints.push(within_reach(mark, &format!("waypoint `{}`", waypoint.name), site, room, warnings));
        }
        for (index, zone) in spec.zone.iter().enumerate() {
            check_off_flights(&format!("zone.{index}"), zone, spec, site)?;
            let mark = on_floor(&format!("zone.{index}"), &zone.floor, &zone.area, spec, site)?;
            marks.zones.push(Mark { area: tidy(mark.area.intersection(&site.floors[mark.floor].walk)), ..mark });
        }
        for (index, door) in spec.door.iter().enumerate() {
            let (floor, [a, b]) = line_on_floor(&format!("door.{index}"), &door.floor, door.line, spec, site)?;
            let back = (b - a).perp().normalize() * DOOR_THICKNESS / 2.0;
            marks.doors.push(Mark {
                floor,
                area: tidy(strip_beside([a - back, b - back], DOOR_THICKNESS).into()),
                triangles: Vec::new(),
            });
            marks.add_line(floor, [a, b], true);
        }
        marks.check_doors_reach_walls(site)?;
        for (index, line) in spec.line.iter().enumerate() {
            let (floor, line) = line_on_floor(&format!("line.{index}"), &line.floor, line.line, spec, site)?;
            marks.add_line(floor, line, false);
        }
        Ok(marks)
    }

    /// People would walk round a door that ends in free floor. It may end at another door.
    fn check_doors_reach_walls(&self, site: &Site) -> Result<(), Fault> {
        for (index, door) in self.lines.iter().enumerate() {
            let walk = &site.floors[door.floor].walk;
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

    fn add_line(&mut self, floor: usize, line: Segment, is_door: bool) {
        self.lines.push(GateLine { floor, line, gate: (self.exits.len() + self.lines.len()) as u32, is_door });
    }

    /// Those whose outlines the mesh follows.
    pub fn meshed(&mut self) -> impl Iterator<Item = &mut Mark> {
        self.exits.iter_mut().chain(&mut self.doors).chain(&mut self.waypoints)
    }
}

/// Cut to the floor, a zone on a stair would measure a sliver at its end.
fn check_off_flights(key: &str, zone: &Region, spec: &Spec, site: &Site) -> Result<(), Fault> {
    let (floor, area) = (spec.floor_number(&zone.floor, format_args!("{key}.floor"))?, site.area([&zone.area]));
    let flights = union(site.flights.iter().filter(|it| it.floors.contains(&floor)).map(|it| it.footprint()));
    if area.intersection(&flights).unsigned_area() > area.intersection(&site.floors[floor].walk).unsigned_area() {
        let cure = "count with a line at its end, or see `throng render --map density`";
        return Err(Fault::at(
            format!("{key}.area"),
            format!("it is on a flight, and a zone measures level floor; {cure}"),
        ));
    }
    Ok(())
}

fn on_floor(key: &str, floor: &FloorRef, area: &Area, spec: &Spec, site: &Site) -> Result<Mark, Fault> {
    let (floor, area) = (spec.floor_number(floor, format_args!("{key}.floor"))?, site.area([area]));
    if area.intersection(&site.floors[floor].walk).unsigned_area() < 1e-5 {
        // One that a file brought in is not written in the scenario, so it is named by its place.
        let corner = area.coords_iter().next().map(|it| format!(", at {},", site.describe(vector(it).as_vec2())));
        return Err(site.off_the_floor(format!("{key}.area"), &format!("it{}", corner.unwrap_or_default())));
    }
    Ok(Mark { floor, area, triangles: Vec::new() })
}

fn line_on_floor(key: &str, floor: &FloorRef, line: Line, spec: &Spec, site: &Site) -> Result<(usize, Segment), Fault> {
    let (floor, [a, b]) = (spec.floor_number(floor, format_args!("{key}.floor"))?, site.line(line));
    if !site.floors[floor].walk.intersects(&geo::Line::new((a.x, a.y), (b.x, b.y))) {
        return Err(site.off_the_floor(format!("{key}.line"), "it"));
    }
    Ok((floor, [a, b]))
}

/// A goal that hugs a wall so closely that no centre could enter it grows into its own room.
fn within_reach(mark: Mark, what: &str, site: &Site, room: &Room, warnings: &mut Vec<String>) -> Mark {
    if mark.area.intersection(room.cores[mark.floor]).unsigned_area() > 1e-4 {
        return mark;
    }
    let (walk, growth) = (&site.floors[mark.floor].walk, room.clearance * 1.5);
    let drawn = mark.area.intersection(walk);
    let grown = offset(&drawn, growth).intersection(walk).into_iter().filter(|part| part.intersects(&drawn));
    warnings.push(format!(
        "{what} is too close to a wall for anyone's centre to enter it, so it was grown by {growth:.2} m"
    ));
    Mark { area: tidy(grown.collect()), ..mark }
}
