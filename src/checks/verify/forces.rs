//! The force in a row of people who push, and in a crowd that waits.

use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::{ScenarioBuilder, line};
use crate::error::Result;
use crate::run::trial::Trial;
use crate::studies::statistics::Sample;

/// People in a row, and the newtons with which they push (Fruin 1993).
pub const ROWS: [(u32, f64); 2] = [(3, 1370.0), (5, 3430.0)];
/// Calm people wait with less than this on them, N.
pub const CALM: f64 = 300.0;

/// Not a number, for a motion model that has no forces.
pub fn peak_force(trial: &Trial) -> f64 {
    trial.summary.peak_force.unwrap_or(f64::NAN)
}

/// The peak force in a row before a shut door, in passages of three widths by seed.
pub fn force_of_row(runner: &Runner, people: u32) -> Result<Sample> {
    let row = |seed: u64| {
        let half = [0.25, 0.275, 0.3][seed as usize % 3];
        let positions = (0..people).map(|place| [-0.3 - 0.45 * f64::from(place), 0.0]);
        ScenarioBuilder::of(&[[-4.0, -half, 2.0, half]])
            .with("door", format!("line = {}; opens = 100", line([0.0, -half, 0.0, half])))
            .exit("", [1.5, -half, 2.0, half])
            .people(positions, "urgency = 1")
            .set("duration", 10)
    };
    runner.runs(row, 0.0, peak_force).map(Sample)
}

pub fn rows(runner: &Runner, findings: &mut Findings) -> Result<()> {
    for (people, measured) in ROWS {
        let force = force_of_row(runner, people)?;
        let holds = (measured / 2.0..=measured * 2.0).contains(&force.mean());
        let expected = format!("{measured}, within a factor of 2");
        findings.add(format!("Newtons from {people} people in a row"), expected, force.shown(0), holds).of([&force]);
    }
    Ok(())
}

pub fn waiting(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let room = |door: &str| {
        ScenarioBuilder::of(&[[-12.0, -5.0, 0.0, 5.0], [0.0, -0.5, 2.0, 0.5]])
            .with("door", format!("line = {}; {door}", line([0.2, -0.5, 0.2, 0.5])))
            .exit("", [1.5, -0.5, 2.0, 0.5])
            .crowd([-12.0, -5.0, -1.0, 5.0], "count = 200")
    };
    let mut distances = Vec::new();
    for (what, door) in [("an open door", "opens = 0"), ("a door that is shut for two minutes", "opens = 120")] {
        let runs = runner.runs(|_| room(door), 0.0, |trial| (peak_force(trial), trial.summary.mean_distance))?;
        let force: Sample = runs.iter().map(|run| run.0).collect();
        let what = format!("Peak newtons among 200 calm people at {what}");
        findings.add(what, format!("under {CALM}"), force.shown(0), force.0.iter().all(|&it| it < CALM)).of([&force]);
        distances.push(runs.iter().map(|run| run.1).collect::<Sample>().mean());
    }
    let further = distances[1] / distances[0] - 1.0;
    findings.add(
        "Waiting makes them walk further by",
        "at most 15%",
        format!("{:.0}%", 100.0 * further),
        further <= 0.15,
    );
    Ok(())
}
