//! Runs a sweep's tasks as a Slurm job array. The sweep's folder must be on a file system that the nodes share.

pub mod commands;
mod queue;

pub use queue::Job;

use super::{Sweep, Task};
use crate::error::{Error, Result};
use crate::results::folder;
use commands::{FOLDER, KILLED, slurm};
use std::path::{Path, PathBuf};

const TASKS: &str = "tasks.json";
/// With these failures of sbatch, the controller may have taken the job, and only its answer be lost.
const LOST_ANSWERS: [&str; 5] = ["timed out", "Zero Bytes", "Unexpected message", "receive failure", KILLED];

pub struct Options {
    pub partition: Option<String>,
    pub gpus: Option<String>,
    pub time: Option<String>,
    pub account: Option<String>,
    pub cpus: Option<u32>,
    pub backend: String,
    /// The runs at once in a task.
    pub jobs: Option<u16>,
    pub batch: Option<u16>,
    /// The command that starts Throng; empty for this very program.
    pub launcher: Vec<PathBuf>,
}

/// The most tasks that an array may have on this cluster.
pub fn array_limit() -> Result<usize> {
    limit_in(&slurm("scontrol", ["show", "config"])?.said)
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

/// Where Slurm is to add its own messages to each task's log. It reads a % in the whole path as a pattern, and cannot write
/// into a folder with a backslash in its name.
fn log_pattern(folder: &Path) -> String {
    let folder = folder.display().to_string();
    if folder.contains('\\') { "/dev/null".into() } else { folder.replace('%', "%%") + "/task-%a.log" }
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

    /// Submits an array of at most `limit` tasks. What sbatch has to say besides goes to `warnings`.
    pub fn submit(&self, tasks: &[Task], limit: usize, options: &Options, warnings: &mut Vec<String>) -> Result<Job> {
        let shares = shares(tasks, limit, options.gpus.as_deref());
        let unknown =
            |cause: std::io::Error| Error::run(format!("cannot find this program or the sweep's folder: {cause}"));
        let mut launcher = options.launcher.clone();
        if launcher.is_empty() {
            launcher.push(std::env::current_exe().map_err(unknown)?);
        }
        let sweep = std::path::absolute(&self.folder).map_err(unknown)?;
        let script = format!(
            "#!/bin/sh\nexec {} sweep-task {} \"$SLURM_ARRAY_TASK_ID\" --backend {}{}{} >>\"task-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n",
            launcher.iter().map(|word| quoted(word)).collect::<Result<Vec<_>>>()?.join(" "),
            quoted(&sweep)?,
            options.backend,
            options.jobs.map_or(String::new(), |jobs| format!(" --jobs {jobs}")),
            options.batch.map_or(String::new(), |batch| format!(" --batch {batch}"))
        );
        folder::write_json(&self.slurm_path(TASKS), &shares)?;
        folder::write(&self.slurm_path("job.sh"), script)?;

        let mut arguments: Vec<String> = "--parsable --job-name=throng --requeue --nodes=1 --open-mode=append"
            .split(' ')
            .map(String::from)
            .collect();
        arguments.extend(["output", "error"].map(|flag| format!("--{flag}={}", log_pattern(&sweep.join(FOLDER)))));
        arguments.push(format!("--chdir={}", sweep.join(FOLDER).display()));
        arguments.push(format!("--array=0-{}", shares.len() - 1));
        let chosen = [
            ("partition", &options.partition),
            ("gpus", &options.gpus),
            ("time", &options.time),
            ("account", &options.account),
            ("cpus-per-task", &options.cpus.map(|cpus| cpus.to_string())),
        ];
        for (flag, value) in chosen {
            arguments.extend(value.iter().map(|value| format!("--{flag}={value}")));
        }
        arguments.push(sweep.join(FOLDER).join("job.sh").display().to_string());

        let job_file = queue::job_file(&self.folder);
        folder::write(&job_file, "")?;
        match slurm("sbatch", arguments) {
            Ok(answer) => {
                warnings.extend(answer.remarks.lines().map(String::from));
                folder::write(&job_file, Job::named_in(&answer.said).map_or(String::new(), |job| job.to_string()))?;
            }
            Err(error) if LOST_ANSWERS.iter().any(|sign| error.to_string().contains(sign)) => {
                warnings.push(error.to_string())
            }
            Err(error) => {
                folder::remove(&job_file)?;
                let is_over_limit = error.to_string().contains("MaxSubmitJob");
                return Err(if is_over_limit { error.and("give a lower --max-tasks") } else { error });
            }
        }
        Job::of(&self.folder)?.ok_or_else(|| Error::reading(&job_file, "it is gone"))
    }
}

/// The runs of each task of an array: as evenly as can be, and at least one for each of a task's GPUs.
fn shares<'a>(tasks: &'a [Task], limit: usize, gpus: Option<&str>) -> Vec<&'a [Task]> {
    let gpus = gpus.and_then(|gpus| gpus.rsplit(':').next()?.parse().ok()).unwrap_or(1usize).max(1);
    let count = (tasks.len() / gpus).clamp(1, limit);
    (0..count).map(|share| &tasks[share * tasks.len() / count..(share + 1) * tasks.len() / count]).collect()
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
    fn every_gpu_of_a_task_has_a_run() {
        let tasks: Vec<Task> = (0..10).map(|seed| Task { design: 0, seed }).collect();
        let sizes = |limit, gpus| shares(&tasks, limit, gpus).iter().map(|share| share.len()).collect::<Vec<_>>();
        assert_eq!(sizes(100, None), [1; 10]);
        assert_eq!(sizes(4, Some("1")), [2, 3, 2, 3]);
        assert_eq!(sizes(100, Some("a100:3")), [3, 3, 4]);
        assert_eq!(sizes(100, Some("16")), [10]);
    }

    #[test]
    fn a_shell_reads_a_quoted_path_back_as_it_was() {
        let path = "it's $(echo a) `b` \"%j\" \\ ;\n#SBATCH é";
        let output = std::process::Command::new("sh")
            .arg("-c")
            .arg(format!("printf %s {}", quoted(Path::new(path)).unwrap()))
            .output()
            .unwrap();
        assert_eq!(output.stdout, path.as_bytes());
    }
}
