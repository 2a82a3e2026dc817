//! The command line: a thin layer that parses flags, shows progress and prints.

mod bench;
mod calibrate;
mod check;
mod compare;
mod devices;
mod experiments;
mod export;
mod fit;
mod flags;
mod print;
mod progress;
mod render;
mod reproduce;
mod run;
mod starter;
mod stop;
mod sweep;
mod validate;
mod verify;

use crate::error::{ErrorKind, Result};
use clap::{CommandFactory, Parser, Subcommand};
use print::{note, say, say_json};
use std::ffi::OsString;
use std::path::PathBuf;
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
    /// Write a commented starter scenario
    New(starter::Args),
    /// Load a scenario, place its people, report problems and draw the plan; or list the layers of a DXF or GeoJSON file
    Check(check::Args),
    /// Simulate a scenario and write its result folder
    Run(run::Args),
    /// Go on with a run from its last checkpoint
    Resume(run::ResumeArgs),
    /// Run a scenario with many seeds and values, here or on a Slurm cluster
    Sweep(sweep::Args),
    #[command(hide = true)]
    SweepTask(sweep::TaskArgs),
    /// Draw heat maps, trajectories or an animation of a finished run
    Render(render::Args),
    /// Write a run's trajectories for JuPedSim, PedPy, a spreadsheet or a GIS
    Export(export::Args),
    /// Score two sets of trajectories against each other
    Compare(compare::Args),
    /// Fit scenario keys to measured trajectories or flows
    Calibrate(calibrate::Args),
    /// Fit the constants of walking to the measured crowds that gave their defaults
    Fit(fit::Args),
    /// Hold the GPU against the CPU, stage by stage
    Validate(validate::Args),
    /// Run the standard tests and the measured experiments
    Verify(verify::Args),
    /// Run the experiments of the five papers
    Reproduce(reproduce::Args),
    /// Measure throughput by crowd size, backend and kernel
    Bench(bench::Args),
    /// List the GPU adapters, and say which one `auto` takes
    Devices,
    /// Print a JSON Schema of the scenario, for editors
    Schema,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn run(self, launcher: Vec<PathBuf>) -> Result<()> {
        match self {
            Self::New(args) => args.run()?,
            Self::Check(args) => args.run()?,
            Self::Run(args) => args.run()?,
            Self::Resume(args) => args.run()?,
            Self::Sweep(args) => args.run(launcher)?,
            Self::SweepTask(args) => args.run()?,
            Self::Render(args) => args.run()?,
            Self::Export(args) => args.run()?,
            Self::Compare(args) => args.run()?,
            Self::Calibrate(args) => args.run()?,
            Self::Fit(args) => args.run()?,
            Self::Validate(args) => args.run()?,
            Self::Verify(args) => args.run()?,
            Self::Reproduce(args) => args.run()?,
            Self::Bench(args) => args.run()?,
            Self::Devices => devices::run()?,
            Self::Schema => say_json(&crate::scenario::schema::schema()),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut CommandLine::command(), "throng", &mut script);
                say(String::from_utf8_lossy(&script));
            }
        }
        Ok(())
    }
}

/// Runs the `throng` program with the process's arguments.
pub fn command_line() -> ExitCode {
    ExitCode::from(status_of(std::env::args_os().collect(), Vec::new()))
}

/// `launcher` is the command that starts Throng again, as on a cluster. It is empty where that is this very program.
pub fn status_of(arguments: Vec<OsString>, launcher: Vec<PathBuf>) -> u8 {
    let Err(error) = CommandLine::parse_from(arguments).command.run(launcher) else { return 0 };
    note(format_args!("error: {error}"));
    if error.kind() == ErrorKind::Input { 2 } else { 1 }
}
