//! What is kept of a run as it goes.

use super::frames::Framer;
use super::replay::Replay;
use super::timeline::Timeline;
use crate::world::World;
use std::sync::Arc;

pub struct Recorder {
    pub world: Arc<World>,
    pub framer: Framer,
    pub timeline: Timeline,
    /// Whether nobody was getting anywhere at the last second.
    pub stalled: bool,
    pub replay: Option<Replay>,
    /// Those of the run, not of the scenario.
    pub warnings: Vec<String>,
}

impl Recorder {
    pub fn new(world: &Arc<World>, fps: f64) -> Self {
        Self {
            world: world.clone(),
            framer: Framer::new(world, fps),
            timeline: Timeline::new(world),
            stalled: false,
            replay: None,
            warnings: Vec::new(),
        }
    }
}
