//! One scene on one backend.

use super::scenes::Scene;
use crate::checks::validate::Validation;
use crate::engine::cpu::neighbours::candidate_pairs;
use crate::engine::gpu::device::is_software;
use crate::engine::gpu::timing::copy_rate;
use crate::engine::{Lap, State};
use crate::error::{Error, Result};
use crate::model::records::{Body, Mind, Sense, Traits, WORK_KEPT};
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::words::{grouped, row};
use crate::world::World;
use crate::world::records::{Route, Triangle};
use serde::Serialize;
use std::sync::Arc;
use std::time::Instant;

/// Each round is one replanning interval. Rounds go on while they are quick.
const FEWEST_ROUNDS: usize = 3;
const MOST_ROUNDS: usize = 7;
const PATIENCE_SECONDS: f64 = 2.0;

#[derive(Serialize)]
pub struct KernelTime {
    pub name: String,
    pub nanoseconds_per_person_step: f64,
    dispatches_per_step: f64,
}

#[derive(Serialize)]
pub struct Case {
    pub backend: &'static str,
    #[serde(flatten)]
    pub scene: Scene,
    step: f32,
    rounds: usize,
    /// The median, the least and the most over the rounds.
    pub person_steps_per_second: f64,
    slowest: f64,
    fastest: f64,
    pub simulated_seconds_per_second: f64,
    motion_pairs_per_person: f64,
    contagion_pairs_per_person: f64,
    bytes_per_person_step: f64,
    bytes_per_second: f64,
    pub share_of_copy_rate: Option<f64>,
    readback_seconds: f64,
    loading_seconds: f64,
    checked_against_cpu: bool,
    pub kernel_clock: &'static str,
    pub kernels: Vec<KernelTime>,
}

pub fn machine(processor: &Processor) -> Result<Machine> {
    let mut machine = Machine {
        backend: processor.name(),
        adapter: processor.adapter(),
        driver: String::new(),
        software: false,
        copy_rate: None,
    };
    if let Some(device) = processor.device() {
        machine.driver = format!("{} {}", device.info.driver, device.info.driver_info);
        machine.software = is_software(&device.info);
        machine.copy_rate = Some(copy_rate(device)?);
    }
    Ok(machine)
}

impl Case {
    pub fn measure(scene: Scene, processor: &Processor, copy_rate: Option<f64>) -> Result<Self> {
        let started = Instant::now();
        let mut simulation = Simulation::start(Arc::new(World::build(&scene.scenario()?)?), processor)?;
        let loading_seconds = started.elapsed().as_secs_f64();
        let round = simulation.world.spec.model.steps_between_replans();
        let checked_against_cpu = processor.name() == "gpu";

        // The first round warms up, and its last step, which has every stage, is checked.
        simulation.advance_to(round - 1)?;
        let mut validation = Validation::new(&simulation);
        if checked_against_cpu {
            validation.check_next_step(&mut simulation)?
        } else {
            simulation.advance_to(round)?
        }
        if let Some(failure) = validation.failure {
            return Err(Error::run(format!("no figure is reported, because {failure}")));
        }

        // A card that has been idle takes a while to raise its clock.
        if let Some(device) = processor.device().filter(|device| !device.is_software) {
            self::copy_rate(device)?;
        }
        let mut rates = Vec::new();
        let mut done = simulation.reading()?.clock.agent_steps();
        let started = Instant::now();
        while rates.len() < FEWEST_ROUNDS
            || (rates.len() < MOST_ROUNDS && started.elapsed().as_secs_f64() < PATIENCE_SECONDS)
        {
            let lap = Instant::now();
            simulation.advance_to(simulation.step + round)?;
            simulation.engine.wait()?;
            let seconds = lap.elapsed().as_secs_f64();
            let now = simulation.reading()?.clock.agent_steps();
            rates.push((now - std::mem::replace(&mut done, now)) as f64 / seconds);
        }
        rates.sort_by(f64::total_cmp);
        let median = rates[rates.len() / 2];
        let lap = Instant::now();
        simulation.reading()?;
        let readback_seconds = lap.elapsed().as_secs_f64();

        let world = simulation.world.clone();
        let state = simulation.engine.save(true)?;
        let per_second = world.spec.model.steps_per_second();
        let present = f64::from(state.clock.present.max(1));
        let laps = simulation
            .engine
            .run_timed(&mut simulation.stage_list.between(simulation.step, simulation.step + per_second))?;
        let (bytes_per_person_step, (motion_pairs, contagion_pairs)) =
            (least_bytes(&world, &state), candidate_pairs(&world, &state));
        Ok(Self {
            backend: processor.name(),
            scene,
            step: world.spec.model.step,
            rounds: rates.len(),
            person_steps_per_second: median,
            slowest: rates[0],
            fastest: rates[rates.len() - 1],
            simulated_seconds_per_second: median / present / f64::from(per_second),
            motion_pairs_per_person: motion_pairs as f64 / present,
            contagion_pairs_per_person: contagion_pairs as f64 / present,
            bytes_per_person_step,
            bytes_per_second: bytes_per_person_step * median,
            share_of_copy_rate: copy_rate.map(|rate| bytes_per_person_step * median / rate),
            readback_seconds,
            loading_seconds,
            checked_against_cpu,
            kernel_clock: if laps.iter().all(|lap| lap.from_timestamps) {
                "timestamp queries"
            } else {
                "the wall clock"
            },
            kernels: by_kernel(&laps, per_second.into(), present),
        })
    }

