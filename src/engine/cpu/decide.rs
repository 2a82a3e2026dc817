//! Once a tick each person settles whether to go, where, and how fast.

use super::Cpu;
use super::prospects::{Choice, Decision};
use super::scene::CHUNK;
use super::workspace::Intent;
use crate::engine::State;
use crate::engine::records::*;
use crate::model::emotion::Course;
use crate::model::records::*;
use crate::world::records::{CLOSED, FREE_AT, FULL, RAMP, SERVED, STAIR, Space, USUAL_SLOPE};
use crate::world::ways::capacity::ramp_speed_factor;
use glam::Vec2;
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

impl Cpu {
    pub(super) fn hand_intents_over(&mut self) {
        let State { clock, bodies, minds, .. } = &mut self.state;
        let scene = &self.scene;
        let anyone_fallen = AtomicBool::new(false);
        bodies.par_iter_mut().with_min_len(4 * CHUNK).for_each(|body| {
            if body.is_leaving() {
                if (clock.step - minds[body.id as usize].ended_step) as f32 * scene.setup.step > LONGEST_LEAVING {
                    body.radius = 0.0;
                    anyone_fallen.store(true, Relaxed);
                }
                return;
            }
            let Intent { field, speed, stairs, bend, mood, fallen, start_speed } = self.intents[body.id as usize];
            if field == CARRIED {
                return;
            }
            *body = Body { field, speed, stairs, bend, mood, radius: if fallen { 0.0 } else { body.radius }, ..*body };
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
    pub(super) fn intent(&self, mind: &mut Mind) -> Intent {
        let person = self.situation.person;
        let model = self.model;
        if mind.status == FALLEN {
            return Intent { field: NONE, fallen: true, ..Default::default() };
        }
        if self.body.field == CARRIED {
            return Intent { field: CARRIED, ..Default::default() };
        }
        let booking = self.booking(mind);
        self.set_off_if_due(mind);
        if mind.state == SUSCEPTIBLE {
            mind.calm_heading = pack(self.body.heading);
        }
        let going = mind.started_at >= 0.0;
        let choice = self.choose(mind, booking);
        let is_turned_away = mind.activity == QUEUING && choice.barred >= CLOSED;
        let is_trapped = self.scene.setup.has_exits != 0
            && mind.leg == person.last_leg
            && (self.is_hopeless(&choice) || is_turned_away);
        // Only a route keeps clear of hazards.
        let keeps_to_route = mind.chooses_ways() && self.situation.sense.noticed & NOTICES_HAZARD != 0;
        let told = if keeps_to_route { 0 } else { self.told_of(booking, mind) };
        mind.status = if is_trapped { TRAPPED } else { INSIDE };

        let (mut field, mut bend, mut speed) = if told & IS_LED != 0 || !mind.chooses_ways() {
            let direction = if told & IS_LED != 0 { unpack(self.situation.sense.guidance) } else { Vec2::ZERO };
            (NONE, direction, if told & SHUFFLES != 0 { person.speed.min(SHUFFLING) } else { person.speed })
        } else if going && choice.way != NONE {
            let emotion = model.emotion();
            let heading = self.body.heading;
            let needs_route = mind.panic > 0.0 || emotion.veers();
            let route = if needs_route { self.scene.route_direction(choice.field, self.body) } else { Vec2::ZERO };
            let desired_motion = emotion.desired_motion(
                &self.situation,
                mind,
                if mind.panic > 0.0 { route } else { Vec2::ZERO },
                heading,
            );
            let veer = emotion.veer(&self.situation, mind, Course { route, heading });
            let mut bend = desired_motion.direction * model.routing.bend * desired_motion.weight + route.perp() * veer;
            if choice.field == self.body.field {
                bend += unpack(self.situation.sense.spreading);
            }
            // Well inside an exit that is closed or limited, the route has no direction, and people wait.
            let waits =
                self.scene.setup.gates_hold != 0 && self.scene.route(choice.field, self.body.triangle).is_at_goal();
            (choice.field, bend, if waits { 0.0 } else { desired_motion.speed })
        } else if going && mind.state != SUSCEPTIBLE {
            let desired_motion =
                model.emotion().desired_motion(&self.situation, mind, unpack(mind.calm_heading), self.body.heading);
            (
                NONE,
                if desired_motion.direction == Vec2::ZERO { self.body.heading } else { desired_motion.direction },
                desired_motion.speed,
            )
        } else if person.routine == WANDER {
            (NONE, self.wander(mind), person.speed)
        } else {
            (NONE, Vec2::ZERO, 0.0)
        };
        if self.scene.setup.parties > 0 && choice.way != NONE {
            mind.to_go = self.seconds_to_go(mind, &choice);
            speed *= self.situation.sense.party_pace;
        }
        if going && self.scene.setup.hazards > 0 {
            let wanted =
                || if field == NONE { unit(bend) } else { unit(self.scene.route_direction(field, self.body) + bend) };
            if let Some(direction) = self.safe_direction(mind, &choice, wanted) {
                field = NONE;
                bend = direction;
                speed = speed.max(person.speed);
            }
        }
        let (urgency, keeps_back) = self.urgency(mind, &choice, field == NONE && bend == Vec2::ZERO);
        if keeps_back && field != NONE && choice.metres < WAITING_DISTANCE {
            speed = 0.0;
        }
        // Eq. 30 and 31.
        let speed = if field == NONE && bend == Vec2::ZERO { 0.0 } else { speed.min(model.speed_limit(person, mind)) };
        let speed =
            if self.scene.setup.doses > 0 { model.smoke.slowed(speed, self.situation.sense.extinction) } else { speed };
        let haste = (speed / person.speed.max(1e-3)).min(STAIR_HASTE);
        let (speed, up) = self.tired_speeds(mind, speed, person.stair_speed_up * haste);
        let stairs = Vec2::new(up, person.stair_speed_down * haste) / FASTEST_ON_STAIRS;
        let start_speed = if mind.entered_at == self.time { person.start_speed.min(speed) } else { 0.0 };
        let mood = pack(Vec2::new(mind.panic, urgency));
        Intent { field, speed, stairs: pack(stairs), bend: pack(bend), mood, fallen: false, start_speed }
    }

    /// What a tired person makes of the speeds that they want on their ground, and up a stair.
    fn tired_speeds(&self, mind: &Mind, speed: f32, up: f32) -> (f32, f32) {
        let (person, effort) = (self.situation.person, &self.model.effort);
        if mind.spent <= effort.unfelt_share {
            return (speed, up);
        }
        let surface = self.scene.surface_at(self.body.triangle);
        let rise = if surface.kind == RAMP { surface.gradient.dot(self.body.heading).max(0.0) } else { 0.0 };
        // A ramp slows even the fresh, and a spiral's short treads are taken at the usual rise in a second.
        let pace = ramp_speed_factor(rise);
        let is_straight = surface.kind == STAIR && surface.twist == 0.0;
        let slope = if is_straight { surface.gradient.length() } else { USUAL_SLOPE };
        (
            effort.tired_speed(person, mind.spent, speed * pace, rise) / pace,
            effort.tired_speed(person, mind.spent, up, slope),
        )
    }

    /// Panic takes up what a person's own urgency leaves. Where they have to wait, a calm person's turns into patience.
    /// Also returns whether they keep back from their way.
    fn urgency(&self, mind: &Mind, choice: &Choice, stands: bool) -> (f32, bool) {
        let own = self.situation.person.urgency;
        let urgency = own + (1.0 - own) * mind.panic;
        let patient = urgency - (1.0 - urgency / IMPATIENT).max(0.0);
        if mind.activity == QUEUING || (stands && !mind.chooses_ways()) {
            return (patient, false);
        }
        if choice.way == NONE || self.scene.setup.gates_hold == 0 {
            return (urgency, false);
        }
        let way = &self.scene.world.terrain.ways.list[choice.way as usize];
        let is_near = choice.metres < QUEUE_LENGTH;
        if way.stop != NONE && is_near {
            return (-1.0, true);
        }
        let Some(gate) = self.scene.gates.get(way.waits_for as usize) else { return (urgency, false) };
        if choice.barred >= CLOSED && (gate.open == 0 || gate.rules & FULL != 0) {
            return (patient, patient < 0.0);
        }
        (if gate.rules & SERVED != 0 && is_near { patient } else { urgency }, false)
    }

    fn seconds_to_go(&self, mind: &Mind, choice: &Choice) -> f32 {
        let person = self.situation.person;
        let way = &self.scene.world.terrain.ways.list[choice.way as usize];
        let onward = self.prospects(mind.goal, mind).forecast(choice.way)[FREE_AT as usize];
        let pace = self.scene.world.people.kind_of(person).pace_to(way);
        choice.metres.max(0.0) * pace + onward / self.model.routing.walking_weight
    }

    /// Someone who notices a hazard or thick smoke makes for an exit at once, whatever their routine and their delay. Where there is
    /// none, only the emotion model makes people flee, but nobody who means to waits beside a lethal area. A journey begins at once, and
    /// ends where others would set off.
    fn set_off_if_due(&self, mind: &mut Mind) {
        let person = self.situation.person;
        let is_on_journey = person.routine == ON_A_JOURNEY && mind.leg < person.last_leg;
        if person.routine == ON_A_JOURNEY && mind.started_at < 0.0 {
            mind.started_at = self.time;
        }
        if mind.started_at >= 0.0 && mind.alarmed_at >= 0.0 && !is_on_journey {
            return;
        }
        let is_free = person.routine != AWAIT_HELP;
        let is_prompted = is_free && person.manner & PROMPTED != 0;
        let noticed = if is_prompted { self.situation.sense.noticed } else { 0 };
        let notices = noticed & (NOTICES_HAZARD | IN_THICK_SMOKE) != 0 && self.scene.setup.has_exits != 0;
        let cause = if noticed & (NOTICES_SMOKE | IN_THICK_SMOKE) != 0 { ROUSED_BY_SMOKE } else { ROUSED_BY_HAZARD };
        if mind.alarmed_at < 0.0 {
            if is_free && self.time >= person.alarm {
                mind.alarmed_at = self.time;
            } else if notices || noticed & (HEARS_OF_HAZARD | NOTICES_SMOKE) != 0 {
                (mind.alarmed_at, mind.journey) = (self.time, mind.journey | cause);
            } else if is_prompted && mind.state != SUSCEPTIBLE {
                (mind.alarmed_at, mind.journey) = (self.time, mind.journey | ROUSED_BY_PANIC);
            }
        }
        let is_ready = self.time - mind.alarmed_at >= person.delay;
        if mind.alarmed_at < 0.0 || !(is_ready || notices || noticed & SEES_NEAREST != 0) {
            return;
        }
        if !is_ready && (is_on_journey || mind.started_at < 0.0) {
            mind.journey |= cause;
        }
        if is_on_journey {
            self.begin_trip(mind, person.last_leg);
        }
        if mind.started_at < 0.0 {
            mind.started_at = self.time;
        }
    }

    pub(super) fn space(&self) -> &Space {
        &self.scene.world.terrain.ways.spaces[self.scene.triangle(self.body.triangle).space() as usize]
    }

    fn wander(&self, mind: &Mind) -> Vec2 {
        if self.scene.setup.parties > 0 && self.situation.sense.bend != 0 {
            return unpack(self.situation.sense.bend);
        }
        let chance = if mind.last_speed < HELD_UP * self.situation.person.speed && mind.ticks > 2 {
            TURN_BLOCKED
        } else {
            TURN_FREELY
        };
        let turns = self.body.heading == Vec2::ZERO || self.situation.dice.uniform(FOR_TURNING) < chance;
        if turns { unit(self.situation.dice.square(FOR_WANDERING)) } else { self.body.heading }
    }
}
