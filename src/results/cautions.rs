//! What a run shows to be wrong with its scenario, though its figures look right.

use super::outcome::Outcome;
use super::passages::Passages;
use crate::model::MotionKind;
use crate::model::records::{LEFT, ROUSED_BY_HAZARD, ROUSED_BY_PANIC, ROUSED_BY_SMOKE};
use crate::words::people;
use crate::world::World;
use crate::world::design_flows::Guide;
use crate::world::goals::Goal;
use crate::world::polygons::{clipped, coord, edges, offset, vector};
use crate::world::records::NEVER;
use geo::{LinesIter, MinimumRotatedRect, MultiPoint};
use std::collections::{BTreeMap, BTreeSet};

/// No measured door has passed this many people a second for each metre of its width.
const PAST_ANY_DOOR: f64 = 3.0;
/// A smaller exit may only mark the place behind a door of this width, m.
const USUAL_DOOR: f64 = 1.0;
/// An edge this near to a wall runs along it, m.
const ALONG_A_WALL: f64 = 0.03;
/// The flow of fewer people is chance.
const LEAST_COUNT: u32 = 50;
/// Setting off this much sooner than the scenario says is worth a warning, s.
const NOTABLY_EARLY: f32 = 60.0;

pub fn of(exits: &[Passages], lines: &[Passages], outcome: &Outcome) -> Vec<String> {
    let mut warnings = Vec::new();
    for (number, passages) in exits.iter().enumerate() {
        warnings.extend(open_exit(number, passages, &outcome.world));
    }
    warnings.extend(lines.iter().filter_map(|line| past_the_guide(line, &outcome.world)));
    warnings.extend(left_unawares(outcome));
    warnings.extend(missed_waypoints(outcome));
    warnings.extend(other_exits(outcome));
    warnings.extend(early_starts(outcome, NOTABLY_EARLY));
    warnings
}

/// An area on open floor takes people from all sides, as no door does.
fn open_exit(number: usize, passages: &Passages, world: &World) -> Option<String> {
    let exit = &world.spec.exit[number];
    let is_in_doorway = world.terrain.openings.iter().any(|opening| opening.exit == number);
    let is_limited = exit.max_flow.is_some() || exit.assigned_only;
    if is_in_doorway || is_limited || passages.count < LEAST_COUNT || world.spec.model.motion != MotionKind::SocialForce
    {
        return None;
    }
    // Only the edges that people can cross count, and not how far the area goes on into a passage.
    let mark = &world.terrain.marks.exits[number];
    let off_the_walls = offset(&world.terrain.site.floors[mark.floor].walk, -ALONG_A_WALL);
    let open_edges = clipped(edges(&mark.area), &off_the_walls);
    let outline = MultiPoint::from_iter(open_edges.into_iter().flatten().map(coord)).minimum_rotated_rect()?;
    let width = outline.lines_iter().map(|side| vector(side.delta()).length()).fold(USUAL_DOOR, f64::max);
    let flow = passages.flow.filter(|&flow| flow > PAST_ANY_DOOR * width)?;
    Some(format!(
        "exit `{}` passed {flow:.1} people/s, more than a door of {width:.1} m can, since its area is open on several sides; \
        if it stands for a door, put it into an opening in the wall, or give it a `max_flow`",
        passages.name
    ))
}

/// A design guide's limit holds only at openings, and one may not have been found.
fn past_the_guide(line: &Passages, world: &World) -> Option<String> {
    let allowed = Guide::of(world.spec.model.flows)?.flow(line.width?, false);
    let flow = line.flow.filter(|&flow| flow > 1.05 * allowed && line.count >= LEAST_COUNT)?;
    Some(format!(
        "line `{}` passed {flow:.1} people/s, and the design guide allows {allowed:.1}; no opening was found there, so draw a [[door]] to limit it",
        line.name
    ))
}

fn left_unawares(outcome: &Outcome) -> Option<String> {
    let count = outcome.minds.iter().filter(|mind| mind.status == LEFT && mind.started_at < 0.0).count();
    (count > 0).then(|| {
        format!(
            "{} began in an exit, or were pushed into one, before setting off; they count as evacuated",
            people(count)
        )
    })
}

