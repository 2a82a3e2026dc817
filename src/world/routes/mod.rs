//! The host's part in finding ways: route fields that say how to walk to each way out of a space, and a forecast of the
//! queues that says which of them to take.

mod crowding;
mod empty_site;
mod fields;
mod forecast;
mod hazard_costs;
mod links;
mod march;
pub mod network;
mod outlook;
mod queue;
mod queue_log;
mod soft;

pub use crowding::{Count, Load, SPEED_SCALE, Weight};
pub use queue_log::{QueueLog, Tally};

use super::World;
use super::records::{FULL, Gate, Route, RoutingUpdate, SoftRoute};
use super::schedule::Access;
use crate::model::records::TICK;
use crate::scenario::journey::Purpose;
use crowding::CrowdLoads;
use fields::{Conditions, Fields};
use forecast::Forecast;
use hazard_costs::HazardCosts;
use links::Links;
use std::ops::Range;
use std::sync::Arc;

/// What an engine has counted at one step.
#[derive(Clone, Default)]
pub struct Census {
    pub step: u32,
    /// Sorted by tile.
    pub counts: Vec<Count>,
    /// A row of `QUEUE_ROW` for each forecast and way.
    pub queues: Vec<u32>,
    /// The exits that have no room left, and the waypoints, which are numbered on from the last gate.
    pub full: Vec<u32>,
}

/// All that a planner has learnt. Its fields and its forecast follow from this.
#[derive(Default)]
pub struct Memory {
    pub planned_at: u32,
    pub loads: Vec<Load>,
    pub weights: Vec<Weight>,
    pub reaches: Vec<f32>,
    pub queues: Vec<u32>,
    pub full: Vec<u32>,
    /// The step at which that list last changed.
    pub filled_at: u32,
    pub tallies: Vec<Tally>,
    /// What smoke adds to a metre, by patch. It follows from the scenario, so it is not stored.
    pub smoke: Vec<f32>,
}

/// What an engine must be told after a replan.
#[derive(Default)]
pub struct Changes {
    pub routes: Vec<Range<usize>>,
    pub forecast: bool,
}

impl Changes {
    pub fn all(planner: &Planner) -> Self {
        Self { routes: std::iter::once(0..planner.routes().len()).collect(), forecast: true }
    }
}

pub struct Planner {
    world: Arc<World>,
    planned_at: u32,
    access: Vec<Access>,
    reserved: Vec<bool>,
    hazard_costs: HazardCosts,
    crowding: CrowdLoads,
    fields: Fields,
    forecast: Forecast,
    queues: Vec<u32>,
    full: Vec<u32>,
    filled_at: u32,
    pub log: QueueLog,
    /// The steps after which a hazard starts or ends, in order.
    hazard_changes: Vec<u32>,
}

fn forecast_of(world: &World, routes: &[Route], access: &[Access]) -> Forecast {
    let classes = 0..world.terrain.class_radii.len();
    Forecast::new(world, &classes.map(|class| Links::of(&world.terrain, routes, class)).collect::<Vec<_>>(), access)
}

/// That of each gate and then of each waypoint, with those that are full as closed.
fn access_at(world: &World, step: u32, full: &[u32], hazard_costs: &HazardCosts) -> Vec<Access> {
    let mut access = world.terrain.schedule.access(step);
    let gates = access.len();
    access.resize(gates + world.spec.waypoint.len(), Access::Open);
    for full in full.iter().map(|&it| it as usize) {
        access[full] = if full < gates { world.terrain.schedule.access_when_full(full, step) } else { Access::Closed };
    }
    for (waypoint, written) in world.spec.waypoint.iter().enumerate() {
        if written.purpose == Purpose::Refuge
            && hazard_costs.is_untenable(world, &world.terrain.marks.waypoints[waypoint])
        {
            access[gates + waypoint] = Access::Untenable;
        }
    }
    access
}

