//! When the fields are bent round the crowd, and how far out.

use super::crowding::{Crowding, Weight};
use super::fields::Fields;
use crate::world::World;
use crate::world::records::{KNOTS, QUEUE_ROW};
use crate::world::terrain::Terrain;
use crate::world::ways::Layer;

/// The fields are bent at one count in this many, and those of a vast space at one in that many. A crowd that fills
/// such a space changes its shape slowly, and marching its fields is the largest part of the host's work.
const COUNTS_PER_BEND: u32 = 3;
const COUNTS_PER_VAST_BEND: u32 = 3 * COUNTS_PER_BEND;
/// m².
const VAST: f32 = 5000.0;
/// They are bent this far past the furthest who follows them, m.
const OVERSHOOT: f32 = 10.0;

pub struct Bends {
    /// By space, and by patch.
    is_vast: Vec<bool>,
    is_in_vast_space: Vec<bool>,
}

fn is_one_in(counts: u32, count: u32) -> bool {
    count == 0 || count % counts == 1
}

impl Bends {
    pub fn of(terrain: &Terrain) -> Self {
        let mut areas = vec![0.0; terrain.ways.spaces.len()];
        for triangle in &terrain.mesh.triangles {
            areas[triangle.space() as usize] += triangle.area();
        }
        let is_vast: Vec<bool> = areas.iter().map(|&area| area > VAST).collect();
        let mut is_in_vast_space = vec![false; terrain.mesh.patches.len()];
        for triangle in &terrain.mesh.triangles {
            is_in_vast_space[triangle.patch_index as usize] |= is_vast[triangle.space() as usize];
        }
        Self { is_vast, is_in_vast_space }
    }

    pub fn is_due(&self, count: u32, space: u32) -> bool {
        is_one_in(if self.is_vast[space as usize] { COUNTS_PER_VAST_BEND } else { COUNTS_PER_BEND }, count)
    }

    /// The weights and the reaches from this count on, if any are new. A space that is not due keeps its own, so that
    /// all fields follow from the two lists.
    pub fn due_at(
        &self,
        count: u32,
        world: &World,
        crowding: &Crowding,
        queues: &[u32],
        fields: &Fields,
    ) -> Option<(Vec<Weight>, Vec<f32>)> {
        if !is_one_in(COUNTS_PER_BEND, count) {
            return None;
        }
        let mut weights = crowding.weights(world);
        if !is_one_in(COUNTS_PER_VAST_BEND, count) {
            let stays = |weight: &Weight| self.is_in_vast_space[weight.patch_index as usize];
            weights.retain(|weight| !stays(weight));
            weights.extend(fields.weights.iter().copied().filter(stays));
        }
        let mut reaches = reaches(world, queues, &weights);
        for ((reach, before), layer) in reaches.iter_mut().zip(&fields.reaches).zip(&world.terrain.ways.layers) {
            if !self.is_due(count, layer.space) {
                *reach = *before;
            }
        }
        Some((weights, reaches))
    }
}

/// For each layer, how far out it is worth bending: not at all where nobody follows it, or its space has no crowd.
fn reaches(world: &World, queues: &[u32], weights: &[Weight]) -> Vec<f32> {
    let (mesh, ways) = (&world.terrain.mesh, &world.terrain.ways);
    let mut is_crowded = vec![false; ways.spaces.len()];
    for triangle in weights.iter().flat_map(|weight| mesh.triangles_of(weight.patch_index)) {
        is_crowded[mesh.triangles[triangle].space() as usize] = true;
    }
    let mut furthest = vec![0; ways.list.len()];
    for (row, counts) in queues.chunks(QUEUE_ROW as usize).enumerate() {
        furthest[row % ways.list.len()] = furthest[row % ways.list.len()].max(counts[KNOTS as usize]);
    }
    let reach = |layer: &Layer| match layer.ways.iter().map(|&way| furthest[way as usize]).max() {
        Some(metres @ 1..) if is_crowded[layer.space as usize] => metres as f32 + OVERSHOOT,
        _ => 0.0,
    };
    ways.layers.iter().map(reach).collect()
}
