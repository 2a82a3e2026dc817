//! Passing exits, doors and counting lines. A gate with a flow limit lets through only the holders of its
//! permits, which go to the nearest bidders once enough time has passed.

use super::Cpu;
use super::scene::Scene;
use crate::engine::records::{
    BACKWARD, BID, BID_STEPS, DOOR_SWING, FIRST, FORWARD, FURTHEST_BID, HOLDER, ID_BITS, LAST, PER_GATE, PER_SLOT,
    Permit, STEPS_AHEAD, TALLY_HEAD,
};
use crate::model::random::Dice;
use crate::model::records::{Body, FOR_SERVICE, NONE, TICK};
use crate::world::records::{ASSIGNED_ONLY, ESCAPE, Gate, ONE_WAY, QUANTILES, Quota, Wall};
use glam::Vec2;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub struct Passages<'a> {
    pub gates: &'a [Gate],
    pub quotas: &'a [Quota],
    pub tally: &'a [AtomicU32],
    pub step: u32,
    pub unassigned_goals: u32,
}

fn counter(tally: &[AtomicU32], gate: u32, which: u32) -> &AtomicU32 {
    &tally[(TALLY_HEAD + gate * PER_GATE + which) as usize]
}

/// `slot` counts among those of all gates.
fn slot_word(tally: &[AtomicU32], gates: usize, slot: u32, which: u32) -> &AtomicU32 {
    &tally[(TALLY_HEAD + gates as u32 * PER_GATE + slot * PER_SLOT + which) as usize]
}

fn is_left_of(line: &Wall, point: Vec2) -> bool {
    (line.end - line.start).perp_dot(point - line.start) >= 0.0
}

fn crosses(line: &Wall, from: Vec2, to: Vec2) -> bool {
    is_left_of(line, from) != is_left_of(line, to)
        && (to - from).perp_dot(line.start - from) * (to - from).perp_dot(line.end - from) <= 0.0
}

impl Scene {
    /// Those of the step after `step`.
    pub(super) fn passages<'a>(&'a self, tally: &'a [AtomicU32], step: u32) -> Passages<'a> {
        let quotas = &self.world.terrain.schedule.quotas;
        Passages { gates: &self.gates, quotas, tally, step: step + 1, unassigned_goals: self.setup.unassigned_goals }
    }
}

impl Passages<'_> {
    fn is_open(&self, gate: u32, forward: bool) -> bool {
        let Gate { open, rules, .. } = self.gates[gate as usize];
        if forward { open != 0 || rules & ESCAPE != 0 } else { open != 0 && rules & ONE_WAY == 0 }
    }

    fn slot_of(&self, gate: u32, id: u32, which: u32) -> &AtomicU32 {
        let quota = &self.quotas[gate as usize];
        slot_word(self.tally, self.quotas.len(), quota.first_slot + id % quota.slots, which)
    }

    fn has_turn(&self, gate: u32, id: u32) -> bool {
        self.gates[gate as usize].per_step == 0.0
            || !self.slot_of(gate, id, HOLDER).load(Relaxed) & ((1 << ID_BITS) - 1) == id
    }

    fn bid(&self, gate: u32, id: u32, distance: f32) {
        if self.gates[gate as usize].per_step > 0.0 {
            let steps = ((distance * BID_STEPS) as u32).min(FURTHEST_BID);
            self.slot_of(gate, id, BID).fetch_max(!(steps << ID_BITS | id), Relaxed);
        }
    }

    pub fn count(&self, gate: u32, way: u32) {
        counter(self.tally, gate, way).fetch_add(1, Relaxed);
        counter(self.tally, gate, FIRST).fetch_max(!self.step, Relaxed);
        counter(self.tally, gate, LAST).fetch_max(self.step, Relaxed);
    }

    #[inline]
    pub fn doors_let_pass<'w>(&self, body: &Body, movement: Vec2, near: impl Iterator<Item = &'w Wall>) -> bool {
        let mut free = true;
        // Gate lines come first in every list of walls.
        for line in near.take_while(|wall| wall.gate != NONE) {
            let crossing = crosses(line, body.position, body.position + movement);
            let is_open = || self.is_open(line.gate, is_left_of(line, body.position));
            let held = crossing && !(is_open() && self.has_turn(line.gate, body.id));
            let is_next = held || (!crossing && crosses(line, body.position, body.position + STEPS_AHEAD * movement));
            if is_next && is_open() {
                self.bid(line.gate, body.id, line.distance_to(body.position));
            }
            free &= !held;
        }
        free
    }

    #[inline]
    pub fn count_crossings<'w>(&self, from: Vec2, to: Vec2, heading: Vec2, near: impl Iterator<Item = &'w Wall>) {
        for line in near.take_while(|wall| wall.gate != NONE).filter(|line| crosses(line, from, to)) {
            let forward = is_left_of(line, from);
            let (way, other_way) = if forward { (FORWARD, BACKWARD) } else { (BACKWARD, FORWARD) };
            // Someone who is pushed back over a line takes their passage back, or a jostling queue would count twice.
            if (line.end - line.start).perp_dot(heading) * if forward { 1.0 } else { -1.0 } > 0.0 {
                counter(self.tally, line.gate, other_way).fetch_sub(1, Relaxed);
            } else {
                self.count(line.gate, way);
            }
        }
    }

    /// An exit takes nobody who is bound for another, or for a waypoint.
    pub fn exit_takes(&self, exit: u32, id: u32, goal: u32) -> bool {
        let gate = &self.gates[exit as usize];
        if goal != gate.goal && (goal >= self.unassigned_goals || gate.rules & ASSIGNED_ONLY != 0) {
            return false;
        }
        let takes = self.is_open(exit, true) && self.has_turn(exit, id);
        if takes {
            self.count(exit, FORWARD)
        } else {
            self.bid(exit, id, 0.0)
        }
        takes
    }
}