fn missed_waypoints(outcome: &Outcome) -> Vec<String> {
    let mut warnings = Vec::new();
    for (crowd, ids) in outcome.world.crowds() {
        let (world, minds) = (&outcome.world, &outcome.minds[ids.clone()]);
        let missed = ids.clone().flat_map(|id| {
            let legs = (world.people.starts[id].first_leg..world.people.traits[id].last_leg).rev().take(32);
            (0..)
                .zip(legs)
                .filter(move |(bit, _)| outcome.minds[id].missed >> bit & 1 == 1)
                .map(|(_, leg)| leg as usize)
        });
        let fetches = missed.clone().filter_map(|leg| world.people.fetches.get(leg));
        let missed_charges: BTreeSet<u32> = fetches.map(|fetch| fetch.charge).collect();
        if crowd.helps.is_some() && !missed_charges.is_empty() {
            warnings.push(format!(
                "crowd `{}` gave up {} whom it helps, for want of a way to them or of a whole team",
                crowd.name,
                people(missed_charges.len())
            ));
        }
        let mut by_goal: BTreeMap<u32, usize> = BTreeMap::new();
        for leg in missed.filter(|_| crowd.helps.is_none()) {
            *by_goal.entry(world.people.legs[leg]).or_default() += 1;
        }
        for (goal, count) in by_goal {
            let who = if count >= minds.len() {
                format!("nobody of crowd `{}` got to", crowd.name)
            } else {
                format!("{} of crowd `{}` did not get to", people(count), crowd.name)
            };
            let name = world.terrain.goals.list[goal as usize].waypoints_in_words(&world.spec);
            warnings.push(format!("{who} waypoint {name}, since the way was barred for good; they went on without it"));
        }
    }
    warnings
}

/// Of each crowd, those who were roused more than `least` seconds before an alarm and a delay that they were given.
pub fn early_starts(outcome: &Outcome, least: f32) -> Vec<String> {
    let mut statements = Vec::new();
    let causes = [(ROUSED_BY_SMOKE, "smoke"), (ROUSED_BY_HAZARD, "a hazard"), (ROUSED_BY_PANIC, "panic")];
    for (crowd, ids) in outcome.world.crowds().into_iter().filter(|(crowd, _)| !crowd.is_on_a_journey()) {
        let (mut count, mut most, mut roused) = (0, 0.0f32, 0);
        for (mind, person) in outcome.minds[ids.clone()].iter().zip(&outcome.world.people.traits[ids]) {
            let early = person.alarm.max(mind.entered_at) + person.delay - mind.started_at;
            if mind.started_at >= 0.0 && mind.journey >= ROUSED_BY_SMOKE && early > least && person.alarm < NEVER {
                (count, most, roused) = (count + 1, most.max(early), roused | mind.journey);
            }
        }
        if count > 0 {
            let why: Vec<&str> = causes.iter().filter(|(bit, _)| roused & bit != 0).map(|(_, name)| *name).collect();
            statements.push(format!(
                "{} of crowd `{}` set off up to {most:.0} s before their alarm and delay, roused by {}; with prompted = false they would keep to both",
                people(count),
                crowd.name,
                why.join(" or ")
            ));
        }
    }
    statements
}

fn other_exits(outcome: &Outcome) -> Vec<String> {
    let world = &outcome.world;
    let mut counts = vec![0; outcome.world.spec.exit.len()];
    for (mind, person) in outcome.minds.iter().zip(&world.people.traits).filter(|(mind, _)| mind.status == LEFT) {
        if let Some(&Goal::Exit(assigned)) = world.terrain.goals.list.get(person.assigned as usize) {
            counts[assigned] += usize::from(mind.goal as usize != assigned);
        }
    }
    let given_up = world.spec.exit.iter().zip(counts).filter(|(_, count)| *count > 0);
    given_up
        .map(|(exit, count)| {
            format!(
                "{} assigned to exit `{}` left by another, since the way to it was barred",
                people(count),
                exit.name
            )
        })
        .collect()
}
