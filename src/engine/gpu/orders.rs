//! What the host orders from the device. Each answer starts with the clock and the tally, which show dropped work.

use super::Gpu;
use super::buffers::Address;
use super::commands::Command;
use super::readback::{Parts, Readback, Spares};
use super::records::{
    AGGREGATE_HEAD, AGGREGATE_MOST, AGGREGATE_STATES, AGGREGATE_SUMS, AGGREGATE_WANTING_OUT, aggregate_words,
};
use crate::engine::records::{CUT_SHORT, Clock, OCCUPIED, Permit, REPLAY_BUFFER_BYTES, Sample};
use crate::engine::{Aggregate, Counters, Engine, Gathered, Ordered, Pending, Reading, Totals, Wanted};
use crate::error::Result;
use crate::world::records::QUEUE_ROW;
use crate::world::routes::{Census, Count};
use bytemuck::Pod;
use wgpu::BufferUsages;

fn totals_in(words: &[u32], floors: usize) -> Totals {
    let wide = |words: &[u32]| u64::from(words[0]) | u64::from(words[1]) << 32;
    let [most_panic, most_pressure, last_progress] =
        [0, 1, 2].map(|at| f32::from_bits(words[AGGREGATE_MOST as usize + at]));
    let (floors, zones) = words[AGGREGATE_HEAD as usize..].split_at(2 * floors);
    Totals {
        statuses: std::array::from_fn(|status| words[status]),
        states: std::array::from_fn(|state| words[AGGREGATE_STATES as usize + state]),
        most_panic,
        most_pressure,
        sums: std::array::from_fn(|sum| wide(&words[AGGREGATE_SUMS as usize + 2 * sum..])),
        floors: floors.chunks(2).map(|floor| [floor[0], floor[1]]).collect(),
        zones: zones.chunks(3).map(|zone| (zone[0], wide(&zone[1..]))).collect(),
        wanting_out: words[AGGREGATE_WANTING_OUT as usize],
        last_progress,
    }
}

