//! The heat maps of a run's peaks.

use super::render::heat_map;
use super::render::quantity::{Quantity, When};
use crate::engine::records::Peak;
use crate::picture::map::Map;
use crate::picture::view::{MOST_PANELS, View};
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
    let (mesh, mut view) = (&world.terrain.mesh, View::of_all(&world.spec, &world.terrain, width));
    let mut highest = vec![0.0f32; world.terrain.site.storeys];
    for (patch, peak) in (0..).zip(peaks) {
        let floor = view.host(mesh.sheets[mesh.sheet_of(patch) as usize].start_storey as usize);
        highest[floor] = highest[floor].max(value(peak));
    }
    let subtitle = match view.keep_foremost(|floor| highest[floor]) {
        Some(some) => format!("{subtitle}; {some}: the first, and those with the highest values"),
        None => subtitle.into(),
    };
    heat_map(world, &view, quantity, When::Peak, &without_gaps(mesh, peaks, value), &subtitle)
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
    let (people, mut view) = (&world.people, View::of_all(&world.spec, &world.terrain, WIDTH));
    // Every so many, from the lowest to the highest.
    let every = (view.floors.len() - 1).div_ceil(MOST_PANELS - 1).max(1);
    let some = view.keep_foremost(|floor| f32::from(floor % every == 0));
    let subtitle = &some.map_or(subtitle.into(), |some| format!("{subtitle}; {some} are drawn"));
    let mut map = Map::new(&world.spec, &world.terrain, &view, None);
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
            category(world.crowd_of(id).origin),
        );
    }
    map.key_crowds();
    map.finish(title, subtitle, None)
}
