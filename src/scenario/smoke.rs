//! The keys of `[[smoke]]`: the output of FDS, or given values.

use super::floor_ref::FloorRef;
use super::limits::{DURATION, HAZARDS};
use super::shape::Area;
use super::text;
use super::times::check_time_series;
use crate::error::Fault;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;
use std::path::Path;

/// In the order of `Air`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Quantity {
    Extinction,
    Co,
    Co2,
    O2,
    Temperature,
}

impl Quantity {
    pub const ALL: [Self; 5] = [Self::Extinction, Self::Co, Self::Co2, Self::O2, Self::Temperature];

    pub fn key(self) -> &'static str {
        ["extinction", "co", "co2", "o2", "temperature"][self as usize]
    }

    pub fn in_words(self) -> &'static str {
        ["extinction", "CO", "CO₂", "O₂", "temperature"][self as usize]
    }

    pub fn unit(self) -> &'static str {
        ["/m", "ppm", "%", "%", "°C"][self as usize]
    }

    pub fn range(self) -> RangeInclusive<f64> {
        [0.0..=1e4, 0.0..=1e6, 0.0..=100.0, 0.0..=100.0, -273.0..=5000.0][self as usize].clone()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number, or a list of [time, value]")]
pub enum Level {
    Steady(f64),
    /// It changes evenly between two points, and stays as it is before the first and after the last.
    Changing(Vec<[f64; 2]>),
}

impl Level {
    pub fn at(&self, time: f64) -> f64 {
        let points = match self {
            Self::Steady(value) => return *value,
            Self::Changing(points) => points,
        };
        let next = points.partition_point(|point| point[0] <= time);
        let [start, first] = points[next.saturating_sub(1)];
        let [end, last] = points[next.min(points.len() - 1)];
        if end > start { first + (last - first) * (time - start) / (end - start) } else { first }
    }

    pub fn last_change(&self) -> f64 {
        match self {
            Self::Steady(_) => 0.0,
            Self::Changing(points) => points[points.len() - 1][0],
        }
    }

    fn check(&self, key: &str, allowed: RangeInclusive<f64>) -> Result<(), Fault> {
        let points = match self {
            Self::Steady(value) => return Fault::unless_within(key, *value, allowed),
            Self::Changing(points) => points,
        };
        check_time_series(key, points, allowed, "give [time, value] in the order of time, such as [[0, 0], [60, 2]]")
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Smoke {
    pub name: String,
    /// Left out, it is every floor for a file, and the first for given values.
    pub floor: Option<FloorRef>,
    pub start: f64,
    pub file: Option<String>,
    pub offset: Option<[f64; 3]>,
    pub quantities: Option<Vec<Quantity>>,
    pub area: Option<Area>,
    pub end: Option<f64>,
    pub extinction: Option<Level>,
    pub co: Option<Level>,
    pub co2: Option<Level>,
    pub o2: Option<Level>,
    pub temperature: Option<Level>,
}

impl Smoke {
    pub fn given(&self) -> impl Iterator<Item = (Quantity, &Level)> {
        let levels = [&self.extinction, &self.co, &self.co2, &self.o2, &self.temperature];
        Quantity::ALL.into_iter().zip(levels).filter_map(|(quantity, level)| Some((quantity, level.as_ref()?)))
    }

    fn check(&self, key: &str) -> Result<(), Fault> {
        let has_file = self.file.is_some();
        let has_values = self.given().next().is_some();
        if has_file == has_values {
            let cure = "give either a `file` from FDS, or any of `extinction`, `co`, `co2`, `o2` and `temperature`";
            return Err(Fault::at(key, cure));
        }
        if has_file && (self.area.is_some() || self.end.is_some()) {
            return Err(Fault::at(
                key,
                "`area` and `end` describe given values, and a `file` has its own; remove them",
            ));
        }
        if has_values && (self.offset.is_some() || self.quantities.is_some()) {
            return Err(Fault::at(key, "`offset` and `quantities` describe a `file`; remove them"));
        }
        Fault::unless_within(format_args!("{key}.start"), self.start, -DURATION..=DURATION)?;
        Fault::unless_within(format_args!("{key}.end"), self.end.unwrap_or(DURATION), self.start..=DURATION)?;
        for (axis, &metres) in self.offset.iter().flatten().enumerate() {
            Fault::unless_within(format_args!("{key}.offset.{axis}"), metres, -1e9..=1e9)?;
        }
        for (quantity, level) in self.given() {
            level.check(&format!("{key}.{}", quantity.key()), quantity.range())?;
        }
        Ok(())
    }
}

pub fn check(entries: &[Smoke]) -> Result<(), Fault> {
    if entries.len() > HAZARDS {
        let message = format!("{} entries are past the limit of {HAZARDS}; merge or remove some", entries.len());
        return Err(Fault::at("smoke", message));
    }
    for (index, smoke) in entries.iter().enumerate() {
        smoke.check(&format!("smoke.{index}"))?;
    }
    Ok(())
}

/// A fire is too large to be written into a scenario, so its path is made to hold from any folder.
pub fn locate_files(entries: &mut [Smoke], folder: &Path) {
    for file in entries.iter_mut().filter_map(|smoke| smoke.file.as_mut()) {
        let path = text::locate(folder, file);
        *file = std::path::absolute(&path).unwrap_or(path).display().to_string();
    }
}
