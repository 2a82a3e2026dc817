//! The checkpoint file: a header in JSON, named lists of records, and a checksum. docs/results.md has the layout.

use crate::engine::LISTS;
use crate::engine::records::Clock;
use crate::engine::schema::{Kind, List, Values};
use crate::error::{Error, Result};
use crate::model::layout::{Description, Record};
use crate::model::records::Mind;
use crate::results::folder::{Failure, write_with};
use bytemuck::Pod;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

const MAGIC: &[u8; 8] = b"THRONGCK";
/// Records are read by the names of their fields, so only a field that changes its meaning needs a new number and a migration.
const FORMAT: u32 = 3;
/// Format 1 did not state the words of its records.
const LAYOUTS_1: [(&str, &str); 7] = [
    ("Clock", "step present moved agent_steps_low agent_steps_high"),
    (
        "Body",
        "position position height radius velocity velocity heading heading id triangle field speed stairs bend panic pressure",
    ),
    (
        "Mind",
        "panic cognitive experience peak_panic state status ticks felt_ticks strength_used heart_rate speed_limit distance \
        last_position last_position last_height last_speed last_climb exposure leg goal committed_until alarmed_at entered_at \
        started_at ended_step group own unused",
    ),
    ("Group", "leader leader_panic leader_extraversion goal panic"),
    ("Search", "lost point passed passed_before"),
    ("Peak", "density panic congested"),
    ("Permit", "holder credit passed unused"),
];

/// What a run had done, beside its lists.
#[derive(Serialize, Deserialize)]
pub struct Header {
    pub version: String,
    pub name: String,
    pub scenario: String,
    /// The version that began the run, if that was another.
    #[serde(default)]
    pub started_by: Option<String>,
    /// For each kind of record, the field that each of its words belongs to.
    #[serde(default)]
    pub layouts: BTreeMap<String, String>,
    /// Of the timeline.
    #[serde(default)]
    pub columns: Vec<String>,
    /// A checksum of the mesh. Where it still holds, the run goes on exactly as it would have.
    pub mesh: u32,
    /// And one of the smoke's files.
    #[serde(default)]
    pub smoke: Option<u32>,
    pub backend: String,
    pub every: Option<f64>,
    pub figures_only: bool,
    pub replanned_at: u32,
    /// When the planner last learnt that an exit is full.
    #[serde(default)]
    pub filled_at: u32,
    /// The step of a census that has yet to take effect.
    #[serde(default)]
    pub counted_at: Option<u32>,
    pub parts: u32,
    #[serde(default)]
    pub part_checksums: Vec<u32>,
    pub next_frame: u64,
    pub replay_interval: u32,
    pub stalled: bool,
    pub warnings: Vec<String>,
    pub loading_seconds: f64,
    pub stepping_seconds: f64,
    pub wall_seconds: f64,
    /// The name and the bytes of each list.
    pub lists: Vec<(String, usize)>,
}

pub struct Checkpoint {
    path: PathBuf,
    pub format: u32,
    pub header: Header,
    bytes: Vec<u8>,
    first_list: usize,
}

/// It is on the disk before it replaces the last one.
pub fn write(path: &Path, mut header: Header, lists: &[(&str, &[u8])]) -> Result<()> {
    header.lists = lists.iter().map(|(name, bytes)| (name.to_string(), bytes.len())).collect();
    write_with(path, |file| -> Result<(), Failure> {
        let json = serde_json::to_vec(&header)?;
        let mut checksum = crc32fast::Hasher::new();
        let start = [MAGIC.as_slice(), &FORMAT.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json].concat();
        for bytes in [start.as_slice()].into_iter().chain(lists.iter().map(|list| list.1)) {
            checksum.update(bytes);
            file.write_all(bytes)?;
        }
        file.write_all(&checksum.finalize().to_le_bytes())?;
        file.flush()?;
        Ok(file.get_ref().sync_all()?)
    })
}

