//! `throng sweep`, and the hidden command that its Slurm tasks run

use super::flags::{BackendFlag, ScenarioFlags, interval, number};
use super::print::{note, say, warn_of};
use super::progress::Progress;
use crate::engine::gpu::MOST_PLACES;
use crate::error::{Error, Result};
use crate::simulation::backend::Processor;
use crate::simulation::workers::Sharing;
use crate::studies::sweep::{Request, Sweep, Task, Varied, slurm};
use crate::words::count;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// A task on a cluster may be killed without warning, so it always has checkpoints.
const CHECKPOINTS_ON_SLURM: f64 = 60.0;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Executor {
    Local,
    Slurm,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// The sweep's folder; given again, only what is missing is run
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The runs of each design, with seeds from the scenario's on
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// A key and its values, such as crowd.0.count=100,200; may be repeated
    #[arg(long, value_name = "KEY=V1,V2", value_parser = varied)]
    vary: Vec<Varied>,
    /// The engine
    #[arg(long, value_enum, default_value = "auto")]
    backend: BackendFlag,
    /// Recorded frames a second in each run
    #[arg(long, value_name = "N", default_value_t = 0.0, allow_negative_numbers = true)]
    fps: f64,
    /// Write a checkpoint of each run this often, in simulated seconds [default: 60 on Slurm]
    #[arg(long, value_name = "S", value_parser = interval, allow_negative_numbers = true)]
    checkpoint_every: Option<f64>,
    /// The runs at once [default: one for each core, or two batches for each GPU]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// The runs that share each dispatch of a GPU [default: as many as hold 200,000 people, up to 32]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    batch: Option<u16>,
    /// Replace the sweep that the folder holds
    #[arg(long)]
    force: bool,
    /// Where the runs go
    #[arg(long, value_enum, default_value = "local")]
    executor: Executor,
    /// The partition
    #[arg(long, help_heading = "Slurm")]
    partition: Option<String>,
    /// The GPUs of each task, such as 1 or a100:1
    #[arg(long, help_heading = "Slurm")]
    gpus: Option<String>,
    /// The cores of each task
    #[arg(long, help_heading = "Slurm")]
    cpus: Option<u32>,
    /// The time limit of each task, such as 2:00:00
    #[arg(long, help_heading = "Slurm")]
    time: Option<String>,
    /// The account
    #[arg(long, help_heading = "Slurm")]
    account: Option<String>,
    /// The most tasks in the job array, for a site that limits the jobs submitted (MaxSubmitJobs)
    #[arg(long, value_name = "N", help_heading = "Slurm", value_parser = clap::value_parser!(u32).range(1..))]
    max_tasks: Option<u32>,
}

#[derive(clap::Args)]
pub struct TaskArgs {
    folder: PathBuf,
    index: usize,
    #[arg(long, value_enum)]
    backend: BackendFlag,
    #[arg(long)]
    jobs: Option<usize>,
    #[arg(long)]
    batch: Option<usize>,
}

