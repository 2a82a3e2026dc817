//! Measured flows to fit to, and a run's error against one.

use crate::error::{Error, Result};
use crate::run::trial::Trial;
use crate::scenario::measure::Measure;
use crate::scenario::table::Table;
use crate::scenario::text;
use std::path::{Path, PathBuf};

/// One measured flow, and the scenario that stands for it.
pub struct Flow {
    pub scenario: Option<PathBuf>,
    pub overrides: Vec<String>,
    /// An exit, door or line; all exits together where it is empty.
    at: String,
    measured: f64,
}

impl Flow {
    pub fn error(&self, trial: &Trial) -> Result<f64> {
        let summary = &trial.summary;
        let mut gates = summary.exits.iter().chain(&summary.doors).chain(&summary.lines);
        let flow = if self.at.is_empty() {
            let first = summary.exits.iter().filter_map(|exit| exit.first).fold(f64::MAX, f64::min);
            summary
                .evacuation_time
                .filter(|&last| last > first)
                .map(|last| (summary.evacuated - 1) as f64 / (last - first))
        } else {
            gates
                .find(|gate| gate.name == self.at)
                .ok_or_else(|| {
                    Error::input(format!("no exit, door or line is named `{}`; correct the column `at`", self.at))
                })?
                .flow
        };
        Ok((flow.unwrap_or(0.0) / self.measured - 1.0).abs())
    }

    /// A table with a column `flow`, and any of `scenario`, `at` and scenario keys.
    pub fn read_all(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<Self>> {
        let content = text::read(path, warnings)?;
        let in_file = |cause: String| Error::input(format!("{}: {cause}", path.display()));
        let table = Table::find(&content, &[&["flow"]])
            .ok_or_else(|| in_file("no row names the columns; add a header such as scenario,at,flow".into()))?;
        let flow = table.column(&["flow"]).unwrap_or(0);
        let mut flows = Vec::new();
        let factor = table.factor(flow, Measure::Flow).map_err(in_file)?.unwrap_or(1.0);
        for row in table.rows() {
            let row = row.map_err(in_file)?;
            let named =
                |name: &str| table.column(&[name]).map(|column| row.text(column)).filter(|cell| !cell.is_empty());
            let measured = table.number(&row, flow).map_err(in_file)? * factor;
            let keys = table.columns.iter().enumerate().filter(|(column, (_, name))| {
                !["flow", "scenario", "at"].contains(&name.as_str()) && !row.text(*column).is_empty()
            });
            let value = |column: usize| {
                Some(row.text(column).replace(',', "."))
                    .filter(|number| number.parse::<f64>().is_ok())
                    .unwrap_or(row.text(column).into())
            };
            if measured <= 0.0 {
                return Err(in_file(format!(
                    "line {}: a flow of {measured} is not allowed; give one above 0",
                    row.line
                )));
            }
            let scenario = named("scenario").map(|name| text::locate(path.parent().unwrap_or(Path::new("")), name));
            flows.push(Flow {
                scenario,
                overrides: keys.map(|(column, (key, _))| format!("{key}={}", value(column))).collect(),
                at: named("at").unwrap_or_default().into(),
                measured,
            });
        }
        Ok(flows)
    }
}
