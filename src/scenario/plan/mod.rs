//! Plan files, and how what they hold becomes part of the scenario.

mod curves;
mod dxf;
mod fds;
mod geojson;
pub mod layers;
mod outlines;
pub mod sanity;
pub mod units;
pub mod wkt;

use super::fds::deck::is_deck;
use super::floor_ref::FloorRef;
use super::shape::Area;
use super::spec::{Exit, Floor, Purpose, Region, Spec, Waypoint};
use super::text;
use crate::error::Fault;
use geo::{Geometry, MapCoordsInPlace, Polygon};
use layers::Role;
use std::path::Path;
use units::Unit;

/// One thing in a plan file.
pub struct Shape {
    pub role: Role,
    pub name: String,
    pub polygons: Vec<Polygon>,
}

/// What a plan file holds, in its own unit.
#[derive(Default)]
pub struct Plan {
    pub shapes: Vec<Shape>,
    pub declared: Option<Unit>,
    pub warnings: Vec<String>,
}

pub fn polygons_of(geometry: Geometry) -> Result<Vec<Polygon>, String> {
    match geometry {
        Geometry::Polygon(polygon) => Ok(vec![polygon]),
        Geometry::MultiPolygon(polygons) => Ok(polygons.0),
        Geometry::GeometryCollection(parts) => {
            Ok(parts.into_iter().map(polygons_of).collect::<Result<Vec<_>, _>>()?.concat())
        }
        _ => {
            Err("it holds a point or a line, which has no area; draw it as a polygon, and give walls a thickness"
                .into())
        }
    }
}

impl Plan {
    fn read(path: &Path, floor: &Floor, warnings: &mut Vec<String>) -> Result<Self, String> {
        let (bytes, layers) =
            (text::read_bytes(path).map_err(|error| error.to_string())?, floor.layers.clone().unwrap_or_default());
        let in_file = |cause: String| format!("{}: {cause}", path.display());
        let mut in_mercator = false;
        let mut plan = if dxf::is_binary(&bytes) {
            dxf::read(&bytes, &layers, floor.unit)
        } else if bytes.starts_with(b"AC10") {
            Err("this is a DWG file; save it as DXF".into())
        } else {
            // By content, since extensions are often wrong.
            let text = text::decode(&bytes, path, warnings).map_err(|error| error.to_string())?;
            in_mercator = units::declares_web_mercator(&text);
            match text.trim_start().chars().next() {
                Some('{') => geojson::read(&text, &layers),
                _ if is_deck(&text) && floor.layers.is_some() => {
                    Err("an FDS deck has no layers; remove `layers`".into())
                }
                _ if is_deck(&text) => fds::read(&text, floor.elevation),
                Some('0' | '9') => {
                    let lines: String = text.trim_start().lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
                    dxf::read(lines.as_bytes(), &layers, floor.unit)
                }
                _ if floor.layers.is_some() => Err("a WKT file has no layers; remove `layers`".into()),
                _ => Area::try_from(text).map(|area| Self {
                    shapes: vec![Shape { role: Role::Walkable, name: String::new(), polygons: area.0 }],
                    ..Default::default()
                }),
            }
        }
        .map_err(in_file)?;
        let walkable = plan.polygons(Role::Walkable);
        let metres = units::scale(&walkable, floor.unit, plan.declared).map_err(in_file)?;
        if floor.unit.is_none() && plan.declared.is_none_or(|unit| unit == Unit::Metre) {
            units::check_mercator(&walkable, in_mercator).map_err(in_file)?;
            plan.warnings.extend(units::warning_if_coarse(&walkable));
        }
        if let flat @ 1.. = plan.shapes.iter().filter(|shape| !sanity::has_area(&shape.polygons)).count() {
            plan.warnings
                .push(format!("{flat} of its shapes enclose no area, and are not used; give walls a thickness"));
        }
        plan.shapes
            .iter_mut()
            .flat_map(|shape| &mut shape.polygons)
            .for_each(|polygon| polygon.map_coords_in_place(|point| point * metres));
        let all: Vec<Polygon> = plan.shapes.iter().flat_map(|shape| shape.polygons.clone()).collect();
        sanity::check(&all).map_err(in_file)?;
        warnings.extend(plan.warnings.drain(..).map(in_file));
        Ok(plan)
    }

