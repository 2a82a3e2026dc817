//! Strength, emotion and decide in one pass. They go by id, which is the order of the minds in memory, so each person's body,
//! senses and ground lie anywhere. This fetches them once, and for several people at a time.

use super::Cpu;
use super::prospects::Decision;
use super::scene::{CHUNK, Scene};
use super::workspace::Intent;
use crate::engine::{Stage, State};
use crate::model::emotion::Situation;
use crate::model::records::{Body, Group, Mind, NONE, Sense, Strain, WORK_KEPT};
use rayon::prelude::*;

/// The people whose cache misses overlap.
const BATCH: usize = 64;

struct Pass<'a> {
    scene: &'a Scene,
    stages: &'a [Stage],
    step: u32,
    bodies: &'a [Body],
    senses: &'a [Sense],
    groups: &'a [Group],
}

/// One task's people.
struct Share<'a> {
    slots: &'a [u32],
    minds: &'a mut [Mind],
    strains: &'a mut [Strain],
    work: &'a mut [f32],
    memory: &'a mut [f32],
    intents: &'a mut [Intent],
}

impl Cpu {
    pub(super) fn personal(&mut self, stages: &[Stage]) {
        self.find_slots();
        let State { clock, bodies, senses, groups, minds, strains, work, memory, .. } = &mut self.state;
        let pass = Pass { scene: &self.scene, stages, step: clock.step, bodies, senses, groups };
        let mut memories = memory.chunks_mut(CHUNK * self.scene.setup.memory.max(1) as usize);
        let mut shares = Vec::new();
        let lists =
            minds.chunks_mut(CHUNK).zip(strains.chunks_mut(CHUNK)).zip(work.chunks_mut(CHUNK * WORK_KEPT as usize));
        for (((minds, strains), work), (slots, intents)) in
            lists.zip(self.slots.chunks(CHUNK).zip(self.intents.chunks_mut(CHUNK)))
        {
            shares.push(Share { slots, minds, strains, work, memory: memories.next().unwrap_or_default(), intents });
        }
        shares.into_par_iter().with_max_len(1).for_each(|share| pass.run(share));
        if stages.contains(&Stage::Decide) {
            self.hand_intents_over();
        }
    }
}

impl Pass<'_> {
    fn run(&self, mut share: Share) {
        let mut present = [0; CHUNK];
        let mut count = 0;
        for (index, &slot) in share.slots.iter().enumerate() {
            present[count] = index;
            count += usize::from(slot != NONE);
        }
        for batch in present[..count].chunks(BATCH) {
            self.fetch(&share, batch);
            for stage in self.stages {
                match stage {
                    Stage::Strength => self.strength(&mut share, batch),
                    Stage::Emotion => self.emotion(&mut share, batch),
                    _ => self.decide(&mut share, batch),
                }
            }
        }
    }

    /// Reads both ends of each record, in loops so short that the cache misses overlap.
    fn fetch(&self, share: &Share, batch: &[usize]) {
        let mut sum = 0;
        let slot = |index: usize| share.slots[index] as usize;
        for &index in batch {
            let body = &self.bodies[slot(index)];
            let sense = &self.senses[slot(index)];
            let mind = &share.minds[index];
            sum ^= body.position.x.to_bits()
                ^ body.mood
                ^ sense.hazard.to_bits()
                ^ sense.away.y.to_bits()
                ^ mind.state
                ^ mind.way;
        }
        for &index in batch {
            sum ^= self.scene.fetch_ground(&self.bodies[slot(index)]);
        }
        std::hint::black_box(sum);
    }

    fn strength(&self, share: &mut Share, batch: &[usize]) {
        for &index in batch {
            let kept = &mut share.work[index * WORK_KEPT as usize..][..WORK_KEPT as usize];
            let body = &self.bodies[share.slots[index] as usize];
            self.scene.charge_work(body, &mut share.minds[index], kept, &mut share.strains[index]);
        }
    }

    fn emotion(&self, share: &mut Share, batch: &[usize]) {
        let tick = self.scene.tick(self.step);
        let remembered = self.scene.setup.memory as usize;
        for &index in batch {
            let slot = share.slots[index] as usize;
            let mind = &mut share.minds[index];
            let strain = &mut share.strains[index];
            let group = self.groups.get(mind.group as usize);
            let situation = self.scene.situation(self.bodies[slot].id, &self.senses[slot], group, tick);
            let situation = Situation { felt_ticks: strain.felt_ticks, ..situation };
            let memory = &mut share.memory[index * remembered..][..remembered];
            self.scene.update_panic(&situation, mind, strain, memory, self.step);
        }
    }

    fn decide(&self, share: &mut Share, batch: &[usize]) {
        let scene = self.scene;
        let tick = self.scene.tick(self.step);
        let time = self.scene.time(self.step);
        let has_news =
            scene.routing_update.news > 0 && self.step - scene.routing_update.news <= scene.setup.steps_per_tick;
        for &index in batch {
            let slot = share.slots[index] as usize;
            let mind = &mut share.minds[index];
            let body = &self.bodies[slot];
            let situation = scene.situation(body.id, &self.senses[slot], self.groups.get(mind.group as usize), tick);
            share.intents[index] =
                Decision { scene, model: &scene.world.spec.model, situation, body, time, has_news }.intent(mind);
        }
    }
}
