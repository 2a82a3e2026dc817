//! What the commands that run built-in experiments share.

use super::flags::BackendFlag;
use super::print::{note, say, say_json};
use super::progress::Progress;
use crate::checks::experiment::{Experiment, Runner, choose};
use crate::checks::findings::Findings;
use crate::error::Result;
use crate::results::folder;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct ExperimentFlags {
    /// The experiments to run [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// List the experiments
    #[arg(long)]
    list: bool,
    /// Run only those that take seconds
    #[arg(long)]
    quick: bool,
    /// The folder for the table and the plots [default: a new one under results/]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the results that the folder holds
    #[arg(long)]
    force: bool,
    /// Print the table as JSON, and write files only if --out is given
    #[arg(long)]
    json: bool,
    /// The runs of each set-up
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u32).range(1..=10_000))]
    seeds: u32,
    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u32,
    /// Change a key in every scenario, such as model.motion=orca; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The engine
    #[arg(long, value_enum, default_value = "cpu")]
    backend: BackendFlag,
}

impl ExperimentFlags {
    pub fn run(self, command: &str, all: &[Experiment], remark: &str) -> Result<Findings> {
        let chosen: Vec<&Experiment> =
            choose(all, &self.names)?.into_iter().filter(|experiment| experiment.quick || !self.quick).collect();
        if self.list {
            for experiment in &chosen {
                say(experiment.name);
            }
            return Ok(Findings::default());
        }
        let out = self.out.or_else(|| (!self.json).then(|| folder::fresh(command)));
        let _lock = out.as_ref().map(|out| folder::claim(out, &[&format!("{command}.md")], self.force)).transpose()?;
        let runner = Runner {
            processor: self.backend.open_for(Runner::work(chosen.len(), self.seeds as usize))?,
            seeds: self.seed.into()..u64::from(self.seed) + u64::from(self.seeds),
            overrides: self.set,
        };
        let mut findings = Findings::default();
        let mut progress = Progress::new();
        findings.plain = out.is_none();
        for (done, experiment) in chosen.iter().enumerate() {
            progress.show(done as f64 / chosen.len() as f64, experiment.name.into());
            findings.experiment = experiment.name;
            findings.basis = experiment.basis;
            (experiment.run)(&runner, &mut findings)?;
        }
        drop(progress);
        if self.json {
            say_json(&findings.rows)
        } else {
            say(findings.in_words())
        }
        if let Some(out) = out {
            let changes: String = runner.overrides.iter().map(|change| format!(", with `{change}`")).collect();
            let seeds = format!("seeds {} to {}", runner.seeds.start, runner.seeds.end - 1);
            let method = format!(
                "Throng {} on the {} backend{changes}. Figures are the mean ± the deviation over {seeds}.\n{remark}",
                env!("CARGO_PKG_VERSION"),
                runner.processor.name()
            );
            findings.write(&out, command, &method)?;
            note(format_args!("The table and the plots are in {}", out.display()));
        }
        Ok(findings)
    }
}
