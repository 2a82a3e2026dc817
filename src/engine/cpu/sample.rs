//! Each person as a snapshot shows them.

use super::Cpu;
use super::scene::CHUNK;
use crate::engine::records::{LEADS, Sample};
use crate::model::records::{HELPING, QUEUING, RESPONDS};
use glam::Vec2;
use rayon::prelude::*;

impl Cpu {
    /// Both need the slots to have been found.
    pub(super) fn samples(&self) -> Vec<Sample> {
        (0..self.slots.len()).into_par_iter().with_min_len(4 * CHUNK).map(|id| self.sample(id)).collect()
    }

    #[inline]
    pub(super) fn sample(&self, id: usize) -> Sample {
        let (mind, person) = (&self.state.minds[id], &self.scene.world.people.traits[id]);
        let Some(body) = self.state.bodies.get(self.slots[id] as usize) else {
            return Sample { position: mind.last_position, flags: mind.status, ..Default::default() };
        };
        let is_walking = u32::from(body.speed > 0.0 && body.heading != Vec2::ZERO && body.urgency() >= 0.0);
        let dose = self.state.doses.get(body.id as usize).copied().unwrap_or_default();
        let model = &self.scene.world.spec.model;
        let top_speed = model.effort.tired_speed(person, mind.spent, model.speed_limit(person, mind), 0.0);
        let leads = self.state.groups.get(mind.group as usize).is_some_and(|group| group.leader == body.id);
        Sample {
            cognitive: mind.cognitive,
            experience: mind.experience,
            own: mind.own,
            group: mind.group | if leads { LEADS } else { 0 },
            extinction: dose.extinction,
            fed: dose.fed(),
            position: body.position,
            floor: self.scene.surface_at(body.triangle).floor_at(body.height),
            speed: body.velocity.length(),
            panic: mind.panic,
            strength_used: mind.strength_used,
            heart_rate: mind.heart_rate,
            pressure: body.pressure,
            fatigue: (person.max_speed - top_speed) / person.max_speed.max(1e-3),
            flags: mind.status
                | mind.state << 8
                | u32::from(person.manner & RESPONDS != 0) << 14
                | u32::from(mind.activity == QUEUING || mind.activity >= HELPING) << 15
                | is_walking << 16
                | self.scene.triangle(body.triangle).surface << 17,
        }
    }
}
