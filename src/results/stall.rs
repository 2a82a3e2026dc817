//! Notices when nobody gets anywhere, and says who is stuck where.

use crate::engine::Reading;
use crate::model::records::{LEFT, TRAPPED};
use crate::words::people;
use crate::world::World;
use glam::{Vec2, Vec3};
use std::collections::BTreeMap;

/// Someone who wants to walk is stuck after this long within this distance of one spot.
pub const STUCK_SECONDS: f32 = 30.0;
const STUCK_METRES: f32 = 0.5;
/// People are listed by squares of this size, m.
const PLACE: f32 = 10.0;

#[derive(Default)]
pub struct Watch {
    /// For each person, where they last made progress, and when.
    pub anchors: Vec<Vec3>,
    pub stalled: bool,
}

impl Watch {
    /// Returns a warning when a standstill begins.
    pub fn observe(&mut self, world: &World, reading: &Reading) -> Option<String> {
        let time = world.spec.model.time_at(reading.clock.step) as f32;
        self.anchors.resize(reading.samples.len(), Vec3::ZERO);
        let (mut latest, mut waiting) = (0.0f32, false);
        for (anchor, sample) in self.anchors.iter_mut().zip(&reading.samples) {
            let wants_out = sample.is_walking() || sample.status() == TRAPPED;
            if !wants_out && sample.status() != LEFT
                || anchor.truncate().distance_squared(sample.position) > STUCK_METRES * STUCK_METRES
            {
                *anchor = sample.position.extend(time);
            }
            waiting |= wants_out;
            latest = if wants_out || sample.status() == LEFT { latest.max(anchor.z) } else { latest };
        }
        let was_stalled = std::mem::replace(&mut self.stalled, waiting && time - latest >= STUCK_SECONDS);
        let stuck =
            reading.present().filter(|(_, sample)| sample.is_walking() || sample.status() == TRAPPED).map(|(id, _)| id);
        (self.stalled && !was_stalled).then(|| {
            format!(
                "at {time} s nobody has moved on for {STUCK_SECONDS} s; stuck: {}",
                whereabouts(world, reading, stuck)
            )
        })
    }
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
