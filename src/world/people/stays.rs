//! What keeps people at waypoints.

use crate::model::records::NONE;
use crate::scenario::check::DWELL_TIMES;
use crate::scenario::crowd::Crowd;
use crate::scenario::spec::{Purpose, Spec, Waypoint};
use crate::scenario::times::Times;
use crate::world::marks::Mark;
use crate::world::polygons::{Region, offset};
use crate::world::records::{QUANTILES, Stay, Triangle};
use crate::world::terrain::Terrain;
use geo::Area;
use glam::Vec2;
use rand::{RngExt, SeedableRng};
use std::ops::Range;

/// The places of a waiting area for each square metre, and in all.
const PLACES_A_SQUARE_METRE: f32 = 4.0;
const MOST_PLACES: usize = 2000;
const MOST_DRAWS: f64 = 12.0;
/// Those who stop at the edge would keep others out, so places keep the first of these margins that leaves a third of them, m.
const MARGINS: [f64; 2] = [1.5, 0.7];

#[derive(Clone, Default)]
pub struct Stays {
    /// By waypoint. It is empty where nobody stays at any.
    pub list: Vec<Stay>,
    pub times: Vec<f32>,
    pub places: Vec<Vec2>,
}

impl Stays {
    pub fn of(spec: &Spec, terrain: &Terrain, ids_of: &dyn Fn(usize) -> Range<usize>) -> Self {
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
            stay.first_release = stays.times.len() as u32;
            stay.releases = releases.len() as u32;
            stays.times.extend(releases);
            match waypoint.purpose {
                Purpose::Fetching(crowd, person) => stay.charge = (ids_of(crowd).start + person) as u32,
                _ => stays.places.extend(places_in(mark, terrain)),
            }
            stay.places = stays.places.len() as u32 - first_place;
            stay.draws = draws_for(spec, ids_of, waypoint, mark);
            stays.list.push(stay);
        }
        stays
    }

    pub fn has_charges(&self) -> bool {
        self.list.iter().any(|stay| stay.charge != NONE)
    }
}

/// One, and more by the density that the area would have if all who may stay there did so at once.
fn draws_for(spec: &Spec, ids_of: &dyn Fn(usize) -> Range<usize>, waypoint: &Waypoint, mark: &Mark) -> u32 {
    let may_stay = |crowd: &Crowd| match waypoint.purpose {
        Purpose::Refuge => spec.floor_number(&crowd.floor, "").is_ok_and(|floor| floor == mark.floor),
        _ => waypoint.release.is_some() && crowd.via.contains(&waypoint.name),
    };
    let crowds = (0..spec.crowd.len()).filter(|&crowd| may_stay(&spec.crowd[crowd]));
    let density = crowds.map(|crowd| ids_of(crowd).len()).sum::<usize>() as f64 / mark.area.unsigned_area();
    1 + (density * density * 1.5).min(MOST_DRAWS - 1.0) as u32
}

/// Evenly over the part of an area that is clear of the walls.
fn places_in(mark: &Mark, terrain: &Terrain) -> Vec<Vec2> {
    let roomy = mark.triangles.iter().filter(|&&index| terrain.mesh.has_room(index, 0));
    let triangles: Vec<&Triangle> = roomy.map(|&index| &terrain.mesh.triangles[index as usize]).collect();
    let area: f32 = triangles.iter().map(|triangle| triangle.area()).sum();
    let share = area / ((area * PLACES_A_SQUARE_METRE) as usize).clamp(1, MOST_PLACES) as f32;
    let mut places = Vec::new();
    let mut owed = 0.5 * share;
    let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(0);
    for triangle in triangles {
        owed += triangle.area();
        while owed >= share && share > 0.0 {
            let across = random.random::<f32>();
            let out = random.random::<f32>().sqrt();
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
