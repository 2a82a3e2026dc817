//! A `.sf` file: three labels, the slice's bounds, and then a time and the values for each frame. Fortran puts the length of
//! each of these records before it and after it.

use super::smv::Bounds;
use crate::error::{Error, Result};
use crate::scenario::limits::SMOKE_FRAMES;
use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};

const HEADER_BYTES: u64 = 146;
/// A frame has the record of its time and a length before its values, and a length after them.
const BEFORE_VALUES: u64 = 16;
const AFTER_VALUES: u64 = 4;
const VALUES_AT_ONCE: usize = 1 << 16;

pub struct SliceFile {
    pub path: PathBuf,
    values: u64,
    /// Each frame's time and number, in the order of time.
    pub frames: Vec<(f32, u32)>,
    /// Whether part of a further frame follows.
    pub is_cut_off: bool,
    pub checksum: u32,
}

fn damaged(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::reading(path, format!("it is damaged, since {cause}; copy it from FDS's output again"))
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes([bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]])
}

fn open(path: &Path) -> Result<(File, Bounds)> {
    let mut file = File::open(path).map_err(|cause| Error::reading(path, cause))?;
    let mut header = [0; HEADER_BYTES as usize];
    file.read_exact(&mut header).map_err(|_| damaged(path, "it is shorter than a slice's header"))?;
    if [0, 34, 38, 72, 76, 110, 114, 142].map(|at| word(&header, at)) != [30, 30, 30, 30, 30, 30, 24, 24] {
        return Err(damaged(path, "it does not start as a slice does"));
    }
    Ok((file, [118, 126, 134].map(|at| [at, at + 4].map(|at| word(&header, at) as usize))))
}

pub fn bounds_of(path: &Path) -> Result<Bounds> {
    open(path).map(|(_, bounds)| bounds)
}

/// Reads little-endian numbers, whatever the processor's order is.
fn read_numbers(file: &mut impl Read, numbers: &mut [f32]) -> std::io::Result<()> {
    file.read_exact(bytemuck::cast_slice_mut(numbers))?;
    for number in numbers.iter_mut() {
        *number = f32::from_bits(u32::from_le(number.to_bits()));
    }
    Ok(())
}

impl SliceFile {
    /// Reads these parts of each frame once, so that no damage is first met in the middle of a run. They are in order, and
    /// `bounds` are those in the `.smv` file.
    pub fn scan(path: &Path, bounds: Bounds, parts: &[Range<usize>]) -> Result<Self> {
        let (file, own_bounds) = open(path)?;
        let values = bounds.iter().fold(1, |all: u64, [first, last]| all.saturating_mul((last - first + 1) as u64));
        if own_bounds != bounds || values > u64::from(u32::MAX / 4) {
            return Err(damaged(path, "its bounds are not those in the .smv file"));
        }
        let mut slice = Self { path: path.into(), values, frames: Vec::new(), is_cut_off: false, checksum: 0 };
        let bytes = file.metadata().map_err(|cause| Error::reading(path, cause))?.len().saturating_sub(HEADER_BYTES);
        let frames = bytes / slice.frame_bytes();
        if frames == 0 {
            return Err(Error::reading(path, "it holds no whole frame; let FDS run until it has written one"));
        }
        if frames > SMOKE_FRAMES {
            return Err(Error::reading(path, format!("it is past the limit of {SMOKE_FRAMES} frames; raise DT_SLCF")));
        }
        slice.is_cut_off = !bytes.is_multiple_of(slice.frame_bytes());
        let mut file = BufReader::new(file);
        let mut checksum = crc32fast::Hasher::new();
        let mut numbers = vec![0.0; VALUES_AT_ONCE.min(values as usize)];
        for frame in 0..frames as u32 {
            let time = slice.scan_frame(&mut file, parts, &mut numbers, &mut checksum);
            let time = time.map_err(|cause| damaged(path, format!("frame {} {cause}", frame + 1)))?;
            // After a restart, FDS writes some times again.
            slice.frames.truncate(slice.frames.partition_point(|earlier| earlier.0 < time));
            slice.frames.push((time, frame));
        }
        Ok(Self { checksum: checksum.finalize(), ..slice })
    }

    fn frame_bytes(&self) -> u64 {
        BEFORE_VALUES + 4 * self.values + AFTER_VALUES
    }

    /// Returns its time.
    fn scan_frame(
        &self,
        file: &mut BufReader<File>,
        parts: &[Range<usize>],
        numbers: &mut [f32],
        checksum: &mut crc32fast::Hasher,
    ) -> Result<f32, &'static str> {
        const UNREADABLE: &str = "cannot be read";
        let (mut head, mut tail) = ([0; BEFORE_VALUES as usize], [0; AFTER_VALUES as usize]);
        file.read_exact(&mut head).map_err(|_| UNREADABLE)?;
        checksum.update(&head);
        let time = f32::from_bits(word(&head, 4));
        let mut is_finite = true;
        let mut at = 0;
        for part in parts {
            file.seek_relative(4 * (part.start - at) as i64).map_err(|_| UNREADABLE)?;
            for first in part.clone().step_by(VALUES_AT_ONCE) {
                let numbers = &mut numbers[..VALUES_AT_ONCE.min(part.end - first)];
                read_numbers(file, numbers).map_err(|_| UNREADABLE)?;
                checksum.update(bytemuck::cast_slice(numbers));
                is_finite &= numbers.iter().fold(true, |all, number| all & number.is_finite());
            }
            at = part.end;
        }
        file.seek_relative(4 * (self.values as i64 - at as i64)).map_err(|_| UNREADABLE)?;
        file.read_exact(&mut tail).map_err(|_| UNREADABLE)?;
        let length = 4 * self.values as u32;
        if [word(&head, 0), word(&head, 8), word(&head, 12), word(&tail, 0)] != [4, 4, length, length] {
            return Err("does not have the length of the slice");
        }
        if is_finite && time.abs() < 1e9 { Ok(time) } else { Err("holds something that is no number") }
    }

    pub fn last_time(&self) -> f64 {
        self.frames[self.frames.len() - 1].0.into()
    }

    /// The numbers of the frames before and after a time, and the share of the later one.
    pub fn frames_round(&self, time: f64) -> ([u32; 2], f32) {
        let next = self.frames.partition_point(|frame| f64::from(frame.0) <= time);
        let before = self.frames[next.saturating_sub(1)];
        let after = self.frames[next.min(self.frames.len() - 1)];
        let share = if after.0 > before.0 { (time as f32 - before.0) / (after.0 - before.0) } else { 0.0 };
        ([before.1, if share > 0.0 { after.1 } else { before.1 }], share)
    }

    /// The file is opened for each frame, since a fire may have more slices than a process may have open files.
    pub fn read(&self, frame: u32, part: Range<usize>, numbers: &mut Vec<f32>) -> Result<()> {
        numbers.resize(part.len(), 0.0);
        let start = HEADER_BYTES + u64::from(frame) * self.frame_bytes() + BEFORE_VALUES + 4 * part.start as u64;
        let read = File::open(&self.path).and_then(|mut file| {
            file.seek(SeekFrom::Start(start))?;
            read_numbers(&mut file, numbers)
        });
        read.map_err(|cause| Error::reading(&self.path, format!("{cause}; keep it as it is while a run uses it")))
    }
}
