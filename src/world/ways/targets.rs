//! What the ways out of each space lead to.

use super::bottlenecks::{Bottleneck, Cause, Edge, across, reversed};
use super::capacity;
use crate::model::records::{LARGEST_ON_FOOT, NONE};
use crate::scenario::crowd::Crowd;
use crate::scenario::profile::Means;
use crate::scenario::spec::Spec;
use crate::world::exits::Opening;
use crate::world::exits::overlapping;
use crate::world::goals::Goals;
use crate::world::lifts::Lifts;
use crate::world::marks::Marks;
use crate::world::mesh::Mesh;
use crate::world::polygons::{Segment, direction, length, middle};
use crate::world::records::{ESCAPE, ONE_WAY, Threshold, Way};
use crate::world::schedule::Schedule;
use glam::Vec2;
use std::collections::{BTreeMap, BTreeSet, HashSet};

#[derive(Clone)]
pub enum Place {
    /// The line has the way's space on its left, and so have the edges.
    Bottleneck {
        line: Segment,
        edges: Vec<Edge>,
    },
    Exit {
        exit: usize,
        triangles: Vec<u32>,
    },
    Waypoint {
        waypoint: usize,
        triangles: Vec<u32>,
    },
    /// With the seconds from calling it to being set down, were nobody else waiting.
    Lift {
        lift: usize,
        triangles: Vec<u32>,
        seconds: f32,
    },
}

#[derive(Clone)]
pub struct Target {
    pub way: Way,
    pub place: Place,
    /// People/s.
    pub flow: f32,
    /// Whether it leads out of a stairwell, which people can leave when it is closed.
    pub is_escape: bool,
}

/// Both ways through each bottleneck, but none against an escalator or a one-way door.
pub fn through(mesh: &Mesh, bottlenecks: &[Bottleneck], ends: &Ends) -> Vec<Target> {
    let schedule = ends.schedule;
    let surface_of = |triangle: u32| &mesh.surfaces[mesh.triangles[triangle as usize].surface as usize];
    let space_of = |triangle: u32| mesh.triangles[triangle as usize].space();
    let mut targets = Vec::new();
    for bottleneck in bottlenecks {
        let mut by_spaces: BTreeMap<(u32, u32), Vec<Edge>> = BTreeMap::new();
        for &edge in bottleneck.edges.iter().filter(|&&it| mesh.has_room(it.0, 0) && mesh.has_room(across(mesh, it), 0))
        {
            by_spaces.entry((space_of(edge.0), space_of(across(mesh, edge)))).or_default().push(edge);
        }
        for edges in by_spaces.into_values() {
            let [a, b] = bottleneck.line;
            let back: Vec<Edge> = edges.iter().map(|&edge| reversed(mesh, edge)).collect();
            let first = targets.len();
            let gate = if let Cause::Door(gate) = bottleneck.cause { gate } else { NONE };
            let rules = schedule.gate(gate).map_or(0, |gate| gate.rules);
            for (is_forward, line, edges) in [(true, [a, b], edges), (false, [b, a], back)] {
                let heading = -direction(line).perp().as_vec2();
                let width = length(line) as f32;
                let near = edges[0].0;
                let far = across(mesh, edges[0]);
                let is_against_belt = [near, far].iter().any(|&side| surface_of(side).belt.dot(heading) < 0.0);
                if is_against_belt || (!is_forward && rules & ONE_WAY != 0) {
                    continue;
                }
                let slope = |side: u32| surface_of(side).gradient_at(middle(line).as_vec2()).dot(heading);
                let [before, behind] = [near, far].map(|side| capacity::along(surface_of(side), slope(side), width));
                let mut flow =
                    before.min(behind).min(capacity::of_opening(width) * capacity::share_at_headway(ends.headway));
                if bottleneck.cause == (Cause::Flight { turns: true }) {
                    flow *= capacity::TURNING;
                }
                flow = bottleneck.max_flow.map_or(flow, |limit| flow.min(limit as f32));
                let pace = capacity::pace_on(surface_of(near), slope(near));
                targets.push(Target {
                    way: Way { space: space_of(near), beyond: space_of(far), back: NONE, gate, ..pace },
                    place: Place::Bottleneck { line, edges },
                    flow,
                    is_escape: is_forward && rules & ESCAPE != 0,
                });
            }
            if let [there, back] = &mut targets[first..] {
                there.way.back = first as u32 + 1;
                back.way.back = first as u32;
            }
        }
    }
    targets
}

