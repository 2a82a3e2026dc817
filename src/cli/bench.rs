//! `throng bench`

use super::flags::BackendFlag;
use crate::backend::{Backend, Processor};
use crate::error::Result;
use crate::results::folder;
use crate::scenario::limits::PEOPLE;
use crate::studies::bench::{Benchmark, SIZES};
use std::path::PathBuf;

#[derive(clap::Args)]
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
}

impl Args {
    pub fn run(mut self) -> Result<()> {
        let processors = match self.backend {
            Some(backend) => vec![backend.open()?],
            None => [Processor::Cpu]
                .into_iter()
                .chain(
                    Processor::open(Backend::Gpu, &mut Vec::new())
                        .inspect_err(|error| super::warn_of(&[error.to_string()])),
                )
                .collect(),
        };
        self.sizes.sort_unstable();
        let sizes: Vec<usize> = self.sizes.iter().map(|&size| size as usize).collect();
        let benchmark = Benchmark::run(&processors, &sizes, self.longest, &mut |case| {
            super::note(format_args!("measuring {case}"))
        })?;
        if self.json {
            super::say_json(&benchmark)
        } else {
            super::say(benchmark.in_words())
        }
        self.png.map_or(Ok(()), |path| folder::write_png(&path, benchmark.chart().picture().png()))
    }
}
