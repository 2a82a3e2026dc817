//! A sweep's runs, gathered into tables. No run is dropped in silence: one that failed is counted and
//! listed, one that its duration cut short counts as at least that long, and the fallen and the trapped stand beside the times.

use super::{DESIGNS_CSV, FAILURE, RUNS_CSV, Sweep, Task};
use crate::error::Result;
use crate::results::stored::summary_of;
use crate::results::summary::Summary;
use crate::results::{folder, spreadsheet};
use crate::studies::statistics::Sample;
use crate::words::{count, or_dash, row, table, trimmed};
use std::collections::BTreeMap;

/// There are enough seeds once the mean is known to within this share, and the 95th percentile has an upper bound.
const PRECISION: f64 = 0.02;
/// The least n for which the largest of n values is above the 95th percentile with 97.5% confidence.
const SEEDS_TO_BOUND_PERCENTILE: usize = 72;
const MOST_WARNINGS: usize = 20;

pub struct Design {
    pub number: usize,
    pub label: String,
    /// Each run's summary, or why it has none.
    pub runs: Vec<(Task, Result<Summary, String>)>,
}

impl Design {
    pub fn summaries(&self) -> impl Iterator<Item = (Task, &Summary)> {
        self.runs.iter().filter_map(|(task, run)| Some((*task, run.as_ref().ok()?)))
    }

    /// When the last who could leave had left. A run that ended with nobody out has no such time.
    pub fn times(&self) -> Sample {
        let time = |summary: &Summary| {
            if summary.has_ended() {
                summary.evacuation_time.or(summary.time_to_safety).or(summary.last_exit_time)
            } else {
                Some(summary.simulated_seconds)
            }
        };
        self.summaries().filter_map(|(_, summary)| time(summary)).collect()
    }

    /// The means over the runs.
    fn fallen_and_trapped(&self) -> [Option<f64>; 2] {
        let mean = |of: fn(&Summary) -> usize| {
            let counts: Sample = self.summaries().map(|(_, summary)| of(summary) as f64).collect();
            (!counts.0.is_empty()).then(|| counts.mean())
        };
        [mean(|summary| summary.fallen), mean(|summary| summary.trapped)]
    }

    fn failed(&self) -> usize {
        self.runs.len() - self.summaries().count()
    }

    fn unfinished(&self) -> usize {
        self.summaries().filter(|(_, summary)| !summary.has_ended()).count()
    }

    fn not_evacuated(&self) -> usize {
        self.summaries().filter(|(_, summary)| summary.evacuation_time.is_none()).count()
    }

    fn seeds_needed(&self) -> usize {
        /// Of the normal distribution, for an interval of 95%.
        const QUANTILE: f64 = 1.96;
        let times = self.times();
        ((QUANTILE * times.deviation() / (PRECISION * times.mean())).powi(2).ceil() as usize)
            .max(SEEDS_TO_BOUND_PERCENTILE)
    }

    fn has_enough_seeds(&self) -> bool {
        self.failed() + self.unfinished() == 0 && self.runs.len() >= self.seeds_needed()
    }

    /// The mean and its interval, the deviation, and the 95th percentile and its interval.
    fn figures(&self) -> [Option<f64>; 7] {
        let times = self.times();
        let (low, high) = times.percentile_interval(0.95);
        let margin = times.margin_of_mean();
        // A run that did not end may have taken any time longer, so nothing bounds a figure from above.
        let all_ended = |_: &f64| self.unfinished() == 0;
        let some = |value: f64| (!times.0.is_empty()).then_some(value);
        [
            some(times.mean()),
            margin.map(|it| times.mean() - it),
            margin.map(|it| times.mean() + it).filter(all_ended),
            margin.map(|_| times.deviation()).filter(all_ended),
            times.percentile(0.95),
            low,
            high.filter(all_ended),
        ]
    }

    fn row(&self) -> Vec<String> {
        let [mean, mean_low, mean_high, deviation, p95, p95_low, p95_high] =
            self.figures().map(|figure| or_dash(figure, 1));
        let failed = self.failed();
        let at_least = if self.unfinished() > 0 { "≥ " } else { "" };
        let more_seeds = if self.has_enough_seeds() {
            "none".into()
        } else if failed + self.unfinished() > 0 {
            "unknown until all runs end".into()
        } else {
            format!("about {}", self.seeds_needed() - self.runs.len())
        };
        let interval = |low: String, high: String| {
            if high == "–" {
                if low == "–" { low } else { format!("{low} or more") }
            } else {
                format!("{low} to {high}")
            }
        };
        row![
            self.label,
            self.runs.len(),
            failed,
            self.not_evacuated(),
            or_dash(self.fallen_and_trapped()[0], 1),
            or_dash(self.fallen_and_trapped()[1], 1),
            at_least.to_string() + &mean,
            interval(mean_low, mean_high),
            deviation,
            at_least.to_string() + &p95,
            interval(p95_low, p95_high),
            more_seeds
        ]
    }
}

