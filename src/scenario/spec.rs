//! The keys of a scenario file. docs/scenario.md says what each one means.

use super::building::{Lift, Seats, Stairwell};
use super::crowd::Crowd;
use super::floor_ref::FloorRef;
use super::journey::{Refuge, Waypoint};
use super::layers::Layers;
use super::shape::{Area, Line, Point};
use super::smoke::Smoke;
use super::spelling::suggest;
use super::times::{Passage, Times};
use super::unit::Unit;
use super::value::Value;
use crate::error::{Basis, Fault};
use crate::model::Model;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Spec {
    pub format: u32,
    pub seed: u64,
    pub duration: f64,
    pub fps: f64,
    pub alarm: Option<f64>,
    pub crs: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    pub model: Model,
    pub geometry: Option<Floor>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub floor: Vec<Floor>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stair: Vec<Stair>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stairwell: Vec<Stairwell>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lift: Vec<Lift>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub seats: Vec<Seats>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exit: Vec<Exit>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub door: Vec<Door>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub waypoint: Vec<Waypoint>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub refuge: Vec<Refuge>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub line: Vec<CountingLine>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub zone: Vec<Region>,
    pub crowd: Vec<Crowd>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub hazard: Vec<Hazard>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub smoke: Vec<Smoke>,
    /// The scenario before its repeats were written out, if it has any.
    #[serde(skip)]
    pub written: Option<Arc<Spec>>,
}

