//! The host driver: it hands stages to an engine, and replans routes between them.

use crate::backend::{Backend, Processor};
use crate::engine::cpu::bin;
use crate::engine::records::Setup;
use crate::engine::{Engine, Programme, Reading, Stage, State};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::scenario::limits::DURATION;
use crate::snapshot::Snapshot;
use crate::world::World;
use crate::world::records::Route;
use crate::world::routes::{Load, Planner};
use std::sync::Arc;
use std::time::Instant;

/// A scenario in motion.
#[non_exhaustive]
pub struct Simulation {
    pub(crate) world: Arc<World>,
    pub(crate) engine: Box<dyn Engine>,
    pub(crate) planner: Planner,
    pub(crate) programme: Programme,
    /// The steps handed to the engine.
    pub(crate) step: u32,
    /// Wall time spent stepping, replanning and waiting for the engine.
    pub(crate) stepping_seconds: f64,
}

impl Simulation {
    /// Meshes the plan, places the people and plans their routes.
    pub fn new(scenario: &Scenario, backend: Backend) -> Result<Self, Error> {
        Self::start(Arc::new(World::build(scenario)?), &Processor::open(backend)?)
    }

    /// The simulated time, s.
    pub fn time(&self) -> f64 {
        self.world.spec.model.time_at(self.step)
    }

    /// Simulates `seconds` more, rounded up to whole steps. The scenario's `duration` does not stop it.
    pub fn advance(&mut self, seconds: f64) -> Result<(), Error> {
        if !(0.0..=DURATION - self.time()).contains(&seconds) {
            return Err(Error::input(format!(
                "cannot advance by {seconds} s; give 0 or more, up to {DURATION} s in all"
            )));
        }
        self.advance_to(self.step + self.world.spec.model.steps_in(seconds))
    }

    /// The people as they are now.
    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        Ok(Snapshot::of(&self.reading()?, &self.world))
    }

    /// What is allowed in the scenario, but may not be meant.
    pub fn warnings(&self) -> &[String] {
        &self.world.warnings
    }

    pub(crate) fn start(world: Arc<World>, processor: &Processor) -> Result<Self> {
        Self::start_on(world.clone(), |state| processor.engine(&world, state))
    }

    pub(crate) fn start_on(world: Arc<World>, engine: impl FnOnce(State) -> Result<Box<dyn Engine>>) -> Result<Self> {
        let state = State::initial(&world, &Setup::of(&world).0);
        let mut simulation = Self::from_state(world, state, engine)?;
        simulation.engine.run(&mut [Stage::Census].into_iter())?;
        simulation.replan(true)?;
        simulation.engine.run(&mut [Stage::Decide].into_iter())?;
        simulation.engine.wait()?;
        Ok(simulation)
    }

    /// It has no routes yet.
    pub(crate) fn from_state(
        world: Arc<World>,
        mut state: State,
        engine: impl FnOnce(State) -> Result<Box<dyn Engine>>,
    ) -> Result<Self> {
        let ((setup, grid), step) = (Setup::of(&world), state.clock.step);
        bin::sort(&setup, &grid, &mut state);
        Ok(Self {
            engine: engine(state)?,
            planner: Planner::new(world.clone()),
            programme: Programme::of(&world),
            world,
            step,
            stepping_seconds: 0.0,
        })
    }

    /// Gives a simulation from a stored state the routes that it had. `planned_at` is a step.
    pub(crate) fn restore_routes(&mut self, planned_at: u32, loads: &[Load], routes: Vec<Route>) {
        self.engine.set_routes(0, &routes);
        self.engine.set_gates(&self.world.terrain.schedule.gates(self.step));
        self.planner.restore(planned_at, loads, routes);
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let started = Instant::now();
        let result = work(self);
        self.stepping_seconds += started.elapsed().as_secs_f64();
        result
    }

    pub(crate) fn advance_to(&mut self, target: u32) -> Result<()> {
        self.timed(|it| {
            while it.step < target {
                let change = it.world.terrain.schedule.next_change_after(it.step).unwrap_or(u32::MAX);
                let next =
                    target.min(change).min((it.step + 1).next_multiple_of(it.world.spec.model.steps_between_replans()));
                it.engine.run(&mut it.programme.between(it.step, next))?;
                it.arrive_at(next)?;
            }
            Ok(())
        })
    }

    /// Takes note that the engine has been given every stage up to `step`.
    pub(crate) fn arrive_at(&mut self, step: u32) -> Result<()> {
        self.step = step;
        let due = step.is_multiple_of(self.world.spec.model.steps_between_replans());
        if due || self.world.terrain.schedule.next_change_after(step - 1) == Some(step) {
            self.replan(due)
        } else {
            Ok(())
        }
    }

    fn replan(&mut self, with_census: bool) -> Result<()> {
        let census = with_census.then(|| self.engine.census()).transpose()?;
        for changed in self.planner.replan(self.step, census.as_deref()) {
            self.engine.set_routes(changed.start, &self.planner.routes[changed]);
        }
        self.engine.set_gates(&self.world.terrain.schedule.gates(self.step));
        Ok(())
    }

    pub(crate) fn order_reading(&mut self) -> Result<()> {
        self.timed(|it| it.engine.order_reading())
    }

    pub(crate) fn take_reading(&mut self) -> Result<Reading> {
        self.timed(|it| it.engine.take_reading())
    }

    pub(crate) fn reading(&mut self) -> Result<Reading> {
        self.order_reading()?;
        self.take_reading()
    }
}
