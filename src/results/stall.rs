//! Notices when nobody gets anywhere, and says who is stuck where.

use crate::engine::{Reading, Totals};
use crate::words::people;
use crate::world::World;
use glam::Vec2;
use std::collections::BTreeMap;

/// Someone who wants to walk is stuck after this long on one spot.
pub const STUCK_SECONDS: f32 = 30.0;
/// People are listed by squares of this size, m.
const PLACE: f32 = 10.0;

pub fn is_standstill(totals: &Totals, time: f32) -> bool {
    totals.wanting_out > 0 && time - totals.last_progress >= STUCK_SECONDS
}

/// Of a standstill that was noticed at `time`, if anyone is still stuck in the later `reading`.
pub fn warning(world: &World, time: f64, reading: &Reading) -> Option<String> {
    let mut stuck = reading.present().filter(|(_, sample)| sample.wants_out()).map(|(id, _)| id).peekable();
    stuck.peek()?;
    Some(format!(
        "at {time} s nobody has moved on for {STUCK_SECONDS} s; stuck: {}",
        whereabouts(world, reading, stuck)
    ))
}

/// The largest gatherings among `ids`, in words.
pub fn whereabouts(world: &World, reading: &Reading, ids: impl Iterator<Item = u32>) -> String {
    let mut places: BTreeMap<(u32, [i32; 2]), Vec<u32>> = BTreeMap::new();
    for id in ids {
        let sample = &reading.samples[id as usize];
        places.entry((sample.floor, (sample.position / PLACE).round().as_ivec2().to_array())).or_default().push(id);
    }
    let mut places: Vec<_> = places.into_iter().collect();
    places.sort_by_key(|(_, ids)| std::cmp::Reverse(ids.len()));
    let describe = |((floor, _), ids): &((u32, [i32; 2]), Vec<u32>)| {
        let centre = ids.iter().map(|&id| reading.samples[id as usize].position).sum::<Vec2>() / ids.len() as f32;
        let floor = world
            .spec
            .floor
            .get(*floor as usize)
            .filter(|_| world.spec.geometry.is_none())
            .map_or(String::new(), |floor| format!(" on {}", floor.name));
        let listed: Vec<String> =
            ids.iter().take(5).map(u32::to_string).chain((ids.len() > 5).then(|| "…".into())).collect();
        format!("{} near {}{floor} (id {})", people(ids.len()), world.terrain.site.describe(centre), listed.join(", "))
    };
    let rest: usize = places.iter().skip(4).map(|(_, ids)| ids.len()).sum();
    places
        .iter()
        .take(4)
        .map(describe)
        .chain((rest > 0).then(|| format!("{} elsewhere", people(rest))))
        .collect::<Vec<_>>()
        .join("; ")
}
