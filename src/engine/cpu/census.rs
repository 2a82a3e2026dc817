//! Counts people by patch, and keeps each patch's peaks.

use super::Cpu;
use super::route::ground_speed;
use crate::engine::State;
use crate::engine::records::{CONGESTED, OCCUPIED, Peak};
use crate::model::records::DANGEROUS_FORCE;
use crate::world::routes::{Count, SPEED_SCALE};
use std::sync::atomic::Ordering::Relaxed;

#[derive(Clone, Copy, Default)]
pub struct Sums {
    count: Count,
    panic: f32,
    pressure: f32,
}

impl Cpu {
    pub(super) fn census(&mut self) {
        let State { clock, bodies, census, peaks, .. } = &mut self.state;
        let mesh = &self.scene.world.terrain.mesh;
        census.clear();
        for body in bodies.iter().filter(|body| body.is_in_crowd()) {
            let triangle = self.scene.triangle(body.triangle);
            let Sums { count, panic, pressure } = &mut self.sums[triangle.patch_index as usize];
            if count.people == 0 {
                count.patch_index = triangle.patch_index;
                census.push(*count);
            }
            let wanted =
                ground_speed(body, self.scene.sheet_at(body.triangle), body.heading) * body.heading.length_squared();
            count.people += 1;
            count.wanted += (wanted * SPEED_SCALE + 0.5) as u32;
            count.made += (body.velocity.dot(body.heading).min(wanted).max(0.0) * SPEED_SCALE + 0.5) as u32;
            *panic = panic.max(body.panic());
            *pressure = pressure.max(body.pressure);
        }
        census.sort_unstable_by_key(|count| count.patch_index);
        for count in census.iter_mut() {
            let (patch, sums) = (count.patch_index as usize, self.sums[count.patch_index as usize]);
            let beside: u32 =
                mesh.neighbours_of(count.patch_index).iter().map(|&other| self.sums[other as usize].count.people).sum();
            let density = (sums.count.people as f32 + 0.5 * beside as f32) / mesh.patches[patch].wide_area;
            let (peak, force) = (peaks[patch], sums.pressure * self.scene.setup.newtons_per_pressure);
            peaks[patch] = Peak {
                density: peak.density.max(density),
                panic: peak.panic.max(sums.panic),
                congested: peak.congested + f32::from(density >= CONGESTED),
                force: peak.force.max(force),
                crushed: peak.crushed + f32::from(force > DANGEROUS_FORCE),
                crushed_at: if peak.crushed == 0.0 && force > DANGEROUS_FORCE {
                    self.scene.time(clock.step)
                } else {
                    peak.crushed_at
                },
            };
            *count = sums.count;
        }
        census.iter().for_each(|count| self.sums[count.patch_index as usize] = Sums::default());
        self.tally[OCCUPIED as usize].store(census.len() as u32, Relaxed);
    }
}
