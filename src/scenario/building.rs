//! The keys of a building's parts: stairwells, lifts and blocks of seats.

use super::floor_ref::FloorRef;
use super::shape::{Area, Line, Point};
use super::times::{Passage, Times};
use crate::error::Fault;
use crate::model::records::TICK;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum StairShape {
    #[default]
    U,
    Straight,
    Spiral,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Turn {
    #[default]
    Left,
    Right,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stairwell {
    #[serde(default)]
    pub name: String,
    pub from: FloorRef,
    pub to: FloorRef,
    pub area: Area,
    pub door: Line,
    pub last_door: Option<Line>,
    pub width: f64,
    #[serde(default)]
    pub shape: StairShape,
    #[serde(default)]
    pub turn: Turn,
    pub opens: Option<Times>,
    pub closes: Option<Times>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Lift {
    #[serde(default)]
    pub name: String,
    pub from: FloorRef,
    pub to: FloorRef,
    pub stops: Option<FloorRef>,
    pub area: Area,
    pub door: Line,
    #[serde(default = "whole::<1>")]
    pub cars: u32,
    #[serde(default = "whole::<13>")]
    pub capacity: u32,
    #[serde(default = "whole::<4>")]
    pub wheelchair_places: u32,
    #[serde(default = "hundredths::<160>")]
    pub speed: f64,
    #[serde(default = "hundredths::<100>")]
    pub acceleration: f64,
    #[serde(default = "hundredths::<300>")]
    pub door_time: f64,
    #[serde(default = "hundredths::<100>")]
    pub transfer_time: f64,
    pub opens: Option<Times>,
    pub closes: Option<Times>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Seats {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub area: Area,
    pub facing: Point,
    #[serde(default = "hundredths::<90>")]
    pub pitch: f64,
    #[serde(default = "hundredths::<45>")]
    pub clearway: f64,
    #[serde(default = "hundredths::<50>")]
    pub seat_width: f64,
    #[serde(default)]
    pub aisles: Vec<Line>,
    #[serde(default = "hundredths::<120>")]
    pub aisle_width: f64,
}

fn whole<const VALUE: u32>() -> u32 {
    VALUE
}

fn hundredths<const VALUE: u32>() -> f64 {
    f64::from(VALUE) / 100.0
}

impl Stairwell {
    pub fn passage(&self) -> Passage<'_> {
        Passage::of(&self.opens, &self.closes)
    }

    pub fn check(&self, key: &str) -> Result<(), Fault> {
        Fault::unless_within(format_args!("{key}.width"), self.width, 0.6..=10.0)?;
        self.passage().check_times(key)
    }
}

impl Lift {
    pub fn passage(&self) -> Passage<'_> {
        Passage::of(&self.opens, &self.closes)
    }

    /// Where a wheelchair takes more places than there are.
    pub fn lack_of_room(&self) -> String {
        let Self { name, capacity, wheelchair_places, .. } = self;
        format!(
            "lift `{name}` takes no wheelchair, since one needs {wheelchair_places} places and its car has {capacity}"
        )
    }

    pub fn check(&self, key: &str) -> Result<(), Fault> {
        Fault::unless_within(format_args!("{key}.cars"), self.cars, 1..=16)?;
        Fault::unless_within(format_args!("{key}.capacity"), self.capacity, 1..=200)?;
        Fault::unless_within(format_args!("{key}.wheelchair_places"), self.wheelchair_places, 1..=200)?;
        Fault::unless_within(format_args!("{key}.speed"), self.speed, 0.05..=25.0)?;
        Fault::unless_within(format_args!("{key}.acceleration"), self.acceleration, 0.05..=1000.0)?;
        Fault::unless_within(format_args!("{key}.door_time"), self.door_time, 0.0..=120.0)?;
        Fault::unless_within(format_args!("{key}.transfer_time"), self.transfer_time, TICK.into()..=120.0)?;
        self.passage().check_times(key)
    }
}

impl Seats {
    pub fn check(&self, key: &str) -> Result<(), Fault> {
        Fault::unless_within(format_args!("{key}.pitch"), self.pitch, 0.4..=5.0)?;
        Fault::unless_within(format_args!("{key}.clearway"), self.clearway, 0.3..=5.0)?;
        Fault::unless_within(format_args!("{key}.seat_width"), self.seat_width, 0.4..=5.0)?;
        Fault::unless_within(format_args!("{key}.aisle_width"), self.aisle_width, 0.4..=20.0)?;
        if self.clearway > self.pitch - 0.05 {
            let message =
                format!("{} m leave no room for a seat in a `pitch` of {} m; give less", self.clearway, self.pitch);
            return Err(Fault::at(format!("{key}.clearway"), message));
        }
        if !(1e-6..1e6).contains(&self.facing.0.length()) {
            return Err(Fault::at(format!("{key}.facing"), "give the direction in which people look, such as [0, 1]"));
        }
        Ok(())
    }
}
