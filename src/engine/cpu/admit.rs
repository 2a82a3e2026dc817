//! Lets the next person at each spot in, once they are due and there is room.

use super::Cpu;
use super::scene::Scene;
use crate::engine::State;
use crate::engine::records::ADMITTED;
use crate::engine::state::newcomer;
use crate::model::records::{Body, HEADROOM};
use crate::world::people::Place;
use std::sync::atomic::Ordering::Relaxed;

impl Scene {
    /// Whether everyone is at least `share` of the two radii away from a place.
    pub(super) fn has_room(&self, bodies: &[Body], starts: &[u32], place: Place, radius: f32, share: f32) -> bool {
        let in_the_way = |other: &Body| {
            other.radius > 0.0
                && (other.height - place.height).abs() < HEADROOM
                && other.position.distance(place.position) < share * (radius + other.radius)
        };
        let mut free = true;
        let span = self.grid.span(place.position, radius + self.setup.largest_person);
        self.strips_in(starts, span, place.height, |slots| free &= !bodies[slots].iter().any(in_the_way));
        free
    }
}

impl Cpu {
    pub(super) fn admit(&mut self) {
        let State { clock, bodies, moved, starts, minds, strains, spots, .. } = &mut self.state;
        let scene = &self.scene;
        let people = &self.scene.world.people;
        let time = self.scene.time(clock.step + 1);
        for spot in spots.iter_mut().filter(|spot| spot.next < spot.last) {
            let id = people.queued[spot.next as usize];
            let person = &people.traits[id as usize];
            if person.due > time {
                continue;
            }
            let place = Place { position: spot.position, height: spot.height, triangle: spot.triangle };
            if scene.has_room(bodies, starts, place, person.radius, spot.room) {
                minds[id as usize].enter(place, time);
                strains[id as usize].last_height = place.height;
                moved.push(newcomer(id, person, place));
                spot.next += 1;
                self.tally[ADMITTED as usize].fetch_add(1, Relaxed);
            }
        }
    }
}
