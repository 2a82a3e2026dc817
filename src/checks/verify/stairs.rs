//! Stairs and storeys.

use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::{Rectangle, ScenarioBuilder};
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::run::trial::Trial;
use crate::studies::statistics::{Sample, listed, rising};

/// A slope of 30°.
const RISE_PER_METRE: f64 = 0.5;
const RUN_PER_METRE: f64 = 0.866;

/// `room` ends at x = 0, where a 2 m stair of `length` along its slope leads up or down to an exit.
fn flight(room: Rectangle, length: f64, up: bool) -> ScenarioBuilder {
    let run = length * RUN_PER_METRE;
    let rise = length * RISE_PER_METRE * if up { 1.0 } else { -1.0 };
    let floors = ScenarioBuilder::of(&[room]).floor(rise, &[[run, -1.0, run + 3.0, 1.0]]).stair(
        0,
        [0.0, -1.0, 0.0, 1.0],
        1,
        [run, -1.0, run, 1.0],
    );
    floors
        .line([-0.01, -1.0, -0.01, 1.0])
        .line([run + 0.01, -1.0, run + 0.01, 1.0])
        .and("floor = 1")
        .exit("", [run + 2.0, -1.0, run + 3.0, 1.0])
        .and("floor = 1")
}

fn alone(runner: &Runner, findings: &mut Findings, up: bool, speed: f64) -> Result<()> {
    let on_stair = |trial: &Trial| {
        trial.summary.lines[1].first.zip(trial.summary.lines[0].first).map_or(f64::INFINITY, |(off, on)| off - on)
    };
    let time =
        runner.sample(&flight([-3.0, -1.0, 0.0, 1.0], 10.0, up).people([[-2.0, 0.0]], "age = 25"), 0.0, on_stair)?;
    let expected = 10.0 * RUN_PER_METRE / speed;
    let what = format!("10 m {} the slope, at {speed} m/s in plan, s", if up { "up" } else { "down" });
    findings
        .add(what, format!("{expected:.1}, within 5%"), time.shown(1), (time.mean() / expected - 1.0).abs() <= 0.05)
        .of([&time]);
    Ok(())
}

pub fn up(runner: &Runner, findings: &mut Findings) -> Result<()> {
    alone(runner, findings, true, 0.55)
}

pub fn down(runner: &Runner, findings: &mut Findings) -> Result<()> {
    alone(runner, findings, false, 0.76)
}

pub fn queue(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let room = [-10.0, -5.0, 0.0, 5.0];
    let run = |up: bool| {
        runner.runs(
            |_| flight(room, 5.0, up).zone([-2.0, -1.0, 0.0, 1.0]).crowd(room, "count = 100"),
            0.0,
            |trial| (trial.time(), trial.summary.zones[0].peak_density),
        )
    };
    let (down, up) = (run(false)?, run(true)?);
    let times = [&down, &up].map(|runs| runs.iter().map(|run| run.0).collect::<Sample>());
    let density = up.iter().chain(&down).map(|run| run.1).collect::<Sample>();
    findings
        .add("Peak people/m² before the stair, from 1", "a queue: above 2", density.shown(1), density.mean() > 2.0)
        .of([&density]);
    findings.add("Down, then up, s", "down is faster", listed(&times, 0), rising(&times)).of(&times);
    Ok(())
}

/// The most that IMO's MSC.1/Circ.1238 lets a stair pass, in people a second and metre.
pub const DESIGN_FLOWS: [(&str, bool, f64); 2] = [("down", false, 1.1), ("up", true, 0.88)];

pub fn flow_per_metre(runner: &Runner, up: bool) -> Result<Sample> {
    let room = [-10.0, -5.0, 0.0, 5.0];
    let builder = flight(room, 5.0, up).crowd(room, "count = 150");
    runner.sample(&builder, 0.0, |trial| trial.steady_flow(&["line:line-1:forward"]) / 2.0)
}

pub fn capacity(runner: &Runner, findings: &mut Findings) -> Result<()> {
    for (way, up, expected) in DESIGN_FLOWS {
        let flow = flow_per_metre(runner, up)?;
        let what = format!("People/s for each metre of a stair, {way}");
        let holds = (flow.mean() / expected - 1.0).abs() <= 0.15;
        findings.add(what, format!("{expected} (IMO), within 15%"), flow.shown(2), holds).of([&flow]);
    }
    Ok(())
}

