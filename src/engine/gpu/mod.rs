//! The GPU engine: the host only records dispatches, and reads back what it ordered.

pub mod batch;
mod buffers;
mod commands;
mod contents;
pub mod device;
mod entry_points;
mod grant;
mod kernels;
mod orders;
mod readback;
mod records;
#[cfg(all(test, target_os = "linux"))]
mod registers;
mod rewriting;
mod shaders;
#[cfg(test)]
mod tests;
pub mod timing;
mod uniforms;
mod wide_records;
mod world_index;

use super::records::{ADMITTED, Setup};
use super::schema::{Life, Width};
use super::{Engine, Gathered, LISTS, Lap, Ordered, Pending, Stage, State, Wanted};
use crate::error::Result;
use crate::world::World;
use crate::world::people::Stays;
use crate::world::records::{Gate, Quota, Route, RoutingUpdate, SoftRoute};
use crate::world::routes::Census;
use batch::{Batches, Place};
use buffers::Address;
use commands::{Command, Dispatch};
use contents::Contents;
use kernels::Program;
use readback::Spares;
use records::{Offsets, contagion_work};
use std::sync::Arc;

pub use uniforms::MOST_PLACES;

/// One world on a device.
pub struct Gpu {
    place: Place,
    setup: Setup,
    offsets: Offsets,
    tiles: usize,
    /// Whether the planner reads the counts by tile.
    has_weighted_paths: bool,
    quotas: Arc<[Quota]>,
    stays: Arc<Stays>,
    /// The room of each of `LISTS`.
    list_bytes: Vec<usize>,
    /// The steps given, which the device's own clock must match.
    step: u32,
    spares: Spares,
    /// The frames of the replay, which stay on the device until the end or a checkpoint.
    replay_buffer: Option<wgpu::Buffer>,
}

impl Gpu {
    pub fn new(batches: &Batches, world: &World, state: &State) -> Result<Self> {
        let (setup, grid) = Setup::of(world);
        let contents = Contents::of(&batches.device, world, &setup, &grid)?;
        let mut engine = Self {
            place: batches.place_for(world, Program::of(world, &setup, &batches.device), &contents)?,
            setup,
            offsets: contents.offsets,
            tiles: state.peaks.len(),
            has_weighted_paths: !world.spec.model.spreads(),
            quotas: world.terrain.schedule.quotas.as_slice().into(),
            stays: world.people.stays.clone().into(),
            list_bytes: LISTS.iter().map(|list| (list.room)(&setup, world) * list.item_bytes).collect(),
            step: 0,
            spares: Spares::default(),
            replay_buffer: None,
        };
        for part in &contents.parts {
            engine.place.write(part.name, 0, &part.start);
        }
        for (name, bytes) in &contents.records {
            engine.place.write(name, 0, bytes);
        }
        if engine.place.batch.is_shared() {
            engine.load(state);
        } else {
            engine.warm_up(state)?;
        }
        Ok(engine)
    }

    /// Some drivers compile a kernel when it first runs. This runs each over nobody, then loads `state`.
    fn warm_up(&mut self, state: &State) -> Result<()> {
        self.place.write("width", 0, &[1u32; 3]);
        let kernels = 0..self.place.batch.kernels.len();
        self.place.ask(kernels.map(|kernel| Command::Dispatch(self.dispatch(kernel))));
        self.load(state);
        self.wait()
    }

    fn dispatch(&self, number: usize) -> Dispatch {
        let kernel = &self.place.batch.kernels[number];
        let work = match kernel.width {
            Width::PairsInSight => contagion_work(&self.setup) / self.offsets.slices as usize,
            _ => self.setup.people as usize,
        };
        let begins_step = kernel.stage == Some(Stage::Motion);
        Dispatch { kernel: number, begins_step, groups: kernel.groups(&self.setup), work }
    }

    /// With no stage, those of orders. A kernel whose work grows with the pairs in sight has one for each slice.
    fn dispatches_of(&self, stage: Option<Stage>) -> impl Iterator<Item = Dispatch> {
        let kernels = self.place.batch.kernels.iter().enumerate().filter(move |(_, kernel)| kernel.stage == stage);
        kernels.flat_map(|(number, kernel)| {
            let slices = if matches!(kernel.width, Width::PairsInSight) { self.offsets.slices } else { 1 };
            std::iter::repeat_n(self.dispatch(number), slices as usize)
        })
    }

