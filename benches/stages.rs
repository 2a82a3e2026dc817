//! Each stage alone, for 20,000 panicked people: `cargo bench --features unstable-stage-bench`.

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use std::time::{Duration, Instant};
use throng::{Backend, StageBench};

const PEOPLE: usize = 20_000;
/// A stage is timed within a whole step, so a quick one is repeated only this often and then scaled.
const MOST_REPEATS: u64 = 10;

fn stages(criterion: &mut Criterion) {
    for (backend, jammed) in [(Backend::Cpu, false), (Backend::Cpu, true), (Backend::Gpu, false)] {
        let Ok(mut bench) =
            StageBench::new(PEOPLE, jammed, backend).inspect_err(|error| eprintln!("{backend:?} is left out: {error}"))
        else {
            continue;
        };
        let mut group = criterion
            .benchmark_group(format!("{backend:?}-{}", if jammed { "jammed" } else { "sparse" }).to_lowercase());
        group.throughput(Throughput::Elements(PEOPLE as u64)).sampling_mode(SamplingMode::Flat).sample_size(10);
        group.warm_up_time(Duration::from_millis(100)).measurement_time(Duration::from_millis(500));
        for stage in bench.stages() {
            let mut time = |times: u64| {
                bench
                    .time(&stage, times.min(MOST_REPEATS))
                    .expect("the stage runs")
                    .mul_f64(times as f64 / times.min(MOST_REPEATS) as f64)
            };
            group.bench_function(&stage, |bencher| bencher.iter_custom(&mut time));
        }
        if backend == Backend::Cpu {
            group.bench_function("replan", |bencher| bencher.iter(|| bench.replan()));
        }
    }
}

fn loading(criterion: &mut Criterion) {
    let load = |times: u64| {
        let (scenario, started) =
            (throng::Scenario::load("scenarios/festival.toml").expect("it is shipped"), Instant::now());
        (0..times).for_each(|_| drop(throng::Simulation::new(&scenario, Backend::Cpu).expect("it is sound")));
        started.elapsed()
    };
    criterion.benchmark_group("load").sample_size(10).bench_function("festival", |bencher| bencher.iter_custom(load));
}

criterion_group!(benches, stages, loading);
criterion_main!(benches);
