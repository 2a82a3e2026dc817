//! Which helpers fetch whom.

use super::People;
use super::traits::Draws;
use crate::error::Fault;
use crate::scenario::fetching::ARMS_LENGTH;
use crate::scenario::spec::Spec;
use crate::words::count;
use crate::world::goals::Goal;
use crate::world::records::Fetch;
use crate::world::terrain::Terrain;
use glam::{Vec2, Vec3};
use std::cmp::Reverse;

/// In choosing whom to fetch, a metre of height counts as this many on the level.
const CLIMBING: f32 = 10.0;

/// Someone who waits for help.
struct Charge {
    id: usize,
    crowd: usize,
    goal: u32,
    place: Vec3,
    needs: usize,
    priority: f32,
    /// What its best helper had when that was last looked for.
    best: Offer,
}

struct Helper<'a> {
    id: usize,
    helps: &'a [String],
    place: Vec3,
    /// The numbers of their teams, in the order in which they were made.
    teams: Vec<usize>,
}

/// Sorts the best first: whoever has the fewest errands, and of those the nearest.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Offer {
    errands: usize,
    distance: u32,
    helper: usize,
}

fn offers<'a>(helpers: &'a [Helper], name: &'a String, place: Vec3) -> impl Iterator<Item = Offer> + 'a {
    let able = helpers.iter().enumerate().filter(move |(_, it)| it.helps.contains(name));
    able.map(move |(helper, it)| Offer {
        errands: it.teams.len(),
        distance: it.place.distance(place).to_bits(),
        helper,
    })
}

impl People {
    fn place_of(&self, id: usize, terrain: &Terrain) -> Vec3 {
        let origin = self.origins[id];
        Vec2::from(origin.position).extend(CLIMBING * terrain.site.floors[origin.surface as usize].elevation)
    }

    fn charges(&self, spec: &Spec, terrain: &Terrain, helpers: &[Helper]) -> Result<Vec<Charge>, Fault> {
        let mut charges = Vec::new();
        for (index, crowd) in spec.crowd.iter().enumerate().filter(|(_, crowd)| crowd.needs_help) {
            let draws = Draws { seed: spec.seed, index, crowd, count: crowd.fetched_from.len(), parties: Vec::new() };
            let [needs, priorities] = [crowd.attributes().helpers, crowd.attributes().priority].map(|it| draws.of(&it));
            let able = offers(helpers, &crowd.name, Vec3::ZERO).count();
            for (person, (id, &waypoint)) in self.ids_of(index).zip(&crowd.fetched_from).enumerate() {
                let needs = needs.get(person).map_or(1, |needs| needs.round() as usize);
                if needs > able.max(1) {
                    let there = count(able, "helper", "helpers");
                    let message =
                        format!("someone needs {needs}, and the crowd has {there} in all; add helpers, or give fewer");
                    return Err(Fault::at(format!("crowd.{index}.helpers"), message));
                }
                let place = self.place_of(id, terrain);
                let Some(best) = offers(helpers, &crowd.name, place).min() else { continue };
                let (goal, priority) = (terrain.goals.number(Goal::Waypoint(waypoint)), priorities.get(person));
                charges.push(Charge {
                    id,
                    crowd: index,
                    goal,
                    place,
                    needs,
                    priority: *priority.unwrap_or(&0.0),
                    best,
                });
            }
        }
        Ok(charges)
    }

    /// Of those with the highest priority, whoever has the best offer gets a team next. All helpers keep to that one order,
    /// so no two teams wait for each other.
    pub fn assign_helpers(&mut self, spec: &Spec, terrain: &Terrain) -> Result<(), Fault> {
        let mut helpers = Vec::new();
        for (index, crowd) in spec.crowd.iter().enumerate().filter(|(_, crowd)| crowd.helps.is_some()) {
            let helper =
                |id| Helper { id, helps: crowd.helped_crowds(), place: self.place_of(id, terrain), teams: Vec::new() };
            helpers.extend(self.ids_of(index).map(helper));
        }
        helpers.sort_by_key(|helper| helper.helps.first());
        let mut waiting = self.charges(spec, terrain, &helpers)?;
        let mut teams = Vec::new();
        while let Some(highest) = waiting.iter().map(|charge| charge.priority).reduce(f32::max) {
            for charge in waiting.iter_mut().filter(|it| helpers[it.best.helper].teams.len() != it.best.errands) {
                charge.best = offers(&helpers, &spec.crowd[charge.crowd].name, charge.place).min().unwrap_or_default();
            }
            let rank = |&index: &usize| (Reverse(waiting[index].priority == highest), waiting[index].best);
            let charge = waiting.remove((0..waiting.len()).min_by_key(rank).unwrap_or(0));
            let mut team: Vec<Offer> = offers(&helpers, &spec.crowd[charge.crowd].name, charge.place).collect();
            team.sort_unstable();
            for offer in &team[..charge.needs] {
                helpers[offer.helper].teams.push(teams.len());
            }
            teams.push(charge);
        }
        self.write_fetches(&helpers, &teams);
        Ok(())
    }

    fn write_fetches(&mut self, helpers: &[Helper], teams: &[Charge]) {
        let mut legs_of_teams = vec![Vec::new(); teams.len()];
        for helper in helpers {
            self.fetches.resize(self.legs.len(), Fetch::default());
            self.starts[helper.id].first_leg = self.legs.len() as u32;
            for &team in &helper.teams {
                let Charge { id, goal, place, .. } = teams[team];
                legs_of_teams[team].push(self.legs.len());
                self.legs.push(goal);
                // Those of a team stand behind each other.
                let reach = self.traits[id].radius + ARMS_LENGTH as f32 * (1.0 + 0.5 * (teams[team].needs - 1) as f32);
                self.fetches.push(Fetch {
                    place: place.truncate(),
                    reach,
                    charge: id as u32,
                    helper: helper.id as u32,
                    mate: 0,
                });
            }
            self.traits[helper.id].last_leg = self.legs.len() as u32;
        }
        for legs in legs_of_teams {
            for (&leg, &mate) in legs.iter().zip(legs.iter().cycle().skip(1)) {
                self.fetches[leg].mate = mate as u32;
            }
        }
    }
}
