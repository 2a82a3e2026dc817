//! What smoke does to people. docs/smoke.md gives the sources.

use super::layout::{Shared, constants};
use super::records::MINUTE;
use super::settings::settings;
use serde::{Deserialize, Serialize};

constants! {
    /// The places in `Air`: extinction in 1/m, CO in ppm, CO₂ and O₂ in % by volume, and the temperature in °C.
    EXTINCTION: u32 = 0;
    CO: u32 = 1;
    CO2: u32 = 2;
    O2: u32 = 3;
    TEMPERATURE: u32 = 4;
    /// Those of the air where nothing else is known.
    FRESH_O2: f32 = 20.9;
    ROOM_TEMPERATURE: f32 = 20.0;
    /// Heat gives a dose above the first of these temperatures, and alarms people from the second, °C.
    WARM: f32 = 30.0;
    ALARMING_HEAT: f32 = 45.0;
    /// Thick smoke frightens as the centre of a hazard of this radius does, m.
    FRIGHT_RADIUS: f32 = 10.0;
    /// The values of `Smoke::law`.
    FRANTZICH_NILSSON: u32 = 0;
    FRIDOLF: u32 = 1;

    /// Purser's dose a minute is a factor times a power of the ppm of CO.
    CO_FACTOR: f32 = 2.764e-5;
    CO_POWER: f32 = 1.036;
    /// CO₂ makes people breathe exp(slope × % + offset) litres a minute, against so many at rest.
    BREATH_SLOPE: f32 = 0.1903;
    BREATH_OFFSET: f32 = 2.0004;
    RESTING_BREATH: f32 = 7.1;
    /// Below this % of O₂, its lack adds exp(slope × the % that is missing − offset) a minute.
    LOW_O2: f32 = 20.0;
    HYPOXIA_SLOPE: f32 = 0.54;
    HYPOXIA_OFFSET: f32 = 8.13;
    /// Heat overcomes a person after so many minutes over this power of the °C (ISO 13571).
    CLOTHED_MINUTES: f32 = 4.1e8;
    CLOTHED_POWER: f32 = 3.61;
    UNCLOTHED_MINUTES: f32 = 5e7;
    UNCLOTHED_POWER: f32 = 3.4;
    /// Frantzich and Nilsson's line: m/s in clear air, and m/s lost for each 1/m. People keep the third as a share.
    CLEAR_SPEED: f32 = 0.706;
    SPEED_LOST: f32 = 0.057;
    LEAST_SHARE: f32 = 0.1;
    /// Fridolf et al. lose so many m/s for each metre that visibility is under the second, down to the third, m/s.
    LOST_PER_METRE: f32 = 0.34;
    AMPLE_VISIBILITY: f32 = 3.0;
    GROPING_SPEED: f32 = 0.2;
    /// Their visibility is this over the extinction, which counts as at least the second, 1/m.
    REFLECTING: f32 = 2.0;
    LEAST_EXTINCTION: f32 = 0.01;
}

/// FDS calls the air clear from this visibility on, m.
pub const CLEAR_VIEW: f32 = 30.0;
/// Routes weigh air that overcomes people in this many seconds as thick smoke.
const HARMFUL_WITHIN: f32 = 600.0;

pub type Air = [f32; 5];
pub const FRESH_AIR: Air = [0.0, 0.0, 0.0, FRESH_O2, ROOM_TEMPERATURE];

#[derive(Clone, Copy, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
enum LawName {
    FrantzichNilsson,
    Fridolf,
}

/// A name in a scenario, and a `u32` in a shader.
#[repr(transparent)]
#[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(from = "LawName", into = "LawName")]
#[schemars(with = "LawName", inline)]
pub struct Law(pub u32);

impl From<LawName> for Law {
    fn from(name: LawName) -> Self {
        Self(name as u32)
    }
}

impl From<Law> for LawName {
    fn from(law: Law) -> Self {
        if law.0 == FRIDOLF { Self::Fridolf } else { Self::FrantzichNilsson }
    }
}

impl Shared for Law {
    const WGSL: &'static str = "u32";
}

/// The dislike of smoke grows with the square of its severity up to the first, and evenly up to the second.
const SQUARED_UP_TO: f32 = 2.0;
const WORST_SEVERITY: f32 = 50.0;

