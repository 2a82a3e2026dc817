//! The host driver: it hands stages to an engine, and replans routes between them.

mod allocator;
pub mod backend;
mod engine_choice;
mod people;
mod probe;
pub mod smoke_feed;
pub mod snapshot;
mod steering;
pub mod work;
pub mod workers;

use crate::engine::cpu::bin;
use crate::engine::records::Setup;
use crate::engine::{Engine, Ordered, Pending, Reading, Stage, StageList, State, Wanted};
use crate::error::{Error, Result};
use crate::scenario::limits::DURATION;
use crate::world::World;
use crate::world::records::RoutingUpdate;
use crate::world::routes::{Census, Changes, Memory, Planner};
use backend::{Processor, Started};
use smoke_feed::SmokeFeed;
use snapshot::Snapshot;
use std::sync::Arc;
use std::time::Instant;

/// Before the first step, people settle who takes which way in at most this many rounds.
const SETTLING_ROUNDS: u32 = 24;

/// With more people, memory counts for more than the milliseconds that it takes to give some back.
const LARGE_CROWD: usize = 100_000;

/// A scenario in motion.
#[non_exhaustive]
pub struct Simulation {
    pub(crate) world: Arc<World>,
    pub(crate) engine: Box<dyn Engine>,
    /// That of the engine.
    pub(crate) processor: Processor,
    pub(crate) planner: Planner,
    pub(crate) stage_list: StageList,
    smoke: Option<SmokeFeed>,
    /// The census that has yet to take effect.
    census: Option<Pending<Census>>,
    /// The scenario's, and then the engine's.
    pub(crate) warnings: Vec<String>,
    /// What a script has ordered since the last step.
    pub(crate) orders: Option<Orders>,
    /// The steps handed to the engine.
    pub(crate) step: u32,
    /// Wall time spent stepping, replanning and waiting for the engine.
    pub(crate) stepping_seconds: f64,
}

impl Simulation {
    /// The simulated time, s.
    pub fn time(&self) -> f64 {
        self.world.spec.model.time_at(self.step)
    }

    /// Simulates `seconds` more, rounded up to whole steps. The scenario's `duration` does not stop it.
    pub fn advance(&mut self, seconds: f64) -> Result<(), Error> {
        self.advance_while(seconds, &mut || true)
    }

    /// After each simulated second, `goes_on` may end the call.
    pub(crate) fn advance_while(&mut self, seconds: f64, goes_on: &mut dyn FnMut() -> bool) -> Result<()> {
        if !(0.0..=DURATION - self.time()).contains(&seconds) {
            return Err(Error::input(format!(
                "cannot advance by {seconds} s; give 0 or more, up to {DURATION} s in all"
            )));
        }
        self.carry_out_orders()?;
        let model = &self.world.spec.model;
        let end = self.step + model.steps_in(seconds);
        let second = model.steps_per_second();
        loop {
            self.advance_to(end.min((self.step + 1).next_multiple_of(second)))?;
            if self.step == end || !goes_on() {
                return self.engine.set_going();
            }
        }
    }

    /// The people as they are now.
    pub fn snapshot(&mut self) -> Result<Snapshot, Error> {
        if self.orders.as_ref().is_some_and(|orders| orders.changes_people(&self.world)) {
            self.carry_out_orders()?;
        }
        Ok(Snapshot::of(&self.reading()?, &self.world))
    }

