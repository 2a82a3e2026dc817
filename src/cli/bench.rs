//! `throng bench`

use super::flags::{BackendFlag, interval, number};
use super::print::{note, say, say_json, warn_of};
use crate::checks::bench::card::Card;
use crate::checks::bench::sites::Site;
use crate::checks::bench::{Benchmark, SIZES, whole};
use crate::error::Result;
use crate::results::folder;
use crate::scenario::limits::PEOPLE;
use crate::simulation::backend::{Backend, Processor};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

const CARD_JSON: &str = "card.json";
const CARD_PNG: &str = "card.png";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("with_folder").args(["whole", "card"]))]
pub struct Args {
    /// Print the figures as JSON
    #[arg(long)]
    json: bool,
    /// Draw throughput against crowd size into this file
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    /// Measure only this engine [default: both]
    #[arg(long, value_enum)]
    backend: Option<BackendFlag>,
    /// The crowd sizes
    #[arg(long, value_name = "N,N", value_delimiter = ',', default_values_t = SIZES.map(|size| size as u32), value_parser = clap::value_parser!(u32).range(100..=PEOPLE as i64))]
    sizes: Vec<u32>,
    /// Skip a crowd if one simulated second is expected to take longer than this
    #[arg(long, value_name = "S", default_value_t = 3.0)]
    longest: f64,
    /// Time whole runs of these sites instead, up to their last file [default: all four]
    #[arg(long, value_name = "SITE,SITE", value_enum, value_delimiter = ',', num_args = 0.., conflicts_with_all = ["sizes", "longest", "png"])]
    whole: Option<Vec<Site>>,
    /// End each whole run after this many simulated seconds
    #[arg(long, value_name = "S", requires = "whole", value_parser = interval, allow_negative_numbers = true)]
    duration: Option<f64>,
    /// Validate the best GPU and measure all that there is to know of it, in under eight minutes
    #[arg(long, requires = "out", conflicts_with_all = ["sizes", "longest", "png", "backend"])]
    card: bool,
    /// The folder for card.json and card.png, or to keep the whole runs' result folders in
    #[arg(long, value_name = "DIR", requires = "with_folder")]
    out: Option<PathBuf>,
    /// Replace the card's files that the folder holds
    #[arg(long, requires = "card")]
    force: bool,
}

impl Args {
    fn of_the_card(&self, out: &Path) -> Result<()> {
        let gpu = BackendFlag::Gpu.open()?;
        let _lock = folder::claim(out, &[CARD_JSON, CARD_PNG], self.force)?;
        let card = Card::measure(&gpu, super::stop::on_signal(), &mut |part| note(format_args!("measuring {part}")))?;
        folder::write_json(&out.join(CARD_JSON), &card)?;
        if self.json {
            say_json(&card)
        } else {
            say(card.in_words())
        }
        card.unless_wrong()?;
        folder::write(&out.join(CARD_PNG), card.picture().png())?;
        note(format_args!("{CARD_JSON} and {CARD_PNG} are in {}", out.display()));
        Ok(())
    }

    pub fn run(mut self) -> Result<()> {
        if let Some(out) = self.out.as_ref().filter(|_| self.card) {
            return self.of_the_card(out);
        }
        let processors = match self.backend {
            Some(backend) => {
                vec![backend.open()?]
            }
            None => [Processor::Cpu]
                .into_iter()
                .chain(
                    Processor::open(Backend::Gpu, &mut Vec::new()).inspect_err(|error| warn_of(&[error.to_string()])),
                )
                .collect(),
        };
        self.sizes.sort_unstable();
        if self.whole.is_some() {
            self.sizes.clear();
        }
        let sizes: Vec<usize> = self.sizes.iter().map(|&size| size as usize).collect();
        let mut progress = |case: &str| note(format_args!("measuring {case}"));
        let mut benchmark = Benchmark::run(&processors, &sizes, self.longest, &AtomicBool::new(false), &mut progress)?;
        if let Some(sites) = &self.whole {
            let mut threads = vec![1, rayon::current_num_threads()];
            threads.dedup();
            let request = whole::Request {
                sites: if sites.is_empty() { &Site::ALL } else { sites },
                processors: &processors,
                threads: &threads,
                overrides: &Vec::from_iter(number("duration", self.duration)),
                keep_in: self.out.as_deref(),
                stop: super::stop::on_signal(),
            };
            benchmark.whole_runs = request.run(&mut progress)?;
        }
        if self.json {
            say_json(&benchmark)
        } else {
            say(benchmark.in_words())
        }
        self.png
            .map_or(Ok(()), |path| folder::write_png(&path, benchmark.throughput_chart("Throughput").picture().png()))
    }
}
