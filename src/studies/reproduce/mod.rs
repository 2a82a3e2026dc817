//! The experiments of the five papers.

mod b_liu;
mod mao;
mod xu_2019;
mod xu_2020;
mod z_liu;

use super::lab::{Experiment, experiments};
use super::statistics::Sample;
use super::trial::Trial;
use crate::picture::Picture;
use crate::results::frames::Sink;
use crate::results::render::motion::Paths;

/// A shipped scenario, as a sketch.
macro_rules! scene {
    ($name:literal) => {
        $crate::studies::sketch::Sketch::from_toml(include_str!(concat!("../../../scenarios/", $name, ".toml")))
    };
}
use scene;

pub const EXPERIMENTS: &[Experiment] = experiments! {
    "xu-2020-speed", false => xu_2020::speed;
    "xu-2020-heat", true => xu_2020::heat;
    "xu-2020-durupinar", true => xu_2020::against_durupinar;
    "xu-2019-panic", true => xu_2019::panic;
    "xu-2019-paths", true => xu_2019::paths;
    "xu-2019-office", true => xu_2019::office;
    "mao-leaders", true => mao::leaders;
    "mao-training", false => mao::training;
    "mao-followers", true => mao::followers;
    "mao-emotion", true => mao::emotion;
    "z-liu-contagion", false => z_liu::contagion;
    "z-liu-neurotic", false => z_liu::neurotic;
    "z-liu-exits", false => z_liu::exits;
    "z-liu-unfamiliar", false => z_liu::unfamiliar;
    "b-liu-exit", true => b_liu::blocked_exit;
    "b-liu-crowd", true => b_liu::crowd_in_the_way;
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

impl super::lab::Lab {
    fn curves(&self, sketch: &super::sketch::Sketch, column: &str) -> crate::error::Result<Curves> {
        self.runs(|_| sketch.clone(), 0.0, |trial| trial.timeline.column(column)).map(Curves)
    }
}

/// Whether the mean of `more` is above that of `less` by over twice the standard error of the difference.
fn exceeds(more: &Sample, less: &Sample) -> bool {
    let variance = |sample: &Sample| sample.deviation().powi(2) / sample.0.len() as f64;
    // One run has no spread to judge by.
    more.0.len().min(less.0.len()) > 1 && more.mean() - less.mean() > 2.0 * (variance(more) + variance(less)).sqrt()
}

fn paths_of(trial: &Trial, title: &str) -> Picture {
    let mut paths = Paths::new(&trial.outcome.world, None, 1200);
    trial.frames.iter().for_each(|frame| paths.take(frame).unwrap_or_default());
    paths.finish(title, &format!("seed {}", trial.summary.seed))
}
