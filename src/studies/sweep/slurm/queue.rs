//! Waiting for a job. It counts as ended only where Slurm says so, or else its runs would be submitted a second time.

use super::commands::{FOLDER, JOB, slurm};
use crate::error::{Error, Result};
use crate::results::folder;
use crate::studies::sweep::Sweep;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// Slurm may fail to answer this many times in a row before the wait is given up.
const MOST_SILENCES: u32 = 10;
const FINAL_STATES: [&str; 9] =
    ["COMPLETED", "CANCELLED", "FAILED", "TIMEOUT", "NODE_FAIL", "PREEMPTED", "BOOT_FAIL", "DEADLINE", "OUT_OF_MEMORY"];

#[derive(Debug, PartialEq)]
pub struct Job {
    pub id: String,
    /// Where the job went to another cluster than this machine's.
    pub cluster: Option<String>,
}

pub fn job_file(sweep: &Path) -> PathBuf {
    sweep.join(FOLDER).join(JOB)
}

impl std::fmt::Display for Job {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        match &self.cluster {
            Some(cluster) => write!(formatter, "{};{cluster}", self.id),
            None => write!(formatter, "{}", self.id),
        }
    }
}

impl Job {
    /// From the answer of `sbatch --parsable`, before which a site may print lines of its own.
    pub fn named_in(answer: &str) -> Option<Self> {
        for line in answer.lines().rev() {
            let (id, cluster) = line.trim().split_once(';').unwrap_or((line.trim(), ""));
            if id.parse::<u64>().is_ok() {
                return Some(Self { id: id.into(), cluster: (!cluster.is_empty()).then(|| cluster.into()) });
            }
        }
        None
    }

    /// The job that a call submitted for this sweep, and has not seen the end of.
    pub fn of(sweep: &Path) -> Result<Option<Self>> {
        let Ok(text) = std::fs::read_to_string(job_file(sweep)) else { return Ok(None) };
        match Self::named_in(&text) {
            Some(job) => Ok(Some(job)),
            None => Err(Error::run(format!(
                "sbatch gave no job id, and may still have queued the job; look for it with `squeue --name=throng`, and \
                write its id into {}, or remove that file if there is none",
                job_file(sweep).display()
            ))),
        }
    }

    fn ask(&self, program: &str, arguments: &[&str]) -> Result<String> {
        let cluster = self.cluster.iter().map(|name| format!("--clusters={name}"));
        Ok(slurm(program, cluster.chain(arguments.iter().map(|&it| it.into())))?.said)
    }

    /// The tasks that have yet to end; `None` where Slurm lists neither those nor any that have.
    fn open_tasks(&self) -> Result<Option<usize>> {
        let jobs = format!("--jobs={}", self.id);
        let listed =
            self.ask("squeue", &["--noheader", "--all", "--array", "--states=all", "--format=%i %T", &jobs])?;
        // With a cluster there is a line that names it, even without a header.
        let mut tasks: Vec<&str> = listed.lines().filter(|line| line.trim().starts_with(&self.id)).collect();
        let shown;
        if tasks.is_empty() {
            shown = self.ask("scontrol", &["show", "job", &self.id])?;
            tasks = shown.split_whitespace().filter_map(|word| word.strip_prefix("JobState=")).collect();
        }
        let is_open = |task: &&&str| !FINAL_STATES.iter().any(|state| task.contains(state));
        Ok((!tasks.is_empty()).then(|| tasks.iter().filter(is_open).count()))
    }

    /// Tells `waiting` how many of the job's tasks are in the queue. After a stop the job goes on.
    pub fn wait(&self, sweep: &Path, stop: &AtomicBool, waiting: &mut dyn FnMut(usize)) -> Result<()> {
        let started = Instant::now();
        let mut silences = 0;
        while !stop.load(Relaxed) {
            let open = match self.open_tasks() {
                Ok(Some(open)) => Ok(open),
                Ok(None) if has_all_its_runs(sweep) => Ok(0),
                Ok(None) => Err(Error::run("Slurm gives empty answers")),
                // Slurm forgets a job some minutes after its end.
                Err(error) if error.to_string().contains("Invalid job id") => Ok(0),
                Err(error) => Err(error),
            };
            match open {
                Ok(0) => return folder::remove(&job_file(sweep)),
                Ok(open) => {
                    silences = 0;
                    waiting(open);
                }
                Err(_) if silences < MOST_SILENCES => silences += 1,
                Err(error) => {
                    return Err(error.and(format!(
                        "job {} may still be running; run the same command to wait for it again, or remove {} if it has ended",
                        self.id,
                        job_file(sweep).display()
                    )));
                }
            }
            // Ask less and less often, to spare the controller.
            let pause = (started.elapsed() / 20).clamp(Duration::from_millis(500), Duration::from_secs(30));
            let asked = Instant::now();
            while asked.elapsed() < pause && !stop.load(Relaxed) {
                std::thread::sleep(Duration::from_millis(100));
            }
        }
        let cluster = self.cluster.as_ref().map_or(String::new(), |name| format!("--clusters={name} "));
        Err(Error::run(format!(
            "stopped waiting; job {0} goes on. Run the same command to gather it, or `scancel {cluster}{0}` to end it",
            self.id
        )))
    }
}

fn has_all_its_runs(sweep: &Path) -> bool {
    Sweep::open(sweep).is_ok_and(|sweep| sweep.tasks().all(|task| sweep.is_done(task)))
}
