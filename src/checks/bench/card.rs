//! All that there is to know of one GPU: whether it is right, and then how fast it is.

use super::batches::{self, BatchTime};
use super::sites::Site;
use super::{Benchmark, SIZES, whole};
use crate::checks::scenario_builder::ScenarioBuilder;
use crate::checks::validate::Validation;
use crate::error::{Error, Result};
use crate::picture::Picture;
use crate::picture::chart::{Chart, MOST_SERIES};
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::words::{people, row, table};
use crate::world::World;
use serde::Serialize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Between them they have both kinds of motion, two emotion models, storeys and a large crowd.
const VALIDATED: [(&str, &str); 4] = [
    ("classroom", include_str!("../../../scenarios/classroom.toml")),
    ("office-building", include_str!("../../../scenarios/office-building.toml")),
    ("subway", include_str!("../../../scenarios/subway.toml")),
    ("festival", include_str!("../../../scenarios/festival.toml")),
];
/// The most simulated seconds of a validation, and the most person-seconds, which the CPU engine must repeat.
const VALIDATED_SECONDS: f64 = 20.0;
const VALIDATED_PERSON_SECONDS: f64 = 100_000.0;
/// A crowd is left out if a simulated second would take longer, s.
const LONGEST_SECOND: f64 = 1.0;
/// A whole run and the runs of one size of batch are cut to about this much wall time, s.
const LONGEST_PART: f64 = 6.0;
const WHOLE: [(Site, f64); 3] = [(Site::Festival, 20_000.0), (Site::Stadium, 55_000.0), (Site::Tower, 6_000.0)];
const PEOPLE_OF_A_SEED: usize = 1000;
const SECONDS_OF_A_SEED: f64 = 30.0;

#[derive(Serialize)]
struct Verdict {
    scenario: &'static str,
    simulated_seconds: f64,
    failure: Option<String>,
}

/// `card.json`. A card that is wrong is not timed.
#[derive(Serialize)]
pub struct Card {
    validations: Vec<Verdict>,
    #[serde(flatten)]
    benchmark: Benchmark,
    batches: Vec<BatchTime>,
}

