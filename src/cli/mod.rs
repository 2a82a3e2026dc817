//! The command line: a thin layer that parses flags, shows progress and prints.

mod bench;
mod check;
mod devices;
mod experiments;
mod flags;
mod progress;
mod run;
mod validate;
mod verify;

use crate::error::{ErrorKind, Result};
use clap::{Parser, Subcommand};
use std::io::Write;
use std::process::ExitCode;

/// Simulates crowds that panic, tire and evacuate, on a GPU or a CPU.
#[derive(Parser)]
#[command(name = "throng", version, after_help = "Exit status: 0 done, 1 the run or a check failed, 2 wrong input.")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Simulate a scenario and write its result folder
    Run(run::Args),
    /// Load a scenario, place its people, report problems and draw the plan
    Check(check::Args),
    /// Hold the GPU against the CPU, stage by stage
    Validate(validate::Args),
    /// Measure throughput by crowd size, backend and kernel
    Bench(bench::Args),
    /// Run the standard tests and the measured experiments
    Verify(verify::Args),
    /// List the GPU adapters, and say which one `auto` takes
    Devices,
}

impl Command {
    fn run(self) -> Result<()> {
        match self {
            Self::Run(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Validate(args) => args.run(),
            Self::Bench(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Devices => devices::run(),
        }
    }
}

/// Runs the `throng` program with the process's arguments.
pub fn command_line() -> ExitCode {
    let Err(error) = CommandLine::parse().command.run() else { return ExitCode::SUCCESS };
    note(format_args!("error: {error}"));
    ExitCode::from(if error.kind() == ErrorKind::Input { 2 } else { 1 })
}

/// To standard output. A closed pipe is no reason to stop, where `println!` would panic.
fn say(text: impl std::fmt::Display) {
    writeln!(std::io::stdout(), "{}", text.to_string().trim_end()).ok();
}

fn say_json(value: &impl serde::Serialize) {
    say(serde_json::to_string_pretty(value).expect("figures are plain data"));
}

/// To standard error.
fn note(text: impl std::fmt::Display) {
    writeln!(std::io::stderr(), "{text}").ok();
}

fn warn_of(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}
