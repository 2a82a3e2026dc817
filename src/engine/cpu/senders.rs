//! Those whose emotion shows, in the order of their bodies, so that the grid serves for them too.

use super::Cpu;
use super::scene::CHUNK;
use super::workspace::{Bounds, Senders};
use crate::engine::State;
use crate::model::motion::lanes::Lanes;
use crate::model::records::{Mind, NONE, Sender, Sense};
use glam::DVec4;
use rayon::prelude::*;

impl Senders {
    pub fn new() -> Self {
        Self {
            list: Vec::new(),
            ranks: Vec::new(),
            sums: Vec::new(),
            rows: Vec::new(),
            lanes: Lanes::with_room_for(0),
            signals: Vec::new(),
            shown: Vec::new(),
        }
    }

    fn sum_up(&mut self, row_starts: impl Iterator<Item = u32>) {
        let mut sum = DVec4::ZERO;
        let mut first = 0;
        self.sums.clear();
        self.sums.push(sum);
        self.rows.clear();
        for end in row_starts.skip(1).map(|slot| self.ranks[slot as usize] as usize).chain([self.list.len()]) {
            let mut bounds = Bounds::EMPTY;
            self.sums.extend(self.list[first..end].iter().map(|sender| {
                bounds = bounds.with(sender.position, sender.height);
                sum += DVec4::new(1.0, sender.panic.into(), sender.heading.x.into(), sender.heading.y.into());
                sum
            }));
            self.rows.push(bounds);
            first = end;
        }
    }

    fn fill_lanes(&mut self) {
        self.lanes.make_room_for(self.list.len());
        for (rank, sender) in self.list.iter().enumerate() {
            self.lanes.set(rank, [sender.position.x, sender.position.y, sender.height]);
        }
    }
}

impl Cpu {
    /// Returns whether there are any.
    pub(super) fn gather_senders(&mut self, is_plain: bool) -> bool {
        self.find_slots();
        let State { bodies, minds, groups, starts, .. } = &self.state;
        let scene = &self.scene;
        let senders = &mut self.senders;
        let model = self.scene.world.spec.model.emotion();
        let nothing = Sense::default();
        // By id, which is the order of the minds in memory.
        let signal = |(id, mind): (usize, &Mind)| {
            (self.slots[id] != NONE)
                .then(|| model.signal(&scene.situation(id as u32, &nothing, groups.get(mind.group as usize), 0), mind))
                .flatten()
                .map(|extra| (model.shown_panic(mind), extra))
        };
        let signals = minds.par_iter().enumerate().with_min_len(CHUNK).map(signal);
        // Where nobody sent in the last tick, it is likely that nobody does now.
        if senders.list.is_empty() && signals.clone().all(|signal| signal.is_none()) {
            return false;
        }
        signals.collect_into_vec(&mut senders.signals);
        let shown = bodies.par_iter().with_min_len(2 * CHUNK).map(|body| {
            let (panic, extra) = senders.signals[body.id as usize]?;
            let sender = Sender { position: body.position, height: body.height, panic, heading: body.heading, extra };
            (body.radius > 0.0).then_some(sender)
        });
        shown.collect_into_vec(&mut senders.shown);

        // Without a branch, which nobody could foresee in a crowd that half shows its panic.
        let mut count = 0;
        senders.list.resize(bodies.len() + 1, Sender::default());
        senders.ranks.resize(bodies.len() + 1, 0);
        for (shown, rank) in senders.shown.iter().zip(&mut senders.ranks[1..]) {
            senders.list[count] = shown.unwrap_or_default();
            count += usize::from(shown.is_some());
            *rank = count as u32;
        }
        senders.list.truncate(count);
        if is_plain {
            senders.sum_up(starts[..=scene.grid.cells()].iter().step_by(scene.grid.columns as usize).copied());
        } else {
            senders.fill_lanes();
        }
        count > 0
    }
}
