//! Makes frames of readings and hands them on, on a thread of its own, so that the engine is not kept waiting for a disk.

use crate::engine::{Pending, Reading};
use crate::error::{Error, Result};
use crate::results::frames::{Framer, Sink};
use crate::world::World;
use std::sync::mpsc::sync_channel;

/// The readings that may wait for the scribe. Beyond them the run waits, so memory stays bounded.
const QUEUE: usize = 2;
/// A smaller crowd's frame takes less time than waking a thread.
const FEWEST_PEOPLE: usize = 1000;

/// Takes the next reading that frames need.
pub type Scribe<'a> = &'a mut dyn FnMut(Pending<Reading>) -> Result<()>;

/// Returns what `work` returns, once all that it has given the scribe is in the sink.
pub fn with_scribe<T>(
    world: &World,
    framer: &mut Framer,
    sink: &mut (dyn Sink + Send),
    work: impl FnOnce(Scribe) -> Result<T>,
) -> Result<T> {
    let mut write = |reading: Pending<Reading>| framer.observe(world, reading.wait()?, sink);
    if rayon::current_num_threads() == 1 || world.people.traits.len() < FEWEST_PEOPLE {
        return work(&mut write);
    }
    std::thread::scope(|scope| {
        let (sender, queue) = sync_channel(QUEUE);
        let scribe = std::thread::Builder::new()
            .name("scribe".into())
            .spawn_scoped(scope, move || queue.into_iter().try_for_each(write))
            .map_err(|cause| Error::run(format!("cannot start a thread: {cause}; set RAYON_NUM_THREADS=1")))?;
        let result = work(&mut |reading| sender.send(reading).map_err(|_| Error::run("the frames are not written")));
        drop(sender);
        // The scribe's own error says more than that it has stopped.
        scribe.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        result
    })
}
