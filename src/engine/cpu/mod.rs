//! The CPU engine, which is also the reference. Each stage is a file with a twin in `shaders`.
//!
//! A person's result depends only on the state before the stage, so the number of threads changes nothing.

mod admit;
mod aggregate;
mod alert;
pub mod bin;
mod census;
mod choose;
mod contagion;
mod decide;
mod detour;
mod emotion;
mod gates;
mod groups;
mod guide;
mod hazard;
mod help;
mod keep_awake;
mod lanes;
mod lifts;
mod motion;
pub mod neighbours;
mod occupancy;
mod parties;
mod personal;
mod plain_sight;
mod prospects;
mod queues;
pub mod replay_frame;
mod route;
mod safety;
mod sample;
mod scene;
mod senders;
mod smoke;
mod spread;
mod stay;
mod strength;
mod tickets;
mod trace;
mod view;
mod walk;
mod wayfind;
mod workspace;

use super::records::{Dose, Permit, Setup};
use super::{Aggregate, Counters, Engine, Gathered, Lap, Ordered, Pending, Reading, Stage, State, Wanted};
use crate::error::Result;
use crate::model::motion::lanes::Discs;
use crate::model::records::NONE;
use crate::world::World;
use crate::world::records::{Gate, Route, RoutingUpdate, SoftRoute};
use crate::world::routes::Census;
use crate::world::zones::Zones;
use keep_awake::KeepAwake;
use scene::{CHUNK, Scene};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// From this many people on, it pays to keep the threads awake.
const KEEP_AWAKE_FROM: usize = 4 * CHUNK;

pub struct Cpu {
    scene: Scene,
    state: State,
    /// `State::tally`, while threads add to it.
    tally: Vec<AtomicU32>,
    /// The bodies again, as columns for the search.
    discs: Discs,
    /// Where each id's body is, or `NONE`. Only the stages of a tick need it.
    slots: Vec<u32>,
    slots_are_stale: bool,
    districts: Vec<workspace::District>,
    senders: workspace::Senders,
    intents: Vec<workspace::Intent>,
    sums: Vec<workspace::Sums>,
    sweep: workspace::Sweep,
    musters: Vec<workspace::Muster>,
    /// The doses of a second, in the order of the bodies.
    breaths: Vec<Dose>,
    replay_buffer: Vec<u8>,
}

impl Cpu {
    pub fn new(world: Arc<World>, state: State) -> Self {
        let (setup, grid) = Setup::of(&world);
        let people = world.people.traits.len();
        let mut engine = Self {
            state: State::default(),
            tally: Vec::new(),
            discs: Discs::with_room_for(people),
            slots: vec![NONE; people],
            slots_are_stale: true,
            districts: Vec::new(),
            senders: workspace::Senders::new(),
            intents: vec![Default::default(); people],
            sums: vec![Default::default(); world.terrain.tiling.tiles.len()],
            sweep: workspace::Sweep::over(&world.terrain.coarse_tiling),
            musters: Vec::new(),
            breaths: Vec::new(),
            replay_buffer: Vec::new(),
            scene: Scene {
                setup,
                grid,
                gates: Vec::new(),
                routes: vec![Route::NONE; world.terrain.ways.entries],
                soft_routes: vec![SoftRoute::default(); if world.spreads() { world.terrain.ways.entries } else { 0 }],
                forecast: Vec::new(),
                smoke: vec![0.0; 2 * world.terrain.smoke.values],
                routing_update: RoutingUpdate::default(),
                zones: Zones::of(&world.terrain.marks.zones),
                world,
            },
        };
        engine.restore(state);
        engine
    }

    /// Stages that follow each other and concern each person alone are run in one pass.
    fn run_stages(&mut self, stages: &[Stage]) {
        match stages[0] {
            Stage::Motion => self.motion(),
            Stage::Admit => self.admit(),
            Stage::Bin => self.bin(),
            Stage::Gates => self.gates(),
            Stage::Hazard => self.hazard(),
            Stage::Smoke => self.smoke(),
            Stage::Groups => self.groups(),
            Stage::Contagion => self.contagion(),
            Stage::Strength | Stage::Emotion | Stage::Decide => self.personal(stages),
            Stage::Parties => self.parties(),
            Stage::Alert => self.alert(),
            Stage::Tickets => self.tickets(),
            Stage::Guide => self.guide(),
            Stage::Spread => self.spread(),
            Stage::Trace => self.trace(),
            Stage::Lifts => self.lifts(),
            Stage::Help => self.help(),
            Stage::Wayfind => self.wayfind(),
            Stage::Census => self.census(),
            Stage::Queues => self.queues(),
        }
    }

    fn find_slots(&mut self) {
        if std::mem::take(&mut self.slots_are_stale) {
            for (slot, body) in (0..).zip(&self.state.bodies) {
                self.slots[body.id as usize] = if body.is_leaving() { NONE } else { slot };
            }
        }
    }

    fn tally_now(&self) -> Vec<u32> {
        self.tally.iter().map(|counter| counter.load(Relaxed)).collect()
    }
}

