//! What each person perceives of the hazards in sight. It starts the tick's `Sense` afresh.

use super::{CHUNK, Cpu};
use crate::engine::State;
use crate::model::records::{Sense, unit};
use crate::world::records::WALL_HEIGHT;
use rayon::prelude::*;

impl Cpu {
    pub(super) fn hazard(&mut self) {
        let State { clock, bodies, senses, .. } = &mut self.state;
        let (scene, terrain, time) = (&self.scene, &self.scene.world.terrain, self.scene.time(clock.step));
        let model = scene.world.spec.model.emotion();
        senses.par_iter_mut().zip(bodies.par_iter()).with_min_len(CHUNK).for_each(|(sense, body)| {
            *sense = Sense::default();
            for danger in terrain.hazards.iter().map(|hazard| hazard.at(time)).filter(|danger| danger.age > 0.0) {
                let (away, above) = (body.position - danger.position, body.height - danger.height);
                sense.told |= u32::from(model.informs(&danger, away.extend(above).length()));
                let distance = away.length() - danger.core;
                let effect = if danger.intensity > 0.0 { model.hazard_effect(&danger, distance.max(0.0)) } else { 0.0 };
                let deadly = if distance < 0.0 { danger.deadly } else { 0.0 };
                if effect + deadly > 0.0
                    && above.abs() < WALL_HEIGHT
                    && terrain.walls.reaches(&scene.gates, danger.position, body.position, body.height)
                {
                    sense.hazard += effect;
                    sense.deadly += deadly;
                    sense.flee += effect * unit(away);
                }
            }
        });
    }
}