/// A hazard acts from the first tick after its start, and for the last time in the tick of its end.
fn hazard_changes(world: &World) -> Vec<u32> {
    let hazards = world.terrain.hazards.iter();
    let ticks = hazards.flat_map(|hazard| [(hazard.start / TICK).floor(), (hazard.end / TICK).ceil()]);
    let mut steps: Vec<u32> =
        ticks.map(|tick| (tick as u32).saturating_mul(world.spec.model.steps_per_tick())).collect();
    steps.sort_unstable();
    steps
}

impl Planner {
    /// Takes up where a planner stood. With no memory but its step, that is an empty site.
    pub fn new(world: Arc<World>, memory: Memory) -> Self {
        let terrain = &*world.terrain;
        let step = memory.planned_at;
        let mut hazard_costs = HazardCosts::default();
        let mut fields = Fields::new(&world);
        let reserved: Vec<bool> = world.spec.exit.iter().map(|exit| exit.assigned_only).collect();
        hazard_costs.update(&world, step, true);
        hazard_costs.smoke = memory.smoke;
        let access = access_at(&world, step, &memory.full, &hazard_costs);
        let conditions = Conditions { terrain, hazard_costs: &hazard_costs, access: &access, reserved: &reserved };
        fields.renew(&conditions, &vec![true; terrain.ways.spaces.len()]);
        if !memory.reaches.is_empty() {
            fields.bend(&conditions, memory.weights, memory.reaches);
        }
        let mut forecast = forecast_of(&world, &fields.routes, &access);
        forecast.update(&memory.queues);

        let hazard_changes = hazard_changes(&world);
        let crowding = CrowdLoads::new(&world, &memory.loads);
        let queues = memory.queues;
        Self {
            log: QueueLog::new(&world, memory.tallies),
            full: memory.full,
            filled_at: memory.filled_at,
            world,
            planned_at: step,
            access,
            reserved,
            hazard_costs,
            crowding,
            fields,
            forecast,
            queues,
            hazard_changes,
        }
    }

    /// Goes on in a world that has the same goals. The next replan takes in its gates and hazards.
    pub fn take_world(&mut self, world: Arc<World>) {
        self.hazard_changes = hazard_changes(&world);
        // People may have turned to a goal that nobody had.
        self.forecast = forecast_of(&world, &self.fields.routes, &self.access);
        self.forecast.update(&self.queues);
        self.world = world;
    }

    pub fn memory(&self) -> Memory {
        Memory {
            planned_at: self.planned_at,
            loads: self.crowding.loads(),
            weights: self.fields.weights.clone(),
            reaches: self.fields.reaches.clone(),
            queues: self.queues.clone(),
            full: self.full.clone(),
            filled_at: self.filled_at,
            tallies: self.log.tallies.clone(),
            smoke: Vec::new(),
        }
    }

    pub fn routes(&self) -> &[Route] {
        &self.fields.routes
    }

    /// Empty unless crowds spread.
    pub fn soft_routes(&self) -> &[SoftRoute] {
        &self.fields.soft_routes
    }

    pub fn forecast(&self) -> &[f32] {
        &self.forecast.table
    }

    /// The next step after which a gate opens or closes, or a hazard starts or ends.
    pub fn next_news_after(&self, step: u32) -> u32 {
        let hazard = self.hazard_changes.iter().copied().find(|&change| change > step);
        hazard.into_iter().chain(self.world.terrain.schedule.next_change_after(step)).min().unwrap_or(u32::MAX)
    }

    pub fn gates(&self) -> Vec<Gate> {
        let mut gates = self.world.terrain.schedule.gates(self.planned_at);
        for &full in &self.full {
            if let Some(exit) = gates.get_mut(full as usize) {
                exit.rules |= FULL;
            }
        }
        gates
    }