impl Engine for Cpu {
    fn run(&mut self, stages: &mut (dyn Iterator<Item = Stage> + Send)) -> Result<()> {
        // Within a pool already, as in a sweep, the other threads have runs of their own.
        let mut keep_awake =
            (self.slots.len() >= KEEP_AWAKE_FROM && rayon::current_thread_index().is_none()).then(KeepAwake::new);
        let threaded = self.slots.len() > CHUNK;
        let stages: Vec<Stage> = stages.collect();
        let mut run = || {
            for together in stages.chunk_by(|&first, &second| go_together(first, second)) {
                if let Some(keep_awake) = &mut keep_awake {
                    keep_awake.renew();
                }
                self.run_stages(together);
            }
        };
        // Entering the pool once is cheaper than waking it for each stage.
        if threaded {
            rayon::scope(|_| run())
        } else {
            run()
        }
        Ok(())
    }

    fn wait(&mut self) -> Result<()> {
        Ok(())
    }

    fn run_timed(&mut self, stages: &mut dyn Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        let lap = |stage: Stage| {
            let started = std::time::Instant::now();
            self.run(&mut [stage].into_iter())?;
            Ok(Lap {
                kernel: stage.name(),
                dispatches: 1,
                seconds: started.elapsed().as_secs_f64(),
                from_timestamps: false,
            })
        };
        stages.map(lap).collect()
    }

    fn take_world(&mut self, world: &Arc<World>) {
        self.scene.setup = Setup::of(world).0;
        self.scene.world = world.clone();
    }

    fn set_routes(&mut self, first: usize, routes: &[Route]) {
        self.scene.routes[first..first + routes.len()].copy_from_slice(routes);
    }

    fn set_soft_routes(&mut self, first: usize, routes: &[SoftRoute]) {
        self.scene.soft_routes[first..first + routes.len()].copy_from_slice(routes);
    }

    fn set_forecast(&mut self, table: &[f32]) {
        table.clone_into(&mut self.scene.forecast);
    }

    fn set_smoke(&mut self, first: usize, values: &[f32]) {
        self.scene.smoke[first..first + values.len()].copy_from_slice(values);
    }

    fn set_routing_update(&mut self, routing_update: RoutingUpdate) {
        self.scene.routing_update = routing_update;
    }

    fn set_gates(&mut self, gates: &[Gate]) {
        self.scene.gates = gates.to_vec();
    }

    fn order(&mut self, wanted: Wanted) -> Result<Ordered> {
        self.find_slots();
        let samples = if wanted.reading { self.samples() } else { Vec::new() };
        let clock = self.state.clock;
        let counters = Counters(self.tally_now());
        if let Some(slot) = wanted.replay_frame {
            self.replay_frame(slot);
        }
        let aggregate =
            wanted.aggregate.then(|| Aggregate { clock, counters: counters.clone(), totals: self.aggregate(&samples) });
        let reading = wanted.reading.then_some(Reading { clock, samples, counters });
        Ok(Ordered { reading: reading.map(Pending::ready), aggregate: aggregate.map(Pending::ready) })
    }

    fn order_census(&mut self) -> Result<Pending<Census>> {
        let State { clock, census, queues, permits, .. } = &self.state;
        let world = &self.scene.world;
        let mut full = Permit::used_up(permits, &world.terrain.schedule.quotas);
        full.extend(Counters(self.tally_now()).full_stays(&world.people.stays, self.scene.setup.gates));
        // Only weighted paths need the counts by tile.
        let counts = if world.spec.model.spreads() { Vec::new() } else { census.clone() };
        Ok(Pending::ready(Census { step: clock.step, counts, queues: queues.clone(), full }))
    }

    fn replay_buffer(&mut self, slots: u32) -> Result<Vec<u8>> {
        Ok(self.replay_buffer[..slots as usize * self.scene.setup.replay_frame_bytes()].to_vec())
    }

    fn outcome(&mut self) -> Result<Gathered> {
        // The results of a million people need the memory that stepping did.
        (self.state.moved, self.state.senses, self.state.work, self.intents, self.sums) = Default::default();
        let last = self.reading()?;
        let State { minds, strains, doses, peaks, cars, tickets, .. } = std::mem::take(&mut self.state);
        Ok(Gathered { last, minds, strains, doses, peaks, cars, tickets })
    }

    fn save(&mut self, _whole: bool) -> Result<State> {
        Ok(State { tally: self.tally_now(), ..self.state.clone() })
    }

    fn restore(&mut self, state: State) {
        self.tally = state.tally.iter().copied().map(AtomicU32::new).collect();
        self.state = state;
        let people = self.slots.len();
        self.state.senses.resize(people, Default::default());
        for list in [&mut self.state.bodies, &mut self.state.moved] {
            list.reserve_exact(people - list.len());
        }
        self.discs.fill(&self.state.bodies);
        self.sweep.forget_use();
        self.slots.fill(NONE);
        self.slots_are_stale = true;
    }
}

fn go_together(first: Stage, second: Stage) -> bool {
    matches!((first, second), (Stage::Strength, Stage::Emotion | Stage::Decide) | (Stage::Emotion, Stage::Decide))
}
