//! A run into a checkpoint, and out of one again.

use super::checkpoint::{self, Checkpoint, Header, refusal};
use super::folder::{self, CHECKPOINT, SCENARIO, SUMMARY};
use super::run::{Job, Run};
use crate::backend::Processor;
use crate::engine::State;
use crate::engine::records::{Clock, Setup};
use crate::error::Result;
use crate::scenario::Scenario;
use crate::simulation::Simulation;
use crate::world::World;
use bytemuck::cast_slice;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

/// The lists of `State` whose length the scenario fixes.
macro_rules! with_fixed_lists {
    ($action:ident) => {
        $action!(minds, work, memory, groups, searches, visits, spots, permits, tally, peaks)
    };
}

fn mesh_checksum(world: &World) -> u32 {
    crc32fast::hash(cast_slice(&world.terrain.mesh.corners))
}

impl Checkpoint {
    /// Fails if the folder is that of another scenario.
    pub fn scenario_for(&self, folder: &Path) -> Result<Scenario> {
        let (path, beside) = (folder.join(CHECKPOINT), folder.join(SCENARIO));
        let scenario = Scenario::named(&path.display().to_string(), &self.header.scenario, &[])?;
        if beside.exists() && Scenario::load(&beside)?.to_toml() != scenario.to_toml() {
            return Err(refusal(
                &path,
                format!("it belongs to another run, since its scenario or seed is not that of {}", beside.display()),
            ));
        }
        Ok(scenario)
    }
}

impl Run {
    pub(super) fn write_checkpoint(&mut self) -> Result<()> {
        self.trajectories.flush()?;
        self.trajectories.sync()?;
        let (state, planner, recorder) =
            (self.simulation.engine.save(false)?, &self.simulation.planner, &self.recorder);
        let header = Header {
            version: env!("CARGO_PKG_VERSION").into(),
            name: self.job.name.clone(),
            scenario: self.world().spec.to_toml(),
            mesh: mesh_checksum(self.world()),
            backend: self.processor.name().into(),
            every: self.job.every,
            figures_only: self.job.figures_only,
            replanned_at: planner.planned_at,
            parts: self.trajectories.parts,
            next_frame: recorder.framer.next,
            replay_interval: recorder.replay.as_ref().map_or(0, |replay| replay.interval),
            stalled: recorder.watch.stalled,
            warnings: recorder.warnings.clone(),
            loading_seconds: self.loading_seconds,
            stepping_seconds: self.simulation.stepping_seconds,
            wall_seconds: self.earlier_seconds + self.started.elapsed().as_secs_f64(),
            lists: Vec::new(),
        };
        let (clock, loads) = ([state.clock], planner.loads());
        let mut lists: Vec<(&str, &[u8])> = vec![
            ("clock", cast_slice(&clock)),
            ("bodies", cast_slice(&state.bodies)),
            ("loads", cast_slice(&loads)),
            ("routes", cast_slice(&planner.routes)),
            ("timeline", cast_slice(&recorder.timeline.cells)),
            ("anchors", cast_slice(&recorder.watch.anchors)),
            ("replay", recorder.replay.as_ref().map_or(&[], |replay| &replay.bytes)),
        ];
        macro_rules! add {
            ($($name:ident),*) => { lists.extend([$((stringify!($name), cast_slice(&state.$name))),*]) };
        }
        with_fixed_lists!(add);
        checkpoint::write(&self.job.folder.join(CHECKPOINT), header, &lists)
    }

    /// `every` replaces the checkpoint's own interval. What was recorded after the checkpoint is made again.
    pub fn resume(folder: &Path, checkpoint: &Checkpoint, processor: Processor, every: Option<f64>) -> Result<Self> {
        let (started, header, lock) = (Instant::now(), &checkpoint.header, folder::claim(folder, &[], false)?);
        let world = Arc::new(World::build(&checkpoint.scenario_for(folder)?)?);
        if header.mesh != mesh_checksum(&world) {
            return Err(refusal(
                &folder.join(CHECKPOINT),
                format!(
                    "it was made on another mesh of the plan, by Throng {} on another kind of machine",
                    header.version
                ),
            ));
        }
        let mut state = State::initial(&world, &Setup::of(&world).0);
        state.clock = checkpoint.list::<Clock>("clock", Some(1))?[0];
        state.bodies = checkpoint.list("bodies", Some(state.clock.present as usize))?;
        macro_rules! take {
            ($($name:ident),*) => { $(state.$name = checkpoint.list(stringify!($name), Some(state.$name.len()))?;)* };
        }
        with_fixed_lists!(take);
        let mut simulation = Simulation::from_state(world.clone(), state, |state| processor.engine(&world, state))?;
        simulation.restore_routes(
            header.replanned_at,
            &checkpoint.list("loads", None)?,
            checkpoint.list("routes", Some(world.terrain.route_entries()))?,
        );
        simulation.stepping_seconds = header.stepping_seconds;

        let job = Job {
            folder: folder.into(),
            name: header.name.clone(),
            every: every.or(header.every),
            figures_only: header.figures_only,
        };
        let mut run = Self {
            earlier_seconds: header.wall_seconds,
            loading_seconds: header.loading_seconds,
            ..Self::of(simulation, processor, job, lock, started)
        };
        let recorder = &mut run.recorder;
        (recorder.framer.next, recorder.watch.stalled, recorder.warnings) =
            (header.next_frame, header.stalled, header.warnings.clone());
        (recorder.timeline.cells, recorder.watch.anchors) =
            (checkpoint.list("timeline", None)?, checkpoint.list("anchors", None)?);
        if let Some(replay) = &mut recorder.replay {
            (replay.interval, replay.bytes) = (header.replay_interval.max(1), checkpoint.list("replay", None)?);
        }
        run.trajectories.go_back_to(header.parts)?;
        folder::remove(&folder.join(SUMMARY))?;
        run.write_scenario()?;
        Ok(run)
    }
}
