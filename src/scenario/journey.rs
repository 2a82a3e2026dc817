//! The keys of the places that people go to, and of the journeys between them.

use super::floor_ref::FloorRef;
use super::limits::{DURATION, PEOPLE};
use super::shape::{Area, Polyline};
use super::times::Times;
use super::value::Value;
use crate::error::Fault;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

pub const DWELL_TIMES: RangeInclusive<f64> = 0.0..=DURATION;
/// People/m².
pub const PACKINGS: RangeInclusive<f64> = 0.5..=6.0;

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Waypoint {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub area: Area,
    pub dwell: Option<Value>,
    pub release: Option<Times>,
    pub towards: Option<Polyline>,
    pub packing: Option<Value>,
    pub servers: Option<u32>,
    pub capacity: Option<u32>,
    pub queue: Option<Polyline>,
    #[serde(skip)]
    pub purpose: Purpose,
}

/// Why people go to a waypoint.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Purpose {
    /// Their crowd's `via` names it.
    #[default]
    Via,
    Refuge,
    /// To fetch those who wait in plain sight of it.
    Fetching,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Refuge {
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub floor: FloorRef,
    pub area: Area,
    pub capacity: Option<u32>,
}

/// One entry of a crowd's `via`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a waypoint's name, a list of names, or shares such as { bar = 0.3 }")]
pub enum Leg {
    One(String),
    Quickest(Vec<String>),
    /// The rest to 1 leave it out.
    Shares(BTreeMap<String, f64>),
}

impl Waypoint {
    pub fn over(name: String, floor: FloorRef, area: Area, purpose: Purpose) -> Self {
        Self { name, floor, area, purpose, ..Default::default() }
    }

    /// Whether anyone does more there than pass through.
    pub fn keeps_people(&self) -> bool {
        self.dwell.is_some() || self.release.is_some() || self.purpose != Purpose::Via
    }

    /// How many its servers get through, people/s.
    pub fn service_rate(&self) -> Option<f32> {
        let times = self.dwell.as_ref()?.quantiles(64, &DWELL_TIMES);
        Some(self.servers? as f32 / (times.iter().sum::<f32>() / 64.0).max(0.1))
    }

    pub fn check(&self, key: &str) -> Result<(), Fault> {
        Times::check(Times::listed(&self.release), &format!("{key}.release"))?;
        if let Some(dwell) = &self.dwell {
            dwell.check_drawn(&format!("{key}.dwell"), &DWELL_TIMES)?;
        }
        if let Some(packing) = &self.packing {
            packing.check_drawn(&format!("{key}.packing"), &PACKINGS)?;
        }
        Fault::unless_within(format_args!("{key}.servers"), self.servers.unwrap_or(1), 1..=PEOPLE as u32)?;
        check_capacity(key, self.capacity)?;
        let stays = "nobody stays here; give a `dwell` or a `release` too";
        let is_counter = self.servers.is_some();
        let clashes = [
            (
                "servers",
                is_counter && self.dwell.is_none(),
                "give `dwell` too, for the seconds that serving one person takes",
            ),
            (
                "release",
                is_counter && self.release.is_some(),
                "a counter lets people go once they are served; remove it, or `servers`",
            ),
            ("capacity", is_counter && self.capacity.is_some(), "`servers` is given too; keep one of them"),
            (
                "towards",
                is_counter && self.towards.is_some(),
                "people do not crowd towards a counter; give it a `queue`",
            ),
            ("capacity", self.capacity.is_some() && !self.keeps_people(), stays),
            ("towards", self.towards.is_some() && !self.keeps_people(), stays),
            (
                "packing",
                self.packing.is_some() && self.towards.is_none(),
                "give `towards` too, for what people crowd towards",
            ),
            (
                "queue",
                self.queue.is_some() && !is_counter && self.capacity.is_none(),
                "nobody has to wait here; give `servers` or a `capacity` too",
            ),
        ];
        match clashes.into_iter().find(|(_, applies, _)| *applies) {
            Some((name, _, message)) => Err(Fault::at(format!("{key}.{name}"), message)),
            None => Ok(()),
        }
    }
}

pub fn check_capacity(key: &str, capacity: Option<u32>) -> Result<(), Fault> {
    Fault::unless_within(format_args!("{key}.capacity"), capacity.unwrap_or(1), 1..=PEOPLE as u32)
}

impl Leg {
    pub fn names(&self) -> Vec<&String> {
        match self {
            Self::One(name) => vec![name],
            Self::Quickest(names) => names.iter().collect(),
            Self::Shares(shares) => shares.keys().collect(),
        }
    }

    pub fn rename(&mut self, rename: impl Fn(&mut String)) {
        match self {
            Self::One(name) => rename(name),
            Self::Quickest(names) => names.iter_mut().for_each(rename),
            Self::Shares(shares) => {
                for (mut name, share) in std::mem::take(shares) {
                    rename(&mut name);
                    *shares.entry(name).or_default() += share;
                }
            }
        }
    }

    pub fn check(&self, key: &str) -> Result<(), Fault> {
        if self.names().is_empty() {
            return Err(Fault::at(key, "it names no waypoint; name one, or remove this entry"));
        }
        let Self::Shares(shares) = self else { return Ok(()) };
        for (name, &share) in shares {
            Fault::unless_within(format_args!("{key}.{name}"), share, 0.0..=1.0)?;
        }
        let whole: f64 = shares.values().sum();
        if whole > 1.0 + 1e-6 {
            return Err(Fault::at(key, format!("its shares add up to {whole:.2}; give 1 at most")));
        }
        Ok(())
    }
}
