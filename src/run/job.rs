//! A whole run, from a world to a result folder.

use crate::engine::Aggregate;
use crate::error::{Error, Result};
use crate::model::records::{LEFT, TOLERABLE_FORCE};
use crate::results::folder::{
    self, AGENTS, CHECKPOINT, DENSITY_MAP, PANIC_MAP, PEAKS, REPORT, SCENARIO, SUMMARY, TIMELINE, TRAJECTORIES,
};
use crate::results::outcome::Outcome;
use crate::results::recorder::Recorder;
use crate::results::render::quantity::Quantity;
use crate::results::replay::Replay;
use crate::results::summary::Summary;
use crate::results::{agents, maps, peaks, report, trajectories};
use crate::run::drive::Observer;
use crate::scenario::spec::Spec;
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::words::{grouped, people};
use crate::world::World;
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// How a run is to be kept.
#[derive(Clone)]
pub struct Job {
    pub folder: PathBuf,
    /// What the report calls the scenario.
    pub name: String,
    /// Simulated seconds between checkpoints.
    pub every: Option<f64>,
    /// For a sweep: no pictures and no report, and the peaks as numbers.
    pub figures_only: bool,
}

pub struct Run {
    pub(super) job: Job,
    pub(super) simulation: Simulation,
    pub(super) recorder: Recorder,
    pub(super) trajectories: trajectories::Writer,
    pub(super) started: Instant,
    /// Wall time before `started`, of a run that was resumed.
    pub(super) earlier_seconds: f64,
    pub(super) loading_seconds: f64,
    /// The version that began the run, if that was another.
    pub(super) started_by: Option<String>,
    /// Held until the run ends, so that no other writes into its folder.
    pub(super) lock: folder::Lock,
}

/// The share that is done, and the same in words. A run ends when its time is up or its people are out.
pub fn progress_at(aggregate: &Aggregate, spec: &Spec) -> (f64, String) {
    let time = spec.model.time_at(aggregate.clock.step);
    let left = aggregate.totals.count(LEFT);
    let everyone: u32 = aggregate.totals.statuses.iter().sum();
    let share = (time / spec.duration).max(left as f64 / f64::from(everyone));
    (share, format!("{time:.0} s, {} of {} out", grouped(left), grouped(everyone)))
}

/// Pauses a run when a checkpoint is due or a stop is asked for.
struct Pausing<'a> {
    observer: &'a mut dyn Observer,
    every: Option<f64>,
    stop: &'a AtomicBool,
}

impl Observer for Pausing<'_> {
    fn second(&mut self, aggregate: &Aggregate) {
        self.observer.second(aggregate);
    }

    fn warn(&mut self, warning: &str) {
        self.observer.warn(warning);
    }

    fn pauses_at(&mut self, second: u32) -> bool {
        let intervals = |second: u32, every: f64| (f64::from(second) / every + 1e-9).floor();
        self.stop.load(Relaxed)
            || self.every.is_some_and(|every| intervals(second, every) > intervals(second - 1, every))
    }
}

impl Summary {
    pub fn unless_stopped(&self, folder: &Path) -> Result<()> {
        if self.complete {
            return Ok(());
        }
        Err(Error::run(format!(
            "stopped at {} s with partial results; `throng resume {}` goes on",
            self.simulated_seconds,
            folder.display()
        )))
    }
}

impl Run {
    /// `started` is when the scenario began to load. Nothing is written until the engine is ready.
    pub fn start(world: Arc<World>, processor: Processor, job: Job, force: bool, started: Instant) -> Result<Self> {
        let simulation = Simulation::start(world, &processor)?;
        let loading_seconds = started.elapsed().as_secs_f64();
        let lock = folder::claim(&job.folder, folder::OF_A_RUN, force)?;
        let mut run = Self { loading_seconds, ..Self::of(simulation, job, lock, started) };
        run.recorder.warnings.extend_from_slice(run.simulation.warnings_of_the_engine());
        if run.job.every.is_some() {
            run.write_checkpoint()?;
        }
        run.write_scenario()?;
        Ok(run)
    }

    pub(super) fn of(simulation: Simulation, job: Job, lock: folder::Lock, started: Instant) -> Self {
        let mut recorder = Recorder::new(&simulation.world, simulation.world.spec.fps);
        // The CPU engine makes frames more slowly than one thread encodes them.
        let encoders = if simulation.processor.device().is_some() { rayon::current_num_threads() } else { 0 };
        let trajectories = trajectories::Writer::new(job.folder.join(TRAJECTORIES), &simulation.world, encoders);
        recorder.replay = (!job.figures_only).then(|| Replay::new(&simulation.world));
        Self {
            job,
            simulation,
            recorder,
            trajectories,
            started,
            earlier_seconds: 0.0,
            loading_seconds: 0.0,
            started_by: None,
            lock,
        }
    }

    pub(super) fn write_scenario(&self) -> Result<()> {
        folder::write(&self.job.folder.join(SCENARIO), folder::AS_RUN.to_string() + &self.world().spec.to_toml())
    }

    /// Those of the run so far, and not of its scenario.
    pub fn warnings(&self) -> &[String] {
        &self.recorder.warnings
    }

    pub fn world(&self) -> &Arc<World> {
        &self.simulation.world
    }

