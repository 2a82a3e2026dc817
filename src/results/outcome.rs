//! How a run ended.

use crate::engine::records::{Car, Dose, Peak};
use crate::engine::{Gathered, Reading};
use crate::error::Result;
use crate::model::records::{LEFT, Mind, Strain, TRAPPED, WAITING};
use crate::simulation::Simulation;
use crate::world::World;
use crate::world::routes::Tally;
use crate::world::smoke::survey::Survey;
use std::sync::Arc;

/// How a run ended.
pub struct Outcome {
    pub world: Arc<World>,
    pub last: Reading,
    pub minds: Vec<Mind>,
    pub strains: Vec<Strain>,
    /// Both are empty where there is no smoke. The second is by tile.
    pub doses: Vec<Dose>,
    pub aset: Vec<f32>,
    pub peaks: Vec<Peak>,
    pub cars: Vec<Car>,
    /// Each place where people may queue, as in `door east`.
    pub queues: Vec<(String, Tally)>,
}

impl Outcome {
    /// The simulation cannot go on after it.
    pub fn of(simulation: &mut Simulation) -> Result<Self> {
        let Gathered { last, minds, strains, doses, peaks, cars } = simulation.engine.outcome()?;
        let log = &simulation.planner.log;
        let queues = log.names.iter().cloned().zip(log.tallies.iter().copied()).collect();
        let world = simulation.world.clone();
        let aset = if doses.is_empty() { Vec::new() } else { Survey::of(&world).aset()?.to_vec() };
        Ok(Self { world, last, minds, strains, doses, aset, peaks, cars, queues })
    }

    /// Whether someone has got to a refuge, and stays there.
    pub fn is_sheltered(&self, id: usize) -> bool {
        self.minds[id].status == TRAPPED && self.minds[id].stays_until > 0.0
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

    /// In this run, without what people had spent before it, J.
    pub fn mean_work(&self) -> f64 {
        let each = self
            .minds
            .iter()
            .zip(&self.world.people.starts)
            .map(|(mind, start)| mind.strength_used - start.strength_used);
        each.map(f64::from).sum::<f64>() / self.minds.len().max(1) as f64
    }
}
