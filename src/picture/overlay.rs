//! What every map shows of a floor: walls, flights, exits, doors, lines, zones and hazards.

use super::panel::Panel;
use super::view::View;
use super::{Colour, FAINT, INK, Picture, WHITE, polylines, text_width};
use crate::scenario::journey::Purpose;
use crate::scenario::spec::Spec;
use crate::world::Terrain;
use crate::world::marks::LineKind;
use crate::world::polygons::{edges, outside_portals};
use geo::{BooleanOps, BoundingRect, MultiPolygon};
use glam::Vec2;
use tiny_skia::PathBuilder;

// Greens and strong blues, which the heat palette lacks.
const EXIT: Colour = [0, 158, 96, 255];
const DOOR: Colour = [0, 110, 120, 255];
const MEASURED: Colour = [90, 120, 160, 255];
const HAZARD: Colour = [0, 140, 255, 255];
/// Past this many on a floor, names would hide the plan.
const MOST_LABELS: usize = 24;

pub fn key(spec: &Spec) -> Vec<(String, Colour)> {
    let waypoints = spec.waypoint.iter().filter(|it| it.purpose == Purpose::Via).count();
    let entries = [
        ("exit", EXIT, spec.exit.len()),
        ("door", DOOR, spec.door.len() + spec.stairwell.len() + spec.lift.len()),
        ("line, zone or waypoint", MEASURED, spec.line.len() + spec.zone.len() + waypoints),
        ("hazard and its reach", HAZARD, spec.hazard.len()),
    ];
    entries.into_iter().filter(|entry| entry.2 > 0).map(|(name, colour, _)| (name.into(), colour)).collect()
}

pub struct Overlay<'a> {
    pub panel: &'a Panel,
    pub view: &'a View,
    pub spec: &'a Spec,
    pub terrain: &'a Terrain,
    /// Pixels for one nominal pixel.
    pub unit: f32,
}

