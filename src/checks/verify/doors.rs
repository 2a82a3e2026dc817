//! Flows through openings.

use crate::checks::experiment::Runner;
use crate::checks::findings::Findings;
use crate::checks::scenario_builder::ScenarioBuilder;
use crate::error::Result;
use crate::picture::chart::Chart;
use crate::studies::statistics::{Sample, listed, rising};

/// Width in m, and people a second.
const MEASURED: [(&str, &[(f64, f64)]); 3] = [
    ("Kretz et al. 2006", &[(0.6, 1.12), (0.8, 1.42), (1.0, 1.85), (1.2, 2.14)]),
    ("Seyfried et al. 2009", &[(0.8, 1.29), (1.0, 1.90), (1.1, 2.12), (1.2, 2.36)]),
    ("Liao et al. 2014", &[(3.0, 6.70), (3.6, 8.44), (5.0, 11.58)]),
];
/// The experiments had openings of different depths, and crowds that started differently. So do the seeds.
const DEPTHS: [f64; 4] = [0.4, 1.0, 0.15, 2.8];
const DENSITIES: [f64; 3] = [3.0, 2.0, 2.5];
pub const OVER_THE_LINE: &[&str] = &["line:line-0:forward"];

/// A crowd before an opening in a wall, with free floor behind it.
pub fn opening(width: f64, people: usize, seed: u64) -> ScenarioBuilder {
    // The wide openings were measured in a short passage.
    let depth = DEPTHS[seed as usize % if width < 2.0 { 4 } else { 3 }];
    let half = (1.6 * width).max(4.0);
    let back = -1.0 - people as f64 / DENSITIES[seed as usize % DENSITIES.len()] / (2.0 * half);
    let floor = [[back, -half, 0.0, half], [0.0, -width / 2.0, depth, width / 2.0], [depth, -half, depth + 4.0, half]];
    let builder = ScenarioBuilder::of(&floor).exit("", [depth + 3.0, -half, depth + 4.0, half]).line([
        depth / 2.0,
        -half,
        depth / 2.0,
        half,
    ]);
    builder.crowd([back, -half, -1.0, half], format!("count = {people}")).set("duration", 300)
}

pub fn flow(runner: &Runner, width: f64) -> Result<Sample> {
    let people = if width < 2.0 { 100 } else { 350 };
    runner.runs(|seed| opening(width, people, seed), 0.0, |trial| trial.steady_flow(OVER_THE_LINE)).map(Sample)
}

/// The measured flows, with those of one width together.
pub fn by_width() -> Vec<Vec<(f64, f64)>> {
    let mut measured: Vec<(f64, f64)> = MEASURED.iter().flat_map(|study| study.1.iter().copied()).collect();
    measured.sort_by(|a, b| a.0.total_cmp(&b.0));
    measured.chunk_by(|a, b| a.0 == b.0).map(Vec::from).collect()
}

pub fn flows(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let (mut simulated, mut errors) = (Vec::new(), Vec::new());
    for studies in by_width() {
        let width = studies[0].0;
        let flow = flow(runner, width)?;
        let off: Vec<f64> = studies.iter().map(|study| flow.mean() / study.1 - 1.0).collect();
        let expected: Vec<String> = studies.iter().map(|study| format!("{:.2}", study.1)).collect();
        let shown: Vec<String> = off.iter().map(|off| format!("{:+.0}%", 100.0 * off)).collect();
        let holds = (width >= 0.8).then(|| off.iter().all(|off| off.abs() <= 0.15));
        let within = if holds.is_some() { ", within 15%" } else { "" };
        findings
            .add(
                format!("People/s through {width} m"),
                expected.join(" and ") + within,
                format!("{} ({})", flow.shown(2), shown.join(", ")),
                holds,
            )
            .of([&flow]);
        errors.extend(off.iter().map(|off| off.abs()));
        simulated.push((width, flow.mean()));
    }
    let error = Sample(errors).mean();
    findings.add("Mean error", "at most 8%", format!("{:.1}%", 100.0 * error), error <= 0.08);
    let chart = Chart::new("Flow through a door", "width, m", "people/s").dotted_line("simulated", simulated);
    findings.chart("", MEASURED.iter().fold(chart, |chart, (study, flows)| chart.points(study, flows.iter().copied())));
    Ok(())
}

