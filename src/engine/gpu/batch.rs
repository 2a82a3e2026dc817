//! Runs that share buffers, kernels and dispatches. Each has a place in the batch, and is driven as if it were alone. When one
//! needs an answer it waits a little for the others, and their commands go to the device together, in a round.
//!
//! Worlds read nothing of each other, so no result depends on who is in a round. A run alone is a batch of one.

use super::buffers::{Address, Buffers};
use super::commands::{Command, Queue, Submitter};
use super::contents::Contents;
use super::device::Device;
use super::kernels::{Kernel, Program};
use super::uniforms::GatheredLayout;
use crate::error::Result;
use crate::guard::guarded;
use crate::world::World;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

/// How long the first round waits for runs that are still loading.
const FIRST_PATIENCE: Duration = Duration::from_millis(300);
/// The device's memory that the batches of one `Batches` share. A world that needs more has it to itself.
const MOST_BYTES: usize = 1 << 30;
/// How often a run looks whether there is room for it by now.
const PAUSE_FOR_ROOM: Duration = Duration::from_millis(10);
/// A longer write is not kept among the commands, whose buffers for uploads would stay that large.
const LONGEST_QUEUED_WRITE: usize = 4 << 20;

/// The batches of one device.
pub struct Batches {
    pub device: Arc<Device>,
    most_places: usize,
    most_bytes: usize,
    open: Mutex<Open>,
}

#[derive(Default)]
struct Open {
    batches: Vec<Weak<Batch>>,
    /// The runs that have ever been given a place.
    arrivals: usize,
}

pub struct Batch {
    pub device: Arc<Device>,
    pub buffers: Buffers,
    pub kernels: Vec<Kernel>,
    program: Program,
    submitter: Mutex<Submitter>,
    rounds: Mutex<Rounds>,
    changed: Condvar,
}

/// The sets of places are bits.
struct Rounds {
    queues: Vec<Vec<Command>>,
    taken: u32,
    ever_taken: u32,
    /// Those that need their commands carried out now, and those that the next round waits for.
    waiting: u32,
    expected: u32,
    /// Those of the round that is under way.
    under_way: u32,
    /// A round waits for latecomers as long as the last one took, since that is what a further round would cost.
    patience: Duration,
    last_ended: Instant,
    failure: Option<String>,
}

/// One run's hold on a batch. The place is free again once this is dropped.
pub struct Place {
    pub batch: Arc<Batch>,
    pub number: usize,
}

impl Batches {
    pub fn new(device: Arc<Device>, most_places: usize) -> Self {
        Self { device, most_places, most_bytes: MOST_BYTES, open: Mutex::default() }
    }

    /// A place with nothing but zeros, in a batch that has this world's kernels and room for it. Where the others have all
    /// the memory, it waits for one of them to end.
    pub fn place_for(&self, world: &World, program: Program, contents: &Contents) -> Result<Place> {
        let (mut open, place) = loop {
            let mut open = self.open.lock().unwrap_or_else(PoisonError::into_inner);
            open.batches.retain(|batch| batch.strong_count() > 0);
            let batches: Vec<Arc<Batch>> = open.batches.iter().filter_map(Weak::upgrade).collect();
            let free_bytes = self.most_bytes.saturating_sub(batches.iter().map(|batch| batch.buffers.bytes()).sum());
            let affordable = (free_bytes / Buffers::bytes_of_a_place(contents)).max(batches.is_empty().into());
            let suits = |batch: &Arc<Batch>| batch.program == program && batch.buffers.have_room_for(contents);
            if let Some(place) = batches.into_iter().filter(suits).find_map(Batch::take_place) {
                break (open, place);
            }
            if affordable > 0 {
                // One dispatch for all of them must stay within a submission.
                let in_a_submission = self.device.work_per_submission / contents.longest_work.max(1);
                let most_places = self.most_places.min(affordable).min(in_a_submission);
                let batch = Arc::new(Batch::new(self.device.clone(), world, program, contents, most_places)?);
                open.batches.push(Arc::downgrade(&batch));
                break (
                    open,
                    batch.take_place().unwrap_or_else(|| Err(self.device.failure("a new batch has no room"))),
                );
            }
            drop(open);
            std::thread::sleep(PAUSE_FOR_ROOM);
        };
        open.arrivals += 1;
        if open.arrivals >= self.most_places {
            for batch in open.batches.iter().filter_map(Weak::upgrade) {
                batch.expect_no_more();
            }
        }
        place
    }
}

impl Batch {
    fn new(device: Arc<Device>, world: &World, program: Program, contents: &Contents, most: usize) -> Result<Self> {
        let buffers = Buffers::new(&device, contents, GatheredLayout::of(&world.spec.model), most)?;
        let kernels = program.kernels(&device, &buffers, &world.spec.model)?;
        let rounds = Rounds {
            queues: (0..buffers.places).map(|_| Vec::new()).collect(),
            taken: 0,
            ever_taken: 0,
            waiting: 0,
            expected: u32::MAX >> (32 - buffers.places),
            under_way: 0,
            patience: FIRST_PATIENCE,
            last_ended: Instant::now(),
            failure: None,
        };
        let submitter = Mutex::new(Submitter::new(&device));
        Ok(Self { device, buffers, kernels, program, submitter, rounds: Mutex::new(rounds), changed: Condvar::new() })
    }

    pub fn is_shared(&self) -> bool {
        self.buffers.places > 1
    }

    fn rounds(&self) -> MutexGuard<'_, Rounds> {
        self.rounds.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Once every run has its place, the first round no longer waits for the places that are empty.
    fn expect_no_more(&self) {
        let mut rounds = self.rounds();
        if rounds.expected & !rounds.taken != 0 {
            rounds.expected &= rounds.taken;
            self.changed.notify_all();
        }
    }

