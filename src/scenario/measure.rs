//! The units that a table's header may state.

use super::unit::Unit;

#[derive(Clone, Copy)]
pub enum Measure {
    Length,
    Time,
    Speed,
    Flow,
    Mass,
    Years,
    Plain,
}

impl Measure {
    /// Of the scenario key that a column is named after.
    pub fn of_key(key: &str) -> Self {
        match key {
            "x" | "y" | "radius" => Self::Length,
            "delay" | "enter" => Self::Time,
            "speed" | "max_speed" | "start_speed" | "stair_speed_up" | "stair_speed_down" => Self::Speed,
            "mass" => Self::Mass,
            "age" => Self::Years,
            _ => Self::Plain,
        }
    }

    /// Each unit's spellings, and its size in the first.
    fn units(self) -> &'static [(&'static [&'static str], f64)] {
        match self {
            Self::Length => &[(&["m"], 1.0)],
            Self::Time => &[
                (&["s", "sec", "secs", "sek", "second", "seconds"], 1.0),
                (&["ms", "msec", "milliseconds"], 1e-3),
                (&["min", "mins", "minute", "minutes"], 60.0),
            ],
            Self::Speed => &[
                (&["m/s", "m/sec", "ms", "ms-1", "mps", "metres/second", "meters/second"], 1.0),
                (&["km/h", "kmh", "kmh-1", "kph"], 1.0 / 3.6),
                (&["cm/s"], 0.01),
                (&["m/min"], 1.0 / 60.0),
                (&["ft/s"], 0.3048),
                (&["mph"], 0.44704),
            ],
            Self::Flow => &[
                (&["1/s", "s", "p/s", "ped/s", "people/s", "persons/s"], 1.0),
                (&["1/min", "min", "p/min", "ped/min", "people/min", "persons/min"], 1.0 / 60.0),
            ],
            Self::Mass => &[(&["kg"], 1.0), (&["lb", "lbs"], 0.45359237)],
            Self::Years => &[(&["years", "year", "yrs", "yr", "y", "a", "jahre"], 1.0)],
            Self::Plain => &[(&["%"], 0.01)],
        }
    }

    /// What a number in the `written` unit is multiplied by; or else the unit to use.
    pub fn factor(self, written: &str) -> Result<f64, &'static str> {
        let length = Unit::named(written).filter(|_| matches!(self, Self::Length)).map(Unit::metres);
        let listed = self.units().iter().find(|(names, _)| names.contains(&written)).map(|unit| unit.1);
        // What stands beside a plain number, such as `0/1`, is a remark.
        length.or(listed).or(matches!(self, Self::Plain).then_some(1.0)).ok_or(self.units()[0].0[0])
    }
}
