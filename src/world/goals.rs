//! The places that routes lead to.

use super::marks::Marks;
use super::polygons::vector;
use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::spec::{Spec, find};
use geo::Centroid;
use glam::DVec2;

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
    /// The next, if there are any, is the detour.
    pub list: Vec<Goal>,
    pub choices: usize,
    pub itineraries: Vec<Itinerary>,
}

impl Goals {
    pub fn of(spec: &Spec, marks: &Marks) -> Result<Self, Fault> {
        let exits: Vec<usize> = (0..spec.exit.len()).filter(|&exit| !spec.exit[exit].assigned_only).collect();
        let mut list: Vec<Goal> = far_apart(exits.clone(), marks).into_iter().map(Goal::Exits).collect();
        let choices = list.len();
        list.extend((choices > 0).then_some(Goal::Exits(exits)));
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

    /// The detour leads to any exit by the quickest way, round the queues. So people can also choose between
    /// two doors or stairs that lead to the same exit.
    pub fn is_detour(&self, goal: usize) -> bool {
        self.choices > 0 && goal == self.choices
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

/// At most `MOST_CHOICES` groups, with neighbouring exits in different ones, so that they stay alternatives.
fn far_apart(mut exits: Vec<usize>, marks: &Marks) -> Vec<Vec<usize>> {
    let centres: Vec<DVec2> =
        marks.exits.iter().map(|it| it.area.centroid().map_or(DVec2::ZERO, |it| vector(it.0))).collect();
    if exits.len() > MOST_CHOICES {
        exits.sort_by(|&a, &b| centres[a].to_angle().total_cmp(&centres[b].to_angle()));
    }
    let mut groups: Vec<Vec<usize>> = exits.iter().take(MOST_CHOICES).map(|&exit| vec![exit]).collect();
    for &exit in exits.iter().skip(MOST_CHOICES) {
        let room =
            |group: &[usize]| group.iter().map(|&it| centres[it].distance(centres[exit])).fold(f64::MAX, f64::min);
        groups.iter_mut().max_by(|a, b| room(a).total_cmp(&room(b))).into_iter().for_each(|group| group.push(exit));
    }
    groups
}
