//! The runs of sorted bodies that a search has to look at.

use super::Scene;
use crate::engine::State;
use crate::engine::records::Setup;
use crate::model::records::HEADROOM;
use crate::world::World;
use glam::Vec2;
use std::ops::Range;
use std::sync::Arc;

impl Scene {
    /// Calls `visit` with the slots of each row of cells within `reach`, and with those of the vehicles.
    /// A `round` search leaves out the corners of the square, which pays only for a long reach.
    #[inline(always)]
    pub(super) fn strips(
        &self,
        starts: &[u32],
        centre: Vec2,
        height: f32,
        reach: f32,
        round: bool,
        mut visit: impl FnMut(Range<usize>),
    ) {
        let grid = &self.grid;
        let slots = |first: u32, last: u32| starts[first as usize] as usize..starts[last as usize + 1] as usize;
        let [first_column, first_row, last_column, last_row] = grid.span(centre, reach);
        let (mut columns, slabs) = ((first_column, last_column), grid.slabs_near(height, HEADROOM));
        let (own_row, cell) = ((centre.y - grid.corner.y) * grid.per_metre.y, 1.0 / grid.per_metre.y);
        for row in first_row..last_row + 1 {
            if round {
                let across = ((row as f32 + 0.5 - own_row).abs() - 0.501).max(0.0) * cell;
                let half = (reach * reach - across * across).max(0.0).sqrt();
                columns = (grid.column(centre.x - half), grid.column(centre.x + half));
            }
            for slab in slabs.clone() {
                let first = grid.row_start(row, slab);
                visit(slots(first + columns.0, first + columns.1));
            }
        }
        if self.setup.has_vehicles != 0 {
            visit(slots(self.setup.vehicle_cell, self.setup.vehicle_cell));
        }
    }
}

/// The pairs that motion tests in a step, and those that contagion tests in a tick if everyone sends.
pub fn candidate_pairs(world: &Arc<World>, state: &State) -> (usize, usize) {
    let (setup, grid) = Setup::of(world);
    let scene = Scene {
        world: world.clone(),
        setup,
        grid,
        gates: Vec::new(),
        routes: Vec::new(),
        forecast: Vec::new(),
        bulletin: Default::default(),
        zones: Default::default(),
    };
    let (mut motion, mut contagion) = (0, 0);
    for body in &state.bodies {
        scene.strips(
            &state.starts,
            body.position,
            body.height,
            setup.reach + body.radius + setup.largest_person,
            false,
            |slots| motion += slots.len(),
        );
        if setup.perception > 0.0 {
            scene.strips(&state.starts, body.position, body.height, setup.perception, true, |slots| {
                contagion += slots.len()
            });
        }
    }
    (motion, contagion)
}
