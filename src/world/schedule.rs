//! When gates are open.

use super::goals::Goals;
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
    per_step: f32,
    reserved_for: u32,
}

pub struct Schedule(Vec<Timetable>);

impl Schedule {
    pub fn of(spec: &Spec, goals: &Goals) -> Self {
        let per_second = f64::from(spec.model.steps_per_second());
        let passages = spec.passages().enumerate().map(|(gate, (_, passage))| Timetable {
            reserved_for: if gate < spec.exit.len() { goals.reserved_for(spec, gate) } else { NONE },
            changes: passage.changes().into_iter().map(|(time, opens)| (spec.model.steps_in(time), opens)).collect(),
            per_step: (passage.max_flow.unwrap_or(0.0) / per_second) as f32,
        });
        Self(
            passages
                .chain(spec.line.iter().map(|_| Timetable { changes: Vec::new(), per_step: 0.0, reserved_for: NONE }))
                .collect(),
        )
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
        let gate = |(gate, access): (&Timetable, Access)| Gate {
            open: (access == Access::Open).into(),
            per_step: gate.per_step,
            reserved_for: gate.reserved_for,
            ..Default::default()
        };
        self.0.iter().zip(self.access(step)).map(gate).collect()
    }

    pub fn next_change_after(&self, step: u32) -> Option<u32> {
        self.0.iter().filter_map(|gate| gate.changes.iter().map(|&(at, _)| at).find(|&at| at > step)).min()
    }
}
