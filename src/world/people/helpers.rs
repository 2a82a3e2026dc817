//! Which helper fetches whom.

use super::People;
use crate::scenario::spec::{Purpose, Spec};
use crate::world::goals::Goal;
use crate::world::terrain::Terrain;
use glam::{Vec2, Vec3};

/// In choosing whom to fetch, a metre of height counts as this many on the level.
const CLIMBING: f32 = 10.0;

impl People {
    /// Shares those who need help out among their helpers. In each round the nearest pairs are made, and each helper gets one.
    pub fn assign_helpers(&mut self, spec: &Spec, terrain: &Terrain) {
        let place_of = |id: usize| {
            let origin = self.origins[id];
            Vec2::from(origin.position).extend(CLIMBING * terrain.site.floors[origin.surface as usize].elevation)
        };
        let mut names: Vec<&String> = spec.crowd.iter().filter_map(|crowd| crowd.helps.as_ref()).collect();
        names.sort();
        names.dedup();
        for name in names {
            let crowds = (0..spec.crowd.len()).filter(|&crowd| spec.crowd[crowd].helps.as_ref() == Some(name));
            let helpers: Vec<usize> = crowds.flat_map(|crowd| self.ids_of(crowd)).collect();
            let mut waiting: Vec<(u32, Vec3)> = Vec::new();
            for (waypoint, written) in spec.waypoint.iter().enumerate() {
                if matches!(written.purpose, Purpose::Fetching(crowd, _) if spec.crowd[crowd].name == *name) {
                    waiting.push((
                        terrain.goals.number(Goal::Waypoint(waypoint)),
                        place_of(self.stays.list[waypoint].charge as usize),
                    ));
                }
            }
            let mut errands = vec![Vec::new(); helpers.len()];
            let mut free = Vec::new();
            while !waiting.is_empty() && !helpers.is_empty() {
                if free.is_empty() {
                    free.extend(0..helpers.len());
                }
                let pairs = (0..free.len()).flat_map(|helper| (0..waiting.len()).map(move |charge| (helper, charge)));
                let distance = |&(helper, charge): &(usize, usize)| {
                    place_of(helpers[free[helper]]).distance(waiting[charge].1).to_bits()
                };
                let (helper, charge) = pairs.min_by_key(distance).unwrap_or_default();
                errands[free.remove(helper)].push(waiting.remove(charge).0);
            }
            for (&id, goals) in helpers.iter().zip(errands) {
                self.starts[id].first_leg = self.legs.len() as u32;
                self.legs.extend(goals);
                self.traits[id].last_leg = self.legs.len() as u32;
            }
        }
    }
}
