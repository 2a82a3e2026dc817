//! Packs a frame of the replay.

use super::Cpu;
use crate::engine::records::{ABSENT, BYTES_SHOWN, Sample, TOP_FATIGUE, TOP_SPEED};
use glam::Vec2;

/// An offset from the site's lower corner, in 65,535ths of its longer side.
pub fn quantised(offset: Vec2, side: f32) -> [u8; 4] {
    let [x, y] = (offset / side * 65535.0 + 0.5).to_array().map(|value| (value as u16).to_le_bytes());
    [x[0], x[1], y[0], y[1]]
}

impl Cpu {
    pub(super) fn replay_frame(&mut self, slot: u32) {
        let setup = &self.scene.setup;
        let corner = self.scene.grid.corner;
        let first = slot as usize * setup.replay_frame_bytes();
        let shown: Vec<Sample> =
            (0..self.slots.len()).step_by(setup.stride as usize).map(|id| self.sample(id)).collect();
        self.replay_buffer.resize(self.replay_buffer.len().max(first + setup.replay_frame_bytes()), 0);
        for (bytes, sample) in self.replay_buffer[first..].chunks_exact_mut(BYTES_SHOWN as usize).zip(shown) {
            let floor = if sample.is_present() { sample.floor.min(ABSENT) } else { ABSENT };
            let shares = [sample.panic, sample.speed / TOP_SPEED, sample.fatigue / TOP_FATIGUE];
            bytes[..4].copy_from_slice(&quantised(sample.position - corner, setup.site_side));
            bytes[4] = floor as u8;
            bytes[5..].copy_from_slice(&shares.map(|share| (255.0 * share + 0.5) as u8));
        }
    }
}
