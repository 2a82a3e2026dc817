//! Keeps the pool's threads awake through the serial parts of a step. Waking one can take longer than a stage,
//! above all in a virtual machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A thread lingers this long for each request, so one that has other work to go back to is never held for good.
const SPELL: Duration = Duration::from_millis(10);

/// Dropping it lets the threads sleep.
pub struct KeepAwake {
    until: Instant,
    done: Arc<AtomicBool>,
}

impl KeepAwake {
    pub fn new() -> Self {
        Self { until: Instant::now(), done: Arc::default() }
    }

    /// Called from a thread of the pool, before each stage.
    pub fn renew(&mut self) {
        if Instant::now() < self.until {
            return;
        }
        self.until = Instant::now() + SPELL;
        let until = self.until;
        let done = self.done.clone();
        let driver = rayon::current_thread_index();
        rayon::spawn_broadcast(move |thread| {
            while Some(thread.index()) != driver && !done.load(Relaxed) && Instant::now() < until {
                if rayon::yield_now() != Some(rayon::Yield::Executed) {
                    std::thread::yield_now();
                }
            }
        });
    }
}

impl Drop for KeepAwake {
    fn drop(&mut self) {
        self.done.store(true, Relaxed);
    }
}
