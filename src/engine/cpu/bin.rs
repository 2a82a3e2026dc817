//! Sorts the moved bodies by cell and id: count, scan, reorder.

use super::{CHUNK, Cpu};
use crate::engine::State;
use crate::engine::records::{ADMITTED, OCCUPIED, Setup};
use crate::model::motion::lanes::Discs;
use crate::model::records::{Body, LARGEST_PERSON, LEAVING, LEFT, NONE};
use crate::world::records::Grid;
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

#[derive(Default)]
pub struct Sorter {
    /// The cell and the id of each moved body. The id of one who is leaving has the bit `LEAVING`.
    keys: Vec<(u32, u32)>,
    /// The indices of those among the moved.
    leaving: Vec<u32>,
    /// For each sorted slot, the id and the index among the moved.
    order: Vec<(u32, u32)>,
}

fn cell_of(setup: &Setup, grid: &Grid, body: &Body) -> u32 {
    match body {
        Body { triangle: NONE, .. } => NONE,
        _ if body.radius > LARGEST_PERSON => setup.vehicle_cell,
        _ => grid.cell(body.position, body.height),
    }
}

impl Sorter {
    fn sort(&mut self, setup: &Setup, grid: &Grid, moved: &[Body], starts: &mut Vec<u32>) {
        moved
            .par_iter()
            .with_min_len(4 * CHUNK)
            .map(|body| (cell_of(setup, grid, body), body.id | if body.is_leaving() { LEAVING } else { 0 }))
            .collect_into_vec(&mut self.keys);
        starts.clear();
        starts.resize(setup.vehicle_cell as usize + 2, 0);
        self.leaving.clear();
        for (index, &(cell, id)) in (0..).zip(&self.keys) {
            if id >= LEAVING {
                self.leaving.push(index);
            }
            if cell != NONE {
                starts[cell as usize] += 1;
            }
        }
        // Each entry is first its cell's end, and moves to its start as the cell fills from the back.
        let present = starts.iter_mut().fold(0, |sum, count| {
            *count += sum;
            *count
        });
        self.order.resize(present as usize, (0, 0));
        for (index, &(cell, id)) in self.keys.iter().enumerate().rev().filter(|(_, key)| key.0 != NONE) {
            starts[cell as usize] -= 1;
            self.order[starts[cell as usize] as usize] = (id & !LEAVING, index as u32);
        }
        // Few change cells in a step, so an insertion sort has little to do.
        let cell = |entry: (u32, u32)| self.keys[entry.1 as usize].0;
        for mut slot in 1..self.order.len() {
            while slot > 0
                && (self.order[slot - 1].0 > self.order[slot].0)
                    & (cell(self.order[slot - 1]) == cell(self.order[slot]))
            {
                self.order.swap(slot - 1, slot);
                slot -= 1;
            }
        }
    }
}

/// Sorts the bodies of a state that was built or loaded on the host.
pub fn sort(setup: &Setup, grid: &Grid, state: &mut State) {
    let mut sorter = Sorter::default();
    sorter.sort(setup, grid, &state.bodies, &mut state.starts);
    state.bodies = sorter.order.iter().map(|&(_, index)| state.bodies[index as usize]).collect();
    state.clock.present = state.bodies.len() as u32;
}

impl Cpu {
    pub(super) fn bin(&mut self) {
        let State { clock, bodies, moved, starts, minds, .. } = &mut self.state;
        self.sorter.sort(&self.scene.setup, &self.scene.grid, moved, starts);
        let agent_steps = clock.agent_steps() + u64::from(clock.present);
        (clock.agent_steps_low, clock.agent_steps_high) = (agent_steps as u32, (agent_steps >> 32) as u32);
        (clock.step, clock.moved, clock.present) = (clock.step + 1, moved.len() as u32, self.sorter.order.len() as u32);
        [ADMITTED, OCCUPIED].into_iter().for_each(|counter| self.tally[counter as usize].store(0, Relaxed));

        for body in self.sorter.leaving.iter().map(|&index| &moved[index as usize]) {
            let mind = &mut minds[body.id as usize];
            if mind.status != LEFT {
                let exit = self.scene.world.terrain.thresholds[(body.field - LEAVING) as usize].exit;
                mind.distance += mind.last_position.distance(body.position);
                (mind.status, mind.goal, mind.ended_step, mind.last_position) = (LEFT, exit, clock.step, body.position);
                self.slots[body.id as usize] = NONE;
            }
        }

        bodies.resize(clock.present as usize, Body::default());
        let [x, y, height, radius] = self.discs.columns.each_mut().map(|column| column.par_chunks_mut(4 * CHUNK));
        let tasks = (bodies.par_chunks_mut(4 * CHUNK), self.sorter.order.par_chunks(4 * CHUNK), x, y, height, radius);
        tasks.into_par_iter().for_each(|(bodies, order, x, y, height, radius)| {
            let mut columns = [x, y, height, radius].map(|column| &mut column[..bodies.len()]);
            for (slot, (body, &(_, index))) in bodies.iter_mut().zip(order).enumerate() {
                *body = moved[index as usize];
                columns.iter_mut().zip(Discs::row_of(body)).for_each(|(column, value)| column[slot] = value);
            }
        });
        self.slots_are_stale = true;
    }
}
