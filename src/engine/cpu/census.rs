//! Counts people by tile, and keeps each tile's peaks.

use super::Cpu;
use super::route::ground_speed;
use super::scene::{CHUNK, SHARE, Scene};
use super::workspace::Sums;
use crate::engine::State;
use crate::engine::records::{CONGESTED, OCCUPIED, Peak};
use crate::model::records::{Body, DANGEROUS_FORCE, RESPONDS};
use crate::world::routes::{Count, SPEED_SCALE};
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

/// The tiles in one thread's task.
const TILES: usize = 8 * CHUNK;

impl Cpu {
    pub(super) fn census(&mut self) {
        let State { clock, bodies, census, peaks, .. } = &mut self.state;
        let scene = &self.scene;
        let sums_of =
            |bodies: &[Body]| bodies.iter().filter(|it| it.is_in_crowd()).map(|it| scene.sums_of(it)).collect();
        let each =
            bodies.chunks(SHARE).flat_map(|some| some.par_chunks(CHUNK).map(sums_of).collect::<Vec<Vec<Sums>>>());
        // A bit for each tile with people in it.
        let mut occupied = vec![0u64; peaks.len().div_ceil(64)];
        for own in each.flatten() {
            let tile = own.count.tile as usize;
            occupied[tile / 64] |= 1 << (tile % 64);
            self.sums[tile].add(&own);
        }

        let tasks = (peaks.par_chunks_mut(TILES), occupied.par_chunks(TILES / 64)).into_par_iter().enumerate();
        let counts = tasks.map(|(task, (peaks, occupied))| {
            let mut counts = Vec::new();
            for (word, &(mut bits)) in occupied.iter().enumerate() {
                while bits != 0 {
                    let index = 64 * word + bits.trailing_zeros() as usize;
                    scene.keep_peak(&mut peaks[index], &self.sums, task * TILES + index, clock.step);
                    counts.push(self.sums[task * TILES + index].count);
                    bits &= bits - 1;
                }
            }
            counts
        });
        census.clear();
        census.extend(counts.collect::<Vec<Vec<Count>>>().into_iter().flatten());
        for count in census.iter() {
            self.sums[count.tile as usize] = Sums::default();
        }
        self.tally[OCCUPIED as usize].store(census.len() as u32, Relaxed);
    }
}

impl Sums {
    #[inline]
    fn add(&mut self, other: &Self) {
        self.count.tile = other.count.tile;
        self.count.people += other.count.people;
        self.count.wanted += other.count.wanted;
        self.count.made += other.count.made;
        self.has_occupants |= other.has_occupants;
        self.panic = self.panic.max(other.panic);
        self.pressure = self.pressure.max(other.pressure);
    }
}

impl Scene {
    #[inline]
    fn sums_of(&self, body: &Body) -> Sums {
        let wanted = ground_speed(body, self.surface_at(body.triangle), body.heading) * body.heading.length_squared();
        let count = Count {
            tile: self.world.terrain.tiling.at(body.triangle, body.position),
            people: 1,
            wanted: (wanted * SPEED_SCALE + 0.5) as u32,
            made: (body.velocity.dot(body.heading).min(wanted).max(0.0) * SPEED_SCALE + 0.5) as u32,
        };
        let responds =
            self.setup.has_responders != 0 && self.world.people.traits[body.id as usize].manner & RESPONDS != 0;
        Sums { count, has_occupants: !responds, panic: body.panic(), pressure: body.pressure }
    }

    #[inline]
    fn keep_peak(&self, peak: &mut Peak, sums: &[Sums], tile: usize, step: u32) {
        let tiling = &self.world.terrain.tiling;
        let own = sums[tile];
        let beside: u32 =
            tiling.neighbours_of(tile as u32).iter().map(|&other| sums[other as usize].count.people).sum();
        let density = (own.count.people as f32 + 0.5 * beside as f32) / tiling.tiles[tile].wide_area;
        let force = own.pressure * self.setup.newtons_per_pressure;
        let is_crowded = density >= self.setup.crowding;
        let used_before = if peak.density > 0.0 { peak.last_used_at } else { -1.0 };
        *peak = Peak {
            density: peak.density.max(density),
            panic: peak.panic.max(own.panic),
            congested: peak.congested + f32::from(density >= CONGESTED && own.count.wanted > 0),
            force: peak.force.max(force),
            crushed: peak.crushed + f32::from(force > DANGEROUS_FORCE),
            crushed_at: if peak.crushed == 0.0 && force > DANGEROUS_FORCE { self.time(step) } else { peak.crushed_at },
            last_used_at: if own.has_occupants { self.time(step) } else { used_before },
            crowded: peak.crowded + f32::from(is_crowded),
            crowded_at: if peak.crowded == 0.0 && is_crowded { self.time(step) } else { peak.crowded_at },
        };
    }
}
