//! The heat maps of a run's peaks.

use super::render::heat_map;
use super::render::quantity::{Quantity, When};
use crate::engine::records::Peak;
use crate::picture::map::Map;
use crate::picture::{Picture, category};
use crate::world::World;
use crate::world::mesh::Mesh;

pub const WIDTH: u32 = 1600;

/// `quantity` is panic, density, congestion or force.
pub fn of_peaks(world: &World, peaks: &[Peak], quantity: Quantity, width: u32, subtitle: &str) -> Picture {
    let value: fn(&Peak) -> f32 = match quantity {
        Quantity::Panic => |peak| peak.panic,
        Quantity::Congestion => |peak| peak.congested,
        Quantity::Force => |peak| peak.force,
        _ => |peak| peak.density,
    };
    heat_map(world, None, width, quantity, When::Peak, &without_gaps(&world.terrain.mesh, peaks, value), subtitle)
}

/// People are counted once a second, and so skip patches that they walk through. Those take the mean of
/// their neighbours. Where nobody was, the value is NaN.
fn without_gaps(mesh: &Mesh, peaks: &[Peak], value: fn(&Peak) -> f32) -> Vec<f32> {
    let filled = |(patch, peak): (u32, &Peak)| {
        let beside =
            mesh.neighbours_of(patch).iter().map(|&other| &peaks[other as usize]).filter(|peak| peak.density > 0.0);
        let (visited, sum) = beside.fold((0, 0.0), |(count, sum), peak| (count + 1, sum + value(peak)));
        if peak.density > 0.0 {
            value(peak)
        } else if visited >= 2 {
            sum / visited as f32
        } else {
            f32::NAN
        }
    };
    (0..).zip(peaks).map(filled).collect()
}

/// The plan with everyone at their start, and the spots of sources.
pub fn start(world: &World, title: &str, subtitle: &str) -> Picture {
    let (people, mut map) = (&world.people, Map::new(&world.spec, &world.terrain, None, WIDTH, None));
    let placed = people
        .starts
        .iter()
        .enumerate()
        .filter_map(|(id, start)| start.place.map(|place| (id, place.position, place.triangle)));
    for (id, position, triangle) in placed.chain(
        people.spots.iter().map(|spot| (people.queued[spot.next as usize] as usize, spot.position, spot.triangle)),
    ) {
        map.person(
            world.terrain.mesh.triangles[triangle as usize].sheet as usize,
            position,
            people.traits[id].radius,
            category(people.starts[id].crowd as usize),
        );
    }
    map.key = world.spec.crowd.iter().enumerate().map(|(index, crowd)| (crowd.name.clone(), category(index))).collect();
    map.finish(title, subtitle, None)
}
