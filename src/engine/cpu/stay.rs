//! Staying in a waiting area, in a refuge, or with someone who is fetched.

use super::prospects::Decision;
use crate::engine::records::{AT_PLACE, HELD_UP, IN_THICK_SMOKE, NEAR_PLACE, NOTICES_HAZARD};
use crate::model::random::Dice;
use crate::model::records::{FOR_DWELLING, FOR_SEARCHING, Mind, NONE, unit};
use crate::world::World;
use crate::world::records::{NEVER, QUANTILES, Stay};
use glam::Vec2;

/// That of the waypoint which someone has reached.
pub fn stay_of<'a>(world: &'a World, mind: &Mind) -> Option<&'a Stay> {
    world.people.stays.list.get(world.terrain.ways.list.get(mind.way as usize)?.waypoint as usize)
}

impl Decision<'_> {
    /// The same for all of a party, and another at each waypoint.
    fn lot_of_stay(&self, mind: &Mind, purpose: u32) -> u32 {
        let id = if self.scene.setup.parties > 0 { self.situation.sense.companion } else { self.body.id };
        Dice::lot(self.scene.setup.seed, id).in_round(mind.leg).bits(purpose)
    }

    /// For someone who arrives now: after their dwell time, the next release if there is one.
    pub(super) fn end_of_stay(&self, mind: &Mind) -> f32 {
        let (Some(stay), times) = (stay_of(&self.scene.world, mind), &self.scene.world.people.stays.times) else {
            return 0.0;
        };
        if stay.charge != NONE {
            return NEVER;
        }
        let mut end = self.time;
        if stay.first_dwell != NONE {
            end += times[(stay.first_dwell + self.lot_of_stay(mind, FOR_DWELLING) % QUANTILES) as usize];
        }
        let releases = &times[stay.first_release as usize..][..stay.releases as usize];
        releases.iter().copied().find(|&release| release >= end).unwrap_or(end)
    }

    /// Ends a stay that is over. Nobody but a helper stays once they have noticed a hazard or thick smoke.
    pub(super) fn stays_on(&self, mind: &mut Mind) -> bool {
        let flees = self.situation.sense.noticed & (NOTICES_HAZARD | IN_THICK_SMOKE) != 0 && mind.stays_until < NEVER;
        if self.time < mind.stays_until && !flees {
            return true;
        }
        if mind.stays_until > 0.0 {
            (mind.stays_until, mind.way) = (0.0, NONE);
        }
        false
    }

    pub(super) fn pick_place(&self, mind: &mut Mind) {
        let Some(stay) = stay_of(&self.scene.world, mind).filter(|stay| stay.places > 0) else { return };
        let places = &self.scene.world.people.stays.places[stay.first_place as usize..];
        let mut furthest = -1.0;
        for draw in 0..stay.draws {
            let place = self.lot_of_stay(mind, FOR_SEARCHING + draw) % stay.places;
            // In whole metres, so that the members of a party seldom differ.
            let metres = places[place as usize].distance(self.body.position).floor();
            if metres > furthest {
                furthest = metres;
                mind.to_go = place as f32;
            }
        }
    }

    /// People spread over the area, or they would block its edge. The direction is zero once they have stopped.
    pub(super) fn towards_place(&self, mind: &Mind) -> Vec2 {
        let Some(stay) = stay_of(&self.scene.world, mind).filter(|stay| stay.places > 0) else { return Vec2::ZERO };
        let place = stay.first_place + mind.to_go as u32 % stay.places;
        let way = self.scene.world.people.stays.places[place as usize] - self.body.position;
        let is_held_up = mind.last_speed < HELD_UP * self.situation.person.speed;
        if way.length() < if is_held_up || self.body.speed == 0.0 { NEAR_PLACE } else { AT_PLACE } {
            Vec2::ZERO
        } else {
            unit(way)
        }
    }
}