    pub fn routing_update(&self) -> RoutingUpdate {
        let step = self.planned_at;
        let model = &self.world.spec.model;
        let time = model.time_at(step) as f32;
        let will_clear = |hazard: &super::records::Hazard| {
            hazard.deadly > 0.0 && hazard.end > time && (hazard.end < 1e9 || hazard.velocity != glam::Vec2::ZERO)
        };
        let hazard = self.hazard_changes.iter().copied().rfind(|&change| change <= step);
        RoutingUpdate {
            news: hazard.max(self.world.terrain.schedule.last_change_until(step)).unwrap_or(0).max(self.filled_at),
            dangers_stay: (!self.world.terrain.hazards.iter().any(will_clear)).into(),
            ..Default::default()
        }
    }

    /// Replans for the gates and hazards as they are after `step`, and for an earlier census and for costs of smoke if
    /// there are new ones.
    pub fn replan(&mut self, step: u32, census: Option<Census>, smoke: Option<Vec<f32>>) -> Changes {
        let world = &*self.world;
        let terrain = &*self.world.terrain;
        let mut changes = Changes::default();
        self.planned_at = step;
        // An exit that has closed since it was counted is empty again.
        let mut full = census.as_ref().map_or(&self.full, |census| &census.full).clone();
        let by_schedule = terrain.schedule.access(step);
        let gates = by_schedule.len();
        full.retain(|&full| by_schedule.get(full as usize).is_none_or(|&access| access == Access::Open));
        // An area fills and empties too often to be news to everyone.
        let exits_of = |full: &[u32]| full.iter().copied().filter(|&it| (it as usize) < gates).collect::<Vec<_>>();
        if exits_of(&full) != exits_of(&self.full) {
            self.filled_at = step;
        }
        self.full = full;
        let mut stale = vec![false; terrain.ways.spaces.len()];
        let smoky = smoke.map_or(Vec::new(), |costs| self.hazard_costs.take_smoke(world, costs));
        let before = std::mem::replace(&mut self.access, access_at(world, step, &self.full, &self.hazard_costs));
        let gates_changed = before[..gates] != self.access[..gates];
        for triangle in self.hazard_costs.update(world, step, gates_changed).into_iter().chain(smoky) {
            stale[terrain.mesh.triangles[triangle as usize].space() as usize] = true;
        }
        for layer in terrain.ways.layers.iter().filter(|layer| gates_changed && layer.ways.len() > 1) {
            stale[layer.space as usize] = true;
        }
        let conditions =
            Conditions { terrain, hazard_costs: &self.hazard_costs, access: &self.access, reserved: &self.reserved };
        if before != self.access || stale.contains(&true) {
            changes.routes = self.fields.renew(&conditions, &stale);
            self.forecast = forecast_of(world, &self.fields.routes, &self.access);
            changes.forecast = true;
        }
        let mut is_counted = false;
        if let Some(census) = census {
            let [time, seconds] =
                [census.step, world.spec.model.steps_between_replans()].map(|it| world.spec.model.time_at(it));
            if census.step > 0 {
                self.log.add(&census.queues, time, seconds);
            }
            let count = census.step / world.spec.model.steps_between_replans();
            if !world.spec.model.spreads() {
                self.crowding.take_census(world, census.step, &census.counts);
                if crowding::bends_at(count) {
                    let weights = self.crowding.weights(world);
                    let reaches = crowding::reaches(world, &census.queues, &weights);
                    changes.routes.extend(self.fields.bend(&conditions, weights, reaches));
                }
            }
            if self.forecast.is_due_at(count) {
                self.queues = census.queues;
                is_counted = true;
            }
        }
        if is_counted || changes.forecast {
            changes.forecast |= self.forecast.update(&self.queues);
        }
        changes
    }

    /// Takes a count of the queues alone, between two steps.
    pub fn take_queues(&mut self, queues: Vec<u32>) -> Changes {
        self.queues = queues;
        Changes { routes: Vec::new(), forecast: self.forecast.update(&self.queues) }
    }
}
