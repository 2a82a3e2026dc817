//! A `[[crowd]]` table, its per-person values and their defaults.

use super::floor_ref::FloorRef;
use super::journey::Leg;
use super::layers::Names;
use super::limits::{DURATION, LISTED, PEOPLE};
use super::profile::{Means, Profile};
use super::rate::{Arrivals, Rate};
use super::shape::{Area, Point};
use super::unit::Unit;
use super::value::Value;
use crate::error::Fault;
use crate::model::records::{LEAVE, STAND, WANDER};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Routine {
    #[default]
    Leave = LEAVE as isize,
    Stand = STAND as isize,
    Wander = WANDER as isize,
}

/// One per-person value of a crowd.
pub struct Attribute<'a> {
    pub key: &'static str,
    pub value: Option<&'a Value>,
    pub allowed: RangeInclusive<f64>,
}

macro_rules! crowd {
    ($($key:ident: $allowed:expr, $default:expr;)*) => {
        #[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
        #[serde(default, deny_unknown_fields)]
        pub struct Crowd {
            pub name: String,
            pub floor: FloorRef,
            pub area: Option<Area>,
            pub count: Option<usize>,
            pub density: Option<f64>,
            pub positions: Option<Vec<Point>>,
            pub leeway: Option<f64>,
            pub file: Option<String>,
            pub trajectories: Option<String>,
            pub unit: Option<Unit>,
            pub fps: Option<f64>,
            pub seats: Option<String>,
            pub rate: Option<Rate>,
            pub arrivals: Option<Arrivals>,
            pub alarm: Option<f64>,
            pub group_size: Option<Value>,
            pub helps: Option<Names>,
            pub responder: Option<bool>,
            pub alerts: Option<f64>,
            pub prompted: Option<bool>,
            pub refuge: Option<Names>,
            pub profile: Option<Profile>,
            pub routine: Routine,
            pub exit: Option<Names>,
            #[serde(skip_serializing_if = "Vec::is_empty")]
            pub knows: Vec<String>,
            pub via: Vec<Leg>,
            pub until_alarm: Option<bool>,
            pub uses: Option<Vec<Means>>,
            pub weighs_queues: Option<bool>,
            pub leaders: Option<usize>,
            pub cap_speed: Option<bool>,
            $(pub $key: Option<Value>,)*
            /// Its index as it is written. A crowd on several floors is written out as one for each.
            #[serde(skip)]
            pub origin: usize,
            /// Whether another crowd `helps` it.
            #[serde(skip)]
            pub needs_help: bool,
            /// Then, for each person, the waypoint from which a helper sees them.
            #[serde(skip)]
            pub fetched_from: Vec<usize>,
        }

        /// A crowd's per-person values, by name.
        pub struct Attributes<'a> { $(pub $key: Attribute<'a>,)* }

        impl Crowd {
            pub const ATTRIBUTES: &[&str] = &[$(stringify!($key)),*];

            /// An attribute's value, and the range that it is allowed.
            pub fn attribute_named(&mut self, name: &str) -> Option<(&mut Option<Value>, RangeInclusive<f64>)> {
                match name {
                    $(stringify!($key) => Some((&mut self.$key, $allowed)),)*
                    _ => None,
                }
            }

            pub fn attributes(&self) -> Attributes<'_> {
                Attributes { $($key: Attribute { key: stringify!($key), value: self.$key.as_ref(), allowed: $allowed },)* }
            }

            fn check_attributes(&self, key: &str) -> Result<(), Fault> {
                let (all, people) = (self.attributes(), self.stated_size());
                [$(all.$key),*].iter().try_for_each(|it| it.value.map_or(Ok(()), |value| value.check(&format!("{key}.{}", it.key), &it.allowed, people)))
            }

            pub fn fill_defaults(&mut self) {
                self.cap_speed = self.cap_speed.or(Some(self.max_speed.is_some()));
                let preset = self.profile.map(Profile::values).unwrap_or_default();
                self.uses = self.uses.take().or(preset.uses).or(Some(Means::USUAL.into()));
                let by_age = self.speed.is_none() && self.speed_for_age.as_ref().or(preset.speed_for_age.as_ref()).is_some();
                $(self.$key = self.$key.take().or(preset.$key).or($default);)*
                *(if by_age { &mut self.speed } else { &mut self.speed_for_age }) = None;
            }
        }
    };
}

