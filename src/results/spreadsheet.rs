//! CSV files that are safe to open in a spreadsheet.

use super::folder::write_with;
use crate::error::Result;
use std::path::Path;

/// A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe in front.
fn as_text(cell: String) -> String {
    let like_a_formula = cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
        && !cell.parse::<f64>().is_ok_and(f64::is_finite);
    if like_a_formula { format!("'{cell}") } else { cell }
}

/// The first row is the header.
pub fn write(path: &Path, rows: impl IntoIterator<Item = Vec<String>>) -> Result<()> {
    write_with(path, |file| {
        let mut writer = csv::Writer::from_writer(file);
        for row in rows {
            writer.write_record(row.into_iter().map(as_text))?;
        }
        Ok(writer.flush()?)
    })
}
