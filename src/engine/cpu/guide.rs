//! Tells each holder of a ticket how things stand, and leads them to their place. Routes lead only as far as an area's edge,
//! so from wherever their place is in plain sight people walk straight to it.

use super::Cpu;
use super::scene::{CHUNK, Scene};
use super::tickets::{Desk, standoff};
use super::walk::walk;
use crate::engine::State;
use crate::engine::records::*;
use crate::model::random::Dice;
use crate::model::records::*;
use crate::world::records::*;
use glam::Vec2;
use rayon::prelude::*;

/// Bits for `Sense::noticed`, and a direction.
#[derive(Clone, Copy)]
struct Guidance(u32, Vec2);

const BY_THE_ROUTE: Guidance = Guidance(0, Vec2::ZERO);

/// One person at one tick.
struct Visit<'a> {
    scene: &'a Scene,
    bodies: &'a [Body],
    starts: &'a [u32],
    desk: Desk<'a>,
    body: &'a Body,
    /// The first of their party, or themselves; and that one's ticket.
    companion: u32,
    companions: &'a Ticket,
    ticket: Ticket,
    tick: u32,
}

impl Cpu {
    pub(super) fn guide(&mut self) {
        let State { clock, bodies, starts, senses, tickets, .. } = &mut self.state;
        let (scene, tally, tick) = (&self.scene, &self.tally, self.scene.tick(clock.step));
        let guide_some = |(senses, some): (&mut [Sense], &[Body])| {
            let mut changed = Vec::new();
            for (sense, body) in senses.iter_mut().zip(some) {
                (sense.noticed, sense.guidance) = (sense.noticed & !OF_STAYS, 0);
                let ticket = tickets[body.id as usize];
                if ticket.waypoint == NONE || !body.is_in_crowd() {
                    continue;
                }
                let companion = if scene.setup.parties > 0 { sense.companion } else { body.id };
                let (desk, companions) = (scene.desk(tally, ticket.waypoint), &tickets[companion as usize]);
                let mut visit = Visit { scene, bodies, starts, desk, body, companion, companions, ticket, tick };
                let Guidance(bits, direction) = visit.guide();
                (sense.noticed, sense.guidance) = (sense.noticed | bits, pack(direction));
                if visit.ticket != ticket {
                    changed.push((body.id, visit.ticket));
                }
            }
            changed
        };
        let chunks = senses.par_chunks_mut(CHUNK).zip(bodies.par_chunks(CHUNK));
        let changed: Vec<Vec<(u32, Ticket)>> = chunks.with_max_len(1).map(guide_some).collect();
        for (id, ticket) in changed.into_iter().flatten() {
            tickets[id as usize] = ticket;
        }
    }
}

