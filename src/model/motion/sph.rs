//! Smoothed particle hydrodynamics, as B. Liu et al. 2018 use it for local avoidance. Reconstructed with the
//! kernels of Müller et al. 2003. Each body carries its pressure into the next step, so one pass serves.

use super::{Motion, Stride, Surroundings, Walker};
use crate::model::layout::constants;
use crate::model::settings::settings;
use fearless_simd::{dispatch, prelude::*};
use glam::Vec2;
use std::f32::consts::PI;

settings! {
    /// The values are ours.
    Sph {
        /// The widest gap between two bodies that affect each other, m. With their radii it is the kernel's h.
        reach: f32 = 0.6, 0.2..=5.0;
        /// Seconds to take up the wanted velocity.
        relaxation: f32 = 0.5, 0.1..=5.0;
        /// The people/m² of others up to which there is no pressure.
        rest_density: f32 = 1.0, 0.1..=10.0;
        /// The pressure for each person/m² above that.
        gas_constant: f32 = 2.0, 0.0..=5.0;
        /// How fast velocities even out, m²/s for each person.
        viscosity: f32 = 0.5, 0.0..=2.0;
        /// Contact force for each metre of overlap, 1/s². Pressure alone would let two people merge.
        stiffness: f32 = 50.0, 0.0..=100.0;
        /// How much pressure slows a person: the wanted speed is divided by 1 + this × pressure.
        hindrance: f32 = 0.5, 0.0..=10.0;
        /// The random push of a blocked person, which breaks ties, m/s².
        jostling: f32 = 1.0, 0.0..=5.0;
    }
}

impl Sph {
    #[inline(always)]
    fn stride_with<S: Simd>(&self, simd: S, me: &Walker, around: &Surroundings) -> Stride {
        let body = me.body;
        let mut density = 0.0;
        let mut push = Vec2::ZERO;
        let mut carried = Vec2::ZERO;
        around.each_near(simd, me, self.reach, |slot, gap| {
            let other = &around.bodies[slot];
            let offset = other.position - body.position;
            let h = self.reach + body.radius + other.radius;
            let distance = offset.length();
            let q = offset.length() / h;
            let weight = 4.0 / (PI * h * h) * (1.0 - q * q).powi(3);
            let slope = 30.0 / (PI * h * h * h) * (1.0 - q).powi(2);
            // Dividing by density would blow up for a pair alone, so a crush's density stands in for both.
            let pressure = 0.5 * (body.pressure + other.pressure) * slope / (CRUSH * CRUSH);
            density += weight;
            push -= (pressure + self.stiffness * (-gap).max(0.0)) / distance * offset;
            carried += weight * other.velocity;
        });
        let speed = me.speed / (1.0 + self.hindrance * body.pressure);
        let blocked = (me.speed - body.velocity.dot(me.heading)).clamp(0.0, 1.0) * me.heading.length_squared();
        let acceleration = (speed * me.heading - body.velocity) / self.relaxation
            + push
            + self.viscosity * carried
            + self.jostling * blocked * me.jostle;
        // Viscosity is taken implicitly, which is stable at any density.
        let velocity = (body.velocity + acceleration * me.step) / (1.0 + self.viscosity * density * me.step);
        Stride {
            velocity: velocity.clamp_length_max(me.speed.max(1.0)),
            pressure: self.gas_constant * (density - self.rest_density).max(0.0),
        }
    }
}

constants! {
    /// People/m².
    CRUSH: f32 = 4.0;
}

impl Motion for Sph {
    fn reach(&self) -> f32 {
        self.reach
    }

    fn strides(&self, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        let stride = |me: &Walker, around: &Surroundings| dispatch!(around.discs.level, simd => self.stride_with(simd, me, around));
        super::one_by_one(walkers, around, strides, stride);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;
    use crate::model::motion::stride_among;
    use crate::model::records::Body;

    #[test]
    fn a_neighbour_adds_density_pressure_and_drag() {
        let model = Sph { reach: 0.6, rest_density: 0.1, gas_constant: 2.0, viscosity: 0.5, ..Default::default() };
        let me = Body { radius: 0.2, pressure: 1.0, ..Default::default() };
        let bodies = [me, Body { position: Vec2::new(0.5, 0.0), velocity: Vec2::Y, pressure: 3.0, ..me }];
        let stride = stride_among(&model, &Walker { step: 0.1, ..Walker::idle(&me) }, &bodies);
        // With h = 1 and q = ½: W = 4/π × 0.421875 and |∇W| = 30/π × 0.25.
        let (weight, slope) = (0.537148, 2.387324);
        assert_near(stride.pressure, 2.0 * (weight - 0.1), 1e-5);
        assert_near(stride.velocity.x, -0.1 * 2.0 * slope / 16.0 / (1.0 + 0.05 * weight), 1e-5);
        assert_near(stride.velocity.y, 0.05 * weight / (1.0 + 0.05 * weight), 1e-5);
    }
}