/// The way's own gate, or else one so close behind it that there is no room to wait in between.
pub fn gate_at(target: &Target, targets: &[Target], by_space: &[Vec<u32>], mesh: &Mesh) -> u32 {
    const CLOSE: f32 = 1.5;
    if target.is_escape {
        return NONE;
    }
    let (Place::Bottleneck { line, .. }, NONE) = (&target.place, target.way.gate) else { return target.way.gate };
    let along = |line: &Segment| [line[0], line[0].midpoint(line[1]), line[1]].map(|point| point.as_vec2());
    let is_close = |points: [Vec2; 3]| points.iter().any(|a| along(line).iter().any(|b| a.distance(*b) < CLOSE));
    for next in by_space[target.way.beyond as usize].iter().map(|&way| &targets[way as usize]) {
        let is_behind = next.way.gate != NONE
            && !next.is_escape
            && match &next.place {
                Place::Bottleneck { line, .. } => is_close(along(line)),
                Place::Exit { triangles, .. } => {
                    triangles.iter().any(|&it| is_close(mesh.triangles[it as usize].corners()))
                }
                Place::Waypoint { .. } | Place::Lift { .. } => false,
            };
        if is_behind {
            return next.way.gate;
        }
    }
    NONE
}

fn ending_in(space: u32, gate: u32) -> Way {
    Way { space, beyond: NONE, back: NONE, gate, stop: NONE, waypoint: NONE, level: 1.0, ..Default::default() }
}

/// One way for each connected piece of an exit in each space, so that an exit's doors have a queue each.
pub fn into_exits(mesh: &Mesh, ends: &Ends) -> Vec<Target> {
    let Ends { thresholds, openings, headway, .. } = *ends;
    let at = |index: u32| overlapping(thresholds, mesh.triangles[index as usize].threshold);
    let mut targets = Vec::new();
    let mut seen = HashSet::new();
    for (first, exit) in (0..mesh.triangles.len() as u32).flat_map(|index| at(index).map(move |it| (index, it.exit))) {
        if !seen.insert((first, exit)) {
            continue;
        }
        let own_at = |index: u32| at(index).find(|threshold| threshold.exit == exit);
        let mut triangles = vec![first];
        let mut visited = 0;
        let mut doorways = BTreeSet::new();
        let mut open_edge = 0.0;
        while let Some(&index) = triangles.get(visited) {
            visited += 1;
            let triangle = &mesh.triangles[index as usize];
            doorways.extend(own_at(index).map(|threshold| threshold.opening as usize));
            for (corner, next) in triangle.neighbours().into_iter().enumerate().filter(|it| it.1 != NONE) {
                if own_at(next).is_none() || triangle.has_bottleneck_to(next) {
                    let [a, b]: [Vec2; 2] = [1, 2].map(|turn| triangle.corners()[(corner + turn) % 3]);
                    open_edge += a.distance(b);
                } else if seen.insert((next, exit)) {
                    triangles.push(next);
                }
            }
        }
        let widths = doorways.iter().filter_map(|&opening| openings.get(opening)).map(|it| it.width as f32);
        let flow = widths.map(capacity::of_opening).reduce(|a, b| a + b).unwrap_or(capacity::of_opening(open_edge));
        targets.push(Target {
            way: ending_in(mesh.triangles[first as usize].space(), exit),
            place: Place::Exit { exit: exit as usize, triangles },
            flow: flow * capacity::share_at_headway(headway),
            is_escape: false,
        });
    }
    targets
}

fn by_space(mesh: &Mesh, triangles: &[u32]) -> BTreeMap<u32, Vec<u32>> {
    let mut by_space: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
    for &index in triangles {
        by_space.entry(mesh.triangles[index as usize].space()).or_default().push(index);
    }
    by_space
}

