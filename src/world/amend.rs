//! What a script changes in a world that is under way. The mesh and the numbers of the ways stay as they are.

use super::goals::Goal;
use super::records::FORECAST_ROW;
use super::schedule::Access;
use super::{World, hazards};
use crate::error::Fault;
use crate::model::records::{LEAVE, ON_A_JOURNEY};
use crate::scenario::floor_ref::FloorRef;
use crate::scenario::journey::{Purpose, Waypoint};
use crate::scenario::limits::{HAZARDS, ROUTE_ENTRIES};
use crate::scenario::spec::{Hazard, find};
use crate::scenario::spelling::suggest;
use std::ops::Range;
use std::sync::Arc;

impl World {
    /// Of every exit, door, stairwell and lift that has the name. One that was written for several floors or lanes stands for all.
    pub fn gates_named(&self, name: &str, key: &str) -> Result<Vec<u32>, Fault> {
        let spec = &self.spec;
        let marks = &self.terrain.marks;
        let is_meant = |own: &str, floor: &FloorRef| {
            let floor = spec.floor_name(spec.floor_number(floor, key).unwrap_or(0));
            own == name || (spec.written.is_some() && own == format!("{name}-{floor}"))
        };
        let exits = spec.exit.iter().map(|it| (&it.name, &it.floor));
        let doors = spec.door.iter().map(|it| (&it.name, &it.floor));
        let (mut gates, mut known) = (Vec::new(), Vec::new());
        for (gate, (own, floor)) in (0..).zip(exits.chain(doors)) {
            known.push(own.as_str());
            if is_meant(own, floor) {
                gates.push(gate);
            }
        }
        for (gate, door) in (spec.exit.len() as u32..).zip(&spec.door) {
            gates.extend(door.bank.as_ref().filter(|bank| is_meant(bank, &door.floor)).map(|_| gate));
        }
        let stairwells = spec.stairwell.iter().map(|it| &it.name).zip(marks.well_gates.iter().cloned());
        let lifts = spec.lift.iter().map(|it| &it.name).zip(marks.lift_gates.clone().map(|gate| gate..gate + 1));
        for (own, own_gates) in stairwells.chain(lifts) {
            known.push(own);
            if own == name {
                gates.extend(own_gates);
            }
        }
        if !gates.is_empty() {
            return Ok(gates);
        }
        if spec.stair.iter().any(|stair| stair.name == name) {
            return Err(Fault::at(
                key,
                format!("stair `{name}` has no door; draw a [[door]] across it, and name that"),
            ));
        }
        Err(Fault::at(key, format!("no exit, door, stairwell or lift is named `{name}`; {}", suggest(name, known))))
    }

    pub fn change_gates(&mut self, gates: &[u32], step: u32, access: Access) {
        let schedule = &mut Arc::make_mut(&mut self.terrain).schedule;
        for &gate in gates {
            schedule.change(gate, step, access);
        }
    }

    pub fn sound_alarm(&mut self, ids: Range<usize>, time: f32) {
        for person in self.people.traits[ids].iter_mut().filter(|person| person.hears_alarm_at(time)) {
            person.alarm = time;
        }
    }

    /// A hazard that is refused leaves the world as it was.
    pub fn add_hazard(&mut self, mut hazard: Hazard, warnings: &mut Vec<String>) -> Result<(), Fault> {
        let index = self.spec.hazard.len();
        if index == HAZARDS {
            return Err(Fault::at("hazard", format!("one more is past the limit of {HAZARDS} hazards; add fewer")));
        }
        hazard.floor = FloorRef::Number(self.spec.floor_number(&hazard.floor, "hazard.floor")?);
        if hazard.name.is_empty() {
            hazard.name = format!("hazard-{index}");
        }
        self.spec.hazard.push(hazard);
        let placed = hazards::placed(&self.spec, index, &self.terrain.site, warnings)?;
        Arc::make_mut(&mut self.terrain).hazards.push(placed);
        Ok(())
    }

    /// The waypoints with that name at which people stay. One that was written for several floors stands for all.
    pub fn waypoints_named(&self, name: &str) -> Result<Vec<u32>, Fault> {
        let spec = &self.spec;
        let is_stayed_at = |it: &&Waypoint| it.purpose == Purpose::Via && it.keeps_people();
        let is_meant = |it: &Waypoint| {
            let floor = spec.floor_name(spec.floor_number(&it.floor, "").unwrap_or(0));
            is_stayed_at(&it) && (it.name == name || it.name == format!("{name}-{floor}"))
        };
        let meant: Vec<u32> = (0..).zip(&spec.waypoint).filter(|(_, it)| is_meant(it)).map(|it| it.0).collect();
        if meant.is_empty() {
            let known = suggest(name, spec.waypoint.iter().filter(is_stayed_at).map(|it| it.name.as_str()));
            return Err(Fault::at(
                "release",
                format!("no waypoint with a `dwell` or a `release` is named `{name}`; {known}"),
            ));
        }
        Ok(meant)
    }

