//! Fits the constants of walking to measured crowds. A third of the measured runs is kept out, and judges the fit.

mod replays;
mod surface;
mod targets;

use super::experiment::Runner;
use crate::error::{Error, Result};
use crate::simulation::backend::Processor;
use crate::words::{row, table, trimmed};
use nalgebra::DVector;
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use replays::{FITTED, HELD_OUT, Replay};
use std::path::Path;
use surface::Probe;
use targets::Figure;

/// Each key of `[model.social-force]`, the least and the most that it may become, and how far a trial moves it.
const KEYS: [(&str, f64, f64, f64); 47] = [
    ("relaxation", 0.15, 0.5, 0.02),
    ("quickness", 0.0, 3.0, 0.2),
    ("hindrance", 0.02, 1.0, 0.015),
    ("tolerated_density", 0.8, 4.0, 0.06),
    ("jamming", 0.2, 4.0, 0.1),
    ("urgent_tolerance", 0.3, 1.0, 0.03),
    ("urgent_density", 2.0, 10.0, 0.3),
    ("oncoming_share", 0.0, 1.0, 0.07),
    ("oncoming_hindrance", 0.0, 5.0, 0.2),
    ("most_oncoming", 0.05, 2.0, 0.03),
    ("urging", 0.0, 2.0, 0.08),
    ("most_urging", 0.1, 4.0, 0.15),
    ("wall_crowding", 0.0, 4.0, 0.15),
    ("least_view", 0.2, 1.0, 0.04),
    ("urgent_view", 0.4, 1.0, 0.05),
    ("spreading", 0.0, 8.0, 0.3),
    ("time_gap", 0.1, 1.0, 0.025),
    ("briskness", 0.0, 3.0, 0.2),
    ("standoff", -0.05, 0.2, 0.015),
    ("lane", 0.1, 1.2, 0.05),
    ("lane_fade", 0.5, 8.0, 0.3),
    ("ahead", 0.1, 0.8, 0.05),
    ("oncoming", 0.0, 1.0, 0.06),
    ("anticipation", 0.0, 0.6, 0.03),
    ("creep", 0.1, 0.4, 0.025),
    ("repulsion", 1.0, 12.0, 0.6),
    ("softness", 0.1, 0.2, 0.008),
    ("friction", 10.0, 400.0, 6.0),
    ("squeeze", 0.1, 0.3, 0.025),
    ("dodge", 2.0, 12.0, 0.6),
    ("following", 0.0, 5.0, 0.25),
    ("keep_right", 0.2, 1.5, 0.15),
    ("overtake", 1.0, 8.0, 0.4),
    ("wall_repulsion", 2.0, 10.0, 0.6),
    ("wall_range", 0.15, 0.5, 0.025),
    ("beside", 0.3, 1.0, 0.05),
    ("wall_caution", 0.0, 4.0, 0.15),
    ("wall_lane", 0.0, 1.0, 0.07),
    ("single_file", 2.5, 5.0, 0.3),
    ("open_way", 5.5, 14.0, 0.5),
    ("unturning", 2.0, 8.0, 0.3),
    ("stair_pace", 0.4, 1.0, 0.04),
    ("stair_room", 0.4, 1.0, 0.03),
    ("panic_haste", 0.0, 0.9, 0.08),
    ("panic_push", 0.1, 1.5, 0.06),
    ("wedging", 0.0, 2.0, 0.08),
    ("strength", 650.0, 900.0, 30.0),
];
/// A multiple of every number of set-ups that seeds choose among, so that each round has them all equally often.
const TRIALS_A_ROUND: usize = 48;

pub struct Fit {
    replays: Vec<Replay>,
    held_out: Vec<Replay>,
    overrides: Vec<String>,
    processor: Processor,
    probes: Vec<Probe>,
    /// In spreads of each key.
    centre: DVector<f64>,
}

#[derive(serde::Serialize)]
pub struct Verdict {
    constants: serde_json::Map<String, serde_json::Value>,
    figures: Vec<Figure>,
}

