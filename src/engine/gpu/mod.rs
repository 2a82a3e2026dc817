//! The GPU engine: the host only records dispatches, and reads back what it ordered.

mod buffers;
pub mod device;
mod kernels;
mod readback;
mod records;
mod shaders;
#[cfg(test)]
mod tests;
pub mod timing;

use super::records::{ADMITTED, CUT_SHORT, Clock, OCCUPIED, Permit, Sample, Setup};
use super::{Engine, Gathered, Lap, Programme, Reading, Stage, State};
use crate::error::{Error, Result};
use crate::model::records::{BUCKETS, Body, Sense};
use crate::world::World;
use crate::world::records::{Bulletin, Gate, QUEUE_ROW, Route, Spot};
use crate::world::routes::{Census, Count};
use buffers::Buffers;
use bytemuck::Pod;
use device::Device;
use kernels::Kernel;
use readback::{Parts, Readback};
use std::collections::VecDeque;
use std::sync::Arc;

/// People × dispatches in one submission. Windows resets a GPU that is busy with one for about 2 s.
const WORK_PER_SUBMISSION: usize = 20_000_000;
const MOST_DISPATCHES_PER_SUBMISSION: usize = 1000;

/// In a crowd at 3 people/m², counting 30 pairs as one person in any other dispatch.
fn contagion_work(setup: &Setup) -> usize {
    setup.people as usize * (setup.perception * setup.perception / 3.0).ceil() as usize
}

pub struct Gpu {
    device: Arc<Device>,
    setup: Setup,
    patches: usize,
    counters: usize,
    buffers: Buffers,
    kernels: Vec<Kernel>,
    /// The steps submitted, which the device's own clock must match.
    step: u32,
    readings: VecDeque<(Readback, u32)>,
    census_on_order: Option<(Readback, u32)>,
    spare: Vec<wgpu::Buffer>,
    /// The host stays at most two submissions ahead.
    in_flight: VecDeque<wgpu::SubmissionIndex>,
}

impl Gpu {
    pub fn new(device: Arc<Device>, world: &World, state: State) -> Result<Self> {
        Self::with_edited_source(device, world, state, &|source| source)
    }

    pub fn with_edited_source(
        device: Arc<Device>,
        world: &World,
        state: State,
        edit: &dyn Fn(String) -> String,
    ) -> Result<Self> {
        let (setup, grid) = Setup::of(world);
        let (buffers, stages) =
            (Buffers::new(device.clone(), world, &setup, &grid)?, Programme::of(world).stages().collect::<Vec<_>>());
        let features = shaders::Features::of(world, &setup, device::is_software(&device.info));
        let kernels = Kernel::all(&device, &buffers, &setup, &stages, &|file| {
            edit(shaders::compose(file, &world.spec.model, features))
        })?;
        let (patches, counters) = (state.peaks.len(), state.tally.len());
        let mut engine = Self {
            device,
            setup,
            patches,
            counters,
            buffers,
            kernels,
            step: 0,
            readings: VecDeque::new(),
            census_on_order: None,
            spare: Vec::new(),
            in_flight: VecDeque::new(),
        };
        engine.warm_up(state)?;
        Ok(engine)
    }

    /// Some drivers compile a kernel when it first runs. This runs each over nobody, then loads `state`.
    fn warm_up(&mut self, state: State) -> Result<()> {
        self.buffers.write("width", 0, &[1u32; 3]);
        self.device.submit(self.record(self.kernels.iter()))?;
        self.restore(state);
        self.device.submit(self.encoder())?;
        self.wait()
    }

    fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.device.create_command_encoder(&Default::default())
    }

    fn kernels_of(&self, stage: Option<Stage>) -> impl Iterator<Item = &Kernel> {
        self.kernels.iter().filter(move |kernel| kernel.stage == stage)
    }

    fn record<'a>(&self, kernels: impl Iterator<Item = &'a Kernel>) -> wgpu::CommandEncoder {
        let mut encoder = self.encoder();
        let (mut pass, present) = (encoder.begin_compute_pass(&Default::default()), self.buffers.named("width"));
        kernels.for_each(|kernel| kernel.dispatch(&mut pass, present));
        drop(pass);
        encoder
    }

    /// Every readback starts with the clock and the tally, which `checked` holds to what is expected.
    fn start_readback(
        &self,
        encoder: wgpu::CommandEncoder,
        lists: &[(&str, usize)],
        spare: Option<wgpu::Buffer>,
    ) -> Result<Readback> {
        let head = [("clock", size_of::<Clock>()), ("tally", 4 * self.counters)];
        let parts: Vec<_> = head.iter().chain(lists).map(|&(name, bytes)| (self.buffers.named(name), bytes)).collect();
        Readback::start(&self.device, encoder, &parts, spare)
    }

    fn checked<T>(
        &self,
        readback: Readback,
        step: u32,
        lists: fn(&mut Parts) -> T,
    ) -> Result<(Clock, Vec<u32>, T, wgpu::Buffer)> {
        let read = |parts: &mut Parts| (parts.next::<Clock>()[0], parts.next::<u32>(), lists(parts));
        let ((clock, tally, items), staging) = readback.finish(&self.device, read)?;
        if clock.step != step {
            return Err(self
                .device
                .failure(format!("it reports step {} after step {step}, so it has dropped work", clock.step)));
        }
        if tally[CUT_SHORT as usize] != 0 {
            return Err(self.device.failure("this crowd and plan need longer loops than a software adapter runs"));
        }
        Ok((clock, tally, items, staging))
    }

    fn fetch<T: Pod>(&self, name: &str, count: usize) -> Result<(Clock, Vec<u32>, Vec<T>)> {
        let readback = self.start_readback(self.encoder(), &[(name, count * size_of::<T>())], None)?;
        self.checked(readback, self.step, |parts| parts.next()).map(|(clock, tally, items, _)| (clock, tally, items))
    }

    fn list<T: Pod>(&self, name: &str, count: usize) -> Result<Vec<T>> {
        Ok(self.fetch(name, count)?.2)
    }

    fn start_census(&self) -> Result<Readback> {
        let counts = self.patches.min(self.setup.people as usize) * size_of::<Count>();
        self.start_readback(
            self.encoder(),
            &[("census", counts), ("queues", 4 * self.setup.rows() * QUEUE_ROW as usize)],
            None,
        )
    }

    fn finish_census(&self, readback: Readback, step: u32) -> Result<Census> {
        let (_, tally, (mut counts, queues), _) =
            self.checked(readback, step, |parts| (parts.next::<Count>(), parts.next()))?;
        counts.truncate(tally[OCCUPIED as usize] as usize);
        counts.sort_unstable_by_key(|count| count.patch_index);
        Ok(Census { step, counts, queues })
    }
}

impl Engine for Gpu {
    fn run(&mut self, stages: &mut (dyn Iterator<Item = Stage> + Send)) -> Result<()> {
        let (people, kernels, mut steps) = (self.setup.people as usize, &self.kernels, 0);
        let slice = contagion_work(&self.setup) / self.buffers.slices as usize;
        let mut dispatches = stages
            .inspect(|&stage| steps += u32::from(stage == Stage::Bin))
            .flat_map(|stage| kernels.iter().filter(move |kernel| kernel.stage == Some(stage)))
            .flat_map(Kernel::repeated)
            .peekable();
        while dispatches.peek().is_some() {
            let mut work = 0;
            let batch = std::iter::from_fn(|| {
                let kernel = dispatches.next_if(|_| work < WORK_PER_SUBMISSION)?;
                work += if kernel.name == "contagion" { slice } else { people };
                Some(kernel)
            });
            let commands = self.record(batch.take(MOST_DISPATCHES_PER_SUBMISSION));
            self.in_flight.push_back(self.device.submit(commands)?);
            if self.in_flight.len() > 2 {
                self.device.wait(self.in_flight.pop_front())?;
            }
        }
        self.step += steps;
        self.device.check()
    }

    fn wait(&mut self) -> Result<()> {
        self.device.wait(None)
    }

    fn run_timed(&mut self, stages: &mut dyn Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        self.time_kernels(stages)
    }

