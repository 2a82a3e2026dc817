//! Drives a simulation to its end, and keeps what is seen on the way.

use super::frames::{Framer, Sink};
use super::replay::Replay;
use super::stall::{STUCK_SECONDS, Watch};
use super::timeline::Timeline;
use crate::engine::records::Peak;
use crate::engine::{Gathered, Reading};
use crate::error::Result;
use crate::model::records::{LEFT, Mind, Strain, TRAPPED, WAITING};
use crate::simulation::Simulation;
use crate::world::World;
use crate::world::records::Hazard;
use std::sync::Arc;

pub struct Recorder {
    world: Arc<World>,
    pub framer: Framer,
    pub timeline: Timeline,
    pub watch: Watch,
    pub replay: Option<Replay>,
    /// Those of the run, not of the scenario.
    pub warnings: Vec<String>,
}

/// What the caller of `drive` sees of a run as it goes.
pub trait Observer {
    /// Called for each whole second.
    fn second(&mut self, _reading: &Reading) {}
    fn warn(&mut self, _warning: &str) {}
    /// Whether to pause at this whole second.
    fn pauses_at(&mut self, _second: u32) -> bool {
        false
    }
}

impl Observer for () {}

/// How a run ended.
pub struct Outcome {
    pub world: Arc<World>,
    pub last: Reading,
    pub minds: Vec<Mind>,
    pub strains: Vec<Strain>,
    pub peaks: Vec<Peak>,
}

impl Recorder {
    pub fn new(world: &Arc<World>, fps: f64) -> Self {
        Self {
            world: world.clone(),
            framer: Framer::new(world, fps),
            timeline: Timeline::new(world),
            watch: Watch::default(),
            replay: None,
            warnings: Vec::new(),
        }
    }

    /// Runs until all who can leave have left or the duration is over, and returns true; or until the observer
    /// pauses, and returns false. One reading is recorded while the engine works towards the next.
    pub fn drive(
        &mut self,
        simulation: &mut Simulation,
        sink: &mut dyn Sink,
        observer: &mut dyn Observer,
    ) -> Result<bool> {
        let model = &self.world.spec.model;
        let (per_second, end, first) =
            (model.steps_per_second(), model.steps_in(self.world.spec.duration), simulation.step);
        simulation.order_reading()?;
        loop {
            let step = simulation.step;
            let stops = step >= end
                || (step > first && step.is_multiple_of(per_second) && observer.pauses_at(step / per_second));
            if !stops {
                let recorded = self
                    .framer
                    .next_step_after(step)
                    .min(self.replay.as_ref().map_or(u32::MAX, |replay| replay.next_step_after(step)));
                simulation.advance_to(end.min((step + 1).next_multiple_of(per_second)).min(recorded))?;
                simulation.order_reading()?;
            }
            let reading = simulation.take_reading()?;
            if step.is_multiple_of(per_second) && self.timeline.last_time() < Some((step / per_second).into()) {
                self.record_second(&reading, observer);
            }
            let is_over = step.is_multiple_of(per_second) && self.is_over(&reading);
            self.replay.iter_mut().for_each(|replay| replay.observe(&self.world, &reading));
            self.framer.observe(&self.world, reading, sink)?;
            let finished = step >= end || is_over;
            if finished && !stops {
                simulation.take_reading()?;
            }
            if finished || stops {
                return Ok(finished);
            }
        }
    }

    fn is_over(&self, reading: &Reading) -> bool {
        // Those who have left may have a counting line still to cross.
        let all_are_counted =
            || self.world.spec.line.is_empty() || reading.clock.present as usize == reading.present().count();
        reading.nobody_can_leave()
            && (reading.count(TRAPPED) == 0 || self.has_seen_enough_of_the_trapped(reading))
            && all_are_counted()
    }

    /// They are watched for as long as a lethal area may yet reach them, and until they have come to a standstill.
    fn has_seen_enough_of_the_trapped(&self, reading: &Reading) -> bool {
        let (spec, time) = (&self.world.spec, self.world.spec.model.time_at(reading.clock.step) as f32);
        let may_spread = |hazard: &Hazard| {
            let is_to_come = (time - STUCK_SECONDS..spec.duration as f32).contains(&hazard.start);
            hazard.deadly > 0.0 && time < hazard.end && (is_to_come || hazard.advance(time - STUCK_SECONDS) > 0.0)
        };
        // A crowd that jostles at a safe distance may never stand quite still.
        let inside = self.timeline.column("inside");
        let is_long_over = inside.iter().rev().take_while(|&&count| count == 0.0).count() as f32 > 2.0 * STUCK_SECONDS;
        let is_at_rest = is_long_over || self.watch.stalled;
        is_at_rest && !self.world.terrain.hazards.iter().any(may_spread)
    }

    fn record_second(&mut self, reading: &Reading, observer: &mut dyn Observer) {
        self.timeline.add(&self.world, reading);
        observer.second(reading);
        // A jam that clears and forms again would otherwise repeat itself without end.
        if let Some(warning) = self.watch.observe(&self.world, reading).filter(|_| self.warnings.len() < 5) {
            observer.warn(&warning);
            self.warnings.push(warning);
        }
    }
}

impl Outcome {
    pub fn of(simulation: &mut Simulation) -> Result<Self> {
        let Gathered { minds, strains, peaks } = simulation.engine.outcome()?;
        Ok(Self { world: simulation.world.clone(), last: simulation.reading()?, minds, strains, peaks })
    }

    pub fn exit_time(&self, mind: &Mind) -> Option<f64> {
        (mind.status == LEFT).then(|| self.world.spec.model.time_at(mind.ended_step))
    }

    /// The people present, summed over the steps. The engine's own count includes those who walk on after leaving.
    pub fn agent_steps(&self) -> u64 {
        let steps_inside = |mind: &Mind| {
            let until = if mind.status == LEFT { mind.ended_step } else { self.last.clock.step };
            u64::from(until.saturating_sub(self.world.spec.model.steps_in(mind.entered_at.into())))
        };
        self.minds.iter().filter(|mind| mind.status != WAITING).map(steps_inside).sum()
    }

    /// `None` while anyone remains.
    pub fn evacuation_time(&self) -> Option<f64> {
        self.minds.iter().try_fold(0.0, |latest: f64, mind| Some(latest.max(self.exit_time(mind)?)))
    }
}