pub const ONE_SIZE: &str = "give exactly one of `count`, `density`, `positions`, `file` and `trajectories`";
pub const FASTEST: f64 = 15.0;
pub const GROUP_SIZES: RangeInclusive<f64> = 1.0..=100.0;
/// The furthest that anyone alerts others, m.
const FURTHEST_ALERT: f64 = 50.0;
const TRAIT: RangeInclusive<f64> = -1.0..=1.0;

// Each key, its allowed range and its default. Speed is Weidmann's; the maximum speed, the mean mass, the
// ages and the personality are those of Xu et al. 2020. Stair speeds follow from age where none is given.
crowd! {
    speed: 0.0..=FASTEST, Some(Value::normal(1.34, 0.26));
    speed_for_age: 0.0..=5.0, None;
    max_speed: 0.0..=FASTEST, Some(Value::uniform(2.0, 4.5));
    stair_speed_up: 0.05..=4.0, None;
    stair_speed_down: 0.05..=4.0, None;
    headway: 0.5..=4.0, Some(Value::Same(1.0));
    radius: 0.05..=5.0, Some(Value::Same(0.2));
    mass: 5.0..=50_000.0, Some(Value::normal(60.0, 6.0));
    age: 0.0..=120.0, Some(Value::uniform(19.0, 45.0));
    male: 0.0..=1.0, Some(Value::Same(0.5));
    delay: 0.0..=DURATION, Some(Value::Same(0.0));
    panic: 0.0..=1.0, Some(Value::Same(0.0));
    strength_used: 0.0..=1e7, Some(Value::Same(0.0));
    urgency: 0.0..=1.0, Some(Value::Same(0.0));
    enter: 0.0..=DURATION, None;
    start_speed: 0.0..=FASTEST, Some(Value::Same(0.0));
    helpers: 1.0..=8.0, None;
    priority: -1e6..=1e6, None;
    familiar: 0.0..=1.0, Some(Value::Same(1.0));
    herding: 0.0..=1.0, Some(Value::Same(0.0));
    training: 0.0..=1.0, Some(Value::uniform(0.0, 1.0));
    hope: 0.0..=1.0, Some(Value::uniform(0.2, 0.8));
    openness: TRAIT, Some(Value::normal(0.0, 0.25));
    conscientiousness: TRAIT, Some(Value::normal(0.0, 0.25));
    extraversion: TRAIT, Some(Value::normal(0.0, 0.25));
    agreeableness: TRAIT, Some(Value::normal(0.0, 0.25));
    neuroticism: TRAIT, Some(Value::normal(0.0, 0.25));
}

impl Attribute<'_> {
    /// The least and the greatest value that can be drawn; zero where the key is left out.
    pub fn bounds(&self) -> (f64, f64) {
        self.value.map_or((0.0, 0.0), |value| value.bounds(&self.allowed))
    }
}

impl Crowd {
    pub fn stated_size(&self) -> Option<usize> {
        let brought = self.rate.as_ref().and_then(Rate::total).filter(|_| self.density.is_none());
        self.count.or(self.positions.as_ref().map(Vec::len)).or(brought.map(|people| people.round() as usize))
    }

    pub fn default_of(attribute: &str, profile: Option<Profile>) -> Option<toml::Value> {
        let mut crowd = Self { profile, ..Self::default() };
        crowd.fill_defaults();
        toml::Value::try_from(crowd.attribute_named(attribute)?.0.as_ref()?).ok()
    }

    pub fn sizes_given(&self) -> usize {
        [self.count.is_some(), self.density.is_some(), self.positions.is_some()]
            .into_iter()
            .filter(|&given| given)
            .count()
    }

    /// The bits of the means between floors that its people can take.
    pub fn means(&self) -> u32 {
        self.uses.iter().flatten().fold(0, |bits, &means| bits | means as u32)
    }

    /// Whether its people enter over time.
    pub fn is_source(&self) -> bool {
        self.rate.is_some() || self.enter.is_some()
    }

