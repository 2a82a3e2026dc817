//! How an entry says which floor it is on.

use super::spec::{Spec, find};
use crate::error::Fault;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A floor by name or by number. Left out, it is the first.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a floor's name, or its number counted from 0")]
pub enum FloorRef {
    Number(usize),
    Name(String),
    #[default]
    #[serde(skip)]
    LeftOut,
}

impl Spec {
    pub fn floor_number(&self, floor: &FloorRef, key: impl std::fmt::Display) -> Result<usize, Fault> {
        let names = || self.geometry.iter().chain(&self.floor).map(|floor| floor.name.as_str());
        match floor {
            FloorRef::Name(name) => find(name, names(), "floor", key),
            FloorRef::Number(number) => Fault::unless_within(key, *number, 0..=names().count() - 1).map(|()| *number),
            FloorRef::LeftOut => Ok(0),
        }
    }

    /// Each with its list, its index and its key.
    fn floor_refs(&mut self) -> Vec<(&'static str, usize, &'static str, &mut FloorRef)> {
        let mut all = Vec::new();
        macro_rules! add {
            ($($list:ident),*) => {
                $(all.extend(self.$list.iter_mut().enumerate().map(|(index, it)| (stringify!($list), index, "floor", &mut it.floor)));)*
            };
        }
        add!(exit, door, waypoint, line, zone, crowd, hazard);
        for (index, stair) in self.stair.iter_mut().enumerate() {
            all.extend([("stair", index, "from", &mut stair.from), ("stair", index, "to", &mut stair.to)]);
        }
        all
    }

    /// Refuses what would put an entry on another storey than its author meant.
    pub(super) fn check_floor_refs(&mut self) -> Result<(), Fault> {
        let (names, heights): (Vec<String>, Vec<f64>) =
            self.floors().map(|(_, floor)| (floor.name.clone(), floor.elevation.abs())).unzip();
        let first_is_ground = heights.iter().all(|&height| height >= heights[0]);
        for (list, index, key, floor) in self.floor_refs() {
            let message = match floor {
                FloorRef::Number(number)
                    if names.iter().position(|name| *name == number.to_string()).is_some_and(|it| it != *number) =>
                {
                    format!("{number} is the name of one floor and the number of another; write the name, in quotes")
                }
                FloorRef::LeftOut if list == "exit" && !first_is_ground => {
                    "it is left out, and the first floor listed is not the one at ground level; say which floor".into()
                }
                _ => continue,
            };
            return Err(Fault::at(format!("{list}.{index}.{key}"), message));
        }
        Ok(())
    }

    /// Writes each reference so that `check_floor_refs` takes it. The floors must have their names.
    pub(super) fn fill_floor_refs(&mut self) {
        let names: Vec<String> = self.floors().map(|(_, floor)| floor.name.clone()).collect();
        let by_name = names.iter().any(|name| name.parse::<usize>().is_ok());
        for (.., floor) in self.floor_refs() {
            let number = match floor {
                FloorRef::Name(_) => continue,
                FloorRef::Number(number) => *number,
                FloorRef::LeftOut => 0,
            };
            *floor = names.get(number).filter(|_| by_name).cloned().map_or(FloorRef::Number(number), FloorRef::Name);
        }
    }
}
