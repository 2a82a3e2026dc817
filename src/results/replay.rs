//! The replay in a report. It thins itself as a run goes on, so that it stays within a fixed size.

use crate::engine::Reading;
use crate::engine::records::Sample;
use crate::world::World;
use glam::Vec2;

const MOST_PEOPLE: usize = 10_000;
const MOST_BYTES: usize = 10 << 20;
/// Up to this many people, it starts with a frame each tick; a larger crowd's readings cost too much.
const FEW: usize = 2_000;
/// x and y in two bytes each, then floor, panic, speed and fatigue.
const BYTES_PER_PERSON: usize = 8;
pub const ABSENT: u8 = 255;
/// What a byte of 255 stands for: m/s, and the share of top speed lost.
pub const TOP_SPEED: f32 = 4.0;
pub const TOP_FATIGUE: f32 = 0.35;

pub struct Replay {
    /// One person in this many is shown.
    pub stride: usize,
    pub shown: usize,
    /// Steps between two frames.
    pub interval: u32,
    pub bytes: Vec<u8>,
}

/// A point in 65,535ths of the site's longer side.
pub fn quantised(world: &World, point: Vec2) -> [u8; 4] {
    let site = &world.terrain.site;
    let [x, y] = ((point - site.low) / (site.high - site.low).max_element() * 65535.0 + 0.5)
        .to_array()
        .map(|value| (value as u16).to_le_bytes());
    [x[0], x[1], y[0], y[1]]
}

impl Replay {
    pub fn new(world: &World) -> Self {
        let (people, model) = (world.people.traits.len(), &world.spec.model);
        let stride = people.div_ceil(MOST_PEOPLE).max(1);
        Self {
            stride,
            shown: people.div_ceil(stride),
            interval: if people <= FEW { model.steps_per_tick() } else { model.steps_per_second() },
            bytes: Vec::new(),
        }
    }

    pub fn frames(&self) -> usize {
        self.bytes.len() / (self.shown * BYTES_PER_PERSON).max(1)
    }

    pub fn next_step_after(&self, step: u32) -> u32 {
        (step + 1).next_multiple_of(self.interval)
    }

    pub fn observe(&mut self, world: &World, reading: &Reading) {
        if reading.clock.step != self.frames() as u32 * self.interval {
            return;
        }
        let packed = |sample: &Sample| {
            let ([a, b, c, d], byte) = (quantised(world, sample.position), |share: f32| (255.0 * share + 0.5) as u8);
            let floor = if sample.is_present() { sample.floor.min(ABSENT.into()) as u8 } else { ABSENT };
            [a, b, c, d, floor, byte(sample.panic), byte(sample.speed / TOP_SPEED), byte(sample.fatigue / TOP_FATIGUE)]
        };
        self.bytes.extend(reading.samples.iter().step_by(self.stride).flat_map(packed));
        if self.bytes.len() > MOST_BYTES {
            self.bytes = self.bytes.chunks(self.shown * BYTES_PER_PERSON).step_by(2).flatten().copied().collect();
            self.interval *= 2;
        }
    }
}
