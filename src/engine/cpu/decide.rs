//! Once a tick each person settles whether to go, where, and how fast.

use super::{CHUNK, Cpu, Scene};
use crate::engine::State;
use crate::engine::records::{REJOIN, STAIR_HASTE, TURN_BLOCKED, TURN_FREELY};
use crate::model::emotion::Moment;
use crate::model::records::*;
use crate::world::records::{ARRIVED, CLOSED, NEVER};
use glam::Vec2;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// What the mind hands to the body.
#[derive(Clone, Copy, Default)]
pub struct Orders {
    field: u32,
    speed: f32,
    stairs: u32,
    bend: u32,
    panic: f32,
    fallen: bool,
    /// The speed of someone who has just come in, already walking; else zero.
    start_speed: f32,
}

struct Decision<'a> {
    scene: &'a Scene,
    moment: Moment<'a>,
    body: &'a Body,
    time: f32,
}

impl Cpu {
    pub(super) fn decide(&mut self) {
        self.find_slots();
        let State { clock, bodies, minds, senses, groups, .. } = &mut self.state;
        let (scene, tick, time) = (&self.scene, self.scene.tick(clock.step), self.scene.time(clock.step));
        let people = (minds, &mut self.orders, &self.slots).into_par_iter().with_min_len(CHUNK);
        people.filter(|person| *person.2 != NONE).for_each(|(mind, orders, &slot)| {
            let (body, sense) = (&bodies[slot as usize], &senses[slot as usize]);
            *orders = Decision {
                scene,
                moment: scene.moment(body.id, sense, groups.get(mind.group as usize), tick),
                body,
                time,
            }
            .orders(mind);
        });
        let anyone_fallen = AtomicBool::new(false);
        bodies.par_iter_mut().with_min_len(4 * CHUNK).for_each(|body| {
            let Orders { field, speed, stairs, bend, panic, fallen, start_speed } = self.orders[body.id as usize];
            *body = Body { field, speed, stairs, bend, panic, radius: if fallen { 0.0 } else { body.radius }, ..*body };
            if start_speed > 0.0 {
                body.heading = if field == NONE { unit(unpack(bend)) } else { scene.route_direction(field, body) };
                body.velocity = start_speed * body.heading;
            }
            if fallen {
                anyone_fallen.store(true, Relaxed);
            }
        });
        if anyone_fallen.into_inner() {
            self.discs.fill(bodies);
        }
    }
}

