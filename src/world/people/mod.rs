//! The people of a scenario: who they are, and where and when they start.

mod access;
mod audience;
mod cautions;
mod groups;
mod helpers;
mod journeys;
mod kinds;
mod parties;
mod placement;
mod places;
mod spacing;
mod stays;
mod traits;

use super::located::Location;
use super::mesh::Mesh;
use super::records::{FORECAST_ROW, Fetch, Kind, STAIR, Spot, Stay};
use super::terrain::Terrain;
use crate::error::Fault;
use crate::model::records::{AWAIT_HELP, ON_A_JOURNEY, PROMPTED, RESPONDS, Traits, WANDER, WEIGHS_QUEUES};
use crate::scenario::crowd::{Routine, too_many_people};
use crate::scenario::limits::{PEOPLE, ROUTE_ENTRIES};
use crate::scenario::spec::Spec;
pub use placement::Place;
use placement::Placer;
use std::collections::HashMap;
use std::ops::Range;
use traits::Draws;

/// The time of an alarm that is never given, s.
const NO_ALARM: f32 = 1e30;

#[derive(Clone)]
pub struct Start {
    pub crowd: u32,
    pub panic: f32,
    pub strength_used: f32,
    pub first_leg: u32,
    pub group: u32,
    /// Whether the person does not know the way out.
    pub lost: bool,
    /// Whether they have sat or stood until the start.
    pub is_rested: bool,
    /// `None` for one who enters later, at a spot.
    pub place: Option<Place>,
}

/// What keeps people at waypoints.
#[derive(Clone, Default)]
pub struct Stays {
    /// By waypoint. It is empty where nobody stays at any.
    pub list: Vec<Stay>,
    /// Times and packings.
    pub numbers: Vec<f32>,
    pub places: Vec<glam::Vec2>,
    /// Of all stays, in the tally.
    pub counters: u32,
}

#[derive(Clone, Default)]
pub struct People {
    /// All three by id.
    pub traits: Vec<Traits>,
    pub starts: Vec<Start>,
    /// Where each starts or enters.
    pub origins: Vec<Location>,
    /// By id too, or empty where all are 1.
    pub headways: Vec<f32>,
    /// The waypoint goals of all crowds.
    pub legs: Vec<u32>,
    /// By leg, or empty where nobody helps. Only those of helpers are filled in.
    pub fetches: Vec<Fetch>,
    /// By id, or empty where all are 0: how far each alerts others, m.
    pub alerts: Vec<f32>,
    /// By goal.
    sent_legs: HashMap<u32, u32>,
    pub kinds: Vec<Kind>,
    pub groups: u32,
    /// Of ids.
    pub parties: Vec<Range<u32>>,
    pub stays: Stays,
    pub spots: Vec<Spot>,
    /// The ids that wait at each spot, in the order in which they are due.
    pub queued: Vec<u32>,
}

impl People {
    pub fn build(spec: &Spec, terrain: &Terrain, warnings: &mut Vec<String>) -> Result<Self, Fault> {
        warnings.extend(cautions::of(spec));
        let mut placer = Placer::new(spec, terrain, warnings);
        // Given positions come first, so that random ones keep clear of them.
        let given = spec
            .crowd
            .iter()
            .enumerate()
            .map(|(index, crowd)| placer.given(index, crowd))
            .collect::<Result<Vec<_>, _>>()?;
        let mut people = Self::default();
        for ((index, crowd), given) in spec.crowd.iter().enumerate().zip(given) {
            let count = placer.count(index, crowd)?;
            if people.traits.len() + count > PEOPLE {
                return Err(Fault::at(format!("crowd.{index}"), too_many_people(people.traits.len() + count)));
            }
            let mut draws = Draws { seed: spec.seed, index, crowd, count, parties: Vec::new() };
            draws.parties = parties::draw(&draws);
            let mut radii = draws.radii();
            let places = given.map_or_else(|| placer.scatter(&draws, &mut radii), Ok)?;
            people.add(spec, terrain, &draws, &radii, places);
        }
        let numbers = people.forecasts(terrain) * terrain.ways.list.len() * FORECAST_ROW as usize;
        if numbers > ROUTE_ENTRIES {
            let message = format!(
                "the forecast of the queues needs {numbers} numbers, past the route limit of {ROUTE_ENTRIES}; use fewer waypoints, assigned exits or kinds of people"
            );
            return Err(Fault::at("crowd", message));
        }
        people.drop_idle_lists();
        people.find_origins(&terrain.mesh);
        people.stays = Stays::of(spec, terrain, &people)?;
        people.assign_helpers(spec, terrain)?;
        let starts = people.starts.iter().filter_map(|start| start.place).map(|place| place.triangle);
        let starts = starts.chain(people.spots.iter().map(|spot| spot.triangle)).collect();
        warnings.extend(access::check_from(starts, spec, terrain)?);
        Ok(people)
    }

