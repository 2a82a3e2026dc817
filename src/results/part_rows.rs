//! Writing one Parquet part of the tracks.

use super::columns::{Column, Kind, later_columns};
use super::folder::Failure;
use super::frames::Moment;
use crate::engine::records::Sample;
use crate::simulation::snapshot::{Person, PersonState};
use crate::world::World;
use parquet::basic::{Compression, Encoding};
use parquet::data_type::{BoolType, ByteArray, ByteArrayType, DataType, DoubleType, FloatType, Int32Type, Int64Type};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::parser::parse_message_type;
use std::io::Write;
use std::sync::Arc;

const COLUMNS: &str = "
    required int64 frame; required double time; required int32 id; required double x; required double y; required int32 floor;
    required float speed; required float panic; required float strength_used; required float heart_rate; required binary state (STRING);
    required float pressure; required float fatigue;";
/// Rows are taken in runs of this many.
const ROWS_IN_CACHE: usize = 512;

/// The frames of one part. Its memory serves for a later one.
pub struct Rows {
    /// The number, the time and the rows of each frame.
    pub frames: Vec<(u64, f64, usize)>,
    pub samples: Vec<(u32, Sample)>,
    columns: Columns,
}

#[derive(Default)]
struct Columns {
    id: Vec<i32>,
    x: Vec<f64>,
    y: Vec<f64>,
    floor: Vec<i32>,
    /// Speed, panic, strength used and heart rate; and after the state, pressure and fatigue.
    numbers: [Vec<f32>; 6],
    state: Vec<PersonState>,
    later: Vec<(Column, Vec<f32>)>,
}

impl Columns {
    fn add(&mut self, rows: &[Person]) {
        let [speed, panic, strength_used, heart_rate, pressure, fatigue] = &mut self.numbers;
        self.id.extend(rows.iter().map(|row| row.id as i32));
        self.x.extend(rows.iter().map(|row| row.x));
        self.y.extend(rows.iter().map(|row| row.y));
        self.floor.extend(rows.iter().map(|row| row.floor as i32));
        speed.extend(rows.iter().map(|row| row.speed));
        panic.extend(rows.iter().map(|row| row.panic));
        strength_used.extend(rows.iter().map(|row| row.strength_used));
        heart_rate.extend(rows.iter().map(|row| row.heart_rate));
        self.state.extend(rows.iter().map(|row| row.state));
        pressure.extend(rows.iter().map(|row| row.pressure));
        fatigue.extend(rows.iter().map(|row| row.fatigue));
        for (column, values) in &mut self.later {
            values.extend(rows.iter().map(column.of));
        }
    }

    fn clear(&mut self) {
        self.id.clear();
        self.x.clear();
        self.y.clear();
        self.floor.clear();
        self.numbers.iter_mut().chain(self.later.iter_mut().map(|it| &mut it.1)).for_each(Vec::clear);
        self.state.clear();
    }
}

impl Rows {
    pub fn new(world: &World) -> Self {
        let later = later_columns(&world.spec).into_iter().map(|column| (column, Vec::new())).collect();
        Self { frames: Vec::new(), samples: Vec::new(), columns: Columns { later, ..Default::default() } }
    }

    /// It only copies, and leaves the rest to the thread that encodes.
    pub fn add(&mut self, moment: &Moment) {
        let before = self.samples.len();
        self.samples.extend(moment.samples());
        self.frames.push((moment.number, moment.time, self.samples.len() - before));
    }

    pub fn clear(&mut self) {
        self.frames.clear();
        self.samples.clear();
    }

    pub fn encode(&mut self, world: &World, file: impl Write + Send) -> Result<(), Failure> {
        self.columns.clear();
        let mut people = Vec::with_capacity(ROWS_IN_CACHE);
        for samples in self.samples.chunks(ROWS_IN_CACHE) {
            people.clear();
            people.extend(samples.iter().map(|(id, sample)| sample.person(*id, world)));
            self.columns.add(&people);
        }
        let declared = |(column, _): &(Column, Vec<f32>)| match column.kind {
            Kind::Number => format!("required float {};", column.name),
            Kind::Whole => format!("required int32 {};", column.name),
            Kind::Switch => format!("required boolean {};", column.name),
        };
        let later: String = self.columns.later.iter().map(declared).collect();
        let schema = parse_message_type(&format!("message trajectories {{ {COLUMNS} {later} }}"))?;
        let mut writer = SerializedFileWriter::new(file, Arc::new(schema), Arc::new(properties()))?;
        let mut group = writer.next_row_group()?;
        let columns = &self.columns;
        column::<Int64Type>(&mut group, self.frames.iter().map(|&(number, _, rows)| vec![number as i64; rows]))?;
        column::<DoubleType>(&mut group, self.frames.iter().map(|&(_, time, rows)| vec![time; rows]))?;
        column::<Int32Type>(&mut group, [&columns.id])?;
        column::<DoubleType>(&mut group, [&columns.x])?;
        column::<DoubleType>(&mut group, [&columns.y])?;
        column::<Int32Type>(&mut group, [&columns.floor])?;
        for numbers in &columns.numbers[..4] {
            column::<FloatType>(&mut group, [numbers])?;
        }
        let states = PersonState::ALL.map(|state| ByteArray::from(bytes::Bytes::from_static(state.name().as_bytes())));
        let named = |run: &[PersonState]| run.iter().map(|&state| states[state as usize].clone()).collect::<Vec<_>>();
        column::<ByteArrayType>(&mut group, columns.state.chunks(ROWS_IN_CACHE).map(named))?;
        for numbers in &columns.numbers[4..] {
            column::<FloatType>(&mut group, [numbers])?;
        }
        for (Column { kind, .. }, values) in &columns.later {
            let each = values.iter();
            match kind {
                Kind::Number => column::<FloatType>(&mut group, [values]),
                Kind::Whole => column::<Int32Type>(&mut group, [each.map(|&it| it as i32).collect::<Vec<_>>()]),
                Kind::Switch => column::<BoolType>(&mut group, [each.map(|&it| it != 0.0).collect::<Vec<_>>()]),
            }?;
        }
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
    for name in ["time", "panic", "pressure", "fatigue", "force", "cognitive", "experience", "group"] {
        builder = builder.set_column_compression(name.into(), Compression::SNAPPY);
    }
    builder.set_column_dictionary_enabled("state".into(), true).build()
}

fn column<T: DataType>(
    group: &mut SerializedRowGroupWriter<impl Write + Send>,
    runs: impl IntoIterator<Item = impl AsRef<[T::T]>>,
) -> Result<(), Failure> {
    let mut writer = group.next_column()?.ok_or("the schema has too few columns")?;
    for run in runs {
        writer.typed::<T>().write_batch(run.as_ref(), None, None)?;
    }
    Ok(writer.close()?)
}
