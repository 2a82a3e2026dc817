//! What keeps people at waypoints, and which helper fetches whom.

use super::People;
use crate::model::records::NONE;
use crate::scenario::check::DWELL_TIMES;
use crate::scenario::crowd::Crowd;
use crate::scenario::spec::{Purpose, Spec, Waypoint};
use crate::scenario::times::Times;
use crate::world::Terrain;
use crate::world::goals::Goal;
use crate::world::marks::Mark;
use crate::world::polygons::{Region, offset};
use crate::world::records::{QUANTILES, Stay, Triangle};
use geo::Area;
use glam::{Vec2, Vec3};
use rand::{RngExt, SeedableRng};

/// The places of a waiting area for each square metre, and in all.
const PLACES_A_SQUARE_METRE: f32 = 4.0;
const MOST_PLACES: usize = 2000;
const MOST_DRAWS: f64 = 12.0;
/// Those who stop at the edge would keep others out, so places keep the first of these margins that leaves a third of them, m.
const MARGINS: [f64; 2] = [1.5, 0.7];
/// In choosing whom to fetch, a metre of height counts as this many on the level.
const CLIMBING: f32 = 10.0;

#[derive(Clone, Default)]
pub struct Stays {
    /// By waypoint. It is empty where nobody stays at any.
    pub list: Vec<Stay>,
    pub times: Vec<f32>,
    pub places: Vec<Vec2>,
}

impl Stays {
    pub fn of(spec: &Spec, terrain: &Terrain, people: &People) -> Self {
        let mut stays = Self::default();
        if spec.waypoint.iter().all(|it| it.dwell.is_none() && it.release.is_none() && it.purpose == Purpose::Via) {
            return stays;
        }
        for (waypoint, mark) in spec.waypoint.iter().zip(&terrain.marks.waypoints) {
            let first_place = stays.places.len() as u32;
            let mut stay = Stay { first_dwell: NONE, charge: NONE, first_place, ..Default::default() };
            if let Some(dwell) = &waypoint.dwell {
                stay.first_dwell = stays.times.len() as u32;
                stays.times.extend(dwell.quantiles(QUANTILES as usize, &DWELL_TIMES));
            }
            let mut releases: Vec<f32> = Times::listed(&waypoint.release).iter().map(|&time| time as f32).collect();
            releases.sort_by(f32::total_cmp);
            (stay.first_release, stay.releases) = (stays.times.len() as u32, releases.len() as u32);
            stays.times.extend(releases);
            match waypoint.purpose {
                Purpose::Fetching(crowd, person) => stay.charge = (people.ids_of(crowd).start + person) as u32,
                _ => stays.places.extend(places_in(mark, terrain)),
            }
            stay.places = stays.places.len() as u32 - first_place;
            stay.draws = draws_for(spec, people, waypoint, mark);
            stays.list.push(stay);
        }
        stays
    }

    pub fn has_charges(&self) -> bool {
        self.list.iter().any(|stay| stay.charge != NONE)
    }
}

/// One, and more by the density that the area would have if all who may stay there did so at once.
fn draws_for(spec: &Spec, people: &People, waypoint: &Waypoint, mark: &Mark) -> u32 {
    let may_stay = |crowd: &Crowd| match waypoint.purpose {
        Purpose::Refuge => spec.floor_number(&crowd.floor, "").is_ok_and(|floor| floor == mark.floor),
        _ => waypoint.release.is_some() && crowd.via.contains(&waypoint.name),
    };
    let crowds = (0..spec.crowd.len()).filter(|&crowd| may_stay(&spec.crowd[crowd]));
    let density = crowds.map(|crowd| people.ids_of(crowd).len()).sum::<usize>() as f64 / mark.area.unsigned_area();
    1 + (density * density * 1.5).min(MOST_DRAWS - 1.0) as u32
}

/// Evenly over the part of an area that is clear of the walls.
fn places_in(mark: &Mark, terrain: &Terrain) -> Vec<Vec2> {
    let roomy = mark.triangles.iter().filter(|&&index| terrain.mesh.has_room(index, 0));
    let triangles: Vec<&Triangle> = roomy.map(|&index| &terrain.mesh.triangles[index as usize]).collect();
    let area: f32 = triangles.iter().map(|triangle| triangle.area()).sum();
    let share = area / ((area * PLACES_A_SQUARE_METRE) as usize).clamp(1, MOST_PLACES) as f32;
    let (mut places, mut owed, mut random) = (Vec::new(), 0.5 * share, rand_pcg::Pcg64Mcg::seed_from_u64(0));
    for triangle in triangles {
        owed += triangle.area();
        while owed >= share && share > 0.0 {
            let (across, out) = (random.random::<f32>(), random.random::<f32>().sqrt());
            places.push(triangle.a.lerp(triangle.b.lerp(triangle.c, across), out));
            owed -= share;
        }
    }
    for margin in MARGINS {
        let middle = Region::of(&offset(&mark.area, -margin));
        let inner: Vec<Vec2> = places.iter().copied().filter(|place| middle.holds(place.as_dvec2())).collect();
        if 3 * inner.len() > places.len() {
            return inner;
        }
    }
    places
}

/// Shares those who need help out among their helpers. In each round the nearest pairs are made, and each helper gets one.
pub fn assign_helpers(spec: &Spec, terrain: &Terrain, people: &mut People) {
    let place_of = |id: usize| {
        let origin = people.origins[id];
        Vec2::from(origin.position).extend(CLIMBING * terrain.site.floors[origin.sheet as usize].elevation)
    };
    let mut names: Vec<&String> = spec.crowd.iter().filter_map(|crowd| crowd.helps.as_ref()).collect();
    names.sort();
    names.dedup();
    for name in names {
        let crowds = (0..spec.crowd.len()).filter(|&crowd| spec.crowd[crowd].helps.as_ref() == Some(name));
        let helpers: Vec<usize> = crowds.flat_map(|crowd| people.ids_of(crowd)).collect();
        let mut waiting: Vec<(u32, Vec3)> = Vec::new();
        for (waypoint, written) in spec.waypoint.iter().enumerate() {
            if matches!(written.purpose, Purpose::Fetching(crowd, _) if spec.crowd[crowd].name == *name) {
                waiting.push((
                    terrain.goals.number(Goal::Waypoint(waypoint)),
                    place_of(people.stays.list[waypoint].charge as usize),
                ));
            }
        }
        let (mut errands, mut free) = (vec![Vec::new(); helpers.len()], Vec::new());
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
            people.starts[id].first_leg = people.legs.len() as u32;
            people.legs.extend(goals);
            people.traits[id].last_leg = people.legs.len() as u32;
        }
    }
}
