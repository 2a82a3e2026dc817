//! A run that is kept in memory.

use crate::error::Result;
use crate::results::frames::{Frame, Moment};
use crate::results::outcome::Outcome;
use crate::results::recorder::Recorder;
use crate::results::summary::Summary;
use crate::results::timeline::Timeline;
use crate::scenario::Scenario;
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::world::World;
use std::sync::Arc;

pub struct Trial {
    pub summary: Summary,
    pub outcome: Outcome,
    pub timeline: Timeline,
    pub frames: Vec<Frame>,
}

impl Trial {
    /// Keeps frames at `fps`, whatever the scenario says.
    pub fn run(scenario: &Scenario, processor: &Processor, fps: f64) -> Result<Self> {
        Self::of(World::build(scenario)?, processor, fps)
    }

    pub fn of(world: World, processor: &Processor, fps: f64) -> Result<Self> {
        Self::finish(Simulation::start(Arc::new(world), processor)?, fps)
    }

    pub fn finish(mut simulation: Simulation, fps: f64) -> Result<Self> {
        let mut recorder = Recorder::new(&simulation.world, fps);
        let mut frames = Vec::new();
        let world = simulation.world.clone();
        let mut keep = |moment: &Moment| {
            frames.push(moment.frame(&world));
            Ok(())
        };
        recorder.drive(&mut simulation, &mut keep, &mut ())?;
        let outcome = Outcome::of(&mut simulation)?;
        Ok(Self { summary: Summary::of(&outcome, &recorder, true), outcome, timeline: recorder.timeline, frames })
    }
}
