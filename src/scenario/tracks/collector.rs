//! Trajectories as each reader gathers them.

use crate::error::Result;
use crate::scenario::limits::TRACK_POINTS;
use crate::scenario::unit::Unit;
use glam::DVec2;
use std::collections::BTreeMap;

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
    pub fn cure(&self, key: &str, example: &str) -> String {
        if self.by_flags {
            format!("state it, as in --{key} {}", example.trim_matches('"'))
        } else {
            format!("state it in the crowd, as in {key} = {example}")
        }
    }

    pub fn metres(&self, declared: Option<Unit>) -> Result<f64, String> {
        declared
            .or(self.unit)
            .map(Unit::metres)
            .ok_or_else(|| format!("it does not say its unit of length; {}", self.cure("unit", "\"cm\"")))
    }

    pub fn frame_rate(&self, declared: Option<f64>) -> Result<f64, String> {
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
    pub tracks: BTreeMap<i64, Track>,
    pub points: usize,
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
            for point in track.iter_mut() {
                point.0 -= start;
            }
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
