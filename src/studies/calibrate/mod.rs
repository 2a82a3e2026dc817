//! Fits scenario keys to measurements with CMA-ES (Hansen and Ostermeier 2001). Every other person, or every
//! other flow, is held out of the fit and judges it.

pub mod flows;

use super::compare::{Scores, collect};
use crate::error::{Error, Result};
use crate::run::trial::Trial;
use crate::scenario::Scenario;
use crate::scenario::tracks::collector::{Collector, Tracks};
use crate::simulation::backend::Processor;
use crate::words::{row, table, trimmed};
use cmaes::{CMAESOptions, DVector};
use flows::Flow;
use serde::Serialize;
use std::path::PathBuf;

/// The frames a second at which simulated people are held against measured ones.
const FRAME_RATE: f64 = 4.0;

#[derive(Clone, Serialize)]
pub struct Key {
    pub key: String,
    pub low: f64,
    pub high: f64,
}

pub enum Measurements {
    Tracks(Tracks),
    Flows(Vec<Flow>),
}

pub struct Problem {
    pub scenario: PathBuf,
    pub overrides: Vec<String>,
    pub keys: Vec<Key>,
    pub measurements: Measurements,
    pub processor: Processor,
    /// The runs that each error is the mean of.
    pub seeds: u64,
}

#[derive(Serialize)]
pub struct Calibration {
    keys: Vec<String>,
    /// `None` where the key was no single number.
    start: Vec<Option<f64>>,
    fitted: Vec<f64>,
    error: &'static str,
    fitted_error_before: f64,
    fitted_error_after: f64,
    pub held_out_error_before: f64,
    pub held_out_error_after: f64,
    evaluations: usize,
}

impl Problem {
    pub fn scenario_with(&self, values: &[f64], path: Option<&PathBuf>, more: &[String]) -> Result<Scenario> {
        let fitted = self.keys.iter().zip(values).map(|(key, value)| format!("{}={}", key.key, trimmed(*value, 5)));
        Scenario::load_with(
            path.unwrap_or(&self.scenario),
            &self.overrides.iter().chain(more).cloned().chain(fitted).collect::<Vec<_>>(),
        )
    }

    /// The error on the measurements that are fitted, or on those held out.
    fn error(&self, values: &[f64], held_out: bool) -> Result<f64> {
        let trial = |path, more: &[String], seed: u64, fps: f64, processor: &Processor| {
            let mut scenario = self.scenario_with(values, path, more)?;
            scenario.spec.seed += seed;
            Trial::run(&scenario, processor, fps)
        };
        let one = |seed: u64, processor: &Processor| match &self.measurements {
            Measurements::Flows(flows) => {
                let errors = flows
                    .iter()
                    .skip(held_out.into())
                    .step_by(2)
                    .map(|flow| flow.error(&trial(flow.scenario.as_ref(), &flow.overrides, seed, 0.0, processor)?))
                    .collect::<Result<Vec<_>>>()?;
                Ok(errors.iter().sum::<f64>() / errors.len() as f64)
            }
            Measurements::Tracks(measured) => {
                let end = measured.0.values().map(|track| track[track.len() - 1].0).fold(0.0, f64::max);
                let mut collector = Collector::default();
                trial(None, &[format!("duration={}", end.ceil() + 1.0)], seed, FRAME_RATE, processor)?
                    .frames
                    .iter()
                    .try_for_each(|frame| collect(&mut collector, frame))
                    .map_err(Error::input)?;
                let mut simulated = collector.finish().map_err(Error::input)?;
                let mut measured = measured.clone();
                // People who have left stay where they left. Otherwise leaving at once would be a perfect fit.
                for track in simulated.0.values_mut().chain(measured.0.values_mut()) {
                    track.push((1e9, track[track.len() - 1].1));
                }
                let pairs = measured
                    .0
                    .values()
                    .enumerate()
                    .filter_map(|(id, track)| Some([simulated.0.get(&(id as i64))?, track]));
                Ok(distance_while_either_moves(&pairs.skip(held_out.into()).step_by(2).collect::<Vec<_>>()))
            }
        };
        let errors = self.processor.each_run(self.seeds as usize, |seed, processor| one(seed as u64, processor))?;
        Ok(errors.iter().sum::<f64>() / self.seeds as f64)
    }

