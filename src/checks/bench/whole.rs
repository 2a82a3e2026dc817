//! Whole runs, from reading the scenario to the last file, and the host's share in them.

use super::sites::Site;
use crate::engine::gpu::device::Traffic;
use crate::error::{Error, Result};
use crate::results::summary::Summary;
use crate::run::job::{Job, Run};
use crate::simulation::backend::Processor;
use crate::words::{grouped, or_dash, row, table};
use crate::world::World;
use cpu_time::ThreadTime;
use serde::Serialize;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

pub struct Request<'a> {
    pub sites: &'a [Site],
    pub processors: &'a [Processor],
    /// Each engine runs on each of these numbers of threads, which are one or all. One gives the host's share.
    pub threads: &'a [usize],
    pub overrides: &'a [String],
    /// Where the result folders stay. Otherwise each is removed after its run.
    pub keep_in: Option<&'a Path>,
    pub stop: &'a AtomicBool,
}

#[derive(Serialize)]
pub struct WholeRun {
    site: Site,
    backend: &'static str,
    threads: usize,
    people: usize,
    simulated_seconds: f64,
    person_seconds: f64,
    wall_seconds: f64,
    loading_seconds: f64,
    stepping_seconds: f64,
    /// What a GPU was given for each simulated second, loading included.
    dispatches_per_second: Option<f64>,
    submissions_per_second: Option<f64>,
    /// The CPU time of a host with one thread. It leaves out the driver's own threads, which run a software adapter's kernels.
    host_seconds: Option<f64>,
    /// For a GPU run: its host's time over that of the CPU engine on one thread.
    host_share: Option<f64>,
    /// How many times faster than that a run would be on a GPU that took no time.
    most_gain: Option<f64>,
}

impl Request<'_> {
    pub fn run(&self, progress: &mut dyn FnMut(&str)) -> Result<Vec<WholeRun>> {
        let mut runs = Vec::new();
        for &site in self.sites {
            let mut on_cpu = None;
            for (processor, &threads) in self.processors.iter().flat_map(|it| self.threads.iter().map(move |n| (it, n)))
            {
                let name = format!("{}-{}-{threads}", site.name(), processor.name());
                progress(&name);
                let mut run = self.measure(site, processor, threads, &name)?;
                if processor.device().is_none() {
                    on_cpu = on_cpu.or(run.host_seconds);
                } else {
                    run.host_share = run.host_seconds.zip(on_cpu).map(|(host, on_cpu)| host / on_cpu);
                    run.most_gain = run.host_share.map(f64::recip);
                }
                runs.push(run);
            }
        }
        Ok(runs)
    }

    fn measure(&self, site: Site, processor: &Processor, threads: usize, name: &str) -> Result<WholeRun> {
        let scratch = tempfile::tempdir().map_err(|cause| Error::writing(&std::env::temp_dir(), cause))?;
        let folder = self.keep_in.unwrap_or(scratch.path()).join(name);
        let job = Job { folder, name: site.name().into(), every: None, figures_only: false };
        let run = || -> Result<(Summary, f64)> {
            let started = Instant::now();
            let world = Arc::new(World::build(&site.builder().scenario(self.overrides)?)?);
            let step = f64::from(world.spec.model.step);
            Ok((Run::start(world, processor.clone(), job, false, started)?.complete(&mut (), self.stop)?, step))
        };
        let traffic = || processor.device().map(|device| device.traffic());
        let before = traffic();
        let ((summary, step), host_seconds) = if threads == 1 { alone(run)? } else { (run()?, None) };
        if !summary.complete {
            return Err(Error::run("stopped, so no figure is reported"));
        }
        let per_second = |count: fn(Traffic) -> u64| {
            traffic().zip(before).map(|(now, before)| (count(now) - count(before)) as f64 / summary.simulated_seconds)
        };
        Ok(WholeRun {
            site,
            backend: processor.name(),
            threads,
            people: summary.agents,
            simulated_seconds: summary.simulated_seconds,
            person_seconds: summary.agent_steps as f64 * step,
            wall_seconds: summary.wall_seconds,
            loading_seconds: summary.loading_seconds,
            stepping_seconds: summary.stepping_seconds,
            dispatches_per_second: per_second(|it| it.dispatches),
            submissions_per_second: per_second(|it| it.submissions),
            host_seconds,
            host_share: None,
            most_gain: None,
        })
    }
}

/// Does all of `work` on one thread, and also returns that thread's CPU time where the system tells it.
fn alone<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<(T, Option<f64>)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).thread_name(|_| "host".into()).build();
    pool.map_err(|cause| Error::run(format!("cannot start a thread: {cause}")))?.install(|| {
        let started = ThreadTime::try_now();
        let result = work()?;
        Ok((result, started.and_then(|started| started.try_elapsed()).ok().map(|time| time.as_secs_f64())))
    })
}

pub fn in_words(runs: &[WholeRun]) -> String {
    let mut rows = vec![row![
        "whole run",
        "engine",
        "threads",
        "people",
        "simulated, s",
        "wall, s",
        "loading, s",
        "µs a person-second",
        "dispatches/s",
        "submissions/s",
        "host CPU, s",
        "host's share",
        "most gain"
    ]];
    for run in runs {
        rows.push(row![
            run.site.name(),
            run.backend,
            run.threads,
            grouped(run.people),
            format!("{:.0}", run.simulated_seconds),
            format!("{:.1}", run.wall_seconds),
            format!("{:.1}", run.loading_seconds),
            format!("{:.2}", 1e6 * run.wall_seconds / run.person_seconds),
            or_dash(run.dispatches_per_second, 0),
            or_dash(run.submissions_per_second, 1),
            or_dash(run.host_seconds, 1),
            run.host_share.map_or("–".into(), |share| format!("{:.1}%", 100.0 * share)),
            run.most_gain.map_or("–".into(), |gain| format!("{gain:.0}×")),
        ]);
    }
    let mut text = table(&rows, true);
    if runs.iter().any(|run| run.host_share.is_some()) {
        text += "The host's share is of the CPU engine's time on one thread. The most gain over that is what a GPU would give \
            that took no time, with one thread for the host.\n";
    }
    text
}
