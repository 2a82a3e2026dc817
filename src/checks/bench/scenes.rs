//! The crowds that the benchmark times.

use crate::checks::scenario_builder::ScenarioBuilder;
use crate::error::Result;
use crate::scenario::Scenario;
use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
pub struct Scene {
    pub people: usize,
    /// The full strength model with everyone panicked; otherwise no emotion.
    pub panicked: bool,
    /// 4 people/m² before a 4 m exit; otherwise 1/m² on the way to a far side that is all exit.
    pub jammed: bool,
}

impl Scene {
    pub fn name(&self) -> String {
        format!(
            "{}, {}",
            if self.panicked { "panicked" } else { "calm" },
            if self.jammed { "jammed" } else { "sparse" }
        )
    }

    pub fn scenario(&self) -> Result<Scenario> {
        let side = (self.people as f64 / if self.jammed { 4.0 } else { 1.0 }).sqrt() + 0.4;
        let (length, half_exit) =
            if self.jammed { (side + 2.0, 2f64.min(side / 2.0)) } else { (side + 100.0, side / 2.0) };
        let builder = ScenarioBuilder::of(&[[0.0, 0.0, length, side]])
            .exit("", [length - 1.0, side / 2.0 - half_exit, length, side / 2.0 + half_exit]);
        let builder = builder
            .crowd([0.0, 0.0, side, side], format!("count = {}; panic = {}", self.people, u8::from(self.panicked)));
        builder.set("model.emotion", if self.panicked { "strength" } else { "none" }).scenario(&[])
    }
}
