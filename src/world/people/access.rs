//! Where people can get to, before any of them moves.

use crate::model::records::NONE;
use crate::scenario::spec::Spec;
use crate::world::Terrain;
use crate::world::goals::Goal;
use crate::world::marks::{GateLine, LineKind};
use crate::world::polygons::{line, polygon};
use crate::world::records::ESCALATOR;
use crate::world::schedule::Access;
use crate::world::ways::Place;
use crate::world::ways::bottlenecks::{Cause, across};
use geo::Intersects;
use std::collections::{BTreeSet, HashSet};

/// Who wants to get where.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Errand {
    pub class: usize,
    pub uses: u32,
    /// Any of these will do.
    pub goals: BTreeSet<u32>,
    /// Whether the gates that close for good have done so. All others count as open.
    pub in_the_end: bool,
}

impl Errand {
    /// For each triangle, whether the errand can be run from there.
    pub fn connected(&self, spec: &Spec, terrain: &Terrain) -> Vec<bool> {
        let (mesh, ways, access) = (&terrain.mesh, &terrain.ways, terrain.schedule.access(u32::MAX));
        let is_shut = |gate: usize| self.in_the_end && access[gate] == Access::ClosedForGood;
        let goals: Vec<Goal> = self.goals.iter().map(|&goal| terrain.goals.list[goal as usize]).collect();
        let mut open: Vec<u32> = Vec::new();
        for target in &ways.targets {
            match &target.place {
                Place::Exit { exit, triangles }
                    if !is_shut(*exit) && goals.iter().any(|it| it.includes_exit(spec, *exit)) =>
                {
                    open.extend(triangles.iter().filter(|&&triangle| terrain.takes(triangle, self.class)));
                }
                Place::Waypoint { waypoint, triangles } if goals.contains(&Goal::Waypoint(*waypoint)) => {
                    open.extend(triangles)
                }
                _ => {}
            }
        }
        let shut_doors =
            ways.bottlenecks.iter().filter(|it| matches!(it.cause, Cause::Door(gate) if is_shut(gate as usize)));
        let shut_steps: HashSet<[u32; 2]> = shut_doors
            .flat_map(|door| &door.edges)
            .flat_map(|&it| [[it.0, across(mesh, it)], [across(mesh, it), it.0]])
            .collect();

        let mut reached = vec![false; mesh.triangles.len()];
        while let Some(index) = open.pop() {
            let here = &mesh.triangles[index as usize];
            let can_be_here =
                mesh.has_room(index, self.class) && ways.spaces[here.space() as usize].means & !self.uses == 0;
            if !can_be_here || std::mem::replace(&mut reached[index as usize], true) {
                continue;
            }
            for next in here.neighbours().into_iter().filter(|&next| next != NONE) {
                // The search runs against the walkers, so it boards an escalator at its end.
                let there = mesh.triangles[next as usize].sheet;
                let sheet = &mesh.sheets[there as usize];
                let rideable = there == here.sheet || sheet.kind != ESCALATOR || sheet.end_floor == here.sheet;
                if rideable && !(here.has_bottleneck_to(next) && shut_steps.contains(&[index, next])) {
                    open.push(next);
                }
            }
        }
        reached
    }
}

/// Warnings of the doors and lines that nobody who starts in these triangles could cross.
pub fn idle_lines(spec: &Spec, terrain: &Terrain, mut open: Vec<u32>) -> Vec<String> {
    if spec.door.is_empty() && spec.line.is_empty() {
        return Vec::new();
    }
    let mesh = &terrain.mesh;
    // An exit takes all who enter it, unless some are bound for somewhere else.
    let ends_the_way = |index: u32| terrain.goals.list.len() == 1 && mesh.triangles[index as usize].threshold != NONE;
    let mut reached = vec![false; mesh.triangles.len()];
    while let Some(index) = open.pop() {
        if !ends_the_way(index) && !std::mem::replace(&mut reached[index as usize], true) {
            let leads_on = |next: &u32| *next != NONE && (mesh.has_room(*next, 0) || !mesh.has_room(index, 0));
            open.extend(mesh.triangles[index as usize].neighbours().into_iter().filter(leads_on));
        }
    }
    let can_be_crossed = |gate: &GateLine| {
        let [a, b] = gate.line.map(|end| end.as_vec2());
        let is_met = |&index: &u32| {
            // A little larger, so that a line along its edge meets it.
            let triangle = &mesh.triangles[index as usize];
            let corners = triangle.corners().map(|corner| (corner + (corner - triangle.centre()) * 1e-2).as_dvec2());
            reached[index as usize] && mesh.has_room(index, 0) && polygon(&corners).intersects(&line(gate.line))
        };
        let mut run_outs =
            terrain.outlets.iter().filter(|it| it.floor == gate.floor && gate.kind == LineKind::Counting);
        let sheets: Vec<u32> =
            terrain.site.flights_at(gate.floor).map(|(sheet, _)| sheet).chain([gate.floor as u32]).collect();
        mesh.near(&sheets, a.min(b) - 0.1, a.max(b) + 0.1).iter().any(is_met)
            || run_outs.any(|outlet| line(outlet.run_out()).intersects(&line(gate.line)))
    };
    let names = spec.door.iter().map(|it| ("door", &it.name)).chain(spec.line.iter().map(|it| ("line", &it.name)));
    let idle = terrain.marks.lines.iter().zip(names).filter(|(gate, _)| !can_be_crossed(gate));
    idle.map(|(gate, (kind, name))| {
        format!(
            "nobody can cross {kind} `{name}`, at {}, so it has no effect: it lies along a wall, behind an exit or where nobody can get; draw it across their way",
            terrain.site.describe(crate::world::polygons::middle(gate.line).as_vec2())
        )
    })
    .collect()
}
