//! Many runs: every design, which is one choice of the varied keys' values, with every seed.

pub mod gather;
pub mod local;
mod report;
pub mod slurm;
mod smoke;

use crate::error::{Error, Result};
use crate::results::folder;
use crate::results::stored::summary_of;
use crate::scenario::Scenario;
use crate::scenario::limits::{DESIGNS, RUNS};
use crate::scenario::spec::Spec;
use crate::simulation::work::Work;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

const FORMAT: u32 = 1;
const MANIFEST: &str = "sweep.json";
const OF_A_SWEEP: &[&str] =
    &[MANIFEST, RUNS_CSV, DESIGNS_CSV, folder::REPORT, "designs/design-", "runs/design-", "slurm/task", "slurm/job"];
/// In a run's folder: why it failed.
const FAILURE: &str = "error.txt";

/// The constants whose default has changed: the last version with the old one, the key and that value. A stored design spells
/// every constant out, so a sweep of that version goes on with these.
const FORMER_DEFAULTS: &[(&str, &str, f64)] = &[
    ("0.1.0", "model.routing.switch_share", 0.75),
    ("0.2.0", "model.leader-follower.leader_reach", 8.0),
    ("0.2.0", "model.leader-follower.group_expression", 0.5),
];

/// A key and its values, as typed.
pub type Varied = (String, Vec<String>);

/// `sweep.json`. Designs keep their numbers when a sweep is extended, so that their runs can be kept.
#[derive(Default, Serialize, Deserialize)]
pub struct Manifest {
    format: u32,
    /// The version that began it.
    #[serde(default = "first_version")]
    started_by: String,
    name: String,
    keys: Vec<String>,
    /// The values of every design that the folder has had.
    designs: Vec<Vec<String>>,
    /// The designs and the seeds that were last asked for.
    wanted: Vec<usize>,
    first_seed: u64,
    seeds: u64,
    checkpoint_every: Option<f64>,
}

fn first_version() -> String {
    "0.1.0".into()
}

pub struct Sweep {
    pub folder: PathBuf,
    manifest: Manifest,
    /// Of one run.
    work: OnceLock<Work>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Task {
    pub design: usize,
    pub seed: u64,
}

pub struct Request<'a> {
    pub name: String,
    pub load: &'a dyn Fn(&[String]) -> Result<Scenario>,
    pub varied: Vec<Varied>,
    pub seeds: u64,
    pub checkpoint_every: Option<f64>,
    pub force: bool,
}

impl Request<'_> {
    fn designs(&self) -> Result<Vec<Vec<String>>> {
        let count = self.varied.iter().fold(1, |count: u64, (_, values)| count.saturating_mul(values.len() as u64));
        if count > DESIGNS || count.saturating_mul(self.seeds) > RUNS {
            return Err(Error::input(format!(
                "{count} designs × {} seeds are past the sweep size limit of {DESIGNS} designs and {RUNS} runs; split the sweep",
                self.seeds
            )));
        }
        for (index, (key, values)) in self.varied.iter().enumerate() {
            let repeats = self.varied[..index].iter().any(|(other, _)| other == key)
                || (1..values.len()).any(|at| values[..at].contains(&values[at]));
            if key == "seed" || repeats {
                return Err(Error::input(format!(
                    "--vary {key} is not allowed; give each key and value once, and the seeds by --seeds"
                )));
            }
        }
        let extend = |designs: Vec<Vec<String>>, (_, values): &Varied| {
            designs
                .iter()
                .flat_map(|design| values.iter().map(move |value| [&design[..], std::slice::from_ref(value)].concat()))
                .collect()
        };
        Ok(self.varied.iter().fold(vec![Vec::new()], extend))
    }
}

