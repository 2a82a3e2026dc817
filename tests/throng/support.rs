//! Running the program and the library, and reading what they give.

use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::RowAccessor;
use serde_json::Value;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use throng::{Backend, Person, Scenario, Simulation, Snapshot};

pub const BOTH: [Backend; 2] = [Backend::Cpu, Backend::Gpu];
pub const BOTH_FLAGS: [&str; 2] = ["cpu", "gpu"];

/// Twenty people in a room with one door.
pub const ROOM: &str = r#"format = 1
[geometry]
walkable = "POLYGON ((0 0, 10 0, 10 2.5, 11 2.5, 11 3.5, 10 3.5, 10 6, 0 6, 0 0))"
[[exit]]
name = "east"
area = "POLYGON ((10.5 2.5, 11 2.5, 11 3.5, 10.5 3.5, 10.5 2.5))"
[[crowd]]
name = "staff"
area = "POLYGON ((0 0, 6 0, 6 6, 0 6, 0 0))"
count = 20
"#;

/// The rectangles' WKT, in quotes.
pub fn boxes(rectangles: &[[f64; 4]]) -> String {
    let ring = |[a, b, c, d]: &[f64; 4]| format!("(({a} {b}, {c} {b}, {c} {d}, {a} {d}, {a} {b}))");
    format!("'MULTIPOLYGON ({})'", rectangles.iter().map(ring).collect::<Vec<_>>().join(", "))
}

pub fn rect(left: f64, bottom: f64, right: f64, top: f64) -> String {
    boxes(&[[left, bottom, right, top]])
}

pub fn in_repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

#[track_caller]
pub fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value - expected).abs() <= tolerance, "{value} is not within {tolerance} of {expected}");
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}

pub fn simulate(text: &str, backend: Backend) -> Simulation {
    Simulation::new(&Scenario::from_toml(text).unwrap_or_else(|error| panic!("{error}")), backend)
        .unwrap_or_else(|error| panic!("{error}"))
}

/// A snapshot every `interval` from the start, until everyone has left or `seconds` are over.
pub fn watch(text: &str, backend: Backend, interval: f64, seconds: f64) -> Vec<Snapshot> {
    let mut simulation = simulate(text, backend);
    let mut seen = vec![simulation.snapshot().unwrap()];
    while seen.last().is_some_and(|last| last.people.len() + last.not_entered > 0 && last.time < seconds) {
        simulation.advance(interval).unwrap();
        seen.push(simulation.snapshot().unwrap());
    }
    seen
}

#[track_caller]
pub fn cleared_at(seen: &[Snapshot]) -> f64 {
    let last = seen.last().unwrap();
    assert!(last.people.is_empty(), "{} remain at {} s, such as {:?}", last.people.len(), last.time, last.people[0]);
    last.time
}

pub fn track(seen: &[Snapshot], id: u32) -> Vec<Person> {
    seen.iter().filter_map(|snapshot| snapshot.people.iter().find(|person| person.id == id).copied()).collect()
}

/// A working directory for the program.
pub struct Desk(tempfile::TempDir);

pub struct Said {
    pub status: Option<i32>,
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With the scenario in `s.toml`.
    pub fn with(scenario: &str) -> Self {
        let desk = Self::new();
        desk.write("s.toml", scenario);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// Spaces part the arguments, and `␣` stands for a space within one.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_throng"));
        command.current_dir(self.0.path()).args(
            line.split_whitespace()
                .map(|word| word.replace('␣', " ").replace("REPOSITORY", env!("CARGO_MANIFEST_DIR"))),
        );
        command
    }

    pub fn attempt(&self, line: &str, environment: &[(&str, &str)]) -> Said {
        let output = self.command(line).envs(environment.iter().copied()).output().unwrap();
        Said {
            status: output.status.code(),
            out: String::from_utf8_lossy(&output.stdout).into(),
            err: String::from_utf8_lossy(&output.stderr).into(),
        }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Said {
        let said = self.attempt(line, &[]);
        assert_eq!(said.status, Some(0), "throng {line}\n{}{}", said.out, said.err);
        said
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(line).out).unwrap()
    }

    /// Status 2, with every one of `parts` in the message.
    #[track_caller]
    pub fn refuses(&self, line: &str, parts: &[&str]) {
        let said = self.attempt(line, &[]);
        assert_eq!(said.status, Some(2), "throng {line}\n{}", said.err);
        assert_says(&said.err, parts);
    }

    /// Runs `s.toml` into `out`, and returns its summary.
    #[track_caller]
    pub fn run(&self, flags: &str) -> Value {
        self.ok(&format!("run s.toml --out out --force {flags}"));
        self.summary("out")
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.read(&format!("{folder}/summary.json"))).unwrap()
    }

    pub fn csv(&self, name: &str) -> Vec<HashMap<String, String>> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    /// An empty cell is NaN.
    pub fn column(&self, name: &str, column: &str) -> Vec<f64> {
        self.csv(name).iter().map(|row| row[column].parse().unwrap_or(f64::NAN)).collect()
    }

    pub fn rows(&self, folder: &str) -> Vec<Row> {
        rows(&self.path(folder))
    }
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[derive(Debug, PartialEq)]
pub struct Row {
    pub frame: i64,
    pub time: f64,
    pub id: i32,
    pub x: f64,
    pub y: f64,
    pub floor: i32,
    /// The other columns as text.
    pub rest: Vec<String>,
}

pub fn parts(folder: &Path) -> Vec<PathBuf> {
    let mut parts: Vec<PathBuf> =
        std::fs::read_dir(folder.join("trajectories")).unwrap().map(|entry| entry.unwrap().path()).collect();
    parts.retain(|part| part.extension().is_some_and(|extension| extension == "parquet"));
    parts.sort();
    parts
}

fn rows(folder: &Path) -> Vec<Row> {
    let records = parts(folder).into_iter().flat_map(|part| {
        SerializedFileReader::new(std::fs::File::open(part).unwrap()).unwrap().into_iter().map(Result::unwrap)
    });
    let row = |it: parquet::record::Row| Row {
        frame: it.get_long(0).unwrap(),
        time: it.get_double(1).unwrap(),
        id: it.get_int(2).unwrap(),
        x: it.get_double(3).unwrap(),
        y: it.get_double(4).unwrap(),
        floor: it.get_int(5).unwrap(),
        rest: it.get_column_iter().skip(5).map(|(_, field)| field.to_string()).collect(),
    };
    records.map(row).collect()
}

pub fn parquet_columns(folder: &Path) -> Vec<String> {
    let reader = SerializedFileReader::new(std::fs::File::open(&parts(folder)[0]).unwrap()).unwrap();
    reader.metadata().file_metadata().schema_descr().columns().iter().map(|column| column.name().to_string()).collect()
}
