//! One row of figures for each simulated second.

use super::spreadsheet;
use crate::engine::records::FORWARD;
use crate::engine::{Aggregate, Totals};
use crate::error::Result;
use crate::model::records::{EXPRESSIVE, FALLEN, INFECTED, INSIDE, LEFT, SUSCEPTIBLE, TRAPPED, WAITING};
use crate::words::trimmed;
use crate::world::World;
use crate::world::records::{LINE_LENGTH, PRESENT};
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
    zone_areas: Vec<f64>,
}

impl Timeline {
    pub fn new(world: &World) -> Self {
        let spec = &world.spec;
        let mut columns = FIXED.map(String::from).to_vec();
        columns.extend(spec.floors().map(|(_, floor)| format!("floor:{}:people", floor.name)));
        columns.extend(spec.exit.iter().map(|exit| format!("exit:{}:left", exit.name)));
        let doors = spec.door_rows().into_iter().map(|(name, _)| ("door", name));
        let lines = doors.chain(spec.line.iter().map(|line| ("line", &line.name)));
        columns
            .extend(lines.flat_map(|(kind, name)| ["forward", "backward"].map(|way| format!("{kind}:{name}:{way}"))));
        columns.extend(
            spec.zone.iter().flat_map(|zone| ["density", "speed"].map(|what| format!("zone:{}:{what}", zone.name))),
        );
        columns.extend(
            spec.stair_names().flat_map(|name| ["forward", "backward"].map(|way| format!("stair:{name}:{way}"))),
        );
        columns.extend(spec.lift.iter().map(|lift| format!("lift:{}:carried", lift.name)));
        columns.extend(spec.floors().map(|(_, floor)| format!("floor:{}:own", floor.name)));
        columns.push("max_force".into());
        let stems = world.visited_stays().map(|(waypoint, _)| world.stem_of_stay(waypoint));
        columns.extend(stems.flat_map(|stem| ["people", "queue"].map(|what| format!("{stem}:{what}"))));
        let zone_areas = world.terrain.marks.zones.iter().map(|zone| zone.area.unsigned_area()).collect();
        Self { columns, cells: Vec::new(), zone_areas }
    }

    pub fn columns_of_format_1(&self) -> Vec<String> {
        let is_new = |column: &&String| {
            *column == "max_force"
                || ["stair:", "waypoint:", "refuge:"].iter().any(|kind| column.starts_with(kind))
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

    pub fn add(&mut self, world: &World, Aggregate { clock, counters, totals }: &Aggregate) {
        let [panic, speed, strength, heart_rate, fatigue] = totals.sums.map(|sum| Totals::mean(sum, totals.standing()));
        let [max_panic, max_pressure] =
            if totals.standing() > 0 { [totals.most_panic, totals.most_pressure] } else { [f32::NAN; 2] };
        self.cells.push(world.spec.model.time_at(clock.step));
        self.cells.extend([WAITING, INSIDE, TRAPPED, FALLEN, LEFT].map(|status| totals.count(status) as f64));
        self.cells.extend([SUSCEPTIBLE, INFECTED, EXPRESSIVE].map(|state| f64::from(totals.states[state as usize])));
        self.cells.extend([panic, max_panic.into(), speed, strength, heart_rate, fatigue, max_pressure.into()]);
        self.cells.extend(totals.floors.iter().map(|[people, _]| f64::from(*people)));
        self.cells.extend((0..world.spec.exit.len()).map(|exit| f64::from(counters.get(exit, FORWARD))));
        let spec = &world.spec;
        let marks = &world.terrain.marks;
        self.cells.extend(spec.door_rows().iter().flat_map(|(_, gates)| counters.passages(gates).map(f64::from)));
        let lines = ((spec.exit.len() + spec.door.len()) as u32..).take(spec.line.len());
        self.cells.extend(lines.flat_map(|gate| counters.passages(&[gate]).map(f64::from)));
        for (&(people, speeds), area) in totals.zones.iter().zip(&self.zone_areas) {
            self.cells.extend([f64::from(people) / area, Totals::mean(speeds, people)]);
        }
        self.cells.extend(marks.stair_gates.iter().flat_map(|gates| counters.passages(gates).map(f64::from)));
        self.cells.extend(marks.lift_gates.clone().map(|gate| f64::from(counters.get(gate as usize, FORWARD))));
        self.cells.extend(totals.floors.iter().map(|[_, own]| f64::from(*own)));
        self.cells.push((max_pressure * world.spec.model.motion().newtons_per_pressure()).into());
        for (_, stay) in world.visited_stays() {
            self.cells.extend(
                [PRESENT, LINE_LENGTH].map(|which| f64::from(counters.of_stay(&world.people.stays, stay, which))),
            );
        }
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
