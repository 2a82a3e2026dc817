//! A bar on a terminal, and a line now and then in a log.

use crate::engine::Roll;
use crate::model::records::LEFT;
use crate::results::recorder::Observer;
use crate::scenario::spec::Spec;
use crate::words::grouped;
use indicatif::{ProgressBar, ProgressStyle};
use std::time::{Duration, Instant};

const BETWEEN_LOG_LINES: Duration = Duration::from_secs(10);

pub struct Progress {
    bar: ProgressBar,
    logged: Instant,
}

impl Progress {
    pub fn new() -> Self {
        let style =
            ProgressStyle::with_template("{bar:32} {percent:>3}%  {msg}  [{elapsed}]").expect("the template is sound");
        Self {
            bar: ProgressBar::new(1000).with_style(style).with_finish(indicatif::ProgressFinish::AndClear),
            logged: Instant::now(),
        }
    }

    pub fn show(&mut self, share: f64, message: String) {
        if self.bar.is_hidden() && self.logged.elapsed() >= BETWEEN_LOG_LINES {
            super::note(format_args!("{:>3.0}%  {message}", 100.0 * share));
            self.logged = Instant::now();
        }
        self.bar.set_message(message);
        self.bar.set_position((1000.0 * share) as u64);
    }

    pub fn note(&self, text: impl std::fmt::Display) {
        self.bar.suspend(|| super::note(text));
    }
}

/// The progress of one run, which ends when its time is up or its people are out.
pub struct RunProgress {
    progress: Progress,
    duration: f64,
    steps_per_second: f64,
}

impl RunProgress {
    pub fn of(spec: &Spec) -> Self {
        Self {
            progress: Progress::new(),
            duration: spec.duration,
            steps_per_second: spec.model.steps_per_second().into(),
        }
    }
}

impl Observer for RunProgress {
    fn second(&mut self, Roll { clock, totals, .. }: &Roll) {
        let (time, left) = (f64::from(clock.step) / self.steps_per_second, totals.count(LEFT));
        let people: u32 = totals.statuses.iter().sum();
        self.progress.show(
            (time / self.duration).max(left as f64 / f64::from(people)),
            format!("{time:.0} s, {} of {} out", grouped(left), grouped(people)),
        );
    }

    fn warn(&mut self, warning: &str) {
        self.progress.note(format_args!("warning: {warning}"));
    }
}
