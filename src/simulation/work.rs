//! Whether a GPU would be quicker than the CPU engine. docs/performance.md has the measurements behind the estimate.

use crate::engine::gpu::MOST_PLACES;
use crate::scenario::spec::Spec;
use crate::words::{grouped, people};
use crate::world::World;

/// How long a run lasts is known only afterwards. People are taken to be inside for this long, unless its duration is less.
const USUAL_SECONDS: f64 = 100.0;
/// One thread's time for a person and a simulated second, s.
const CPU_PER_PERSON: f64 = 6e-6;
/// A run has work for one thread in so many people, and gains by this power of its threads.
const PEOPLE_PER_THREAD: f64 = 500.0;
const GAIN_OF_THREADS: f64 = 0.7;
/// A GPU's times, s: to open it and to have its kernels; and for a simulated second of a batch, and of each person in it.
const GPU_START: f64 = 0.25;
const GPU_PER_BATCH: f64 = 1.5e-3;
const GPU_PER_PERSON: f64 = 0.2e-6;

/// Some runs that are much alike.
#[derive(Clone, Copy, Default)]
pub struct Work {
    /// In each run.
    pub people: usize,
    pub seconds: f64,
    pub runs: usize,
    /// The most runs that can be under way together.
    pub at_once: usize,
}

impl Work {
    pub fn of(world: &World) -> Self {
        Self { people: world.people.traits.len(), ..Self::stated_in(&world.spec) }
    }

    /// At least: a crowd that is given by its density has no number yet.
    pub fn stated_in(spec: &Spec) -> Self {
        let people = spec.crowd.iter().filter_map(|crowd| crowd.stated_size()).fold(0, usize::saturating_add);
        Self { seconds: spec.duration.min(USUAL_SECONDS), ..Self::of_runs(1, people) }
    }

    pub fn of_runs(runs: usize, people: usize) -> Self {
        Self { people, seconds: USUAL_SECONDS, runs, at_once: runs }
    }

    pub fn is_quicker_on_a_gpu(&self, threads: usize) -> bool {
        let [people, runs, threads] = [self.people, self.runs, threads].map(|count| count as f64);
        let at_once = (self.at_once as f64).max(1.0);
        let threads_of_a_run = (threads / at_once).min(people / PEOPLE_PER_THREAD).max(1.0);
        let on_cpu = runs * people * CPU_PER_PERSON / (at_once.min(threads) * threads_of_a_run.powf(GAIN_OF_THREADS));
        let on_gpu = runs * (GPU_PER_BATCH / at_once.min(MOST_PLACES as f64) + people * GPU_PER_PERSON);
        GPU_START + self.seconds * on_gpu < self.seconds * on_cpu
    }

    pub fn in_words(&self) -> String {
        if self.runs == 1 {
            people(self.people)
        } else {
            format!("{} runs of {}", grouped(self.runs), people(self.people))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gpu_is_taken_for_many_people_or_many_runs_and_sooner_with_few_cores() {
        // Each of these was timed on both engines, with an H100 and 16 threads.
        for (runs, people, is_quicker) in
            [(1, 19, false), (1, 300, false), (128, 300, false), (1, 3000, true), (64, 3000, true), (1, 20_000, true)]
        {
            assert_eq!(Work::of_runs(runs, people).is_quicker_on_a_gpu(16), is_quicker, "{runs} of {people}");
        }
        assert!(Work::of_runs(1, 1000).is_quicker_on_a_gpu(1) && !Work::of_runs(1, 1000).is_quicker_on_a_gpu(16));
        assert!(!Work { seconds: 1.0, ..Work::of_runs(1, 20_000) }.is_quicker_on_a_gpu(16));
    }
}
