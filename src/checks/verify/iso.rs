//! The tests of ISO 20414 that RiMEA has no counterpart of.

use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::{ScenarioBuilder, line, wkt};
use crate::error::Result;
use crate::run::trial::Trial;
use crate::studies::statistics::{Sample, listed, rising};

/// One person's choice is a toss, so it is tried with this many times the seeds.
const CHOICES: u64 = 8;

fn calm(builder: ScenarioBuilder) -> ScenarioBuilder {
    builder.set("model.emotion", "none")
}

pub fn wheelchair_ahead(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // The ramp rises 1 m, over which Tobler's factor leaves 0.75 of the level speed.
    let rooms = ScenarioBuilder::of(&[[-5.0, -2.0, 0.0, 2.0]])
        .floor(1.0, &[[12.0, -2.0, 17.0, 2.0], [17.0, -0.5, 18.0, 0.5]])
        .stair(0, [0.0, -0.75, 0.0, 0.75], 1, [12.0, -0.75, 12.0, 0.75])
        .and("kind = 'ramp'")
        .exit("", [17.5, -0.5, 18.0, 0.5])
        .and("floor = 1");
    let behind = |first: &str| {
        calm(rooms.clone().people([[-0.6, 0.0]], first).crowd([-5.0, -2.0, -1.2, 2.0], "count = 24; speed = 1.25"))
    };
    let times = [runner.times(&behind("speed = 1.25"))?, runner.times(&behind("profile = 'wheelchair'; speed = 0.8"))?];
    let holds = rising(&times) && times[1].max().is_finite();
    findings
        .add("25 people up a ramp, then with a wheelchair first, s", "the second is later", listed(&times, 1), holds)
        .of(&times);
    Ok(())
}

/// A room of 10 by 15 m with an exit of 1 m in each of its long walls, opposite each other.
fn two_exits() -> ScenarioBuilder {
    let room = ScenarioBuilder::of(&[[0.0, 0.0, 10.0, 15.0], [-1.0, 12.0, 11.0, 13.0]]);
    calm(room.exit("one", [-1.0, 12.0, -0.5, 13.0]).exit("two", [10.5, 12.0, 11.0, 13.0]))
}

pub fn closing_exit(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let builder = two_exits().crowd([0.0, 0.0, 4.0, 8.0], "count = 20").set("exit.one.closes", 1);
    let through = |exit: usize| runner.sample(&builder, 0.0, |trial| trial.summary.exits[exit].count.into());
    let counts = [through(0)?, through(1)?];
    let holds = counts[0].max() == 0.0 && counts[1].mean() == 20.0;
    findings
        .add("Of 20, those by the exit that closes at 1 s, and by the other", "0 and 20", listed(&counts, 0), holds)
        .of(&counts);
    Ok(())
}

pub fn group(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let room = ScenarioBuilder::of(&[[0.0, 0.0, 15.0, 20.0], [7.0, 20.0, 8.0, 21.0]]).exit("", [7.0, 20.5, 8.0, 21.0]);
    let five = room.crowd([5.5, 0.0, 9.5, 3.0], "count = 5; speed = [1.25, 1.25, 1.25, 1.25, 0.5]");
    let spread = |size: u32| {
        let builder =
            five.clone().and(format!("group_size = {size}")).crowd([4.0, 8.0, 11.0, 12.0], "count = 10; speed = 0.2");
        runner.sample(&calm(builder), 0.0, |trial| {
            let times =
                || trial.outcome.minds[..5].iter().map(|mind| trial.outcome.exit_time(mind).unwrap_or(f64::INFINITY));
            times().fold(0.0, f64::max) - times().fold(f64::MAX, f64::min)
        })
    };
    let spreads = [spread(5)?, spread(1)?];
    let holds = spreads[0].max() <= 10.0 && spreads[1].mean() > 10.0;
    let what = "Seconds between the first and the last of five: as a group, then alone";
    findings.add(what, "at most 10, then more", listed(&spreads, 1), holds).of(&spreads);
    Ok(())
}

/// The share of runs in which someone about midway between the exits takes the second.
fn share_by_second_exit(runner: &Runner, keys: &str, with_other: bool) -> Result<Sample> {
    let mut builder = two_exits().crowd([4.5, 1.0, 5.5, 2.0], format!("count = 1; {keys}"));
    if with_other {
        builder = builder.people([[5.5, 5.0]], "exit = 'two'");
    }
    runner.more_often(CHOICES).sample(&builder, 0.0, |trial: &Trial| f64::from(trial.outcome.minds[0].goal == 1))
}

fn report_shares(findings: &mut Findings, what: &str, shares: [Sample; 2]) {
    let holds = shares[1].mean() > shares[0].mean();
    findings
        .add(format!("Share who take exit 2: {what}"), "the second is higher", listed(&shares, 2), holds)
        .of(&shares);
}

pub fn social_influence(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let shares =
        [share_by_second_exit(runner, "herding = 0.5", false)?, share_by_second_exit(runner, "herding = 0.5", true)?];
    report_shares(findings, "alone, then behind someone bound for it", shares);
    Ok(())
}

pub fn affiliation(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let shares = [share_by_second_exit(runner, "", false)?, share_by_second_exit(runner, "knows = ['two']", false)?];
    report_shares(findings, "knowing both, then only that one", shares);
    Ok(())
}

