//! One row of figures for each simulated second.

use super::spreadsheet;
use crate::engine::Reading;
use crate::engine::records::{BACKWARD, FORWARD, PER_GATE, Sample, TALLY_HEAD};
use crate::error::Result;
use crate::model::records::{EXPRESSIVE, FALLEN, INFECTED, INSIDE, LEFT, SUSCEPTIBLE, TRAPPED, WAITING};
use crate::words::trimmed;
use crate::world::World;
use crate::world::marks::{LineKind, Mark};
use crate::world::polygons::Region;
use geo::Area;
use std::path::Path;

const FIXED: [&str; 16] = [
    "time",
    "not_entered",
    "inside",
    "trapped",
    "fallen",
    "left",
    "susceptible",
    "infected",
    "expressive",
    "mean_panic",
    "max_panic",
    "mean_speed",
    "mean_strength_used",
    "mean_heart_rate",
    "mean_fatigue",
    "max_pressure",
];

pub struct Timeline {
    pub columns: Vec<String>,
    /// Row after row. A mean over nobody is NaN.
    pub cells: Vec<f64>,
    zones: Vec<Zone>,
}

struct Zone {
    /// Its floor, and the flights that meet it.
    sheets: Vec<u32>,
    region: Region,
    area: f64,
}

impl Reading {
    pub fn counter(&self, gate: usize, which: u32) -> u32 {
        self.tally[(TALLY_HEAD + gate as u32 * PER_GATE + which) as usize]
    }

    /// Forward and backward. One that was taken back before it was made is a passage the other way.
    pub fn passages(&self, gate: usize) -> [u32; 2] {
        let [forward, backward] = [FORWARD, BACKWARD].map(|way| self.counter(gate, way) as i32);
        [forward.max(0) - backward.min(0), backward.max(0) - forward.min(0)].map(|count| count as u32)
    }
}

impl Timeline {
    pub fn new(world: &World) -> Self {
        let (spec, mut columns) = (&world.spec, FIXED.map(String::from).to_vec());
        columns.extend(spec.floors().map(|(_, floor)| format!("floor:{}:people", floor.name)));
        columns.extend(spec.exit.iter().map(|exit| format!("exit:{}:left", exit.name)));
        let lines =
            spec.door.iter().map(|door| ("door", &door.name)).chain(spec.line.iter().map(|line| ("line", &line.name)));
        columns
            .extend(lines.flat_map(|(kind, name)| ["forward", "backward"].map(|way| format!("{kind}:{name}:{way}"))));
        columns.extend(
            spec.zone.iter().flat_map(|zone| ["density", "speed"].map(|what| format!("zone:{}:{what}", zone.name))),
        );
        columns.extend(
            spec.stair
                .iter()
                .flat_map(|stair| ["forward", "backward"].map(|way| format!("stair:{}:{way}", stair.name))),
        );
        columns.extend(spec.floors().map(|(_, floor)| format!("floor:{}:own", floor.name)));
        columns.push("max_force".into());
        let zone = |mark: &Mark| Zone {
            sheets: world
                .terrain
                .site
                .flights_at(mark.floor)
                .map(|(sheet, _)| sheet)
                .chain([mark.floor as u32])
                .collect(),
            region: Region::of(&mark.area),
            area: mark.area.unsigned_area(),
        };
        Self { columns, cells: Vec::new(), zones: world.terrain.marks.zones.iter().map(zone).collect() }
    }

    pub fn columns_of_format_1(&self) -> Vec<String> {
        let is_new = |column: &&String| {
            *column == "max_force"
                || column.starts_with("stair:")
                || (column.starts_with("floor:") && column.ends_with(":own"))
        };
        self.columns.iter().filter(|column| !is_new(column)).cloned().collect()
    }

