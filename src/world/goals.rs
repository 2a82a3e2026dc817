//! The places that routes lead to.

use super::marks::Marks;
use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::spec::{Spec, find};
use geo::Centroid;

/// More exits than this share route fields, which bounds the cost of a replan.
const MOST_CHOICES: usize = 8;

#[derive(Clone, PartialEq)]
pub enum Goal {
    /// The best of these exits.
    Exits(Vec<usize>),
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
    /// The first `choices` are those that people choose among, and hold every exit once that is open to all.
    pub list: Vec<Goal>,
    pub choices: usize,
    pub itineraries: Vec<Itinerary>,
}

impl Goals {
    pub fn of(spec: &Spec, marks: &Marks) -> Result<Self, Fault> {
        // Dealt out in order round the site, neighbouring exits fall to different goals and stay alternatives.
        let bearing =
            |exit: usize| marks.exits[exit].area.centroid().map_or(0.0, |centre| centre.y().atan2(centre.x()));
        let mut exits: Vec<usize> = (0..spec.exit.len()).filter(|&exit| !spec.exit[exit].assigned_only).collect();
        if exits.len() > MOST_CHOICES {
            exits.sort_by(|&a, &b| bearing(a).total_cmp(&bearing(b)));
        }
        let choices = exits.len().min(MOST_CHOICES);
        let list =
            (0..choices).map(|first| Goal::Exits(exits[first..].iter().copied().step_by(choices).collect())).collect();
        let mut goals = Self { list, choices, itineraries: Vec::new() };
        for (index, crowd) in spec.crowd.iter().enumerate() {
            let waypoint = |name: &String| {
                find(
                    name,
                    spec.waypoint.iter().map(|it| it.name.as_str()),
                    "waypoint",
                    format_args!("crowd.{index}.via"),
                )
            };
            let exit = |name: &String| {
                find(name, spec.exit.iter().map(|it| it.name.as_str()), "exit", format_args!("crowd.{index}.exit"))
            };
            let via = crowd
                .via
                .iter()
                .map(|name| Ok(goals.number(Goal::Waypoint(waypoint(name)?))))
                .collect::<Result<_, Fault>>()?;
            let assigned = |name: &String| {
                if name.is_empty() { Ok(NONE) } else { Ok(goals.number(Goal::Exits(vec![exit(name)?]))) }
            };
            let exits = crowd.exit.iter().flat_map(|names| names.all()).map(assigned).collect::<Result<_, Fault>>()?;
            goals.itineraries.push(Itinerary { via, exits });
        }
        Ok(goals)
    }

    /// The goal of those whom an exit takes, if it is for the assigned only; else `NONE`.
    pub fn reserved_for(&self, spec: &Spec, exit: usize) -> u32 {
        let own = self.list.iter().position(|goal| *goal == Goal::Exits(vec![exit])).unwrap_or(self.list.len());
        if spec.exit[exit].assigned_only { own as u32 } else { NONE }
    }

    fn number(&mut self, goal: Goal) -> u32 {
        let known = self.list.iter().position(|known| *known == goal);
        known.unwrap_or_else(|| {
            self.list.push(goal);
            self.list.len() - 1
        }) as u32
    }
}