fn validate((name, text): (&'static str, &str), gpu: &Processor) -> Result<Verdict> {
    let mut world = World::build(&ScenarioBuilder::from_toml(text).scenario(&[])?)?;
    let simulated_seconds = VALIDATED_SECONDS.min(VALIDATED_PERSON_SECONDS / world.people.traits.len() as f64);
    world.spec.duration = simulated_seconds;
    let validation = Validation::of(Simulation::start(Arc::new(world), gpu)?, &mut |_| ())?;
    Ok(Verdict { scenario: name, simulated_seconds, failure: validation.failure })
}

impl Card {
    pub fn measure(gpu: &Processor, stop: &AtomicBool, progress: &mut dyn FnMut(&str)) -> Result<Self> {
        let go_on = || if stop.load(Relaxed) { Err(Error::run("stopped, so no figure is reported")) } else { Ok(()) };
        let mut validations = Vec::new();
        for scenario in VALIDATED {
            progress(&format!("the kernels against the CPU engine, in {}", scenario.0));
            validations.push(validate(scenario, gpu)?);
            go_on()?;
        }
        let is_right = validations.iter().all(|verdict| verdict.failure.is_none());
        let processors = std::slice::from_ref(gpu);
        let sizes = if is_right { &SIZES[..] } else { &[] };
        let benchmark = Benchmark::run(processors, sizes, LONGEST_SECOND, stop, progress)?;
        let mut card = Self { validations, benchmark, batches: Vec::new() };
        if !is_right {
            return Ok(card);
        }
        // That of the best size for the slowest crowd, in person-seconds a second.
        let slowest = card.benchmark.cases.iter().filter(|case| case.scene.panicked && case.scene.jammed);
        let pace = slowest.map(|case| case.simulated_seconds_per_second * case.scene.people as f64).fold(1.0, f64::max);
        for (site, people) in WHOLE {
            let overrides = [format!("duration={}", (LONGEST_PART * pace / people).clamp(2.0, 3600.0).round())];
            let threads = &[rayon::current_num_threads()];
            let request =
                whole::Request { sites: &[site], processors, threads, overrides: &overrides, keep_in: None, stop };
            card.benchmark.whole_runs.extend(request.run(progress)?);
        }
        progress("batches");
        let run_seconds = LONGEST_PART * pace / PEOPLE_OF_A_SEED as f64;
        let runs = if run_seconds < 128.0 * SECONDS_OF_A_SEED { 32 } else { 128 };
        let seconds = (run_seconds / runs as f64).clamp(2.0, SECONDS_OF_A_SEED).round();
        card.batches = batches::measure(gpu, runs, PEOPLE_OF_A_SEED, seconds)?;
        go_on().map(|()| card)
    }

    pub fn unless_wrong(&self) -> Result<()> {
        let failure = self.validations.iter().find_map(|it| Some((it.scenario, it.failure.as_ref()?)));
        failure.map_or(Ok(()), |(scenario, failure)| {
            Err(Error::run(format!("the card is not timed, because in {scenario} {failure}; please send us card.json")))
        })
    }

    pub fn in_words(&self) -> String {
        let verdict =
            |it: &Verdict| row![it.scenario, it.simulated_seconds, if it.failure.is_none() { "yes" } else { "NO" }];
        let header = row!["validated in", "simulated, s", "agrees with the CPU"];
        let validations =
            table(&[header].into_iter().chain(self.validations.iter().map(verdict)).collect::<Vec<_>>(), true);
        [validations, self.benchmark.in_words(), batches::in_words(&self.batches)].join("\n")
    }

    pub fn picture(&self) -> Picture {
        let machine = &self.benchmark.machines[0];
        let throughput = self.benchmark.throughput_chart(&machine.adapter);
        let title = format!("Against a plain copy of {:.0} GB/s", machine.copy_rate.unwrap_or(0.0) / 1e9);
        let traffic = self.benchmark.chart(&title, "least bytes moved, % of that rate", |case| {
            100.0 * case.share_of_copy_rate.unwrap_or(f64::NAN)
        });
        Picture::in_a_grid(&[throughput, traffic, self.kernel_chart(), self.batch_chart()].map(|it| it.picture()), 2)
    }

    fn kernel_chart(&self) -> Chart {
        let cases: Vec<_> = self.benchmark.cases.iter().filter(|it| it.scene.panicked && !it.scene.jammed).collect();
        let mut chart =
            Chart::new("The longest kernels, in a panicked and sparse crowd", "people", "% of a step's time");
        chart.powers_of_ten = true;
        let mut longest: Vec<_> = cases.last().iter().flat_map(|case| &case.kernels).collect();
        longest.sort_by(|a, b| b.nanoseconds_per_person_step.total_cmp(&a.nanoseconds_per_person_step));
        for kernel in longest.iter().take(MOST_SERIES - 2) {
            let point = |case: &&super::measure::Case| {
                let total: f64 = case.kernels.iter().map(|it| it.nanoseconds_per_person_step).sum();
                let own = case.kernels.iter().find(|it| it.name == kernel.name)?.nanoseconds_per_person_step;
                Some(((case.scene.people as f64).log10(), 100.0 * own / total))
            };
            chart = chart.dotted_line(&kernel.name, cases.iter().filter_map(point));
        }
        chart
    }

    fn batch_chart(&self) -> Chart {
        let on_gpu: Vec<_> =
            self.batches.iter().filter_map(|it| Some((it.batch? as f64, it.runs_per_second))).collect();
        let title = format!("Seeds of {}", people(PEOPLE_OF_A_SEED));
        let mut chart = Chart::new(&title, "runs in a batch", "runs a second").dotted_line("gpu", on_gpu.clone());
        for on_cpu in self.batches.iter().filter(|it| it.batch.is_none()) {
            let name = format!("{}, {} threads", on_cpu.backend, self.benchmark.threads);
            chart = chart.line(&name, on_gpu.iter().map(|point| (point.0, on_cpu.runs_per_second)));
        }
        chart
    }
}
