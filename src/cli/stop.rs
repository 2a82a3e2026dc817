//! Ctrl-C and SIGTERM.

use super::print::{note, warn_of};
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Signals this close together are one, sent to both the process and its group.
const ECHO: Duration = Duration::from_secs(1);

/// From the first call on, a signal sets the flag that is returned, and a later one ends the program.
pub fn on_signal() -> &'static AtomicBool {
    static STOP: AtomicBool = AtomicBool::new(false);
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        let mut first = None;
        let handled = ctrlc::set_handler(move || {
            if !STOP.swap(true, Relaxed) {
                note("stopping at a checkpoint; Ctrl-C again ends at once");
            }
            if first.get_or_insert_with(Instant::now).elapsed() > ECHO {
                std::process::exit(1);
            }
        });
        if let Err(cause) = handled {
            warn_of(&[format!("Ctrl-C will not write a checkpoint: {cause}")]);
        }
    });
    &STOP
}
