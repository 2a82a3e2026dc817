//! Throughput by crowd, backend and kernel.

mod batches;
pub mod card;
mod measure;
pub mod scenes;
pub mod sites;
pub mod whole;

use crate::error::{Error, Result};
use crate::picture::chart::Chart;
use crate::simulation::backend::Processor;
use crate::words::{grouped, row, table};
use measure::{Case, Machine};
use scenes::Scene;
use serde::Serialize;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

pub const SIZES: [usize; 4] = [1_000, 10_000, 100_000, 1_000_000];

#[derive(Serialize)]
pub struct Benchmark {
    format: u32,
    version: &'static str,
    threads: usize,
    machines: Vec<Machine>,
    cases: Vec<Case>,
    /// Left out because one simulated second would take longer than the limit.
    skipped: Vec<String>,
    pub whole_runs: Vec<whole::WholeRun>,
}

impl Benchmark {
    /// `longest` is the most wall time that one simulated second may be expected to take.
    pub fn run(
        processors: &[Processor],
        sizes: &[usize],
        longest: f64,
        stop: &AtomicBool,
        progress: &mut dyn FnMut(&str),
    ) -> Result<Self> {
        let mut benchmark = Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            threads: rayon::current_num_threads(),
            machines: Vec::new(),
            cases: Vec::new(),
            skipped: Vec::new(),
            whole_runs: Vec::new(),
        };
        for processor in processors {
            let machine = measure::machine(processor)?;
            let copy_rate = machine.copy_rate;
            benchmark.machines.push(machine);
            for (panicked, jammed) in [(false, false), (true, false), (false, true), (true, true)] {
                let mut seconds_per_person = 0.0;
                for &people in sizes {
                    let scene = Scene { people, panicked, jammed };
                    let name = format!("{}, {} people, {}", processor.name(), grouped(people), scene.name());
                    if seconds_per_person * people as f64 > longest {
                        benchmark.skipped.push(name);
                        continue;
                    }
                    if stop.load(Relaxed) {
                        return Err(Error::run("stopped, so no figure is reported"));
                    }
                    progress(&name);
                    let case = Case::measure(scene, processor, copy_rate)?;
                    seconds_per_person = 1.0 / case.simulated_seconds_per_second / people as f64;
                    benchmark.cases.push(case);
                }
            }
        }
        Ok(benchmark)
    }

    pub fn throughput_chart(&self, title: &str) -> Chart {
        self.chart(title, "million person-steps a second", |case| case.person_steps_per_second / 1e6)
    }

    /// A figure against the size of the crowd.
    fn chart(&self, title: &str, unit: &str, figure: fn(&Case) -> f64) -> Chart {
        let mut chart = Chart::new(title, "people", unit);
        chart.powers_of_ten = true;
        for cases in self.cases.chunk_by(|a, b| (a.backend, a.scene.name()) == (b.backend, b.scene.name())) {
            let software = self.machines.iter().any(|machine| machine.backend == cases[0].backend && machine.software);
            let name =
                format!("{}{}, {}", cases[0].backend, if software { " (software)" } else { "" }, cases[0].scene.name());
            chart =
                chart.dotted_line(&name, cases.iter().map(|case| ((case.scene.people as f64).log10(), figure(case))));
        }
        chart
    }

    pub fn in_words(&self) -> String {
        let mut text = String::new();
        for machine in &self.machines {
            let cases: Vec<&Case> = self.cases.iter().filter(|case| case.backend == machine.backend).collect();
            text += &format!("{}: {} {}\n", machine.backend, machine.adapter, machine.driver);
            text += if machine.software {
                "A software adapter runs on the CPU. These are not the figures of a GPU.\n"
            } else {
                ""
            };
            text.extend(machine.copy_rate.map(|rate| format!("A plain copy moves {:.1} GB/s.\n", rate / 1e9)));
            if cases.is_empty() {
                continue;
            }
            text += &format!(
                "{}\n",
                table(
                    &[Case::header()].into_iter().chain(cases.iter().map(|case| case.row())).collect::<Vec<_>>(),
                    true
                )
            );
            let most = cases
                .iter()
                .map(|case| case.scene.people)
                .filter(|&people| cases.iter().filter(|case| case.scene.people == people).count() == 4)
                .max();
            text += &kernel_table(
                &cases.iter().copied().filter(|case| Some(case.scene.people) == most).collect::<Vec<_>>(),
            );
        }
        text.extend(
            self.skipped
                .iter()
                .map(|name| format!("Skipped as too slow: {name}; `bench --longest` runs it with a higher limit.\n")),
        );
        if self.whole_runs.is_empty() {
            text + "`throng bench --whole` times whole runs, and the host's share in them.\n"
        } else {
            text + "\n" + &whole::in_words(&self.whole_runs)
        }
    }
}

fn kernel_table(cases: &[&Case]) -> String {
    let Some(fullest) = cases.iter().max_by_key(|case| case.kernels.len()) else { return String::new() };
    let mut rows = vec![
        [
            row![format!("ns a person-step, {} people", grouped(fullest.scene.people))],
            cases.iter().map(|case| case.scene.name()).collect(),
        ]
        .concat(),
    ];
    for kernel in &fullest.kernels {
        let time = |case: &&Case| {
            case.kernels
                .iter()
                .find(|it| it.name == kernel.name)
                .map_or("–".into(), |it| format!("{:.2}", it.nanoseconds_per_person_step))
        };
        rows.push([row![kernel.name], cases.iter().map(time).collect()].concat());
    }
    format!("{}Kernel times are from {}.\n\n", table(&rows, true), fullest.kernel_clock)
}
