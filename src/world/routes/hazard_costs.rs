//! What hazards and smoke add to the cost of a metre (B. Liu et al. 2018, Eq. 1), and the floor that their lethal areas bar.

use crate::model::records::{Danger, TICK};
use crate::world::World;
use crate::world::marks::Mark;
use crate::world::records::{Gate, Hazard, KEEP_OUT, Triangle, WALL_HEIGHT};
use std::collections::BTreeMap;

/// Inside its dangerous area a hazard costs this many times its weight.
const CORE_FACTOR: f32 = 10.0;
/// A hazard's place and size count in steps of this, and its intensity in so many, so that a slow change seldom needs new routes.
const GRAIN: f32 = 0.25;
const INTENSITY_STEPS: f32 = 16.0;
/// A metre of smoke that is just thick costs at least this, however little people mind it.
const LEAST_UNTENABLE: f32 = 0.1;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct HazardCost {
    /// What a metre adds to a metre of safe floor.
    pub cost: f32,
    pub is_lethal: bool,
}

#[derive(Default)]
pub struct HazardCosts {
    /// By triangle. It is empty where there are no hazards.
    all: Vec<HazardCost>,
    /// The same, where there is any.
    listed: BTreeMap<u32, HazardCost>,
    dangers: Vec<Danger>,
    /// What smoke adds to a metre, by patch. It is empty where there is none.
    pub smoke: Vec<f32>,
}

/// A hazard with all that it can come to cover before the plan after next takes effect.
fn foreseen(hazard: &Hazard, time: f32, interval: f32) -> Danger {
    let now = hazard.at(time + TICK);
    let span = interval + 1.0;
    let mut danger = Danger { age: 0.0, ..now };
    if hazard.advance(time) > 0.0 {
        let grown = (now.core + hazard.growth * span).min(hazard.max_core);
        let swept = if grown > 0.0 { hazard.velocity.length() * span / 2.0 } else { 0.0 };
        danger.core = ((grown + swept) / GRAIN).ceil() * GRAIN;
    }
    if hazard.velocity != glam::Vec2::ZERO && now.core > 0.0 {
        danger.position = now.position + hazard.velocity * span / 2.0;
    }
    danger.intensity =
        hazard.intensity * (now.intensity / hazard.intensity.max(1e-9) * INTENSITY_STEPS).ceil() / INTENSITY_STEPS;
    danger
}

impl HazardCosts {
    #[inline]
    pub fn at(&self, triangle: u32) -> HazardCost {
        self.all.get(triangle as usize).copied().unwrap_or_default()
    }

    #[inline]
    pub fn smoke_at(&self, patch: u32) -> f32 {
        self.smoke.get(patch as usize).copied().unwrap_or(0.0)
    }

    /// Whether the smoke in an area is thick or harmful, on the mean.
    pub fn is_untenable(&self, world: &World, mark: &Mark) -> bool {
        if self.smoke.is_empty() {
            return false;
        }
        let (mut area, mut cost) = (0.0, 0.0);
        for &index in &mark.triangles {
            let triangle = &world.terrain.mesh.triangles[index as usize];
            area += triangle.area();
            cost += triangle.area() * self.smoke_at(triangle.patch_index);
        }
        cost > area * world.spec.model.smoke.aversion.max(LEAST_UNTENABLE)
    }

    /// Takes new costs of smoke, and returns the triangles whose cost has changed.
    pub fn take_smoke(&mut self, world: &World, costs: Vec<f32>) -> Vec<u32> {
        let patches = (0..).zip(&costs).filter(|&(patch, &cost)| cost != self.smoke_at(patch));
        let changed =
            patches.flat_map(|(patch, _)| world.terrain.mesh.triangles_of(patch)).map(|it| it as u32).collect();
        self.smoke = costs;
        changed
    }

    /// Takes the hazards as they are after `step`, and returns the triangles whose hazard cost has changed.
    pub fn update(&mut self, world: &World, step: u32, gates_changed: bool) -> Vec<u32> {
        let terrain = &*world.terrain;
        let model = &world.spec.model;
        let now =
            terrain.hazards.iter().map(|it| foreseen(it, model.time_at(step) as f32, model.routing.interval.round()));
        let dangers: Vec<Danger> = now.filter(|danger| danger.intensity + danger.deadly > 0.0).collect();
        // A door may hide a hazard.
        if dangers == self.dangers && !gates_changed {
            return Vec::new();
        }
        let gates = terrain.schedule.gates(step);
        let mut listed = BTreeMap::<u32, HazardCost>::new();
        for danger in &dangers {
            let (mesh, reach) = (&terrain.mesh, danger.core + danger.radius);
            for patch in mesh.patches_near(danger.position - reach, danger.position + reach) {
                let Some(distance) = terrain.exposure_of(danger, &gates, mesh.surface_of(patch), mesh.centre_of(patch))
                else {
                    continue;
                };
                // A bell curve that has all but ended at the radius.
                let strength =
                    if distance < 0.0 { CORE_FACTOR } else { (-4.5 * (distance / danger.radius).powi(2)).exp() };
                for triangle in terrain.mesh.triangles_of(patch) {
                    listed.entry(triangle as u32).or_default().cost +=
                        model.routing.hazard_weight * danger.intensity * strength;
                }
            }
            for triangle in lethal_triangles(world, danger, &gates) {
                listed.entry(triangle).or_default().is_lethal = true;
            }
        }
        self.all
            .resize(if terrain.hazards.is_empty() { 0 } else { terrain.mesh.triangles.len() }, HazardCost::default());
        let mut changed = Vec::new();
        for &triangle in self.listed.keys().chain(listed.keys()) {
            let hazard_cost = listed.get(&triangle).copied().unwrap_or_default();
            if std::mem::replace(&mut self.all[triangle as usize], hazard_cost) != hazard_cost {
                changed.push(triangle);
            }
        }
        self.listed = listed;
        self.dangers = dangers;
        changed
    }
}

/// Those that come nearer to a lethal area than people do.
fn lethal_triangles(world: &World, danger: &Danger, gates: &[Gate]) -> Vec<u32> {
    if danger.deadly == 0.0 {
        return Vec::new();
    }
    let mesh = &world.terrain.mesh;
    let reach = danger.core + KEEP_OUT;
    let is_lethal = |triangle: &Triangle| {
        let nearest = triangle.nearest_to(danger.position);
        let height = mesh.surfaces[triangle.surface as usize].height_at(nearest);
        let is_seen = |point| world.terrain.walls.reaches(gates, danger.position, point, height);
        nearest.distance(danger.position) < reach
            && (height - danger.height).abs() < WALL_HEIGHT + 0.2
            && (is_seen(triangle.centre()) || is_seen(nearest.lerp(triangle.centre(), 0.1)))
    };
    let near =
        mesh.patches_near(danger.position - reach, danger.position + reach).flat_map(|patch| mesh.triangles_of(patch));
    near.filter(|&index| is_lethal(&mesh.triangles[index])).map(|index| index as u32).collect()
}