impl Decision<'_> {
    fn orders(&self, mind: &mut Mind) -> Orders {
        let (person, model) = (self.moment.person, &self.scene.world.spec.model);
        if mind.status == FALLEN {
            return Orders { field: NONE, fallen: true, ..Default::default() };
        }
        if mind.alarmed_at < 0.0
            && (person.routine == LEAVE
                || mind.state != SUSCEPTIBLE
                || self.time >= self.scene.setup.alarm
                || self.moment.sense.told != 0)
        {
            mind.alarmed_at = self.time;
        }
        if mind.started_at < 0.0 && mind.alarmed_at >= 0.0 && self.time - mind.alarmed_at >= person.delay {
            mind.started_at = self.time;
        }
        let (going, exit) = (mind.started_at >= 0.0, self.choose_exit(mind));
        mind.status = if exit == NONE && self.scene.setup.choices > 0 { TRAPPED } else { INSIDE };
        let goal = if going { self.next_waypoint(mind).unwrap_or(exit) } else { NONE };

        let (field, bend, speed) = if goal != NONE {
            let field = person.first_field + goal;
            let original = if mind.panic > 0.0 { self.scene.route_direction(field, self.body) } else { Vec2::ZERO };
            let urge = model.emotion().urge(&self.moment, mind, original, self.body.heading);
            // Well inside an exit that is closed or limited, the route has no direction, and people wait.
            let waits = self.scene.setup.gates_hold != 0 && self.scene.route(field, self.body.triangle).is_at_goal();
            (field, urge.direction * model.routing.bend * urge.weight, if waits { 0.0 } else { urge.speed })
        } else if going && mind.state != SUSCEPTIBLE {
            let urge = model.emotion().urge(&self.moment, mind, self.body.heading, self.body.heading);
            (NONE, if urge.direction == Vec2::ZERO { self.body.heading } else { urge.direction }, urge.speed)
        } else if person.routine == WANDER {
            (NONE, self.wander(mind), person.speed)
        } else {
            (NONE, Vec2::ZERO, 0.0)
        };
        // Eq. 30 and 31.
        let speed = if field == NONE && bend == Vec2::ZERO { 0.0 } else { speed.min(mind.speed_limit) };
        let haste = (speed / person.speed.max(1e-3)).min(STAIR_HASTE);
        let stairs = Vec2::new(person.stair_speed_up, person.stair_speed_down) * haste / FASTEST_ON_STAIRS;
        let start_speed = if mind.entered_at == self.time { person.start_speed.min(speed) } else { 0.0 };
        Orders { field, speed, stairs: pack(stairs), bend: pack(bend), panic: mind.panic, fallen: false, start_speed }
    }

    fn time_to(&self, goal: u32) -> f32 {
        self.scene.route(self.moment.person.first_field + goal, self.body.triangle).time
    }

    /// A waypoint that can never be reached is passed over.
    fn next_waypoint(&self, mind: &mut Mind) -> Option<u32> {
        while mind.leg < self.moment.person.last_leg {
            let goal = self.scene.world.people.legs[mind.leg as usize];
            if self.time_to(goal) != ARRIVED && self.time_to(goal) < NEVER {
                return Some(goal);
            }
            mind.leg += 1;
        }
        None
    }

    /// `NONE` where no exit will ever be open to this person.
    fn choose_exit(&self, mind: &mut Mind) -> u32 {
        let (person, routing) = (self.moment.person, &self.scene.world.spec.model.routing);
        if person.assigned != NONE && self.time_to(person.assigned) < NEVER {
            mind.goal = person.assigned;
            return mind.goal;
        }
        let shown =
            if self.scene.setup.groups > 0 { self.moment.model.emotion().shown_goal(&self.moment) } else { NONE };
        if shown != NONE && self.time_to(shown) < CLOSED {
            mind.goal = shown;
            return shown;
        }
        // Until they set off, and on the way to waypoints, people keep an open mind.
        let undecided = mind.started_at < 0.0 || mind.started_at == self.time || mind.leg < person.last_leg;
        // Second thoughts come at random, or a whole queue would turn at once.
        let by_chance = self.moment.dice.uniform(FOR_RECONSIDERING) < TICK / routing.reconsider;
        let reconsiders = self.time >= mind.committed_until && (by_chance || self.moment.sense.hazard > 0.0);
        let detour = self.scene.setup.choices;
        // Where no gate holds anyone up, any other goal stays good, and looking it up would only miss the cache.
        if mind.goal != NONE && mind.goal != detour && !(undecided || reconsiders || self.scene.setup.gates_hold != 0) {
            return mind.goal;
        }
        let current = if mind.goal == NONE { f32::MAX } else { self.time_to(mind.goal) };
        if detour > 0 && (undecided || reconsiders || current >= CLOSED) {
            let times = (0..detour).map(|goal| (goal, self.time_to(goal)));
            let (best, time) = times.fold((NONE, NEVER), |best, next| if next.1 < best.1 { next } else { best });
            let detour_beats = |time: f32| self.time_to(detour) < routing.switch_share * time.min(CLOSED);
            if undecided || current >= NEVER {
                mind.goal = if detour_beats(time) { detour } else { best };
            } else if time < routing.switch_share * current {
                (mind.goal, mind.committed_until) = (best, self.time + routing.commitment);
            } else if detour_beats(current) {
                (mind.goal, mind.committed_until) = (detour, self.time + routing.commitment);
            } else if mind.goal == detour && time < REJOIN * current {
                mind.goal = best;
            }
        }
        mind.goal
    }

    fn wander(&self, mind: &Mind) -> Vec2 {
        let chance =
            if mind.last_speed < 0.3 * self.moment.person.speed && mind.ticks > 2 { TURN_BLOCKED } else { TURN_FREELY };
        let turns = self.body.heading == Vec2::ZERO || self.moment.dice.uniform(FOR_TURNING) < chance;
        if turns { unit(self.moment.dice.square(FOR_WANDERING)) } else { self.body.heading }
    }
}
