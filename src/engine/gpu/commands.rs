//! What the worlds of a batch ask of the device, and how that is merged into submissions.

use super::buffers::{Address, Buffers};
use super::device::Device;
use super::kernels::Kernel;
use super::readback::Delivery;
use crate::error::Result;
use std::collections::VecDeque;
use wgpu::util::StagingBelt;
use wgpu::{BufferSize, CommandEncoder, ComputePass};

const MOST_DISPATCHES_PER_SUBMISSION: usize = 1000;
/// What is written goes up through buffers of this size, which are used again: a driver takes milliseconds to make one.
const UPLOAD_BYTES: u64 = 1 << 20;

#[derive(Clone, Copy)]
pub struct Dispatch {
    /// Its number among the batch's.
    pub kernel: usize,
    /// Whether a step begins with it.
    pub begins_step: bool,
    pub groups: u32,
    /// In people, or their like in pairs.
    pub work: usize,
}

pub enum Command {
    Dispatch(Dispatch),
    Write(Address, Vec<u8>),
    Clear(Address, u64),
    Copy { from: Address, to: Address, bytes: u64 },
    Deliver(Delivery),
}

/// The commands of the world at one place, which are carried out in their order.
pub struct Queue {
    place: usize,
    commands: VecDeque<Command>,
    steps_begun: u32,
}

impl Queue {
    pub fn new(place: usize, commands: Vec<Command>) -> Self {
        Self { place, commands: commands.into(), steps_begun: 0 }
    }

    /// The dispatch that it is waiting at, and when that is due. The earliest goes first, so that worlds keep in step.
    fn next_dispatch(&self) -> Option<((u32, usize), Dispatch)> {
        let Some(&Command::Dispatch(dispatch)) = self.commands.front() else { return None };
        Some(((self.steps_begun + u32::from(dispatch.begins_step), dispatch.kernel), dispatch))
    }
}

/// A submission that is being recorded.
struct Recording<'a> {
    device: &'a Device,
    // It is dropped before its encoder.
    pass: Option<ComputePass<'static>>,
    encoder: CommandEncoder,
    uploads: &'a mut StagingBelt,
    deliveries: Vec<Delivery>,
    work: usize,
    dispatches: usize,
}

impl<'a> Recording<'a> {
    fn new(device: &'a Device, uploads: &'a mut StagingBelt) -> Self {
        let encoder = device.device.create_command_encoder(&Default::default());
        Self { device, pass: None, encoder, uploads, deliveries: Vec::new(), work: 0, dispatches: 0 }
    }

    fn outside_a_pass(&mut self) -> &mut CommandEncoder {
        self.pass = None;
        &mut self.encoder
    }

    fn pass(&mut self) -> &mut ComputePass<'static> {
        self.pass.get_or_insert_with(|| self.encoder.begin_compute_pass(&Default::default()).forget_lifetime())
    }

    fn write(&mut self, to: &Address, bytes: &[u8]) {
        self.pass = None;
        if let Some(size) = BufferSize::new(bytes.len() as u64) {
            self.uploads.write_buffer(&mut self.encoder, &to.buffer, to.offset, size).copy_from_slice(bytes);
        }
    }

    /// Records a queue's commands up to its next dispatch.
    fn take_up_to_dispatch(&mut self, queue: &mut Queue) {
        while let Some(command) = queue.commands.pop_front_if(|command| !matches!(command, Command::Dispatch(_))) {
            match command {
                Command::Write(to, bytes) => self.write(&to, &bytes),
                Command::Clear(at, bytes) => self.outside_a_pass().clear_buffer(&at.buffer, at.offset, Some(bytes)),
                Command::Copy { from, to, bytes } => {
                    self.outside_a_pass().copy_buffer_to_buffer(&from.buffer, from.offset, &to.buffer, to.offset, bytes)
                }
                Command::Deliver(mut delivery) => {
                    delivery.record(self.outside_a_pass());
                    self.deliveries.push(delivery);
                }
                Command::Dispatch(_) => {}
            }
        }
    }

    fn submit(mut self) -> Result<wgpu::SubmissionIndex> {
        self.pass = None;
        self.uploads.finish_and_recall_on_submit(&self.encoder);
        let submission = self.device.submit(self.encoder)?;
        for delivery in self.deliveries {
            delivery.note_submission(submission.clone());
        }
        Ok(submission)
    }
}

/// What lasts from one round's submissions to the next's.
pub struct Submitter {
    uploads: StagingBelt,
    /// The bits of the worlds that took part in the last dispatch.
    members: u32,
}

impl Submitter {
    pub fn new(device: &Device) -> Self {
        Self { uploads: StagingBelt::new(device.device.clone(), UPLOAD_BYTES), members: 0 }
    }

    /// Worlds that wait at the same kernel share its dispatch.
    pub fn submit(
        &mut self,
        device: &Device,
        buffers: &Buffers,
        kernels: &[Kernel],
        mut queues: Vec<Queue>,
    ) -> Result<wgpu::SubmissionIndex> {
        let mut recording = Recording::new(device, &mut self.uploads);
        loop {
            for queue in &mut queues {
                recording.take_up_to_dispatch(queue);
            }
            let Some(due) = queues.iter().filter_map(|queue| Some(queue.next_dispatch()?.0)).min() else {
                return recording.submit();
            };
            if recording.work >= device.work_per_submission || recording.dispatches == MOST_DISPATCHES_PER_SUBMISSION {
                recording.submit()?;
                recording = Recording::new(device, &mut self.uploads);
            }
            let (mut sharing, mut groups) = (0u32, 0);
            for queue in &mut queues {
                if let Some((_, dispatch)) = queue.next_dispatch().filter(|next| next.0 == due) {
                    queue.commands.pop_front();
                    queue.steps_begun = due.0;
                    sharing |= 1 << queue.place;
                    groups = groups.max(dispatch.groups);
                    recording.work += dispatch.work;
                }
            }
            if std::mem::replace(&mut self.members, sharing) != sharing {
                recording.write(&buffers.address_of_members(), &sharing.to_le_bytes());
            }
            kernels[due.1].dispatch(recording.pass(), buffers, groups, sharing.ilog2() + 1);
            recording.dispatches += 1;
            device.count_dispatch();
        }
    }
}
