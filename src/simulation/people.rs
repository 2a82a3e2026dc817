//! What a script can do to people between two steps: change them, and add more.

use super::Simulation;
use crate::error::{Error, Fault};
use crate::scenario::crowd::FASTEST;
use std::ops::Range;

impl Simulation {
    /// Sets each person's panic, from 0 to 1. The emotion model goes on from there; with `none` it stays as it is.
    /// In this call and the two after it, one value holds for all.
    pub fn set_panic(&mut self, ids: &[u32], values: &[f32]) -> Result<(), Error> {
        let changes = self.changes("panic", ids, values, 1.0)?;
        self.orders().panics.extend(changes);
        Ok(())
    }

    /// Sets each person's calm speed on the level, m/s. Their top speed rises with it if need be, and their speeds on stairs stay.
    pub fn set_speed(&mut self, ids: &[u32], values: &[f32]) -> Result<(), Error> {
        let changes = self.changes("speed", ids, values, FASTEST as f32)?;
        let traits = &mut self.orders().world.people.traits;
        for (id, speed) in changes {
            (traits[id].speed, traits[id].max_speed) = (speed, traits[id].max_speed.max(speed));
        }
        Ok(())
    }

    /// Sets how hard each person pushes while calm, from 0 to 1.
    pub fn set_urgency(&mut self, ids: &[u32], values: &[f32]) -> Result<(), Error> {
        let changes = self.changes("urgency", ids, values, 1.0)?;
        let traits = &mut self.orders().world.people.traits;
        for (id, urgency) in changes {
            traits[id].urgency = urgency;
        }
        Ok(())
    }

    /// Adds people who are like those of a crowd, each alone, and returns their ids. The positions are in the metres of the
    /// snapshots. Without a name it is the first crowd, and without a floor's number it is that crowd's floor.
    pub fn add(
        &mut self,
        positions: &[[f64; 2]],
        crowd: Option<&str>,
        floor: Option<u32>,
    ) -> Result<Range<u32>, Error> {
        let mut world = self.world_as_ordered().clone();
        let mut warnings = Vec::new();
        let ids = world.add_people(positions, crowd, floor, &mut warnings)?;
        if !ids.is_empty() {
            self.orders().world = world;
        }
        self.warnings.extend(warnings);
        Ok(ids)
    }

    pub(super) fn check_ids(&self, call: &str, ids: &[u32]) -> Result<(), Fault> {
        let people = self.world_as_ordered().people.traits.len();
        match ids.iter().find(|&&id| id as usize >= people) {
            Some(id) => Err(Fault::at(call, format!("nobody has the id {id}; the ids are below {people}"))),
            None => Ok(()),
        }
    }

    fn changes(&self, what: &str, ids: &[u32], values: &[f32], most: f32) -> Result<Vec<(usize, f32)>, Fault> {
        let call = format!("set.{what}");
        self.check_ids(&call, ids)?;
        if values.len() != 1 && values.len() != ids.len() {
            let message =
                format!("there are {} values for {} ids; give one for each, or one for all", values.len(), ids.len());
            return Err(Fault::at(call, message));
        }
        for &value in values {
            Fault::unless_within(&call, value, 0.0..=most)?;
        }
        Ok(ids.iter().map(|&id| id as usize).zip(values.iter().copied().cycle()).collect())
    }
}
