//! The experiments of the five papers. A row's text names each constant that is not the default.

mod b_liu;
mod claim;
mod mao;
mod xu_2019;
mod xu_2020;
mod z_liu;

use super::lab::{Experiment, Lab, experiments};
use super::statistics::Sample;
use super::trial::Trial;
use crate::error::Result;
use crate::model::records::TICK;
use crate::picture::Picture;
use crate::picture::view::View;
use crate::results::frames::Sink;
use crate::results::render::motion::Paths;
use crate::results::render::quantity::Quantity;
use crate::results::render::strip::Strip;
use crate::scenario::Scenario;
use crate::simulation::Simulation;
use crate::snapshot::Person;
use crate::world::World;
use std::sync::Arc;
use std::time::Instant;

/// A shipped scenario, as a sketch.
macro_rules! scene {
    ($name:literal) => {
        $crate::studies::sketch::Sketch::from_toml(include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/scenarios/",
            $name,
            ".toml"
        )))
    };
}
use scene;

pub const EXPERIMENTS: &[Experiment] = experiments! {
    "xu-2020-speed", false => xu_2020::speed;
    "xu-2020-models", false => xu_2020::four_models;
    "xu-2020-subway", true => xu_2020::subway;
    "xu-2020-heat", true => xu_2020::heat;
    "xu-2020-durupinar", true => xu_2020::against_durupinar;
    "xu-2019-panic", true => xu_2019::panic;
    "xu-2019-paths", true => xu_2019::paths;
    "xu-2019-levels", true => xu_2019::levels;
    "xu-2019-office", true => xu_2019::office;
    "mao-emotion", false => mao::emotion;
    "mao-calming", true => mao::calming;
    "mao-leaders", true => mao::leaders;
    "mao-groups", true => mao::groups;
    "mao-training", false => mao::training;
    "mao-followers", true => mao::followers;
    "mao-models", false => mao::against_others;
    "z-liu-contagion", false => z_liu::contagion;
    "z-liu-neurotic", false => z_liu::neurotic;
    "z-liu-exits", false => z_liu::exits;
    "z-liu-unfamiliar", false => z_liu::unfamiliar;
    "b-liu-density", true => b_liu::dense_ground;
    "b-liu-hazard", true => b_liu::hazard_on_the_way;
    "b-liu-exit", true => b_liu::blocked_exit;
    "b-liu-crowd", true => b_liu::crowd_in_the_way;
    "b-liu-rvo", false => b_liu::against_rvo;
    "b-liu-speed", false => b_liu::computing_time;
    "b-liu-replanning", true => b_liu::replanning;
};

/// Each run's values of a column of the timeline.
struct Curves(Vec<Vec<f64>>);

impl Curves {
    /// Over the runs that still have anyone inside.
    fn at(&self, second: usize) -> Sample {
        self.0.iter().filter_map(|curve| curve.get(second).copied()).filter(|value| value.is_finite()).collect()
    }

    /// For as long as every run goes on.
    fn mean(&self) -> Vec<(f64, f64)> {
        (0..)
            .map(|second| (second, self.at(second)))
            .take_while(|(_, values)| values.0.len() == self.0.len())
            .map(|(second, values)| (second as f64, values.mean()))
            .collect()
    }
}

impl Lab {
    fn curves(&self, sketch: &super::sketch::Sketch, column: &str) -> Result<Curves> {
        self.runs(|_| sketch.clone(), 0.0, |trial| trial.timeline.column(column)).map(Curves)
    }
}

/// One figure of each run.
fn each<T>(runs: &[T], figure: impl Fn(&T) -> f64) -> Sample {
    runs.iter().map(figure).filter(|value| !value.is_nan()).collect()
}

/// NaN for no values.
fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().collect::<Sample>().mean()
}

/// What `measure` makes of each variant.
fn for_each<V, T, const N: usize>(variants: [V; N], measure: impl FnMut(V) -> Result<T>) -> Result<[T; N]> {
    let measured: Vec<T> = variants.into_iter().map(measure).collect::<Result<_>>()?;
    Ok(measured.try_into().unwrap_or_else(|_| unreachable!("there is one for each variant")))
}

/// A run, and how many times faster than real time it went once it was loaded.
fn timed(scenario: &Scenario, lab: &Lab) -> Result<(Trial, f64)> {
    let simulation = Simulation::start(Arc::new(World::build(scenario)?), &lab.processor)?;
    let started = Instant::now();
    let trial = Trial::finish(simulation, 0.0)?;
    let pace = trial.summary.simulated_seconds / started.elapsed().as_secs_f64();
    Ok((trial, pace))
}

fn apart(one: &Person, other: &Person) -> f64 {
    (one.x - other.x).hypot(one.y - other.y)
}

/// The people who were alarmed by the end, and were never in the radius of a hazard that was on. Frames come each tick.
fn alarmed_by_hearsay(trial: &Trial) -> f64 {
    let mut felt = vec![false; trial.summary.agents];
    for hazard in &trial.outcome.world.spec.hazard {
        // A hazard is first felt in the tick that ends after its start.
        let tick = f64::from(TICK);
        let lasting = hazard.start + tick..=hazard.end.unwrap_or(f64::INFINITY) + tick;
        for person in trial.frames.iter().filter(|frame| lasting.contains(&frame.time)).flat_map(|it| &it.people) {
            felt[person.id as usize] |=
                hazard.position.0.distance((person.x, person.y).into()) < hazard.radius + hazard.core;
        }
    }
    trial.outcome.minds.iter().zip(felt).filter(|(mind, felt)| mind.alarmed_at >= 0.0 && !felt).count() as f64
}

/// The panic on a floor at these times. Frames come each second.
fn moments_of(trial: &Trial, floor: usize, times: &[f64], title: &str) -> Picture {
    let mut strip = Strip::new(&trial.outcome.world, times, 1.0);
    trial.frames.iter().for_each(|frame| strip.take(frame).unwrap_or_default());
    let view = View::of_floor(&trial.outcome.world.terrain, floor, 1200);
    strip.picture(Quantity::Panic, &view, title).expect("only a map of smoke reads files")
}

fn paths_of(trial: &Trial, title: &str) -> Picture {
    let world = &trial.outcome.world;
    let mut paths = Paths::new(world, &View::of_all(&world.spec, &world.terrain, 1200));
    trial.frames.iter().for_each(|frame| paths.take(frame).unwrap_or_default());
    paths.finish(title, &format!("seed {}", trial.summary.seed))
}
