//! Runs a sweep's tasks on this machine.

use super::{FAILURE, Sweep, Task};
use crate::error::{Error, Result};
use crate::results::folder::{self, CHECKPOINT};
use crate::results::stored::summary_of;
use crate::run::checkpoint::Checkpoint;
use crate::run::job::{Job, Run};
use crate::scenario::Scenario;
use crate::simulation::backend::Processor;
use crate::simulation::work::Work;
use crate::simulation::workers::{Sharing, Workers};
use crate::world::{Terrain, World};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::Instant;

/// A design, whose mesh serves for every seed. The first worker that needs it loads it.
type Design = Mutex<Option<(Scenario, Arc<Terrain>)>>;

/// The designs that any worker holds.
#[derive(Default)]
struct Designs(Mutex<HashMap<usize, Weak<Design>>>);

impl Designs {
    fn numbered(&self, number: usize) -> Arc<Design> {
        let mut designs = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = designs.entry(number).or_default();
        let design = known.upgrade().unwrap_or_default();
        *known = Arc::downgrade(&design);
        design
    }
}

impl Sweep {
    pub fn missing(&self) -> Vec<Task> {
        self.tasks().filter(|&task| !self.is_done(task)).collect()
    }

    /// Each task that ends is reported to `done`. A task that fails leaves its reason in its folder.
    pub fn run_tasks(
        &self,
        tasks: &[Task],
        processors: &[Processor],
        sharing: Sharing,
        stop: &AtomicBool,
        done: &(dyn Fn() + Sync),
    ) -> Result<()> {
        let next = AtomicUsize::new(0);
        let designs = Designs::default();
        let work = |processor: &Processor| {
            let mut held = None;
            while let Some(&task) = tasks.get(next.fetch_add(1, Relaxed))
                && !stop.load(Relaxed)
            {
                let design = held.insert(designs.numbered(task.design));
                let attempt = AssertUnwindSafe(|| self.run_task(task, processor, design, stop));
                if let Err(error) = catch_unwind(attempt)
                    .unwrap_or_else(|_| Err(Error::run("the run crashed; please report this with its scenario")))
                {
                    // Where even this cannot be written, the run is listed as missing.
                    folder::write(&self.run_folder(task).join(FAILURE), error.to_string()).ok();
                }
                done();
            }
        };
        let people = if processors[0].device().is_some() { self.work_of(tasks).people } else { 0 };
        Workers::new(processors, tasks.len(), people, sharing).each(work).map(drop)
    }

    /// Whether its first finished run was on a GPU. `auto` keeps to that engine, so that the runs stay alike.
    pub fn has_run_on_a_gpu(&self) -> Option<bool> {
        let finished = |task| summary_of(&self.run_folder(task)).ok()?.filter(|summary| summary.complete);
        self.tasks().find_map(finished).map(|summary| summary.backend == "gpu")
    }

    /// It is judged by the design with the most people, so that too many of those are not under way at once.
    pub fn work_of(&self, tasks: &[Task]) -> Work {
        let size = |scenario: &Scenario| {
            let densities = scenario.spec.crowd.iter().filter_map(|crowd| crowd.density);
            (Work::stated_in(&scenario.spec).people, (1e3 * densities.sum::<f64>()) as u64)
        };
        let largest = || {
            let designs = tasks.chunk_by(|a, b| a.design == b.design).map(|design| design[0]);
            let mut sizes: Vec<_> = designs.filter_map(|task| Some((size(&self.scenario(task).ok()?), task))).collect();
            sizes.sort_by_key(|(size, _)| *size);
            sizes.iter().rev().find_map(|&(_, task)| Some(Work::of(&World::build(&self.scenario(task).ok()?).ok()?)))
        };
        Work { runs: tasks.len(), at_once: tasks.len(), ..*self.work.get_or_init(|| largest().unwrap_or_default()) }
    }

    fn loaded(&self, task: Task, design: &Design) -> Result<(Scenario, Arc<Terrain>)> {
        let mut design = design.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = &*design {
            return Ok(known.clone());
        }
        let scenario = self.scenario(task)?;
        let terrain = World::terrain_of(&scenario)?;
        Ok(design.insert((scenario, terrain)).clone())
    }

    fn run_task(&self, task: Task, processor: &Processor, design: &Design, stop: &AtomicBool) -> Result<()> {
        let started = Instant::now();
        let folder = self.run_folder(task);
        if self.is_done(task) {
            return Ok(());
        }
        folder::remove(&folder.join(FAILURE))?;
        let run = match Checkpoint::read(&folder.join(CHECKPOINT))
            .and_then(|checkpoint| Run::resume(&folder, &checkpoint, processor.clone(), None))
        {
            Ok(run) => run,
            // With no sound checkpoint, the run starts again.
            Err(_) => {
                let (mut scenario, terrain) = self.loaded(task, design)?;
                scenario.spec.seed = task.seed;
                let job = Job {
                    folder: folder.clone(),
                    name: self.label(task.design),
                    every: self.manifest.checkpoint_every,
                    figures_only: true,
                };
                Run::start(Arc::new(World::on(terrain, &scenario)?), processor.clone(), job, true, started)?
            }
        };
        if run.complete(&mut (), stop)?.complete { folder::remove(&folder.join(CHECKPOINT)) } else { Ok(()) }
    }
}
