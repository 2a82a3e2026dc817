//! Crowds that come from a file: a list of people, or measured trajectories. Either is written into the
//! crowd, so that the scenario stands alone.

use super::crowd::{Crowd, FASTEST, too_many_listed};
use super::limits::LISTED;
use super::measure::Measure;
use super::plan::layers::Names;
use super::plan::units::Unit;
use super::shape::{Area, Point};
use super::source::nearest;
use super::spec::{Exit, Floor, Spec};
use super::table::Table;
use super::text;
use super::tracks::{Stated, Track, Tracks};
use super::value::Value;
use crate::error::Fault;
use geo::{Closest, ClosestPoint, Intersects};
use glam::DVec2;
use std::collections::BTreeMap;
use std::path::Path;

/// Measured people who left within one square of this size share an exit, m. It doubles until there are
/// few enough.
const EXIT_SQUARE: f64 = 1.0;
const MOST_EXITS: usize = 64;
/// How far such an exit reaches round the places where they left, m.
const EXIT_MARGIN: f64 = 0.2;
/// The speed at which someone enters is measured over this many seconds, in which a head sways to and fro.
const FIRST_STRIDE: f64 = 1.0;
/// People whose heights differ by this much stand on different floors, m.
const STOREY: f64 = 2.0;
/// A tracked head may lean this far over a wall, m.
const LEAN: f64 = 0.5;

pub fn inline_files(spec: &mut Spec, folder: &Path, warnings: &mut Vec<String>) -> Result<(), Fault> {
    for index in 0..spec.crowd.len() {
        let floor = spec.floor_number(&spec.crowd[index].floor, "").ok();
        let floor = floor.and_then(|number| spec.geometry.iter().chain(&spec.floor).nth(number));
        let crowd = &mut spec.crowd[index];
        let (file, trajectories, stated) = (
            crowd.file.take(),
            crowd.trajectories.take(),
            Stated { unit: crowd.unit.take(), fps: crowd.fps.take(), by_flags: false },
        );
        let at = |key: &'static str| move |message: String| Fault::at(format!("crowd.{index}.{key}"), message);
        match (file, trajectories) {
            (None, None) if stated.unit.is_none() && stated.fps.is_none() => {}
            (None, None) => {
                return Err(at("unit")("`unit` and `fps` describe a `file` or `trajectories`; remove them".into()));
            }
            (Some(file), None) if crowd.sizes_given() == 0 => {
                read_list(&text::locate(folder, &file), stated.unit, crowd, warnings).map_err(at("file"))?
            }
            (None, Some(_)) if crowd.enter.is_some() => {
                return Err(at("enter")("`trajectories` say when each person enters; remove it".into()));
            }
            (None, Some(file)) if crowd.sizes_given() == 0 => {
                let tracks = Tracks::read(&text::locate(folder, &file), stated, warnings)
                    .map_err(|error| at("trajectories")(error.to_string()))?;
                spec.exit.extend(replay(&tracks, floor, crowd, index, warnings));
            }
            _ => return Err(Fault::at(format!("crowd.{index}"), super::crowd::ONE_SIZE)),
        }
    }
    Ok(())
}

fn read_list(path: &Path, unit: Option<Unit>, crowd: &mut Crowd, warnings: &mut Vec<String>) -> Result<(), String> {
    let text = text::read(path, warnings).map_err(|error| error.to_string())?;
    let in_file = |cause: String| format!("{}: {cause}", path.display());
    let table = Table::find(&text, &[&["x"], &["y"]])
        .ok_or_else(|| in_file("no row names the columns x and y; add a header such as x,y,speed".into()))?;
    table.check_names().map_err(in_file)?;
    if text.lines().nth(LISTED + LISTED / 10).is_some() {
        return Err(in_file(too_many_listed()));
    }
    let (mut numbers, mut exits, exit) = (BTreeMap::new(), Vec::new(), table.column(&["exit"]));
    for (column, (written, name)) in table.columns.iter().enumerate() {
        let is_place = ["x", "y"].contains(&name.as_str());
        if crowd.attribute_named(name).is_some_and(|it| it.0.is_some()) || (name == "exit" && crowd.exit.is_some()) {
            return Err(in_file(format!("it has a column `{written}`, and the crowd a key `{name}`; remove one")));
        }
        if is_place || crowd.attribute_named(name).is_some() {
            let factor = table.factor(column, Measure::of_key(name)).map_err(in_file)?;
            let factor = factor.or(unit.filter(|_| is_place).map(Unit::metres)).unwrap_or(1.0);
            numbers.insert(name.as_str(), (column, Vec::new(), factor));
        } else if !["", "id", "name", "z", "exit"].contains(&name.as_str()) {
            warnings.push(in_file(format!(
                "the column `{written}` is not used; did you mean `{}`?",
                nearest(name, Crowd::ATTRIBUTES).unwrap_or("x")
            )));
        }
    }
    let mut heights = Vec::new();
    for row in table.rows() {
        let row = row.map_err(in_file)?;
        heights.extend(table.column(&["z"]).and_then(|column| row.text(column).replace(',', ".").parse::<f64>().ok()));
        for (name, (column, values, factor)) in &mut numbers {
            let value = table.number(&row, *column).map_err(in_file)? * *factor;
            let allowed =
                crowd.attribute_named(name).map_or(Ok(()), |(_, allowed)| Fault::unless_within("", value, allowed));
            values.push(
                allowed
                    .map(|()| value)
                    .map_err(|fault| in_file(format!("line {}, column {name}: {}", row.line, fault.message)))?,
            );
        }
        exits.extend(exit.map(|column| row.text(column).to_string()));
    }
    if heights.iter().any(|height| (height - heights[0]).abs() * numbers["x"].2 > STOREY) {
        warnings
            .push(in_file("its column z is not used, and all are put on one floor; give each floor a crowd".into()));
    }
    let positions: Vec<Point> =
        numbers["x"].1.iter().zip(&numbers["y"].1).map(|(&x, &y)| Point(DVec2::new(x, y))).collect();
    if positions.is_empty() {
        return Err(in_file("it lists nobody; add a row for each person".into()));
    }
    (crowd.positions, crowd.exit) = (Some(positions), exit.map(|_| Names::Many(exits)).or(crowd.exit.take()));
    for (name, (_, values, _)) in numbers {
        crowd
            .attribute_named(name)
            .into_iter()
            .zip([values])
            .for_each(|((value, _), values)| *value = Some(Value::Each(values)));
    }
    Ok(())
}

