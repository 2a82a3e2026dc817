//! One map at several moments, side by side.

use super::fields::Fields;
use super::quantity::{Quantity, When};
use crate::error::Result;
use crate::picture::Picture;
use crate::picture::map::Map;
use crate::picture::view::View;
use crate::results::frames::{Frame, Sink};
use crate::world::World;

pub const MOST_MOMENTS: usize = 12;

pub struct Strip<'a> {
    world: &'a World,
    moments: Vec<(f64, Fields<'a>)>,
}

/// Six whole seconds from the first hazard to the end, each twice as long after it as the one before, since
/// panic spreads faster than it fades.
pub fn usual_moments(world: &World, end: f64) -> Vec<f64> {
    let onsets = world.terrain.hazards.iter().map(|hazard| f64::from(hazard.start)).filter(|&start| start < end);
    let onset = onsets.reduce(f64::min).unwrap_or(0.0).max(0.0);
    let after = |share: f64| (onset + share * (end - onset)).ceil().min(end);
    let mut moments = [0.025, 0.05, 0.1, 0.2, 0.4, 0.8].map(after).to_vec();
    moments.dedup();
    moments
}

impl<'a> Strip<'a> {
    pub fn new(world: &'a World, times: &[f64], fps: f64) -> Self {
        let at = |&time: &f64| (time, Fields::new(world, When::At(time), fps));
        Self { world, moments: times.iter().map(at).collect() }
    }

    /// All moments share one scale.
    pub fn picture(&self, quantity: Quantity, view: &View, subtitle: &str) -> Result<Picture> {
        let moments: Vec<(f64, Vec<f32>)> =
            self.moments.iter().map(|(time, it)| Ok((*time, it.shown(quantity)?))).collect::<Result<_>>()?;
        let legend = quantity.legend(&moments.iter().flat_map(|moment| moment.1.clone()).collect::<Vec<_>>());
        let map = Map::strip(&self.world.spec, &self.world.terrain, view, legend, &moments);
        Ok(map.finish(&quantity.title_of_strip(), subtitle, None))
    }
}

impl Sink for Strip<'_> {
    fn take(&mut self, frame: &Frame) -> Result<()> {
        for (_, fields) in &mut self.moments {
            fields.take(frame)?;
        }
        Ok(())
    }
}