/// Those that no crowd names have ways too, since a script may send people there.
pub fn to_waypoints(mesh: &Mesh, ends: &Ends) -> Vec<Target> {
    let mut targets = Vec::new();
    for (waypoint, mark) in ends.marks.waypoints.iter().enumerate() {
        for (space, triangles) in by_space(mesh, &mark.triangles) {
            targets.push(Target {
                way: Way { waypoint: waypoint as u32, ..ending_in(space, NONE) },
                place: Place::Waypoint { waypoint, triangles },
                flow: ends.spec.waypoint[waypoint].service_rate().unwrap_or(1e6),
                is_escape: false,
            });
        }
    }
    targets
}

/// Of those who can take a lift, as far as the scenario gives their number.
fn share_in_wheelchairs(spec: &Spec) -> f32 {
    let riders = || spec.crowd.iter().filter(|crowd| crowd.means() & Means::Lift as u32 != 0);
    let size = |crowd: &Crowd| crowd.stated_size().unwrap_or(100) as f32;
    let broad = riders().filter(|crowd| crowd.attributes().radius.bounds().0 > LARGEST_ON_FOOT.into());
    broad.map(size).sum::<f32>() / riders().map(size).sum::<f32>().max(1.0)
}

pub fn into_lifts(mesh: &Mesh, ends: &Ends) -> Vec<Target> {
    let mut targets = Vec::new();
    let wheelchairs = share_in_wheelchairs(ends.spec);
    for (number, lift) in ends.lifts.list.iter().enumerate() {
        let sills: Vec<_> = ends.marks.sills.iter().filter(|sill| sill.lift == number).collect();
        let metres = |stop: u32| ends.lifts.distance_to(number, stop);
        let riders =
            lift.capacity as f32 / (1.0 + wheelchairs * (lift.wheelchair_places.min(lift.capacity) - 1) as f32);
        let round_trip =
            sills.iter().map(|it| lift.round_trip(metres(it.stop), riders)).sum::<f32>() / sills.len() as f32;
        let beyond = mesh.triangles[lift.sill_triangle as usize].space();
        for sill in sills {
            // The cars are under way, so the next one is half their interval off on average.
            let wait_for_a_car = 0.5 * round_trip / lift.cars as f32;
            let seconds = wait_for_a_car + lift.round_trip(metres(sill.stop), riders / 2.0) - lift.door_time;
            for (space, triangles) in by_space(mesh, &sill.mark.triangles) {
                targets.push(Target {
                    way: Way { beyond, stop: sill.stop, ..ending_in(space, lift.gate) },
                    place: Place::Lift { lift: number, triangles, seconds },
                    flow: lift.cars as f32 * riders / round_trip,
                    is_escape: false,
                });
            }
        }
    }
    targets
}

/// Drops the ways into dead ends, from which every exit and waypoint is reached only by coming back.
pub fn without_dead_ends(targets: Vec<Target>, spaces: usize) -> Vec<Target> {
    let mut entrances = vec![Vec::new(); spaces];
    for (number, target) in targets.iter().enumerate().filter(|(_, it)| it.way.beyond != NONE) {
        entrances[target.way.beyond as usize].push(number);
    }
    let mut leads_on: Vec<bool> = targets.iter().map(|target| target.way.beyond == NONE).collect();
    let mut open: Vec<usize> = (0..targets.len()).filter(|&number| leads_on[number]).collect();
    while let Some(number) = open.pop() {
        for &before in &entrances[targets[number].way.space as usize] {
            if targets[before].way.back != number as u32 && !std::mem::replace(&mut leads_on[before], true) {
                open.push(before);
            }
        }
    }
    let mut numbers = vec![NONE; targets.len()];
    for (new, old) in (0..).zip((0..targets.len()).filter(|&old| leads_on[old])) {
        numbers[old] = new;
    }
    let mut kept: Vec<Target> = targets.into_iter().zip(leads_on).filter(|it| it.1).map(|it| it.0).collect();
    for target in &mut kept {
        target.way.back = numbers.get(target.way.back as usize).copied().unwrap_or(NONE);
    }
    kept
}

/// Where ways end.
pub struct Ends<'a> {
    pub spec: &'a Spec,
    pub marks: &'a Marks,
    pub schedule: &'a Schedule,
    pub lifts: &'a Lifts,
    pub goals: &'a Goals,
    pub thresholds: &'a [Threshold],
    pub openings: &'a [Opening],
    /// The mean over everyone.
    pub headway: f32,
}
