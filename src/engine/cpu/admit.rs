//! Lets the next person at each spot in, once they are due and there is room.

use super::Cpu;
use crate::engine::State;
use crate::engine::records::ADMITTED;
use crate::engine::state::newcomer;
use crate::model::records::{Body, HEADROOM};
use crate::world::people::Place;
use std::sync::atomic::Ordering::Relaxed;

impl Cpu {
    pub(super) fn admit(&mut self) {
        let State { clock, bodies, moved, starts, minds, spots, .. } = &mut self.state;
        let (scene, people, time) = (&self.scene, &self.scene.world.people, self.scene.time(clock.step + 1));
        for spot in spots.iter_mut().filter(|spot| spot.next < spot.last) {
            let id = people.queued[spot.next as usize];
            let person = &people.traits[id as usize];
            if person.due > time {
                continue;
            }
            let in_the_way = |other: &Body| {
                other.radius > 0.0
                    && (other.height - spot.height).abs() < HEADROOM
                    && other.position.distance(spot.position) < spot.room * (person.radius + other.radius)
            };
            let mut free = true;
            let span = scene.grid.span(spot.position, person.radius + scene.setup.largest_person);
            scene.strips_in(starts, span, spot.height, |slots| free &= !bodies[slots].iter().any(in_the_way));
            if free {
                let place = Place { position: spot.position, height: spot.height, triangle: spot.triangle };
                minds[id as usize].enter(place, time);
                moved.push(newcomer(id, person, place));
                spot.next += 1;
                self.tally[ADMITTED as usize].fetch_add(1, Relaxed);
            }
        }
    }
}
