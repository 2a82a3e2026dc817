//! What keeps people at waypoints.

use super::audience::Audience;
use super::places::{self, StandingRoom};
use super::{People, Stays};
use crate::error::Fault;
use crate::model::records::{LARGEST_ON_FOOT, NONE};
use crate::scenario::journey::{DWELL_TIMES, PACKINGS, Purpose, Waypoint};
use crate::scenario::spec::Spec;
use crate::scenario::times::Times;
use crate::scenario::value::Value;
use crate::world::polygons::vector;
use crate::world::records::{AUDIENCE, COUNTER, LOOKOUT, PASSING, PER_STAY, QUANTILES, REFUGE, Stay, WAITING_AREA};
use crate::world::terrain::Terrain;
use geo::Centroid;
use glam::{DVec2, Vec2};
use std::collections::BTreeMap;

/// What fits into a refuge: someone on foot takes this much, m². A wheelchair's 0.9 by 1.4 m are five such places.
const STANDING_PLACE: f64 = 0.25;
const WHEELCHAIR_PLACES: u32 = 5;
/// An area has at least the first number of places, and at most the second for each m².
const LEAST_PLACES: usize = 16;
const DENSEST: f64 = 5.0;
/// A stay has a slot for tickets for each so many visitors, within these bounds. Each gives out one a tick.
const VISITORS_A_SLOT: usize = 16;
const SLOTS: [usize; 2] = [8, 512];
/// An audience's people/m², where none is given.
const USUAL_PACKING: [f64; 2] = [1.5, 4.0];

/// Those who may come to a waypoint, and the sum of the places that they come from.
#[derive(Clone, Copy, Default)]
struct Visitors {
    count: f64,
    from: DVec2,
}

fn kind_of(waypoint: &Waypoint) -> u32 {
    match waypoint.purpose {
        Purpose::Fetching => LOOKOUT,
        Purpose::Refuge => REFUGE,
        Purpose::Via if !waypoint.keeps_people() => PASSING,
        Purpose::Via if waypoint.servers.is_some() => COUNTER,
        Purpose::Via if waypoint.towards.is_some() => AUDIENCE,
        Purpose::Via => WAITING_AREA,
    }
}

/// By waypoint. Those who choose among several are shared out evenly, and a refuge expects everyone on its floor.
fn visitors(spec: &Spec, terrain: &Terrain, people: &People) -> Vec<Visitors> {
    let marks = &terrain.marks.waypoints;
    let mut journeys: BTreeMap<(u32, u32), Visitors> = BTreeMap::new();
    let mut floors = vec![Visitors::default(); terrain.mesh.surfaces.len()];
    for ((start, person), origin) in people.starts.iter().zip(&people.traits).zip(&people.origins) {
        for sum in
            [journeys.entry((start.first_leg, person.last_leg)).or_default(), &mut floors[origin.surface as usize]]
        {
            sum.count += 1.0;
            sum.from += Vec2::from(origin.position).as_dvec2();
        }
    }
    let expected = |(mark, waypoint): (&crate::world::marks::Mark, &Waypoint)| {
        if waypoint.purpose == Purpose::Refuge { floors[mark.floor] } else { Visitors::default() }
    };
    let mut all: Vec<Visitors> = marks.iter().zip(&spec.waypoint).map(expected).collect();
    for ((first, last), mut coming) in journeys {
        for &goal in &people.legs[first as usize..last as usize] {
            let is_included = |&waypoint: &usize| terrain.goals.list[goal as usize].includes_waypoint(spec, waypoint);
            let included: Vec<usize> = (0..marks.len()).filter(is_included).collect();
            let share = 1.0 / included.len() as f64;
            let mut centres = DVec2::ZERO;
            for &waypoint in &included {
                all[waypoint].count += share * coming.count;
                all[waypoint].from += share * coming.from;
                centres += marks[waypoint].area.centroid().map_or(DVec2::ZERO, |it| vector(it.0));
            }
            coming.from = centres * share * coming.count;
        }
    }
    all
}