/// For the header: the layout of each kind of record that is stored.
pub fn layouts() -> BTreeMap<String, String> {
    let records = LISTS.iter().filter(|list| list.is_stored()).filter_map(|list| match list.kind {
        Kind::Record(record) => Some(record),
        _ => None,
    });
    records.chain([Clock::FIELDS]).map(|record| (record.name.into(), layout_of(record).join(" "))).collect()
}

/// The field that each word of a record belongs to.
fn layout_of(description: &Description) -> Vec<&'static str> {
    let field_at =
        |byte: usize| description.fields.iter().rfind(|field| field.offset <= byte).map_or("", |field| field.name);
    (0..description.size).step_by(4).map(field_at).collect()
}

pub fn refusal(path: &Path, cause: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "cannot resume from {}: {cause}; put the run's own checkpoint back, or remove this one to start the run again",
        path.display()
    ))
}

impl Checkpoint {
    pub fn read(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).map_err(|cause| Error::reading(path, cause))?;
        let word = |at: usize| bytes.get(at..at + 4).map(bytemuck::pod_read_unaligned::<u32>).map(u32::from_le);
        let truncated = || refusal(path, format!("it is truncated, at {} bytes", bytes.len()));
        if !MAGIC.starts_with(&bytes[..bytes.len().min(8)]) {
            return Err(refusal(path, "it is not a Throng checkpoint"));
        }
        let format = word(8).ok_or_else(truncated)?;
        let first_list = 16 + word(12).ok_or_else(truncated)? as usize;
        if format > FORMAT {
            return Err(Error::input(format!(
                "cannot resume from {}: this version reads format {FORMAT}, not {format}; install a newer Throng",
                path.display()
            )));
        }
        let mut header: Header = serde_json::from_slice(bytes.get(16..first_list).ok_or_else(truncated)?)
            .map_err(|cause| refusal(path, format!("its header is damaged ({cause})")))?;
        let end = header
            .lists
            .iter()
            .try_fold(first_list, |end, list| end.checked_add(list.1))
            .filter(|&end| end < bytes.len())
            .ok_or_else(truncated)?;
        if word(end).ok_or_else(truncated)? != crc32fast::hash(&bytes[..end]) || bytes.len() != end + 4 {
            return Err(refusal(path, "it is damaged, since its checksum does not match"));
        }
        if format < 2 {
            header.layouts = LAYOUTS_1.map(|(record, words)| (record.to_string(), words.to_string())).into();
        }
        Ok(Self { path: path.into(), format, header, bytes, first_list })
    }

    /// `count` is the length that the scenario asks for, where it does.
    pub fn list<T: Pod>(&self, name: &str, count: Option<usize>) -> Result<Vec<T>> {
        let before: usize = self.header.lists.iter().take_while(|list| list.0 != name).map(|list| list.1).sum();
        let size = self.header.lists.iter().find(|list| list.0 == name).map(|list| list.1);
        match size
            .filter(|&size| size % size_of::<T>() == 0 && count.is_none_or(|count| count * size_of::<T>() == size))
        {
            Some(size) => Ok(bytemuck::pod_collect_to_vec(&self.bytes[self.first_list + before..][..size])),
            None => Err(self.misfit(name)),
        }
    }

    /// Forces were first kept by version 0.3.0.
    pub fn has_forces(&self) -> bool {
        self.header.layouts.contains_key("Strain")
    }

    /// Waits, lifts, helpers and parties were first kept by version 0.4.0.
    pub fn has_waits(&self) -> bool {
        self.header.layouts.contains_key("Car")
    }

    /// Crowdings came with format 3.
    pub fn has_crowdings(&self) -> bool {
        self.format >= 3
    }

    /// So did infections, and the work of haste.
    pub fn has_infections(&self) -> bool {
        self.format >= 3
    }

    /// Before format 3, each gate's counters ended with its one bid.
    pub fn counters_of_a_gate(&self) -> usize {
        crate::engine::records::PER_GATE as usize + usize::from(self.format < 3)
    }

    /// Those present, by the length of their list.
    pub fn people(&self) -> usize {
        let bodies = self.header.lists.iter().find(|list| list.0 == "bodies");
        bodies.map_or(0, |list| list.1 / size_of::<crate::model::records::Body>())
    }

    pub fn misfit(&self, list: &str) -> Error {
        refusal(&self.path, format!("its list of {list} does not fit its scenario"))
    }

    /// A list of records, whatever their layout was. A field that they did not have is zero.
    pub fn records<T: Record>(&self, name: &str, count: Option<usize>) -> Result<Vec<T>> {
        Ok(bytemuck::pod_collect_to_vec(&self.words_of_records(name, T::FIELDS, count)?))
    }

    /// Whether an earlier version wrote it, which kept nothing in that list.
    pub fn predates(&self, list: &List) -> bool {
        match self.header.lists.iter().find(|(name, _)| name == list.name) {
            Some((_, bytes)) => *bytes == 0 && self.header.version != env!("CARGO_PKG_VERSION"),
            None => true,
        }
    }

    /// Before there were tickets, each mind had the end of its stay. It is empty for a later checkpoint.
    pub fn ends_of_stays(&self) -> Result<Vec<f32>> {
        let stored = self.layout(Mind::FIELDS);
        let Some(at) = stored.iter().position(|&field| field == "stays_until") else { return Ok(Vec::new()) };
        Ok(self.list::<f32>("minds", None)?.into_iter().skip(at).step_by(stored.len()).collect())
    }

    pub fn has_tickets(&self) -> bool {
        self.header.layouts.contains_key("Ticket")
    }

    /// Replaces the values of a list of the state by as many stored ones.
    pub fn fill(&self, list: &List, values: &mut dyn Values) -> Result<()> {
        let bytes = values.bytes().len();
        let words = match list.kind {
            Kind::Record(record) if self.header.layouts.contains_key(record.name) => {
                self.words_of_records(list.name, record, Some(bytes / record.size))?
            }
            _ => self.list(list.name, Some(bytes / 4))?,
        };
        values.bytes_mut().copy_from_slice(bytemuck::cast_slice(&words));
        Ok(())
    }

    /// Gives records those of their fields that were stored in another list, of `Old` records.
    pub fn take_over<Old: Record, New: Record>(&self, name: &str, records: &mut [New]) -> Result<()> {
        let stored = self.layout(Old::FIELDS);
        let words: Vec<u32> = self.list(name, Some(records.len() * stored.len()))?;
        for (word, field) in layout_of(New::FIELDS).into_iter().enumerate() {
            let Some(at) = stored.iter().position(|&old| old == field) else { continue };
            for (record, old) in records.iter_mut().zip(words.chunks(stored.len())) {
                bytemuck::cast_slice_mut(std::slice::from_mut(record))[word] = old[at];
            }
        }
        Ok(())
    }

    fn layout(&self, description: &Description) -> Vec<&str> {
        self.header.layouts.get(description.name).map_or("", String::as_str).split_whitespace().collect()
    }

    fn words_of_records(&self, name: &str, description: &Description, count: Option<usize>) -> Result<Vec<u32>> {
        let stored = self.layout(description);
        let words: Vec<u32> = self.list(name, count.map(|count| count * stored.len()))?;
        if stored.is_empty() || !words.len().is_multiple_of(stored.len()) {
            return Err(self.misfit(name));
        }
        let layout = layout_of(description);
        let source_of = |(word, field): (usize, &&str)| {
            let within_field = layout[..word].iter().filter(|&before| before == field).count();
            (0..stored.len()).filter(|&at| stored[at] == *field).nth(within_field)
        };
        let sources: Vec<Option<usize>> = layout.iter().enumerate().map(source_of).collect();
        let moved = words
            .chunks(stored.len())
            .flat_map(|record| sources.iter().map(|source| source.map_or(0, |at| record[at])));
        Ok(moved.collect())
    }
}