    /// What is allowed in the scenario, but may not be meant; and why `Backend::Auto` has passed over a GPU.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    pub(crate) fn warnings_of_the_engine(&self) -> &[String] {
        &self.warnings[self.world.warnings.len()..]
    }

    pub(crate) fn start(world: Arc<World>, processor: &Processor) -> Result<Self> {
        let state = State::initial(&world, &Setup::of(&world).0);
        let mut simulation = Self::from_state(world, state, Memory::default(), None, processor)?;
        simulation.settle()?;
        simulation.engine.run(&mut [Stage::Census, Stage::Queues].into_iter())?;
        let census = simulation.engine.order_census()?.wait()?;
        simulation.replan(Some(census), None);
        simulation.engine.wait()?;
        Ok(simulation)
    }

    /// `census` has yet to take effect.
    pub(crate) fn from_state(
        world: Arc<World>,
        mut state: State,
        mut memory: Memory,
        census: Option<Census>,
        processor: &Processor,
    ) -> Result<Self> {
        let (setup, grid) = Setup::of(&world);
        let step = state.clock.step;
        bin::sort(&setup, &grid, &mut state);
        let mut smoke = SmokeFeed::of(&world);
        let second = step / world.spec.model.steps_per_second();
        if let Some(feed) = &mut smoke {
            memory.smoke = feed.costs_in_force(&world, second)?;
        }
        // A GPU has its kernels compiled while the routes are marched.
        let (started, planner) = rayon::join(|| processor.start(&world, state), || Planner::new(world.clone(), memory));
        let Started { mut engine, processor, warning } = started?;
        if world.people.traits.len() > LARGE_CROWD {
            allocator::release_free_memory();
        }
        if let Some(feed) = &mut smoke {
            feed.begin(&world, &mut *engine, second)?;
        }
        brief(&mut *engine, &planner, &Changes::all(&planner));
        Ok(Self {
            engine,
            processor,
            planner,
            smoke,
            stage_list: StageList::of(&world),
            census: census.map(Pending::ready),
            warnings: world.warnings.iter().cloned().chain(warning).collect(),
            orders: None,
            world,
            step,
            stepping_seconds: 0.0,
        })
    }

    /// Lets people choose and sees the queues that would follow, again and again with fewer second thoughts.
    /// Otherwise all would make for what is nearest, and many would have to turn.
    pub(crate) fn settle(&mut self) -> Result<()> {
        self.engine.run(&mut self.stage_list.stages().filter(|stage| matches!(stage, Stage::Hazard | Stage::Smoke)))?;
        let has_choices = self.world.terrain.ways.spaces.iter().any(|space| space.layers > 1);
        for round in 1..=SETTLING_ROUNDS {
            let chance = (6.0 / (round + 6) as f32).min(1.0);
            self.engine.set_routing_update(RoutingUpdate { round, chance, ..self.planner.routing_update() });
            self.engine.run(
                &mut self
                    .stage_list
                    .stages()
                    .filter(|stage| matches!(stage, Stage::Parties | Stage::Decide | Stage::Queues)),
            )?;
            let changes = self.planner.take_queues(self.engine.order_census()?.wait()?.queues);
            brief(&mut *self.engine, &self.planner, &changes);
            if !(changes.forecast && has_choices) {
                break;
            }
        }
        Ok(())
    }

    /// The census that has been taken, and has yet to take effect.
    pub(crate) fn pending_census(&mut self) -> Result<Option<Census>> {
        let census = self.census.take().map(Pending::wait).transpose()?;
        self.census = census.clone().map(Pending::ready);
        Ok(census)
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
                let second = (it.step + 1).next_multiple_of(it.world.spec.model.steps_per_second());
                let next = target.min(second).min(it.planner.next_news_after(it.step));
                it.engine.run(&mut it.stage_list.between(it.step, next))?;
                it.arrive_at(next)?;
            }
            Ok(())
        })
    }

    /// Takes note that the engine has been given every stage up to `step`. A census takes effect a second after it was
    /// taken, so the host finds it ready and the engine has work in hand.
    pub(crate) fn arrive_at(&mut self, step: u32) -> Result<()> {
        self.step = step;
        let model = &self.world.spec.model;
        let is_whole_second = step.is_multiple_of(model.steps_per_second());
        let is_counted = step.is_multiple_of(model.steps_between_replans());
        let due = self.census.take_if(|_| is_whole_second);
        if is_counted {
            self.census = Some(self.engine.order_census()?);
        }
        let has_news = self.planner.next_news_after(step - 1) == step;
        if due.is_some() || has_news || (is_whole_second && self.smoke.is_some()) {
            self.engine.set_going()?;
        }
        let census = due.map(Pending::wait).transpose()?;
        let smoke = match &mut self.smoke {
            Some(feed) if is_whole_second => {
                feed.go_on(&self.world, &mut *self.engine, step / model.steps_per_second())?
            }
            _ => None,
        };
        if census.is_some() || smoke.is_some() || has_news {
            self.replan(census, smoke);
        }
        Ok(())
    }

    pub(crate) fn replan(&mut self, census: Option<Census>, smoke: Option<Vec<f32>>) {
        let changes = self.planner.replan(self.step, census, smoke);
        brief(&mut *self.engine, &self.planner, &changes);
    }

    pub(crate) fn order(&mut self, wanted: Wanted) -> Result<Ordered> {
        self.timed(|it| it.engine.order(wanted))
    }

    pub(crate) fn wait_for<T: Send + 'static>(&mut self, pending: Pending<T>) -> Result<T> {
        self.timed(|it| it.engine.set_going().and_then(|()| pending.wait()))
    }

    pub(crate) fn reading(&mut self) -> Result<Reading> {
        self.timed(|it| it.engine.reading())
    }
}

/// Tells an engine what a planner has planned.
pub(crate) fn brief(engine: &mut dyn Engine, planner: &Planner, changes: &Changes) {
    for entries in &changes.routes {
        engine.set_routes(entries.start, &planner.routes()[entries.clone()]);
        if let Some(soft) = planner.soft_routes().get(entries.clone()) {
            engine.set_soft_routes(entries.start, soft);
        }
    }
    if changes.forecast {
        engine.set_forecast(planner.forecast());
    }
    engine.set_routing_update(planner.routing_update());
    engine.set_gates(&planner.gates());
}

pub struct Orders {
    pub world: World,
    /// The ids of those who were sent anywhere.
    pub sent: Vec<u32>,
    /// By id.
    pub panics: Vec<(usize, f32)>,
    /// The waypoints whose people may go.
    pub released: Vec<u32>,
}
