//! The places that people are bound for.

use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::spec::{Purpose, Spec, find};

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Any exit that is open to all.
    AnyExit,
    /// Any exit that the crowd of this index `knows`.
    KnownExit(usize),
    Exit(usize),
    Waypoint(usize),
    AnyRefuge,
}

/// What one crowd was told.
#[derive(Clone)]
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

#[derive(Clone)]
pub struct Goals {
    /// The first is `AnyExit`, and any `KnownExit` follows it.
    pub list: Vec<Goal>,
    pub itineraries: Vec<Itinerary>,
}

impl Goal {
    pub fn includes_exit(self, spec: &Spec, exit: usize) -> bool {
        match self {
            Self::AnyExit => !spec.exit[exit].assigned_only,
            Self::KnownExit(crowd) => spec.crowd[crowd].knows.contains(&spec.exit[exit].name),
            _ => self == Self::Exit(exit),
        }
    }

    pub fn includes_waypoint(self, spec: &Spec, waypoint: usize) -> bool {
        self == Self::Waypoint(waypoint)
            || (self == Self::AnyRefuge && spec.waypoint[waypoint].purpose == Purpose::Refuge)
    }
}

impl Goals {
    pub fn of(spec: &Spec) -> Result<Self, Fault> {
        let mut goals = Self { list: vec![Goal::AnyExit], itineraries: Vec::new() };
        let known: Vec<Option<u32>> =
            (0..spec.crowd.len()).map(|crowd| goals.add_known(spec, crowd)).collect::<Result<_, _>>()?;
        for (index, crowd) in spec.crowd.iter().enumerate() {
            let mut itinerary = Itinerary { via: Vec::new(), exits: known[index].into_iter().collect() };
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
        for (index, waypoint) in spec.waypoint.iter().enumerate().filter(|(_, it)| it.purpose != Purpose::Via) {
            goals.add(if waypoint.purpose == Purpose::Refuge { Goal::AnyRefuge } else { Goal::Waypoint(index) });
        }
        Ok(goals)
    }

    fn add_known(&mut self, spec: &Spec, crowd: usize) -> Result<Option<u32>, Fault> {
        let knows = &spec.crowd[crowd].knows;
        let key = format!("crowd.{crowd}.knows");
        for name in knows {
            if spec.exit[find(name, spec.exit.iter().map(|it| it.name.as_str()), "exit", &key)?].assigned_only {
                return Err(Fault::at(key, format!("exit `{name}` is `assigned_only`; give it as the crowd's `exit`")));
            }
        }
        if knows.is_empty() {
            return Ok(None);
        }
        let alike = spec.crowd.iter().position(|other| other.knows == *knows);
        Ok(alike.map(|first| self.add(Goal::KnownExit(first))))
    }

    /// How many goals, from the first on, let a person leave by any exit that they come to.
    pub fn unassigned(&self) -> u32 {
        self.list.iter().filter(|goal| matches!(goal, Goal::AnyExit | Goal::KnownExit(_))).count() as u32
    }

    /// `NONE` where nobody is bound for it.
    pub fn number(&self, goal: Goal) -> u32 {
        self.list.iter().position(|&known| known == goal).map_or(NONE, |number| number as u32)
    }

    pub fn add(&mut self, goal: Goal) -> u32 {
        if self.number(goal) == NONE {
            self.list.push(goal);
        }
        self.number(goal)
    }
}
