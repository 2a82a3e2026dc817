//! `throng compare`

use super::flags::TrackFlags;
use super::print::{say, say_json, warn_of};
use crate::error::Result;
use crate::results::folder;
use crate::scenario::shape::Line;
use crate::studies::compare::{Comparison, overlay};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A result folder, PedPy or Jülich text, JuPedSim SQLite, or CSV
    a: PathBuf,
    /// The same, for the other set
    b: PathBuf,
    #[command(flatten)]
    tracks: TrackFlags,
    /// Count the flow over this line, in WKT [default: of the ends of the tracks]
    #[arg(long, value_name = "WKT", value_parser = |text: &str| Line::try_from(text.to_string()))]
    line: Option<Line>,
    /// Print the scores as JSON
    #[arg(long)]
    json: bool,
    /// Draw both sets over each other into this file
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let (a, b) = (self.tracks.read(&self.a)?, self.tracks.read(&self.b)?);
        if a.0.len() != b.0.len() {
            warn_of(&[format!(
                "the sets have {} and {} people; those with the same id are compared",
                a.0.len(),
                b.0.len()
            )]);
        }
        let comparison = Comparison::of(&a, &b, self.b.is_dir() && !self.a.is_dir(), self.line.map(|line| line.0))?;
        if self.json {
            say_json(&comparison)
        } else {
            say(comparison.in_words())
        }
        let name =
            |letter: &str, path: &PathBuf| format!("{letter}: {}", path.file_name().unwrap_or_default().display());
        self.png.map_or(Ok(()), |path| {
            folder::write_png(&path, overlay([(&name("A", &self.a), &a), (&name("B", &self.b), &b)]).picture().png())
        })
    }
}