    /// Takes up stored rows. A column that they lack is left empty.
    pub fn take_rows(&mut self, columns: &[String], cells: &[f64]) {
        let sources: Vec<Option<usize>> =
            self.columns.iter().map(|name| columns.iter().position(|it| it == name)).collect();
        let rows = cells.chunks_exact(columns.len().max(1));
        self.cells = rows.flat_map(|row| sources.iter().map(|source| source.map_or(f64::NAN, |at| row[at]))).collect();
    }

    pub fn last_time(&self) -> Option<f64> {
        self.cells.rchunks(self.columns.len()).next().map(|row| row[0])
    }

    pub fn column(&self, name: &str) -> Vec<f64> {
        let index = self
            .columns
            .iter()
            .position(|column| column == name)
            .unwrap_or_else(|| panic!("the timeline has no column {name}"));
        self.cells.chunks(self.columns.len()).map(|row| row[index]).collect()
    }

    pub fn add(&mut self, world: &World, reading: &Reading) {
        let (mut statuses, mut states, mut floors) =
            ([0u32; 5], [0u32; 3], vec![0u32; world.terrain.site.floors.len()]);
        let (mut sums, mut max_panic, mut max_pressure) = ([0.0f64; 5], f32::NAN, f32::NAN);
        let mut own = vec![0u32; floors.len()];
        for (sample, origin) in reading.samples.iter().zip(&world.people.origins) {
            statuses[sample.status() as usize] += 1;
            if matches!(sample.status(), INSIDE | TRAPPED) {
                states[sample.state() as usize] += 1;
                floors[sample.floor as usize] += 1;
                own[origin.sheet as usize] += u32::from(sample.sheet() == origin.sheet);
                sums.iter_mut()
                    .zip([sample.panic, sample.speed, sample.strength_used, sample.heart_rate, sample.fatigue])
                    .for_each(|(sum, value)| *sum += f64::from(value));
                (max_panic, max_pressure) = (max_panic.max(sample.panic), max_pressure.max(sample.pressure));
            }
        }
        let [panic, speed, strength, heart_rate, fatigue] = sums.map(|sum| sum / f64::from(states.iter().sum::<u32>()));
        self.cells.push(world.spec.model.time_at(reading.clock.step));
        self.cells.extend([WAITING, INSIDE, TRAPPED, FALLEN, LEFT].map(|status| f64::from(statuses[status as usize])));
        self.cells.extend([SUSCEPTIBLE, INFECTED, EXPRESSIVE].map(|state| f64::from(states[state as usize])));
        self.cells.extend([panic, max_panic.into(), speed, strength, heart_rate, fatigue, max_pressure.into()]);
        self.cells.extend(floors.into_iter().map(f64::from));
        self.cells.extend((0..world.spec.exit.len()).map(|exit| f64::from(reading.counter(exit, FORWARD))));
        let passages = |of_stairs: bool| {
            let lines =
                world.terrain.marks.lines.iter().filter(move |line| (line.kind == LineKind::Stair) == of_stairs);
            lines.flat_map(|line| reading.passages(line.gate as usize).map(f64::from))
        };
        self.cells.extend(passages(false));
        for Zone { sheets, region, area } in &self.zones {
            let inside = |sample: &&Sample| {
                sample.is_present() && sheets.contains(&sample.sheet()) && region.holds(sample.position.as_dvec2())
            };
            let (people, speeds) = reading
                .samples
                .iter()
                .filter(inside)
                .fold((0.0, 0.0), |(people, speeds), sample| (people + 1.0, speeds + f64::from(sample.speed)));
            self.cells.extend([people / area, speeds / people]);
        }
        self.cells.extend(passages(true));
        self.cells.extend(own.into_iter().map(f64::from));
        self.cells.push((max_pressure * world.spec.model.motion().newtons_per_pressure()).into());
    }

    pub fn write(&self, path: &Path) -> Result<()> {
        let text = |row: &[f64]| {
            row.iter().map(|&cell| if cell.is_nan() { String::new() } else { trimmed(cell, 4) }).collect()
        };
        spreadsheet::write(
            path,
            [self.columns.clone()].into_iter().chain(self.cells.chunks(self.columns.len()).map(text)),
        )
    }
}