/// Commas inside brackets or quotes belong to a value.
fn varied(text: &str) -> Result<Varied, String> {
    let (key, values) = text.split_once('=').ok_or("write KEY=V1,V2")?;
    let (mut depth, mut quote) = (0, None);
    let parts = |character: char| {
        match (character, quote) {
            ('"' | '\'', None) => quote = Some(character),
            (_, Some(open)) => quote = Some(open).filter(|&open| open != character),
            ('(' | '[' | '{', None) => depth += 1,
            (')' | ']' | '}', None) => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && quote.is_none()
    };
    Ok((key.trim().into(), values.split(parts).map(|value| value.trim().to_string()).collect()))
}

fn open(backend: BackendFlag, sweep: &Sweep) -> Result<Processor> {
    if backend != BackendFlag::Auto {
        return backend.open();
    }
    let Some(is_on_a_gpu) = sweep.has_run_on_a_gpu() else {
        return backend.open_for(sweep.work_of(&sweep.tasks().collect::<Vec<_>>()));
    };
    note(format_args!("the sweep's earlier runs were on {}", if is_on_a_gpu { "a GPU" } else { "the CPU engine" }));
    if is_on_a_gpu { backend.open() } else { BackendFlag::Cpu.open() }
}

fn run_here(sweep: &Sweep, tasks: &[Task], processor: Processor, sharing: Sharing) -> Result<()> {
    let mut warnings = Vec::new();
    match sharing.batch {
        Some(_) if processor.device().is_none() => {
            warnings.push("--batch is for a GPU, and is not used on the CPU engine; add --backend gpu".into());
        }
        Some(batch) if batch > MOST_PLACES => warnings.push(format!("a batch holds at most {MOST_PLACES} runs")),
        _ => {}
    }
    let processors = processor.and_its_like(&mut warnings);
    let progress = Mutex::new((Progress::new(), 0));
    warn_of(&warnings);
    if processors.len() > 1 {
        note(format_args!("using {} GPUs", processors.len()));
    }
    let done = || {
        if let Ok((progress, done)) = progress.lock().as_deref_mut() {
            *done += 1;
            progress.show(f64::from(*done) / tasks.len() as f64, format!("{done} of {} runs", tasks.len()));
        }
    };
    sweep.run_tasks(tasks, &processors, sharing, super::stop::on_signal(), &done)
}

fn wait_for(folder: &Path, job: &slurm::Job) -> Result<()> {
    let mut progress = Progress::new();
    let mut most = 0;
    job.wait(folder, super::stop::on_signal(), &mut |queued| {
        most = queued.max(most);
        progress.show(
            1.0 - queued as f64 / most as f64,
            format!("job {}: {} in the queue", job.id, count(queued, "task", "tasks")),
        );
    })
}

impl Args {
    pub fn run(self, launcher: Vec<PathBuf>) -> Result<()> {
        let on_slurm = self.executor == Executor::Slurm;
        if !on_slurm
            && ([&self.partition, &self.gpus, &self.time, &self.account].iter().any(|option| option.is_some())
                || self.cpus.or(self.max_tasks).is_some())
        {
            return Err(Error::input(
                "--partition, --gpus, --cpus, --time, --account and --max-tasks are for Slurm; add --executor slurm",
            ));
        }
        let limit = on_slurm.then(slurm::array_limit).transpose()?;
        if let Some(job) = slurm::Job::of(&self.out)? {
            note(format_args!("waiting for job {}, which was submitted earlier", job.id));
            wait_for(&self.out, &job)?;
        }
        let load = |varied: &[String]| {
            self.scenario.load(number("fps", Some(self.fps)).into_iter().chain(varied.iter().cloned()))
        };
        let checkpoint_every = self.checkpoint_every.or(on_slurm.then_some(CHECKPOINTS_ON_SLURM));
        let request = Request {
            name: self.scenario.name(),
            load: &load,
            varied: self.vary,
            seeds: self.seeds,
            checkpoint_every,
            force: self.force,
        };
        let mut warnings = Vec::new();
        let (sweep, _lock) = Sweep::prepare(&self.out, &request, &mut warnings)?;
        warn_of(&warnings);

        let missing = sweep.missing();
        note(format_args!(
            "{} to do, {} done before",
            count(missing.len(), "run", "runs"),
            sweep.tasks().count() - missing.len()
        ));
        match limit {
            _ if missing.is_empty() => {}
            None => {
                let processor = open(self.backend, &sweep)?;
                let sharing = Sharing { jobs: self.jobs.map(usize::from), batch: self.batch.map(usize::from) };
                run_here(&sweep, &missing, processor, sharing)?;
            }
            Some(limit) => {
                let backend = ["auto", "gpu", "cpu"][self.backend as usize].into();
                let Self { partition, gpus, time, account, cpus, jobs, batch, .. } = self;
                let options = slurm::Options { partition, gpus, time, account, cpus, backend, jobs, batch, launcher };
                let limit = self.max_tasks.map_or(limit, |most| limit.min(most as usize));
                let mut remarks = Vec::new();
                let job = sweep.submit(&missing, limit, &options, &mut remarks);
                warn_of(&remarks);
                let job = job?;
                note(format_args!("submitted job {}", job.id));
                wait_for(&self.out, &job)?;
            }
        }
        let gathered = sweep.gather()?;
        say(format_args!("{}Results are in {}; open report.html", gathered.in_words(), self.out.display()));
        warn_of(&gathered.warnings().into_iter().filter(|it| !warnings.contains(it)).collect::<Vec<_>>());
        gathered.unless_any_failed()
    }
}

impl TaskArgs {
    pub fn run(self) -> Result<()> {
        super::stop::on_signal();
        let sweep = Sweep::open(&self.folder)?;
        let tasks = sweep.tasks_of(self.index)?;
        // A GPU that was asked for is used whatever the work, so that all tasks take the same engine.
        let processor = self.backend.open()?;
        // A task may see more cores than it was given, so on the CPU it takes one run at a time.
        let jobs = self.jobs.or(matches!(processor, Processor::Cpu).then_some(1));
        run_here(&sweep, &tasks, processor, Sharing { jobs, batch: self.batch })?;
        if tasks.iter().all(|&task| sweep.is_done(task)) {
            Ok(())
        } else {
            Err(Error::run("not every run of this task has ended"))
        }
    }
}