    /// Adds the last crowd of `spec`, which has `positions`, to a run that is under way.
    pub fn add_latecomers(&mut self, spec: &Spec, terrain: &Terrain, warnings: &mut Vec<String>) -> Result<(), Fault> {
        let (index, before) = (spec.crowd.len() - 1, self.traits.len());
        let crowd = &spec.crowd[index];
        let places = Placer::new(spec, terrain, warnings).given(index, crowd)?.unwrap_or_default();
        if before + places.len() > PEOPLE {
            return Err(Fault::at("add", too_many_people(before + places.len())));
        }
        self.origins.extend(places.iter().map(|it| Location::in_triangle(&terrain.mesh, it.triangle, it.position)));
        self.headways.resize(before, 1.0);
        self.alerts.resize(before, 0.0);
        let draws = Draws { seed: spec.seed, index, crowd, count: places.len(), parties: Vec::new() };
        self.add(spec, terrain, &draws, &draws.radii(), places);
        self.drop_idle_lists();
        Ok(())
    }

    /// A journey of this one leg, for those whom a script sends. All who are sent there share it.
    pub fn leg_to(&mut self, goal: u32) -> u32 {
        *self.sent_legs.entry(goal).or_insert_with(|| {
            self.legs.push(goal);
            self.legs.len() as u32 - 1
        })
    }

    fn drop_idle_lists(&mut self) {
        for (list, usual) in [(&mut self.headways, 1.0), (&mut self.alerts, 0.0)] {
            if list.iter().all(|&value| value == usual) {
                *list = Vec::new();
            }
        }
    }

    /// There is one for each kind of walker and goal.
    pub fn forecasts(&self, terrain: &Terrain) -> usize {
        self.kinds.len() * terrain.goals.list.len()
    }

    #[inline(always)]
    pub fn kind_of(&self, person: &Traits) -> &Kind {
        &self.kinds[person.kind as usize]
    }

    fn find_origins(&mut self, mesh: &Mesh) {
        let placed =
            self.starts.iter().map(|start| start.place.map(|it| Location::in_triangle(mesh, it.triangle, it.position)));
        self.origins = placed.map(Option::unwrap_or_default).collect();
        for spot in &self.spots {
            for &id in &self.queued[spot.next as usize..spot.last as usize] {
                self.origins[id as usize] = Location::in_triangle(mesh, spot.triangle, spot.position);
            }
        }
    }

    /// The spots as they are once some have entered, who are moved to the head of their queues.
    pub fn spots_after(&mut self, has_entered: impl Fn(u32) -> bool) -> Vec<Spot> {
        let mut spots = self.spots.clone();
        for spot in &mut spots {
            let queue = &mut self.queued[spot.next as usize..spot.last as usize];
            queue.sort_by_key(|&id| !has_entered(id));
            spot.next += queue.partition_point(|&id| has_entered(id)) as u32;
        }
        spots
    }

    pub fn party_of(&self, id: u32) -> Option<usize> {
        let number = self.parties.partition_point(|party| party.end <= id);
        self.parties.get(number).is_some_and(|party| party.contains(&id)).then_some(number)
    }

    pub fn ids_of(&self, crowd: usize) -> Range<usize> {
        let before = |crowd: usize| self.starts.partition_point(|start| (start.crowd as usize) < crowd);
        before(crowd)..before(crowd + 1)
    }

