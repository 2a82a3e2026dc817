//! The best ways for one kind of walker to one goal, were nobody else there.

use super::links::Links;
use crate::model::records::{BY_LIFT, NONE};
use crate::world::World;
use crate::world::goals::Goal;
use crate::world::records::Kind;
use crate::world::records::{CLOSED, NEVER, TOO_NARROW};
use crate::world::schedule::Access;
use crate::world::ways::{Place, Target, Ways};
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

/// A flight that begins within this many metres of the last one's end is of the same stairwell.
const LONGEST_LANDING: f32 = 15.0;
/// Seconds that make a ride dearer than any walk.
const LAST_RESORT: f32 = 1e4;

/// A link, for this kind of walker.
#[derive(Clone, Copy)]
pub struct Hop {
    pub to: u32,
    pub seconds: f32,
    pub cost: f32,
    /// With the cost from there on.
    pub whole_cost: f32,
}

/// From reaching one way on.
#[derive(Clone)]
pub struct Prospect {
    pub barred: f32,
    pub cost: f32,
    /// The cost with lifts as a last resort.
    pub remoteness: f32,
    /// What it adds to the cost to do without lifts, where that can be done.
    pub without_lifts: f32,
    pub spread: f32,
    /// The least on the way, with lifts as a last resort, people/s.
    pub flow: f32,
    /// The space of the next flight or else `NONE`, and the metres to it.
    flight: u32,
    to_flight: f32,
    /// Where the next lift is boarded, or `NONE`.
    stop: u32,
    /// What can follow without being more barred, the best first.
    pub hops: Vec<Hop>,
}

impl Prospect {
    /// The next flight, as the forecast's table holds it.
    pub fn flight_entry(&self) -> f32 {
        if self.flight == NONE { -1.0 } else { self.flight as f32 }
    }
}

pub struct EmptySite {
    /// By way.
    pub prospects: Vec<Prospect>,
    /// The ways that lead to the goal, the least remote first.
    pub order: Vec<u32>,
}

fn barred_by(gate: u32, access: &[Access]) -> f32 {
    match access.get(gate as usize) {
        None | Some(Access::Open) => 0.0,
        Some(Access::Closed) => CLOSED,
        Some(Access::Untenable) => TOO_NARROW,
        Some(Access::ClosedForGood) => NEVER,
    }
}

impl EmptySite {
    /// `flows` are by way.
    pub fn of(world: &World, kind: &Kind, goal: Goal, links: &Links, access: &[Access], flows: &[f32]) -> Self {
        let mut site = Self::search(world, kind, goal, links, access, flows, 0.0);
        // Beside an empty lift each storey of a stair leads away from the goal, and a forecast follows few such hops.
        if kind.uses & BY_LIFT != 0 && !world.terrain.lifts.list.is_empty() {
            let on_foot = Self::search(world, kind, goal, links, access, flows, LAST_RESORT);
            for (prospect, on_foot) in site.prospects.iter_mut().zip(&on_foot.prospects) {
                prospect.remoteness = on_foot.remoteness;
                prospect.flow = on_foot.flow;
                prospect.without_lifts = if on_foot.stop == NONE { on_foot.cost - prospect.cost } else { 0.0 };
            }
            site.pass_declined_lifts(&world.terrain.ways, &on_foot);
            site.order = on_foot.order;
        }
        site.keep_to_stairwells(&world.terrain.ways);
        for prospect in &mut site.prospects {
            prospect.hops.sort_by(|a, b| a.whole_cost.total_cmp(&b.whole_cost));
        }
        site
    }

    /// Each way leads to the stair that it would without lifts. Nobody takes a stair meaning
    /// to leave it for a lift that they could have taken a storey earlier.
    fn pass_declined_lifts(&mut self, ways: &Ways, on_foot: &Self) {
        let served: BTreeSet<u32> = ways.list.iter().map(|way| way.stop).collect();
        for ((prospect, on_foot), way) in self.prospects.iter_mut().zip(&on_foot.prospects).zip(&ways.list) {
            let leaves_for_lift = ways.spaces[way.space as usize].means != 0 && prospect.flight == NONE;
            let is_first_chance = prospect.stop != NONE && !served.contains(&(prospect.stop + 1));
            if !(leaves_for_lift && is_first_chance) {
                prospect.flight = on_foot.flight;
            }
        }
    }

