//! How a run ended.

use crate::engine::records::{Car, Dose, Peak, Ticket};
use crate::engine::{Gathered, Reading};
use crate::error::Result;
use crate::model::records::{INSIDE, LEFT, Mind, RESPONDS, SHELTERING, Strain, TRAPPED, WAITING};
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
    /// Empty where nobody stays anywhere.
    pub tickets: Vec<Ticket>,
    /// Each place where people may queue, as in `door east`.
    pub queues: Vec<(String, Tally)>,
}

impl Outcome {
    /// The simulation cannot go on after it.
    pub fn of(simulation: &mut Simulation) -> Result<Self> {
        let Gathered { last, minds, strains, doses, peaks, cars, tickets } = simulation.engine.outcome()?;
        let log = &simulation.planner.log;
        let queues = log.names.iter().cloned().zip(log.tallies.iter().copied()).collect();
        let world = simulation.world.clone();
        let aset = if doses.is_empty() { Vec::new() } else { Survey::of(&world).aset()?.to_vec() };
        Ok(Self { world, last, minds, strains, doses, aset, peaks, cars, tickets, queues })
    }

    /// Whether someone has got to a refuge, and stays there.
    pub fn is_sheltered(&self, id: usize) -> bool {
        self.minds[id].status == TRAPPED && self.minds[id].activity == SHELTERING
    }

    pub fn responds(&self, id: usize) -> bool {
        self.world.people.traits[id].manner & RESPONDS != 0
    }

    /// The ids of all but the responders.
    pub fn occupants(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.minds.len()).filter(|&id| !self.responds(id))
    }

    /// Whether someone has yet to pass a waypoint of their `via`, or has passed the last on a site without exits.
    pub fn is_on_a_journey(&self, id: usize) -> bool {
        let (mind, crowd) = (&self.minds[id], self.world.crowd_of(id));
        let is_under_way = mind.leg < self.world.people.traits[id].last_leg || self.world.spec.exit.is_empty();
        matches!(mind.status, WAITING | INSIDE) && !crowd.via.is_empty() && is_under_way
    }

    /// When they were out, or in the refuge in which they have stayed.
    pub fn safe_time(&self, id: usize) -> Option<f64> {
        // The ticket learns of an arrival a tick later.
        let now = self.world.spec.model.time_at(self.last.clock.step);
        let arrived = || Some(self.tickets[id].arrived_at.into()).filter(|&time| time > 0.0).unwrap_or(now);
        self.exit_time(&self.minds[id]).or(self.is_sheltered(id).then(arrived))
    }

    /// `None` while any occupant is neither out nor in a refuge.
    pub fn time_to_safety(&self) -> Option<f64> {
        self.latest(|id| self.safe_time(id))
    }

    fn latest(&self, time: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        self.occupants().try_fold(0.0, |latest: f64, id| Some(latest.max(time(id)?)))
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

    /// `None` while any occupant remains.
    pub fn evacuation_time(&self) -> Option<f64> {
        self.latest(|id| self.exit_time(&self.minds[id]))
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