impl Default for Spec {
    fn default() -> Self {
        Self {
            format: FORMAT,
            seed: 1,
            duration: 3600.0,
            fps: 2.0,
            alarm: None,
            crs: None,
            left_out: Vec::new(),
            model: Model::default(),
            geometry: None,
            floor: Vec::new(),
            stair: Vec::new(),
            stairwell: Vec::new(),
            lift: Vec::new(),
            seats: Vec::new(),
            exit: Vec::new(),
            door: Vec::new(),
            waypoint: Vec::new(),
            refuge: Vec::new(),
            line: Vec::new(),
            zone: Vec::new(),
            crowd: Vec::new(),
            hazard: Vec::new(),
            smoke: Vec::new(),
            written: None,
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Floor {
    pub name: String,
    pub elevation: f64,
    pub repeat: Option<usize>,
    pub rise: Option<f64>,
    pub first: Option<usize>,
    pub walkable: Option<Area>,
    pub file: Option<String>,
    pub unit: Option<Unit>,
    pub layers: Option<Layers>,
    pub keep_walls: Option<bool>,
    pub level: Option<f64>,
    pub obstacles: Vec<Area>,
    pub barriers: Vec<Area>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StairKind {
    #[default]
    Stair,
    Ramp,
    Escalator,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stair {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub kind: StairKind,
    pub from: FloorRef,
    pub to: FloorRef,
    pub start: Line,
    pub end: Line,
    /// The lines across a flight that winds, in order from `start` to `end`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub through: Vec<Line>,
    pub speed: Option<f64>,
    pub max_flow: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Exit {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    #[serde(default, skip_serializing_if = "Area::is_absent")]
    pub area: Area,
    pub at: Option<Point>,
    pub width: Option<f64>,
    pub opens: Option<Times>,
    pub closes: Option<Times>,
    pub max_flow: Option<f64>,
    pub capacity: Option<u32>,
    #[serde(default)]
    pub assigned_only: bool,
}

impl Exit {
    pub fn open(name: String, floor: FloorRef, area: Area) -> Self {
        Self {
            name,
            floor,
            area,
            at: None,
            width: None,
            opens: None,
            closes: None,
            max_flow: None,
            capacity: None,
            assigned_only: false,
        }
    }

    pub fn passage(&self) -> Passage<'_> {
        Passage::of(&self.opens, &self.closes)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Door {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    #[serde(default, skip_serializing_if = "Line::is_absent")]
    pub line: Line,
    pub at: Option<Point>,
    pub width: Option<f64>,
    pub lanes: Option<usize>,
    pub pitch: Option<f64>,
    /// For a lane, the name of the door as it was written.
    #[serde(skip)]
    pub bank: Option<String>,
    pub opens: Option<Times>,
    pub closes: Option<Times>,
    pub max_flow: Option<f64>,
    #[serde(default)]
    pub one_way: bool,
    pub service: Option<Value>,
    pub opening_time: Option<f64>,
}

impl Door {
    pub fn passage(&self) -> Passage<'_> {
        Passage::of(&self.opens, &self.closes)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CountingLine {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub line: Line,
}

/// A measuring zone.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Region {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub area: Area,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Hazard {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub position: Point,
    pub radius: f64,
    #[serde(default)]
    pub start: f64,
    pub end: Option<f64>,
    #[serde(default = "one")]
    pub intensity: f64,
    #[serde(default)]
    pub rise: f64,
    #[serde(default)]
    pub fade: f64,
    #[serde(default)]
    pub core: f64,
    #[serde(default)]
    pub growth: f64,
    pub max_core: Option<f64>,
    #[serde(default)]
    pub velocity: Point,
    pub lethal_after: Option<f64>,
}

fn one() -> f64 {
    1.0
}

impl Spec {
    pub fn to_toml(&self) -> String {
        toml::to_string(&self.as_written()).expect("a checked scenario holds only what TOML can")
    }

    pub fn to_value(&self) -> toml::Value {
        toml::Value::try_from(self.as_written()).expect("what was read from TOML can be written as TOML")
    }

    /// With its repeats as short as they were given. A study may have changed the seed or the duration since.
    fn as_written(&self) -> Cow<'_, Self> {
        match &self.written {
            Some(written) => Cow::Owned(Self { seed: self.seed, duration: self.duration, ..Self::clone(written) }),
            None => Cow::Borrowed(self),
        }
    }

    pub fn floor_name(&self, number: usize) -> &str {
        self.geometry.iter().chain(&self.floor).nth(number).map_or("", |floor| &floor.name)
    }

    /// The doors' rows in the results, each with its gates. A bank has one before those of its lanes.
    pub fn door_rows(&self) -> Vec<(&String, Vec<u32>)> {
        let doors: Vec<(u32, &Door)> = (self.exit.len() as u32..).zip(&self.door).collect();
        let mut rows = Vec::new();
        for lanes in doors.chunk_by(|a, b| a.1.bank == b.1.bank) {
            rows.extend(lanes[0].1.bank.as_ref().map(|name| (name, lanes.iter().map(|lane| lane.0).collect())));
            rows.extend(lanes.iter().map(|&(gate, door)| (&door.name, vec![gate])));
        }
        rows
    }

    /// Of the flights and then of the stairwells.
    pub fn stair_names(&self) -> impl Iterator<Item = &String> {
        self.stair.iter().map(|it| &it.name).chain(self.stairwell.iter().map(|it| &it.name))
    }

    /// The floors in the order of their numbers, each with its key.
    pub fn floors(&self) -> impl Iterator<Item = (String, &Floor)> {
        let listed = self.floor.iter().enumerate().map(|(index, floor)| (format!("floor.{index}"), floor));
        self.geometry.iter().map(|floor| ("geometry".to_string(), floor)).chain(listed)
    }

    /// Every area, with its key.
    pub fn areas(&self) -> impl Iterator<Item = (String, &Area)> {
        fn listed<'a>(list: &str, areas: impl Iterator<Item = Option<&'a Area>>) -> Vec<(String, &'a Area)> {
            areas.enumerate().filter_map(|(index, area)| Some((format!("{list}.{index}.area"), area?))).collect()
        }
        let of_floors = self.floors().flat_map(|(key, floor)| {
            let lists = [
                ("walkable", floor.walkable.as_slice()),
                ("obstacles", &floor.obstacles),
                ("barriers", &floor.barriers),
            ];
            lists.into_iter().flat_map(move |(name, areas)| std::iter::repeat(format!("{key}.{name}")).zip(areas))
        });
        let others = [
            listed("exit", self.exit.iter().map(|it| Some(&it.area))),
            listed("waypoint", self.waypoint.iter().map(|it| Some(&it.area))),
            listed("stairwell", self.stairwell.iter().map(|it| Some(&it.area))),
            listed("lift", self.lift.iter().map(|it| Some(&it.area))),
            listed("seats", self.seats.iter().map(|it| Some(&it.area))),
            listed("zone", self.zone.iter().map(|it| Some(&it.area))),
            listed("smoke", self.smoke.iter().map(|it| it.area.as_ref())),
            listed("crowd", self.crowd.iter().map(|it| it.area.as_ref())),
        ];
        of_floors.chain(others.into_iter().flatten())
    }

    /// Gives every unnamed thing a name such as `exit-0`.
    pub fn fill_names(&mut self) -> Result<(), Fault> {
        fill("floor", self.geometry.iter_mut().chain(&mut self.floor).map(|it| &mut it.name))?;
        fill("stair", self.stair.iter_mut().map(|it| &mut it.name))?;
        fill("stairwell", self.stairwell.iter_mut().map(|it| &mut it.name))?;
        fill("lift", self.lift.iter_mut().map(|it| &mut it.name))?;
        fill("seats", self.seats.iter_mut().map(|it| &mut it.name))?;
        fill("refuge", self.refuge.iter_mut().map(|it| &mut it.name))?;
        fill("exit", self.exit.iter_mut().map(|it| &mut it.name))?;
        fill("door", self.door.iter_mut().map(|it| &mut it.name))?;
        fill("waypoint", self.waypoint.iter_mut().map(|it| &mut it.name))?;
        fill("line", self.line.iter_mut().map(|it| &mut it.name))?;
        fill("zone", self.zone.iter_mut().map(|it| &mut it.name))?;
        fill("crowd", self.crowd.iter_mut().map(|it| &mut it.name))?;
        fill("smoke", self.smoke.iter_mut().map(|it| &mut it.name))?;
        fill("hazard", self.hazard.iter_mut().map(|it| &mut it.name))
    }
}

pub(super) fn fill<'a>(list: &str, names: impl Iterator<Item = &'a mut String>) -> Result<(), Fault> {
    let mut taken = std::collections::HashSet::new();
    for (index, name) in names.enumerate() {
        if name.is_empty() {
            *name = format!("{list}-{index}");
        }
        if !taken.insert(name.clone()) {
            return Err(Fault::at(
                format!("{list}.{index}.name"),
                format!("another {list} is named `{name}`; rename one"),
            )
            .judged_by(Basis::Ways));
        }
    }
    Ok(())
}

/// The index of `name` among `names`.
pub fn find<'a>(
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
    what: &str,
    key: impl std::fmt::Display,
) -> Result<usize, Fault> {
    let index = names.clone().position(|known| known == name);
    let message = || format!("no {what} is named `{name}`; {}", suggest(name, names));
    let basis = if what == "floor" { Basis::Floors } else { Basis::Ways };
    index.ok_or_else(|| Fault::at(key.to_string(), message()).judged_by(basis))
}

/// The format number of the scenarios that this version writes.
pub const FORMAT: u32 = 1;
