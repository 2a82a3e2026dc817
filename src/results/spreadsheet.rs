//! CSV files that are safe to open in a spreadsheet.

use super::folder::write_with;
use crate::error::Result;
use rayon::prelude::*;
use std::io::Write;
use std::path::Path;

/// A spreadsheet would run a cell that starts like a formula, so such text gets an apostrophe in front.
fn as_text(cell: String) -> String {
    let like_a_formula = cell.trim_start_matches(' ').starts_with(['=', '+', '-', '@', '\t', '\r', '\n'])
        && !cell.parse::<f64>().is_ok_and(f64::is_finite);
    if like_a_formula { format!("'{cell}") } else { cell }
}

/// The first row is the header.
pub fn write(path: &Path, rows: impl IntoIterator<Item = Vec<String>>) -> Result<()> {
    write_with(path, |file| Ok(write_to(file, rows)?))
}

/// The same for many rows, which are made by their number on all threads.
pub fn write_many(
    path: &Path,
    header: Vec<String>,
    rows: usize,
    row: impl Fn(usize) -> Vec<String> + Sync,
) -> Result<()> {
    const ROWS_OF_A_THREAD: usize = 512;
    const ROWS_IN_MEMORY: usize = 64 * ROWS_OF_A_THREAD;
    write_with(path, |file| {
        write_to(&mut *file, [header])?;
        for first in (0..rows).step_by(ROWS_IN_MEMORY) {
            let end = rows.min(first + ROWS_IN_MEMORY);
            let text = |first: usize| {
                let mut text = Vec::new();
                write_to(&mut text, (first..end.min(first + ROWS_OF_A_THREAD)).map(&row)).map(|()| text)
            };
            for text in (first..end).into_par_iter().step_by(ROWS_OF_A_THREAD).map(text).collect::<Vec<_>>() {
                file.write_all(&text?)?;
            }
        }
        Ok(())
    })
}

fn write_to(file: impl Write, rows: impl IntoIterator<Item = Vec<String>>) -> csv::Result<()> {
    let mut writer = csv::Writer::from_writer(file);
    for row in rows {
        writer.write_record(row.into_iter().map(as_text))?;
    }
    Ok(writer.flush()?)
}
