//! Printing: results go to standard output, and everything else to standard error.

use std::io::Write;

/// To standard output. A closed pipe is no reason to stop, where `println!` would panic.
pub fn say(text: impl std::fmt::Display) {
    writeln!(std::io::stdout(), "{}", text.to_string().trim_end()).ok();
}

pub fn say_json(value: &impl serde::Serialize) {
    say(serde_json::to_string_pretty(value).expect("figures are plain data"));
}

/// To standard error.
pub fn note(text: impl std::fmt::Display) {
    writeln!(std::io::stderr(), "{text}").ok();
}

pub fn warn_of(warnings: &[String]) {
    for warning in warnings {
        note(format_args!("warning: {warning}"));
    }
}
