//! Plan files, and how what they hold becomes part of the scenario.

mod assembly;
mod chains;
mod colouring;
mod curves;
mod doors;
pub mod drawing;
mod dxf;
mod fds;
mod findings;
mod geojson;
pub mod geometry;
mod levels;
mod nesting;
mod outlines;
mod placing;
mod rooms;
mod shapes;
mod splines;
pub mod units;
mod windows;

use super::crs::Frame;
use super::fds::deck::is_deck;
use super::floor_ref::FloorRef;
use super::journey::{Purpose, Waypoint};
use super::layers::{Layers, Role};
use super::shape::Area;
use super::spec::{Exit, Floor, Region, Spec};
use super::unit::Unit;
use super::{sanity, text, wkt};
use crate::error::Fault;
use assembly::Assembly;
use drawing::{Drawing, Layer};
use findings::{Findings, no_floor_among};
use geo::Polygon;
use glam::DVec2;
use placing::Placing;
use shapes::{Plan, Shape};
use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// What `check` shows of a plan file.
#[derive(Debug, Clone)]
pub struct PlanFile {
    pub path: PathBuf,
    /// The number of the first floor that is made from it.
    pub floor: usize,
    pub layers: Vec<Layer>,
    /// Where flaws were mended.
    pub mended: Vec<DVec2>,
}

/// The format goes by the content, since extensions are often wrong. An error names the file.
pub fn read_drawing(
    path: &Path,
    floor: &Floor,
    layers: &Layers,
    warnings: &mut Vec<String>,
) -> Result<Drawing, String> {
    let bytes = text::read_bytes(path).map_err(|error| error.to_string())?;
    let in_file = |cause: String| format!("{}: {cause}", path.display());
    // A DXF file says itself how its names are encoded.
    let starts_like_dxf = |bytes: &[u8]| matches!(bytes.trim_ascii_start(), [b'0' | b'9', ..]);
    let is_plain_dxf = starts_like_dxf(&bytes) && text::marked_encoding(&bytes).is_none();
    if dxf::is_binary(&bytes) || (is_plain_dxf && !is_deck(&String::from_utf8_lossy(&bytes))) {
        return dxf::read(&bytes, layers, floor.unit).map_err(in_file);
    }
    if bytes.starts_with(b"AC10") {
        return Err(in_file("this is a DWG file; save it as DXF".into()));
    }
    let text = text::decode(&bytes, path, warnings).map_err(|error| error.to_string())?;
    let drawing = match text.trim_start().chars().next() {
        Some('{') => geojson::read(&text, layers, floor.walkable.is_some()),
        _ if text.trim_start().starts_with("ISO-10303-21") => {
            Err("this is an IFC model; make a scenario of it with `throng-ifc`".into())
        }
        _ if is_deck(&text) && floor.layers.is_some() => Err("an FDS deck has no layers; remove `layers`".into()),
        _ if is_deck(&text) => fds::read(&text, floor.elevation),
        _ if starts_like_dxf(text.as_bytes()) => dxf::read(text.as_bytes(), layers, floor.unit),
        _ if floor.layers.is_some() => Err("a WKT file has no layers; remove `layers`".into()),
        _ => {
            let crs = wkt::declared_system(&text);
            let floor = |area: Area| Shape { role: Role::Walkable, name: String::new(), polygons: area.0 };
            Area::try_from(text).map(|area| Drawing { crs, ..Drawing::of_shapes(vec![floor(area)]) })
        }
    };
    drawing.map_err(in_file)
}

/// Fails where nothing says what the floor is.
fn check_layers(drawing: &Drawing, floor: &Floor, layers: &Layers) -> Result<(), String> {
    let with_shapes = drawing.layers.iter().filter(|layer| layer.has_shapes());
    let drawn: BTreeSet<String> = with_shapes.map(|layer| layer.title().into()).collect();
    layers.check_against(&drawn)?;
    // Beside layers that nobody has named, obstacles are more likely to have their floor there than to enclose it.
    let are_walls = drawing.is_cad && (layers.names_obstacles() || findings::unused(&drawing.layers).is_none());
    let can_enclose = layers.names_walls() || (are_walls && drawing.has(Role::Obstacle));
    if drawing.figures.is_empty() || !(drawing.has(Role::Walkable) || floor.walkable.is_some() || can_enclose) {
        let unread = drawing.layers.iter().flat_map(Layer::warnings).map(|warning| format!("\n{warning}"));
        return Err(no_floor_among(&drawn) + &unread.collect::<String>());
    }
    Ok(())
}

