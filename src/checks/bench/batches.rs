//! Many seeds of a small crowd, by how many of them share each dispatch.

use super::scenes::Scene;
use crate::error::{Error, Result};
use crate::run::trial::Trial;
use crate::simulation::backend::Processor;
use crate::simulation::workers::{Sharing, Workers};
use crate::words::{or_dash, people, row, table};
use crate::world::World;
use serde::Serialize;
use std::time::Instant;

const BATCHES: [usize; 4] = [1, 4, 16, 32];

#[derive(Serialize)]
pub struct BatchTime {
    pub backend: &'static str,
    /// The runs that share a dispatch.
    pub batch: Option<usize>,
    runs: usize,
    people: usize,
    simulated_seconds: f64,
    wall_seconds: f64,
    pub runs_per_second: f64,
    dispatches_per_run_second: Option<f64>,
}

/// `runs` seeds of panicked `people`, each for `seconds`. Every batch must give what its runs give alone.
pub fn measure(gpu: &Processor, runs: usize, people: usize, seconds: f64) -> Result<Vec<BatchTime>> {
    let mut scenario = Scene { people, panicked: true, jammed: false }.scenario()?;
    scenario.spec.duration = seconds;
    let terrain = World::terrain_of(&scenario)?;
    let run = |seed: usize, processor: &Processor| {
        let mut scenario = scenario.clone();
        scenario.spec.seed = seed as u64;
        let trial = Trial::of(World::on(terrain.clone(), &scenario)?, processor, 0.0)?;
        Ok((trial.summary.simulated_seconds, crc32fast::hash(bytemuck::cast_slice(&trial.outcome.last.samples))))
    };
    // The kernels for one world and for several are compiled before the clock starts.
    run(0, gpu)?;
    gpu.each_run(2, run)?;

    let mut times = Vec::new();
    let mut alone = None;
    for (processor, batch) in BATCHES.map(|batch| (gpu, Some(batch))).into_iter().chain([(&Processor::Cpu, None)]) {
        let dispatches = || processor.device().map(|device| device.traffic().dispatches);
        let (started, before) = (Instant::now(), dispatches());
        let workers = Workers::new(std::slice::from_ref(processor), runs, people, Sharing { jobs: None, batch });
        let results = workers.in_turn(runs, run)?;
        let wall_seconds = started.elapsed().as_secs_f64();
        if let Some(batch) = batch
            && *alone.get_or_insert_with(|| results.clone()) != results
        {
            return Err(Error::run(format!("runs in batches of {batch} differ from the same runs alone")));
        }
        let simulated_seconds: f64 = results.iter().map(|result| result.0).sum();
        times.push(BatchTime {
            backend: processor.name(),
            batch,
            runs,
            people,
            simulated_seconds,
            wall_seconds,
            runs_per_second: runs as f64 / wall_seconds,
            dispatches_per_run_second: dispatches()
                .zip(before)
                .map(|(now, before)| (now - before) as f64 / simulated_seconds),
        });
    }
    Ok(times)
}

pub fn in_words(times: &[BatchTime]) -> String {
    let Some(first) = times.first() else { return String::new() };
    let title = format!("{} runs of {}", first.runs, people(first.people));
    let mut rows = vec![row![title, "in a batch", "wall, s", "runs a second", "dispatches a run-second"]];
    for time in times {
        rows.push(row![
            time.backend,
            or_dash(time.batch.map(|batch| batch as f64), 0),
            format!("{:.2}", time.wall_seconds),
            format!("{:.1}", time.runs_per_second),
            or_dash(time.dispatches_per_run_second, 1),
        ]);
    }
    table(&rows, true) + "Each batch gave the same bits as its runs alone.\n"
}
