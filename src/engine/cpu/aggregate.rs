//! Sums the crowd up for the timeline, and notes who has got anywhere.

use super::Cpu;
use super::scene::{CHUNK, Scene};
use crate::engine::Totals;
use crate::engine::records::{PROGRESS, Sample};
use crate::model::records::{INSIDE, LEFT, TRAPPED};
use glam::Vec3;
use rayon::prelude::*;

impl Cpu {
    /// `samples` may be empty, and each is then taken only for as long as it is needed.
    pub(super) fn aggregate(&mut self, samples: &[Sample]) -> Totals {
        let mut anchors = std::mem::take(&mut self.state.anchors);
        let scene = &self.scene;
        let time = self.scene.time(self.state.clock.step);
        let nobody = || Totals {
            floors: vec![[0; 2]; scene.setup.floors as usize],
            zones: vec![(0, 0); scene.setup.zones as usize],
            ..Default::default()
        };
        let size = 8 * CHUNK;
        let origins = &scene.world.people.origins;
        let sum_up = anchors.par_chunks_mut(size).enumerate().map(|(chunk, anchors)| {
            let mut totals = nobody();
            for (id, anchor) in (chunk * size..).zip(anchors) {
                let sample = &samples.get(id).copied().unwrap_or_else(|| self.sample(id));
                totals.add_person(sample, origins[id].surface);
                totals.add_progress(sample, anchor, time);
                scene.add_to_zones(sample, &mut totals);
            }
            totals
        });
        let totals = sum_up.reduce(nobody, Totals::merged);
        self.state.anchors = anchors;
        totals
    }
}

impl Scene {
    /// A zone reaches onto the flights that meet its floor.
    fn add_to_zones(&self, sample: &Sample, totals: &mut Totals) {
        for (zone, (people, speeds)) in self.zones.list.iter().zip(&mut totals.zones) {
            let surface = &self.world.terrain.mesh.surfaces[sample.surface() as usize];
            let is_on_floor =
                sample.is_present() && (surface.start_floor == zone.floor || surface.end_floor == zone.floor);
            if is_on_floor && self.zones.holds(zone, sample.position) {
                *people += 1;
                *speeds += Totals::term(sample.speed);
            }
        }
    }
}

impl Totals {
    fn add_person(&mut self, sample: &Sample, first_surface: u32) {
        self.statuses[sample.status() as usize] += 1;
        if !matches!(sample.status(), INSIDE | TRAPPED) {
            return;
        }
        self.states[sample.state() as usize] += 1;
        self.most_panic = self.most_panic.max(sample.panic);
        self.most_pressure = self.most_pressure.max(sample.pressure);
        let values = [sample.panic, sample.speed, sample.strength_used, sample.heart_rate, sample.fatigue];
        for (sum, value) in self.sums.iter_mut().zip(values) {
            *sum = sum.wrapping_add(Self::term(value));
        }
        if sample.responds() {
            return;
        }
        self.floors[sample.floor as usize][0] += 1;
        if sample.surface() == first_surface {
            self.floors[first_surface as usize][1] += 1;
        }
    }

    fn add_progress(&mut self, sample: &Sample, anchor: &mut Vec3, time: f32) {
        let is_watched = sample.wants_out() || sample.status() == LEFT;
        if !is_watched || anchor.truncate().distance_squared(sample.position) > PROGRESS * PROGRESS {
            *anchor = sample.position.extend(time);
        }
        self.wanting_out += u32::from(sample.wants_out());
        if is_watched {
            self.last_progress = self.last_progress.max(anchor.z);
        }
    }

    fn merged(mut self, other: Self) -> Self {
        let add = |own: &mut [u32], others: &[u32]| own.iter_mut().zip(others).for_each(|(own, other)| *own += other);
        add(&mut self.statuses, &other.statuses);
        add(&mut self.states, &other.states);
        add(self.floors.as_flattened_mut(), other.floors.as_flattened());
        for (sum, other) in self.sums.iter_mut().zip(other.sums) {
            *sum = sum.wrapping_add(other);
        }
        for (zone, other) in self.zones.iter_mut().zip(other.zones) {
            *zone = (zone.0 + other.0, zone.1 + other.1);
        }
        self.most_panic = self.most_panic.max(other.most_panic);
        self.most_pressure = self.most_pressure.max(other.most_pressure);
        self.wanting_out += other.wanting_out;
        self.last_progress = self.last_progress.max(other.last_progress);
        self
    }
}
