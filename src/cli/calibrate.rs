//! `throng calibrate`

use super::flags::{BackendFlag, ScenarioFlags, TrackFlags, unless_taken};
use super::print::{say, say_json, warn_of};
use super::progress::Progress;
use crate::error::Result;
use crate::results::folder;
use crate::simulation::work::Work;
use crate::studies::calibrate::flows::Flow;
use crate::studies::calibrate::{Key, Measurements, Problem};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("measured").required(true))]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// A key to fit and its range, such as crowd.0.speed.mean=0.8,1.8; may be repeated
    #[arg(long, value_name = "KEY=LOW,HIGH", required = true, value_parser = range)]
    fit: Vec<Key>,
    /// Fit to these trajectories, of the scenario's people in the order of their ids
    #[arg(long, value_name = "FILE", group = "measured")]
    to: Option<PathBuf>,
    /// Fit to these flows: a CSV file with the column flow, and any of scenario, at and scenario keys
    #[arg(long, value_name = "FILE", group = "measured")]
    flows: Option<PathBuf>,
    #[command(flatten)]
    tracks: TrackFlags,
    /// The fitted scenario
    #[arg(long, value_name = "FILE", default_value = "fitted.toml")]
    out: PathBuf,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// About how many sets of values to try
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    evaluations: u32,
    /// The runs that each set is judged by
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// The engine
    #[arg(long, value_enum, default_value = "cpu")]
    backend: BackendFlag,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

fn range(text: &str) -> Result<Key, String> {
    let parsed = text.split_once('=').and_then(|(key, range)| {
        let (low, high) = range.split_once(',')?;
        Some(Key { key: key.trim().into(), low: low.trim().parse().ok()?, high: high.trim().parse().ok()? })
    });
    parsed.filter(|key| key.low < key.high).ok_or("write KEY=LOW,HIGH with the lower number first".into())
}

impl Args {
    pub fn run(self) -> Result<()> {
        unless_taken(&self.out, self.force)?;
        let scenario = self.scenario.load(None)?;
        let work = Work::of(&crate::world::World::build(&scenario)?);
        let mut warnings = scenario.warnings;
        let measurements = match &self.to {
            Some(path) => Measurements::Tracks(self.tracks.read(path)?),
            None => Measurements::Flows(Flow::read_all(&self.flows.unwrap_or_default(), &mut warnings)?),
        };
        warn_of(&warnings);
        // The search tries about eight sets of values at a time.
        let seeds = self.seeds as usize;
        let work = Work { runs: self.evaluations as usize * seeds, at_once: 8 * seeds, ..work };
        let problem = Problem {
            scenario: self.scenario.path.clone(),
            overrides: self.scenario.overrides(),
            keys: self.fit,
            measurements,
            processor: self.backend.open_for(work)?,
            seeds: self.seeds,
        };
        let most = self.evaluations as usize;
        let mut progress = Progress::new();
        let (calibration, values) = problem.solve(most, &mut |done, error| {
            progress.show(done as f64 / most as f64, format!("least error {error:.3}"))
        })?;
        drop(progress);
        folder::write(&self.out, problem.scenario_with(&values, None, &[])?.to_toml())?;
        if calibration.held_out_error_after >= calibration.held_out_error_before {
            warn_of(&[
                "the fit is no better on the data that it did not see; fit fewer keys, or use more --seeds".into()
            ]);
        }
        if self.json {
            say_json(&calibration)
        } else {
            say(format_args!("{}The fitted scenario is {}", calibration.in_words(), self.out.display()))
        }
        Ok(())
    }
}
