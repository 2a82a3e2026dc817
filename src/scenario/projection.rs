//! A scenario's own coordinates, from its `crs` into metres.

use super::crs::{Conversion, Frame, LONGITUDE_AND_LATITUDE, System};
use super::limits::EXTENT;
use super::plan::geometry::{bounds_of, points_of};
use super::shape::{Area, Line, Point};
use super::spec::Spec;
use crate::error::Fault;
use geo::MapCoordsInPlace;
use glam::DVec2;

/// A shorter line is a point, m.
const SHORTEST_LINE: f64 = 0.01;

/// Something that has a place in the plan.
pub enum Placed<'a> {
    Area(&'a mut Area),
    Line(&'a mut Line),
    Points(&'a mut [Point]),
}

impl Placed<'_> {
    fn points(&self) -> Vec<DVec2> {
        match self {
            Self::Area(area) => area.0.iter().flat_map(points_of).collect(),
            Self::Line(line) => line.0.into(),
            Self::Points(points) => points.iter().map(|point| point.0).collect(),
        }
    }

    fn move_points(&mut self, moved: &dyn Fn(DVec2) -> DVec2) {
        match self {
            Self::Area(area) => {
                for polygon in &mut area.0 {
                    polygon.map_coords_in_place(|corner| moved(DVec2::new(corner.x, corner.y)).to_array().into());
                }
            }
            Self::Line(line) => line.0 = line.0.map(moved),
            Self::Points(points) => points.iter_mut().for_each(|point| point.0 = moved(point.0)),
        }
    }
}

impl Spec {
    /// Each with its key. Directions and velocities have no place.
    fn placed(&mut self) -> Vec<(String, Placed<'_>)> {
        let mut all = Vec::new();
        let keys: Vec<String> = self.floors().map(|(key, _)| key).collect();
        for (key, floor) in keys.into_iter().zip(self.geometry.iter_mut().chain(&mut self.floor)) {
            let areas = floor.walkable.iter_mut().chain(&mut floor.obstacles).chain(&mut floor.barriers);
            all.extend(areas.map(|area| (key.clone(), Placed::Area(area))));
        }
        macro_rules! add {
            ($list:ident, |$entry:ident| $($key:ident: $placed:expr),*) => {
                for (index, $entry) in self.$list.iter_mut().enumerate() {
                    $(all.extend($placed.into_iter().map(|it| (format!("{}.{index}.{}", stringify!($list), stringify!($key)), it)));)*
                }
            };
        }
        use Placed::{Area, Line, Points};
        add!(stair, |it| start: [Line(&mut it.start)], end: [Line(&mut it.end)], through: it.through.iter_mut().map(Line));
        add!(stairwell, |it| area: [Area(&mut it.area)], door: [Line(&mut it.door)], last_door: it.last_door.as_mut().map(Line));
        add!(lift, |it| area: [Area(&mut it.area)], door: [Line(&mut it.door)]);
        add!(seats, |it| area: [Area(&mut it.area)], aisles: it.aisles.iter_mut().map(Line));
        add!(exit, |it| area: Some(&mut it.area).filter(|area| !area.is_absent()).map(Area), at: it.at.as_mut().map(std::slice::from_mut).map(Points));
        add!(door, |it| line: Some(&mut it.line).filter(|line| !line.is_absent()).map(Line), at: it.at.as_mut().map(std::slice::from_mut).map(Points));
        add!(line, |it| line: [Line(&mut it.line)]);
        add!(waypoint, |it| area: [Area(&mut it.area)], towards: it.towards.as_mut().map(|line| Points(&mut line.0)), queue: it.queue.as_mut().map(|line| Points(&mut line.0)));
        add!(refuge, |it| area: [Area(&mut it.area)]);
        add!(zone, |it| area: [Area(&mut it.area)]);
        add!(smoke, |it| area: it.area.as_mut().map(Area));
        add!(crowd, |it| area: it.area.as_mut().map(Area), positions: it.positions.as_deref_mut().map(Points));
        add!(hazard, |it| position: [Points(std::slice::from_mut(&mut it.position))]);
        all
    }

    /// For a place that is given after loading, when the scenario is in metres.
    pub fn warning_if_in_degrees(&self, place: DVec2) -> Option<String> {
        let [from, to] = [LONGITUDE_AND_LATITUDE, self.crs.as_deref()?].map(|name| System::named(name).ok());
        let in_metres = Conversion { from: from?, to: to? }.of(place);
        let site = points_of(self.floors().next()?.1.walkable.as_ref()?.0.first()?);
        (in_metres.distance(*site.first()?) < EXTENT).then(|| {
            format!(
                "({}, {}) was taken as metres, as snapshots have them; if it is a longitude and a latitude, give ({:.1}, {:.1})",
                place.x, place.y, in_metres.x, in_metres.y
            )
        })
    }

    /// Lengths mean something only once they are in metres.
    pub(super) fn check_lines(&mut self) -> Result<(), Fault> {
        for (key, placed) in self.placed() {
            let Placed::Line(Line([a, b])) = placed else { continue };
            let length = a.distance(*b);
            if length > EXTENT {
                let problem = format!(
                    "it is {length:.0} m long, past the extent limit of {EXTENT} m; check its points and their unit"
                );
                return Err(Fault::at(key, problem));
            }
            if !(SHORTEST_LINE..).contains(&length) {
                return Err(Fault::at(key, super::shape::NO_LINE));
            }
        }
        Ok(())
    }
}

pub fn frame_of(spec: &mut Spec, warnings: &mut Vec<String>) -> Result<Frame, Fault> {
    let own = spec.crs.as_deref().map(System::named).transpose().map_err(|cause| Fault::at("crs", cause))?;
    let mut frame = Frame { own, working: None };
    project(spec.placed(), &mut frame, warnings)?;
    Ok(frame)
}

/// They are in the scenario's own system.
pub fn project(mut all: Vec<(String, Placed)>, frame: &mut Frame, warnings: &mut Vec<String>) -> Result<(), Fault> {
    let (Some(own), Some((key, first))) = (frame.own.clone(), all.first()) else { return Ok(()) };
    let [low, high] = bounds_of(first.points());
    let conversion = frame.conversion(&own, low.midpoint(high), warnings).map_err(|cause| Fault::at(key, cause))?;
    let Some(conversion) = conversion else { return Ok(()) };
    let middle = conversion.of(low.midpoint(high));
    for (key, placed) in &mut all {
        placed.move_points(&|point| conversion.of(point));
        if !placed.points().iter().all(|point| point.distance(middle) < 10.0 * EXTENT) {
            let message = format!(
                "it is not at the site; with crs = \"{}\", give every place in that system, with x or longitude first",
                own.name
            );
            return Err(Fault::at(&*key, message));
        }
    }
    Ok(())
}
