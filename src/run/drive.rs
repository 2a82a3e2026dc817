//! The loop that drives a simulation to its end, and records it on the way.

#[cfg(test)]
mod tests;

use super::frame_writer::{FrameWriter, with_frame_writer};
use crate::engine::records::Sample;
use crate::engine::{Aggregate, Ordered, Totals, Wanted};
use crate::error::Result;
use crate::model::records::{FALLEN, INSIDE, LEFT, TRAPPED, WAITING};
use crate::results::frames::{FrameRate, Framer, MomentSink};
use crate::results::recorder::Recorder;
use crate::results::stall::{self, STUCK_SECONDS};
use crate::simulation::Simulation;
use crate::world::records::Hazard;
use std::collections::VecDeque;

/// More than two readings are on order only while they take less than this.
const BYTES_ON_ORDER: usize = 32 << 20;
/// A jam that clears and forms again would otherwise repeat its warning without end.
const MOST_WARNINGS: usize = 5;

/// A run on its way. The engine is given a second's steps beyond whatever is waited for.
struct Drive<'a> {
    recorder: &'a mut Recorder,
    simulation: &'a mut Simulation,
    observer: &'a mut dyn Observer,
    rate: FrameRate,
    per_second: u32,
    end: u32,
    /// With their steps, the oldest first.
    on_order: VecDeque<(u32, Ordered)>,
    is_pausing: bool,
}

/// What the caller of `drive` sees of a run as it goes.
pub trait Observer {
    /// Called for each whole second.
    fn second(&mut self, _aggregate: &Aggregate) {}
    fn warn(&mut self, _warning: &str) {}
    /// Whether to pause at this whole second.
    fn pauses_at(&mut self, _second: u32) -> bool {
        false
    }
}

impl Observer for () {}

impl Drive<'_> {
    fn run(mut self, frame_writer: FrameWriter) -> Result<bool> {
        self.order()?;
        while let Some(&(step, _)) = self.on_order.front() {
            while self.may_go_on_past(step) && !self.is_pausing && self.has_room_to_order() {
                self.go_on()?;
            }
            let Some((_, Ordered { reading, aggregate })) = self.on_order.pop_front() else { break };
            if let Some(reading) = reading {
                frame_writer(reading)?;
            }
            let Some(aggregate) = aggregate else { continue };
            let aggregate = self.simulation.wait_for(aggregate)?;
            self.record_second(&aggregate, frame_writer)?;
            if !self.recorder.is_over(&aggregate) {
                continue;
            }
            // The engine may be a second further already. Those who remain are recorded for that second too.
            self.end = self.end.min(step + self.per_second);
            if aggregate.totals.count(LEFT) == self.simulation.world.people.traits.len() {
                self.get_a_second_past(step, &mut |_| Ok(()))?;
                if let Some(replay) = &mut self.recorder.replay {
                    replay.end_at(step);
                }
                return Ok(true);
            }
        }
        Ok(self.simulation.step >= self.end)
    }

    fn may_go_on_past(&self, step: u32) -> bool {
        self.next_stop() <= step + self.per_second && self.simulation.step < self.end
    }

    fn has_room_to_order(&self) -> bool {
        let readings = self.on_order.iter().filter(|(_, ordered)| ordered.reading.is_some()).count();
        readings < 2 || readings * self.simulation.world.people.traits.len() * size_of::<Sample>() < BYTES_ON_ORDER
    }

    /// The next step at which anything is recorded.
    fn next_stop(&self) -> u32 {
        let step = self.simulation.step;
        let for_replay = self.recorder.replay.as_ref().map_or(u32::MAX, |replay| replay.next_step_after(step));
        (step + 1).next_multiple_of(self.per_second).min(self.rate.next_step_after(step)).min(for_replay).min(self.end)
    }

    fn go_on(&mut self) -> Result<()> {
        let step = self.next_stop();
        self.simulation.advance_to(step)?;
        self.is_pausing |= step.is_multiple_of(self.per_second) && self.observer.pauses_at(step / self.per_second);
        self.order()
    }

    /// The engine may be there already. Going there in any case makes what follows the same, whenever the run is paused.
    fn get_a_second_past(&mut self, step: u32, frame_writer: FrameWriter) -> Result<()> {
        while self.may_go_on_past(step) {
            for (_, ordered) in &mut self.on_order {
                ordered.reading.take().map_or(Ok(()), &mut *frame_writer)?;
            }
            self.go_on()?;
        }
        Ok(())
    }

    fn order(&mut self) -> Result<()> {
        let step = self.simulation.step;
        let wanted = Wanted {
            reading: self.rate.needs(step),
            aggregate: step.is_multiple_of(self.per_second),
            replay_frame: self.recorder.replay.as_mut().and_then(|replay| replay.slot_at(step)),
        };
        self.on_order.push_back((step, self.simulation.order(wanted)?));
        Ok(())
    }

    fn record_second(&mut self, aggregate: &Aggregate, frame_writer: FrameWriter) -> Result<()> {
        let time = f64::from(aggregate.clock.step / self.per_second);
        if self.recorder.timeline.last_time() >= Some(time) {
            return Ok(());
        }
        self.recorder.timeline.add(&self.simulation.world, aggregate);
        self.observer.second(aggregate);
        let was_stalled =
            std::mem::replace(&mut self.recorder.stalled, stall::is_standstill(&aggregate.totals, time as f32));
        if self.recorder.stalled && !was_stalled && self.recorder.warnings.len() < MOST_WARNINGS {
            self.get_a_second_past(aggregate.clock.step, frame_writer)?;
            let reading = self.simulation.reading()?;
            if let Some(warning) = stall::warning(&self.simulation.world, time, &reading) {
                self.observer.warn(&warning);
                self.recorder.warnings.push(warning);
            }
        }
        Ok(())
    }
}