pub struct Gathered {
    pub designs: Vec<Design>,
}

impl Gathered {
    pub fn rows(&self) -> Vec<Vec<String>> {
        let header = row![
            "last exit, s",
            "runs",
            "failed",
            "not evacuated",
            "mean fallen",
            "mean trapped",
            "mean",
            "95% interval",
            "deviation",
            "95th percentile",
            "95% interval",
            "more seeds needed"
        ];
        [header].into_iter().chain(self.designs.iter().map(Design::row)).collect()
    }

    pub fn unless_any_failed(&self) -> Result<()> {
        let failures = self.failures();
        if failures.is_empty() {
            return Ok(());
        }
        Err(crate::error::Error::run(format!(
            "{} did not end; runs.csv lists all, and the same command tries them again:\n{}",
            crate::words::count(failures.len(), "run", "runs"),
            failures[..failures.len().min(10)].join("\n")
        )))
    }

    pub fn failures(&self) -> Vec<String> {
        let failures = self.designs.iter().flat_map(|design| {
            design.runs.iter().filter_map(move |(task, run)| Some((design, task, run.as_ref().err()?)))
        });
        failures
            .map(|(design, task, reason)| {
                format!("{}, seed {}: {}", design.label, task.seed, reason.lines().next().unwrap_or_default())
            })
            .collect()
    }

    pub fn warnings(&self) -> Vec<String> {
        let (failed, unfinished): (usize, usize) =
            (self.designs.iter().map(Design::failed).sum(), self.designs.iter().map(Design::unfinished).sum());
        let failed = (failed > 0).then(|| {
            format!(
                "{} no result, so the figures are of the rest and may be biased",
                count(failed, "run has", "runs have")
            )
        });
        let unfinished = (unfinished > 0).then(|| {
            format!(
                "in {} people were still on their way; each counts as its duration, so figures marked ≥ are lower bounds",
                count(unfinished, "run", "runs")
            )
        });
        let with_losses = self.designs.iter().map(Design::not_evacuated).sum::<usize>()
            - self.designs.iter().map(Design::unfinished).sum::<usize>();
        let with_losses = (with_losses > 0).then(|| {
            format!(
                "in {} people fell or were trapped; the times are those of the last who got out",
                count(with_losses, "run", "runs")
            )
        });
        failed
            .into_iter()
            .chain(unfinished)
            .chain(with_losses)
            .chain(self.warning_of_versions())
            .chain(self.warning_of_changed_smoke())
            .chain(self.warnings_of_designs())
            .collect()
    }

    fn warning_of_versions(&self) -> Option<String> {
        let mut runs: BTreeMap<String, usize> = BTreeMap::new();
        let mut is_mixed = false;
        for (_, it) in self.designs.iter().flat_map(Design::summaries) {
            is_mixed |= it.started_by != it.version;
            let by = if it.started_by == it.version {
                it.version.clone()
            } else {
                format!("{} and then {}", it.started_by, it.version)
            };
            *runs.entry(by).or_default() += 1;
        }
        let listed: Vec<String> =
            runs.iter().map(|(by, &runs)| format!("{} by {by}", count(runs, "run", "runs"))).collect();
        (is_mixed || runs.len() > 1).then(|| {
            format!("the figures mix versions of Throng, which give different results ({}); give --force to make all runs anew", listed.join(", "))
        })
    }

    /// Those of each design's first run. One that not all designs have names its design.
    fn warnings_of_designs(&self) -> Vec<String> {
        let firsts: Vec<(&Design, &Summary)> =
            self.designs.iter().filter_map(|design| Some((design, design.summaries().next()?.1))).collect();
        let is_common = |warning: &String| firsts.iter().all(|(_, summary)| summary.warnings.contains(warning));
        let common = firsts.iter().take(1).flat_map(|first| &first.1.warnings).filter(|it| is_common(it)).cloned();
        let own = firsts.iter().flat_map(|(design, summary)| {
            summary.warnings.iter().filter(|it| !is_common(it)).map(|warning| format!("{}: {warning}", design.label))
        });
        let mut all: Vec<String> = common.chain(own).take(MOST_WARNINGS + 1).collect();
        for last in all.iter_mut().skip(MOST_WARNINGS) {
            *last = format!("further warnings are in {RUNS_CSV}");
        }
        all
    }

