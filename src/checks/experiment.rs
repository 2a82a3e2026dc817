//! Runs built-in experiments over several seeds.

use super::scenario_builder::ScenarioBuilder;
use crate::checks::findings::Findings;
use crate::error::{Error, Result};
use crate::run::trial::Trial;
use crate::scenario::spelling::suggest;
use crate::simulation::backend::Processor;
use crate::simulation::work::Work;
use crate::studies::statistics::Sample;
use std::ops::Range;

pub struct Runner {
    pub processor: Processor,
    pub seeds: Range<u64>,
    /// Applied to every scenario.
    pub overrides: Vec<String>,
}

pub struct Experiment {
    pub name: &'static str,
    /// Whether it takes only seconds.
    pub quick: bool,
    /// What its expectations had to do with the model, in the terms of docs/verification.md.
    pub basis: Option<&'static str>,
    pub run: fn(&Runner, &mut Findings) -> Result<()>,
}

/// A list of experiments: each name, whether it is quick, any basis, and its function.
macro_rules! experiments {
    (@basis) => { None };
    (@basis $basis:ident) => { Some(stringify!($basis)) };
    ($($name:literal, $quick:literal $(, $basis:ident)? => $run:path;)*) => {
        &[$(Experiment { name: $name, quick: $quick, basis: experiments!(@basis $($basis)?), run: $run }),*]
    };
}
pub(super) use experiments;

/// The experiments with these names, or with names that go on from them after a hyphen; all, for none.
pub fn choose<'a>(all: &'a [Experiment], names: &[String]) -> Result<Vec<&'a Experiment>> {
    let matches = |experiment: &Experiment, name: &String| {
        format!("{}-", experiment.name).starts_with(&format!("{}-", name.to_lowercase()))
    };
    if let Some(unknown) = names.iter().find(|name| !all.iter().any(|experiment| matches(experiment, name))) {
        return Err(Error::input(format!(
            "no experiment is named `{unknown}`; {}",
            suggest(unknown, all.iter().map(|it| it.name))
        )));
    }
    Ok(all.iter().filter(|experiment| names.is_empty() || names.iter().any(|name| matches(experiment, name))).collect())
}

impl Runner {
    /// An experiment has a few scenes, most of them with some hundred people.
    pub fn work(experiments: usize, seeds: usize) -> Work {
        Work { at_once: seeds, ..Work::of_runs(3 * experiments * seeds, 200) }
    }

    /// What `measure` makes of each seed's run of the scenario that is built for that seed.
    pub fn runs<T: Send>(
        &self,
        builder: impl Fn(u64) -> ScenarioBuilder + Sync,
        fps: f64,
        measure: impl Fn(&Trial) -> T + Sync,
    ) -> Result<Vec<T>> {
        self.each_seed(|seed, processor| {
            Ok(measure(&Trial::run(&builder(seed).set("seed", seed).scenario(&self.overrides)?, processor, fps)?))
        })
    }

    /// On a GPU the seeds share a batch, which `run` joins through the processor that it is given.
    pub fn each_seed<T: Send>(&self, run: impl Fn(u64, &Processor) -> Result<T> + Sync) -> Result<Vec<T>> {
        let Range { start, end } = self.seeds;
        self.processor.each_run((end - start) as usize, |number, processor| run(start + number as u64, processor))
    }

    pub fn sample(
        &self,
        builder: &ScenarioBuilder,
        fps: f64,
        measure: impl Fn(&Trial) -> f64 + Sync,
    ) -> Result<Sample> {
        self.runs(|_| builder.clone(), fps, measure).map(Sample)
    }

    /// Evacuation times, which are infinite where anyone remains.
    pub fn times(&self, builder: &ScenarioBuilder) -> Result<Sample> {
        self.sample(builder, 0.0, Trial::time)
    }

    /// The run of the first seed, to draw.
    pub fn first(&self, builder: &ScenarioBuilder, fps: f64) -> Result<Trial> {
        Trial::run(&builder.clone().set("seed", self.seeds.start).scenario(&self.overrides)?, &self.processor, fps)
    }

    /// The same runner with one more override.
    pub fn with(&self, change: &str) -> Self {
        let overrides = [&self.overrides[..], &[change.into()]].concat();
        Self { processor: self.processor.clone(), seeds: self.seeds.clone(), overrides }
    }

    /// The same runner with `factor` times the seeds, for what chance sways much.
    pub fn more_often(&self, factor: u64) -> Self {
        let seeds = self.seeds.start..self.seeds.start + factor * (self.seeds.end - self.seeds.start);
        Self { processor: self.processor.clone(), seeds, overrides: self.overrides.clone() }
    }

    /// The same runner with fewer seeds, for what is too large to repeat often.
    pub fn at_most(&self, seeds: u64) -> Self {
        Self {
            processor: self.processor.clone(),
            seeds: self.seeds.start..self.seeds.end.min(self.seeds.start + seeds),
            overrides: self.overrides.clone(),
        }
    }
}

impl Trial {
    pub fn time(&self) -> f64 {
        self.summary.evacuation_time.unwrap_or(f64::INFINITY)
    }

    /// People a second between the moments when the first and the last tenth have passed, from the counts
    /// in these columns of the timeline. Zero if they never do.
    pub fn steady_flow(&self, columns: &[&str]) -> f64 {
        let columns: Vec<Vec<f64>> = columns.iter().map(|name| self.timeline.column(name)).collect();
        let passed: Vec<f64> =
            (0..columns[0].len()).map(|second| columns.iter().map(|column| column[second]).sum()).collect();
        let people = self.summary.agents as f64;
        let when = |count: f64| {
            (1..passed.len())
                .find(|&after| passed[after] >= count)
                .map(|after| after as f64 - (passed[after] - count) / (passed[after] - passed[after - 1]))
        };
        when(0.1 * people).zip(when(0.9 * people)).map_or(0.0, |(first, last)| 0.8 * people / (last - first))
    }
}