    /// Runs to the end; or, once `stop` is set, to a checkpoint, and writes the results so far.
    pub fn complete(mut self, observer: &mut dyn Observer, stop: &AtomicBool) -> Result<Summary> {
        let mut pausing = Pausing { observer, every: self.job.every, stop };
        let result = self.drive(&mut pausing).and_then(|complete| self.write_results(complete, pausing.observer));
        let can_resume = self.job.folder.join(CHECKPOINT).is_file();
        let result = result.map_err(|error| {
            if can_resume {
                error.and(format!("`throng resume {}` goes on from the last checkpoint", self.job.folder.display()))
            } else {
                error
            }
        });
        drop(self.trajectories);
        drop(self.lock);
        result
    }

    fn drive(&mut self, pausing: &mut Pausing) -> Result<bool> {
        while !self.recorder.drive(&mut self.simulation, &mut |moment| self.trajectories.take(moment), pausing)? {
            self.write_checkpoint()?;
            if pausing.stop.load(Relaxed) {
                return Ok(false);
            }
        }
        self.trajectories.flush().map(|()| true)
    }

    fn write_results(&mut self, complete: bool, observer: &mut dyn Observer) -> Result<Summary> {
        let outcome = Outcome::of(&mut self.simulation)?;
        let path = |name: &str| self.job.folder.join(name);
        let mut summary = Summary::of(&outcome, &self.recorder, complete);
        let said = outcome.world.warnings.len() + self.recorder.warnings.len();
        if complete {
            for warning in &summary.warnings[said..] {
                observer.warn(warning);
            }
        }
        summary.backend = self.simulation.processor.name().into();
        summary.adapter = self.simulation.processor.adapter();
        summary.started_by = self.started_by.clone().unwrap_or_else(|| summary.version.clone());
        summary.loading_seconds = self.loading_seconds;
        summary.stepping_seconds = self.simulation.stepping_seconds;

        let (job, recorder) = (&self.job, &self.recorder);
        let tables = || {
            agents::write(&path(AGENTS), &outcome)?;
            recorder.timeline.write(&path(TIMELINE))
        };
        let (tables, pictures) = rayon::join(tables, || write_pictures(job, &outcome, recorder, &summary));
        tables.and(pictures)?;
        summary.wall_seconds = self.earlier_seconds + self.started.elapsed().as_secs_f64();
        folder::write_json(&path(SUMMARY), &summary)?;
        Ok(summary)
    }
}

/// The heat maps and the report; or for a sweep, the peaks as numbers.
fn write_pictures(job: &Job, outcome: &Outcome, recorder: &Recorder, summary: &Summary) -> Result<()> {
    let path = |name: &str| job.folder.join(name);
    if job.figures_only {
        return peaks::write(&path(PEAKS), &outcome.world, &outcome.peaks);
    }
    let subtitle = format!("{} over {:.0} s, seed {}", people(summary.agents), summary.simulated_seconds, summary.seed);
    let mut pngs = <[Vec<u8>; 4]>::default();
    let mut quantities = vec![Quantity::Panic, Quantity::Density, Quantity::Congestion];
    if summary.peak_force > Some(TOLERABLE_FORCE.into()) {
        quantities.push(Quantity::Force);
    }
    pngs.par_iter_mut().zip(quantities).for_each(|(png, quantity)| {
        *png = maps::of_peaks(&outcome.world, &outcome.peaks, quantity, maps::WIDTH, &subtitle).png()
    });
    for (name, png) in [PANIC_MAP, DENSITY_MAP].iter().zip(&pngs) {
        folder::write(&path(name), png)?;
    }
    folder::write(&path(REPORT), report::html(&job.name, outcome, recorder, summary, &pngs)?)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::gpu::device::Device;
    use crate::run::checkpoint::Checkpoint;
    use crate::scenario::Scenario;

    struct Saboteur(Arc<Device>);

    impl Observer for Saboteur {
        fn second(&mut self, aggregate: &Aggregate) {
            if aggregate.clock.step == 5 * 16 {
                self.0.device.destroy();
            }
        }
    }

    #[test]
    fn a_lost_device_is_an_error_and_the_cpu_goes_on_from_the_checkpoint() {
        let folder = tempfile::tempdir().unwrap();
        let device = Device::best().unwrap();
        let never = AtomicBool::new(false);
        let world = Arc::new(
            World::build(&Scenario::from_toml(include_str!("../../scenarios/example.toml")).unwrap()).unwrap(),
        );
        let job = Job { folder: folder.path().into(), name: String::new(), every: Some(2.0), figures_only: true };
        let run = Run::start(world, Processor::Gpu(device.clone()), job, false, Instant::now()).unwrap();
        let error = run.complete(&mut Saboteur(device), &never).unwrap_err().to_string();
        assert!(error.contains("the GPU failed") && error.contains("throng resume"), "{error}");

        let checkpoint = Checkpoint::read(&folder.path().join(CHECKPOINT)).unwrap();
        let run = Run::resume(folder.path(), &checkpoint, Processor::Cpu, None).unwrap();
        assert_eq!(run.simulation.time(), 4.0);
        assert_eq!(run.complete(&mut (), &never).unwrap().evacuated, 300);
    }
}
