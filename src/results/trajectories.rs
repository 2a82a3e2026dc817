//! The Parquet parts of a result folder.

use super::folder::{Failure, write_with};
use super::frames::{Frame, Sink};
use crate::error::{Error, Result};
use crate::snapshot::{Person, PersonState};
use parquet::basic::{Compression, Encoding};
use parquet::data_type::{ByteArray, ByteArrayType, DataType, DoubleType, FloatType, Int32Type, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const SCHEMA: &str = "message trajectories {
    required int64 frame; required double time; required int32 id; required double x; required double y; required int32 floor;
    required float speed; required float panic; required float strength_used; required float heart_rate; required binary state (STRING);
    required float pressure; required float fatigue; required float force;
}";
/// A part ends with the frame that takes it past either. Neither depends on the wall clock, so that two
/// runs give the same files.
const ROWS_PER_PART: usize = 250_000;
const SECONDS_PER_PART: f64 = 60.0;
/// Rows go to the encoder in runs that stay in the cache.
const BATCH: usize = 2048;

pub fn part_path(folder: &Path, part: u32) -> PathBuf {
    folder.join(format!("part-{part:05}.parquet"))
}

pub struct Writer {
    folder: PathBuf,
    /// The parts written.
    pub parts: u32,
    /// Those of them that are known to be on the disk.
    synced: u32,
    /// The number, the time and the rows of each frame that is not written yet.
    frames: Vec<(u64, f64, usize)>,
    rows: Vec<Person>,
}

impl Sink for Writer {
    fn take(&mut self, frame: &Frame) -> Result<()> {
        self.frames.push((frame.number, frame.time, frame.people.len()));
        self.rows.extend_from_slice(&frame.people);
        // The first frame is a part of its own, so that the folder opens from the start.
        if self.parts == 0 || self.rows.len() >= ROWS_PER_PART || frame.time - self.frames[0].1 >= SECONDS_PER_PART {
            self.flush()
        } else {
            Ok(())
        }
    }
}

impl Writer {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder, parts: 0, synced: 0, frames: Vec::new(), rows: Vec::new() }
    }

    /// A checkpoint must not outlive the parts that it counts.
    pub fn sync(&mut self) -> Result<()> {
        for path in
            (std::mem::replace(&mut self.synced, self.parts)..self.parts).map(|part| part_path(&self.folder, part))
        {
            std::fs::File::options()
                .write(true)
                .open(&path)
                .and_then(|file| file.sync_all())
                .map_err(|cause| Error::writing(&path, cause))?;
        }
        Ok(())
    }

    /// Goes on after the first `parts`, and removes the later ones.
    pub fn go_back_to(&mut self, parts: u32) -> Result<()> {
        if let Some(missing) = (0..parts).map(|part| part_path(&self.folder, part)).find(|path| !path.is_file()) {
            return Err(Error::input(format!(
                "cannot resume, since {} is missing; put it back, or remove the checkpoint to start the run again",
                missing.display()
            )));
        }
        (self.parts, self.synced) = (parts, parts);
        let later: Vec<PathBuf> =
            (parts..).map(|part| part_path(&self.folder, part)).take_while(|path| path.is_file()).collect();
        // The last first, so that being killed here leaves no gap.
        later.iter().rev().try_for_each(|path| super::folder::remove(path))
    }

    pub fn flush(&mut self) -> Result<()> {
        if !self.rows.is_empty() || (self.parts == 0 && !self.frames.is_empty()) {
            write_with(&part_path(&self.folder, self.parts), |file| self.encode(file))?;
            self.parts += 1;
        }
        self.frames.clear();
        self.rows.clear();
        Ok(())
    }

    fn encode(&self, file: impl Write + Send) -> Result<(), Failure> {
        let mut writer =
            SerializedFileWriter::new(file, Arc::new(parse_message_type(SCHEMA)?), Arc::new(properties()))?;
        let (mut group, rows) = (writer.next_row_group()?, self.rows.iter());
        let states = PersonState::ALL.map(|state| ByteArray::from(bytes::Bytes::from_static(state.name().as_bytes())));
        column::<Int64Type>(
            &mut group,
            self.frames.iter().flat_map(|&(number, _, rows)| std::iter::repeat_n(number as i64, rows)),
        )?;
        column::<DoubleType>(
            &mut group,
            self.frames.iter().flat_map(|&(_, time, rows)| std::iter::repeat_n(time, rows)),
        )?;
        column::<Int32Type>(&mut group, rows.clone().map(|row| row.id as i32))?;
        column::<DoubleType>(&mut group, rows.clone().map(|row| row.x))?;
        column::<DoubleType>(&mut group, rows.clone().map(|row| row.y))?;
        column::<Int32Type>(&mut group, rows.clone().map(|row| row.floor as i32))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.speed))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.panic))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.strength_used))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.heart_rate))?;
        column::<ByteArrayType>(&mut group, rows.clone().map(|row| states[row.state as usize].clone()))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.pressure))?;
        column::<FloatType>(&mut group, rows.clone().map(|row| row.fatigue))?;
        column::<FloatType>(&mut group, rows.map(|row| row.force))?;
        group.close()?;
        writer.close()?;
        Ok(())
    }
}

/// Only columns that repeat themselves are worth the time that compressing takes.
fn properties() -> WriterProperties {
    let format = KeyValue::new("throng.format".into(), super::FORMAT.to_string());
    let mut builder = WriterProperties::builder()
        .set_dictionary_enabled(false)
        .set_statistics_enabled(EnabledStatistics::None)
        .set_key_value_metadata(Some(vec![format]));
    for name in ["frame", "id", "floor"] {
        builder = builder.set_column_encoding(name.into(), Encoding::DELTA_BINARY_PACKED);
    }
    for name in ["time", "panic", "pressure", "fatigue", "force"] {
        builder = builder.set_column_compression(name.into(), Compression::SNAPPY);
    }
    builder.set_column_dictionary_enabled("state".into(), true).build()
}

fn column<T: DataType>(
    group: &mut SerializedRowGroupWriter<impl Write + Send>,
    mut values: impl Iterator<Item = T::T>,
) -> Result<(), Failure> {
    let (mut writer, mut batch) =
        (group.next_column()?.ok_or("the schema has too few columns")?, Vec::with_capacity(BATCH));
    loop {
        batch.clear();
        batch.extend(values.by_ref().take(BATCH));
        if batch.is_empty() {
            return Ok(writer.close()?);
        }
        writer.typed::<T>().write_batch(&batch, None, None)?;
    }
}
