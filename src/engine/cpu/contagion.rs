//! Sums, for each person, over the senders that they can see.

use super::{CHUNK, Cpu, Scene};
use crate::engine::State;
use crate::model::motion::lanes::{Lanes, first_lanes};
use crate::model::records::{Body, HEADROOM, Sense};
use crate::model::sight::Shadow;
use fearless_simd::{dispatch, prelude::*};
use glam::Vec2;
use rayon::prelude::*;
use std::cell::RefCell;

/// Those whose emotion shows, in the order of their bodies, so that the grid serves for them too.
pub struct Senders {
    lanes: Lanes,
    /// For each slot, the senders before it.
    ranks: Vec<u32>,
}

thread_local!(static SHADOWS: RefCell<Vec<Shadow>> = RefCell::default());

impl Senders {
    pub fn with_room_for(people: usize) -> Self {
        Self { lanes: Lanes::with_room_for(people), ranks: vec![0; people + 1] }
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, scene: &Scene, starts: &[u32], me: &Body, shadows: &[Shadow], sense: &mut Sense) {
        let (zero, one, radius, lanes) =
            (S::f32s::splat(simd, 0.0), S::f32s::splat(simd, 1.0), scene.setup.perception, &self.lanes);
        let mut sums = [zero; 6];
        scene.strips(
            starts,
            me.position,
            me.height,
            radius,
            true,
            #[inline(always)]
            |slots| {
                let (mut first, end) = (self.ranks[slots.start] as usize, self.ranks[slots.end] as usize);
                while first < end {
                    let load = |column| lanes.load::<S, S::f32s>(simd, column, first);
                    let (x, y) = (load(0) - me.position.x, load(1) - me.position.y);
                    let squared = x * x + y * y;
                    let mut seen = first_lanes::<S, S::f32s>(simd, end - first)
                        & squared.simd_gt(zero)
                        & squared.simd_lt(radius * radius)
                        & (load(2) - me.height).abs().simd_lt(HEADROOM);
                    for shadow in shadows {
                        seen &= !shadow.hides_lanes(simd, x, y);
                    }
                    let weight = seen.select(one, zero);
                    sums[0] += weight;
                    for (column, sum) in sums.iter_mut().enumerate().skip(1) {
                        *sum += weight * load(column + 2);
                    }
                    first += S::f32s::LEN;
                }
            },
        );
        if sums[0].simd_gt(zero).any_true() {
            (sense.seen, sense.panic) = (sums[0].reduce_sum(), sums[1].reduce_sum());
            sense.herd = Vec2::new(sums[2].reduce_sum(), sums[3].reduce_sum());
            sense.extra = Vec2::new(sums[4].reduce_sum(), sums[5].reduce_sum());
        }
    }
}

impl Cpu {
    pub(super) fn contagion(&mut self) {
        let State { bodies, starts, minds, senses, .. } = &mut self.state;
        let (scene, senders, model) = (&self.scene, &mut self.senders, self.scene.world.spec.model.emotion());
        let mut count = 0;
        for (slot, body) in bodies.iter().enumerate() {
            let mind = &minds[body.id as usize];
            if let Some(extra) = model.signal(mind).filter(|_| body.radius > 0.0) {
                senders.lanes.set(
                    count,
                    [
                        body.position.x,
                        body.position.y,
                        body.height,
                        mind.panic,
                        body.heading.x,
                        body.heading.y,
                        extra.x,
                        extra.y,
                    ],
                );
                count += 1;
            }
            senders.ranks[slot + 1] = count as u32;
        }
        if count == 0 {
            return;
        }
        let (senders, radius) = (&*senders, scene.setup.perception);
        senses.par_chunks_mut(CHUNK).zip(bodies.par_chunks(CHUNK)).for_each(|(senses, bodies)| {
            SHADOWS.with_borrow_mut(|shadows| {
                for (sense, body) in senses.iter_mut().zip(bodies) {
                    let near =
                        scene.world.terrain.walls.shadows(&scene.gates, body.position, body.position, body.height);
                    shadows.clear();
                    shadows.extend(near.filter(|shadow| shadow.nearest().length_squared() < radius * radius));
                    dispatch!(senders.lanes.level, simd => senders.sum(simd, scene, starts, body, shadows, sense));
                }
            });
        });
    }
}