pub fn gate(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let (flows, times): (Vec<f64>, Vec<f64>) = runner
        .runs(|seed| opening(0.5, 75, seed), 0.0, |trial| (trial.steady_flow(OVER_THE_LINE), trial.time()))?
        .into_iter()
        .unzip();
    let (flows, times) = (Sample(flows), Sample(times));
    findings
        .add("75 people pass a 0.5 m gate, s", "it never locks", times.shown(0), times.max().is_finite())
        .of([&times]);
    findings.add("People/s through it", "1.15 (Wuppertal 2018)", flows.shown(2), None).of([&flows]);
    Ok(())
}

/// People/s through 1 m with 500 behind it.
pub fn flow_of_long_queue(runner: &Runner) -> Result<Sample> {
    let room = ScenarioBuilder::of(&[[-12.0, -10.0, 0.0, 10.0], [0.0, -0.5, 1.0, 0.5]])
        .exit("", [0.8, -0.5, 1.0, 0.5])
        .crowd([-12.0, -10.0, -1.0, 10.0], "count = 500");
    runner.sample(&room.set("duration", 60), 0.0, |trial| {
        (trial.timeline.column("left")[60] - trial.timeline.column("left")[10]) / 50.0
    })
}

pub fn long_queue(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let flow = flow_of_long_queue(runner)?;
    findings
        .add(
            "People/s through 1 m with 500 behind it",
            "1.88 as for 100, within 15%",
            flow.shown(2),
            (flow.mean() / 1.875 - 1.0).abs() <= 0.15,
        )
        .of([&flow]);
    Ok(())
}

pub fn gaps(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let widths = [1.2, 1.0, 0.8];
    let mut chart = Chart::new("Two rooms and a gap", "width, m", "evacuation time, s");
    let mut by_length = Vec::new();
    for length in [0.2, 5.0] {
        let rooms = |width: f64| {
            let floor = [
                [0.0, -5.0, 10.0, 5.0],
                [10.0, -width / 2.0, 10.0 + length, width / 2.0],
                [10.0 + length, -5.0, 20.0 + length, 5.0],
            ];
            runner.times(
                &ScenarioBuilder::of(&floor)
                    .exit("", [19.0 + length, -5.0, 20.0 + length, 5.0])
                    .crowd([0.0, -5.0, 6.0, 5.0], "count = 150"),
            )
        };
        let times = widths.map(rooms).into_iter().collect::<Result<Vec<_>>>()?;
        findings
            .add(
                format!("Gap {length} m long; 1.2, 1.0, 0.8 m wide, s"),
                "wider is faster",
                listed(&times, 0),
                rising(&times),
            )
            .of(&times);
        chart = chart.dotted_line(&format!("{length} m long"), widths.into_iter().zip(times.iter().map(Sample::mean)));
        by_length.push(times);
    }
    let later: Vec<Sample> =
        by_length[0].iter().zip(&by_length[1]).map(|(short, long)| Sample(vec![long.mean() - short.mean()])).collect();
    findings
        .add(
            "The long gaps take longer by, s",
            "longer is slower",
            listed(&later, 1),
            later.iter().all(|it| it.mean() > 0.0),
        )
        .of(&later);
    findings.chart("", chart);
    Ok(())
}

pub fn limited(runner: &Runner, findings: &mut Findings) -> Result<()> {
    let room = ScenarioBuilder::of(&[[0.0, 0.0, 8.0, 5.0], [8.0, 2.0, 9.0, 3.0]])
        .crowd([0.0, 0.0, 8.0, 5.0], "count = 100")
        .exit("", [8.5, 2.0, 9.0, 3.0]);
    let flow = |builder: ScenarioBuilder| {
        runner.sample(&builder, 0.0, |trial| {
            trial.summary.evacuation_time.and(trial.summary.exits[0].flow).unwrap_or(f64::INFINITY)
        })
    };
    let limited = flow(room.clone().and("max_flow = 1.33"))?;
    let free = flow(room)?;
    findings
        .add("People/s through 1 m with max_flow = 1.33", "at most 1.33", limited.shown(3), limited.max() <= 1.33)
        .of([&limited]);
    findings.add("The same without the limit", "above it, as measured", free.shown(2), None).of([&free]);
    Ok(())
}