settings! {
    /// What [smoke](smoke.md) does to people, and when conditions count as having turned.
    Smoke {
        /// How smoke slows people: `frantzich-nilsson` or `fridolf`.
        law: Law = Law(FRANTZICH_NILSSON);
        /// The height over a floor at which people breathe and see, m.
        head_height: f32 = 1.8, 0.1..=10.0;
        /// Visibility times extinction: 3 for signs that reflect light, and 8 for those that emit it.
        visibility_factor: f32 = 3.0, 0.1..=100.0;
        /// The extinction that alarms those who meet it, 1/m. Ours.
        noticed: f32 = 0.1, 0.0001..=1e6;
        /// Above this extinction smoke is thick: it ends a delay or a stay, and frightens in full, 1/m. Ours.
        thick: f32 = 1.0, 0.0001..=1e6;
        /// The intensity of the hazard that thick smoke frightens as. Ours.
        fright: f32 = 0.5, 0.0..=1000.0;
        /// The extra cost of a metre of smoke that is just thick, in metres. Ours.
        aversion: f32 = 5.0, 0.0..=1000.0;
        /// People fall at this toxic dose, or at this dose of heat.
        threshold: f32 = 1.0, 0.001..=1e6;
        /// Whether the dose of heat is that of clothed people.
        clothed: super::settings::Flag = true.into();
        /// Conditions have turned where the visibility is below this, m.
        visibility_limit: f32 = 10.0, 0.0..=1000.0;
        /// Or the temperature is above this, °C.
        temperature_limit: f32 = 60.0, 20.0..=5000.0;
        /// Or CO is above this, ppm.
        co_limit: f32 = 1400.0, 0.0..=1e6;
        /// Or CO₂ is above this, % by volume.
        co2_limit: f32 = 5.0, 0.0..=100.0;
        /// Or O₂ is below this, % by volume.
        o2_limit: f32 = 15.0, 0.0..=20.0;
    }
}

/// The toxic dose a second (Purser).
#[inline]
pub fn toxic_rate(air: &Air) -> f32 {
    let [_, co, co2, o2, _] = *air;
    let mut a_minute = 0.0;
    if co > 0.0 {
        let hyperventilation =
            if co2 > 0.0 { (BREATH_SLOPE * co2 + BREATH_OFFSET).exp() / RESTING_BREATH } else { 1.0 };
        a_minute = CO_FACTOR * co.powf(CO_POWER) * hyperventilation;
    }
    if o2 < LOW_O2 {
        a_minute += (HYPOXIA_SLOPE * (FRESH_O2 - o2) - HYPOXIA_OFFSET).exp();
    }
    a_minute / MINUTE
}

impl Smoke {
    /// What is left of a speed.
    #[inline]
    pub fn slowed(&self, speed: f32, extinction: f32) -> f32 {
        if self.law.0 == FRIDOLF {
            let visibility = REFLECTING / extinction.max(LEAST_EXTINCTION);
            speed.min((speed - LOST_PER_METRE * (AMPLE_VISIBILITY - visibility)).max(GROPING_SPEED))
        } else {
            speed * (1.0 - SPEED_LOST / CLEAR_SPEED * extinction).max(LEAST_SHARE)
        }
    }

    /// The dose of heat a second (ISO 13571).
    #[inline]
    pub fn heat_rate(&self, air: &Air) -> f32 {
        let temperature = air[TEMPERATURE as usize];
        if temperature <= WARM {
            0.0
        } else if self.clothed.is_on() {
            temperature.powf(CLOTHED_POWER) / (MINUTE * CLOTHED_MINUTES)
        } else {
            temperature.powf(UNCLOTHED_POWER) / (MINUTE * UNCLOTHED_MINUTES)
        }
    }

    /// In metres, and at most `furthest`.
    #[inline(always)]
    pub fn sight(&self, furthest: f32, extinction: f32) -> f32 {
        if extinction * furthest > self.visibility_factor { self.visibility_factor / extinction } else { furthest }
    }

    pub fn has_turned(&self, air: &Air) -> bool {
        let [extinction, co, co2, o2, temperature] = *air;
        extinction * self.visibility_limit > self.visibility_factor
            || co > self.co_limit
            || co2 > self.co2_limit
            || o2 < self.o2_limit
            || temperature > self.temperature_limit
    }

    /// What a metre of this air adds to a route, in metres: the time that it loses, and the dislike of it.
    pub fn route_cost(&self, air: &Air, speed: f32) -> f32 {
        let extinction = air[EXTINCTION as usize];
        let harm = toxic_rate(air).max(self.heat_rate(air)) * HARMFUL_WITHIN / self.threshold;
        let severity = (extinction / self.thick).max(harm).min(WORST_SEVERITY);
        speed / self.slowed(speed, extinction) - 1.0 + self.aversion * severity * severity.min(SQUARED_UP_TO)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;

    #[test]
    fn the_laws_give_their_worked_values() {
        let usual = Smoke::default();
        for (extinction, share) in [(1.0, 0.91926), (3.0, 0.75779), (10.0, 0.19263), (20.0, 0.1)] {
            assert_near(usual.slowed(1.0, extinction), share, 1e-5);
        }
        let fridolf = Smoke { law: Law(FRIDOLF), ..usual };
        for (speed, extinction, left) in [(1.25, 1.0, 0.91), (1.25, 0.0, 1.25), (1.0, 10.0, 0.2), (0.1, 10.0, 0.1)] {
            assert_near(fridolf.slowed(speed, extinction), left, 1e-5);
        }
        assert_near(1.0 / toxic_rate(&[0.0, 1000.0, 2.0, 15.0, 20.0]), 981.7, 0.1);
        assert_eq!([toxic_rate(&FRESH_AIR), usual.heat_rate(&FRESH_AIR)], [0.0; 2]);
    }
}
