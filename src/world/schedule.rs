//! When gates are open, and whom they let through.

use super::goals::{Goal, Goals};
use super::marks::Marks;
use super::records::{ASSIGNED_ONLY, ESCAPE, Gate, ONE_WAY, QUANTILES, Quota, SERVED};
use crate::model::records::NONE;
use crate::scenario::check::{MOST_FLOW, SERVICE_TIMES};
use crate::scenario::spec::Spec;
use crate::scenario::times::Passage;

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Open,
    Closed,
    ClosedForGood,
    /// Of a refuge that is full of smoke.
    Untenable,
}

#[derive(Clone)]
struct Timetable {
    /// The steps at which it changes, in order, each with whether it opens.
    changes: Vec<(u32, bool)>,
    /// All but whether it is open.
    gate: Gate,
    /// The step at which a script closed it for a while, so that people wait although no opening is planned.
    held_at: Option<u32>,
}

impl Timetable {
    fn is_open_at(&self, step: u32) -> bool {
        match self.changes.iter().rfind(|&&(at, _)| at <= step) {
            Some(&(_, opens)) => opens,
            // A gate whose first change opens it starts closed.
            None => self.changes.first().is_none_or(|&(_, opens)| !opens),
        }
    }

    /// A hold lasts until the next change.
    fn is_held_at(&self, step: u32) -> bool {
        self.held_at.is_some_and(|since| !self.changes.iter().any(|&(at, _)| at > since && at <= step))
    }

    fn access_when_closed(&self, step: u32) -> Access {
        let reopens = self.changes.iter().any(|&(at, opens)| opens && at > step);
        if reopens || self.is_held_at(step) { Access::Closed } else { Access::ClosedForGood }
    }
}

#[derive(Clone)]
pub struct Schedule {
    timetables: Vec<Timetable>,
    /// By gate.
    pub quotas: Vec<Quota>,
    /// What `Quota::first_service` points into.
    pub services: Vec<f32>,
    /// Of all gates.
    pub slots: u32,
}

/// Up to this flow one person at a time has the permit, people/s.
const ONE_BY_ONE: f32 = 4.0;
/// A limit that holds nobody up, people/s for each metre.
const PAST_ANY_DOOR: f64 = 12.0;
const MOST_SLOTS: f32 = 128.0;

/// A holder takes some steps to pass, so a larger flow needs several at once: one more for each person a second.
fn slots_of(gate: &Gate, steps_per_second: f32) -> u32 {
    match gate.per_step * steps_per_second {
        0.0 => 0,
        _ if gate.rules & SERVED != 0 => 1,
        flow => (1.0 + flow - ONE_BY_ONE).ceil().clamp(1.0, MOST_SLOTS) as u32,
    }
}

