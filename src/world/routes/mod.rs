//! Routes as fields over the mesh, shared by everyone with the same goal and size, and replanned as crowds,
//! hazards and gates change (B. Liu et al. 2018).

mod costs;
mod march;
mod network;
mod ranks;
mod task;

pub use costs::{Count, Load, SPEED_SCALE};
pub use network::Network;

use super::World;
use super::records::{NEVER, Route};
use costs::{Costs, Traffic};
use march::March;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Arc, Mutex};
use task::Task;

/// While there is no queue, routes follow the crowd at one replan in this many.
const FLOWING: u32 = 3;
const NO_ROUTE: Route = Route { a: 0, b: 0, c: 0, time: 100.0 * NEVER };

pub struct Planner {
    world: Arc<World>,
    costs: Costs,
    /// For each temper, size class, goal and triangle.
    pub routes: Vec<Route>,
    /// The step of the last replan.
    pub planned_at: u32,
    /// Working memory, of which each thread borrows one.
    marches: Mutex<Vec<March>>,
}

impl Planner {
    pub fn new(world: Arc<World>) -> Self {
        let routes = vec![NO_ROUTE; world.terrain.route_entries()];
        Self { costs: Costs::new(&world), world, routes, planned_at: 0, marches: Mutex::default() }
    }

    /// The crowd's averaged densities and speeds, by patch.
    pub fn loads(&self) -> Vec<Load> {
        self.costs.loads()
    }

    /// Takes up where a planner stood after `step`.
    pub fn restore(&mut self, step: u32, loads: &[Load], routes: Vec<Route>) {
        self.costs.restore(&self.world, step, loads);
        (self.routes, self.planned_at) = (routes, step);
    }

    /// Replans for the world as it is after `step`, and returns the parts of `routes` that changed. With
    /// a census it goes only as far as there are people; without one, a gate has changed.
    pub fn replan(&mut self, step: u32, census: Option<&[Count]>) -> Vec<Range<usize>> {
        let (world, terrain) = (&*self.world, &*self.world.terrain);
        self.planned_at = step;
        let gates_changed = self.costs.take_gates(world, step) || step == 0;
        let before = self.costs.traffic;
        census.inspect(|census| self.costs.take_census(world, step, census));
        let crowd_changed = census.is_some()
            && match (before, self.costs.traffic) {
                (Traffic::Free, Traffic::Free) => false,
                (Traffic::Flowing, Traffic::Flowing) => {
                    (step / world.spec.model.steps_between_replans()) % FLOWING == 1
                }
                _ => true,
            };
        if !(self.costs.take_hazards(world, step) || crowd_changed || gates_changed) {
            return Vec::new();
        }
        let spots = world.people.spots.iter().map(|spot| terrain.mesh.triangles[spot.triangle as usize].patch_index);
        let occupied: Option<Vec<u32>> = census
            .filter(|_| !gates_changed)
            .map(|census| census.iter().map(|count| count.patch_index).chain(spots).collect());

        let (triangles, goals) = (terrain.mesh.triangles.len(), &terrain.goals.list);
        let plan = |(field, routes): (usize, &mut [Route])| {
            let round_queues = terrain.goals.is_detour(field % goals.len());
            if round_queues && self.costs.traffic != Traffic::Queueing {
                let changed = step == 0 || routes.iter().any(|route| *route != NO_ROUTE);
                routes.iter_mut().filter(|_| changed).for_each(|route| *route = NO_ROUTE);
                return field * triangles..(field + usize::from(changed)) * triangles;
            }
            let task = Task {
                round_queues,
                census: census.unwrap_or_default(),
                terrain,
                costs: &self.costs,
                goal: &goals[field % goals.len()],
                class: field / goals.len() % terrain.class_radii.len(),
                aversion: terrain.tempers[field / goals.len() / terrain.class_radii.len()],
            };
            let mut march =
                self.marches.lock().ok().and_then(|mut idle| idle.pop()).unwrap_or_else(|| March::new(terrain));
            // What no march reaches must be handed over once too.
            let changed =
                Some(march.run(&task, occupied.as_deref(), routes)).filter(|_| step > 0).unwrap_or(0..triangles);
            self.marches.lock().iter_mut().zip([march]).for_each(|(idle, march)| idle.push(march));
            field * triangles + changed.start..field * triangles + changed.end
        };
        self.routes.par_chunks_mut(triangles).enumerate().map(plan).filter(|changed| !changed.is_empty()).collect()
    }
}
