//! Measured trajectories, from PedPy or Jülich text, CSV or JuPedSim's SQLite.

mod sqlite;
mod text;

use super::limits::{LARGE_FILE_BYTES, TRACK_POINTS};
use super::plan::units::Unit;
use crate::error::{Error, Result};
use glam::DVec2;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

/// Nobody walks faster than this for most of a recording, m/s.
const IMPLAUSIBLE_SPEED: f64 = 12.0;

/// Times in s and positions in m, in the order of time.
pub type Track = Vec<(f64, DVec2)>;

/// By id. The earliest time of all is 0.
#[derive(Clone, Default)]
pub struct Tracks(pub BTreeMap<i64, Track>);

/// What a user says of a file that does not say it itself.
#[derive(Clone, Copy, Default)]
pub struct Stated {
    pub unit: Option<Unit>,
    pub fps: Option<f64>,
    /// How they can say it: as flags, or as keys of a crowd.
    pub by_flags: bool,
}

impl Stated {
    fn cure(&self, key: &str, example: &str) -> String {
        if self.by_flags {
            format!("state it, as in --{key} {}", example.trim_matches('"'))
        } else {
            format!("state it in the crowd, as in {key} = {example}")
        }
    }

    fn metres(&self, declared: Option<Unit>) -> Result<f64, String> {
        declared
            .or(self.unit)
            .map(Unit::metres)
            .ok_or_else(|| format!("it does not say its unit of length; {}", self.cure("unit", "\"cm\"")))
    }

    fn frame_rate(&self, declared: Option<f64>) -> Result<f64, String> {
        let rate = declared
            .or(self.fps)
            .ok_or_else(|| format!("it does not say its frames a second; {}", self.cure("fps", "16")))?;
        if (1e-3..=1e6).contains(&rate) {
            Ok(rate)
        } else {
            Err(format!("{rate} frames a second is not allowed; give a number from 0.001 to 1000000"))
        }
    }
}

/// Collects points in any order.
#[derive(Default)]
pub struct Collector {
    tracks: BTreeMap<i64, Track>,
    points: usize,
}

impl Collector {
    pub fn add(&mut self, id: i64, time: f64, position: DVec2) -> Result<(), String> {
        self.points += 1;
        if self.points > TRACK_POINTS {
            return Err(format!(
                "it is past the limit of {TRACK_POINTS} trajectory points; use fewer frames or people"
            ));
        }
        if !(time.abs() < 1e12 && position.abs().cmplt(DVec2::splat(1e12)).all()) {
            return Err(format!("person {id} has a time or a position that is not a finite number; correct it"));
        }
        self.tracks.entry(id).or_default().push((time, position));
        Ok(())
    }

    pub fn finish(mut self) -> Result<Tracks, String> {
        let start = self
            .tracks
            .values()
            .flatten()
            .map(|point| point.0)
            .reduce(f64::min)
            .ok_or("it holds no trajectory; each row needs an id, a frame, x and y")?;
        for (id, track) in &mut self.tracks {
            track.iter_mut().for_each(|point| point.0 -= start);
            track.sort_by(|a, b| a.0.total_cmp(&b.0));
            track.dedup();
            if let Some(pair) = track.windows(2).find(|pair| pair[1].0 - pair[0].0 < 1e-7) {
                return Err(format!(
                    "person {id} is in two places {} s after the start; check that the columns are id, frame, x, y",
                    crate::words::trimmed(pair[0].0, 3)
                ));
            }
        }
        Ok(Tracks(self.tracks))
    }
}

impl Tracks {
    pub fn read(path: &Path, stated: Stated, warnings: &mut Vec<String>) -> Result<Self> {
        let mut start = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(15).read_to_end(&mut start))
            .map_err(|cause| Error::reading(path, cause))?;
        let mut remarks = Vec::new();
        let tracks = if start == b"SQLite format 3" {
            sqlite::read(path, stated)
        } else {
            text::read(
                &super::text::decode(&super::text::read_at_most(path, LARGE_FILE_BYTES)?, path, warnings)?,
                stated,
                &mut remarks,
            )
        };
        let tracks = tracks.map_err(|cause| Error::input(format!("{}: {cause}", path.display())))?;
        let speed = tracks.median_of(|from, to| from.1.distance(to.1) / (to.0 - from.0));
        remarks.extend(
            speed
                .filter(|&speed| speed > IMPLAUSIBLE_SPEED)
                .map(|speed| format!("its people move at {speed:.0} m/s; check its unit and frame rate")),
        );
        warnings.extend(remarks.into_iter().map(|remark| format!("{}: {remark}", path.display())));
        Ok(tracks)
    }

    fn median_of(&self, figure: impl Fn((f64, DVec2), (f64, DVec2)) -> f64) -> Option<f64> {
        let mut figures: Vec<f64> =
            self.0.values().flat_map(|track| track.windows(2).take(200).map(|pair| figure(pair[0], pair[1]))).collect();
        figures.sort_by(f64::total_cmp);
        figures.get(figures.len() / 2).copied()
    }

    /// The usual seconds between two frames.
    pub fn interval(&self) -> f64 {
        self.median_of(|from, to| to.0 - from.0).unwrap_or(0.0)
    }
}

/// Interpolated; `None` outside the track's times.
pub fn position_at(track: &Track, time: f64) -> Option<DVec2> {
    const SAME: f64 = 1e-6;
    let after = track.partition_point(|point| point.0 < time - SAME);
    let &(later, to) = track.get(after)?;
    if later - time <= SAME {
        return Some(to);
    }
    let &(earlier, from) = track.get(after.checked_sub(1)?)?;
    Some(from.lerp(to, (time - earlier) / (later - earlier)))
}