pub fn walking_in_smoke(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let corridor = ScenarioBuilder::of(&[[-4.0, 0.0, 104.0, 2.0]])
        .exit("", [103.0, 0.0, 104.0, 2.0])
        .line([0.0, 0.0, 0.0, 2.0])
        .line([100.0, 0.0, 100.0, 2.0]);
    // The speed in clear air, the extinction, and the speed that the law gives by hand.
    let laws = [
        ("frantzich-nilsson", [(1.25, 0.5, 1.1995), (1.25, 10.0, 0.2408), (0.75, 3.0, 0.5683), (0.25, 1.0, 0.2298)]),
        ("fridolf", [(1.25, 0.5, 1.25), (1.25, 1.0, 0.91), (1.0, 3.0, 0.2067), (0.25, 10.0, 0.2)]),
    ];
    for (law, cases) in laws {
        for (speed, extinction, slowed) in cases {
            let builder = corridor.clone().people([[-3.0, 1.0]], format!("speed = {speed}"));
            let builder = calm(builder.with("smoke", format!("extinction = {extinction}")).set("model.smoke.law", law));
            let time = runner.sample(&builder, 0.0, between_lines)?;
            let expected = 100.0 / slowed;
            let what = format!("100 m at {speed} m/s in {extinction}/m, by {law}, s");
            let holds = (time.mean() / expected - 1.0).abs() <= 0.005;
            findings.add(what, format!("{expected:.1}, within 0.5%"), time.shown(1), holds).of([&time]);
        }
    }
    Ok(())
}

fn between_lines(trial: &Trial) -> f64 {
    trial.summary.lines[1]
        .first
        .zip(trial.summary.lines[0].first)
        .map_or(f64::INFINITY, |(second, first)| second - first)
}

pub fn incapacitation(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let room = calm(ScenarioBuilder::of(&[[0.0, 0.0, 3.0, 3.0]]).people([[1.5, 1.5]], "routine = 'stand'"));
    for (air, expected) in [
        ("co2 = 2; co = 1000; o2 = 15", 981.7),
        ("o2 = 12", 1666.3),
        ("co = 1000", 1692.8),
        ("co2 = 3.43; co = 1000", 846.5),
        ("temperature = 150", 343.0),
    ] {
        let time = runner.sample(&room.clone().with("smoke", air), 0.0, |trial| {
            trial.outcome.world.spec.model.time_at(trial.outcome.minds[0].ended_step)
        })?;
        let holds = (time.mean() / expected - 1.0).abs() <= 0.005;
        let what = format!("Seconds to a dose of 1 with {}", air.replace(';', ","));
        findings.add(what, format!("{expected:.1}, within 0.5%"), time.shown(1), holds).of([&time]);
    }
    Ok(())
}

pub fn lift(runner: &Runner, findings: &mut Findings) -> Result<()> {
    const ROOM: [f64; 4] = [0.0, 0.0, 6.0, 6.0];
    let shaft =
        format!("from = 1; to = 0; area = {}; door = {}", wkt(&[[2.0, 6.1, 4.0, 8.1]]), line([2.4, 6.1, 3.6, 6.1]));
    let rooms = ScenarioBuilder::of(&[ROOM, [2.5, -1.0, 3.5, 0.0]])
        .floor(3.5, &[ROOM])
        .exit("", [2.5, -1.0, 3.5, -0.5])
        .with("lift", shaft);
    for (people, capacity, trips) in [(4, 8, 1.0), (12, 4, 3.0)] {
        let crowd = format!("floor = 1; count = {people}; uses = ['lift']");
        let builder = calm(rooms.clone().and(format!("capacity = {capacity}")).crowd([1.0, 3.0, 5.0, 6.0], crowd));
        let runs =
            runner.runs(|_| builder.clone(), 0.0, |trial| (trial.summary.evacuated, trial.summary.lifts[0].clone()))?;
        let made: Sample = runs.iter().map(|run| f64::from(run.1.trips)).collect();
        let holds = runs.iter().all(|run| run.0 == people) && made.mean() == trips;
        findings
            .add(
                format!("Trips for {people} people in a car for {capacity}"),
                format!("{trips}, and all leave"),
                made.shown(1),
                holds,
            )
            .of([&made]);

        // Each way 3.5 m / 1.6 m/s + 1.6 m/s / 1 m/s². The doors take 4 × 3 s, and four riders 2 × 1 s each.
        let expected = 2.0 * (3.5 / 1.6 + 1.6) + 12.0 + 8.0;
        let taken = runs.iter().filter_map(|run| run.1.round_trip).collect::<Sample>();
        let holds = (taken.mean() / expected - 1.0).abs() <= 0.05;
        findings.add("Its round trip, s", format!("{expected:.1}, within 5%"), taken.shown(1), holds).of([&taken]);
    }
    Ok(())
}

pub fn escalator(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // At 30° it is 6 m long, which takes 12 s at 0.5 m/s.
    let run = 27f64.sqrt();
    for (way, rise) in [("up", 3.0), ("down", -3.0)] {
        let builder = ScenarioBuilder::of(&[[-3.0, -1.0, 0.0, 1.0]])
            .floor(rise, &[[run, -1.0, run + 3.0, 1.0]])
            .stair(0, [0.0, -0.5, 0.0, 0.5], 1, [run, -0.5, run, 0.5])
            .and("kind = 'escalator'")
            .line([-0.01, -1.0, -0.01, 1.0])
            .line([run + 0.01, -1.0, run + 0.01, 1.0])
            .and("floor = 1")
            .exit("", [run + 2.0, -1.0, run + 3.0, 1.0])
            .and("floor = 1")
            .people([[-2.0, 0.0]], "speed = 1.0");
        let time = runner.sample(&calm(builder), 0.0, between_lines)?;
        findings
            .add(
                format!("3 m {way} at 0.5 m/s, s"),
                "12.0, within 5%",
                time.shown(1),
                (time.mean() / 12.0 - 1.0).abs() <= 0.05,
            )
            .of([&time]);
    }
    Ok(())
}
