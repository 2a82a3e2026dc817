//! Many runs at once. On the CPU each has a core. On a GPU they share dispatches, and the cores load, plan and write for them.

use super::backend::Processor;
use crate::engine::gpu::MOST_PLACES;
use crate::error::{Error, Result};
use rayon::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// About as many people as keep a large card busy.
const PEOPLE_IN_A_BATCH: usize = 200_000;
/// One batch's loading, planning and writing hide behind the other's steps.
const BATCHES_PER_GPU: usize = 2;

/// How runs are to be shared out. What is not given is chosen.
#[derive(Clone, Copy, Default)]
pub struct Sharing {
    /// The runs at once.
    pub jobs: Option<usize>,
    /// The runs that share each dispatch of a GPU.
    pub batch: Option<usize>,
}

/// The processor of each thread that takes runs in turn.
pub struct Workers(Vec<Processor>);

impl Workers {
    /// `processors` are the CPU, or GPUs. Each run has about so many `people`.
    pub fn new(processors: &[Processor], runs: usize, people: usize, sharing: Sharing) -> Self {
        let count = |usual: usize| sharing.jobs.unwrap_or(usual).min(runs).max(1);
        if processors[0].device().is_none() {
            return Self(vec![Processor::Cpu; count(rayon::current_num_threads())]);
        }
        let most_places = sharing.batch.unwrap_or(PEOPLE_IN_A_BATCH / people.max(1)).clamp(1, MOST_PLACES);
        let workers = count(BATCHES_PER_GPU * most_places * processors.len());
        let batches = workers.div_ceil(most_places).next_multiple_of(processors.len()).min(workers);
        let of_batch = |batch: usize| {
            let places = (workers + batch) / batches;
            vec![processors[batch % processors.len()].in_batches_of(places); places]
        };
        Self((0..batches).flat_map(of_batch).collect())
    }

    /// What `run` makes of each number below `runs`, in their order.
    pub fn in_turn<T: Send>(&self, runs: usize, run: impl Fn(usize, &Processor) -> Result<T> + Sync) -> Result<Vec<T>> {
        let next = AtomicUsize::new(0);
        let work = |processor: &Processor| {
            let mut done = Vec::new();
            while let number = next.fetch_add(1, Relaxed)
                && number < runs
            {
                // After a failure, nobody begins another.
                done.push((number, run(number, processor).inspect_err(|_| next.store(runs, Relaxed))));
            }
            done
        };
        let mut done: Vec<_> = self.each(work)?.into_iter().flatten().collect();
        done.sort_by_key(|(number, _)| *number);
        done.into_iter().map(|(_, result)| result).collect()
    }

    /// Calls `work` once on each worker's thread, which has its share of the cores.
    pub fn each<T: Send>(&self, work: impl Fn(&Processor) -> T + Sync) -> Result<Vec<T>> {
        let threads = (rayon::current_num_threads() / self.0.len()).max(1);
        let no_thread = |cause: &dyn std::fmt::Display| Error::run(format!("cannot start a thread: {cause}"));
        let on_own_pool = |processor: &Processor| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
            Ok(pool.map_err(|cause| no_thread(&cause))?.install(|| work(processor)))
        };
        std::thread::scope(|scope| {
            let start = |processor| std::thread::Builder::new().spawn_scoped(scope, move || on_own_pool(processor));
            let started: Vec<_> = self.0.iter().map(start).collect();
            let join = |thread: std::io::Result<std::thread::ScopedJoinHandle<Result<T>>>| {
                let thread = thread.map_err(|cause| no_thread(&cause))?;
                thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            started.into_iter().map(join).collect()
        })
    }
}

impl Processor {
    /// What `run` makes of each number below `runs`, in their order. It is given the processor to use.
    pub fn each_run<T: Send>(&self, runs: usize, run: impl Fn(usize, &Self) -> Result<T> + Sync) -> Result<Vec<T>> {
        if self.device().is_none() {
            return (0..runs).into_par_iter().map(|number| run(number, self)).collect();
        }
        // This is one of a batch's runs already.
        if matches!(self, Self::Batched { .. }) {
            return (0..runs).map(|number| run(number, self)).collect();
        }
        // Their size is not known yet. A batch of large runs gives itself fewer places.
        let sharing = Sharing { jobs: Some(MOST_PLACES), batch: Some(MOST_PLACES) };
        Workers::new(std::slice::from_ref(self), runs, 0, sharing).in_turn(runs, run)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::gpu::device::Device;
    use crate::{Scenario, Simulation, world::World};

    fn room(seed: usize) -> Result<World> {
        let mut scenario = Scenario::from_toml(include_str!("../../scenarios/room.toml"))?;
        scenario.spec.seed = seed as u64;
        World::build(&scenario)
    }

    #[test]
    fn the_runs_at_once_follow_the_crowd_the_runs_and_the_flags() {
        let gpu = [Processor::Gpu(Device::best().unwrap())];
        let workers = |runs, people, jobs, batch| Workers::new(&gpu, runs, people, Sharing { jobs, batch }).0.len();
        assert_eq!(workers(1000, 100, None, None), 64);
        assert_eq!(workers(1000, 50_000, None, None), 8);
        assert_eq!(workers(1000, 1_000_000, None, None), 2);
        assert_eq!(workers(37, 100, None, None), 37);
        assert_eq!(workers(1000, 100, Some(7), Some(3)), 7);
    }

    #[test]
    fn a_lost_device_ends_every_run_of_a_batch_with_an_error() {
        let device = Device::best().unwrap();
        let run = |seed: usize, processor: &Processor| {
            let mut simulation = Simulation::start(room(seed)?.into(), processor)?;
            simulation.advance(3.0)?;
            if seed == 1 {
                device.device.destroy();
            }
            simulation.advance(3000.0)
        };
        let results = Processor::Gpu(device.clone()).each_run(3, |seed, processor| Ok(run(seed, processor))).unwrap();
        assert!(
            results.iter().all(|result| result.as_ref().is_err_and(|it| it.to_string().contains("the GPU failed")))
        );
    }

    #[test]
    fn runs_of_a_batch_share_their_dispatches() {
        let device = Device::best().unwrap();
        let run = |seed, processor: &Processor| Simulation::start(room(seed)?.into(), processor)?.advance(20.0);
        let gpu = Processor::Gpu(device.clone());
        gpu.each_run(1, run).unwrap();
        let alone = device.traffic().dispatches;
        gpu.each_run(8, run).unwrap();
        // Eight would need eight times as many. How closely they keep in step depends on the machine.
        let together = device.traffic().dispatches - alone;
        assert!(together < 4 * alone, "{together} and {alone}");
    }
}
