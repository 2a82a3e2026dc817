//! `throng fit`

use super::print::{note, say, say_json};
use crate::checks::fit::Fit;
use crate::error::Result;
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
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut fit = Fit::new(&self.data, &self.set)?;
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
