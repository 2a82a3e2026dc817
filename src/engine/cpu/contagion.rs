//! Sums, for each person, over the senders that they can see.

use super::{CHUNK, Cpu, Scene};
use crate::engine::State;
use crate::model::emotion::Emotion;
use crate::model::motion::lanes::{Lanes, first_lanes};
use crate::model::records::{Body, HEADROOM, Mind, NONE, Sender, Sense};
use crate::model::sight::Shadow;
use fearless_simd::{dispatch, prelude::*};
use glam::Vec2;
use rayon::prelude::*;
use std::cell::RefCell;

/// Those whose emotion shows, in the order of their bodies, so that the grid serves for them too.
pub struct Senders {
    lanes: Lanes<8>,
    /// For each slot, the senders before it.
    ranks: Vec<u32>,
    /// By id.
    signals: Vec<Option<(f32, Vec2)>>,
}

thread_local!(static SHADOWS: RefCell<Vec<Shadow>> = RefCell::default());

impl Senders {
    pub fn with_room_for(people: usize) -> Self {
        Self { lanes: Lanes::with_room_for(people), ranks: vec![0; people + 1], signals: Vec::new() }
    }

    fn at(&self, rank: usize) -> Sender {
        let [x, y, height, panic, heading_x, heading_y, extra_x, extra_y] = &self.lanes.columns;
        Sender {
            position: Vec2::new(x[rank], y[rank]),
            height: height[rank],
            panic: panic[rank],
            heading: Vec2::new(heading_x[rank], heading_y[rank]),
            extra: Vec2::new(extra_x[rank], extra_y[rank]),
        }
    }

    /// Calls `visit` with the first rank of each vector of senders near a person, and which of them they see.
    #[inline(always)]
    fn each_vector<S: Simd>(&self, simd: S, view: &View, mut visit: impl FnMut(usize, S::mask32s)) {
        let (me, radius, one_level) =
            (view.body, view.scene.setup.perception, view.scene.world.terrain.mesh.sheets.len() == 1);
        view.scene.strips(
            view.starts,
            me.position,
            me.height,
            radius,
            true,
            #[inline(always)]
            |slots| {
                let (mut first, end) = (self.ranks[slots.start] as usize, self.ranks[slots.end] as usize);
                while first < end {
                    let load = |column| self.lanes.load::<S, S::f32s>(simd, column, first);
                    let (x, y) = (load(0) - me.position.x, load(1) - me.position.y);
                    let squared = x * x + y * y;
                    let mut seen = first_lanes::<S, S::f32s>(simd, end - first)
                        & squared.simd_gt(0.0)
                        & squared.simd_lt(radius * radius);
                    if !one_level {
                        seen &= (load(2) - me.height).abs().simd_lt(HEADROOM);
                    }
                    for shadow in view.shadows {
                        seen &= !shadow.hides_lanes(simd, x, y);
                    }
                    visit(first, seen);
                    first += S::f32s::LEN;
                }
            },
        );
    }

    /// `add_sender`, for all of them at once.
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, view: &View, sense: &mut Sense) {
        let zero = S::f32s::splat(simd, 0.0);
        let [mut count, mut panic, mut herd_x, mut herd_y] = [zero; 4];
        self.each_vector(
            simd,
            view,
            #[inline(always)]
            |first, seen| {
                let load = |column| self.lanes.load::<S, S::f32s>(simd, column, first);
                (count, panic) = (seen.select(count + 1.0, count), seen.select(panic + load(3), panic));
                (herd_x, herd_y) = (seen.select(herd_x + load(4), herd_x), seen.select(herd_y + load(5), herd_y));
            },
        );
        if count.simd_gt(zero).any_true() {
            (sense.seen, sense.panic, sense.herd) =
                (count.reduce_sum(), panic.reduce_sum(), Vec2::new(herd_x.reduce_sum(), herd_y.reduce_sum()));
        }
    }

    #[inline(always)]
    fn meet_each<S: Simd>(&self, simd: S, view: &View, me: &Sender, model: &dyn Emotion, sense: &mut Sense) {
        self.each_vector(
            simd,
            view,
            #[inline(always)]
            |first, seen| {
                let mut bits = seen.to_bitmask();
                while bits != 0 {
                    let other = self.at(first + bits.trailing_zeros() as usize);
                    model.meet(me, &other, other.position - me.position, sense);
                    bits &= bits - 1;
                }
            },
        );
    }
}

/// Where one person looks from.
struct View<'a> {
    scene: &'a Scene,
    starts: &'a [u32],
    body: &'a Body,
    shadows: &'a [Shadow],
}

impl Cpu {
    /// Returns their number.
    fn gather_senders(&mut self) -> usize {
        self.find_slots();
        let State { bodies, minds, groups, .. } = &self.state;
        let (scene, senders, model, nothing) =
            (&self.scene, &mut self.senders, self.scene.world.spec.model.emotion(), Sense::default());
        // By id, which is the order of the minds in memory.
        let signal = |(id, mind): (usize, &Mind)| {
            (self.slots[id] != NONE)
                .then(|| model.signal(&scene.moment(id as u32, &nothing, groups.get(mind.group as usize), 0), mind))
                .flatten()
                .map(|extra| (mind.panic, extra))
        };
        minds.par_iter().enumerate().with_min_len(CHUNK).map(signal).collect_into_vec(&mut senders.signals);
        let mut count = 0;
        for (slot, body) in bodies.iter().enumerate() {
            if let Some((panic, extra)) = senders.signals[body.id as usize].filter(|_| body.radius > 0.0) {
                senders.lanes.set(
                    count,
                    [
                        body.position.x,
                        body.position.y,
                        body.height,
                        panic,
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
        count
    }

    pub(super) fn contagion(&mut self) {
        if self.gather_senders() == 0 {
            return;
        }
        let State { bodies, starts, senses, .. } = &mut self.state;
        let (scene, senders, model, radius) =
            (&self.scene, &self.senders, self.scene.world.spec.model.emotion(), self.scene.setup.perception);
        let plain = model.sight().is_some_and(|sight| sight.plain);
        (senses.par_chunks_mut(CHUNK), bodies.par_chunks(CHUNK), senders.ranks.par_chunks(CHUNK)).into_par_iter().for_each(|(senses, bodies, ranks)| {
            SHADOWS.with_borrow_mut(|shadows| {
                for ((sense, body), &rank) in senses.iter_mut().zip(bodies).zip(ranks).filter(|((_, body), _)| body.is_in_crowd()) {
                    let near = scene.world.terrain.walls.shadows(&scene.gates, body.position, body.position, body.height);
                    shadows.clear();
                    shadows.extend(near.filter(|shadow| shadow.nearest().length_squared() < radius * radius));
                    let view = View { scene, starts, body, shadows };
                    if plain {
                        dispatch!(senders.lanes.level, simd => senders.sum(simd, &view, sense));
                    } else {
                        dispatch!(senders.lanes.level, simd => senders.meet_each(simd, &view, &senders.at(rank as usize), model, sense));
                    }
                }
            });
        });
    }
}
