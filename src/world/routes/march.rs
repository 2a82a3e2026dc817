//! Fast marching (Kimmel and Sethian 1998) from one goal over the mesh. A vertex is reopened when it
//! improves, which obtuse triangles need.

use super::costs::Count;
use super::network::NO_GATE;
use super::ranks::Ranks;
use super::task::{LONGEST_WAIT, Task, WALKING, penalty};
use crate::model::records::{pack, unit};
use crate::world::Terrain;
use crate::world::goals::Goal;
use crate::world::records::{ARRIVED, Route};
use crate::world::schedule::Access;
use glam::Vec2;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

/// A partial replan goes this far past the last person, m.
const OVERSHOOT: f64 = 15.0;
/// Corners whose directions part by more than this lie on two sides of a watershed.
const PARTING: f32 = 0.4;

#[derive(Clone, Copy)]
struct Label {
    /// What the walker minimises, in metres of empty floor. Penalties would swamp single precision.
    cost: f64,
    /// The time along that same way, in the same unit.
    time: f32,
    direction: Vec2,
    /// The first gate with a flow limit on that way.
    limit: u16,
    settled: bool,
    awaited: bool,
}

const UNREACHED: Label =
    Label { cost: f64::INFINITY, time: 0.0, direction: Vec2::ZERO, limit: NO_GATE, settled: false, awaited: false };

pub struct March {
    labels: Vec<Label>,
    touched: Vec<u32>,
    /// Costs are never negative, so their bits sort as they do.
    front: BinaryHeap<Reverse<(u64, u32)>>,
}

impl March {
    pub fn new(terrain: &Terrain) -> Self {
        Self { labels: vec![UNREACHED; terrain.mesh.vertices.len()], touched: Vec::new(), front: BinaryHeap::new() }
    }

    /// Writes the routes as far as the `occupied` patches, or everywhere. Returns the range written.
    pub fn run(&mut self, task: &Task, occupied: Option<&[u32]>, routes: &mut [Route]) -> Range<usize> {
        let mut awaited = occupied.map_or(usize::MAX, |patches| self.await_patches(task, patches));
        self.start(task);
        // A metre of a queue costs many.
        let (mut limit, overshoot) = (f64::INFINITY, OVERSHOOT * if task.round_queues { 4.0 } else { 1.0 });
        while let Some(Reverse((bits, vertex))) = self.front.pop() {
            let label = &mut self.labels[vertex as usize];
            if label.cost > limit && label.cost.to_bits() == bits {
                break;
            }
            if label.cost.to_bits() == bits {
                awaited -= usize::from(std::mem::take(&mut label.awaited));
                limit = if awaited == 0 { limit.min(label.cost + overshoot) } else { limit };
                label.settled = true;
                self.spread(task, vertex);
            }
        }
        if task.costs.flows.iter().any(|flow| flow.is_finite()) {
            self.wait_for_turns(task);
        }
        let written = self.write(task, routes);
        self.front.clear();
        self.touched.drain(..).for_each(|vertex| self.labels[vertex as usize] = UNREACHED);
        written
    }

    fn touch(&mut self, vertex: u32) -> &mut Label {
        let label = &mut self.labels[vertex as usize];
        if label.cost.is_infinite() && !label.awaited {
            self.touched.push(vertex);
        }
        label
    }

    fn await_patches(&mut self, task: &Task, patches: &[u32]) -> usize {
        let roomy = patches.iter().filter_map(|&patch| task.facet_in(patch));
        roomy.filter(|facet| !std::mem::replace(&mut self.touch(facet.corners[0]).awaited, true)).count()
    }

