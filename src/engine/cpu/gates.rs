//! Passing exits, doors and counting lines. A gate with a flow limit lets through only the holder of its
//! permit, which goes to the nearest bidder once enough time has passed.

use super::Cpu;
use crate::engine::records::{BACKWARD, BID, FIRST, FORWARD, ID_BITS, LAST, PER_GATE, Permit, STEPS_AHEAD, TALLY_HEAD};
use crate::model::records::{ANY_EXIT, Body, NONE};
use crate::world::records::{Gate, Wall};
use glam::Vec2;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

pub struct Passages<'a> {
    pub gates: &'a [Gate],
    pub permits: &'a [Permit],
    pub tally: &'a [AtomicU32],
    pub step: u32,
}

fn counter(tally: &[AtomicU32], gate: u32, which: u32) -> &AtomicU32 {
    &tally[(TALLY_HEAD + gate * PER_GATE + which) as usize]
}

fn is_left_of(line: &Wall, point: Vec2) -> bool {
    (line.end - line.start).perp_dot(point - line.start) >= 0.0
}

fn crosses(line: &Wall, from: Vec2, to: Vec2) -> bool {
    is_left_of(line, from) != is_left_of(line, to)
        && (to - from).perp_dot(line.start - from) * (to - from).perp_dot(line.end - from) <= 0.0
}

impl Passages<'_> {
    fn lets_pass(&self, gate: u32, id: u32) -> bool {
        let Gate { open, per_step, .. } = self.gates[gate as usize];
        open != 0 && (per_step == 0.0 || self.permits[gate as usize].holder == id)
    }

    fn bid(&self, gate: u32, id: u32, distance: f32) {
        if self.gates[gate as usize].per_step > 0.0 {
            counter(self.tally, gate, BID).fetch_max(!(((distance * 200.0) as u32).min(500) << ID_BITS | id), Relaxed);
        }
    }

    fn count(&self, gate: u32, way: u32) {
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
            let held = crossing && !self.lets_pass(line.gate, body.id);
            if held || (!crossing && crosses(line, body.position, body.position + STEPS_AHEAD * movement)) {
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
        if goal != gate.goal && (goal != ANY_EXIT || gate.assigned_only != 0) {
            return false;
        }
        let takes = self.lets_pass(exit, id);
        if takes {
            self.count(exit, FORWARD)
        } else {
            self.bid(exit, id, 0.0)
        }
        takes
    }
}

impl Cpu {
    pub(super) fn gates(&mut self) {
        for (number, (gate, permit)) in (0..).zip(self.scene.gates.iter().zip(&mut self.state.permits)) {
            let [forward, backward] = [FORWARD, BACKWARD].map(|way| counter(&self.tally, number, way).load(Relaxed));
            let bid = counter(&self.tally, number, BID).swap(0, Relaxed);
            // A passage that is a few steps late keeps its change; an idle gate saves nothing up.
            let full = 1.0 + 2.0 * STEPS_AHEAD * gate.per_step;
            let passed = forward.wrapping_add(backward);
            if passed != permit.passed {
                permit.credit = if permit.credit >= full { 0.0 } else { permit.credit - 1.0 };
            }
            (permit.credit, permit.passed) = ((permit.credit + gate.per_step).min(full), passed);
            permit.holder = if bid != 0 && permit.credit >= 1.0 { !bid & ((1 << ID_BITS) - 1) } else { NONE };
        }
    }
}
