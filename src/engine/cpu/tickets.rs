//! Who has a place at a waypoint, and whose turn is next. Whoever comes near takes a numbered ticket. Each tick counts the
//! holders anew, so nothing has to be given back by someone who turns away, falls or leaves.

use super::Cpu;
use super::scene::Scene;
use crate::engine::State;
use crate::engine::records::*;
use crate::model::records::*;
use crate::world::records::*;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// One stay, with its counters in the tally.
#[derive(Clone, Copy)]
pub struct Desk<'a> {
    pub stay: &'a Stay,
    counters: &'a [AtomicU32],
}

impl Desk<'_> {
    pub fn count(&self, which: u32) -> u32 {
        self.counter(which).load(Relaxed)
    }

    fn counter(&self, which: u32) -> &AtomicU32 {
        &self.counters[which as usize]
    }

    fn hand_out(&self, tickets: &mut [Ticket], time: f32) {
        let take = |which: u32| self.counter(which).swap(0, Relaxed);
        let mut issued = self.count(ISSUED);
        let (mut in_line, head) = (take(LINED_UP), (!take(LEAST_NUMBER)).min(issued));
        for bid in (0..self.stay.slots).map(|slot| take(PER_STAY + slot)).filter(|&bid| bid != 0) {
            let ticket = &mut tickets[!bid as usize];
            ticket.number = issued;
            issued += 1;
            if ticket.phase == APPROACHING {
                (ticket.phase, ticket.issued_at) = (IN_LINE, time);
                in_line += 1;
            }
        }
        // Any of those who are called may be in a wheelchair.
        let room = self.stay.capacity.saturating_sub(take(PLACES_TAKEN)) / self.stay.wheelchair_places;
        let called = room.min(in_line);
        let is_full = room == 0 && self.stay.kind != COUNTER;
        let counts = [issued, head + called, in_line - called, take(ARRIVALS), is_full.into()];
        for (which, count) in (ISSUED..).zip(counts) {
            self.counter(which).store(count, Relaxed);
        }
    }
}

/// How far from an area someone waits where there is no line, m.
pub fn standoff(rank: u32) -> f32 {
    FIRST_WAITS + WAITING_SPREAD * (rank as f32).sqrt()
}

impl Scene {
    pub(super) fn desk<'a>(&'a self, tally: &'a [AtomicU32], waypoint: u32) -> Desk<'a> {
        let stay = &self.world.people.stays.list[waypoint as usize];
        Desk { stay, counters: &tally[(self.setup.stay_counters + stay.first_counter) as usize..] }
    }

    /// The waypoint that a way leads to, if people stay there; else `NONE`.
    #[inline(always)]
    pub(super) fn stay_behind(&self, way: u32) -> u32 {
        if self.setup.stays == 0 || way == NONE {
            return NONE;
        }
        let waypoint = self.world.terrain.ways.list[way as usize].waypoint;
        if self.world.people.stays.list.get(waypoint as usize).is_some_and(|it| it.kind != PASSING) {
            waypoint
        } else {
            NONE
        }
    }

    fn metres_to_go(&self, body: &Body, mind: &Mind) -> f32 {
        let ways = &self.world.terrain.ways;
        let way = &ways.list[mind.way as usize];
        if way.space != self.triangle(body.triangle).space() {
            return FAR_OFF;
        }
        let person = &self.world.people.traits[body.id as usize];
        self.route(ways.spaces[way.space as usize].field(mind.field_set(person), way.layer), body.triangle).metres
    }

    /// Where there is room, people pick their place from afar. They join a line at its end, or where they are held up behind it.
    fn is_due_a_ticket(&self, desk: Desk, body: &Body, metres: f32) -> bool {
        let (stay, in_line) = (desk.stay, desk.count(LINE_LENGTH));
        let has_room = matches!(stay.kind, WAITING_AREA | AUDIENCE) && in_line + desk.count(IS_FULL) == 0;
        if has_room || (in_line > 0 && body.velocity.length() < HARDLY_MOVING) {
            return metres < PICKING_PLACE;
        }
        let mut length = standoff(in_line);
        if stay.line_places > 0 {
            let line = &self.world.people.stays.places[stay.first_in_line as usize..];
            length = length.max(line[0].distance(line[in_line.min(stay.line_places - 1) as usize]));
        }
        metres < length + JOINING_LINE
    }

    fn show_ticket(&self, body: &Body, mind: &Mind, ticket: &mut Ticket, tally: &[AtomicU32], time: f32) {
        let is_bound = matches!(mind.status, INSIDE | TRAPPED) && mind.started_at >= 0.0;
        let waypoint = if is_bound { self.stay_behind(mind.way) } else { NONE };
        if waypoint == NONE {
            *ticket = Ticket::blank();
            return;
        }
        let desk = self.desk(tally, waypoint);
        if (ticket.waypoint, ticket.leg) != (waypoint, mind.leg) {
            let phase = if desk.stay.capacity == NONE { CALLED } else { APPROACHING };
            *ticket = Ticket { waypoint, leg: mind.leg, phase, ..Ticket::blank() };
        }
        if mind.chooses_ways() {
            ticket.metres = self.metres_to_go(body, mind);
        }
        if desk.stay.kind == LOOKOUT {
            return;
        }
        if ticket.number == NONE && self.is_due_a_ticket(desk, body, ticket.metres) {
            desk.counter(PER_STAY + body.id % desk.stay.slots).fetch_max(!body.id, Relaxed);
        }
        if ticket.phase == CALLED && mind.activity >= STAYING {
            (ticket.phase, ticket.arrived_at) = (THERE, time - TICK);
            let waited = ((ticket.called_at - ticket.issued_at) / TICK) as u32;
            desk.counter(VISITORS).fetch_add(1, Relaxed);
            desk.counter(TICKS_IN_LINE).fetch_add(waited, Relaxed);
            desk.counter(LONGEST_IN_LINE).fetch_max(waited, Relaxed);
        }
        if mind.activity == STAYING && ticket.until > 0.0 && time >= ticket.until {
            ticket.phase = DONE;
        }
        if ticket.phase == IN_LINE {
            desk.counter(LINED_UP).fetch_add(1, Relaxed);
            desk.counter(LEAST_NUMBER).fetch_max(!ticket.number, Relaxed);
        } else if matches!(ticket.phase, CALLED | THERE) {
            let places = if body.radius > LARGEST_ON_FOOT { desk.stay.wheelchair_places } else { 1 };
            desk.counter(PLACES_TAKEN).fetch_add(places, Relaxed);
            desk.counter(ARRIVALS).fetch_add((ticket.phase == THERE).into(), Relaxed);
        }
    }
}

impl Cpu {
    pub(super) fn tickets(&mut self) {
        let State { clock, bodies, minds, tickets, .. } = &mut self.state;
        let time = self.scene.time(clock.step);
        for body in bodies.iter().filter(|body| !body.is_leaving()) {
            let id = body.id as usize;
            self.scene.show_ticket(body, &minds[id], &mut tickets[id], &self.tally, time);
        }
        for waypoint in 0..self.scene.setup.stays {
            self.scene.desk(&self.tally, waypoint).hand_out(tickets, time);
        }
    }
}