impl Fit {
    /// It starts from the defaults and the overrides.
    pub fn new(folder: &Path, overrides: &[String], processor: Processor) -> Result<Self> {
        let load =
            |names: &[&'static str]| names.par_iter().map(|name| Replay::load(folder, name)).collect::<Result<_>>();
        let start = targets::constants_after(overrides)?;
        let in_spreads = KEYS
            .map(|(key, low, _, spread)| start.number_at(&format!("model.social-force.{key}")).unwrap_or(low) / spread);
        Ok(Self {
            replays: load(&FITTED)?,
            held_out: load(&HELD_OUT)?,
            overrides: overrides.into(),
            processor,
            probes: Vec::new(),
            centre: DVector::from_row_slice(&in_spreads),
        })
    }

    fn constants_at(point: &DVector<f64>) -> impl Iterator<Item = (String, f64)> {
        KEYS.iter()
            .zip(point)
            .map(|((key, .., spread), at)| (format!("model.social-force.{key}"), (at * spread * 1e3).round() / 1e3))
    }

    /// The constants as they stand, as they would be given to `--set`.
    pub fn settings(&self) -> Vec<String> {
        Self::settings_at(&self.centre)
    }

    fn settings_at(point: &DVector<f64>) -> Vec<String> {
        Self::constants_at(point).map(|(key, value)| format!("{key}={value}")).collect()
    }

    fn runner(&self, point: &DVector<f64>, seed: u64, processor: &Processor) -> Runner {
        let overrides = [vec!["model.emotion=none".into()], self.overrides.clone(), Self::settings_at(point)].concat();
        Runner { processor: processor.clone(), seeds: seed..seed + 1, overrides }
    }

    /// Tries constants round the present ones, moves to the best, and returns the mean squared misfit of the trials.
    pub fn improve(&mut self) -> Result<f64> {
        let first = self.probes.len();
        let round = self.probes.len() / TRIALS_A_ROUND;
        let bounds = KEYS.map(|(_, low, high, spread)| [low / spread, high / spread]);
        let probe = |trial: usize, processor: &Processor| {
            // Seeds from 1,000 on are none of those that judge the fit.
            let seed = (1000 + first + trial) as u64;
            let mut coin = rand_pcg::Pcg64Mcg::seed_from_u64(seed);
            let point = DVector::from_fn(KEYS.len(), |key, _| {
                (self.centre[key] + if coin.random() { 1.0 } else { -1.0 }).clamp(bounds[key][0], bounds[key][1])
            });
            Ok(Probe { round, figures: targets::figures(&self.runner(&point, seed, processor), &self.replays)?, point })
        };
        let probes = self.processor.each_run(TRIALS_A_ROUND, probe)?;
        let misfit = mean_squared_misfit(&means(&probes.iter().map(|it| it.figures.clone()).collect::<Vec<_>>()));
        self.probes.extend(probes);
        // One round has hardly more trials than there are keys.
        if round > 0 {
            self.centre = surface::best_point(&self.probes, &self.centre, &bounds)
                .ok_or_else(|| Error::run("the trials of the fit gave no slopes; start from other constants"))?;
        }
        Ok(misfit)
    }

    /// Every figure at the present constants, as the mean over seeds from 1 on.
    pub fn verdict(mut self, seeds: u64) -> Result<Verdict> {
        self.replays.append(&mut self.held_out);
        let runs = self.processor.each_run(seeds as usize, |number, processor| {
            targets::figures(&self.runner(&self.centre, number as u64 + 1, processor), &self.replays)
        })?;
        let constants = Self::constants_at(&self.centre).map(|(key, value)| (key, value.into())).collect();
        Ok(Verdict { constants, figures: means(&runs) })
    }
}

fn means(runs: &[Vec<Figure>]) -> Vec<Figure> {
    let mean = |(index, figure): (usize, &Figure)| Figure {
        simulated: runs.iter().map(|run| run[index].simulated).sum::<f64>() / runs.len() as f64,
        ..figure.clone()
    };
    runs[0].iter().enumerate().map(mean).collect()
}

fn mean_squared_misfit(figures: &[Figure]) -> f64 {
    figures.iter().map(|figure| figure.misfit_of(figure.simulated).powi(2)).sum::<f64>() / figures.len() as f64
}

impl Verdict {
    pub fn in_words(&self) -> String {
        let mut rows = vec![row!["", "aim", "simulated", "off", ""]];
        for Figure { what, simulated, low, high, held_out, .. } in &self.figures {
            let ends = [low, high].map(|&end| trimmed(end, 2));
            let aim = if low == high { ends[0].clone() } else { ends.join(" to ") };
            let off = format!("{:+.0}%", 100.0 * (simulated / simulated.clamp(*low, *high) - 1.0));
            rows.push(row![what, aim, format!("{simulated:.2}"), off, if *held_out { "held out" } else { "fitted" }]);
        }
        let constants: String = self.constants.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        format!("{}\n{constants}", table(&rows, true))
    }
}
