//! A team of helpers who have all reached someone gets them ready, and then moves them. They are one body, that of the person who is
//! helped, until that one is out or can get no further. Whoever loses their helper stays where they are.

use super::Cpu;
use super::scene::Scene;
use crate::engine::State;
use crate::engine::records::{BROKEN, COMPLETE, Care, GATHERING, LONGEST_SETTING_DOWN, SETTING_DOWN_ROOM};
use crate::model::records::{AWAIT_HELP, Body, CARRIED, HEADROOM, HELPING, INSIDE, Mind, NONE, WAITING};
use crate::world::people::Place;
use glam::Vec2;

impl Cpu {
    pub(super) fn help(&mut self) {
        let State { clock, bodies, starts, minds, cares, .. } = &mut self.state;
        let scene = &self.scene;
        for body in bodies.iter() {
            let id = body.id as usize;
            let person = &scene.world.people.traits[body.id as usize];
            if person.routine == AWAIT_HELP && minds[id].status == INSIDE {
                if std::mem::take(&mut cares[id].is_attended) == 0 {
                    (minds[id].alarmed_at, minds[id].started_at) = (-1.0, -1.0);
                }
                cares[id].note(body, scene.setup.largest_person);
            } else if let Some(charge) = scene.charge_of(&minds[id]) {
                cares[id].team = scene.muster_team(minds[id].leg, minds);
                if minds[charge].status == INSIDE {
                    continue;
                }
                let Care { behind, behind_height, behind_triangle, .. } = cares[charge];
                let place = Place { position: behind, height: behind_height, triangle: behind_triangle };
                cares[id].has_room = scene.has_room(bodies, starts, place, person.radius, SETTING_DOWN_ROOM).into();
            }
        }
        for body in bodies.iter_mut() {
            if let Some(charge) = scene.charge_of(&minds[body.id as usize]) {
                scene.attend(body, charge, minds, cares, scene.time(clock.step));
            }
        }
        self.discs.fill(bodies);
    }
}

impl Care {
    /// The places behind are far enough back for a helper to stand there, and none is in a lift.
    fn note(&mut self, body: &Body, largest_person: f32) {
        let has_ridden = body.radius > 0.0 && (body.height - self.recent_height).abs() > HEADROOM;
        let starts_anew = self.triangle == NONE || has_ridden;
        if starts_anew {
            self.recent = body.position;
            self.recent_height = body.height;
            self.recent_triangle = body.triangle;
        }
        let has_moved_on = body.radius > 0.0 && self.recent.distance(body.position) > body.radius + largest_person;
        if starts_anew || has_moved_on {
            self.behind = self.recent;
            self.behind_height = self.recent_height;
            self.behind_triangle = self.recent_triangle;
            self.recent = body.position;
            self.recent_height = body.height;
            self.recent_triangle = body.triangle;
        }
        self.position = body.position;
        self.height = body.height;
        self.triangle = body.triangle;
    }
}

impl Scene {
    /// The id of the person whom a helper is with.
    #[inline]
    fn charge_of(&self, mind: &Mind) -> Option<usize> {
        let is_there = mind.activity == HELPING && mind.status == INSIDE;
        is_there.then(|| self.world.people.fetches[mind.leg as usize].charge as usize)
    }

    fn muster_team(&self, own_leg: u32, minds: &[Mind]) -> u32 {
        let fetches = &self.world.people.fetches;
        let (mut team, mut leg) = (COMPLETE, fetches[own_leg as usize].mate);
        while leg != own_leg {
            let mate = &minds[fetches[leg as usize].helper as usize];
            if mate.leg > leg || !matches!(mate.status, WAITING | INSIDE) {
                return BROKEN;
            }
            team = if mate.leg == leg && mate.activity == HELPING { team } else { GATHERING };
            leg = fetches[leg as usize].mate;
        }
        team
    }

    fn attend(&self, body: &mut Body, charge: usize, minds: &mut [Mind], cares: &mut [Care], time: f32) {
        let id = body.id as usize;
        let other = cares[charge];
        let is_needed = minds[charge].status == INSIDE;
        if is_needed && cares[id].team == GATHERING {
            return;
        }
        if is_needed && cares[id].team == COMPLETE {
            cares[charge].is_attended = 1;
            if minds[charge].alarmed_at < 0.0 {
                minds[charge].alarmed_at = time;
            }
            if minds[charge].started_at >= 0.0 {
                body.carry_to(other.position, other.height);
                body.triangle = other.triangle;
            }
            return;
        }
        if body.field == CARRIED {
            cares[id].ticks += 1;
            body.triangle = other.behind_triangle;
            if body.position != other.behind || (cares[id].has_room == 0 && cares[id].ticks < LONGEST_SETTING_DOWN) {
                return body.carry_to(other.behind, other.behind_height);
            }
            body.set_down(&self.world.people.traits[id], Vec2::ZERO);
        }
        minds[id].missed |= u32::from(is_needed) << (self.world.people.traits[id].last_leg - minds[id].leg - 1).min(31);
        minds[id].go_on_to_leg(minds[id].leg + 1);
        cares[id].ticks = 0;
    }
}
