//! `throng run`

use super::flags::{BackendFlag, ScenarioFlags, number};
use super::progress::RunProgress;
use crate::error::Result;
use crate::results::folder;
use crate::results::run::Run;
use crate::world::World;
use std::path::PathBuf;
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
    /// Replace the results that the folder holds
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let started = Instant::now();
        let world = Arc::new(World::build(&self.scenario.load(number("fps", self.fps))?)?);
        super::warn_of(&world.warnings);
        let out = self.out.unwrap_or_else(|| folder::fresh(&self.scenario.name()));
        let run = Run::new(world.clone(), self.backend.open()?, &out, started)?;
        run.claim_folder(self.force)?;
        let summary = run.complete(&mut RunProgress::of(&world.spec))?;
        super::say(format_args!("{}Results are in {}", summary.in_words(), out.display()));
        Ok(())
    }
}