impl Permit {
    /// Of a self-closing door, which takes the first of those steps to open and stays so for the second.
    fn swing(&mut self, step: u32, [opening, swing]: [u32; 2], is_wanted: bool, has_been_passed: bool) {
        if step >= self.shuts_at && self.opens_at == 0 && is_wanted {
            self.opens_at = step + opening;
        }
        if has_been_passed || step == self.opens_at {
            (self.opens_at, self.shuts_at) = (0, step + swing);
        }
    }
}

impl Cpu {
    pub(super) fn gates(&mut self) {
        let schedule = &self.scene.world.terrain.schedule;
        let seed = self.scene.setup.seed;
        for (number, (gate, permit)) in (0..).zip(self.scene.gates.iter().zip(&mut self.state.permits)) {
            if gate.per_step == 0.0 {
                continue;
            }
            let quota = schedule.quotas[number as usize];
            let [forward, backward] = [FORWARD, BACKWARD].map(|way| counter(&self.tally, number, way).load(Relaxed));
            // A passage that is a few steps late keeps its change; an idle gate saves nothing up.
            let full = 1.0 + 2.0 * STEPS_AHEAD * gate.per_step;
            let passed = forward.wrapping_add(backward);
            if passed != permit.passed {
                let mut service = (passed.wrapping_sub(permit.passed) as i32).abs() as f32;
                if quota.first_service != NONE {
                    let quantile = Dice::new(seed, number, passed).bits(FOR_SERVICE) % QUANTILES;
                    service = schedule.services[(quota.first_service + quantile) as usize];
                }
                permit.credit = if permit.credit >= full { 1.0 } else { permit.credit } - service;
            }
            let is_counting = gate.open != 0 && quota.capacity != NONE;
            permit.taken = if is_counting { permit.taken + passed.wrapping_sub(permit.passed) } else { 0 };
            permit.credit = (permit.credit + gate.per_step).min(full);
            let has_been_passed = std::mem::replace(&mut permit.passed, passed) != passed;
            let mut permits = (permit.credit as u32).min(quota.capacity.saturating_sub(permit.taken));
            let slots = quota.first_slot..quota.first_slot + quota.slots;
            let word = |slot: u32, which: u32| slot_word(&self.tally, schedule.quotas.len(), slot, which);
            if quota.opening_steps > 0 {
                let is_wanted = slots.clone().any(|slot| word(slot, BID).load(Relaxed) != 0);
                let swing = (DOOR_SWING / TICK) as u32 * self.scene.setup.steps_per_tick;
                permit.swing(self.state.clock.step, [quota.opening_steps, swing], is_wanted, has_been_passed);
                permits *= u32::from(self.state.clock.step < permit.shuts_at);
            }
            for slot in slots.clone() {
                let bid = word(slot, BID).load(Relaxed);
                let better = || slots.clone().filter(|&other| word(other, BID).load(Relaxed) > bid).count();
                word(slot, HOLDER).store(if bid != 0 && better() < permits as usize { bid } else { 0 }, Relaxed);
            }
            for slot in slots {
                word(slot, BID).store(0, Relaxed);
            }
        }
    }
}
