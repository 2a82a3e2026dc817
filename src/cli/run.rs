//! `throng run` and `throng resume`

use super::flags::{BackendFlag, ScenarioFlags, interval, number};
use super::print::{say, warn_of};
use super::progress::RunProgress;
use crate::error::{Error, Result};
use crate::results::folder::{self, CHECKPOINT, SCENARIO};
use crate::results::stored::summary_of;
use crate::run::checkpoint::Checkpoint;
use crate::run::job::{Job, Run};
use crate::scenario::Scenario;
use crate::simulation::work::Work;
use crate::world::World;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// The result folder [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The engine
    #[arg(long, value_enum, default_value = "auto")]
    backend: BackendFlag,
    /// Recorded frames a second; 0 records no trajectories [default: the scenario's, or 2]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    fps: Option<f64>,
    /// Write a checkpoint this often, in simulated seconds; a stop by Ctrl-C always writes one
    #[arg(long, value_name = "S", value_parser = interval, allow_negative_numbers = true)]
    checkpoint_every: Option<f64>,
    /// Replace the results that the folder holds
    #[arg(long)]
    force: bool,
}

#[derive(clap::Args)]
pub struct ResumeArgs {
    /// The result folder of a run that did not end
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The engine [default: the one that wrote the checkpoint]
    #[arg(long, value_enum)]
    backend: Option<BackendFlag>,
    /// Write a checkpoint this often, in simulated seconds [default: as before]
    #[arg(long, value_name = "S", value_parser = interval, allow_negative_numbers = true)]
    checkpoint_every: Option<f64>,
}

fn start(scenario: &Scenario, backend: BackendFlag, job: Job, force: bool, started: Instant) -> Result<Run> {
    let world = Arc::new(World::build_for(scenario, backend.backend())?);
    warn_of(&world.warnings);
    let processor = backend.open_for(Work::of(&world))?;
    let run = Run::start(world, processor, job, force, started)?;
    warn_of(run.warnings());
    Ok(run)
}

fn complete(run: Run, folder: &Path) -> Result<()> {
    let mut progress = RunProgress::of(run.world());
    let summary = run.complete(&mut progress, super::stop::on_signal())?;
    drop(progress);
    summary.unless_stopped(folder)?;
    say(format_args!("{}Results are in {}; open report.html", summary.in_words(), folder.display()));
    Ok(())
}

impl Args {
    pub fn run(self) -> Result<()> {
        let started = Instant::now();
        let out = self.out.unwrap_or_else(|| folder::fresh(&self.scenario.name()));
        super::stop::on_signal();
        let job =
            Job { folder: out.clone(), name: self.scenario.name(), every: self.checkpoint_every, figures_only: false };
        complete(start(&self.scenario.load(number("fps", self.fps))?, self.backend, job, self.force, started)?, &out)
    }
}

impl ResumeArgs {
    pub fn run(self) -> Result<()> {
        let folder = &self.folder;
        let path = self.folder.join(CHECKPOINT);
        super::stop::on_signal();
        let checkpoint = path.exists().then(|| Checkpoint::read(&path)).transpose()?;
        if let Some(checkpoint) = &checkpoint {
            checkpoint.scenario_for(folder).map(drop)?;
        }
        if let Some(summary) = summary_of(folder)?.filter(|summary| summary.complete) {
            say(format_args!("The run in {} is complete already.\n{}", folder.display(), summary.headline()));
            return Ok(());
        }
        let run = match checkpoint {
            Some(checkpoint) => {
                let backend = self.backend.unwrap_or(if checkpoint.header.backend == "gpu" {
                    BackendFlag::Gpu
                } else {
                    BackendFlag::Cpu
                });
                let processor = backend.open_for(Work::of_runs(1, checkpoint.people()))?;
                let run = Run::resume(folder, &checkpoint, processor, self.checkpoint_every)?;
                warn_of(&run.warnings()[checkpoint.header.warnings.len()..]);
                run
            }
            None if folder::is_of_a_run(folder) => {
                warn_of(&[format!("{} has no checkpoint, so its run starts again", folder.display())]);
                let job = Job {
                    folder: folder.clone(),
                    name: "scenario".into(),
                    every: self.checkpoint_every,
                    figures_only: false,
                };
                start(
                    &Scenario::load(folder.join(SCENARIO))?,
                    self.backend.unwrap_or(BackendFlag::Auto),
                    job,
                    true,
                    Instant::now(),
                )?
            }
            None => {
                return Err(Error::input(format!(
                    "{} holds no checkpoint and no {SCENARIO} that a run wrote; give the --out of a run, or start it again with `throng run`",
                    folder.display()
                )));
            }
        };
        complete(run, folder)
    }
}
