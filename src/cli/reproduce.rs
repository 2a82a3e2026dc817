//! `throng reproduce`

use super::experiments::ExperimentFlags;
use crate::checks::reproduce::EXPERIMENTS;
use crate::error::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    flags: ExperimentFlags,
}

impl Args {
    /// A claim that does not hold is a result, and no failure.
    pub fn run(self) -> Result<()> {
        self.flags
            .run(
                "reproduce",
                EXPERIMENTS,
                "Expected is the paper's claim. The scenes are rebuilt from the papers' descriptions.",
            )
            .map(drop)
    }
}
