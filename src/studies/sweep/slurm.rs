//! Runs a sweep's tasks as a Slurm job array. The sweep's folder must be on a file system that the nodes share.

use super::{Sweep, Task};
use crate::error::{Error, Result};
use crate::results::folder;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

pub const FOLDER: &str = "slurm";
const TASKS: &str = "tasks.json";
/// Holds the job's id for as long as it may be in the queue.
const JOB: &str = "job";
/// The controller may be out of reach this many times in a row before the wait is given up.
const MOST_SILENCES: u32 = 10;

pub struct Options {
    pub partition: Option<String>,
    pub gpus: Option<String>,
    pub time: Option<String>,
    pub account: Option<String>,
    pub cpus: Option<u32>,
    pub backend: String,
}

fn slurm<S: AsRef<OsStr>>(program: &str, arguments: impl IntoIterator<Item = S>) -> Result<String> {
    let output = Command::new(program).args(arguments).output().map_err(|cause| {
        Error::run(format!("cannot run {program}: {cause}; use a machine with Slurm's commands, or --executor local"))
    })?;
    if !output.status.success() {
        return Err(Error::run(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).trim())));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}

/// The most tasks that an array may have on this cluster.
pub fn array_limit() -> Result<usize> {
    limit_in(&slurm("scontrol", ["show", "config"])?)
        .filter(|&limit| limit > 0)
        .ok_or_else(|| Error::run("this cluster allows no job arrays; use --executor local"))
}

fn limit_in(config: &str) -> Option<usize> {
    let after = |key: &str| {
        config
            .split(key)
            .nth(1)?
            .trim_start_matches([' ', '='])
            .split(|it: char| !it.is_ascii_digit())
            .next()?
            .parse::<usize>()
            .ok()
    };
    // A cluster's limit on jobs counts each task of an array too; half is left for others.
    [after("MaxArraySize"), after("max_array_tasks"), after("MaxJobCount").map(|jobs| jobs.div_ceil(2))]
        .into_iter()
        .flatten()
        .min()
}

/// As one word of a shell script, whatever it holds.
fn quoted(path: &Path) -> Result<String> {
    let text = path.to_str().ok_or_else(|| {
        Error::input(format!("{} is not valid UTF-8, so a job script cannot hold it; rename it", path.display()))
    })?;
    Ok(format!("'{}'", text.replace('\'', "'\\''")))
}

impl Sweep {
    fn slurm_path(&self, name: &str) -> PathBuf {
        self.folder.join(FOLDER).join(name)
    }

    /// The share of one task of the array.
    pub fn tasks_of(&self, index: usize) -> Result<Vec<Task>> {
        let path = self.slurm_path(TASKS);
        let shares: Vec<Vec<Task>> = serde_json::from_slice(&crate::scenario::text::read_bytes(&path)?)
            .map_err(|cause| Error::reading(&path, cause))?;
        shares.into_iter().nth(index).ok_or_else(|| Error::reading(&path, format!("it has no task {index}")))
    }

    /// Where there are more tasks than an array may have, each of its tasks takes several. Returns the job's id.
    pub fn submit(&self, tasks: &[Task], limit: usize, options: &Options) -> Result<String> {
        let shares: Vec<&[Task]> = tasks.chunks(tasks.len().div_ceil(limit)).collect();
        let unknown =
            |cause: std::io::Error| Error::run(format!("cannot find this program or the sweep's folder: {cause}"));
        let (program, folder) = (
            quoted(&std::env::current_exe().map_err(unknown)?)?,
            quoted(&std::path::absolute(&self.folder).map_err(unknown)?)?,
        );
        // The script redirects its own output, since Slurm reads a % in a file's name as a pattern.
        let script = format!(
            "#!/bin/sh\nexec {program} sweep-task {folder} \"$SLURM_ARRAY_TASK_ID\" --backend {} >> {folder}/{FOLDER}/task-\"$SLURM_ARRAY_TASK_ID\".log 2>&1\n",
            options.backend
        );
        folder::write_json(&self.slurm_path(TASKS), &shares)?;
        folder::write(&self.slurm_path("job.sh"), script)?;
        let chosen = [
            ("partition", &options.partition),
            ("gpus", &options.gpus),
            ("time", &options.time),
            ("account", &options.account),
            ("cpus-per-task", &options.cpus.map(|cpus| cpus.to_string())),
        ];
        let mut arguments = [
            "--parsable",
            "--job-name=throng",
            "--requeue",
            "--output=/dev/null",
            &format!("--array=0-{}", shares.len() - 1),
        ]
        .map(std::ffi::OsString::from)
        .to_vec();
        arguments.extend(
            chosen.into_iter().filter_map(|(flag, value)| Some(format!("--{flag}={}", value.as_ref()?).into())),
        );
        arguments.push(std::path::absolute(self.slurm_path("job.sh")).map_err(unknown)?.into());
        let job = slurm("sbatch", arguments)?.trim().split(';').next().unwrap_or_default().to_string();
        folder::write(&self.slurm_path(JOB), &job)?;
        Ok(job)
    }

    /// A job that an earlier call submitted and did not see the end of.
    pub fn earlier_job(folder: &Path) -> Option<String> {
        std::fs::read_to_string(folder.join(FOLDER).join(JOB)).ok()
    }

    /// Tells `waiting` how many of the job's tasks are in the queue. After a stop the job goes on.
    pub fn wait_for(folder: &Path, job: &str, stop: &AtomicBool, waiting: &mut dyn FnMut(usize)) -> Result<()> {
        let (started, mut silences) = (Instant::now(), 0);
        while !stop.load(Relaxed) {
            match slurm("squeue", ["--noheader", "--array", "--format=%i", &format!("--jobs={job}")])
                .map(|tasks| tasks.lines().count())
            {
                Ok(tasks @ 1..) => (silences, _) = (0, waiting(tasks)),
                Err(error) if !error.to_string().contains("Invalid job id") => {
                    silences += 1;
                    if silences > MOST_SILENCES {
                        return Err(error.and(format!(
                            "job {job} may still be running; run the same command to wait for it again"
                        )));
                    }
                }
                _ => return folder::remove(&folder.join(FOLDER).join(JOB)),
            }
            // Ask less and less often, to spare the controller.
            let (asked, pause) =
                (Instant::now(), (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30)));
            while asked.elapsed() < pause && !stop.load(Relaxed) {
                std::thread::sleep(Duration::from_millis(100));
            }
        }
        Err(Error::run(format!(
            "stopped waiting; job {job} goes on. Run the same command to gather it, or `scancel {job}` to end it"
        )))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_of_the_clusters_limits_holds() {
        assert_eq!(limit_in("MaxArraySize            = 1001\nMaxJobCount = 10000\n"), Some(1001));
        assert_eq!(limit_in("MaxArraySize = 1001\nSchedulerParameters = defer,max_array_tasks=40,x\n"), Some(40));
    }

    #[test]
    fn a_shell_reads_a_quoted_path_back_as_it_was() {
        let path = "it's $(echo a) `b` \"%j\" \\ ;\n#SBATCH é";
        let output = Command::new("sh")
            .arg("-c")
            .arg(format!("printf %s {}", quoted(Path::new(path)).unwrap()))
            .output()
            .unwrap();
        assert_eq!(output.stdout, path.as_bytes());
    }
}