    fn set_routes(&mut self, first: usize, routes: &[Route]) {
        self.buffers.write("routes", first, routes);
    }

    fn set_forecast(&mut self, table: &[f32]) {
        self.buffers.write("tables", self.buffers.forecast, table);
    }

    fn set_bulletin(&mut self, bulletin: Bulletin) {
        self.buffers.write("bulletin", 0, &[bulletin]);
    }

    fn set_gates(&mut self, gates: &[Gate]) {
        self.buffers.write("gates", 0, gates);
    }

    fn order_reading(&mut self) -> Result<()> {
        let spare = self.spare.pop();
        let readback = self.start_readback(
            self.record(self.kernels_of(None)),
            &[("samples", self.setup.people as usize * size_of::<Sample>())],
            spare,
        )?;
        self.readings.push_back((readback, self.step));
        Ok(())
    }

    fn take_reading(&mut self) -> Result<Reading> {
        let (readback, step) = self.readings.pop_front().ok_or_else(|| Error::run("no reading is on order"))?;
        let (clock, tally, samples, staging) = self.checked(readback, step, |parts| parts.next())?;
        self.spare.push(staging);
        Ok(Reading { clock, samples, tally })
    }

    fn order_census(&mut self) -> Result<()> {
        self.census_on_order = Some((self.start_census()?, self.step));
        Ok(())
    }

    fn take_census(&mut self) -> Result<Option<Census>> {
        self.census_on_order.take().map(|(readback, step)| self.finish_census(readback, step)).transpose()
    }

    fn outcome(&mut self) -> Result<Gathered> {
        let people = self.setup.people as usize;
        Ok(Gathered {
            minds: self.list("minds", people)?,
            strains: self.list("strains", people)?,
            peaks: self.list("peaks", self.patches)?,
        })
    }

    fn save(&mut self, whole: bool) -> Result<State> {
        let (setup, Gathered { minds, strains, peaks }) = (self.setup, self.outcome()?);
        let (clock, tally, permits) = self.fetch::<Permit>("permits", setup.gates as usize)?;
        let (bodies, spots) =
            (self.list::<Body>("bodies", clock.present as usize)?, self.list::<Spot>("spots", setup.spots as usize)?);
        let mut state = State {
            clock,
            bodies,
            minds,
            strains,
            work: self.list("work", (setup.people * BUCKETS) as usize)?,
            spots,
            permits,
            tally,
            peaks,
            ..Default::default()
        };
        state.memory = self.list("memory", (setup.people * setup.memory) as usize)?;
        state.groups = self.list("groups", setup.groups as usize)?;
        state.searches = self.list("searches", setup.searches as usize)?;
        state.visits = self.list("visits", setup.landmarks as usize)?;
        if whole {
            state.moved = self.list("moved", (clock.present + state.tally[ADMITTED as usize]) as usize)?;
            state.starts = self.list("starts", setup.vehicle_cell as usize + 2)?;
            state.senses = self.list::<Sense>("senses", setup.people as usize)?;
            let census = self.finish_census(self.start_census()?, self.step)?;
            (state.census, state.queues) = (census.counts, census.queues);
        }
        Ok(state)
    }

    /// `state` is that between two steps.
    fn restore(&mut self, state: State) {
        let buffers = &self.buffers;
        buffers.write("clock", 0, &[state.clock]);
        buffers.write("width", 0, &[state.clock.present.div_ceil(records::GROUP), 1, 1]);
        buffers.write("bodies", 0, &state.bodies);
        buffers.write("starts", 0, &state.starts);
        buffers.write("minds", 0, &state.minds);
        buffers.write("strains", 0, &state.strains);
        buffers.write("work", 0, &state.work);
        buffers.write("memory", 0, &state.memory);
        buffers.write("groups", 0, &state.groups);
        buffers.write("searches", 0, &state.searches);
        buffers.write("visits", 0, &state.visits);
        buffers.write("spots", 0, &state.spots);
        buffers.write("permits", 0, &state.permits);
        buffers.write("tally", 0, &state.tally);
        buffers.write("peaks", 0, &state.peaks);
        self.step = state.clock.step;
    }
}