impl Schedule {
    pub fn of(spec: &Spec, goals: &Goals, marks: &Marks) -> Self {
        let per_second = f64::from(spec.model.steps_per_second());
        let always_open = |max_flow: &Option<f64>| Timetable {
            changes: Vec::new(),
            held_at: None,
            gate: Gate { goal: NONE, per_step: (max_flow.unwrap_or(0.0) / per_second) as f32, ..Default::default() },
        };
        let mut timetables: Vec<Timetable> = marks.max_flows.iter().map(always_open).collect();
        let mut quotas = vec![Quota { capacity: NONE, first_service: NONE, ..Default::default() }; timetables.len()];
        let mut services = Vec::new();
        let changes = |passage: Passage| {
            passage.changes().into_iter().map(|(time, opens)| (spec.model.steps_in(time), opens)).collect::<Vec<_>>()
        };

        for (number, exit) in spec.exit.iter().enumerate() {
            let Timetable { changes: own, gate, .. } = &mut timetables[number];
            *own = changes(exit.passage());
            gate.goal = goals.number(Goal::Exit(number));
            gate.rules = if exit.assigned_only { ASSIGNED_ONLY } else { 0 };
            quotas[number].capacity = exit.capacity.unwrap_or(NONE);
            // Only people with permits can be stopped at an exact number.
            if exit.capacity.is_some() && gate.per_step == 0.0 {
                gate.per_step = (MOST_FLOW / per_second) as f32;
            }
        }
        for (number, door) in (spec.exit.len()..).zip(&spec.door) {
            let Timetable { changes: own, gate, .. } = &mut timetables[number];
            *own = changes(door.passage());
            gate.rules = if door.one_way { ONE_WAY } else { 0 };
            quotas[number].opening_steps = spec.model.steps_in(door.opening_time.unwrap_or(0.0));
            // Only people with permits can be made to wait for it.
            if quotas[number].opening_steps > 0 && gate.per_step == 0.0 {
                gate.per_step = (PAST_ANY_DOOR * door.line.0[0].distance(door.line.0[1]).max(1.0) / per_second) as f32;
            }
            if let Some(service) = &door.service {
                let least = marks.max_flows[number].map_or(0.0, |flow| 1.0 / flow as f32);
                let times = service.quantiles(QUANTILES as usize, &SERVICE_TIMES);
                let mean = times.iter().map(|time| time.max(least)).sum::<f32>() / QUANTILES as f32;
                gate.per_step = 1.0 / (mean * per_second as f32);
                gate.rules |= SERVED;
                quotas[number].first_service = services.len() as u32;
                services.extend(times.iter().map(|time| time.max(least) / mean));
            }
        }
        for (stairwell, doors) in spec.stairwell.iter().zip(&marks.well_gates) {
            for door in &mut timetables[doors.start as usize..doors.end as usize] {
                door.changes = changes(stairwell.passage());
                door.gate.rules = ESCAPE;
            }
        }
        for (lift, gate) in spec.lift.iter().zip(marks.lift_gates.clone()) {
            timetables[gate as usize].changes = changes(lift.passage());
        }
        let mut slots = 0;
        for (quota, timetable) in quotas.iter_mut().zip(&timetables) {
            quota.first_slot = slots;
            quota.slots = slots_of(&timetable.gate, per_second as f32);
            slots += quota.slots;
        }
        Self { timetables, quotas, services, slots }
    }

    /// A gate's rules and its flow, whether it is open or not.
    pub fn gate(&self, number: u32) -> Option<&Gate> {
        self.timetables.get(number as usize).map(|timetable| &timetable.gate)
    }

    /// Whether any gate ever closes, or has a flow limit.
    pub fn holds_anyone(&self) -> bool {
        self.timetables.iter().any(|it| !it.changes.is_empty() || it.gate.per_step > 0.0)
    }

    /// That of an exit which is open and has no room left. It is empty again when it next opens.
    pub fn access_when_full(&self, gate: usize, step: u32) -> Access {
        self.timetables[gate].access_when_closed(step)
    }

    pub fn access(&self, step: u32) -> Vec<Access> {
        let of = |gate: &Timetable| if gate.is_open_at(step) { Access::Open } else { gate.access_when_closed(step) };
        self.timetables.iter().map(of).collect()
    }

    /// Whether `change` would leave a gate as it is.
    pub fn is_set_to(&self, gate: u32, step: u32, access: Access) -> bool {
        let timetable = &self.timetables[gate as usize];
        if timetable.is_open_at(step) {
            return access == Access::Open;
        }
        access == if timetable.is_held_at(step) { Access::Closed } else { Access::ClosedForGood }
    }

    /// Later changes stay planned.
    pub fn change(&mut self, gate: u32, step: u32, access: Access) {
        let timetable = &mut self.timetables[gate as usize];
        let past = timetable.changes.partition_point(|&(at, _)| at <= step);
        timetable.changes.insert(past, (step, access == Access::Open));
        timetable.held_at = (access == Access::Closed).then_some(step);
    }

    /// Lets an exit take those who are bound for a new goal.
    pub fn set_goal(&mut self, exit: usize, goal: u32) {
        self.timetables[exit].gate.goal = goal;
    }

    pub fn gates(&self, step: u32) -> Vec<Gate> {
        let gate = |(timetable, access): (&Timetable, Access)| Gate {
            open: (access == Access::Open).into(),
            ..timetable.gate
        };
        self.timetables.iter().zip(self.access(step)).map(gate).collect()
    }

    pub fn last_change_until(&self, step: u32) -> Option<u32> {
        self.timetables.iter().filter_map(|gate| gate.changes.iter().map(|&(at, _)| at).rfind(|&at| at <= step)).max()
    }

    pub fn next_change_after(&self, step: u32) -> Option<u32> {
        self.timetables.iter().filter_map(|gate| gate.changes.iter().map(|&(at, _)| at).find(|&at| at > step)).min()
    }
}
