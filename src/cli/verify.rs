//! `throng verify`

use super::experiments::ExperimentFlags;
use crate::checks::verify::EXPERIMENTS;
use crate::error::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    flags: ExperimentFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let source = "The standard tests follow JuPedSim's and pyFDS-Evac's paraphrases of RiMEA 4.1.1, IMO 1533 and ISO 20414, and are no certification.";
        match self.flags.run("verify", EXPERIMENTS, source)?.misses() {
            0 => Ok(()),
            misses => Err(Error::run(format!(
                "{} missed",
                crate::words::count(misses, "expectation was", "expectations were")
            ))),
        }
    }
}