    fn start(&self) -> Result<Vec<Option<f64>>> {
        let scenario = self.scenario_with(&[], None, &[])?;
        let people = crate::world::World::build(&scenario)?.people.traits.len();
        let measured = match &self.measurements {
            Measurements::Tracks(tracks) => tracks.0.len(),
            Measurements::Flows(flows) => flows.len(),
        };
        if measured < 2 {
            return Err(Error::input(
                "there is too little to fit; give at least two people or flows, so that one can be held out",
            ));
        }
        if matches!(self.measurements, Measurements::Tracks(_)) && people != measured {
            return Err(Error::input(format!(
                "the scenario has {people} people and the trajectories {measured}; start its crowd from them with `trajectories`"
            )));
        }
        // Both ends of each range must be allowed, so that the search meets no refusal.
        for end in [|key: &Key| key.low, |key: &Key| key.high] {
            self.scenario_with(&self.keys.iter().map(end).collect::<Vec<_>>(), None, &[])?;
        }
        Ok(self.keys.iter().map(|key| scenario.number_at(&key.key)).collect())
    }

    /// Returns the fitted values too.
    pub fn solve(&self, evaluations: usize, progress: &mut dyn FnMut(usize, f64)) -> Result<(Calibration, Vec<f64>)> {
        let start = self.start()?;
        let before = [self.error(&[], false)?, self.error(&[], true)?];
        // The search is in shares of each range, and is pulled back from outside them.
        let values = |shares: &DVector<f64>| {
            self.keys
                .iter()
                .zip(shares)
                .map(|(key, share)| key.low + (key.high - key.low) * share.clamp(0.0, 1.0))
                .collect::<Vec<_>>()
        };
        let outside =
            |shares: &DVector<f64>| shares.iter().map(|share| (share - share.clamp(0.0, 1.0)).abs()).sum::<f64>();
        let objective = |shares: &DVector<f64>| {
            self.error(&values(shares), false).ok().filter(|error| error.is_finite()).unwrap_or(1e9) + outside(shares)
        };
        let shares: Vec<f64> = self
            .keys
            .iter()
            .zip(&start)
            .map(|(key, value)| value.map_or(0.5, |it| ((it - key.low) / (key.high - key.low)).clamp(0.0, 1.0)))
            .collect();
        let options = CMAESOptions::new(shares, 0.25).max_function_evals(evaluations).tol_x(1e-3).seed(1);
        let mut search =
            options.build(objective).map_err(|cause| Error::run(format!("the optimiser did not start: {cause:?}")))?;
        while search.next_parallel().is_none() {
            progress(search.function_evals(), search.overall_best_individual().map_or(f64::NAN, |best| best.value));
        }
        let best = search
            .overall_best_individual()
            .filter(|best| best.value < 1e9)
            .ok_or_else(|| Error::run("every run of the search failed; narrow the ranges"))?;
        let fitted = values(&best.point);
        let calibration = Calibration {
            keys: self.keys.iter().map(|key| key.key.clone()).collect(),
            start,
            fitted: fitted.clone(),
            error: if matches!(self.measurements, Measurements::Tracks(_)) {
                "mean distance, m"
            } else {
                "relative error of the flow"
            },
            fitted_error_before: before[0],
            fitted_error_after: self.error(&fitted, false)?,
            held_out_error_before: before[1],
            held_out_error_after: self.error(&fitted, true)?,
            evaluations: search.function_evals(),
        };
        Ok((calibration, fitted))
    }
}

/// Each track ends with a last point long after it has stopped.
fn distance_while_either_moves(pairs: &[super::compare::Pair]) -> f64 {
    let moving = |track: &crate::scenario::tracks::collector::Track| track[..track.len() - 1].to_vec();
    let (simulated, measured): (Vec<_>, Vec<_>) =
        pairs.iter().map(|[simulated, measured]| (moving(simulated), moving(measured))).unzip();
    let one_way = |from: &[_], side: usize| {
        Scores::of(&from.iter().zip(pairs).map(|(track, pair)| [track, pair[side]]).collect::<Vec<_>>())
            .map_or(f64::INFINITY, |it| it.spatial_distance)
    };
    (one_way(&simulated, 1) + one_way(&measured, 0)) / 2.0
}

impl Calibration {
    pub fn in_words(&self) -> String {
        let keys = self.keys.iter().enumerate().map(|(index, key)| {
            row![key, self.start[index].map_or("–".into(), |value| trimmed(value, 4)), trimmed(self.fitted[index], 4)]
        });
        let errors = [
            ("fitted", self.fitted_error_before, self.fitted_error_after),
            ("held out", self.held_out_error_before, self.held_out_error_after),
        ];
        let errors = errors.map(|(part, before, after)| {
            row![format!("{}, {part}", self.error), format!("{before:.3}"), format!("{after:.3}")]
        });
        table(
            &[row![format!("after {} evaluations", self.evaluations), "before", "after"]]
                .into_iter()
                .chain(keys)
                .chain(errors)
                .collect::<Vec<_>>(),
            true,
        )
    }
}
