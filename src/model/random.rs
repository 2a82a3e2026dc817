//! Random numbers as a hash of (seed, id, tick, purpose): the same on both engines, in any order.

use glam::Vec2;

/// The PCG output permutation (Jarzynski and Olano 2020).
#[inline]
pub fn mix(input: u32) -> u32 {
    let state = input.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let word = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (word >> 22) ^ word
}

/// One person's draws at one tick.
#[derive(Clone, Copy)]
pub struct Dice(u32);

impl Dice {
    #[inline]
    pub fn new(seed: u32, id: u32, tick: u32) -> Self {
        Self(mix(mix(seed ^ mix(id)).wrapping_add(tick)))
    }

    /// The draws that stay the same for a person's whole run.
    #[inline]
    pub fn lot(seed: u32, id: u32) -> Self {
        Self::new(seed, id, u32::MAX)
    }

    /// Other draws for each round at one moment.
    #[inline]
    pub fn in_round(self, round: u32) -> Self {
        Self(self.0 ^ round.wrapping_mul(0x9e37_79b9))
    }

    #[inline]
    pub fn bits(self, purpose: u32) -> u32 {
        mix(self.0.wrapping_add(purpose))
    }

    /// Uniform in (0, 1).
    #[inline]
    pub fn uniform(self, purpose: u32) -> f32 {
        ((self.bits(purpose) >> 9) as f32 + 0.5) / 8_388_608.0
    }

    /// Uniform in the square from −1 to 1. Uses `purpose` and the next.
    #[inline]
    pub fn square(self, purpose: u32) -> Vec2 {
        Vec2::new(self.uniform(purpose), self.uniform(purpose + 1)) * 2.0 - 1.0
    }

    /// Standard normal, by Box and Muller's transform. Uses `purpose` and the next.
    pub fn normal(self, purpose: u32) -> f32 {
        // GPUs promise an accurate cosine only from −π to π.
        let angle = (self.uniform(purpose + 1) * 2.0 - 1.0) * std::f32::consts::PI;
        (-2.0 * self.uniform(purpose).ln()).max(0.0).sqrt() * angle.cos()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normal_draws_have_mean_zero_and_deviation_one() {
        let draws: Vec<f32> = (0..40_000).map(|n| Dice::new(7, n % 200, n / 200).normal(1)).collect();
        let mean = draws.iter().sum::<f32>() / 40_000.0;
        let variance = draws.iter().map(|x| x * x).sum::<f32>() / 40_000.0;
        assert!(mean.abs() < 0.02 && (variance - 1.0).abs() < 0.03, "{mean} {variance}");
    }
}
