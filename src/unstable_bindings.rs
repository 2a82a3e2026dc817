//! What the Python package needs beyond the library. It is no part of the stable interface, and changes with that package.

use crate::engine::Aggregate;
use crate::error::Result;
use crate::results::{export, folder, maps, stored};
use crate::run::drive::Observer;
use crate::run::job::{Job, Run, progress_at};
use crate::scenario::Scenario;
use crate::scenario::floor_ref::FloorRef;
use crate::simulation::Simulation;
use crate::simulation::backend::{Backend, Processor};
use crate::simulation::work::Work;
use crate::simulation::workers::Sharing;
use crate::studies::sweep::{Request, Sweep};
use crate::world::World;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use wkt::ToWkt;

pub use crate::cli::status_of;

/// How another thread follows a long call, and stops it.
#[derive(Default)]
pub struct Watch {
    pub stop: AtomicBool,
    /// Whether the call has begun to write a folder, so that a stop should be waited for.
    pub is_writing: AtomicBool,
    news: Mutex<News>,
}

#[derive(Default)]
pub struct News {
    pub share: f64,
    pub message: String,
    pub warnings: Vec<String>,
}

impl Watch {
    /// Each warning is handed out once.
    pub fn take_news(&self) -> News {
        let mut news = self.news();
        News { share: news.share, message: news.message.clone(), warnings: std::mem::take(&mut news.warnings) }
    }

    fn news(&self) -> MutexGuard<'_, News> {
        self.news.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn show(&self, (share, message): (f64, String)) {
        let mut news = self.news();
        news.share = share;
        news.message = message;
    }

    fn warn_of(&self, warnings: &[String]) {
        self.news().warnings.extend_from_slice(warnings);
    }

    /// A call that was stopped while it loaded is no longer waited for, and must write nothing.
    fn begin_writing(&self) -> Result<()> {
        self.is_writing.store(true, Relaxed);
        if self.stop.load(Relaxed) { Err(crate::Error::run("stopped before anything was written")) } else { Ok(()) }
    }

    fn open(&self, backend: Backend) -> Result<Processor> {
        let mut warnings = Vec::new();
        let processor = Processor::open(backend, &mut warnings)?;
        self.warn_of(&warnings);
        Ok(processor)
    }
}

struct Watched<'a>(&'a Watch, Arc<World>);

impl Observer for Watched<'_> {
    fn second(&mut self, aggregate: &Aggregate) {
        self.0.show(progress_at(aggregate, &self.1.spec));
    }

    fn warn(&mut self, warning: &str) {
        self.0.warn_of(&[warning.into()]);
    }
}

/// The flags that `run` and `sweep` share.
#[derive(Clone)]
pub struct Output {
    pub name: String,
    pub folder: PathBuf,
    pub backend: Backend,
    pub checkpoint_every: Option<f64>,
    pub force: bool,
}

pub fn fresh_folder(name: &str) -> PathBuf {
    folder::fresh(name)
}

pub fn with_overrides(scenario: &Scenario, overrides: &[String]) -> Result<Scenario> {
    scenario.with(overrides)
}

pub fn run(scenario: &Scenario, output: Output, watch: &Watch) -> Result<()> {
    let started = Instant::now();
    let world = Arc::new(World::build_for(scenario, output.backend)?);
    watch.warn_of(&world.warnings);
    let processor = watch.open(output.backend.for_work(Work::of(&world)))?;
    let job =
        Job { folder: output.folder.clone(), name: output.name, every: output.checkpoint_every, figures_only: false };
    watch.begin_writing()?;
    let run = Run::start(world.clone(), processor, job, output.force, started)?;
    watch.warn_of(run.warnings());
    run.complete(&mut Watched(watch, world), &watch.stop)?.unless_stopped(&output.folder)
}

/// `varied` holds each key with its values as they would be typed.
pub fn sweep(
    scenario: &Scenario,
    output: Output,
    seeds: u64,
    varied: Vec<(String, Vec<String>)>,
    jobs: Option<usize>,
    watch: &Watch,
) -> Result<()> {
    let Output { name, folder, backend, checkpoint_every, force } = output;
    let request = Request { name, load: &|values| scenario.with(values), varied, seeds, checkpoint_every, force };
    let mut warnings = Vec::new();
    // A missing GPU must be known before an old sweep is replaced.
    let asked_for = (backend != Backend::Auto).then(|| watch.open(backend)).transpose()?;
    watch.begin_writing()?;
    let (sweep, _lock) = Sweep::prepare(&folder, &request, &mut warnings)?;
    let chosen = || match sweep.has_run_on_a_gpu() {
        Some(true) => backend,
        Some(false) => Backend::Cpu,
        None => backend.for_work(sweep.work_of(&sweep.tasks().collect::<Vec<_>>())),
    };
    let processors = asked_for.map_or_else(|| watch.open(chosen()), Ok)?.and_its_like(&mut warnings);
    watch.warn_of(&warnings);
    let missing = sweep.missing();
    let done = AtomicUsize::new(0);
    let count_one = || {
        let done = done.fetch_add(1, Relaxed) + 1;
        watch.show((done as f64 / missing.len() as f64, format!("{done} of {} runs", missing.len())));
    };
    sweep.run_tasks(&missing, &processors, Sharing { jobs, batch: None }, &watch.stop, &count_one)?;
    let gathered = sweep.gather()?;
    watch.warn_of(&gathered.warnings().into_iter().filter(|it| !warnings.contains(it)).collect::<Vec<_>>());
    gathered.unless_any_failed()
}

pub fn advance_while(simulation: &mut Simulation, seconds: f64, goes_on: &mut dyn FnMut() -> bool) -> Result<()> {
    simulation.advance_while(seconds, goes_on)
}

/// What `throng check` says, and its picture as a PNG.
pub fn check(scenario: &Scenario, name: &str, watch: &Watch) -> Result<(String, Vec<u8>)> {
    let world = World::build(scenario)?;
    watch.warn_of(&world.warnings);
    let line = world.in_words();
    let picture = maps::start(scenario, &world, name).png();
    Ok((line, picture))
}

/// Fails unless this version can read the folder of a run.
pub fn check_folder(folder: &Path) -> Result<()> {
    stored::unless_no_run(folder)?;
    stored::summary_of(folder).map(drop)
}

pub fn floor_names(scenario: &Scenario) -> Vec<String> {
    scenario.spec.floors().map(|(_, floor)| floor.name.clone()).collect()
}

/// By name, or else by number.
pub fn floor_number(scenario: &Scenario, name: Option<String>, number: usize) -> Result<usize> {
    Ok(scenario.spec.floor_number(&name.map_or(FloorRef::Number(number), FloorRef::Name), "floor")?)
}

pub fn floor_as_wkt(scenario: &Scenario, floor: usize) -> Result<String> {
    Ok(export::floor::floor_with_flights(scenario, floor)?.wkt_string())
}

pub fn frame_rate(scenario: &Scenario) -> f64 {
    scenario.spec.fps
}