    /// Dijkstra's search from the goal. `fare` is added to the cost of each ride.
    fn search(
        world: &World,
        kind: &Kind,
        goal: Goal,
        links: &Links,
        access: &[Access],
        flows: &[f32],
        fare: f32,
    ) -> Self {
        let ways = &world.terrain.ways;
        let means_of = |space: u32| ways.spaces.get(space as usize).map_or(0, |space| space.means);
        let barred_at = |way: usize| {
            let target = &ways.targets[way];
            let cannot_use = ways.means_beyond(&target.way) & !kind.uses != 0;
            let gate = match target.place {
                Place::Waypoint { waypoint, .. } => world.terrain.marks.gates() + waypoint as u32,
                _ if target.is_escape => NONE,
                _ => target.way.gate,
            };
            barred_by(gate, access) + TOO_NARROW * f32::from(links.is_too_narrow[way]) + NEVER * f32::from(cannot_use)
        };
        let is_goal = |target: &Target| match target.place {
            Place::Exit { exit, .. } => goal.includes_exit(&world.spec, exit),
            Place::Waypoint { waypoint, .. } => goal.includes_waypoint(&world.spec, waypoint),
            Place::Bottleneck { .. } | Place::Lift { .. } => false,
        };
        let mut into = vec![Vec::new(); ways.list.len()];
        for (from, links) in links.from.iter().enumerate() {
            for link in links {
                into[link.to as usize].push((from, link));
            }
        }

        let none = Prospect {
            barred: NEVER,
            cost: 0.0,
            remoteness: 0.0,
            without_lifts: 0.0,
            spread: 0.0,
            flow: 1.0,
            flight: NONE,
            to_flight: 0.0,
            stop: NONE,
            hops: Vec::new(),
        };
        let mut site = Self { prospects: vec![none; ways.list.len()], order: Vec::new() };
        let rank = |it: &Prospect| (it.barred.to_bits(), it.cost.to_bits());
        let mut front = BinaryHeap::new();
        for way in (0..ways.list.len()).filter(|&way| is_goal(&ways.targets[way]) && barred_at(way) < NEVER) {
            (site.prospects[way].barred, site.prospects[way].flow) = (barred_at(way), flows[way]);
            front.push(Reverse((rank(&site.prospects[way]), way)));
        }
        while let Some(Reverse((ranked, way))) = front.pop() {
            if ranked != rank(&site.prospects[way]) {
                continue;
            }
            site.order.push(way as u32);
            let Prospect { barred, cost, flow, flight, to_flight, stop, .. } = site.prospects[way];
            let pace = kind.pace_to(&ways.list[way]);
            for &(from, link) in &into[way] {
                let walking = link.metres * pace;
                let riding =
                    if let Place::Lift { seconds, .. } = ways.targets[from].place { seconds + fare } else { 0.0 };
                let own_cost = world.spec.model.routing.walking_weight * walking + riding + link.hazard;
                let hop =
                    Hop { to: way as u32, seconds: walking + riding, cost: own_cost, whole_cost: own_cost + cost };
                let known = &mut site.prospects[from];
                let barred = barred + link.barred + barred_at(from);
                if barred >= NEVER || barred > known.barred {
                    continue;
                }
                if barred < known.barred {
                    known.hops.clear();
                }
                known.hops.push(hop);
                if barred < known.barred || hop.whole_cost < known.cost {
                    known.barred = barred;
                    known.cost = hop.whole_cost;
                    known.flow = flow.min(flows[from]);
                    known.remoteness = hop.whole_cost;
                    known.spread = link.spread;
                    known.stop = if ways.list[from].stop == NONE { stop } else { ways.list[from].stop };
                    let beyond = ways.list[from].beyond;
                    (known.flight, known.to_flight) =
                        if means_of(beyond) != 0 { (beyond, 0.0) } else { (flight, to_flight + link.metres) };
                    if means_of(ways.list[from].space) != 0 && known.to_flight > LONGEST_LANDING {
                        known.flight = NONE;
                    }
                    front.push(Reverse((rank(known), from)));
                }
            }
        }
        site
    }

    /// Nobody sets out meaning to change stairwells, so from the end of a flight every hop leads to the stairwell's next.
    fn keep_to_stairwells(&mut self, ways: &Ways) {
        let is_flight = |space: u32| ways.spaces.get(space as usize).is_some_and(|space| space.means != 0);
        let flights: Vec<u32> = self.prospects.iter().map(|prospect| prospect.flight).collect();
        let mut open: Vec<usize> =
            (0..flights.len()).filter(|&way| is_flight(ways.list[way].space) && flights[way] != NONE).collect();
        let mut seen = vec![false; flights.len()];
        while let Some(way) = open.pop() {
            if !is_flight(ways.list[way].beyond) && !std::mem::replace(&mut seen[way], true) {
                let hops = &mut self.prospects[way].hops;
                hops.retain(|hop| flights[hop.to as usize] == flights[way]);
                open.extend(hops.iter().map(|hop| hop.to as usize));
            }
        }
    }
}
