//! `throng new`

use super::flags::unless_taken;
use super::print::say;
use crate::error::Result;
use crate::results::folder;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// The file to write
    #[arg(value_name = "FILE", default_value = "scenario.toml")]
    path: PathBuf,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

impl Args {
    pub fn run(self) -> Result<()> {
        unless_taken(&self.path, self.force)?;
        folder::write(&self.path, include_str!("../../scenarios/example.toml"))?;
        say(format_args!("Wrote {0}. Run it with: throng run {0}", self.path.display()));
        Ok(())
    }
}
