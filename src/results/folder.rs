//! Files that appear whole or not at all, in folders that are not overwritten by accident.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{BufWriter, Read, Write, read_to_string};
use std::path::{Path, PathBuf};

pub const SUMMARY: &str = "summary.json";
pub const SCENARIO: &str = "scenario.toml";
pub const TRAJECTORIES: &str = "trajectories";
pub const AGENTS: &str = "agents.csv";
pub const TIMELINE: &str = "timeline.csv";
pub const PANIC_MAP: &str = "panic.png";
pub const DENSITY_MAP: &str = "density.png";
pub const REPORT: &str = "report.html";
pub const CHECKPOINT: &str = "checkpoint.bin";
pub const PEAKS: &str = "peaks.bin";
/// All that a run writes. The summary goes first, since it is what marks a folder as complete.
pub const OF_A_RUN: &[&str] =
    &[SUMMARY, CHECKPOINT, "trajectories/part-", AGENTS, TIMELINE, PANIC_MAP, DENSITY_MAP, REPORT, PEAKS, SCENARIO];
/// The first line of a result folder's scenario, which tells it from a user's own `scenario.toml`.
pub const AS_RUN: &str = "# The scenario as Throng ran it.\n";

pub fn is_of_a_run(folder: &Path) -> bool {
    let start = File::open(folder.join(SCENARIO)).and_then(|file| read_to_string(file.take(AS_RUN.len() as u64 - 1)));
    start.is_ok_and(|start| start == AS_RUN.trim_end())
}

pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Lets `make` create a hidden file beside `path`, and then gives it its name.
pub fn create_whole(path: &Path, make: impl FnOnce(&Path) -> Result<(), Failure>) -> Result<()> {
    // Parquet readers pass over names that start with a dot.
    let hidden = path.with_file_name(format!(".{}.partial", path.file_name().unwrap_or_default().to_string_lossy()));
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let made = folder
        .map_or(Ok(()), fs::create_dir_all)
        .map_err(Failure::from)
        .and_then(|()| make(&hidden))
        .and_then(|()| Ok(fs::rename(&hidden, path)?));
    made.map_err(|cause| {
        fs::remove_file(&hidden).ok();
        cause.downcast::<Error>().map_or_else(|cause| Error::writing(path, cause), |own| *own)
    })
}

pub fn write_with(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> Result<(), Failure>) -> Result<()> {
    create_whole(path, |hidden| {
        let mut file = BufWriter::with_capacity(1 << 18, File::create(hidden)?);
        write(&mut file)?;
        Ok(file.flush()?)
    })
}

pub fn write(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| Ok(file.write_all(bytes.as_ref())?))
}

/// A picture may replace a picture, and nothing else.
pub fn write_png(path: &Path, png: Vec<u8>) -> Result<()> {
    let mut start = Vec::new();
    File::open(path).and_then(|file| file.take(4).read_to_end(&mut start)).ok();
    if !png.starts_with(&start) {
        return Err(Error::input(format!("{} exists already and is no picture; give another name", path.display())));
    }
    write(path, png)
}

pub fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<()> {
    write_with(path, |file| Ok(writeln!(file, "{}", serde_json::to_string_pretty(value)?)?))
}

/// What is there of a name. One with a slash stands for all in that subfolder whose names start so.
fn existing(folder: &Path, name: &str) -> Vec<PathBuf> {
    let Some((subfolder, start)) = name.split_once('/') else {
        return Some(folder.join(name)).filter(|path| path.exists()).into_iter().collect();
    };
    let entries = fs::read_dir(folder.join(subfolder)).into_iter().flatten().flatten();
    let matching = entries.filter(|it| it.file_name().to_string_lossy().trim_start_matches('.').starts_with(start));
    matching.map(|entry| entry.path()).collect()
}

/// Makes sure that `folder` exists and holds none of `names`. With `force` those are removed; anything
/// else in it is left alone.
pub fn claim(folder: &Path, names: &[&str], force: bool) -> Result<Lock> {
    fs::create_dir_all(folder).map_err(|cause| {
        Error::input(format!("cannot create the folder {}: {cause}; give another --out", folder.display()))
    })?;
    let lock = File::open(folder).ok();
    if lock.as_ref().is_some_and(|folder| matches!(folder.try_lock(), Err(fs::TryLockError::WouldBlock))) {
        return Err(Error::input(format!(
            "another Throng is writing into {}; wait for it, or give another folder",
            folder.display()
        )));
    }
    if names.contains(&SCENARIO) && folder.join(SCENARIO).exists() && !is_of_a_run(folder) {
        return Err(Error::input(format!(
            "{} is not of a run, and the results would replace it; give another --out",
            folder.join(SCENARIO).display()
        )));
    }
    for path in names.iter().flat_map(|name| existing(folder, name)) {
        if !force {
            return Err(Error::input(format!(
                "{} exists already; give another --out, or --force to replace the results there",
                path.display()
            )));
        }
        remove(&path)?;
    }
    // This removes only a subfolder that is empty by now.
    for (name, _) in names.iter().filter_map(|name| name.split_once('/')) {
        _ = fs::remove_dir(folder.join(name));
    }
    Ok(Lock { _folder: lock })
}

/// Keeps other runs out of a folder, where the file system can lock one.
pub struct Lock {
    _folder: Option<File>,
}

/// A file or a folder, if it is there.
pub fn remove(path: &Path) -> Result<()> {
    let removed = if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) };
    removed.or_else(|cause| {
        if cause.kind() == std::io::ErrorKind::NotFound { Ok(()) } else { Err(Error::writing(path, cause)) }
    })
}

/// `results/NAME`, or `results/NAME-2` and so on if that is taken.
pub fn fresh(name: &str) -> PathBuf {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    [name.to_string()]
        .into_iter()
        .chain(numbered)
        .map(|name| Path::new("results").join(name))
        .find(|path| !path.exists())
        .unwrap_or_default()
}
