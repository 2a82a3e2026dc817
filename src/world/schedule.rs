//! When gates are open.

use super::goals::{Goal, Goals};
use super::records::Gate;
use crate::model::records::NONE;
use crate::scenario::spec::Spec;

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Open,
    Closed,
    ClosedForGood,
}

struct Timetable {
    /// The steps at which it changes, in order, each with whether it opens.
    changes: Vec<(u32, bool)>,
    /// All but whether it is open.
    gate: Gate,
}

pub struct Schedule(Vec<Timetable>);

impl Schedule {
    pub fn of(spec: &Spec, goals: &Goals) -> Self {
        let per_second = f64::from(spec.model.steps_per_second());
        let limited = |max_flow: Option<f64>| Gate {
            goal: NONE,
            per_step: (max_flow.unwrap_or(0.0) / per_second) as f32,
            ..Default::default()
        };
        let mut timetables = Vec::new();
        for (number, (_, passage)) in spec.passages().enumerate() {
            let mut gate = limited(passage.max_flow);
            if let Some(exit) = spec.exit.get(number) {
                (gate.goal, gate.assigned_only) = (goals.number(Goal::Exit(number)), exit.assigned_only.into());
            }
            let changes = passage.changes().into_iter().map(|(time, opens)| (spec.model.steps_in(time), opens));
            timetables.push(Timetable { changes: changes.collect(), gate });
        }
        for max_flow in spec.line.iter().map(|_| None).chain(spec.stair.iter().map(|stair| stair.max_flow)) {
            timetables.push(Timetable { changes: Vec::new(), gate: limited(max_flow) });
        }
        Self(timetables)
    }

    pub fn access(&self, step: u32) -> Vec<Access> {
        let of = |gate: &Timetable| {
            let (past, coming) = gate.changes.split_at(gate.changes.partition_point(|&(at, _)| at <= step));
            // A gate whose first change opens it starts closed.
            match (
                past.last().map_or_else(|| coming.first().is_none_or(|&(_, opens)| !opens), |&(_, opens)| opens),
                coming.is_empty(),
            ) {
                (true, _) => Access::Open,
                (false, false) => Access::Closed,
                (false, true) => Access::ClosedForGood,
            }
        };
        self.0.iter().map(of).collect()
    }

    pub fn gates(&self, step: u32) -> Vec<Gate> {
        let gate = |(timetable, access): (&Timetable, Access)| Gate {
            open: (access == Access::Open).into(),
            ..timetable.gate
        };
        self.0.iter().zip(self.access(step)).map(gate).collect()
    }

    pub fn last_change_until(&self, step: u32) -> Option<u32> {
        self.0.iter().filter_map(|gate| gate.changes.iter().map(|&(at, _)| at).rfind(|&at| at <= step)).max()
    }

    pub fn next_change_after(&self, step: u32) -> Option<u32> {
        self.0.iter().filter_map(|gate| gate.changes.iter().map(|&(at, _)| at).find(|&at| at > step)).min()
    }
}
