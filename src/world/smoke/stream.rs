//! The values of smoke at one moment after another. Only the two frames round that moment are held.

use super::{Given, Plane, SmokeField};
use crate::error::Result;
use crate::model::records::NONE;
use crate::model::smoke::{FRESH_AIR, Smoke};
use rayon::prelude::*;

/// A given value that changes at a moment is taken this long before it, for the second that ends there, s.
const JUST_BEFORE: f64 = 1e-9;
/// Fewer values than this are read on the calling thread.
const PARALLEL_FROM: usize = 100_000;

/// A frame's number, and a plane's values in it.
#[derive(Clone)]
struct Frame(u32, Vec<f32>);

pub struct Stream {
    frames: Vec<[Frame; 2]>,
    /// Those of the moment that was last moved to.
    pub values: Vec<f32>,
}

impl Given {
    fn at(&self, time: f64) -> f32 {
        if self.during.contains(&time) { self.level.at(time) as f32 } else { FRESH_AIR[self.quantity as usize] }
    }
}

impl Plane {
    fn fill(&self, time: f64, settings: &Smoke, frames: &mut [Frame; 2], values: &mut [f32]) -> Result<()> {
        if time < self.start {
            values.fill(FRESH_AIR[self.quantity as usize]);
            return Ok(());
        }
        let (numbers, share) = self.file.frames_round(time - self.start);
        if frames[1].0 == numbers[0] {
            frames.swap(0, 1);
        }
        let [least, most] = [*self.quantity.range().start() as f32, *self.quantity.range().end() as f32];
        let needed = if share > 0.0 { 2 } else { 1 };
        for (frame, number) in frames.iter_mut().zip(numbers).take(needed).filter(|(frame, number)| frame.0 != *number)
        {
            frame.0 = NONE;
            self.file.read(number, self.part.clone(), &mut frame.1)?;
            for value in &mut frame.1 {
                *value = self.conversion.apply(*value, settings.visibility_factor).clamp(least, most);
            }
            frame.0 = number;
        }
        for ((value, before), after) in values.iter_mut().zip(&frames[0].1).zip(&frames[needed - 1].1) {
            *value = before + (after - before) * share;
        }
        Ok(())
    }
}

impl SmokeField {
    /// The given values, which come first among those of a moment.
    pub fn given_at(&self, time: f64) -> Vec<f32> {
        self.given.iter().map(|given| given.at(time)).collect()
    }

    pub fn given_just_before(&self, time: f64) -> Vec<f32> {
        self.given_at(time - JUST_BEFORE)
    }
}

impl Stream {
    pub fn of(field: &SmokeField) -> Self {
        let none = Frame(NONE, Vec::new());
        Self { frames: vec![[none.clone(), none]; field.planes.len()], values: vec![0.0; field.values] }
    }

    pub fn move_to(&mut self, field: &SmokeField, settings: &Smoke, time: f64) -> Result<()> {
        let (given, mut rest) = self.values.split_at_mut(field.given.len());
        given.copy_from_slice(&field.given_at(time));
        let mut tasks = Vec::new();
        for (plane, frames) in field.planes.iter().zip(&mut self.frames) {
            let (own, later) = rest.split_at_mut(plane.part.len());
            tasks.push((plane, frames, own));
            rest = later;
        }
        let fill = |(plane, frames, values): (&Plane, _, _)| plane.fill(time, settings, frames, values);
        if field.values < PARALLEL_FROM {
            tasks.into_iter().try_for_each(fill)
        } else {
            tasks.into_par_iter().try_for_each(fill)
        }
    }
}
