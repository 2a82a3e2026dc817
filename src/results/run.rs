//! A whole run, from a world to a result folder.

use super::folder::{self, AGENTS, DENSITY_MAP, PANIC_MAP, SCENARIO, SUMMARY, TIMELINE, TRAJECTORIES};
use super::maps::{self, PeakMap};
use super::recorder::{Observer, Outcome, Recorder};
use super::summary::Summary;
use super::{agents, trajectories};
use crate::backend::Processor;
use crate::error::Result;
use crate::simulation::Simulation;
use crate::words::people;
use crate::world::World;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

pub struct Run {
    folder: PathBuf,
    processor: Processor,
    simulation: Simulation,
    recorder: Recorder,
    trajectories: trajectories::Writer,
    started: Instant,
    loading_seconds: f64,
}

impl Run {
    /// Writes nothing yet. `started` is when the scenario began to load.
    pub fn new(world: Arc<World>, processor: Processor, folder: &Path, started: Instant) -> Result<Self> {
        let (recorder, trajectories) =
            (Recorder::new(&world, world.spec.fps), trajectories::Writer::new(folder.join(TRAJECTORIES), 0));
        let simulation = Simulation::start(world, &processor)?;
        Ok(Self {
            folder: folder.into(),
            processor,
            simulation,
            recorder,
            trajectories,
            started,
            loading_seconds: started.elapsed().as_secs_f64(),
        })
    }

    pub fn claim_folder(&self, force: bool) -> Result<()> {
        folder::claim(&self.folder, folder::OF_A_RUN, force)?;
        folder::write(&self.folder.join(SCENARIO), self.simulation.world.spec.to_toml())
    }

    pub fn complete(mut self, observer: &mut dyn Observer) -> Result<Summary> {
        let complete = self.recorder.drive(&mut self.simulation, &mut self.trajectories, observer)?;
        self.trajectories.flush()?;
        let outcome = Outcome::of(&mut self.simulation)?;
        let mut summary = Summary::of(&outcome, &self.recorder, complete);
        summary.warning_of_those_remaining(&outcome).inspect(|warning| observer.warn(warning));
        (summary.backend, summary.adapter) = (self.processor.name().into(), self.processor.adapter());
        (summary.loading_seconds, summary.stepping_seconds) = (self.loading_seconds, self.simulation.stepping_seconds);

        agents::write(&self.folder.join(AGENTS), &outcome)?;
        self.recorder.timeline.write(&self.folder.join(TIMELINE))?;
        let subtitle =
            format!("{} over {:.0} s, seed {}", people(summary.agents), summary.simulated_seconds, summary.seed);
        for (name, map) in [(PANIC_MAP, PeakMap::Panic), (DENSITY_MAP, PeakMap::Density)] {
            folder::write(
                &self.folder.join(name),
                map.draw(&outcome.world, &outcome.peaks, maps::WIDTH, &subtitle).png(),
            )?;
        }
        summary.wall_seconds = self.started.elapsed().as_secs_f64();
        folder::write_json(&self.folder.join(SUMMARY), &summary)?;
        Ok(summary)
    }
}
