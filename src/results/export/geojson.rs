//! A run for a GIS: its floors, its exits and each person's path, in longitude and latitude where the site has a place on Earth.

use super::floor::floor_with_flights;
use crate::error::{Error, Result};
use crate::results::folder::write_with;
use crate::results::frames::Frame;
use crate::results::stored::{Stored, summary_of};
use crate::scenario::crs::{Conversion, LONGITUDE_AND_LATITUDE, System};
use crate::scenario::plan::geometry::{distance_to, line};
use crate::words::rounded;
use geo::orient::{Direction, Orient};
use geo::{Geometry, MapCoords, MultiPolygon};
use glam::DVec2;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

/// A point is left out of a path that stays this near to it, m.
const TOLERANCE: f64 = 0.1;
/// But one in so many is kept, which bounds the work for someone who stands.
const LONGEST_SKIP: usize = 64;

/// One person's stay on one floor.
struct Track {
    corners: Vec<DVec2>,
    /// The points since the last corner.
    since: Vec<DVec2>,
    times: [f64; 2],
    floor: u32,
    peak_panic: f32,
}

impl Track {
    fn go_to(&mut self, place: DVec2) {
        let chord = [self.corners[self.corners.len() - 1], place];
        if self.since.len() == LONGEST_SKIP || self.since.iter().any(|&point| distance_to(point, chord) > TOLERANCE) {
            self.corners.extend(self.since.last());
            self.since.clear();
        }
        self.since.push(place);
    }
}

fn tracks_of(stored: &Stored) -> Result<BTreeMap<u32, Vec<Track>>> {
    let mut tracks: BTreeMap<u32, Vec<Track>> = BTreeMap::new();
    stored.replay(&mut |frame: &Frame| {
        for person in &frame.people {
            let own = tracks.entry(person.id).or_default();
            let place = DVec2::new(person.x, person.y);
            if own.last().is_none_or(|track| track.floor != person.floor) {
                own.push(Track {
                    corners: vec![place],
                    since: Vec::new(),
                    times: [frame.time; 2],
                    floor: person.floor,
                    peak_panic: 0.0,
                });
            }
            if let Some(track) = own.last_mut() {
                track.go_to(place);
                track.times[1] = frame.time;
                track.peak_panic = track.peak_panic.max(person.panic);
            }
        }
        Ok(())
    })?;
    Ok(tracks)
}

pub fn write(stored: &Stored, path: &Path, only_floor: Option<usize>) -> Result<()> {
    let spec = &stored.scenario.spec;
    let to_degrees =
        |name: &String| Ok(Conversion { from: System::named(name)?, to: System::named(LONGITUDE_AND_LATITUDE)? });
    let conversion = spec.crs.as_ref().map(to_degrees).transpose().map_err(|cause: String| Error::input(cause))?;
    // Both are about a millimetre.
    let grain = if conversion.is_some() { 1e8 } else { 1e3 };
    let feature = |geometry: Geometry, properties: Value| {
        let placed = geometry.map_coords(|corner| {
            let point = DVec2::new(corner.x, corner.y);
            let point = conversion.as_ref().map_or(point, |conversion| conversion.of(point));
            geo::Coord::from(((point * grain).round() / grain).to_array())
        });
        json!({ "type": "Feature", "properties": properties, "geometry": geojson::Geometry::from(&placed) })
    };
    let is_wanted = |floor: usize| only_floor.is_none_or(|only| only == floor);
    let mut places = Vec::new();
    for floor in (0..spec.floors().count()).filter(|&floor| is_wanted(floor)) {
        let area = floor_with_flights(&stored.scenario, floor)?.orient(Direction::Default);
        places.push(feature(area.into(), json!({ "layer": "walkable", "floor": spec.floor_name(floor) })));
    }
    let summary = serde_json::to_value(summary_of(&stored.folder)?).unwrap_or_default();
    for (index, exit) in spec.exit.iter().enumerate() {
        let floor = spec.floor_number(&exit.floor, "floor")?;
        let mut properties = json!({ "layer": "exits", "name": exit.name, "floor": spec.floor_name(floor) });
        for figure in ["count", "first", "last", "flow"] {
            properties[figure] = summary["exits"][index][figure].clone();
        }
        if is_wanted(floor) {
            places.push(feature(MultiPolygon(exit.area.0.clone()).orient(Direction::Default).into(), properties));
        }
    }
    let tracks = tracks_of(stored)?;
    let paths = tracks.iter().flat_map(|(id, own)| own.iter().map(move |track| (id, track)));
    let paths = paths.filter(|(_, track)| is_wanted(track.floor as usize)).map(|(id, track)| {
        let properties = json!({
            "layer": "paths",
            "id": id,
            "floor": spec.floor_name(track.floor as usize),
            "start": track.times[0],
            "end": track.times[1],
            "peak_panic": rounded(track.peak_panic.into()),
        });
        feature(line(&[&track.corners[..], &track.since[track.since.len() - 1..]].concat()).into(), properties)
    });
    write_with(path, |file| {
        write!(file, "{{\"type\": \"FeatureCollection\", \"features\": [")?;
        for (index, feature) in places.into_iter().chain(paths).enumerate() {
            write!(file, "{}\n{feature}", if index == 0 { "" } else { "," })?;
        }
        Ok(writeln!(file, "\n]}}")?)
    })
}