impl Overlay<'_> {
    fn is_shown(&self, floor: usize) -> bool {
        self.view.host(floor) == self.panel.floor
    }

    pub fn draw(&self, picture: &mut Picture, time: Option<f32>) {
        let (panel, unit) = (self.panel, self.unit);
        self.flights(picture);
        self.walls(picture);
        let labels = self.marks(picture);
        self.hazards(picture, panel.moment.or(time));
        picture.unclip();
        if let Some(moment) = panel.moment {
            let caption = format!("{} s", crate::words::trimmed(moment.into(), 2));
            return picture.text(&caption, panel.low - Vec2::Y * 18.0 * unit, 28.0 * unit, 0.0, INK);
        }
        if labels.len() <= MOST_LABELS {
            let mut taken = self.door_boxes();
            for (name, area, colour) in labels {
                self.label(picture, name, &area, colour, &mut taken);
            }
        }
        if self.terrain.site.storeys > 1 {
            picture.text(self.spec.floor_name(panel.floor), panel.low - Vec2::Y * 14.0 * unit, 22.0 * unit, 0.0, INK);
        }
    }

    /// The outline of each floor and landing, which is open where a flight meets it.
    fn walls(&self, picture: &mut Picture) {
        let site = &self.terrain.site;
        let width = (0.08 * self.panel.per_metre).clamp(0.7 * self.unit, 1.8 * self.unit);
        for (number, floor) in site.floors.iter().enumerate().filter(|it| self.is_shown(it.0)) {
            let portals = site.portals(number);
            if portals.is_empty() {
                picture.stroke(self.panel.outline(&floor.walk), INK, width, false);
                continue;
            }
            let walls = edges(&floor.walk).flat_map(|edge| outside_portals(edge, &portals));
            let pixels = walls.map(|wall| wall.into_iter().map(|point| self.panel.pixel(point.as_vec2())));
            picture.stroke(polylines(pixels, false), INK, width, false);
        }
    }

    /// In pixels. No label may hide a door.
    fn door_boxes(&self) -> Vec<[Vec2; 2]> {
        let mut boxes = Vec::new();
        for door in self.terrain.marks.doors().filter(|door| self.is_shown(door.floor)) {
            let [from, to] = door.line.map(|point| self.panel.pixel(point.as_vec2()));
            boxes.push([from.min(to), from.max(to)]);
        }
        boxes
    }

    /// The lowest floor of a stairwell shows the flights that come down to it.
    fn flights(&self, picture: &mut Picture) {
        let panel = self.panel;
        let site = &self.terrain.site;
        for flight in &site.flights {
            if !self.view.shows(panel.floor, &flight.surface) && !flight.floors.contains(&panel.floor) {
                continue;
            }
            let treads = (flight.length() as f32 / (6.0 * self.unit / panel.per_metre).max(0.3)).ceil() as u32;
            let tread = |tread: u32| flight.across(f64::from(tread) / f64::from(treads)).to_vec();
            let lines = (0..=treads).map(tread).chain(flight.sides());
            let pixels = lines.map(|line| line.into_iter().map(|point| panel.pixel(point.as_vec2())));
            picture.stroke(polylines(pixels, false), FAINT, 0.8 * self.unit, false);
        }
    }

    /// Returns what is to be named.
    fn marks(&self, picture: &mut Picture) -> Vec<(&str, MultiPolygon, Colour)> {
        let panel = self.panel;
        let unit = self.unit;
        let site = &self.terrain.site;
        let marks = &self.terrain.marks;
        let (mut labels, mut others) = (Vec::new(), Vec::new());
        for mark in marks.zones.iter().filter(|mark| self.is_shown(mark.floor)) {
            picture.stroke(panel.outline(&mark.area), MEASURED, 1.6 * unit, true);
        }
        for (mark, waypoint) in marks.waypoints.iter().zip(&self.spec.waypoint).filter(|it| self.is_shown(it.0.floor)) {
            match waypoint.purpose {
                Purpose::Via => picture.stroke(panel.outline(&mark.area), MEASURED, 1.6 * unit, true),
                Purpose::Refuge => {
                    picture.stroke(panel.outline(&mark.area), EXIT, 2.0 * unit, true);
                    others.push((waypoint.name.as_str(), mark.area.clone(), EXIT));
                }
                Purpose::Fetching => {}
            }
        }
        let door_width = (0.25 * panel.per_metre).clamp(2.0 * unit, 4.0 * unit);
        for line in marks.lines.iter().filter(|line| self.is_shown(line.floor)) {
            let [from, to] = line.line.map(|point| panel.pixel(point.as_vec2()));
            match line.kind {
                LineKind::Door => picture.line(from, to, DOOR, door_width),
                LineKind::Counting => picture.line(from, to, MEASURED, 2.0 * unit),
                LineKind::Stair | LineKind::Opening => {}
            }
        }
        for lift in site.hoistways.iter().filter(|lift| lift.opens_onto(panel.floor)) {
            let [from, to] = lift.door.map(|point| panel.pixel(point.as_vec2()));
            picture.line(from, to, DOOR, door_width);
        }
        // A shaft is named on the first panel that has it.
        let names = self.spec.stairwell.iter().map(|it| &it.name).chain(self.spec.lift.iter().map(|it| &it.name));
        for (shaft, name) in site.shafts().zip(names) {
            if self.view.floors.iter().find(|floor| shaft.floors.contains(floor)) == Some(&panel.floor) {
                others.push((name.as_str(), shaft.outside.clone(), INK));
            }
        }
        for (mark, exit) in marks.exits.iter().zip(&self.spec.exit).filter(|it| self.is_shown(it.0.floor)) {
            let area = mark.area.intersection(&site.floors[mark.floor].walk);
            picture.fill(panel.outline(&area), EXIT);
            picture.stroke(panel.outline(&area), EXIT, 4.0 * unit, false);
            labels.push((exit.name.as_str(), area, EXIT));
        }
        labels.extend(others);
        labels
    }

    fn hazards(&self, picture: &mut Picture, time: Option<f32>) {
        let (panel, unit) = (self.panel, self.unit);
        for hazard in self.terrain.hazards.iter().filter(|hazard| self.is_shown(hazard.floor as usize)) {
            let danger = hazard.at(time.unwrap_or(hazard.start));
            if time.is_some() && danger.intensity == 0.0 {
                continue;
            }
            picture.clip_to(panel.low, panel.high);
            let centre = panel.pixel(danger.position);
            for (radius, dashed) in [(danger.core, false), (danger.core + danger.radius, true)] {
                picture.stroke(
                    PathBuilder::from_circle(centre.x, centre.y, radius * panel.per_metre),
                    HAZARD,
                    2.5 * unit,
                    dashed,
                );
            }
            if centre == centre.clamp(panel.low, panel.high) {
                picture.disc(centre, 9.0 * unit, WHITE);
                picture.disc(centre, 7.0 * unit, HAZARD);
            }
        }
    }

    /// On a white plate beside its area, within the panel and clear of the boxes in `taken`. It is left out where there is no room.
    fn label(
        &self,
        picture: &mut Picture,
        text: &str,
        area: &MultiPolygon,
        colour: Colour,
        taken: &mut Vec<[Vec2; 2]>,
    ) {
        let (panel, unit, Some(bounds)) = (self.panel, self.unit, area.bounding_rect()) else { return };
        let [a, b] =
            [bounds.min(), bounds.max()].map(|corner| panel.pixel(Vec2::new(corner.x as f32, corner.y as f32)));
        if a.max(b).cmplt(panel.low).any() || a.min(b).cmpgt(panel.high).any() {
            return;
        }
        let text: String = text.chars().take(30).collect();
        let half = Vec2::new(text_width(&text, 18.0 * unit) / 2.0 + 5.0 * unit, 11.0 * unit);
        let middle = a.midpoint(b);
        let clear = (a - b).abs() / 2.0 + half + 7.0 * unit;
        for side in [Vec2::NEG_Y, Vec2::Y, Vec2::X, Vec2::NEG_X] {
            let mut centre = middle + side * clear;
            if side.x == 0.0 {
                centre.x = centre.x.min(panel.high.x - half.x).max(panel.low.x + half.x);
            }
            let [low, high] = [centre - half, centre + half];
            let is_inside = (low + unit).cmpge(panel.low).all() && (high - unit).cmple(panel.high).all();
            if is_inside && taken.iter().all(|other| other[0].cmpgt(high).any() || other[1].cmplt(low).any()) {
                picture.rectangle(low, high, [255, 255, 255, 225]);
                picture.text(&text, centre, 18.0 * unit, 0.5, colour.map(|channel| (f32::from(channel) * 0.7) as u8));
                return taken.push([low, high]);
            }
        }
    }
}