    pub fn header() -> Vec<String> {
        row![
            "crowd",
            "people",
            "M person-steps/s",
            "spread",
            "× real time",
            "pairs a step",
            "pairs a tick",
            "B/person-step",
            "GB/s",
            "readback, ms"
        ]
    }

    pub fn row(&self) -> Vec<String> {
        row![
            self.scene.name(),
            grouped(self.scene.people),
            format!("{:.2}", self.person_steps_per_second / 1e6),
            format!("{:.2}–{:.2}", self.slowest / 1e6, self.fastest / 1e6),
            format!("{:.2}", self.simulated_seconds_per_second),
            format!("{:.0}", self.motion_pairs_per_person),
            format!("{:.0}", self.contagion_pairs_per_person),
            format!("{:.0}", self.bytes_per_person_step),
            format!("{:.2}", self.bytes_per_second / 1e9),
            format!("{:.2}", self.readback_seconds * 1e3),
        ]
    }
}

fn by_kernel(laps: &[Lap], steps: f64, people: f64) -> Vec<KernelTime> {
    let mut kernels: Vec<KernelTime> = Vec::new();
    for lap in laps {
        let index = kernels.iter().position(|known| known.name == lap.kernel).unwrap_or_else(|| {
            kernels.push(KernelTime {
                name: lap.kernel.clone(),
                nanoseconds_per_person_step: 0.0,
                dispatches_per_step: 0.0,
            });
            kernels.len() - 1
        });
        kernels[index].nanoseconds_per_person_step += lap.seconds * 1e9 / steps / people;
        kernels[index].dispatches_per_step += f64::from(lap.dispatches) / steps;
    }
    kernels
}

/// Each record that a kernel touches, counted once. Neighbours are taken to come from the cache.
fn least_bytes(world: &World, state: &State) -> f64 {
    let [body, mind, traits, sense, key] =
        [size_of::<Body>(), size_of::<Mind>(), size_of::<Traits>(), size_of::<Sense>(), 12];
    let motion = 2 * body + key + size_of::<Triangle>() + size_of::<Route>();
    let reorder = key + 2 * body;
    let cell = 2 * 4;
    let strength = body + traits + 2 * mind + 4 * WORK_KEPT as usize;
    let decide = 2 * body + traits + 2 * mind + sense;
    let feeling = (body + sense) + 2 * (body + mind) + (body + 2 * sense) + (body + traits + sense + 2 * mind);
    let tick = strength + decide + if world.spec.model.feels() { feeling } else { 0 };
    let cells = (cell * state.starts.len()) as f64 / f64::from(state.clock.present.max(1));
    (motion + reorder) as f64 + cells + tick as f64 / f64::from(world.spec.model.steps_per_tick())
}

#[derive(Serialize)]
pub struct Machine {
    pub backend: &'static str,
    pub adapter: String,
    pub driver: String,
    pub software: bool,
    /// Bytes read and written a second in a plain copy.
    pub copy_rate: Option<f64>,
}
