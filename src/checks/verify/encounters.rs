//! Situations in which simulated people are known to lock each other.

use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::{ScenarioBuilder, wkt};
use crate::error::Result;

fn corridor(length: f64, half: f64) -> ScenarioBuilder {
    ScenarioBuilder::of(&[[-length, -half, length, half]])
        .exit("west", [-length, -half, 1.0 - length, half])
        .exit("east", [length - 1.0, -half, length, half])
}

/// Each limit is the time that the way and any queue take by hand, and a margin for giving way.
pub fn deadlocks(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let [east, west] = ["east", "west"].map(|exit| format!("speed = 1.34; exit = '{exit}'"));
    let door = ScenarioBuilder::of(&[[-5.0, -3.0, 0.0, 3.0], [0.0, -0.35, 0.2, 0.35], [0.2, -3.0, 4.0, 3.0]])
        .exit("east", [3.0, -3.0, 4.0, 3.0]);
    let narrowing =
        ScenarioBuilder::of(&[[-12.0, -1.5, 0.0, 1.5], [0.0, -0.4, 5.0, 0.4]]).exit("east", [4.0, -0.4, 5.0, 0.4]);
    let pillar = corridor(6.0, 2.0).set("floor.0.obstacles", format!("[{}]", wkt(&[[-0.5, -0.5, 0.5, 0.5]])));
    let scenes = [
        ("Two mirrored before a 0.7 m door", 8.0, door.people([[-2.0, -1.0], [-2.0, 1.0]], &east)),
        ("Two exactly head-on", 10.0, corridor(6.0, 1.0).people([[-4.0, 0.0]], &east).people([[4.0, 0.0]], &west)),
        (
            "Two head-on in a 0.9 m passage",
            13.0,
            corridor(6.0, 0.45).people([[-4.0, 0.0]], &east).people([[4.0, 0.0]], &west),
        ),
        ("A pillar exactly in line", 9.0, pillar.people([[-4.0, 0.0]], &east)),
        ("Two on the same spot", 9.0, corridor(6.0, 1.0).people([[-4.0, 0.0]; 2], &east)),
        ("60 where 3 m narrow to 0.8 m", 70.0, narrowing.crowd([-12.0, -1.5, -2.0, 1.5], "count = 60")),
        (
            "One against 200",
            120.0,
            corridor(32.0, 1.5)
                .people([[-5.0, 0.0]], &east)
                .crowd([0.0, -1.5, 30.0, 1.5], "count = 200; exit = 'west'"),
        ),
    ];
    for (what, limit, builder) in scenes {
        let times = runner.times(&builder.set("duration", 3.0 * limit))?;
        findings
            .add(format!("{what}, s"), format!("all out within {limit}"), times.shown(1), times.max() <= limit)
            .of([&times]);
    }
    let bystander =
        corridor(6.0, 2.0).people([[0.0, 0.0]], "routine = 'stand'").people([[-4.0, 0.0]], &east).set("duration", 12);
    let shoved = runner.sample(&bystander, 0.0, |trial| {
        if trial.summary.evacuated == 1 { trial.outcome.strains[0].distance.into() } else { f64::INFINITY }
    })?;
    findings
        .add("A bystander exactly in line is moved by, m", "at most 0.1", shoved.shown(2), shoved.max() <= 0.1)
        .of([&shoved]);
    Ok(())
}