pub fn short_cut(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // Up, along and down is 26 m in plan; the level way round is 62 m.
    let ground = [[-6.0, 0.0, 0.0, 22.0], [-6.0, 20.0, 26.0, 22.0], [20.0, 0.0, 26.0, 22.0]];
    let floors = ScenarioBuilder::of(&ground)
        .floor(3.0, &[[5.0, 1.0, 15.0, 3.0]])
        .stair(0, [0.0, 1.0, 0.0, 3.0], 1, [5.0, 1.0, 5.0, 3.0])
        .stair(1, [15.0, 1.0, 15.0, 3.0], 0, [20.0, 1.0, 20.0, 3.0]);
    let builder = floors
        .line([10.0, 1.0, 10.0, 3.0])
        .and("floor = 1")
        .exit("", [24.0, 0.0, 26.0, 3.0])
        .crowd([-6.0, 0.0, -1.0, 6.0], "count = 50");
    let over = runner.sample(&builder, 0.0, |trial| f64::from(trial.summary.lines[0].forward))?;
    findings
        .add("Of 50, those who take the short way over stairs", "report the choice", over.shown(0), None)
        .of([&over]);
    Ok(())
}

/// Three storeys of twelve rooms on a corridor, with a stairwell at its east end.
fn building(keys: &str, per_room: usize) -> ScenarioBuilder {
    let rooms: Vec<Rectangle> = (0..6)
        .map(|room| 4.0 * f64::from(room))
        .flat_map(|x| [[x, 1.1, x + 3.9, 5.0], [x, -5.0, x + 3.9, -1.1]])
        .collect();
    let doors = (0..6).map(|room| 4.0 * f64::from(room)).map(|x| [x + 1.5, -1.2, x + 2.4, 1.2]);
    let storey: Vec<Rectangle> =
        rooms.iter().copied().chain(doors).chain([[-2.0, -1.0, 26.0, 1.0], [24.0, -1.6, 26.0, 1.6]]).collect();
    let mut builder =
        (0..3).fold(ScenarioBuilder::default(), |builder, level| builder.floor(3.0 * f64::from(level), &storey));
    for level in 0..2 {
        let landing = 3 + level;
        builder = builder.floor(1.5 + 3.0 * level as f64, &[[28.6, -1.6, 30.2, 1.6]]);
        builder = builder.stair(level, [26.0, -1.6, 26.0, -0.1], landing, [28.6, -1.6, 28.6, -0.1]).stair(
            landing,
            [28.6, 0.1, 28.6, 1.6],
            level + 1,
            [26.0, 0.1, 26.0, 1.6],
        );
    }
    let filled = (0..3).flat_map(|level| rooms.iter().map(move |&room| (level, room)));
    filled.fold(builder.exit("", [-2.0, -1.0, -1.0, 1.0]), |builder, (level, room)| {
        builder.crowd(room, format!("floor = {level}; count = {per_room}; {keys}"))
    })
}

pub fn three_storeys(runner: &Runner, findings: &mut Findings) -> Result<()> {
    // Each in the order that should take longer and longer.
    let studies: [(&str, &str, [f64; 4]); 4] = [
        ("speed", "walking speed, m/s", [1.5, 1.25, 1.0, 0.75]),
        ("stair_speed_down", "speed down stairs, m/s", [0.9, 0.7, 0.5, 0.3]),
        ("delay", "delay, s", [0.0, 20.0, 40.0, 60.0]),
        ("count", "people a room", [2.0, 4.0, 6.0, 8.0]),
    ];
    for (key, label, values) in studies {
        let time = |value: f64| {
            runner.times(&if key == "count" {
                building("", value as usize)
            } else {
                building(&format!("{key} = {value}"), 4)
            })
        };
        let times = values.map(time).into_iter().collect::<Result<Vec<_>>>()?;
        findings
            .add(
                format!("Seconds by {label}: {}", values.map(|value| value.to_string()).join(", ")),
                "the time rises",
                listed(&times, 0),
                rising(&times),
            )
            .of(&times);
        findings.chart(
            &format!("-{key}"),
            Chart::new("Three storeys", label, "evacuation time, s")
                .dotted_line("", values.into_iter().zip(times.iter().map(Sample::mean))),
        );
    }
    Ok(())
}