impl Gpu {
    /// Orders the first bytes of some lists, as they are after the commands so far.
    fn ordered<T: Send + 'static>(
        &self,
        lists: Vec<(Address, usize)>,
        spares: Spares,
        read: impl FnOnce(Clock, Counters, &mut Parts) -> T + Send + 'static,
    ) -> Pending<T> {
        let head =
            vec![self.start_of::<Clock>("clock", 1), self.start_of::<u32>("tally", self.setup.counters as usize)];
        let (batch, place, step) = (self.place.batch.clone(), self.place.number, self.step);
        let (readback, delivery) = Readback::new(&batch.device, [head, lists].concat(), spares);
        self.place.ask([Command::Deliver(delivery)]);
        Pending::from(move || {
            let device = &batch.device;
            if !readback.is_submitted() {
                batch.submit(place)?;
            }
            readback.finish(device, |parts| {
                let clock = parts.next::<Clock>()[0];
                let tally = parts.next::<u32>();
                if clock.step != step {
                    let cause = format!("it reports step {} after step {step}, so it has dropped work", clock.step);
                    return Err(device.failure(cause));
                }
                if tally[CUT_SHORT as usize] != 0 {
                    return Err(device.failure("this crowd and plan need longer loops than a software adapter runs"));
                }
                Ok(read(clock, Counters(tally), parts))
            })?
        })
    }

    fn start_of<T>(&self, name: &str, items: usize) -> (Address, usize) {
        (self.place.address(name), items * size_of::<T>())
    }

    pub(super) fn place_order(&mut self, wanted: Wanted) -> Ordered {
        let aggregate = self.start_of::<u32>("aggregate", aggregate_words(&self.setup));
        if wanted.aggregate {
            self.place.ask([Command::Clear(aggregate.0.clone(), aggregate.1 as u64)]);
        }
        let is_wanted = |name: &str| match name {
            "sum_up_crowd" => wanted.aggregate,
            "take_replay_frame" => wanted.replay_frame.is_some(),
            _ => wanted.reading || wanted.aggregate || wanted.replay_frame.is_some(),
        };
        let dispatches = self.dispatches_of(None).filter(|it| is_wanted(self.place.batch.kernels[it.kernel].name));
        self.place.ask(dispatches.map(Command::Dispatch));
        if let Some(slot) = wanted.replay_frame {
            let bytes = self.setup.replay_frame_bytes() as u64;
            let usage = BufferUsages::COPY_SRC | BufferUsages::COPY_DST;
            let buffer = self.replay_buffer.get_or_insert_with(|| {
                self.place.batch.device.buffer("replay_buffer", u64::from(REPLAY_BUFFER_BYTES) + bytes, usage)
            });
            let to = Address { buffer: buffer.clone(), offset: u64::from(slot) * bytes };
            self.place.ask([Command::Copy { from: self.place.address("replay_frame"), to, bytes }]);
        }
        let samples = self.start_of::<Sample>("samples", self.setup.people as usize);
        let floors = self.setup.floors as usize;
        let read_samples = |clock, counters, parts: &mut Parts| Reading { clock, counters, samples: parts.next() };
        let read_aggregate = move |clock, counters, parts: &mut Parts| Aggregate {
            clock,
            counters,
            totals: totals_in(&parts.next(), floors),
        };
        Ordered {
            reading: wanted.reading.then(|| self.ordered(vec![samples], self.spares.clone(), read_samples)),
            aggregate: wanted.aggregate.then(|| self.ordered(vec![aggregate], self.spares.clone(), read_aggregate)),
        }
    }

    /// The counts by tile are as long as the crowd, so they come only `with_tiles`.
    pub(super) fn place_order_of_census(&self, with_tiles: bool) -> Pending<Census> {
        let tiles = if with_tiles { self.tiles.min(self.setup.people as usize) } else { 0 };
        let lists = vec![
            self.start_of::<Count>("census", tiles),
            self.start_of::<u32>("queues", self.setup.rows() * QUEUE_ROW as usize),
            self.start_of::<Permit>("permits", self.quotas.len()),
        ];
        let (quotas, stays, gates) = (self.quotas.clone(), self.stays.clone(), self.setup.gates);
        self.ordered(lists, self.spares.clone(), move |clock, counters, parts| {
            let mut counts: Vec<Count> = parts.next_at_most(counters.0[OCCUPIED as usize] as usize);
            counts.sort_unstable_by_key(|count| count.tile);
            let queues = parts.next();
            let full = [Permit::used_up(&parts.next(), &quotas), counters.full_stays(&stays, gates)].concat();
            Census { step: clock.step, counts, queues, full }
        })
    }

    /// Orders that are given before any is waited for share a submission.
    pub(super) fn fetch<T: Pod + Send>(&self, from: Address, items: usize) -> Pending<Vec<T>> {
        self.ordered(vec![(from, items * size_of::<T>())], Spares::default(), |_, _, parts| parts.next())
    }

    pub(super) fn list<T: Pod + Send>(&self, name: &str, items: usize) -> Pending<Vec<T>> {
        self.fetch(self.place.address(name), items)
    }

    pub(super) fn gathered(&mut self) -> Result<Gathered> {
        let people = self.setup.people as usize;
        let minds = self.list("minds", people);
        let strains = self.list("strains", people);
        let doses = self.list("doses", self.setup.doses as usize);
        let peaks = self.list("peaks", self.tiles);
        let cars = self.list("cars", self.setup.cars as usize);
        let tickets = self.list("tickets", self.setup.tickets as usize);
        Ok(Gathered {
            last: self.reading()?,
            minds: minds.wait()?,
            strains: strains.wait()?,
            doses: doses.wait()?,
            peaks: peaks.wait()?,
            cars: cars.wait()?,
            tickets: tickets.wait()?,
        })
    }
}