    /// The number of the goal that is this exit, waypoint or refuge alone. It is added if nobody has had it yet.
    pub fn goal_named(&mut self, name: &str) -> Result<u32, Fault> {
        let exits = self.spec.exit.iter().map(|it| it.name.as_str());
        let waypoints =
            self.spec.waypoint.iter().take_while(|it| it.purpose != Purpose::Fetching).map(|it| it.name.as_str());
        let what = if self.spec.waypoint.is_empty() { "exit" } else { "exit, waypoint or refuge" };
        let index = find(name, exits.chain(waypoints), what, "send")?;
        let place = index.checked_sub(self.spec.exit.len()).map_or(Goal::Exit(index), Goal::Waypoint);
        if self.terrain.goals.list.contains(&place) {
            return Ok(self.terrain.goals.number(place));
        }
        let mut terrain = (*self.terrain).clone();
        let goal = terrain.goals.add(place);
        if let Goal::Exit(exit) = place {
            terrain.schedule.set_goal(exit, goal);
            if terrain.ways.shares_field(exit) {
                let sets = terrain.class_radii.len() * terrain.route_preferences.len();
                terrain.ways.lay_out_fields(&terrain.mesh, &self.spec, &terrain.goals, sets);
            }
        }
        let forecast = self.people.forecasts(&terrain) * terrain.ways.list.len() * FORECAST_ROW as usize;
        if terrain.ways.entries.max(forecast) > ROUTE_ENTRIES {
            let message =
                format!("routes to `{name}` are past the route limit of {ROUTE_ENTRIES}; send people to fewer places");
            return Err(Fault::at("send", message));
        }
        self.terrain = Arc::new(terrain);
        Ok(goal)
    }

    /// Returns the ids of all who are sent, since a party goes together. They are alarmed, are told the way, and pass over
    /// their waypoints. A helper who is sent to an exit or a refuge first fetches whom they are to fetch.
    pub fn send(&mut self, ids: &[u32], goal: u32, time: f32) -> Vec<u32> {
        let mut sent = Vec::new();
        for &id in ids {
            match self.people.party_of(id) {
                Some(party) => sent.extend(self.people.parties[party].clone()),
                None => sent.push(id),
            }
        }
        let is_a_leg = matches!(self.terrain.goals.list[goal as usize], Goal::Waypoint(it) if self.spec.waypoint[it].purpose == Purpose::Via);
        let leg = is_a_leg.then(|| self.people.leg_to(goal));
        for id in sent.iter().map(|&id| id as usize) {
            self.sound_alarm(id..id + 1, time);
            let is_helper = self.crowd_of(id).helps.is_some();
            let (person, start) = (&mut self.people.traits[id], &mut self.people.starts[id]);
            start.lost = false;
            // The alarm would end what they were sent to do.
            if person.routine == ON_A_JOURNEY {
                person.routine = LEAVE;
            }
            match leg {
                Some(leg) => (start.first_leg, person.last_leg) = (leg, leg + 1),
                None if is_helper => person.assigned = goal,
                None => (person.assigned, start.first_leg) = (goal, person.last_leg),
            }
        }
        sent
    }

    /// Returns their ids. They are a crowd of their own, with the keys and the name of the one that they are like.
    pub fn add_people(
        &mut self,
        positions: &[[f64; 2]],
        name: Option<&str>,
        floor: Option<u32>,
        warnings: &mut Vec<String>,
    ) -> Result<Range<u32>, Fault> {
        let names = self.spec.crowd.iter().map(|it| it.name.as_str());
        let index = name.map_or(Ok(0), |name| find(name, names, "crowd", "add"))?;
        let mut crowd = self.spec.crowd[index].with_positions(positions).map_err(|cause| Fault::at("add", cause))?;
        if let Some(floor) = floor {
            crowd.floor = FloorRef::Number(self.spec.floor_number(&FloorRef::Number(floor as usize), "add.floor")?);
        }
        let mut itinerary = self.terrain.goals.itineraries[index].clone();
        itinerary.exits.truncate(usize::from(itinerary.exits.len() == 1));
        Arc::make_mut(&mut self.terrain).goals.itineraries.push(itinerary);
        let (first, key) = (self.people.traits.len() as u32, format!("crowd.{}", self.spec.crowd.len()));
        self.spec.crowd.push(crowd);
        let added = self.people.add_latecomers(&self.spec, &self.terrain, warnings);
        added.map_err(|fault| Fault { key: fault.key.replace(&key, "add"), ..fault })?;
        Ok(first..self.people.traits.len() as u32)
    }
}
