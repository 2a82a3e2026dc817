//! Frames at a fixed rate, from readings at whole steps.

use crate::engine::Reading;
use crate::engine::records::Sample;
use crate::error::Result;
use crate::simulation::snapshot::Person;
use crate::world::World;

/// The people present at one time, by id.
#[derive(Clone, Default)]
pub struct Frame {
    pub number: u64,
    pub time: f64,
    pub people: Vec<Person>,
}

pub trait Sink {
    fn take(&mut self, frame: &Frame) -> Result<()>;
}

impl<F: FnMut(&Frame) -> Result<()>> Sink for F {
    fn take(&mut self, frame: &Frame) -> Result<()> {
        self(frame)
    }
}

/// A frame as the engine has given it.
pub struct Moment<'a> {
    pub number: u64,
    pub time: f64,
    reading: &'a Reading,
    /// Where it lies between two steps: the earlier reading, and the share of the step that has passed.
    before: Option<(&'a Reading, f32)>,
}

pub type MomentSink<'a> = &'a mut (dyn FnMut(&Moment) -> Result<()> + Send);

/// When the frames are.
#[derive(Clone, Copy)]
pub struct FrameRate {
    fps: f64,
    steps_per_second: f64,
}

pub struct Framer {
    pub rate: FrameRate,
    /// The number of the next frame to make.
    pub next: u64,
    /// The reading before a frame that lies between two steps.
    before: Option<Reading>,
}

impl FrameRate {
    /// When a frame is, in steps.
    fn position(&self, frame: u64) -> f64 {
        let exact = frame as f64 * self.steps_per_second / self.fps;
        if (exact - exact.round()).abs() < 1e-6 { exact.round() } else { exact }
    }

    /// The first step after `step` whose reading a frame needs.
    pub fn next_step_after(&self, step: u32) -> u32 {
        if self.fps == 0.0 {
            return u32::MAX;
        }
        let passed = (f64::from(step) * self.fps / self.steps_per_second) as u64;
        let coming = (passed..).map(|frame| self.position(frame)).find(|&position| position > f64::from(step));
        coming.map_or(u32::MAX, |position| (position as u32).max(step + 1))
    }

    pub fn needs(&self, step: u32) -> bool {
        self.fps > 0.0 && (step == 0 || self.next_step_after(step - 1) == step)
    }
}

impl Framer {
    pub fn new(world: &World, fps: f64) -> Self {
        let rate = FrameRate { fps, steps_per_second: world.spec.model.steps_per_second().into() };
        Self { rate, next: 0, before: None }
    }

    /// Hands `sink` every frame up to this reading.
    pub fn observe(&mut self, reading: Reading, sink: MomentSink) -> Result<()> {
        let step = f64::from(reading.clock.step);
        while self.rate.fps > 0.0 && self.rate.position(self.next) <= step {
            let share = 1.0 - (step - self.rate.position(self.next)) as f32;
            let before = self.before.as_ref().filter(|_| self.rate.position(self.next) < step);
            let time = self.next as f64 / self.rate.fps;
            sink(&Moment { number: self.next, time, reading: &reading, before: before.map(|it| (it, share)) })?;
            self.next += 1;
        }
        self.before = (self.rate.fps > 0.0 && self.rate.position(self.next) < step + 1.0).then_some(reading);
        Ok(())
    }
}

impl Moment<'_> {
    /// Those present, with their ids. A step is a straight line over the floor, so every point of it is on the floor. Panic
    /// and strength change only at the end of a tick, and keep their earlier values.
    pub fn samples(&self) -> impl Iterator<Item = (u32, Sample)> {
        self.before.map_or(self.reading, |(before, _)| before).present().map(|(id, &(mut sample))| {
            if let Some((_, share)) = self.before {
                let next = &self.reading.samples[id as usize];
                sample.position = sample.position.lerp(next.position, share);
                sample.speed += if next.is_present() { share * (next.speed - sample.speed) } else { 0.0 };
            }
            (id, sample)
        })
    }

    pub fn frame(&self, world: &World) -> Frame {
        let people = self.samples().map(|(id, sample)| sample.person(id, world)).collect();
        Frame { number: self.number, time: self.time, people }
    }
}
