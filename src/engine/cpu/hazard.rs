//! What each person perceives of the hazards in sight. It starts the tick's `Sense` afresh.

use super::Cpu;
use super::scene::{CHUNK, Scene};
use crate::engine::State;
use crate::engine::records::{FAR_OFF, FORESIGHT, HEARS_OF_HAZARD, METRES_PER_RISE, NOTICES_HAZARD, SEES_NEAREST};
use crate::model::records::{Body, Danger, Sense, unit};
use crate::world::records::WALL_HEIGHT;
use glam::Vec2;
use rayon::prelude::*;

impl Cpu {
    pub(super) fn hazard(&mut self) {
        let State { clock, bodies, senses, .. } = &mut self.state;
        let scene = &self.scene;
        let time = self.scene.time(clock.step);
        let started = scene.world.terrain.hazards.iter().filter(|hazard| time > hazard.start);
        let dangers: Vec<(Danger, f32)> = started.map(|hazard| (hazard.at(time), hazard.advance(time))).collect();
        senses
            .par_iter_mut()
            .zip(bodies.par_iter())
            .with_min_len(CHUNK)
            .with_max_len(4 * CHUNK)
            .for_each(|(sense, body)| *sense = scene.feel_hazards(body, &dangers));
    }
}

impl Scene {
    /// With each danger comes the speed of its edge.
    #[inline]
    fn feel_hazards(&self, body: &Body, dangers: &[(Danger, f32)]) -> Sense {
        let terrain = &self.world.terrain;
        let model = &self.world.spec.model;
        let mut sense = Sense { margin: FAR_OFF, ..Default::default() };
        for &(danger, advance) in dangers {
            let away = body.position - danger.position;
            let above = body.height - danger.height;
            sense.noticed |= HEARS_OF_HAZARD * u32::from(model.emotion().informs(&danger, away.extend(above).length()));
            let distance = away.length() - danger.core;
            let is_felt = danger.intensity > 0.0 && distance < danger.radius;
            let is_near = danger.deadly > 0.0 && distance < model.routing.notice.max(model.routing.safe_distance);
            let is_noticed = (is_felt || is_near)
                && above.abs() < WALL_HEIGHT
                && terrain.walls.reaches(&self.gates, danger.position, body.position, body.height);
            if is_noticed {
                let effect = if is_felt { model.emotion().hazard_effect(&danger, distance.max(0.0)) } else { 0.0 };
                sense.hazard += effect;
                sense.deadly += if distance < 0.0 { danger.deadly } else { 0.0 };
                sense.flee += effect * unit(away);
                sense.noticed |= NOTICES_HAZARD;
            }
            let margin = distance - FORESIGHT * advance;
            let margin = if above.abs() < WALL_HEIGHT {
                margin
            } else {
                margin.max(METRES_PER_RISE * (above.abs() - WALL_HEIGHT))
            };
            if danger.deadly > 0.0 && margin < sense.margin {
                sense.margin = margin;
                sense.away = if unit(away) == Vec2::ZERO { Vec2::X } else { unit(away) };
                sense.noticed = sense.noticed & !SEES_NEAREST | if is_noticed { SEES_NEAREST } else { 0 };
            }
        }
        sense
    }
}