    /// At a goal's edge the direction is inwards, and inside it there is none.
    fn start(&mut self, task: &Task) {
        let (mesh, mut sources) = (&task.terrain.mesh, Vec::new());
        for (exit, mark) in task.terrain.marks_of(task.goal) {
            let (time, backlog) =
                exit.map_or((0.0, 0.0), |exit| (penalty(task.costs.access[exit]), task.backlog(exit)));
            let limit = exit.and_then(|exit| task.if_limited(exit)).unwrap_or(NO_GATE);
            for &triangle in mark.triangles.iter().filter(|&&triangle| mesh.has_room(triangle, task.class)) {
                let (vertices, points) = (mesh.corners[triangle as usize], mesh.triangles[triangle as usize].corners());
                for corner in 0..3 {
                    let [first, second] =
                        [1, 2].map(|turn| (points[(corner + turn) % 3] - points[corner]).normalize_or_zero());
                    let label = self.touch(vertices[corner]);
                    sources.extend(label.cost.is_infinite().then_some(vertices[corner]));
                    // The integral of the direction over the corner's angle.
                    label.direction += (first - second).perp();
                    if f64::from(time + backlog) < label.cost {
                        (label.cost, label.time, label.limit) = ((time + backlog).into(), time, limit);
                    }
                }
            }
        }
        for vertex in sources {
            let label = &mut self.labels[vertex as usize];
            label.direction = if label.direction.length() > 0.01 { unit(label.direction) } else { Vec2::ZERO };
            self.front.push(Reverse((label.cost.to_bits(), vertex)));
        }
    }

    /// Offers the other corners of each triangle at `vertex` the way over the edge opposite them.
    fn spread(&mut self, task: &Task, vertex: u32) {
        let (mesh, network, from) = (&task.terrain.mesh, &task.terrain.network, self.labels[vertex as usize]);
        for &triangle in network.fan(vertex) {
            let facet = &network.facets[triangle as usize];
            let [a, b, c] = facet.corners;
            let (left, right) = if a == vertex {
                (b, c)
            } else if b == vertex {
                (c, a)
            } else {
                (a, b)
            };
            for (target, other) in [(left, right), (right, left)] {
                let (known, beside) = (self.labels[target as usize].cost, &self.labels[other as usize]);
                if known <= from.cost && !(beside.settled && beside.cost < known) {
                    continue;
                }
                let (rate, time_rate) = task.rates(facet);
                let [here, start, end] = [target, vertex, other].map(|vertex| mesh.vertices[vertex as usize]);
                let (rise, time_rise) =
                    if beside.settled { (beside.cost - from.cost, beside.time - from.time) } else { (0.0, 0.0) };
                let share =
                    if beside.settled { best_crossing(here - start, end - start, rise as f32 / rate) } else { 0.0 };
                let way = start + (end - start) * share - here;
                let length = way.length();
                let mut cost = from.cost + rise * f64::from(share) + f64::from(rate * length);
                if cost + f64::from(2e-3 * rate * length) + 1e-6 >= known {
                    continue;
                }
                let mut time = from.time + time_rise * share + time_rate * length;
                if task.has_room(facet.classes) {
                    if way.dot(mesh.sheets[facet.sheet as usize].belt) < 0.0 {
                        continue;
                    }
                } else if task.has_room(network.classes[target as usize]) {
                    // From free floor through the margin: that is a gap too narrow to pass.
                    let never = penalty(Access::ClosedForGood);
                    (cost, time) = (cost + f64::from(never), time + never);
                }
                if cost < known {
                    let direction = if length > 1e-5 { way / length } else { from.direction };
                    // Where the way crosses nearer to the other corner, it goes on as that one's does.
                    let limit = task.if_limited(facet.door.into()).unwrap_or(if share > 0.5 {
                        beside.limit
                    } else {
                        from.limit
                    });
                    let label = self.touch(target);
                    *label = Label { cost, time, direction, limit, ..*label };
                    self.front.push(Reverse((cost.to_bits(), target)));
                }
            }
        }
    }

