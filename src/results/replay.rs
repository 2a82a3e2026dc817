//! The replay in a report. It thins itself as a run goes on, so that it stays within a fixed size. The engine keeps its
//! frames until they are needed, so none is read back along the way.

use crate::engine::Engine;
use crate::engine::records::{BYTES_SHOWN, REPLAY_BUFFER_BYTES, Setup};
use crate::error::Result;
use crate::world::World;

/// Up to this many people, it starts with a frame each tick.
const FEW: u32 = 2_000;

enum Kept {
    Here(Vec<u8>),
    /// In this slot of the engine's replay buffer.
    OnReplayBuffer(u32),
}

pub struct Replay {
    /// One person in this many is shown.
    pub stride: usize,
    pub shown: usize,
    /// Steps between two frames.
    pub interval: u32,
    frames: Vec<Kept>,
    /// The slots that have been used, and those of them that are free again.
    slots: u32,
    free: Vec<u32>,
}

impl Replay {
    pub fn new(world: &World) -> Self {
        let setup = Setup::of(world).0;
        let model = &world.spec.model;
        Self {
            stride: setup.stride as usize,
            shown: setup.people.div_ceil(setup.stride) as usize,
            interval: if setup.people <= FEW { model.steps_per_tick() } else { model.steps_per_second() },
            frames: Vec::new(),
            slots: 0,
            free: Vec::new(),
        }
    }

    fn frame_bytes(&self) -> usize {
        (self.shown * BYTES_SHOWN as usize).max(1)
    }

    pub fn frames(&self) -> usize {
        self.frames.len()
    }

    pub fn next_step_after(&self, step: u32) -> u32 {
        (step + 1).next_multiple_of(self.interval)
    }

    /// Where the engine is to keep a frame, if one is due at this step.
    pub fn slot_at(&mut self, step: u32) -> Option<u32> {
        if step != self.frames.len() as u32 * self.interval {
            return None;
        }
        let slot = self.free.pop().unwrap_or(self.slots);
        self.slots = self.slots.max(slot + 1);
        self.frames.push(Kept::OnReplayBuffer(slot));
        if self.frames.len() * self.frame_bytes() > REPLAY_BUFFER_BYTES as usize {
            self.thin();
        }
        Some(slot)
    }

    fn thin(&mut self) {
        for (number, frame) in std::mem::take(&mut self.frames).into_iter().enumerate() {
            if number % 2 == 0 {
                self.frames.push(frame);
            } else if let Kept::OnReplayBuffer(slot) = frame {
                self.free.push(slot);
            }
        }
        self.interval *= 2;
    }

    /// Drops the frames that were ordered ahead.
    pub fn end_at(&mut self, step: u32) {
        self.frames.truncate((step / self.interval) as usize + 1);
    }

    /// Takes the frames from the engine.
    pub fn fetch(&mut self, engine: &mut dyn Engine) -> Result<()> {
        let replay_buffer = engine.replay_buffer(self.slots)?;
        let size = self.frame_bytes();
        for frame in &mut self.frames {
            if let Kept::OnReplayBuffer(slot) = *frame {
                *frame = Kept::Here(replay_buffer.chunks(size).nth(slot as usize).unwrap_or_default().to_vec());
            }
        }
        self.slots = 0;
        self.free = Vec::new();
        Ok(())
    }

    /// Of the frames that have been fetched.
    pub fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.frames.len() * self.frame_bytes());
        for frame in &self.frames {
            if let Kept::Here(own) = frame {
                bytes.extend_from_slice(own);
            }
        }
        bytes
    }

    /// Goes on from a checkpoint.
    pub fn take_up(&mut self, interval: u32, bytes: &[u8]) {
        self.interval = interval.max(1);
        self.frames = bytes.chunks_exact(self.frame_bytes()).map(|frame| Kept::Here(frame.to_vec())).collect();
    }
}
