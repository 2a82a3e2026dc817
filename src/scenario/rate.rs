//! When the people of a source arrive.

use super::times::check_time_series;
use crate::error::Fault;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// People a second.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected people a second, or a list of [time, people a second]")]
pub enum Rate {
    Steady(f64),
    /// It is zero before the first point, changes evenly between two, and stays as it is after the last.
    Changing(Vec<[f64; 2]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Arrivals {
    Even,
    Random,
}

impl Rate {
    /// How many people it brings in all, if it ends at zero.
    pub fn total(&self) -> Option<f64> {
        let Self::Changing(points) = self else { return None };
        let total = points.windows(2).map(|pair| (pair[1][0] - pair[0][0]) * pair[0][1].midpoint(pair[1][1])).sum();
        (points.last()?[1] == 0.0).then_some(total)
    }

    /// When so many people have come, s.
    pub fn time_of(&self, mut people: f64) -> f64 {
        let points = match self {
            Self::Steady(rate) => return people / rate,
            Self::Changing(points) => points,
        };
        for pair in points.windows(2) {
            let ([start, first], [end, last]) = (pair[0], pair[1]);
            let between = (end - start) * first.midpoint(last);
            if people < between {
                let rate_then = (first * first + 2.0 * people * (last - first) / (end - start)).max(0.0).sqrt();
                return start + people / first.midpoint(rate_then).max(1e-12);
            }
            people -= between;
        }
        let [end, rate] = points[points.len() - 1];
        if rate > 0.0 { end + people / rate } else { end }
    }

    pub fn check(&self, key: &str, count: Option<usize>) -> Result<(), Fault> {
        let points = match self {
            Self::Steady(rate) => return Fault::unless_within(key, *rate, 0.001..=1e6),
            Self::Changing(points) => points,
        };
        let cure = "give [time, people a second] in the order of time, such as [[0, 0], [60, 2], [120, 0]]";
        check_time_series(key, points, 0.0..=1e6, cure)?;
        match self.total().zip(count) {
            Some((total, count)) if count as f64 > total.round() => Err(Fault::at(
                key,
                format!("it brings {total:.0} people, and the crowd has {count}; raise it, or leave `count` out"),
            )),
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wave_brings_the_area_under_it() {
        // t² / 60 people have come by t in the first minute, and the second minute mirrors it.
        let wave = Rate::Changing(vec![[0.0, 0.0], [60.0, 2.0], [120.0, 0.0]]);
        assert_eq!(wave.total(), Some(120.0));
        assert_eq!([0.0, 15.0, 60.0, 105.0].map(|people| wave.time_of(people)), [0.0, 30.0, 60.0, 90.0]);
        let step = Rate::Changing(vec![[10.0, 1.0], [20.0, 1.0], [20.0, 4.0]]);
        assert_eq!((step.total(), step.time_of(5.0), step.time_of(30.0)), (None, 15.0, 25.0));
    }
}
