//! Version 2 of JuPedSim's trajectory database, which is what PedPy 1.5 reads.

use crate::error::Error;
use crate::results::folder::Failure;
use crate::results::frames::Frame;
use crate::results::stored::Stored;
use geo::BoundingRect;
use glam::DVec2;
use rusqlite::{Connection, params};
use std::collections::HashMap;
use std::path::Path;
use wkt::ToWkt;

const TABLES: &str = "
    PRAGMA journal_mode = OFF;
    BEGIN;
    CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL, pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE INDEX frame_id_idx ON trajectory_data (frame, id);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL, wkt TEXT NOT NULL);
    CREATE UNIQUE INDEX geometry_hash ON geometry (hash);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);";

pub fn write(stored: &Stored, path: &Path, floor: usize) -> Result<(), Failure> {
    let area = super::floor::floor_with_flights(&stored.scenario, floor)?;
    let bounds = area.bounding_rect().ok_or("the floor is empty")?;
    let outline = if let [only] = &area.0[..] { only.wkt_string() } else { area.wkt_string() };

    std::fs::remove_file(path).ok();
    let database = Connection::open(path)?;
    let hash = crc32fast::hash(outline.as_bytes());
    database.execute_batch(TABLES)?;
    database.execute("INSERT INTO geometry VALUES (?, ?)", params![hash, outline])?;
    for (key, value) in [
        ("version", 2.0),
        ("fps", stored.scenario.spec.fps),
        ("xmin", bounds.min().x),
        ("xmax", bounds.max().x),
        ("ymin", bounds.min().y),
        ("ymax", bounds.max().y),
    ] {
        database.execute("INSERT INTO metadata VALUES (?, ?)", params![key, value.to_string()])?;
    }
    let mut add_point = database.prepare("INSERT INTO trajectory_data VALUES (?, ?, ?, ?, ?, ?)")?;
    let mut add_frame = database.prepare("INSERT INTO frame_data VALUES (?, ?)")?;
    // People face the way that they last moved.
    let (mut last, mut next_frame): (HashMap<u32, (DVec2, DVec2)>, _) = (HashMap::new(), 0);
    let mut add = |frame: &Frame| -> rusqlite::Result<()> {
        for number in std::mem::replace(&mut next_frame, frame.number + 1)..=frame.number {
            add_frame.execute(params![number as i64, hash]).map(drop)?;
        }
        for person in frame.people.iter().filter(|person| person.floor as usize == floor) {
            let position = DVec2::new(person.x, person.y);
            let (before, facing) = last.entry(person.id).or_insert((position, DVec2::X));
            *facing = (position - *before).try_normalize().unwrap_or(*facing);
            *before = position;
            add_point.execute(params![frame.number as i64, person.id, person.x, person.y, facing.x, facing.y])?;
        }
        Ok(())
    };
    stored.replay(&mut |frame: &Frame| add(frame).map_err(|cause| Error::writing(path, cause)))?;
    Ok(database.execute_batch("COMMIT")?)
}
