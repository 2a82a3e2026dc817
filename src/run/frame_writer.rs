//! Makes frames of readings and hands them on, on a thread of its own, so that the engine is not kept waiting for a disk.

use crate::engine::{Pending, Reading};
use crate::error::{Error, Result};
use crate::results::frames::{Framer, MomentSink};
use crate::world::World;
use std::sync::mpsc::sync_channel;

/// The readings that may wait for the frame writer. Beyond them the run waits, so memory stays bounded.
const QUEUE: usize = 2;
/// A smaller crowd's frame takes less time than waking a thread.
const FEWEST_PEOPLE: usize = 1000;

/// Takes the next reading that frames need.
pub type FrameWriter<'a> = &'a mut dyn FnMut(Pending<Reading>) -> Result<()>;

/// Returns what `work` returns, once all that it has given the frame writer is in the sink.
pub fn with_frame_writer<T>(
    world: &World,
    framer: &mut Framer,
    sink: MomentSink,
    work: impl FnOnce(FrameWriter) -> Result<T>,
) -> Result<T> {
    let mut write = |reading: Pending<Reading>| framer.observe(reading.wait()?, sink);
    if rayon::current_num_threads() == 1 || world.people.traits.len() < FEWEST_PEOPLE {
        return work(&mut write);
    }
    std::thread::scope(|scope| {
        let (sender, queue) = sync_channel(QUEUE);
        let frame_writer = std::thread::Builder::new()
            .name("frame_writer".into())
            .spawn_scoped(scope, move || queue.into_iter().try_for_each(write))
            .map_err(|cause| Error::run(format!("cannot start a thread: {cause}; set RAYON_NUM_THREADS=1")))?;
        let result = work(&mut |reading| sender.send(reading).map_err(|_| Error::run("the frames are not written")));
        drop(sender);
        // The frame writer's own error says more than that it has stopped.
        frame_writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        result
    })
}