impl Plan {
    fn read(
        file: &mut PlanFile,
        floor: &Floor,
        door_lines: &[[DVec2; 2]],
        frame: &mut Frame,
        warnings: &mut Vec<String>,
    ) -> Result<Self, String> {
        let mut layers = floor.layers.clone().unwrap_or_default();
        layers.wants_doors = floor.keep_walls == Some(true);
        layers.level = floor.level;
        let mut drawing = read_drawing(&file.path, floor, &layers, warnings)?;
        let in_file = |cause: String| format!("{}: {cause}", file.path.display());
        if floor.level.is_some() && !drawing.is_geojson {
            return Err(in_file("only a GeoJSON file has levels; remove `level`".into()));
        }
        check_layers(&drawing, floor, &layers).map_err(in_file)?;
        let mut said = std::mem::take(&mut drawing.warnings);
        said.extend(findings::unused(&drawing.layers));
        said.extend(drawing.layers.iter().flat_map(Layer::warnings));

        let placing = Placing::of(&drawing, floor, frame, &mut said).map_err(in_file)?;
        drawing.move_points(&|point| placing.in_metres(point));
        if !drawing.figures.iter().all(|figure| geometry::are_finite(&figure.form.points())) {
            return Err(in_file("part of it is outside its coordinate system; cut it down to the site".into()));
        }
        file.layers = std::mem::take(&mut drawing.layers);
        let flaws = std::mem::take(&mut drawing.flaws);
        let mut findings =
            Findings { layers: &file.layers, describe: &|point| placing.describe(point), flaws, warnings: said };
        let assembled =
            crate::guard::guarded(|| Assembly { floor, door_lines, findings: &mut findings }.plan_of(drawing));
        let shapes = assembled.iter().flatten().flat_map(|plan| &plan.shapes);
        if let flat @ 1.. = shapes.filter(|shape| !sanity::has_area(&shape.polygons)).count() {
            findings.warn(format!("{flat} of its shapes enclose no area, and are not used; give walls a thickness"));
        }
        file.mended = findings.warn_of_flaws();
        warnings.extend(findings.warnings.into_iter().map(in_file));
        let plan = assembled
            .unwrap_or_else(|| Err("its shapes cannot be joined; look for any that lie far from the plan".into()))
            .map_err(in_file)?;
        if floor.walkable.is_none() && plan.with(Role::Walkable).next().is_none() {
            return Err(in_file(
                "it has no walkable area; draw the floor as a closed outline, or give `walkable` beside `file`".into(),
            ));
        }
        let all: Vec<Polygon> = plan.shapes.iter().flat_map(|shape| shape.polygons.clone()).collect();
        sanity::check(&all).map_err(in_file)?;
        Ok(plan)
    }
}

/// Replaces each floor's `file` by what the file holds, so that the scenario stands alone.
pub fn inline_files(
    spec: &mut Spec,
    folder: &Path,
    frame: &mut Frame,
    warnings: &mut Vec<String>,
) -> Result<Vec<PlanFile>, Fault> {
    let keys: Vec<String> = spec.floors().map(|(key, _)| key).collect();
    let numbers: Vec<Range<usize>> = spec.numbered_floors().map(|(numbers, _)| numbers).collect();
    let (mut plans, mut files) = (Vec::new(), Vec::new());
    for (index, (key, numbers)) in keys.iter().zip(numbers).enumerate() {
        let keeps_walls = spec.floors().nth(index).is_some_and(|(_, floor)| floor.keep_walls == Some(true));
        let doors = spec.door.iter().filter(|door| keeps_walls && is_among(spec, &door.floor, &numbers));
        let door_lines: Vec<[DVec2; 2]> = doors.filter(|door| !door.line.is_absent()).map(|door| door.line.0).collect();
        let Some(floor) = spec.geometry.iter_mut().chain(&mut spec.floor).nth(index) else { break };
        let describes_file = floor.layers.is_some()
            || floor.keep_walls.is_some()
            || floor.level.is_some()
            || floor.unit.is_some_and(|unit| unit != Unit::Metre);
        if let Some(walkable) = &floor.walkable {
            units::check_inline(walkable, floor.unit, &spec.exit)
                .map_err(|cause| Fault::at(format!("{key}.walkable"), cause))?;
        }
        let Some(name) = floor.file.take() else {
            if floor.walkable.is_none() {
                return Err(Fault::at(key, "give `walkable` or `file`, or both"));
            }
            if describes_file {
                return Err(Fault::at(
                    key,
                    "`unit`, `layers`, `level` and `keep_walls` describe a plan's `file`; write the WKT here in metres, or move it into a file",
                ));
            }
            plans.push(Plan::default());
            continue;
        };
        let mut file = PlanFile {
            path: text::locate(folder, &name),
            floor: numbers.start,
            layers: Vec::new(),
            mended: Vec::new(),
        };
        let plan = Plan::read(&mut file, floor, &door_lines, frame, warnings)
            .map_err(|cause| Fault::at(format!("{key}.file"), cause))?;
        floor.layers = None;
        floor.keep_walls = None;
        floor.level = None;
        floor.unit = Some(Unit::Metre);
        floor.walkable = floor.walkable.take().or(plan.area(Role::Walkable));
        floor.obstacles.extend(plan.area(Role::Obstacle));
        floor.barriers.extend(plan.area(Role::Barrier));
        plans.push(plan);
        files.push(file);
    }
    for (floor, plan) in plans.iter().enumerate() {
        take_places(spec, floor, plan, warnings);
    }
    Ok(files)
}

fn is_among(spec: &Spec, floor: &FloorRef, numbers: &Range<usize>) -> bool {
    spec.floor_numbers(floor, &"").is_ok_and(|own| own.iter().any(|number| numbers.contains(number)))
}

/// What the scenario gives itself comes before what the file has.
fn take_places(spec: &mut Spec, floor: usize, plan: &Plan, warnings: &mut Vec<String>) {
    let Some((numbers, written)) = spec.numbered_floors().nth(floor) else { return };
    let floor =
        if written.repeat.is_some() { FloorRef::Name(written.name.clone()) } else { FloorRef::Number(numbers.start) };
    let here = |spec: &Spec, other: &FloorRef| is_among(spec, other, &numbers);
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
        let waypoint = |Region { name, floor, area }| Waypoint::over(name, floor, area, Purpose::Via);
        spec.waypoint.extend(plan.with(Role::Waypoint).map(region).map(waypoint));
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