impl Stays {
    pub fn of(spec: &Spec, terrain: &Terrain, people: &People) -> Result<Self, Fault> {
        let mut stays = Self::default();
        if !spec.waypoint.iter().any(Waypoint::keeps_people) {
            return Ok(stays);
        }
        let has_wheelchairs = people.traits.iter().any(|person| person.radius > LARGEST_ON_FOOT);
        for (index, (waypoint, visitors)) in spec.waypoint.iter().zip(visitors(spec, terrain, people)).enumerate() {
            let mut stay = Stay {
                kind: kind_of(waypoint),
                first_dwell: NONE,
                capacity: waypoint.servers.or(waypoint.capacity).unwrap_or(NONE),
                wheelchair_places: 1,
                first_counter: stays.counters,
                ..Default::default()
            };
            if !matches!(stay.kind, PASSING | LOOKOUT) {
                let room = StandingRoom::of(&terrain.marks.waypoints[index], terrain);
                if stay.kind == REFUGE && stay.capacity == NONE {
                    stay.capacity = ((room.area / STANDING_PLACE + 1e-3) as u32).max(1);
                    stay.wheelchair_places = if has_wheelchairs { WHEELCHAIR_PLACES.min(stay.capacity) } else { 1 };
                }
                stay.slots = (visitors.count as usize / VISITORS_A_SLOT).clamp(SLOTS[0], SLOTS[1]) as u32;
                stays.add_numbers(&mut stay, waypoint);
                match &waypoint.towards {
                    Some(line) => {
                        stays.add_audience(&mut stay, waypoint, &room, &room.front(line, terrain), visitors.count)
                    }
                    None => stays.add_area(&mut stay, &room, visitors),
                }
                stays.add_line(&mut stay, index, waypoint, terrain)?;
            }
            stays.counters += PER_STAY + stay.slots;
            stays.list.push(stay);
        }
        Ok(stays)
    }

    fn add_numbers(&mut self, stay: &mut Stay, waypoint: &Waypoint) {
        if let Some(dwell) = &waypoint.dwell {
            stay.first_dwell = self.numbers.len() as u32;
            self.numbers.extend(dwell.quantiles(QUANTILES as usize, &DWELL_TIMES));
        }
        let mut releases: Vec<f32> = Times::listed(&waypoint.release).iter().map(|&time| time as f32).collect();
        releases.sort_by(f32::total_cmp);
        stay.first_release = self.numbers.len() as u32;
        stay.releases = releases.len() as u32;
        self.numbers.extend(releases);
    }

    fn add_audience(&mut self, stay: &mut Stay, waypoint: &Waypoint, room: &StandingRoom, front: &[Vec2], people: f64) {
        let packing = waypoint.packing.clone().unwrap_or(Value::uniform(USUAL_PACKING[0], USUAL_PACKING[1]));
        let people = people.min(stay.capacity.into()).max(LEAST_PLACES as f64);
        let audience = Audience::of(room, front, people, &packing.quantiles(QUANTILES as usize, &PACKINGS));
        (stay.first_packing, stay.ring_width) = (self.numbers.len() as u32, audience.ring_width);
        self.numbers.extend(audience.packings);
        (stay.first_of_front, stay.front_points) = self.add_places(front);
        (stay.first_place, stay.places) = self.add_places(&audience.places);
    }

    fn add_area(&mut self, stay: &mut Stay, room: &StandingRoom, visitors: Visitors) {
        let all_stay_on = stay.kind == REFUGE || stay.releases > 0;
        let at_once = if all_stay_on { visitors.count.min(stay.capacity.into()) } else { visitors.count };
        let mut places = room.places((at_once.min(DENSEST * room.area) as usize).max(LEAST_PLACES));
        if all_stay_on && at_once <= DENSEST * room.area && visitors.count > 0.0 {
            room.fill_from_the_back(&mut places, (visitors.from / visitors.count).as_vec2());
        }
        (stay.first_place, stay.places) = self.add_places(&places);
    }

    /// Returns the number of the first, and how many there are.
    fn add_places(&mut self, places: &[Vec2]) -> (u32, u32) {
        self.places.extend(places);
        ((self.places.len() - places.len()) as u32, places.len() as u32)
    }

    fn add_line(&mut self, stay: &mut Stay, index: usize, waypoint: &Waypoint, terrain: &Terrain) -> Result<(), Fault> {
        let Some(queue) = &waypoint.queue else { return Ok(()) };
        let floor = terrain.marks.waypoints[index].floor;
        let places = places::line(queue, floor, terrain);
        if places.is_empty() {
            let message =
                "nobody can stand at its head, which is its first point; begin it on free floor before the area";
            return Err(Fault::at(format!("waypoint.{index}.queue"), message).near(floor, queue.0[0].0));
        }
        (stay.first_in_line, stay.line_places) = self.add_places(&places);
        Ok(())
    }
}