    /// A crowd of such people at these positions, who are there at once and alone. A list of values is dealt out again.
    pub fn with_positions(&self, positions: &[[f64; 2]]) -> Result<Self, String> {
        if self.helps.is_some() || self.needs_help {
            return Err(format!(
                "who helps whom is settled at the start, so nobody can join crowd `{}`; name another",
                self.name
            ));
        }
        let positions =
            positions.iter().map(|position| Point::try_from(position.to_vec())).collect::<Result<Vec<_>, _>>()?;
        let mut crowd = self.clone();
        (crowd.area, crowd.count, crowd.density, crowd.seats, crowd.group_size) = Default::default();
        (crowd.rate, crowd.arrivals, crowd.enter, crowd.leaders) = Default::default();
        crowd.exit.take_if(|exit| exit.all().len() > 1);
        for name in Self::ATTRIBUTES {
            if let Some((Some(Value::Each(values)), _)) = crowd.attribute_named(name) {
                *values = values.iter().copied().cycle().take(positions.len()).collect();
            }
        }
        Ok(Self { positions: Some(positions), ..crowd })
    }

    pub fn helped_crowds(&self) -> &[String] {
        self.helps.as_ref().map_or(&[], Names::all)
    }

    pub fn responds(&self) -> bool {
        self.responder == Some(true)
    }

    /// Whether its people go about their `via` from the start, and an alarm breaks in.
    pub fn is_on_a_journey(&self) -> bool {
        self.until_alarm == Some(true)
    }

    /// Whether any of its people keep together.
    pub fn has_parties(&self) -> bool {
        self.group_size.as_ref().is_some_and(|size| size.bounds(&GROUP_SIZES).1 >= 1.5)
    }

    fn check_combinations(&self, key: &str) -> Result<(), Fault> {
        let is_placed_otherwise = self.positions.is_some() || self.density.is_some() || self.is_source();
        let clashes = [
            ("arrivals", self.arrivals.is_some() && self.rate.is_none(), "it describes a source; give a `rate` too"),
            (
                "seats",
                self.seats.is_some() && is_placed_otherwise,
                "people in seats are there from the start; give them a `count`, or none for a full house, and no other place or time",
            ),
            ("knows", !self.knows.is_empty() && self.exit.is_some(), "`exit` is given too; keep one of them"),
            (
                "group_size",
                self.has_parties() && matches!(self.exit, Some(Names::Many(_))),
                "a group takes one exit; give one `exit` for the whole crowd, or none",
            ),
            (
                "helps",
                self.helps.is_some() && (self.has_parties() || !self.via.is_empty()),
                "helpers go alone, to those whom they fetch; remove `group_size` and `via`",
            ),
            (
                "until_alarm",
                self.is_on_a_journey() && (self.via.is_empty() || self.routine != Routine::Leave),
                "it is the journey that an alarm ends; give `via`, and no `routine`",
            ),
            (
                "refuge",
                self.refuge.is_some() && (self.exit.is_some() || !self.knows.is_empty()),
                "`exit` or `knows` is given too; keep one of them",
            ),
            (
                "refuge",
                self.refuge.as_ref().is_some_and(|names| names.all().is_empty()),
                "it names no refuge; name one, or remove the key",
            ),
        ];
        match clashes.into_iter().find(|(_, applies, _)| *applies) {
            Some((name, _, message)) => Err(Fault::at(format!("{key}.{name}"), message)),
            None => Ok(()),
        }
    }

