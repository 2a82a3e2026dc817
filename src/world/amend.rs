//! What a script changes in a world that is under way. The mesh and the numbers of the ways stay as they are.

use super::goals::Goal;
use super::records::FORECAST_ROW;
use super::schedule::Access;
use super::{World, hazards};
use crate::error::Fault;
use crate::scenario::floor_ref::FloorRef;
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

    /// The number of the goal that is this exit alone. It is added if nobody has had it yet.
    pub fn goal_of_exit(&mut self, name: &str) -> Result<u32, Fault> {
        let exit = find(name, self.spec.exit.iter().map(|it| it.name.as_str()), "exit", "send")?;
        if self.terrain.goals.list.contains(&Goal::Exit(exit)) {
            return Ok(self.terrain.goals.number(Goal::Exit(exit)));
        }
        let mut terrain = (*self.terrain).clone();
        let goal = terrain.goals.add(Goal::Exit(exit));
        terrain.schedule.set_goal(exit, goal);
        if terrain.ways.shares_field(exit) {
            let sets = terrain.class_radii.len() * terrain.route_preferences.len();
            terrain.ways.lay_out_fields(&terrain.mesh, &self.spec, &terrain.goals, sets);
        }
        let forecast = self.people.forecasts(&terrain) * terrain.ways.list.len() * FORECAST_ROW as usize;
        if terrain.ways.entries.max(forecast) > ROUTE_ENTRIES {
            let message =
                format!("routes to `{name}` are past the route limit of {ROUTE_ENTRIES}; send people to fewer exits");
            return Err(Fault::at("send", message));
        }
        self.terrain = Arc::new(terrain);
        Ok(goal)
    }

    /// Returns the ids of all who are sent, since a party goes together. They are alarmed, are told the way, and pass over
    /// their waypoints. A helper first fetches whom they are to fetch.
    pub fn send(&mut self, ids: &[u32], goal: u32, time: f32) -> Vec<u32> {
        let mut sent = Vec::new();
        for &id in ids {
            match self.people.party_of(id) {
                Some(party) => sent.extend(self.people.parties[party].clone()),
                None => sent.push(id),
            }
        }
        for id in sent.iter().map(|&id| id as usize) {
            self.sound_alarm(id..id + 1, time);
            let is_helper = self.crowd_of(id).helps.is_some();
            let (person, start) = (&mut self.people.traits[id], &mut self.people.starts[id]);
            person.assigned = goal;
            start.lost = false;
            if !is_helper {
                start.first_leg = person.last_leg;
            }
        }
        sent
    }
}
