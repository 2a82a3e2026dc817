//! `throng fit`

use super::flags::BackendFlag;
use super::print::{note, say, say_json};
use crate::checks::fit::Fit;
use crate::error::Result;
use crate::simulation::work::Work;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The folder of measured runs, each as NAME.txt with its floor as NAME.wkt
    #[arg(value_name = "DIR")]
    data: PathBuf,
    /// Rounds of 48 trials; 0 only shows the figures of the constants as they are
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::value_parser!(u32).range(0..=1000))]
    rounds: u32,
    /// The runs that each figure of the result is the mean of
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u64).range(1..=999))]
    seeds: u64,
    /// Start from another value, such as model.social-force.time_gap=0.4; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The engine
    #[arg(long, value_enum, default_value = "cpu")]
    backend: BackendFlag,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        // A trial has about 50 runs.
        let work = Work { at_once: 48, ..Work::of_runs(50 * (48 * self.rounds as usize + self.seeds as usize), 200) };
        let mut fit = Fit::new(&self.data, &self.set, self.backend.open_for(work)?)?;
        for round in 1..=self.rounds {
            let misfit = fit.improve()?;
            // A fit takes long, and one that is stopped can go on from its last line.
            let settings = fit.settings().join(" --set ");
            note(format_args!("round {round} of {}: misfit {misfit:.2}; next --set {settings}", self.rounds));
        }
        let verdict = fit.verdict(self.seeds)?;
        if self.json {
            say_json(&verdict)
        } else {
            say(verdict.in_words())
        }
        Ok(())
    }
}
