//! Sorts the moved bodies by cell and id. The cells are parted into districts, each with about as many bodies, and a thread
//! sorts a district on its own: few bodies leave theirs in one step.

use super::Cpu;
use super::scene::CHUNK;
use super::workspace::{District, Key};
use crate::engine::State;
use crate::engine::records::{ADMITTED, OCCUPIED, Setup};
use crate::model::motion::lanes::Discs;
use crate::model::records::{Body, LARGEST_PERSON, LEAVING, LEFT, NONE};
use crate::world::records::Grid;
use rayon::prelude::*;
use std::sync::atomic::Ordering::Relaxed;

const BODIES_PER_DISTRICT: usize = 2 * CHUNK;

/// What a district writes: its cells' starts, and from the slot `first` on, its bodies and their discs.
struct Output<'a> {
    starts: &'a mut [u32],
    first: u32,
    bodies: &'a mut [Body],
    columns: [&'a mut [f32]; 4],
}

#[inline]
fn cell_of(setup: &Setup, grid: &Grid, body: &Body) -> u32 {
    if body.radius > LARGEST_PERSON { setup.vehicle_cell } else { grid.cell(body.position, body.height) }
}

/// Sorts the bodies of a state that was built or loaded on the host.
pub fn sort(setup: &Setup, grid: &Grid, state: &mut State) {
    state.bodies.retain(|body| body.triangle != NONE);
    state.bodies.par_sort_by_cached_key(|body| (cell_of(setup, grid, body), body.id));
    state.starts = vec![0; setup.vehicle_cell as usize + 2];
    for body in &state.bodies {
        state.starts[cell_of(setup, grid, body) as usize + 1] += 1;
    }
    for cell in 1..state.starts.len() {
        state.starts[cell] += state.starts[cell - 1];
    }
    state.clock.present = state.bodies.len() as u32;
}

/// `starts` are those before the step. Those who were admitted in it count as the last district's.
fn draw_districts(districts: &mut Vec<District>, starts: &[u32], moved: usize) {
    let count = moved.div_ceil(BODIES_PER_DISTRICT).max(1);
    let cells = starts.len() - 1;
    districts.resize_with(count, District::default);
    let (mut first_cell, mut first_index) = (0, 0);
    for (number, district) in (1..).zip(districts) {
        let end_cell = starts[..cells].partition_point(|&start| (start as usize) < number * moved / count);
        let (end_cell, end_index) =
            if number == count { (cells, moved) } else { (end_cell, starts[end_cell] as usize) };
        district.cells = first_cell..end_cell as u32;
        district.indices = first_index..end_index;
        first_cell = end_cell as u32;
        first_index = end_index;
    }
}

impl District {
    fn find_keys(&mut self, setup: &Setup, grid: &Grid, moved: &[Body]) {
        self.keys.clear();
        self.leaving.clear();
        for (index, body) in (self.indices.start as u32..).zip(&moved[self.indices.clone()]) {
            if body.is_leaving() {
                self.leaving.push(index);
            }
            if body.triangle != NONE {
                let key = Key { cell: cell_of(setup, grid, body), id: body.id, index };
                if self.cells.contains(&key.cell) { self.keys.push(key) } else { self.strays.push(key) }
            }
        }
    }

    fn sort_into(&mut self, moved: &[Body], Output { starts, first, bodies, mut columns }: Output) {
        let first_cell = self.cells.start;
        starts.fill(0);
        for key in &self.keys {
            starts[(key.cell - first_cell) as usize] += 1;
        }
        // Each entry is first its cell's end, and moves to its start as the cell fills from the back.
        let mut sum = first;
        for start in starts.iter_mut() {
            sum += *start;
            *start = sum;
        }
        self.sorted.resize(self.keys.len(), Key::default());
        for key in self.keys.iter().rev() {
            let start = &mut starts[(key.cell - first_cell) as usize];
            *start -= 1;
            self.sorted[(*start - first) as usize] = *key;
        }
        // Few change cells in a step, so an insertion sort has little to do.
        let rank = |key: &Key| u64::from(key.cell) << 32 | u64::from(key.id);
        for mut slot in 1..self.sorted.len() {
            while slot > 0 && rank(&self.sorted[slot - 1]) > rank(&self.sorted[slot]) {
                self.sorted.swap(slot - 1, slot);
                slot -= 1;
            }
        }
        for (slot, (body, key)) in bodies.iter_mut().zip(&self.sorted).enumerate() {
            *body = moved[key.index as usize];
            for (column, value) in columns.iter_mut().zip(Discs::row_of(body)) {
                column[slot] = value;
            }
        }
    }
}

fn take_front<'a, T>(list: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(list).split_at_mut(count);
    *list = rest;
    front
}

impl Cpu {
    pub(super) fn bin(&mut self) {
        let (State { moved, starts, .. }, scene) = (&self.state, &self.scene);
        draw_districts(&mut self.districts, starts, moved.len());
        self.districts
            .par_iter_mut()
            .with_max_len(1)
            .for_each(|district| district.find_keys(&scene.setup, &scene.grid, moved));
        for number in 0..self.districts.len() {
            while let Some(key) = self.districts[number].strays.pop() {
                let home = self.districts.partition_point(|district| district.cells.end <= key.cell);
                self.districts[home].keys.push(key);
            }
        }
        self.reorder();

        let State { clock, bodies, moved, .. } = &mut self.state;
        let agent_steps = clock.agent_steps() + u64::from(clock.present);
        clock.agent_steps_low = agent_steps as u32;
        clock.agent_steps_high = (agent_steps >> 32) as u32;
        clock.step += 1;
        clock.moved = moved.len() as u32;
        clock.present = bodies.len() as u32;
        for counter in [ADMITTED, OCCUPIED] {
            self.tally[counter as usize].store(0, Relaxed);
        }
        self.retire_those_who_left();
        self.slots_are_stale = true;
    }

    fn reorder(&mut self) {
        let State { bodies, moved, starts, .. } = &mut self.state;
        bodies.resize(self.districts.iter().map(|district| district.keys.len()).sum(), Body::default());
        let mut starts = starts.as_mut_slice();
        let mut bodies = bodies.as_mut_slice();
        let mut first = 0;
        let mut columns = self.discs.columns.each_mut().map(Vec::as_mut_slice);
        let mut tasks = Vec::new();
        for district in &mut self.districts {
            let count = district.keys.len();
            let output = Output {
                starts: take_front(&mut starts, district.cells.len()),
                first,
                bodies: take_front(&mut bodies, count),
                columns: columns.each_mut().map(|column| take_front(column, count)),
            };
            tasks.push((district, output));
            first += count as u32;
        }
        starts[0] = first;
        tasks.into_par_iter().with_max_len(1).for_each(|(district, output)| district.sort_into(moved, output));
    }

    fn retire_those_who_left(&mut self) {
        let State { clock, moved, minds, strains, .. } = &mut self.state;
        for body in self.districts.iter().flat_map(|district| &district.leaving).map(|&index| &moved[index as usize]) {
            let mind = &mut minds[body.id as usize];
            if mind.status != LEFT {
                let exit = self.scene.world.terrain.thresholds[(body.field - LEAVING) as usize].exit;
                strains[body.id as usize].distance += mind.last_position.distance(body.position);
                mind.status = LEFT;
                mind.goal = exit;
                mind.ended_step = clock.step;
                mind.last_position = body.position;
                self.slots[body.id as usize] = NONE;
            }
        }
    }
}