    /// `state` is that between two steps.
    fn load(&mut self, state: &State) {
        self.place.write("clock", 0, &[state.clock]);
        self.place.write("width", 0, &[state.clock.present.div_ceil(records::GROUP), 1, 1]);
        for (list, values) in state.lists().filter(|(list, _)| list.life != Life::Passing) {
            self.place.write(list.name, 0, values.bytes());
        }
        self.step = state.clock.step;
    }
}

impl Engine for Gpu {
    fn run(&mut self, stages: &mut (dyn Iterator<Item = Stage> + Send)) -> Result<()> {
        let stages: Vec<Stage> = stages.collect();
        self.place.ask(stages.iter().flat_map(|&stage| self.dispatches_of(Some(stage))).map(Command::Dispatch));
        self.step += stages.iter().filter(|&&stage| stage == Stage::Bin).count() as u32;
        self.place.batch.device.check()
    }

    /// The runs of a batch go on until they need an answer, which keeps its rounds few.
    fn set_going(&mut self) -> Result<()> {
        if self.place.batch.is_shared() { Ok(()) } else { self.place.submit() }
    }

    fn wait(&mut self) -> Result<()> {
        self.place.submit()?;
        if self.place.batch.is_shared() { Ok(()) } else { self.place.batch.device.wait(None) }
    }

    fn run_timed(&mut self, stages: &mut dyn Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        self.time_kernels(stages)
    }

    fn take_world(&mut self, world: &Arc<World>) {
        self.setup = Setup::of(world).0;
        self.place.write("setup", 0, &[self.setup]);
        self.place.write("traits", 0, &world.people.traits);
        self.place.write("hazards", 0, &world.terrain.hazards);
    }

    fn set_routes(&mut self, first: usize, routes: &[Route]) {
        self.place.write("routes", first, routes);
    }

    fn set_soft_routes(&mut self, first: usize, routes: &[SoftRoute]) {
        self.place.write("soft_routes", first, routes);
    }

    fn set_forecast(&mut self, table: &[f32]) {
        self.place.write("tables", self.offsets.forecast as usize, table);
    }

    fn set_smoke(&mut self, first: usize, values: &[f32]) {
        self.place.write("smoke_values", first, values);
    }

    fn set_routing_update(&mut self, routing_update: RoutingUpdate) {
        self.place.write("routing_update", 0, &[routing_update]);
    }

    fn set_gates(&mut self, gates: &[Gate]) {
        self.place.write("gates", 0, gates);
    }

    fn order(&mut self, wanted: Wanted) -> Result<Ordered> {
        Ok(self.place_order(wanted))
    }

    fn order_census(&mut self) -> Result<Pending<Census>> {
        Ok(self.place_order_of_census(self.has_weighted_paths))
    }

    fn replay_buffer(&mut self, slots: u32) -> Result<Vec<u8>> {
        let Some(buffer) = self.replay_buffer.clone() else { return Ok(Vec::new()) };
        self.fetch(Address { buffer, offset: 0 }, slots as usize * self.setup.replay_frame_bytes()).wait()
    }

    fn outcome(&mut self) -> Result<Gathered> {
        self.gathered()
    }

    fn save(&mut self, whole: bool) -> Result<State> {
        let clock = self.list("clock", 1);
        let order = |(list, &bytes): (&super::schema::List, &usize)| {
            (whole || list.life != Life::Passing).then(|| self.list::<u8>(list.name, bytes))
        };
        let ordered: Vec<_> = LISTS.iter().zip(&self.list_bytes).map(order).collect();
        let mut state = State { clock: clock.wait()?[0], ..Default::default() };
        for ((_, values), bytes) in state.lists_mut().zip(ordered) {
            if let Some(bytes) = bytes {
                values.set_bytes(&bytes.wait()?);
            }
        }
        state.bodies.truncate(state.clock.present as usize);
        if whole {
            state.moved.truncate((state.clock.present + state.tally[ADMITTED as usize]) as usize);
            // The kernels list the tiles in any order.
            state.census = self.place_order_of_census(true).wait()?.counts;
        }
        Ok(state)
    }

    fn restore(&mut self, state: State) {
        self.load(&state);
    }
}
