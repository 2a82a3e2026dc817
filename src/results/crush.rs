//! Where and when a crush built. It tells of exposure to force, and predicts no injury.

use super::outcome::Outcome;
use crate::model::records::DANGEROUS_FORCE;
use crate::words::{grouped, people};
use serde::{Deserialize, Serialize};

/// A force that lasts for fewer seconds than this is a shove.
const LEAST_SECONDS: f32 = 3.0;
const MOST_WARNINGS: usize = 5;

/// A connected stretch of floor on which people bore a dangerous force. docs/results.md says what each field means.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Crush {
    pub x: f64,
    pub y: f64,
    pub floor: String,
    pub start: f32,
    pub seconds: f32,
    pub area: f32,
    pub peak_force: f32,
    pub peak_density: f32,
}

/// The longest first.
pub fn find(outcome: &Outcome) -> Vec<Crush> {
    let (world, peaks) = (&outcome.world, &outcome.peaks);
    let mesh = &world.terrain.mesh;
    let peak_of = |patch: &u32| peaks[*patch as usize];
    let mut patches: Vec<u32> = (0..peaks.len() as u32).filter(|patch| peak_of(patch).crushed > 0.0).collect();
    patches.sort_by(|a, b| peak_of(b).crushed.total_cmp(&peak_of(a).crushed));
    let mut crushes = Vec::new();
    for set in mesh.connected_sets(&patches).into_iter().filter(|set| peak_of(&set[0]).crushed >= LEAST_SECONDS) {
        let place = world.terrain.site.in_plan(mesh.centre_of(set[0]));
        let mut crush = Crush {
            x: (place.x * 100.0).round() / 100.0,
            y: (place.y * 100.0).round() / 100.0,
            floor: world.floor_name(set[0]).into(),
            start: f32::MAX,
            seconds: peak_of(&set[0]).crushed,
            area: 0.0,
            peak_force: 0.0,
            peak_density: 0.0,
        };
        for patch in &set {
            crush.start = crush.start.min(peak_of(patch).crushed_at);
            crush.area += mesh.patches[*patch as usize].area;
            crush.peak_force = crush.peak_force.max(peak_of(patch).force);
            crush.peak_density = crush.peak_density.max(peak_of(patch).density);
        }
        crushes.push(crush);
    }
    crushes
}

pub fn warnings(crushes: &[Crush], outcome: &Outcome) -> Vec<String> {
    let has_floors = outcome.world.terrain.site.floors.len() > 1;
    let mut warnings = Vec::new();
    for Crush { x, y, floor, start, seconds, area, peak_force, peak_density } in crushes.iter().take(MOST_WARNINGS) {
        let floor = if has_floors { format!(" on {floor}") } else { String::new() };
        warnings.push(format!(
            "a crush built near ({x:.1}, {y:.1}){floor} from {start} s on: the force on people was over {} N there for \
            {seconds} s, and reached {} N at {peak_density:.1} people/m², within {} m²",
            grouped(DANGEROUS_FORCE),
            grouped(peak_force.round()),
            grouped(area.ceil())
        ));
    }
    if !crushes.is_empty() {
        let seconds = || outcome.strains.iter().map(|strain| strain.over_dangerous).filter(|&seconds| seconds > 0.0);
        warnings.push(format!(
            "{} bore over {} N, for up to {:.0} s; this is exposure, and no prediction of injury",
            people(seconds().count()),
            grouped(DANGEROUS_FORCE),
            seconds().fold(0.0, f32::max)
        ));
    }
    warnings
}
