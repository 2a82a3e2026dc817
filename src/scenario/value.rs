//! A value that differs from person to person.

use crate::error::Fault;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::StandardNormal;
use schemars::JsonSchema;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::{Deserialize, Deserializer, Serialize, de};
use std::ops::RangeInclusive;

/// Bell curves are cut at this many deviations, or a crowd of thousands would always hold a crawler.
const CUT: f64 = 3.0;

#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum Value {
    Same(f64),
    /// One for each person, in order.
    Each(Vec<f64>),
    Drawn(Spread),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Spread {
    distribution: Option<Distribution>,
    mean: Option<f64>,
    sd: Option<f64>,
    min: Option<f64>,
    max: Option<f64>,
    /// Added to what the other keys give.
    offset: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum Distribution {
    Uniform,
    Normal,
    LogNormal,
}

impl Spread {
    /// The value `z` deviations from the middle of a bell curve. A log-normal one has the stated mean and
    /// deviation itself, not in its logarithm.
    fn at(&self, z: f64) -> Option<f64> {
        let (mean, sd) = self.mean.zip(self.sd)?;
        if self.distribution != Some(Distribution::LogNormal) {
            return Some(self.shifted(mean + sd * z));
        }
        let variance = (sd / mean).powi(2).ln_1p();
        Some(self.shifted(mean * (variance.sqrt() * z - variance / 2.0).exp()))
    }

    fn shifted(&self, value: f64) -> f64 {
        value + self.offset.unwrap_or(0.0)
    }
}

impl Value {
    pub fn normal(mean: f64, sd: f64) -> Self {
        Self::Drawn(Spread { mean: Some(mean), sd: Some(sd), ..Default::default() })
    }

    pub fn uniform(min: f64, max: f64) -> Self {
        Self::Drawn(Spread { min: Some(min), max: Some(max), ..Default::default() })
    }

    /// The least and the greatest value that can be drawn.
    pub fn bounds(&self, allowed: &RangeInclusive<f64>) -> (f64, f64) {
        let (low, high) = match self {
            Self::Same(value) => (*value, *value),
            Self::Each(values) => {
                values.iter().fold((*allowed.end(), *allowed.start()), |(low, high), &v| (v.min(low), v.max(high)))
            }
            Self::Drawn(spread) => {
                // Nothing is drawn below an offset.
                let [min, max] = [spread.min.or(spread.offset.and(Some(0.0))), spread.max];
                (
                    spread.at(-CUT).into_iter().chain(min.map(|it| spread.shifted(it))).fold(f64::MIN, f64::max),
                    spread.at(CUT).into_iter().chain(max.map(|it| spread.shifted(it))).fold(f64::MAX, f64::min),
                )
            }
        };
        (low.max(*allowed.start()), high.min(*allowed.end()))
    }

    /// The median of a list, and otherwise the middle of the range.
    pub fn middle(&self, allowed: &RangeInclusive<f64>) -> f64 {
        if let Self::Each(values) = self
            && !values.is_empty()
        {
            return *values.clone().select_nth_unstable_by(values.len() / 2, f64::total_cmp).1;
        }
        let (low, high) = self.bounds(allowed);
        low.midpoint(high)
    }

    pub fn draw(&self, count: usize, allowed: &RangeInclusive<f64>, rng: &mut impl Rng) -> Vec<f32> {
        let (low, high) = self.bounds(allowed);
        let mut one = |index: usize| match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[index],
            // A window too narrow to hit is nearly flat, so the uniform draw stands in.
            Self::Drawn(spread) => (0..100)
                .map_while(|_| spread.at(rng.sample(StandardNormal)))
                .find(|value| (low..=high).contains(value))
                .unwrap_or_else(|| low + (high - low) * rng.random::<f64>()),
        };
        (0..count).map(|index| one(index) as f32).collect()
    }

    /// Whole numbers. In a uniform range the two at its ends are as likely as the others.
    pub fn draw_whole(&self, count: usize, allowed: &RangeInclusive<f64>, rng: &mut impl Rng) -> Vec<usize> {
        let (low, high) = self.bounds(allowed);
        if matches!(self, Self::Drawn(Spread { mean: None, .. })) {
            return (0..count).map(|_| rng.random_range(low.round() as usize..=high.round() as usize)).collect();
        }
        self.draw(count, allowed, rng).into_iter().map(|value| value.round() as usize).collect()
    }

    /// Equally likely values that stand for the whole distribution, and have its mean.
    pub fn quantiles(&self, count: usize, allowed: &RangeInclusive<f64>) -> Vec<f32> {
        const DRAWS_EACH: usize = 256;
        let mut draws = self.draw(count * DRAWS_EACH, allowed, &mut rand_pcg::Pcg64Mcg::seed_from_u64(0));
        draws.sort_by(f32::total_cmp);
        let mean = |draws: &[f32]| (draws.iter().map(|&it| f64::from(it)).sum::<f64>() / DRAWS_EACH as f64) as f32;
        draws.chunks(DRAWS_EACH).map(mean).collect()
    }

    /// For a value that is drawn anew each time, and so cannot be a list.
    pub fn check_drawn(&self, key: &str, allowed: &RangeInclusive<f64>) -> Result<(), Fault> {
        if matches!(self, Self::Each(_)) {
            return Err(Fault::at(key, "it cannot be a list; give a number, { min, max } or { mean, sd }"));
        }
        self.check(key, allowed, None)
    }

    /// `people` is the crowd's size, where the scenario states it.
    pub fn check(&self, key: &str, allowed: &RangeInclusive<f64>, people: Option<usize>) -> Result<(), Fault> {
        let within = |part: &dyn std::fmt::Display, value: f64| {
            Fault::unless_within(format_args!("{key}.{part}"), value, allowed.clone())
        };
        let spread = match self {
            Self::Same(value) => return Fault::unless_within(key, *value, allowed.clone()),
            Self::Each(values) if Some(values.len()) != people => {
                let cure = "give one for each of `positions` or `count`, or a range as { min, max }";
                return Err(Fault::at(
                    key,
                    format!("a list of {} values does not match the crowd; {cure}", values.len()),
                ));
            }
            Self::Each(values) => {
                return values.iter().enumerate().try_for_each(|(index, &value)| within(&index, value));
            }
            Self::Drawn(spread) => spread,
        };
        for (part, value) in [("mean", spread.mean), ("min", spread.min), ("max", spread.max)] {
            value.map_or(Ok(()), |value| within(&part, value))?;
        }
        Fault::unless_within(
            format_args!("{key}.sd"),
            spread.sd.unwrap_or(0.0),
            0.0..=allowed.end() - allowed.start(),
        )?;
        Fault::unless_within(format_args!("{key}.offset"), spread.offset.unwrap_or(0.0), 0.0..=*allowed.end())?;
        let bell = spread.mean.and(spread.sd).is_some();
        let flat = spread.min.and(spread.max).is_some() && spread.mean.or(spread.sd).is_none();
        let complete = match spread.distribution {
            None => bell || flat,
            Some(Distribution::Uniform) => flat,
            Some(Distribution::Normal) => bell,
            Some(Distribution::LogNormal) => bell && spread.mean > Some(0.0),
        };
        if !complete {
            return Err(Fault::at(
                key,
                "give { min, max } for a uniform value, or { mean, sd } for a normal one; a log-normal one needs a mean above 0",
            ));
        }
        match self.bounds(allowed) {
            (low, high) if low > high => Err(Fault::at(
                key,
                format!("its least value, {low}, is above its greatest, {high}; correct `min` and `max`"),
            )),
            _ => Ok(()),
        }
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        // By hand, because an untagged enum would hide which key of the table is wrong.
        struct Visitor;
        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Value;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a number, { mean, sd } or { min, max }")
            }

            fn visit_f64<E>(self, value: f64) -> Result<Value, E> {
                Ok(Value::Same(value))
            }

            fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
                Ok(Value::Same(value as f64))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, items: A) -> Result<Value, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(items)).map(Value::Each)
            }

            fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<Value, A::Error> {
                Spread::deserialize(MapAccessDeserializer::new(table)).map(Value::Drawn)
            }
        }
        deserializer.deserialize_any(Visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted_draws(text: &str) -> Vec<f32> {
        let value = Value::deserialize(text.parse::<toml::Value>().unwrap()).unwrap();
        let mut draws = value.draw(20_001, &(0.0..=1e4), &mut rand_pcg::Pcg64::seed_from_u64(1));
        draws.sort_by(f32::total_cmp);
        draws
    }

    #[test]
    fn each_distribution_has_its_median_and_its_ends() {
        let uniform = sorted_draws("{ min = 10, max = 100 }");
        assert!(uniform[0] >= 10.0 && uniform[20_000] <= 100.0 && (uniform[10_000] - 55.0).abs() < 1.5);
        let normal = sorted_draws("{ mean = 60, sd = 10 }");
        assert!(normal[0] >= 30.0 && (normal[16_827] - 70.0).abs() < 0.5, "84% lie below one deviation");
        // The median of a log-normal value is mean / √(1 + (sd / mean)²).
        let skewed = sorted_draws("{ distribution = 'log-normal', mean = 60, sd = 45 }");
        assert!((skewed[10_000] - 48.0).abs() < 1.0);
        let later = sorted_draws("{ distribution = 'log-normal', mean = 60, sd = 45, offset = 30 }");
        assert!(later[0] > 30.0 && (later[10_000] - 78.0).abs() < 1.0);
        assert!(sorted_draws("{ mean = 10, sd = 10, offset = 30 }")[0] >= 30.0);
    }
}