    fn add(&mut self, spec: &Spec, terrain: &Terrain, draws: &Draws, radii: &[f32], places: Vec<Place>) {
        let first_id = self.traits.len();
        let crowd = draws.crowd;
        let itinerary = &terrain.goals.itineraries[draws.index];
        let journeys = journeys::draw(itinerary, draws, &mut self.legs);
        let routine = match () {
            _ if crowd.needs_help => AWAIT_HELP,
            _ if crowd.is_on_a_journey() => ON_A_JOURNEY,
            _ => crowd.routine as u32,
        };
        let general_alarm = if routine == Routine::Leave as u32 { Some(0.0) } else { spec.alarm };
        let alarm = if crowd.needs_help { None } else { crowd.alarm.or(general_alarm) };
        let manner = (WEIGHS_QUEUES * u32::from(crowd.weighs_queues != Some(false)))
            | (PROMPTED * u32::from(crowd.prompted != Some(false)))
            | (RESPONDS * u32::from(crowd.responds()));
        let common =
            Traits { routine, alarm: alarm.map_or(NO_ALARM, |time| time as f32), manner, ..Default::default() };
        self.alerts.resize(first_id + draws.count, crowd.alerts.unwrap_or(0.0) as f32);
        self.traits.extend(draws.traits(&common, radii));
        self.headways.extend(draws.of(&draws.crowd.attributes().headway));
        for party in &draws.parties {
            parties::fall_into_step(&mut self.traits[first_id..][party.clone()]);
            self.parties.push((first_id + party.start) as u32..(first_id + party.end) as u32);
        }
        let has_stairs = terrain.mesh.surfaces.iter().any(|surface| surface.kind == STAIR);
        let uses = draws.crowd.means();
        let kind = |person: &Traits| Kind::of(person, terrain.class_of(person.radius.into()), uses, has_stairs);
        let members: Vec<Kind> = self.traits[first_id..].iter().map(kind).collect();
        let kinds = kinds::sort_crowd(&members, &mut self.kinds);
        for (index, person) in self.traits[first_id..].iter_mut().enumerate() {
            person.calm_heart_rate = spec.model.effort.heart_rate(person, 60.0 * spec.model.effort.calm_power(person));
            person.field_set = terrain.first_field_set(members[index].size_class as usize);
            person.kind = kinds[index] as u32;
            person.assigned = itinerary.exit_of(index);
            person.last_leg = journeys[index].end;
        }
        let groups = self.form_groups(spec, draws, &places);
        let mut familiar = draws.tosses(&draws.crowd.attributes().familiar);
        for party in &draws.parties {
            let anyone_knows = familiar[party.clone()].contains(&true);
            familiar[party.clone()].fill(anyone_knows);
        }
        let is_rested = |person: &Traits| {
            let waits = person.alarm > 0.0 || person.delay > 0.0 || draws.crowd.seats.is_some();
            waits && !matches!(person.routine, WANDER | ON_A_JOURNEY) && !draws.crowd.is_source()
        };
        // Someone with a position of their own who is due at the start is there at the start.
        let placed = |index: usize| {
            !draws.crowd.is_source() || (draws.crowd.positions.is_some() && self.traits[first_id + index].due == 0.0)
        };
        let panic = draws.of(&draws.crowd.attributes().panic);
        let strength_used = draws.of(&draws.crowd.attributes().strength_used);
        let start = |(index, &panic): (usize, &f32)| Start {
            crowd: draws.index as u32,
            panic: if spec.model.feels() { panic } else { 0.0 },
            strength_used: strength_used[index],
            first_leg: journeys[index].start,
            group: groups[index],
            lost: !familiar[index],
            is_rested: is_rested(&self.traits[first_id + index]),
            place: placed(index).then(|| places[index]),
        };
        self.starts.extend(panic.iter().enumerate().map(start));
        if draws.crowd.is_source() {
            self.queue(first_id, draws, &places);
        }
    }

    /// Each person's group. Those of a source are grouped in the order in which they enter.
    fn form_groups(&mut self, spec: &Spec, draws: &Draws, places: &[Place]) -> Vec<u32> {
        let mut numbers = vec![0; draws.count];
        if let Some(size) = spec.model.emotion().group_size() {
            let count =
                draws.crowd.leaders.unwrap_or((draws.count as f32 / size).round() as usize).max(1).min(draws.count)
                    as u32;
            let at = |index: usize| {
                if draws.crowd.is_source() { glam::Vec2::new(index as f32, 0.0) } else { places[index].position }
            };
            groups::divide(
                &mut (0..draws.count).map(|index| (at(index), index)).collect::<Vec<_>>(),
                count,
                self.groups,
                &mut numbers,
            );
            self.groups += count;
        }
        numbers
    }

    /// Deals the latest crowd out to its spots. A party comes in at one, unless there are enough for each to have their own.
    fn queue(&mut self, first_id: usize, draws: &Draws, places: &[Place]) {
        let crowd = draws.crowd;
        let mut arriving = draws.parties.clone();
        let has_own_spots = !arriving.is_empty() && places.len() == draws.count;
        if arriving.is_empty() || has_own_spots {
            arriving = (0..draws.count).map(|index| index..index + 1).collect();
        }
        if crowd.positions.is_none() && !has_own_spots {
            let due = |party: &Range<usize>| self.traits[first_id + party.start].due;
            arriving.sort_by(|a, b| due(a).total_cmp(&due(b)));
        }
        // Those with a place and a speed of their own, as in a replay, come in on time even into a crowd.
        let is_replayed = crowd.positions.is_some() && crowd.rate.is_none() && crowd.start_speed.is_some();
        let room = if is_replayed { 0.15 } else { 0.9 };
        for (first, &Place { position, height, triangle }) in places.iter().enumerate().take(arriving.len()) {
            if self.starts[first_id + arriving[first].start].place.is_some() {
                continue;
            }
            let next = self.queued.len() as u32;
            let indices = arriving[first..].iter().step_by(places.len()).cloned().flatten();
            self.queued.extend(indices.map(|index| (first_id + index) as u32));
            self.spots.push(Spot { position, height, triangle, next, last: self.queued.len() as u32, room, unused: 0 });
        }
    }
}
