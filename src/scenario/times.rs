//! When things open and close, and values that change with time.

use super::limits::DURATION;
use crate::error::Fault;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// Checks a value that changes, given as `[time, value]`. `cure` says how to write one.
pub fn check_time_series(
    key: &str,
    points: &[[f64; 2]],
    allowed: RangeInclusive<f64>,
    cure: &str,
) -> Result<(), Fault> {
    for (index, &[time, value]) in points.iter().enumerate() {
        Fault::unless_within(format_args!("{key}.{index}.0"), time, 0.0..=DURATION)?;
        Fault::unless_within(format_args!("{key}.{index}.1"), value, allowed.clone())?;
    }
    if points.is_empty() || points.windows(2).any(|pair| pair[1][0] < pair[0][0]) {
        return Err(Fault::at(key, cure));
    }
    Ok(())
}

/// One time or several, in seconds.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a time in seconds, or a list of times")]
pub enum Times {
    One(f64),
    Many(Vec<f64>),
}

impl Times {
    pub fn listed(times: &Option<Self>) -> &[f64] {
        match times {
            None => &[],
            Some(Self::One(time)) => std::slice::from_ref(time),
            Some(Self::Many(times)) => times,
        }
    }

    pub fn check(times: &[f64], key: &str) -> Result<(), Fault> {
        for &time in times {
            Fault::unless_within(key, time, 0.0..=1e9)?;
        }
        Ok(())
    }
}

/// When an exit, a door, a stairwell or a lift lets people in.
pub struct Passage<'a> {
    opens: &'a [f64],
    closes: &'a [f64],
}

impl<'a> Passage<'a> {
    pub fn of(opens: &'a Option<Times>, closes: &'a Option<Times>) -> Self {
        Self { opens: Times::listed(opens), closes: Times::listed(closes) }
    }

    /// The times of change in order, each with whether it opens.
    pub fn changes(&self) -> Vec<(f64, bool)> {
        let mut changes: Vec<_> =
            self.opens.iter().map(|&time| (time, true)).chain(self.closes.iter().map(|&time| (time, false))).collect();
        changes.sort_by(|a, b| a.0.total_cmp(&b.0));
        changes
    }

    pub fn check_times(&self, key: &str) -> Result<(), Fault> {
        Times::check(self.opens, &format!("{key}.opens"))?;
        Times::check(self.closes, &format!("{key}.closes"))?;
        if let Some(pair) = self.changes().windows(2).find(|pair| pair[0].1 == pair[1].1 || pair[0].0 == pair[1].0) {
            let (first, second) = (pair[0].0, pair[1].0);
            return Err(Fault::at(
                key,
                format!(
                    "its changes at {first} s and {second} s do not alternate; let `opens` and `closes` take turns"
                ),
            ));
        }
        Ok(())
    }
}
