//! What each person breathes and sees of the smoke, and their doses. It adds to what the hazard stage has left in `Sense`.

use super::Cpu;
use super::scene::{CHUNK, Scene};
use crate::engine::State;
use crate::engine::records::{Dose, IN_THICK_SMOKE, NOTICES_HAZARD, NOTICES_SMOKE};
use crate::model::emotion::fright_of_smoke;
use crate::model::records::{Body, CARRIED, Sense, TICK};
use crate::model::smoke::{ALARMING_HEAT, EXTINCTION, Smoke, TEMPERATURE, toxic_rate};
use rayon::prelude::*;

impl Cpu {
    pub(super) fn smoke(&mut self) {
        let State { clock, bodies, senses, doses, minds, .. } = &mut self.state;
        let scene = &self.scene;
        let time = scene.time(clock.step);
        // A tick that ends a second belongs to it.
        let second = (time - TICK / 2.0).max(0.0) as usize;
        let (even, odd) = scene.smoke.split_at(scene.smoke.len() / 2);
        let (before, after) = if second.is_multiple_of(2) { (even, odd) } else { (odd, even) };
        let share = time - second as f32;
        let value = |index: usize| before[index] + (after[index] - before[index]) * share;
        let people = (bodies.par_iter(), senses.par_iter_mut()).into_par_iter().with_min_len(CHUNK);
        people.map(|(body, sense)| scene.breathe(body, sense, value)).collect_into_vec(&mut self.breaths);

        let Smoke { threshold, thick, .. } = scene.world.spec.model.smoke;
        for (slot, (body, rates)) in bodies.iter().zip(&self.breaths).enumerate().filter(|it| !it.1.0.is_leaving()) {
            let dose = &mut doses[body.id as usize];
            // Whoever meets thick smoke thinks again at once.
            if rates.extinction > thick && dose.extinction <= thick {
                senses[slot].noticed |= NOTICES_HAZARD;
            }
            dose.extinction = rates.extinction;
            // The stage runs once more when people settle their choices.
            if dose.until < time && (body.radius > 0.0 || body.field == CARRIED) {
                dose.toxic += rates.toxic * TICK;
                dose.heat += rates.heat * TICK;
                dose.until = time;
                if dose.fed() >= threshold {
                    minds[body.id as usize].exposure = 1.0;
                }
            }
        }
    }
}

impl Scene {
    /// Returns the doses of a second.
    #[inline(always)]
    fn breathe(&self, body: &Body, sense: &mut Sense, value: impl Fn(usize) -> f32) -> Dose {
        if body.is_leaving() {
            return Dose::default();
        }
        let model = &self.world.spec.model;
        let air = self.world.terrain.smoke.air_at(body.triangle, body.position, value);
        let smoke = &model.smoke;
        let extinction = air[EXTINCTION as usize];
        sense.extinction = extinction;
        sense.noticed |=
            NOTICES_SMOKE * u32::from(extinction >= smoke.noticed || air[TEMPERATURE as usize] >= ALARMING_HEAT);
        sense.noticed |= if extinction > smoke.thick { IN_THICK_SMOKE } else { 0 };
        if self.setup.feels != 0 && extinction >= smoke.noticed {
            let effect = fright_of_smoke(model.emotion(), smoke, extinction);
            sense.hazard += effect;
            // Smoke that is all round gives no direction, so people flee the way that they go.
            if body.field != CARRIED {
                sense.flee += effect * body.heading;
            }
        }
        Dose { extinction, toxic: toxic_rate(&air), heat: smoke.heat_rate(&air), until: 0.0 }
    }
}