    fn take_place(self: Arc<Self>) -> Option<Result<Place>> {
        let mut rounds = self.rounds();
        let number = (rounds.taken | rounds.under_way).trailing_ones() as usize;
        if number >= self.buffers.places {
            return None;
        }
        let was_used = rounds.ever_taken >> number & 1 != 0;
        rounds.taken |= 1 << number;
        rounds.ever_taken |= 1 << number;
        drop(rounds);
        let place = Place { batch: self.clone(), number };
        if !was_used {
            return Some(Ok(place));
        }
        let mut encoder = self.device.device.create_command_encoder(&Default::default());
        self.buffers.clear(number, &mut encoder);
        Some(self.device.submit(encoder).map(|_| place))
    }

    /// Returns once the device has been given all the commands of a place.
    pub fn submit(&self, place: usize) -> Result<()> {
        let own = 1 << place;
        let arrived = Instant::now();
        let mut rounds = self.rounds();
        if !rounds.queues[place].is_empty() {
            rounds.waiting |= own;
        }
        while (rounds.waiting | rounds.under_way) & own != 0 {
            let left = rounds.patience.saturating_sub(arrived.max(rounds.last_ended).elapsed());
            rounds = if rounds.under_way != 0 {
                self.changed.wait(rounds).unwrap_or_else(PoisonError::into_inner)
            } else if rounds.expected & !rounds.waiting != 0 && !left.is_zero() {
                self.changed.wait_timeout(rounds, left).unwrap_or_else(PoisonError::into_inner).0
            } else {
                self.lead_round(rounds)
            };
        }
        rounds.failure.as_ref().map_or(Ok(()), |failure| Err(crate::Error::run(failure.clone())))
    }

    fn lead_round<'a>(&'a self, mut rounds: MutexGuard<'a, Rounds>) -> MutexGuard<'a, Rounds> {
        let started = Instant::now();
        let waiting = std::mem::take(&mut rounds.waiting);
        let theirs = rounds.queues.iter_mut().enumerate().filter(|(place, _)| waiting >> place & 1 != 0);
        let queues = theirs.map(|(place, commands)| Queue::new(place, std::mem::take(commands))).collect();
        (rounds.under_way, rounds.expected) = (waiting, waiting);
        drop(rounds);

        let carry_out = || {
            let mut submitter = self.submitter.lock().map_err(|cause| self.device.failure(cause))?;
            let submission = submitter.submit(&self.device, &self.buffers, &self.kernels, queues)?;
            // Each of several is about to wait for an answer. A run alone has its next second to prepare.
            if self.is_shared() { self.device.wait(Some(submission)) } else { Ok(()) }
        };
        // A panic must not leave the others waiting.
        let result = guarded(carry_out).unwrap_or_else(|| Err(self.device.failure("it refused a submission")));

        let mut rounds = self.rounds();
        rounds.under_way = 0;
        (rounds.patience, rounds.last_ended) = (started.elapsed(), Instant::now());
        if let Err(failure) = result {
            rounds.failure.get_or_insert(failure.to_string());
        }
        self.changed.notify_all();
        rounds
    }
}

impl Place {
    pub fn address(&self, name: &str) -> Address {
        self.batch.buffers.address(name, self.number)
    }

    pub fn ask(&self, commands: impl IntoIterator<Item = Command>) {
        self.batch.rounds().queues[self.number].extend(commands);
    }

    pub fn submit(&self) -> Result<()> {
        self.batch.submit(self.number)
    }

    pub fn write<T: bytemuck::Pod>(&self, name: &str, first: usize, items: &[T]) {
        let bytes: &[u8] = bytemuck::cast_slice(items);
        let mut to = self.address(name);
        to.offset += (first * size_of::<T>()) as u64;
        if bytes.len() > LONGEST_QUEUED_WRITE {
            // A failure is kept, and shows at the next answer.
            if self.submit().is_ok() {
                self.batch.device.queue.write_buffer(&to.buffer, to.offset, bytes);
            }
        } else if !bytes.is_empty() {
            self.ask([Command::Write(to, bytes.to_vec())]);
        }
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        let mut rounds = self.batch.rounds();
        rounds.queues[self.number].clear();
        rounds.taken &= !(1 << self.number);
        rounds.expected &= !(1 << self.number);
        self.batch.changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::engine::records::Setup;

    #[test]
    fn a_run_for_which_no_memory_is_left_waits_for_a_place() {
        let world = World::build(&Scenario::from_toml(include_str!("../../../scenarios/room.toml")).unwrap()).unwrap();
        let (device, (setup, grid)) = (Device::best().unwrap(), Setup::of(&world));
        let contents = Contents::of(&device, &world, &setup, &grid).unwrap();
        let most_bytes = 5 * Buffers::bytes_of_a_place(&contents) / 2;
        let batches = Batches { most_bytes, ..Batches::new(device.clone(), 8) };
        let place = || batches.place_for(&world, Program::of(&world, &setup, &device), &contents).unwrap();
        let (first, second) = (place(), place());
        assert_eq!((first.batch.buffers.places, second.number), (2, 1));
        std::thread::scope(|scope| {
            let third = scope.spawn(place);
            std::thread::sleep(5 * PAUSE_FOR_ROOM);
            assert!(!third.is_finished());
            drop(second);
            let third = third.join().unwrap();
            assert!(Arc::ptr_eq(&third.batch, &first.batch) && third.number == 1);
        });
    }
}