/// A point that lies just beyond the floor's edge or just inside an obstacle, moved well onto the floor.
fn onto_floor(point: DVec2, floor: &Floor) -> DVec2 {
    let place = geo::Point::from(point.to_array());
    let walkable = || floor.walkable.iter().flat_map(|area| &area.0);
    let blocking = floor.obstacles.iter().chain(&floor.barriers).flat_map(|area| &area.0);
    let mut edges: Vec<&geo::Polygon> = blocking.filter(|polygon| polygon.intersects(&place)).collect();
    if !walkable().any(|polygon| polygon.intersects(&place)) {
        edges = walkable().collect();
    }
    let mut shortest = DVec2::INFINITY;
    for ring in edges.into_iter().flat_map(|polygon| polygon.interiors().iter().chain([polygon.exterior()])) {
        if let Closest::SinglePoint(nearest) = ring.closest_point(&place) {
            let way = DVec2::from(nearest.x_y()) - point;
            shortest = if way.length() < shortest.length() { way } else { shortest };
        }
    }
    if shortest.length() <= LEAN { point + shortest + EXIT_MARGIN * shortest.normalize_or_zero() } else { point }
}

/// Each person enters where, when and as fast as they did. Unless the crowd has an exit, returns exits for where they left.
fn replay(
    tracks: &Tracks,
    floor: Option<&Floor>,
    crowd: &mut Crowd,
    index: usize,
    warnings: &mut Vec<String>,
) -> Vec<Exit> {
    let (firsts, lasts): (Vec<_>, Vec<_>) = tracks.0.values().map(|track| (track[0], track[track.len() - 1].1)).unzip();
    crowd.positions = Some(firsts.iter().map(|first| Point(first.1)).collect());
    (crowd.enter, crowd.leeway) =
        (Some(Value::Each(firsts.iter().map(|first| first.0).collect())), crowd.leeway.or(Some(LEAN)));
    // They did not go round the queue that was measured.
    crowd.weighs_queues = crowd.weighs_queues.or(Some(false));
    let start_speeds = tracks.0.values().map(|track| {
        let (first, later) = (track[0], track[track.partition_point(|it| it.0 <= track[0].0 + FIRST_STRIDE) - 1]);
        ((first.1.distance(later.1) / (later.0 - first.0).max(1e-9)).min(FASTEST) * 1e3).round() / 1e3
    });
    crowd.start_speed = crowd.start_speed.take().or(Some(Value::Each(start_speeds.collect())));
    if crowd.exit.is_some() {
        return Vec::new();
    }
    let comes_back = |track: &&Track| {
        let from_start = |point: &(f64, DVec2)| point.1.distance(track[0].1);
        from_start(&track[track.len() - 1]) < EXIT_SQUARE && track.iter().any(|it| from_start(it) > 3.0 * EXIT_SQUARE)
    };
    if let returning @ 1.. = tracks.0.values().filter(comes_back).count() {
        warnings.push(format!("{returning} of the trajectories end where they began, so those people leave at once"));
    }
    let lasts: Vec<DVec2> = lasts.into_iter().map(|last| floor.map_or(last, |floor| onto_floor(last, floor))).collect();
    let square = |point: DVec2, size: f64| (point / size).floor().as_i64vec2().to_array();
    let (mut size, mut squares) = (EXIT_SQUARE / 2.0, BTreeMap::new());
    while squares.is_empty() || squares.len() > MOST_EXITS {
        (size, squares) = (2.0 * size, BTreeMap::new());
        for &last in &lasts {
            let (low, high) = squares.entry(square(last, size)).or_insert((last, last));
            (*low, *high) = (low.min(last), high.max(last));
        }
    }
    let name =
        |square: [i64; 2]| format!("end-{index}-{}", squares.keys().position(|&known| known == square).unwrap_or(0));
    crowd.exit = Some(Names::Many(lasts.iter().map(|&last| name(square(last, size))).collect()));
    let exit = |(&square, &(low, high)): (&[i64; 2], &(DVec2, DVec2))| {
        let corner = glam::I64Vec2::from(square).as_dvec2() * size;
        let [low, high] = [(low - EXIT_MARGIN).max(corner), (high + EXIT_MARGIN).min(corner + size)]
            .map(|it| ((it * 1e3).round() / 1e3).to_array());
        Exit {
            assigned_only: true,
            ..Exit::open(name(square), crowd.floor.clone(), Area(vec![geo::Rect::new(low, high).to_polygon()]))
        }
    };
    squares.iter().map(exit).collect()
}
