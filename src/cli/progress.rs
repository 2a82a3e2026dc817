//! A bar on a terminal, and a line now and then in a log.

use super::print::note;
use crate::engine::Aggregate;
use crate::run::drive::Observer;
use crate::run::job::progress_at;
use crate::world::World;
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::Arc;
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
            note(format_args!("{:>3.0}%  {message}", 100.0 * share));
            self.logged = Instant::now();
        }
        self.bar.set_message(message);
        self.bar.set_position((1000.0 * share) as u64);
    }

    pub fn note(&self, text: impl std::fmt::Display) {
        self.bar.suspend(|| note(text));
    }
}

pub struct RunProgress {
    progress: Progress,
    world: Arc<World>,
}

impl RunProgress {
    pub fn of(world: &Arc<World>) -> Self {
        Self { progress: Progress::new(), world: world.clone() }
    }
}

impl Observer for RunProgress {
    fn second(&mut self, aggregate: &Aggregate) {
        let (share, message) = progress_at(aggregate, &self.world.spec);
        self.progress.show(share, message);
    }

    fn warn(&mut self, warning: &str) {
        self.progress.note(format_args!("warning: {warning}"));
    }
}
