//! Wardens who have been alarmed and have set off alarm whom they see.

use super::Cpu;
use crate::engine::State;
use crate::model::records::{AWAIT_HELP, HEADROOM, INSIDE};

impl Cpu {
    pub(super) fn alert(&mut self) {
        let State { clock, bodies, starts, minds, .. } = &mut self.state;
        let (scene, time) = (&self.scene, self.scene.time(clock.step));
        let people = &scene.world.people;
        for warden in bodies.iter().filter(|body| people.alerts[body.id as usize] > 0.0 && body.is_in_crowd()) {
            let (mind, reach) = (&minds[warden.id as usize], people.alerts[warden.id as usize]);
            // One who is alarmed in this very tick does not count, or the order of the wardens would matter.
            if mind.status != INSIDE || mind.started_at < 0.0 || !(0.0..time).contains(&mind.alarmed_at) {
                continue;
            }
            scene.strips_in(starts, scene.grid.span(warden.position, reach), warden.height, |slots| {
                for other in bodies[slots].iter().filter(|other| other.is_in_crowd()) {
                    let id = other.id as usize;
                    let is_near = other.position.distance(warden.position) < reach
                        && (other.height - warden.height).abs() < HEADROOM;
                    if is_near
                        && minds[id].alarmed_at < 0.0
                        && people.traits[id].routine != AWAIT_HELP
                        && scene.world.terrain.walls.reaches(
                            &scene.gates,
                            warden.position,
                            other.position,
                            warden.height,
                        )
                    {
                        minds[id].alarmed_at = time;
                    }
                }
            });
        }
    }
}