    pub fn in_words(&self) -> String {
        let smoke = if self.has_smoke() { format!("\n{}", table(&self.rows_of_smoke(), true)) } else { String::new() };
        table(&self.rows(), true) + &smoke
    }
}

impl Sweep {
    fn outcome(&self, task: Task) -> Result<Summary, String> {
        let folder = self.run_folder(task);
        match summary_of(&folder).map_err(|error| error.to_string())? {
            Some(summary) if summary.complete => Ok(summary),
            _ => Err(std::fs::read_to_string(folder.join(FAILURE)).unwrap_or("it was stopped or never ran".into())),
        }
    }

    /// Writes `runs.csv`, `designs.csv` and the report.
    pub fn gather(&self) -> Result<Gathered> {
        let tasks: Vec<Task> = self.tasks().collect();
        let design = |tasks: &[Task]| Design {
            number: tasks[0].design,
            label: self.label(tasks[0].design),
            runs: tasks.iter().map(|&task| (task, self.outcome(task))).collect(),
        };
        let gathered = Gathered { designs: tasks.chunk_by(|a, b| a.design == b.design).map(design).collect() };
        spreadsheet::write(&self.folder.join(RUNS_CSV), self.run_rows(&gathered))?;

        let columns = "runs failed not_evacuated mean mean_low mean_high deviation p95 p95_low p95_high enough_seeds seeds_needed cut_short mean_fallen mean_trapped".split(' ');
        let of_smoke = if gathered.has_smoke() { COLUMNS.as_slice() } else { &[] };
        let columns = columns.chain(of_smoke.iter().copied()).map(String::from);
        let row = |it: &Design| {
            let cell = |figure: Option<f64>| figure.map_or(String::new(), |figure| trimmed(figure, 4));
            [
                row![it.number],
                self.manifest.designs[it.number].clone(),
                row![it.runs.len(), it.failed(), it.not_evacuated()],
                it.figures().map(cell).into(),
                row![it.has_enough_seeds(), it.seeds_needed(), it.unfinished()],
                it.fallen_and_trapped().map(cell).into(),
                it.figures_of_smoke().map(cell)[..of_smoke.len()].into(),
            ]
            .concat()
        };
        let header =
            ["design".to_string()].into_iter().chain(self.manifest.keys.iter().cloned()).chain(columns).collect();
        spreadsheet::write(
            &self.folder.join(DESIGNS_CSV),
            [header].into_iter().chain(gathered.designs.iter().map(row)),
        )?;
        folder::write(&self.folder.join(folder::REPORT), self.report(&gathered))?;
        Ok(gathered)
    }

    fn run_rows(&self, gathered: &Gathered) -> impl Iterator<Item = Vec<String>> {
        let keys = &self.manifest.keys;
        let (mut columns, mut known): (Vec<String>, std::collections::HashSet<String>) =
            (Vec::new(), ["seed".into()].into());
        // Runs of different versions may have different figures.
        let ends = gathered.designs.iter().flat_map(|design| [design.summaries().next(), design.summaries().last()]);
        let summaries = ends.flatten().map(|(_, summary)| summary.clone());
        for (name, _) in [Summary::default()].into_iter().chain(summaries).flat_map(|summary| summary.flat()) {
            if known.insert(name.clone()) {
                columns.push(name);
            }
        }
        let header =
            [row!["seed"], keys.clone(), row!["status"], columns.clone(), row!["folder", "error", "warnings"]].concat();
        let rows = gathered.designs.iter().flat_map(|design| &design.runs).map(move |(task, run)| {
            let mut figures: std::collections::HashMap<String, String> = run.iter().flat_map(Summary::flat).collect();
            let figures = columns.iter().map(|column| figures.remove(column).unwrap_or_default()).collect();
            let (status, error) = run
                .as_ref()
                .map_or_else(|reason| ("failed", reason.lines().next().unwrap_or_default()), |_| ("ok", ""));
            [
                row![task.seed],
                self.manifest.designs[task.design].clone(),
                row![status],
                figures,
                row![Self::run_name(*task), error, run.as_ref().map_or(String::new(), |it| it.warnings.join(" | "))],
            ]
            .concat()
        });
        [header].into_iter().chain(rows)
    }
}

pub const COLUMNS: [&str; 9] = [
    "peak_fed_mean",
    "peak_fed_deviation",
    "peak_fed_p95",
    "peak_fed_max",
    "fed_over_0_3_mean",
    "margin_mean",
    "margin_deviation",
    "margin_p5",
    "margin_min",
];
