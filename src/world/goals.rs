//! The places that people are bound for.

use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::journey::{Leg, Purpose};
use crate::scenario::spec::{Spec, find};

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// Any exit that is open to all.
    AnyExit,
    /// Any exit that the crowd of this index `knows`.
    KnownExit(usize),
    Exit(usize),
    Waypoint(usize),
    /// Any of those in one leg of a crowd's `via`.
    Listed {
        crowd: usize,
        leg: usize,
    },
    AnyRefuge,
    /// Any that the crowd of this index has as its `refuge`.
    OwnRefuge(usize),
}

/// What one crowd was told.
#[derive(Clone)]
pub struct Itinerary {
    /// For each leg, its goals with the share of people who have each.
    pub via: Vec<Vec<(u32, f64)>>,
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
        let (name, purpose) = (&spec.waypoint[waypoint].name, spec.waypoint[waypoint].purpose);
        match self {
            Self::Listed { crowd, leg } => {
                purpose != Purpose::Fetching && spec.crowd[crowd].via[leg].names().contains(&name)
            }
            Self::AnyRefuge => purpose == Purpose::Refuge,
            Self::OwnRefuge(crowd) => {
                purpose == Purpose::Refuge && spec.crowd[crowd].refuge.iter().any(|own| own.all().contains(name))
            }
            _ => self == Self::Waypoint(waypoint),
        }
    }

    /// As in "`bar` or `kiosk`".
    pub fn waypoints_in_words(self, spec: &Spec) -> String {
        let included = (0..spec.waypoint.len()).filter(|&waypoint| self.includes_waypoint(spec, waypoint));
        included.map(|waypoint| format!("`{}`", spec.waypoint[waypoint].name)).collect::<Vec<_>>().join(" or ")
    }
}

impl Goals {
    pub fn of(spec: &Spec) -> Result<Self, Fault> {
        let mut goals = Self { list: vec![Goal::AnyExit], itineraries: Vec::new() };
        let known: Vec<Option<u32>> =
            (0..spec.crowd.len()).map(|crowd| goals.add_known(spec, crowd)).collect::<Result<_, _>>()?;
        for (index, crowd) in spec.crowd.iter().enumerate() {
            let mut itinerary = Itinerary { via: Vec::new(), exits: known[index].into_iter().collect() };
            for leg in 0..crowd.via.len() {
                itinerary.via.push(goals.add_leg(spec, index, leg)?);
            }
            itinerary.exits.extend(goals.add_own_refuge(spec, index)?);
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

    fn add_leg(&mut self, spec: &Spec, crowd: usize, leg: usize) -> Result<Vec<(u32, f64)>, Fault> {
        let written = &spec.crowd[crowd].via[leg];
        let names = spec.waypoint.iter().filter(|it| it.purpose != Purpose::Fetching).map(|it| it.name.as_str());
        let number = |name: &String| find(name, names.clone(), "waypoint", format_args!("crowd.{crowd}.via"));
        let waypoints = written.names().into_iter().map(number).collect::<Result<Vec<usize>, Fault>>()?;
        Ok(match written {
            Leg::One(_) => vec![(self.add(Goal::Waypoint(waypoints[0])), 1.0)],
            Leg::Shares(shares) => waypoints
                .into_iter()
                .zip(shares.values())
                .map(|(it, &share)| (self.add(Goal::Waypoint(it)), share))
                .collect(),
            Leg::Quickest(_) => {
                let is_alike = |goal: &&Goal| matches!(**goal, Goal::Listed { crowd, leg } if spec.crowd[crowd].via[leg] == *written);
                let goal = self.list.iter().find(is_alike).copied().unwrap_or(Goal::Listed { crowd, leg });
                vec![(self.add(goal), 1.0)]
            }
        })
    }

    fn add_own_refuge(&mut self, spec: &Spec, crowd: usize) -> Result<Option<u32>, Fault> {
        let Some(own) = &spec.crowd[crowd].refuge else { return Ok(None) };
        for name in own.all() {
            find(name, spec.refuge.iter().map(|it| it.name.as_str()), "refuge", format_args!("crowd.{crowd}.refuge"))?;
        }
        let alike = spec.crowd.iter().position(|other| other.refuge.as_ref().is_some_and(|it| it.all() == own.all()));
        Ok(alike.map(|first| self.add(Goal::OwnRefuge(first))))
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