    /// Nobody passes a limited gate sooner than those before them let them.
    fn wait_for_turns(&mut self, task: &Task) {
        let place = |count: &Count| {
            let label = &self.labels[task.facet_in(count.patch_index)?.corners[0] as usize];
            (label.limit != NO_GATE).then_some((label.limit, label.cost, count.people))
        };
        let (ranks, mut beyond) =
            (Ranks::of(task.census.iter().filter_map(place).collect()), vec![f32::MAX; task.costs.flows.len()]);
        for label in self.touched.iter().map(|&vertex| &self.labels[vertex as usize]) {
            beyond.get_mut(label.limit as usize).into_iter().for_each(|time| *time = time.min(label.time));
        }
        for &vertex in &self.touched {
            let label = &mut self.labels[vertex as usize];
            if let Some(flow) = task.costs.flows.get(label.limit as usize) {
                let wait = (ranks.ahead_of(label.limit, label.cost) as f32 / flow).min(LONGEST_WAIT);
                label.time = label.time.max(beyond[label.limit as usize] + WALKING * wait);
            }
        }
    }

    fn write(&self, task: &Task, routes: &mut [Route]) -> Range<usize> {
        let (network, mut first, mut last) = (&task.terrain.network, usize::MAX, 0);
        for &vertex in &self.touched {
            for &triangle in network.fan(vertex) {
                let (index, corners) = (triangle as usize, network.facets[triangle as usize].corners);
                if corners[0] == vertex && corners.iter().all(|&corner| self.labels[corner as usize].cost.is_finite()) {
                    routes[index] = self.route(task, corners);
                    (first, last) = (first.min(index), last.max(index + 1));
                }
            }
        }
        if let &Goal::Waypoint(waypoint) = task.goal {
            for index in task.terrain.marks.waypoints[waypoint].triangles.iter().map(|&triangle| triangle as usize) {
                routes[index].time = ARRIVED;
                (first, last) = (first.min(index), last.max(index + 1));
            }
        }
        first.min(last)..last
    }

    fn route(&self, task: &Task, corners: [u32; 3]) -> Route {
        let labels = corners.map(|vertex| &self.labels[vertex as usize]);
        let points = corners.map(|vertex| task.terrain.mesh.vertices[vertex as usize]);
        let roomy = corners.map(|vertex| task.has_room(task.terrain.network.classes[vertex as usize]));
        let better = |best: usize, next: usize| {
            if (!roomy[next], labels[next].cost) < (!roomy[best], labels[best].cost) { next } else { best }
        };
        let best = better(better(0, 1), 2);
        // A blend across a watershed would lead straight at what the two ways go round.
        let parts = |(i, j): (usize, usize)| {
            let (apart, differ) = (points[i] - points[j], labels[i].direction - labels[j].direction);
            let parting = differ.dot(apart);
            roomy[i] && roomy[j] && parting > 0.0 && parting * parting > PARTING * PARTING * apart.length_squared()
        };
        let on_watershed = labels[best].cost > 0.0 && [(0, 1), (1, 2), (2, 0)].into_iter().any(parts);
        let [a, b, c] =
            [0, 1, 2].map(|corner| pack(labels[if on_watershed && roomy[corner] { best } else { corner }].direction));
        Route { a, b, c, time: labels[best].time / WALKING }
    }
}

/// Where along `edge` the cheapest straight way from `point` crosses it, from 0 to 1. Both are relative
/// to the edge's start, and the cost at its end is higher by that of `rise` metres.
#[inline]
fn best_crossing(point: Vec2, edge: Vec2, rise: f32) -> f32 {
    let squared = edge.length_squared();
    if rise * rise >= squared {
        return if rise < 0.0 { 1.0 } else { 0.0 };
    }
    ((point.dot(edge) - rise * point.perp_dot(edge).abs() / (squared - rise * rise).sqrt()) / squared).clamp(0.0, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_front_is_crossed_along_its_normal() {
        let (point, edge) = (Vec2::new(3.0, 1.0), Vec2::new(4.0, 0.0));
        assert_eq!(best_crossing(point, edge, 0.0), 0.75);
        // A slope of 0.6 along the edge leaves 0.8 across it, so the way drifts by 0.75 m in 1 m.
        assert!((best_crossing(point, edge, 2.4) - 2.25 / 4.0).abs() < 1e-6);
        assert_eq!(best_crossing(point, edge, 5.0), 0.0);
    }
}
