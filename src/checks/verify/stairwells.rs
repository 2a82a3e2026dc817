//! U-shaped stairs of 1.2 m, and the merge at their landings.

use super::forces::peak_force;
use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::{Rectangle, ScenarioBuilder};
use crate::error::Result;
use crate::run::trial::Trial;
use crate::studies::statistics::{Sample, listed};
use std::ops::RangeInclusive;

/// People/s. The SFPE hand method gives 0.91.
pub const FLOWS: RangeInclusive<f64> = 0.85..=1.3;
/// The share of a merge that comes from the floor (Boyce, Purser and Shields 2012; Galea et al. 2008).
pub const FLOOR_SHARES: RangeInclusive<f64> = 0.4..=0.65;
const STOREY: f64 = 3.6;

#[derive(Clone, Copy)]
pub enum Turn {
    Left,
    Right,
}

/// Two storeys over the ground, each a room with a door of 0.9 m onto its landing. `people` are the lower's and the upper's.
fn stairwell(turn: Turn, people: [usize; 2]) -> ScenarioBuilder {
    let side = match turn {
        Turn::Left => 1.0,
        Turn::Right => -1.0,
    };
    let placed = |[left, bottom, right, top]: Rectangle| [side * left, bottom, side * right, top];
    let landing = placed([0.2, 0.0, 1.6, 2.6]);
    let room = placed([-8.0, -3.0, 0.0, 6.0]);
    let storey = [room, placed([0.0, 0.85, 0.2, 1.75]), landing];
    let mut builder = ScenarioBuilder::of(&[landing, placed([0.3, -1.5, 1.5, 0.0])])
        .floor(STOREY, &storey)
        .floor(2.0 * STOREY, &storey);
    for level in 1..=2 {
        let half_landing = 2 + level;
        builder = builder
            .floor((level as f64 - 0.5) * STOREY, &[placed([4.4, 0.0, 5.6, 2.6])])
            .stair(level, placed([1.6, 0.0, 1.6, 1.2]), half_landing, placed([4.4, 0.0, 4.4, 1.2]))
            .stair(half_landing, placed([4.4, 1.4, 4.4, 2.6]), level - 1, placed([1.6, 1.4, 1.6, 2.6]))
            .crowd(room, format!("floor = {level}; count = {}; profile = 'adult'", people[level - 1]));
    }
    builder.exit("", placed([0.3, -1.5, 1.5, -1.0])).set("duration", 400)
}

pub fn flow(runner: &Runner, turn: Turn) -> Result<Sample> {
    runner.sample(&stairwell(turn, [0, 100]), 0.0, |trial| trial.steady_flow(&["left"]))
}

/// What two storeys' people make of one stair.
pub struct Merge {
    /// Of the sixty who leave after the first from the upper storey, the share who come from the lower.
    pub floor_share: Sample,
    pub peak_density: Sample,
    pub peak_force: Sample,
}

pub fn merge(runner: &Runner, turn: Turn) -> Result<Merge> {
    const EACH: usize = 90;
    const MERGING: usize = 60;
    let share = |trial: &Trial| {
        let mut left: Vec<(f64, bool)> = Vec::new();
        for (id, mind) in trial.outcome.minds.iter().enumerate() {
            left.extend(trial.outcome.exit_time(mind).map(|time| (time, id < EACH)));
        }
        left.sort_by(|a, b| a.0.total_cmp(&b.0));
        let merged = left.iter().map(|person| person.1).skip_while(|&from_lower| from_lower).take(MERGING);
        merged.filter(|&from_lower| from_lower).count() as f64 / MERGING as f64
    };
    let measure = |trial: &Trial| [share(trial), trial.summary.peak_density, peak_force(trial)];
    let runs = runner.runs(|_| stairwell(turn, [EACH, EACH]).set("duration", 130), 0.0, measure)?;
    let [floor_share, peak_density, peak_force] = [0, 1, 2].map(|index| runs.iter().map(|run| run[index]).collect());
    Ok(Merge { floor_share, peak_density, peak_force })
}

pub fn flows(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let flows = [flow(runner, Turn::Left)?, flow(runner, Turn::Right)?];
    let holds = flows.iter().all(|flow| FLOWS.contains(&flow.mean()));
    findings.add("People/s down 1.2 m, turning left and right", "0.85 to 1.3", listed(&flows, 2), holds).of(&flows);
    let difference = (flows[0].mean() / flows[1].mean() - 1.0).abs();
    findings.add("The two differ by", "at most 5%", format!("{:.1}%", 100.0 * difference), difference <= 0.05);
    Ok(())
}

pub fn merging(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let shares = [merge(runner, Turn::Left)?.floor_share, merge(runner, Turn::Right)?.floor_share];
    let holds = shares.iter().all(|share| FLOOR_SHARES.contains(&share.mean()));
    findings
        .add("The floor's share at a landing, turning left and right", "0.40 to 0.65", listed(&shares, 2), holds)
        .of(&shares);
    Ok(())
}