impl Visit<'_> {
    fn guide(&mut self) -> Guidance {
        if self.desk.stay.kind == LOOKOUT {
            return self.lead_to_charge();
        }
        if self.ticket.phase == IN_LINE && self.ticket.number < self.desk.count(UNCALLED) {
            self.ticket = Ticket {
                phase: CALLED,
                called_at: self.tick as f32 * TICK,
                is_clear: 0,
                has_stopped: 0,
                ..self.ticket
            };
        }
        if self.ticket.phase == THERE && self.ticket.until == 0.0 {
            self.ticket.until = self.end_of_stay();
        }
        let (standing, Guidance(bits, direction)) = match self.ticket.phase {
            APPROACHING => (0, BY_THE_ROUTE),
            IN_LINE => (WAITS_TURN, self.lead_in_line()),
            DONE => (MAY_GO, BY_THE_ROUTE),
            _ if self.desk.stay.kind == AUDIENCE => (HAS_PLACE, self.lead_to_front()),
            _ => (HAS_PLACE, self.lead_to_spot()),
        };
        Guidance(standing | bits, direction)
    }

    /// The same for all of a party, but at a counter; and another at each leg.
    fn dwell(&self) -> f32 {
        let id = if self.desk.stay.kind == COUNTER { self.body.id } else { self.companion };
        let quantile = Dice::lot(self.scene.setup.seed, id).in_round(self.ticket.leg).bits(FOR_DWELLING) % QUANTILES;
        self.scene.world.people.stays.numbers[(self.desk.stay.first_dwell + quantile) as usize]
    }

    /// After the dwell time, the next release if there is one. A server's time runs from the call, so stepping up is part of it.
    fn end_of_stay(&self) -> f32 {
        let stay = self.desk.stay;
        let mut end = if stay.kind == COUNTER { self.ticket.called_at } else { self.ticket.arrived_at };
        if stay.first_dwell != NONE {
            end += self.dwell();
        }
        let releases = &self.scene.world.people.stays.numbers[stay.first_release as usize..][..stay.releases as usize];
        releases.iter().copied().find(|&release| release >= end).unwrap_or(end)
    }

    fn place(&self, index: u32) -> Vec2 {
        self.scene.world.people.stays.places[index as usize]
    }

    fn is_free_to(&self, place: Vec2) -> bool {
        let end = walk(&self.scene.world.terrain.mesh.triangles, self.body.triangle, self.body.position, place);
        !end.blocked && !end.passed_bottleneck
    }

    /// Returns whether they have looked now.
    fn glance_at(&mut self, place: Vec2) -> bool {
        let looks = place.distance(self.body.position) < PLAIN_TO_SEE
            || (self.tick + self.body.id).is_multiple_of(TICKS_A_GLANCE);
        if looks {
            self.ticket.is_clear = self.is_free_to(place).into();
        }
        looks
    }

    /// Counts the ticks in which they hardly get on, and stops them after `most`.
    fn try_for(&mut self, direction: Vec2, most: u32) -> Guidance {
        let is_held = self.body.velocity.dot(direction) < HARDLY_MOVING;
        self.ticket.held_ticks =
            if is_held { self.ticket.held_ticks + 1 } else { self.ticket.held_ticks.saturating_sub(1) };
        if self.ticket.held_ticks > most { self.stop() } else { Guidance(IS_LED, direction) }
    }

    fn each_near(&self, reach: f32, mut visit: impl FnMut(&Body, Vec2)) {
        let (scene, body) = (self.scene, self.body);
        scene.strips_in(self.starts, scene.grid.span(body.position, reach), body.height, |slots| {
            for other in &self.bodies[slots] {
                if other.radius > 0.0 && other.id != body.id && (other.height - body.height).abs() < HEADROOM {
                    visit(other, other.position - body.position);
                }
            }
        });
    }

    /// Whoever stands steps out of the path of the nearest who comes at them, and stays where that leaves them.
    fn stop(&mut self) -> Guidance {
        (self.ticket.has_stopped, self.ticket.held_ticks) = (1, 0);
        let (mut nearest, mut aside) = (YIELDING_REACH, Vec2::ZERO);
        self.each_near(YIELDING_REACH, |other, offset| {
            let (ahead, left) = (-offset.dot(other.heading), -other.heading.perp_dot(offset));
            let is_in_path = ahead > 0.0 && left.abs() < self.body.radius + other.radius + YIELDING_GAP;
            if is_in_path && other.speed > SHUFFLING && other.urgency() >= 0.0 && offset.length() < nearest {
                nearest = offset.length();
                aside = other.heading.perp() * if left < 0.0 { -1.0 } else { 1.0 };
            }
        });
        Guidance(IS_LED | SHUFFLES, aside)
    }

    fn lead_to_charge(&mut self) -> Guidance {
        let fetch = self.scene.world.people.fetches[self.ticket.leg as usize];
        let way = fetch.place - self.body.position;
        self.glance_at(fetch.place);
        // From the waypoint itself they are always in sight.
        if self.ticket.is_clear == 0 && self.ticket.metres != ARRIVED {
            return BY_THE_ROUTE;
        }
        if way.length() < fetch.reach { Guidance(IS_LED | AT_CHARGE, Vec2::ZERO) } else { Guidance(IS_LED, unit(way)) }
    }

    fn lead_in_line(&mut self) -> Guidance {
        let (stay, rank) = (self.desk.stay, self.ticket.number - self.desk.count(UNCALLED));
        let slack = if self.ticket.has_stopped != 0 { MOVING_UP } else { AT_PLACE };
        self.ticket.has_stopped = 0;
        if rank < stay.line_places {
            let place = self.place(stay.first_in_line + rank);
            self.glance_at(place);
            let way = place - self.body.position;
            if self.ticket.is_clear != 0 {
                return if way.length() < slack { self.stop() } else { Guidance(IS_LED, unit(way)) };
            }
        }
        if self.ticket.metres < standoff(rank) + slack { self.stop() } else { BY_THE_ROUTE }
    }

    /// Returns whether they have one. A party's members wait for that of their first, and stand round it.
    fn pick_spot(&mut self) -> bool {
        let stay = self.desk.stay;
        let member = if stay.kind == COUNTER { 0 } else { self.body.id - self.companion };
        if member > 0 && self.companions.waypoint == self.ticket.waypoint && self.companions.number != NONE {
            let beside = Vec2::new(((member + 1) % 3) as f32 - 1.0, (member / 3) as f32) * SIDE_BY_SIDE;
            self.ticket.spot = self.place(stay.first_place + self.companions.number % stay.places) + beside;
        } else if self.ticket.number != NONE && (member == 0 || self.ticket.phase == THERE) {
            self.ticket.spot = self.place(stay.first_place + self.ticket.number % stay.places);
        } else {
            return false;
        }
        self.ticket.picks = 1;
        true
    }

    fn lead_to_spot(&mut self) -> Guidance {
        let stay = self.desk.stay;
        if self.ticket.has_stopped != 0 {
            return self.stop();
        }
        if stay.places == 0 || (self.ticket.picks == 0 && !self.pick_spot()) {
            return BY_THE_ROUTE;
        }
        let has_looked = self.glance_at(self.ticket.spot);
        let way = self.ticket.spot - self.body.position;
        if self.ticket.phase != THERE {
            let is_led = self.ticket.is_clear != 0 && way.length() > NEAR_PLACE;
            return if is_led { Guidance(IS_LED, unit(way)) } else { BY_THE_ROUTE };
        }
        if way.length() < AT_PLACE || self.ticket.picks > OTHER_PLACES {
            return self.stop();
        }
        if self.ticket.is_clear != 0 {
            return self.try_for(unit(way), if way.length() < NEAR_PLACE { TRYING_NEAR } else { TRYING });
        }
        if has_looked {
            let other = Dice::lot(self.scene.setup.seed, self.body.id).bits(FOR_SEARCHING + self.ticket.picks);
            self.ticket.spot = self.place(stay.first_place + other % stay.places);
            self.ticket.picks += 1;
        }
        Guidance(IS_LED, Vec2::ZERO)
    }

    fn way_to_front(&self, from: Vec2) -> Vec2 {
        let stay = self.desk.stay;
        let mut nearest = self.place(stay.first_of_front) - from;
        for index in stay.first_of_front + 1..stay.first_of_front + stay.front_points {
            let (start, along) = (self.place(index - 1) - from, self.place(index) - self.place(index - 1));
            let way = start + along * (-start.dot(along) / along.length_squared().max(1e-12)).clamp(0.0, 1.0);
            nearest = if way.length_squared() < nearest.length_squared() { way } else { nearest };
        }
        nearest
    }

    /// People first make for their own part of an audience, or they would all heap up on the side that they come from.
    /// Nobody walks away from the front for it, and nobody tries again once they have stopped.
    fn seeks_own_part(&mut self) -> bool {
        let has_picked = self.ticket.picks == 0 && self.desk.stay.places > 0 && self.pick_spot();
        let is_behind =
            has_picked && self.way_to_front(self.ticket.spot).length() > self.way_to_front(self.body.position).length();
        if self.ticket.picks == SEEKING && self.ticket.spot.distance(self.body.position) < NEAR_PLACE {
            self.ticket.has_stopped = 1;
        }
        if self.ticket.picks == SEEKING && (is_behind || self.ticket.has_stopped != 0) {
            self.ticket.picks = if is_behind { OUT_OF_TURN } else { IN_TURN };
        }
        self.ticket.picks == SEEKING
    }

    /// While nobody leaves, nobody gets ahead of their turn. A crowd that is still walking in cannot be judged, and would pack too tightly.
    fn is_in_own_ring(&self, from_front: f32) -> bool {
        let all_stay_on = self.desk.stay.first_dwell == NONE && self.desk.stay.releases == 1;
        all_stay_on
            && self.ticket.picks == IN_TURN
            && from_front + EDGING_IN < self.way_to_front(self.ticket.spot).length()
    }

    /// Each takes the straightest direction that leads nearer and is less full than its ring's packing. So they slide along
    /// the edge of a crowd as sand does.
    fn lead_to_front(&mut self) -> Guidance {
        if self.ticket.phase != THERE {
            return BY_THE_ROUTE;
        }
        let is_seeking = self.seeks_own_part();
        let has_stopped = self.ticket.has_stopped != 0;
        if has_stopped && !(self.tick + self.body.id).is_multiple_of(TICKS_A_SECOND_LOOK) {
            return self.stop();
        }
        let to_front = self.way_to_front(self.body.position);
        let way = if is_seeking { self.ticket.spot - self.body.position } else { to_front };
        let is_at_front = way.length() < if has_stopped { NEAR_PLACE } else { AT_PLACE };
        if is_at_front || (!is_seeking && self.is_in_own_ring(to_front.length())) {
            return self.stop();
        }
        // They keep to the side that they have taken.
        let side = if way.perp_dot(self.body.heading) > 0.0 { 1.0 } else { -1.0 };
        let turn =
            |probe: usize| side * PROBE_ANGLE * probe.div_ceil(2) as f32 * if probe % 2 == 1 { 1.0 } else { -1.0 };
        let directions: [Vec2; PROBES as usize] =
            std::array::from_fn(|it| Vec2::from_angle(turn(it)).rotate(unit(way)));
        let mut people = [1.0; PROBES as usize];
        self.each_near(2.0 * PROBE, |other, offset| {
            if other.velocity.length() < SHUFFLING {
                for (people, direction) in people.iter_mut().zip(directions) {
                    *people += f32::from(offset.distance_squared(direction * PROBE) < PROBE * PROBE);
                }
            }
        });
        let ring = ((to_front.length() / self.desk.stay.ring_width) as u32).min(QUANTILES - 1);
        let packing = self.scene.world.people.stays.numbers[(self.desk.stay.first_packing + ring) as usize];
        let share = match () {
            _ if has_stopped => WORTH_MOVING_UP,
            _ if is_seeking => SKIRTING,
            _ => 1.0,
        };
        let most = packing * std::f32::consts::PI * PROBE * PROBE * share;
        for (people, direction) in people.into_iter().zip(directions) {
            if people <= most && self.is_free_to(self.body.position + direction * way.length().min(PROBE)) {
                self.ticket.has_stopped = 0;
                return self.try_for(direction, TRYING_NEAR);
            }
        }
        self.stop()
    }
}
