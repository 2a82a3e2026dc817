//! Calls Slurm's commands, and names the files of a job.

use crate::error::{Error, Result};
use std::ffi::OsStr;
use std::process::Command;

pub const FOLDER: &str = "slurm";
/// Holds the job's id for as long as it may be in the queue, and is empty while sbatch has not given one.
pub const JOB: &str = "job";
pub const KILLED: &str = "a signal ended it";

/// What a command has printed, and what it has printed as errors.
pub struct Answer {
    pub said: String,
    pub remarks: String,
}

pub fn slurm<S: AsRef<OsStr>>(program: &str, arguments: impl IntoIterator<Item = S>) -> Result<Answer> {
    let mut command = Command::new(program);
    // These are a user's own filters and formats, which would hide the job.
    for (name, _) in std::env::vars_os() {
        if name.to_string_lossy().starts_with("SQUEUE_") {
            command.env_remove(name);
        }
    }
    let output = command.args(arguments).output().map_err(|cause| {
        Error::run(format!("cannot run {program}: {cause}; use a machine with Slurm's commands, or --executor local"))
    })?;
    let remarks = String::from_utf8_lossy(&output.stderr).trim().to_string();
    if !output.status.success() {
        let cause = if output.status.code().is_some() { &remarks } else { KILLED };
        return Err(Error::run(format!("{program} failed: {cause}")));
    }
    Ok(Answer { said: String::from_utf8_lossy(&output.stdout).into(), remarks })
}
