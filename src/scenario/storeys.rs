//! Repeated floors, and which floors a name, a number or a range stands for.

use super::floor_ref::FloorRef;
use super::limits::{EXTENT, SURFACES};
use super::smoke::Smoke;
use super::spec::{Floor, Spec, find};
use crate::error::Fault;
use std::collections::HashSet;
use std::fmt::Display;
use std::ops::Range;

impl Floor {
    /// The name and the elevation of each floor that it stands for.
    pub fn storeys(&self) -> Vec<(String, f64)> {
        let Some(repeat) = self.repeat else { return vec![(self.name.clone(), self.elevation)] };
        let first = self.first.unwrap_or(1);
        let rise = self.rise.unwrap_or(0.0);
        (0..repeat)
            .map(|above| (format!("{}{}", self.name, first + above), self.elevation + above as f64 * rise))
            .collect()
    }
}

impl Spec {
    /// Each floor as it is written, with the numbers of the floors that it stands for.
    pub fn numbered_floors(&self) -> impl Iterator<Item = (Range<usize>, &Floor)> {
        let mut next = 0;
        self.geometry.iter().chain(&self.floor).map(move |floor| {
            let first = next;
            next += floor.repeat.unwrap_or(1);
            (first..next, floor)
        })
    }

    pub(super) fn storeys(&self) -> Vec<(String, f64)> {
        self.geometry.iter().chain(&self.floor).flat_map(Floor::storeys).collect()
    }

    /// A name may also be that of a repeated floor, or a range such as `L3..L6`.
    pub fn floor_numbers(&self, floor: &FloorRef, key: &dyn Display) -> Result<Vec<usize>, Fault> {
        match floor {
            FloorRef::LeftOut => Ok(vec![0]),
            FloorRef::Number(number) => {
                let floors = self.numbered_floors().last().map_or(1, |(numbers, _)| numbers.end);
                Fault::unless_within(key, *number, 0..=floors - 1).map(|()| vec![*number])
            }
            FloorRef::Name(name) => self.floors_named(name, key),
            FloorRef::List(list) => {
                let mut numbers = Vec::new();
                for floor in list {
                    numbers.extend(self.floor_numbers(floor, key)?);
                }
                if numbers.is_empty() || numbers.iter().collect::<HashSet<_>>().len() < numbers.len() {
                    return Err(Fault::at(
                        key.to_string(),
                        "the list is empty, or has a floor twice; name each floor once",
                    ));
                }
                Ok(numbers)
            }
        }
    }

    fn floors_named(&self, name: &str, key: &dyn Display) -> Result<Vec<usize>, Fault> {
        if let Some((numbers, _)) = self.numbered_floors().find(|(_, floor)| floor.name == name) {
            return Ok(numbers.collect());
        }
        let storeys = self.storeys();
        let number = |name: &str| find(name.trim(), storeys.iter().map(|storey| storey.0.as_str()), "floor", key);
        let Some((first, last)) = name.split_once("..") else { return Ok(vec![number(name)?]) };
        let (first, last) = (number(first)?, number(last)?);
        Ok((first.min(last)..=first.max(last)).collect())
    }

    pub fn floor_number(&self, floor: &FloorRef, key: impl Display) -> Result<usize, Fault> {
        match self.floor_numbers(floor, &key)?[..] {
            [number] => Ok(number),
            ref several => {
                let last = &self.storeys()[several[several.len() - 1]].0;
                Err(Fault::at(key.to_string(), format!("that is {} floors; name one, such as `{last}`", several.len())))
            }
        }
    }

    /// Each with its list, its index and its key.
    pub(super) fn floor_refs(&mut self) -> Vec<(&'static str, usize, &'static str, &mut FloorRef)> {
        let mut all = Vec::new();
        macro_rules! add {
            ($($list:ident),*) => {
                $(all.extend(self.$list.iter_mut().enumerate().map(|(index, it)| (stringify!($list), index, "floor", &mut it.floor)));)*
            };
        }
        macro_rules! add_ends {
            ($($list:ident),*) => {
                $(for (index, it) in self.$list.iter_mut().enumerate() {
                    all.extend([(stringify!($list), index, "from", &mut it.from), (stringify!($list), index, "to", &mut it.to)]);
                })*
            };
        }
        add!(exit, door, waypoint, refuge, seats, line, zone, crowd, hazard);
        add_ends!(stair, stairwell, lift);
        all
    }

    pub(super) fn check_repeats(&self) -> Result<(), Fault> {
        for (key, floor) in self.floors() {
            let Some(repeat) = floor.repeat else {
                if floor.rise.is_some() || floor.first.is_some() {
                    return Err(Fault::at(key, "`rise` and `first` describe a repeated floor; give `repeat` too"));
                }
                continue;
            };
            Fault::unless_within(format_args!("{key}.repeat"), repeat, 1..=SURFACES)?;
            Fault::unless_within(format_args!("{key}.first"), floor.first.unwrap_or(1), 0..=SURFACES)?;
            Fault::unless_within(format_args!("{key}.rise"), floor.rise.unwrap_or(0.0), -EXTENT..=EXTENT)?;
            if floor.name.is_empty() || floor.rise.is_none() {
                let message =
                    "a repeated floor needs a `name` that its numbers follow, and the `rise` from each to the next";
                return Err(Fault::at(key, message));
            }
            if repeat > 1 && floor.rise.is_some_and(|rise| rise.abs() < 1.8) {
                return Err(Fault::at(
                    format!("{key}.rise"),
                    "storeys must be at least 1.8 m apart; give their height",
                ));
            }
        }
        match self.numbered_floors().last() {
            Some((numbers, _)) if numbers.end > SURFACES => {
                Err(Fault::at("floor", format!("{} floors are past the limit of {SURFACES}; use fewer", numbers.end)))
            }
            _ => Ok(()),
        }
    }

    /// Refuses what would put an entry on another storey than its author meant.
    pub(super) fn check_floor_refs(&mut self) -> Result<(), Fault> {
        self.check_repeats()?;
        let (names, heights): (Vec<String>, Vec<f64>) = self.storeys().into_iter().unzip();
        let first_is_ground = heights.iter().all(|height| height.abs() >= heights[0].abs());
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
        let names: Vec<String> = self.storeys().into_iter().map(|(name, _)| name).collect();
        let by_name = names.iter().any(|name| name.parse::<usize>().is_ok());
        for (.., floor) in self.floor_refs() {
            let number = match floor {
                FloorRef::Name(_) | FloorRef::List(_) => continue,
                FloorRef::Number(number) => *number,
                FloorRef::LeftOut => 0,
            };
            *floor = names.get(number).filter(|_| by_name).cloned().map_or(FloorRef::Number(number), FloorRef::Name);
        }
    }
}

impl Smoke {
    pub fn floors(&self, spec: &Spec, index: usize) -> Result<Vec<usize>, Fault> {
        match &self.floor {
            Some(floor) => spec.floor_numbers(floor, &format_args!("smoke.{index}.floor")),
            None if self.file.is_some() => Ok((0..spec.storeys().len()).collect()),
            None => Ok(vec![0]),
        }
    }
}
