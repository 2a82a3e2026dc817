//! Files that appear whole or not at all, in folders that are not overwritten by accident.

use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{BufWriter, Write};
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
    &[SUMMARY, CHECKPOINT, TRAJECTORIES, AGENTS, TIMELINE, PANIC_MAP, DENSITY_MAP, REPORT, PEAKS, SCENARIO];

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

pub fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<()> {
    write_with(path, |file| Ok(writeln!(file, "{}", serde_json::to_string_pretty(value)?)?))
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
    for path in names.iter().map(|name| folder.join(name)).filter(|path| path.exists()) {
        if !force {
            return Err(Error::input(format!(
                "{} exists already; give another --out, or --force to replace the results there",
                path.display()
            )));
        }
        remove(&path)?;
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