    pub fn check(&self, key: &str) -> Result<(), Fault> {
        if let Some(rate) = &self.rate {
            rate.check(&format!("{key}.rate"), self.count.or(self.positions.as_ref().map(Vec::len)))?;
        }
        if self.sizes_given() > 1 || (self.stated_size().is_none() && self.density.is_none() && self.seats.is_none()) {
            return Err(Fault::at(key, ONE_SIZE));
        }
        self.check_combinations(key)?;
        if matches!(&self.exit, Some(Names::Many(names)) if Some(names.len()) != self.stated_size()) {
            return Err(Fault::at(
                format!("{key}.exit"),
                "give one name for the whole crowd, or a list with one for each person; to let people choose, leave it out",
            ));
        }
        Fault::unless_within(format_args!("{key}.leeway"), self.leeway.unwrap_or(0.0), 0.0..=2.0)?;
        if let Some(count) = self.stated_size().filter(|&count| count > PEOPLE) {
            return Err(Fault::at(format!("{key}.count"), too_many_people(count)));
        }
        Fault::unless_within(format_args!("{key}.density"), self.density.unwrap_or(0.0), 0.0..=1000.0)?;
        Fault::unless_within(format_args!("{key}.alarm"), self.alarm.unwrap_or(0.0), 0.0..=DURATION)?;
        Fault::unless_within(format_args!("{key}.alerts"), self.alerts.unwrap_or(0.0), 0.0..=FURTHEST_ALERT)?;
        for (number, leg) in self.via.iter().enumerate() {
            leg.check(&format!("{key}.via.{number}"))?;
        }
        if let Some(size) = &self.group_size {
            size.check_drawn(&format!("{key}.group_size"), &GROUP_SIZES)?;
        }
        Fault::unless_within(format_args!("{key}.leaders"), self.leaders.unwrap_or(1), 1..=PEOPLE)?;
        self.check_attributes(key)?;
        if self.speed.is_some() && self.speed_for_age.is_some() {
            return Err(Fault::at(format!("{key}.speed_for_age"), "`speed` is given too; keep one of them"));
        }
        let Attributes { speed, max_speed, .. } = self.attributes();
        if self.cap_speed.is_none()
            && speed.value.and(max_speed.value).is_some()
            && max_speed.bounds().1 < speed.bounds().0
        {
            let message =
                format!("{} is below `speed`, {}; raise it or leave it out", max_speed.bounds().1, speed.bounds().0);
            return Err(Fault::at(format!("{key}.max_speed"), message));
        }
        Ok(())
    }
}

pub fn too_many_people(count: usize) -> String {
    format!("{count} people are past the limit of {PEOPLE} in a scenario; use fewer")
}

pub fn too_many_listed() -> String {
    format!("it is past the limit of {LISTED} listed people; place a crowd this large by `count` or `density`")
}

/// Fitted to the flows of drills and events, which docs/scenario.md cites.
const HEADWAY_OF_OCCUPANTS: f64 = 2.3;

impl Profile {
    /// The values that a crowd takes where it gives none of its own.
    pub fn values(self) -> Crowd {
        let occupant = Crowd { headway: Some(Value::Same(HEADWAY_OF_OCCUPANTS)), ..Default::default() };
        let by_age = Crowd { speed_for_age: Some(Value::normal(1.0, 0.12)), ..occupant.clone() };
        let between = |min, max| Some(Value::uniform(min, max));
        match self {
            Self::Adult => Crowd { age: between(20.0, 65.0), mass: Some(Value::normal(72.0, 10.0)), ..by_age },
            Self::Public => Crowd {
                age: between(15.0, 70.0),
                mass: Some(Value::normal(72.0, 10.0)),
                speed: Some(Value::normal(0.9, 0.15)),
                ..occupant
            },
            Self::Child => Crowd {
                age: between(6.0, 12.0),
                mass: between(20.0, 40.0),
                radius: Some(Value::Same(0.15)),
                max_speed: between(2.0, 3.5),
                ..by_age
            },
            Self::Elderly => Crowd {
                age: between(65.0, 85.0),
                mass: Some(Value::normal(70.0, 10.0)),
                max_speed: between(1.2, 2.0),
                ..by_age
            },
            Self::ReducedMobility => Crowd {
                age: between(20.0, 85.0),
                speed: between(0.46, 0.76),
                max_speed: between(0.8, 1.0),
                stair_speed_up: Some(Value::Same(0.32)),
                stair_speed_down: Some(Value::Same(0.42)),
                ..occupant
            },
            Self::Wheelchair => Crowd {
                age: between(20.0, 85.0),
                mass: Some(Value::normal(90.0, 10.0)),
                radius: Some(Value::Same(0.38)),
                speed: between(0.5, 0.9),
                max_speed: between(0.9, 1.3),
                uses: Some(vec![Means::Ramp, Means::Lift]),
                ..occupant
            },
        }
    }
}