impl Sweep {
    /// Checks every design's scenario, and only then writes the folder or extends it.
    pub fn prepare(out: &Path, request: &Request, warnings: &mut Vec<String>) -> Result<(Self, folder::Lock)> {
        let (designs, keys): (_, Vec<String>) =
            (request.designs()?, request.varied.iter().map(|(key, _)| key.clone()).collect());
        let extends = !request.force && out.join(MANIFEST).exists();
        let former = if extends { Self::open(out)?.former_defaults() } else { Vec::new() };
        let load = |values: &Vec<String>| {
            let mut settings: Vec<String> =
                keys.iter().zip(values).map(|(key, value)| format!("{key}={value}")).collect();
            if !former.is_empty() {
                let scenario = (request.load)(&settings)?;
                let plain = Spec::default();
                let is_left_alone =
                    |key: &str| !keys.iter().any(|it| it == key) && scenario.number_at(key) == plain.number_at(key);
                settings.extend(
                    former.iter().filter(|(key, _)| is_left_alone(key)).map(|(key, value)| format!("{key}={value}")),
                );
            }
            (request.load)(&settings)
        };
        let scenarios = designs.iter().map(load).collect::<Result<Vec<_>>>()?;
        // A design that cannot be built is a failed run, unless none can.
        let mut worlds = scenarios.iter().map(crate::world::World::build);
        let first = worlds.next().unwrap_or_else(|| Err(Error::input("--vary has no values")));
        let first = first.or_else(|error| worlds.find_map(Result::ok).ok_or(error))?;
        let work = Work::of(&first);
        warnings.extend(first.warnings);

        let lock = folder::claim(out, if extends { &[] } else { OF_A_SWEEP }, request.force)?;
        let mut sweep = if extends {
            Self::open(out)?
        } else {
            Self {
                folder: out.into(),
                manifest: Manifest {
                    keys: keys.clone(),
                    started_by: env!("CARGO_PKG_VERSION").into(),
                    ..Default::default()
                },
                work: OnceLock::new(),
            }
        };
        if scenarios.len() == 1 {
            sweep.work = work.into();
        }
        let another = || {
            Error::input(format!(
                "{} holds a sweep of another scenario or other keys; give another --out, or --force to replace it",
                out.display()
            ))
        };
        // The scenario is the same if it gives the folder's first design as that was stored.
        let is_stored = |sweep: &Self, design: usize, mut scenario: Scenario| {
            scenario.spec.seed = 0;
            // Before 0.5.0, the system that a plan declares was not written out, and before 0.6.0 nor was `paths`.
            let has_no_paths =
                !std::fs::read_to_string(sweep.design_path(design)).is_ok_and(|text| text.contains("\npaths = "));
            let counts = |line: &&str| !(line.starts_with("crs = ") || (has_no_paths && line.starts_with("paths = ")));
            let keys_of = |it: &Scenario| it.to_toml().lines().filter(counts).collect::<String>();
            sweep.scenario(Task { design, seed: 0 }).is_ok_and(|stored| keys_of(&stored) == keys_of(&scenario))
        };
        if sweep.manifest.keys != keys
            || sweep
                .manifest
                .designs
                .first()
                .is_some_and(|first| !load(first).is_ok_and(|scenario| is_stored(&sweep, 0, scenario)))
        {
            return Err(another());
        }
        let first_seed = scenarios[0].spec.seed;
        let mut wanted = Vec::new();
        let mut new = Vec::new();
        for (values, mut scenario) in designs.into_iter().zip(scenarios) {
            scenario.spec.seed = 0;
            let known = sweep.manifest.designs.iter().position(|known| *known == values);
            if known.is_some_and(|design| !is_stored(&sweep, design, scenario.clone())) {
                return Err(another());
            }
            wanted.push(known.unwrap_or(sweep.manifest.designs.len()));
            if known.is_none() {
                new.push((sweep.design_path(sweep.manifest.designs.len()), scenario));
                sweep.manifest.designs.push(values);
            }
        }
        for (path, scenario) in new {
            folder::write(&path, scenario.to_toml())?;
        }
        sweep.manifest = Manifest {
            format: FORMAT,
            name: request.name.clone(),
            wanted,
            first_seed,
            seeds: request.seeds,
            checkpoint_every: request.checkpoint_every,
            ..sweep.manifest
        };
        folder::write_json(&out.join(MANIFEST), &sweep.manifest)?;
        Ok((sweep, lock))
    }

    pub fn open(folder: &Path) -> Result<Self> {
        let path = folder.join(MANIFEST);
        let json: serde_json::Value = serde_json::from_slice(&crate::scenario::text::read_bytes(&path)?)
            .map_err(|cause| Error::reading(&path, cause))?;
        if let Some(format) = json["format"].as_u64().filter(|&format| format > FORMAT.into()) {
            return Err(Error::reading(
                &path,
                format!("this version reads format {FORMAT}, not {format}; install a newer Throng"),
            ));
        }
        Ok(Self {
            folder: folder.into(),
            manifest: serde_json::from_value(json).map_err(|cause| Error::reading(&path, cause))?,
            work: OnceLock::new(),
        })
    }

    /// Those that its first design has.
    fn former_defaults(&self) -> Vec<(&'static str, f64)> {
        let stored = self.scenario(Task { design: 0, seed: 0 }).ok();
        let numbers = |version: &str| -> Vec<u32> { version.split('.').map_while(|part| part.parse().ok()).collect() };
        let applies = |(version, key, value): &&(&str, &str, f64)| {
            numbers(&self.manifest.started_by) <= numbers(version)
                && stored.as_ref().and_then(|it| it.number_at(key)) == Some(f64::from(*value as f32))
        };
        FORMER_DEFAULTS.iter().filter(applies).map(|&(_, key, value)| (key, value)).collect()
    }

    fn design_path(&self, design: usize) -> PathBuf {
        self.folder.join(format!("designs/design-{design}.toml"))
    }

    fn scenario(&self, task: Task) -> Result<Scenario> {
        let mut scenario = Scenario::load(self.design_path(task.design))?;
        scenario.spec.seed = task.seed;
        Ok(scenario)
    }

    fn run_name(task: Task) -> String {
        format!("runs/design-{}-seed-{}", task.design, task.seed)
    }

    fn run_folder(&self, task: Task) -> PathBuf {
        self.folder.join(Self::run_name(task))
    }

    /// Design by design.
    pub fn tasks(&self) -> impl Iterator<Item = Task> {
        let Manifest { first_seed, seeds, .. } = self.manifest;
        self.manifest
            .wanted
            .iter()
            .flat_map(move |&design| (first_seed..first_seed + seeds).map(move |seed| Task { design, seed }))
    }

    pub fn is_done(&self, task: Task) -> bool {
        summary_of(&self.run_folder(task)).is_ok_and(|summary| summary.is_some_and(|summary| summary.complete))
    }

    fn label(&self, design: usize) -> String {
        let settings: Vec<String> = self
            .manifest
            .keys
            .iter()
            .zip(&self.manifest.designs[design])
            .map(|(key, value)| format!("{key}={value}"))
            .collect();
        let label = if settings.is_empty() { self.manifest.name.clone() } else { settings.join(", ") };
        if label.len() > 80 {
            format!("design {design}: {}…", &label[..label.floor_char_boundary(60)])
        } else {
            label
        }
    }
}

pub const RUNS_CSV: &str = "runs.csv";
pub const DESIGNS_CSV: &str = "designs.csv";