impl Recorder {
    /// Runs until all who can leave have left or the duration is over, and returns true; or until the observer
    /// pauses, and returns false.
    pub fn drive(
        &mut self,
        simulation: &mut Simulation,
        sink: MomentSink,
        observer: &mut dyn Observer,
    ) -> Result<bool> {
        let world = self.world.clone();
        let rate = self.framer.rate;
        let per_second = world.spec.model.steps_per_second();
        let end = world.spec.model.steps_in(world.spec.duration);
        let mut framer = std::mem::replace(&mut self.framer, Framer::new(&world, 0.0));
        let on_order = VecDeque::new();
        let drive = Drive { recorder: self, simulation, observer, rate, per_second, end, on_order, is_pausing: false };
        let finished = with_frame_writer(&world, &mut framer, sink, |frame_writer| drive.run(frame_writer));
        self.framer = framer;
        let finished = finished?;
        if let Some(replay) = &mut self.replay {
            replay.fetch(&mut *simulation.engine)?;
        }
        Ok(finished)
    }

    fn is_over(&self, Aggregate { clock, totals, .. }: &Aggregate) -> bool {
        // Those who have left may have a counting line still to cross.
        let all_are_counted =
            self.world.spec.line.is_empty() || clock.present == totals.standing() + totals.count(FALLEN) as u32;
        totals.count(INSIDE) + totals.count(WAITING) == 0
            && (totals.count(TRAPPED) == 0 || self.has_seen_enough_of_the_trapped(clock.step, totals))
            && all_are_counted
    }

    /// They are watched for as long as a lethal area or a dose may yet overcome them, and until they have come to a standstill.
    fn has_seen_enough_of_the_trapped(&self, step: u32, totals: &Totals) -> bool {
        let spec = &self.world.spec;
        let time = self.world.spec.model.time_at(step) as f32;
        let may_spread = |hazard: &Hazard| {
            let is_to_come = (time - STUCK_SECONDS..spec.duration as f32).contains(&hazard.start);
            hazard.deadly > 0.0 && time < hazard.end && (is_to_come || hazard.advance(time - STUCK_SECONDS) > 0.0)
        };
        // A crowd that jostles at a safe distance may never stand quite still.
        let inside = self.timeline.column("inside");
        let is_long_over = inside.iter().rev().take_while(|&&count| count == 0.0).count() as f32 > 2.0 * STUCK_SECONDS;
        let is_at_rest = is_long_over || self.stalled || totals.wanting_out == 0;
        is_at_rest && !self.world.terrain.smoke.can_harm() && !self.world.terrain.hazards.iter().any(may_spread)
    }
}
