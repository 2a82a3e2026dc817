//! Flags that several commands share.

use super::print::{note, warn_of};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::tracks::collector::{Stated, Tracks};
use crate::scenario::unit::Unit;
use crate::simulation::backend::{Backend, Processor};
use crate::simulation::work::Work;
use crate::studies::compare;
use std::path::{Path, PathBuf};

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

    pub fn load(&self, more: impl IntoIterator<Item = String>) -> Result<Scenario> {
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
    /// A hardware GPU if there is one that works and would be quicker, else the CPU engine
    Auto,
    /// The best adapter, a software one included
    Gpu,
    /// The CPU engine, which needs no graphics driver
    Cpu,
}

impl BackendFlag {
    pub fn backend(self) -> Backend {
        [Backend::Auto, Backend::Gpu, Backend::Cpu][self as usize]
    }

    /// `auto` takes any hardware GPU that works, whatever the work.
    pub fn open(self) -> Result<Processor> {
        let mut warnings = Vec::new();
        let processor = Processor::open(self.backend(), &mut warnings)?;
        warn_of(&warnings);
        let found_none = self == Self::Auto && processor.device().is_none() && warnings.is_empty();
        let why = if found_none { "; no hardware GPU was found" } else { "" };
        note(format_args!("backend {}: {}{why}", processor.name(), processor.adapter()));
        Ok(processor)
    }

    /// Says what it has opened, and why `auto` has.
    pub fn open_for(self, work: Work) -> Result<Processor> {
        if self != Self::Auto {
            return self.open();
        }
        if Backend::Auto.for_work(work) == Backend::Cpu {
            let why = format!("no hardware GPU is looked for, since the CPU engine is quicker for {}", work.in_words());
            note(format_args!("backend cpu: {}; {why}", Processor::Cpu.adapter()));
            return Ok(Processor::Cpu);
        }
        let processor = self.open()?;
        if processor.device().is_some() {
            note(format_args!("a GPU is quicker than the CPU engine for {}", work.in_words()));
        }
        Ok(processor)
    }
}

pub fn interval(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|&seconds: &f64| seconds > 0.0 && seconds.is_finite())
        .ok_or("give a number of seconds above 0".into())
}

/// A floor by name or number.
pub fn floor_of(scenario: &Scenario, typed: Option<&str>) -> Result<Option<usize>> {
    let number = |typed: &str| {
        let by_name = scenario.spec.floor_number(&FloorRef::Name(typed.into()), "--floor");
        by_name.or_else(|fault| {
            scenario.spec.floor_number(&FloorRef::Number(typed.parse().map_err(|_| fault)?), "--floor")
        })
    };
    typed.map(number).transpose().map_err(Error::from)
}

/// What a file of trajectories may not say itself.
#[derive(clap::Args)]
pub struct TrackFlags {
    /// The unit of length in a file that states none
    #[arg(long, value_enum)]
    unit: Option<Unit>,
    /// The frames a second in a file that states none
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    fps: Option<f64>,
}

impl TrackFlags {
    pub fn read(&self, path: &Path) -> Result<Tracks> {
        let mut warnings = Vec::new();
        let tracks = compare::read(path, Stated { unit: self.unit, fps: self.fps, by_flags: true }, &mut warnings);
        warn_of(&warnings);
        tracks
    }
}

/// A single file is no more overwritten than a folder is.
pub fn unless_taken(path: &Path, force: bool) -> Result<()> {
    if path.exists() && !force {
        Err(Error::input(format!("{} exists already; give another name, or --force to replace it", path.display())))
    } else {
        Ok(())
    }
}
