//! A crowd's per-person values, drawn from the seed.

use crate::model::records::Traits;
use crate::scenario::crowd::{Attribute, Crowd};
use crate::scenario::profile::{speed_at_age, stair_speeds_at_age};
use crate::scenario::rate::Arrivals;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::ops::Range;

pub struct Draws<'a> {
    pub seed: u64,
    pub index: usize,
    pub crowd: &'a Crowd,
    pub count: usize,
    /// Of indices in the crowd; none where everyone is alone.
    pub parties: Vec<Range<usize>>,
}

impl Draws<'_> {
    /// Each crowd and purpose has its own stream, so that changing one key leaves the other draws alone.
    pub fn stream(&self, purpose: &str) -> Pcg64Mcg {
        let absorb = |state: u64, word: u64| Pcg64Mcg::seed_from_u64(state ^ word).random::<u64>();
        Pcg64Mcg::seed_from_u64(
            [self.seed, self.index as u64].into_iter().chain(purpose.bytes().map(u64::from)).fold(0, absorb),
        )
    }

    /// Empty where the key is left out.
    pub fn of(&self, attribute: &Attribute) -> Vec<f32> {
        attribute
            .value
            .map_or(Vec::new(), |value| value.draw(self.count, &attribute.allowed, &mut self.stream(attribute.key)))
    }

    /// For each person, whether something with the attribute's chance is so.
    pub fn tosses(&self, attribute: &Attribute) -> Vec<bool> {
        let mut coin = self.stream(&format!("{} toss", attribute.key));
        self.of(attribute).into_iter().map(|chance| coin.random::<f32>() < chance).collect()
    }

    pub fn radii(&self) -> Vec<f32> {
        self.of(&self.crowd.attributes().radius)
    }

    /// When each is due, counted from when they `enter`. Random arrivals are those of a Poisson process with this many in all.
    fn arrivals(&self) -> Vec<f32> {
        let Some(rate) = &self.crowd.rate else { return vec![0.0; self.count] };
        let mut before: Vec<f64> = (0..self.count).map(|people| people as f64).collect();
        if self.crowd.arrivals == Some(Arrivals::Random) {
            let mut random = self.stream("arrivals");
            before.fill_with(|| random.random::<f64>() * self.count as f64);
            before.sort_by(f64::total_cmp);
        }
        before.into_iter().map(|people| rate.time_of(people) as f32).collect()
    }

    pub fn traits(&self, common: &Traits, radii: &[f32]) -> Vec<Traits> {
        let all = self.crowd.attributes();
        let [speed, for_age, max_speed, up, down] =
            [all.speed, all.speed_for_age, all.max_speed, all.stair_speed_up, all.stair_speed_down]
                .map(|it| self.of(&it));
        let [mass, age, delay, enter, training, hope, urgency] =
            [all.mass, all.age, all.delay, all.enter, all.training, all.hope, all.urgency].map(|it| self.of(&it));
        let ocean = [all.openness, all.conscientiousness, all.extraversion, all.agreeableness, all.neuroticism]
            .map(|it| self.of(&it));
        let (start_speed, male) = (self.of(&all.start_speed), self.tosses(&all.male));
        let herding = self.of(&all.herding);
        let arrivals = self.arrivals();
        let person = |i: usize| {
            let speed = speed.get(i).copied().unwrap_or_else(|| for_age[i] * speed_at_age(age[i]));
            let speed = if self.crowd.cap_speed == Some(true) { speed.min(max_speed[i]) } else { speed };
            let stairs = stair_speeds_at_age(age[i]);
            Traits {
                speed,
                max_speed: max_speed[i].max(speed),
                start_speed: start_speed[i],
                stair_speed_up: up.get(i).copied().unwrap_or(stairs.0.min(speed)),
                stair_speed_down: down.get(i).copied().unwrap_or(stairs.1.min(speed)),
                radius: radii[i],
                mass: mass[i],
                age: age[i],
                male: male[i].into(),
                openness: ocean[0][i],
                conscientiousness: ocean[1][i],
                extraversion: ocean[2][i],
                agreeableness: ocean[3][i],
                neuroticism: ocean[4][i],
                training: training[i],
                hope: hope[i],
                urgency: urgency[i],
                delay: delay[i],
                herding: herding[i],
                due: enter.get(i).copied().unwrap_or(0.0) + arrivals[i],
                ..*common
            }
        };
        (0..self.count).map(person).collect()
    }
}
