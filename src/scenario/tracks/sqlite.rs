//! JuPedSim's trajectory database, which is in metres.

use super::collector::{Collector, Stated, Tracks};
use glam::DVec2;
use rusqlite::{Connection, OpenFlags, OptionalExtension};
use std::path::Path;

pub fn read(path: &Path, stated: Stated) -> Result<Tracks, String> {
    let foreign = |cause: rusqlite::Error| format!("this is no JuPedSim trajectory database ({cause})");
    let database = Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(foreign)?;
    let declared = database
        .query_row("SELECT CAST(value AS REAL) FROM metadata WHERE key = 'fps'", [], |row| row.get(0))
        .optional()
        .map_err(foreign)?;
    let fps = stated.frame_rate(declared)?;
    let mut collector = Collector::default();
    let mut query = database.prepare("SELECT id, frame, pos_x, pos_y FROM trajectory_data").map_err(foreign)?;
    for point in query.query_map([], |row| <(i64, f64, f64, f64)>::try_from(row)).map_err(foreign)? {
        let (id, frame, x, y) = point.map_err(foreign)?;
        collector.add(id, frame / fps, DVec2::new(x, y))?;
    }
    collector.finish()
}
