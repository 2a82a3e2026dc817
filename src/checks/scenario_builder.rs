//! Scenarios put together from rectangles, for the built-in experiments.

use crate::error::Result;
use crate::scenario::Scenario;
use std::fmt::Display;

/// Left, bottom, right and top.
pub type Rectangle = [f64; 4];

pub fn wkt(rectangles: &[Rectangle]) -> String {
    let ring = |[left, bottom, right, top]: &Rectangle| {
        format!("(({left} {bottom}, {right} {bottom}, {right} {top}, {left} {top}, {left} {bottom}))")
    };
    format!("'MULTIPOLYGON ({})'", rectangles.iter().map(ring).collect::<Vec<_>>().join(", "))
}

pub fn line([x0, y0, x1, y1]: Rectangle) -> String {
    format!("'LINESTRING ({x0} {y0}, {x1} {y1})'")
}

#[derive(Clone, Default)]
pub struct ScenarioBuilder {
    text: String,
    overrides: Vec<String>,
}

impl ScenarioBuilder {
    pub fn from_toml(text: &str) -> Self {
        Self { text: text.into(), overrides: Vec::new() }
    }

    /// One floor, the union of the rectangles.
    pub fn of(floor: &[Rectangle]) -> Self {
        Self::default().floor(0.0, floor)
    }

    /// Adds an entry to a list. Semicolons part its keys.
    pub fn with(mut self, list: &str, keys: impl Display) -> Self {
        self.text += &format!("[[{list}]]\n{}\n", keys.to_string().replace("; ", "\n"));
        self
    }

    /// Adds keys to the latest entry.
    pub fn and(mut self, keys: impl Display) -> Self {
        self.text += &format!("{}\n", keys.to_string().replace("; ", "\n"));
        self
    }

    pub fn set(mut self, key: &str, value: impl Display) -> Self {
        self.overrides.push(format!("{key}={value}"));
        self
    }

    pub fn floor(self, elevation: f64, rectangles: &[Rectangle]) -> Self {
        self.with("floor", format!("elevation = {elevation}; walkable = {}", wkt(rectangles)))
    }

    pub fn stair(self, from: usize, start: Rectangle, to: usize, end: Rectangle) -> Self {
        self.with("stair", format!("from = {from}; to = {to}; start = {}; end = {}", line(start), line(end)))
    }

    pub fn exit(self, name: &str, area: Rectangle) -> Self {
        self.with("exit", format!("name = '{name}'; area = {}", wkt(&[area])))
    }

    pub fn line(self, ends: Rectangle) -> Self {
        self.with("line", format!("line = {}", line(ends)))
    }

    pub fn zone(self, area: Rectangle) -> Self {
        self.with("zone", format!("area = {}", wkt(&[area])))
    }

    pub fn crowd(self, area: Rectangle, keys: impl Display) -> Self {
        self.with("crowd", format!("area = {}", wkt(&[area]))).and(keys)
    }

    pub fn people(self, positions: impl IntoIterator<Item = [f64; 2]>, keys: impl Display) -> Self {
        self.with("crowd", format!("positions = {:?}", positions.into_iter().collect::<Vec<_>>())).and(keys)
    }

    pub fn scenario(&self, overrides: &[String]) -> Result<Scenario> {
        Scenario::named("a built-in scenario", &self.text, &[&self.overrides, overrides].concat())
    }
}
