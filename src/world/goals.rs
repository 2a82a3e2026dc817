//! The places that people are bound for.

use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::spec::{Spec, find};

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Any exit that is open to all.
    AnyExit,
    Exit(usize),
    Waypoint(usize),
}

/// What one crowd was told.
pub struct Itinerary {
    pub via: Vec<u32>,
    /// None, one for all, or one for each person; `NONE` where they choose.
    pub exits: Vec<u32>,
}

impl Itinerary {
    pub fn exit_of(&self, person: usize) -> u32 {
        self.exits.get(person).or(self.exits.first()).copied().unwrap_or(NONE)
    }
}

pub struct Goals {
    /// The first is `AnyExit`.
    pub list: Vec<Goal>,
    pub itineraries: Vec<Itinerary>,
}

impl Goal {
    pub fn includes_exit(self, spec: &Spec, exit: usize) -> bool {
        self == Self::Exit(exit) || (self == Self::AnyExit && !spec.exit[exit].assigned_only)
    }
}

impl Goals {
    pub fn of(spec: &Spec) -> Result<Self, Fault> {
        let mut goals = Self { list: vec![Goal::AnyExit], itineraries: Vec::new() };
        for (index, crowd) in spec.crowd.iter().enumerate() {
            let mut itinerary = Itinerary { via: Vec::new(), exits: Vec::new() };
            for name in &crowd.via {
                let names = spec.waypoint.iter().map(|it| it.name.as_str());
                let waypoint = find(name, names, "waypoint", format_args!("crowd.{index}.via"))?;
                itinerary.via.push(goals.add(Goal::Waypoint(waypoint)));
            }
            for name in crowd.exit.iter().flat_map(|names| names.all()) {
                if name.is_empty() {
                    itinerary.exits.push(NONE);
                    continue;
                }
                let names = spec.exit.iter().map(|it| it.name.as_str());
                let exit = find(name, names, "exit", format_args!("crowd.{index}.exit"))?;
                itinerary.exits.push(goals.add(Goal::Exit(exit)));
            }
            goals.itineraries.push(itinerary);
        }
        Ok(goals)
    }

    /// `NONE` where nobody is bound for it.
    pub fn number(&self, goal: Goal) -> u32 {
        self.list.iter().position(|&known| known == goal).map_or(NONE, |number| number as u32)
    }

    fn add(&mut self, goal: Goal) -> u32 {
        if self.number(goal) == NONE {
            self.list.push(goal);
        }
        self.number(goal)
    }
}
