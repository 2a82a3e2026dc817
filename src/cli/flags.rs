//! Flags that several commands share.

use crate::backend::{Backend, Processor};
use crate::error::Result;
use crate::scenario::Scenario;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct ScenarioFlags {
    /// The scenario, a TOML file
    #[arg(value_name = "SCENARIO")]
    pub path: PathBuf,
    /// Use this seed instead of the scenario's
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many simulated seconds
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    pub duration: Option<f64>,
    /// Change a key, such as crowd.0.speed=1.2 or crowd.staff.count=40; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

impl ScenarioFlags {
    pub fn overrides(&self) -> Vec<String> {
        self.set
            .iter()
            .cloned()
            .chain(self.seed.map(|seed| format!("seed={seed}")))
            .chain(number("duration", self.duration))
            .collect()
    }

    pub fn load(&self, more: Option<String>) -> Result<Scenario> {
        Scenario::load_with(&self.path, &[self.overrides(), more.into_iter().collect()].concat())
    }

    pub fn name(&self) -> String {
        self.path.file_stem().unwrap_or_default().to_string_lossy().into()
    }
}

/// An override, with the number as TOML spells it.
pub fn number(key: &str, value: Option<f64>) -> Option<String> {
    value.map(|value| format!("{key}={}", toml::Value::from(value)))
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum BackendFlag {
    /// A hardware GPU if there is one, else the CPU engine
    Auto,
    /// The best adapter, a software one included
    Gpu,
    /// The CPU engine, which needs no graphics driver
    Cpu,
}

impl BackendFlag {
    /// Says what it has opened.
    pub fn open(self) -> Result<Processor> {
        let processor = Processor::open([Backend::Auto, Backend::Gpu, Backend::Cpu][self as usize])?;
        let why =
            if self == Self::Auto && matches!(processor, Processor::Cpu) { "; no hardware GPU was found" } else { "" };
        super::note(format_args!("backend {}: {}{why}", processor.name(), processor.adapter()));
        Ok(processor)
    }
}