    fn with(&self, role: Role) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().filter(move |shape| shape.role == role && sanity::has_area(&shape.polygons))
    }

    fn polygons(&self, role: Role) -> Vec<Polygon> {
        self.with(role).flat_map(|shape| shape.polygons.clone()).collect()
    }

    fn area(&self, role: Role) -> Option<Area> {
        Some(Area(self.polygons(role))).filter(|area| !area.0.is_empty())
    }
}

/// Replaces each floor's `file` by what the file holds, so that the scenario stands alone.
pub fn inline_files(spec: &mut Spec, folder: &Path, warnings: &mut Vec<String>) -> Result<(), Fault> {
    let (keys, mut plans): (Vec<String>, _) = (spec.floors().map(|(key, _)| key).collect(), Vec::new());
    for (key, floor) in keys.iter().zip(spec.geometry.iter_mut().chain(&mut spec.floor)) {
        plans.push(match (floor.file.take(), &floor.walkable) {
            (None, Some(_)) if floor.layers.is_some() || floor.unit.is_some_and(|unit| unit != Unit::Metre) => {
                return Err(Fault::at(key, "`unit` and `layers` describe a plan's `file`; write the WKT here in metres, or move it into a file"));
            }
            (None, Some(walkable)) => {
                units::check_inline(walkable, floor.unit, &spec.exit).map_err(|cause| Fault::at(format!("{key}.walkable"), cause))?;
                Plan::default()
            }
            (Some(file), None) => {
                let plan = Plan::read(&text::locate(folder, &file), floor, warnings).map_err(|cause| Fault::at(format!("{key}.file"), cause))?;
                (floor.walkable, floor.layers, floor.unit) = (plan.area(Role::Walkable), None, Some(Unit::Metre));
                floor.obstacles.extend(plan.area(Role::Obstacle));
                floor.barriers.extend(plan.area(Role::Barrier));
                plan
            }
            _ => return Err(Fault::at(key, "give either `walkable` or `file`")),
        });
    }
    plans.iter().enumerate().for_each(|(floor, plan)| take_places(spec, floor, plan, warnings));
    Ok(())
}

/// What the scenario gives itself comes before what the file has.
fn take_places(spec: &mut Spec, floor: usize, plan: &Plan, warnings: &mut Vec<String>) {
    let Some((numbers, written)) = spec.numbered_floors().nth(floor) else { return };
    let floor =
        if written.repeat.is_some() { FloorRef::Name(written.name.clone()) } else { FloorRef::Number(numbers.start) };
    let here = |spec: &Spec, other: &FloorRef| {
        spec.floor_numbers(other, &"").is_ok_and(|others| others.iter().any(|other| numbers.contains(other)))
    };
    let region =
        |shape: &Shape| Region { name: shape.name.clone(), floor: floor.clone(), area: Area(shape.polygons.clone()) };
    let exits = plan.with(Role::Exit).map(region).map(|Region { name, floor, area }| Exit::open(name, floor, area));
    if !spec.exit.iter().any(|exit| here(spec, &exit.floor)) {
        spec.exit.extend(exits);
    } else if plan.with(Role::Exit).next().is_some() {
        warnings.push(format!(
            "the plan file's {} are not used, since the scenario gives its own",
            crate::words::count(exits.count(), "exit", "exits")
        ));
    }
    if !spec.waypoint.iter().any(|waypoint| here(spec, &waypoint.floor))
        && spec.crowd.iter().any(|crowd| !crowd.via.is_empty())
    {
        spec.waypoint.extend(plan.with(Role::Waypoint).map(|shape| Waypoint::over(region(shape), Purpose::Via)));
    }
    for index in 0..spec.crowd.len() {
        if spec.crowd[index].area.is_none()
            && spec.crowd[index].positions.is_none()
            && spec.crowd[index].seats.is_none()
            && here(spec, &spec.crowd[index].floor)
        {
            spec.crowd[index].area = plan.area(Role::Start);
        }
    }
}
