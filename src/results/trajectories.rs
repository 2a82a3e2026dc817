//! The Parquet parts of a result folder.

use super::folder::write_with;
use super::frames::Moment;
use super::part_rows::Rows;
use crate::error::{Error, Result};
use crate::guard::guarded;
use crate::world::World;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

/// A part ends with the frame that takes it past either. Neither depends on the wall clock, so that two
/// runs give the same files.
const ROWS_PER_PART: usize = 250_000;
const SECONDS_PER_PART: f64 = 60.0;
/// More threads than these wait for the disk, and each holds a part in memory.
const MOST_ENCODERS: usize = 6;

pub fn part_path(folder: &Path, part: u32) -> PathBuf {
    folder.join(format!("part-{part:05}.parquet"))
}

fn checksum_of(path: &Path) -> std::io::Result<u32> {
    Ok(crc32fast::hash(&std::fs::read(path)?))
}

pub struct Writer {
    folder: PathBuf,
    world: Arc<World>,
    /// The parts written, or on their way.
    pub parts: u32,
    /// Of those that are known to be on the disk.
    pub checksums: Vec<u32>,
    rows: Rows,
    /// The threads that may encode at once, and those of them that have yet to be needed.
    encoders: usize,
    unused_encoders: usize,
    /// Of the last part. It ends after those of all earlier parts, and with their errors.
    last_encoder: Option<JoinHandle<Result<()>>>,
    /// An encoder hands its rows back, empty, or nothing if it has failed.
    emptied: (Sender<Option<Rows>>, Receiver<Option<Rows>>),
}

fn joined(encoder: Option<JoinHandle<Result<()>>>) -> Result<()> {
    encoder.map_or(Ok(()), |it| it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
}

impl Writer {
    /// With fewer than two `threads`, parts are encoded by the thread that brings the frames.
    pub fn new(folder: PathBuf, world: &Arc<World>, threads: usize) -> Self {
        let encoders = if threads < 2 { 0 } else { threads.min(MOST_ENCODERS) };
        Self {
            folder,
            world: world.clone(),
            parts: 0,
            checksums: Vec::new(),
            rows: Rows::new(world),
            encoders,
            unused_encoders: encoders,
            last_encoder: None,
            emptied: channel(),
        }
    }

    pub fn take(&mut self, moment: &Moment) -> Result<()> {
        self.rows.add(moment);
        // The first frame is a part of its own, so that the folder opens from the start.
        let is_full = self.parts == 0
            || self.rows.samples.len() >= ROWS_PER_PART
            || moment.time - self.rows.frames[0].1 >= SECONDS_PER_PART;
        match is_full {
            false => Ok(()),
            true if self.encoders > 0 && self.rows.samples.len() >= ROWS_PER_PART => self.hand_to_an_encoder(),
            true => self.flush(),
        }
    }

    fn hand_to_an_encoder(&mut self) -> Result<()> {
        let spare = match self.emptied.1.try_recv() {
            Ok(spare) => spare,
            Err(_) if self.unused_encoders > 0 => {
                self.unused_encoders -= 1;
                Some(Rows::new(&self.world))
            }
            Err(_) => self.emptied.1.recv().ok().flatten(),
        };
        let Some(spare) = spare else { return joined(self.last_encoder.take()) };
        let mut rows = std::mem::replace(&mut self.rows, spare);
        let (path, world, emptied) = (part_path(&self.folder, self.parts), self.world.clone(), self.emptied.0.clone());
        let mut earlier = self.last_encoder.take();
        let encode = move || {
            let mut of_earlier = Ok(());
            // A part gets its name only after those before it, so that a run that is killed leaves no gap.
            let write = || {
                write_with(&path, |file| {
                    rows.encode(&world, file)?;
                    of_earlier = joined(earlier.take());
                    if of_earlier.is_ok() { Ok(()) } else { Err("an earlier part failed".into()) }
                })
            };
            let written = guarded(write).unwrap_or_else(|| Err(Error::writing(&path, "its encoder crashed")));
            let result = of_earlier.and(joined(earlier)).and(written);
            rows.clear();
            emptied.send(result.is_ok().then_some(rows)).ok();
            result
        };
        let encoder = std::thread::Builder::new().name("encoder".into()).spawn(encode);
        self.last_encoder = Some(encoder.map_err(|cause| Error::run(format!("cannot start a thread: {cause}")))?);
        self.parts += 1;
        Ok(())
    }

    /// A checkpoint must not outlive the parts that it counts.
    pub fn sync(&mut self) -> Result<()> {
        for path in (self.checksums.len() as u32..self.parts).map(|part| part_path(&self.folder, part)) {
            let synced = std::fs::File::options().write(true).open(&path).and_then(|file| file.sync_all());
            self.checksums
                .push(synced.and_then(|()| checksum_of(&path)).map_err(|cause| Error::writing(&path, cause))?);
        }
        Ok(())
    }

    /// Goes on after the first `parts`, and removes the later ones. Versions before 0.6.0 kept no `checksums`.
    pub fn go_back_to(&mut self, parts: u32, checksums: &[u32]) -> Result<()> {
        for part in 0..parts {
            let path = part_path(&self.folder, part);
            let refusal = |what: &str| {
                Error::input(format!(
                    "cannot resume, since {} is {what}; put it back, or remove the checkpoint to start the run again",
                    path.display()
                ))
            };
            let checksum = checksum_of(&path).map_err(|_| refusal("missing"))?;
            if !checksums.get(part as usize).map_or_else(|| super::part::read(&path).is_ok(), |&it| it == checksum) {
                return Err(refusal("damaged"));
            }
            self.checksums.push(checksum);
        }
        self.parts = parts;
        let later: Vec<PathBuf> =
            (parts..).map(|part| part_path(&self.folder, part)).take_while(|path| path.is_file()).collect();
        // The last first, so that being killed here leaves no gap.
        for path in later.iter().rev() {
            super::folder::remove(path)?;
        }
        Ok(())
    }

    /// Returns once every frame so far is in a file.
    pub fn flush(&mut self) -> Result<()> {
        joined(self.last_encoder.take())?;
        if !self.rows.samples.is_empty() || (self.parts == 0 && !self.rows.frames.is_empty()) {
            write_with(&part_path(&self.folder, self.parts), |file| self.rows.encode(&self.world, file))?;
            self.parts += 1;
        }
        self.rows.clear();
        Ok(())
    }
}

/// A run that fails must not go on writing into a folder that it has let go of.
impl Drop for Writer {
    fn drop(&mut self) {
        self.last_encoder.take().map(JoinHandle::join);
    }
}
