//! `report.html`: one run on one page.

mod crowding;
pub mod page;
mod player;

use super::agents::STATUSES;
use super::recorder::{Outcome, Recorder};
use super::summary::Summary;
use super::timeline::Timeline;
use crate::model::records::{LEFT, WAITING};
use crate::picture::chart::Chart;
use crate::words::{grouped, or_dash, row, trimmed};
use page::{Block, Page};

const MOST_ROWS: usize = 100;
const MOST_SERIES: usize = 10;
/// The characters of the scenario that are shown; a plan can have millions.
const MOST_INPUT: usize = 200_000;
/// Flows are averaged over this many seconds.
const FLOW_WINDOW: usize = 10;

/// The maps are PNGs of the peak panic, the peak density, the time spent congested and the peak force.
pub fn html(name: &str, outcome: &Outcome, recorder: &Recorder, summary: &Summary, maps: &[Vec<u8>; 4]) -> String {
    let stopped = if summary.complete { "" } else { "The run was stopped early, and these results are partial. " };
    let mut page = Page::new(summary.headline(), format!("{stopped}{name}, seed {}", summary.seed));
    page.section(
        "",
        [figures(summary)].into_iter().chain(
            (!summary.warnings.is_empty())
                .then(|| Block::Warnings(summary.warnings.iter().take(MOST_ROWS).cloned().collect())),
        ),
    );
    page.section("Replay", recorder.replay.iter().flat_map(|replay| player::blocks(&outcome.world, replay)));
    page.section("Evacuation", evacuation(&recorder.timeline, summary));
    page.section("Crowds", [crowds(outcome)]);
    page.section("Who did not get out", remaining(outcome, summary));
    page.section("Panic, fatigue and heart rate", [bodies_and_minds(&recorder.timeline)]);
    page.section("Heat maps", [Block::png("Peak panic", &maps[0]), Block::png("Peak density", &maps[1])]);
    page.section("Congestion", crowding::congestion(outcome, &maps[2]));
    page.section("Exposure to force", crowding::exposure(outcome, &recorder.timeline, summary, &maps[3]));
    page.section("Inputs", inputs(outcome, summary));
    page.html()
}

fn figures(summary: &Summary) -> Block {
    let seconds = |time: Option<f64>| time.map_or("–".into(), |time| format!("{time:.1} s"));
    let mut figures = vec![("Evacuation time", seconds(summary.evacuation_time))];
    if summary.evacuation_time.is_none() {
        figures = vec![(
            if summary.has_ended() { "Last out after" } else { "Last out so far" },
            seconds(summary.last_exit_time),
        )];
        figures.extend([("Fallen", grouped(summary.fallen)), ("Trapped", grouped(summary.trapped))]);
    }
    figures.extend([
        ("95% out after", seconds(summary.time_95_percent)),
        ("Evacuated", format!("{} of {}", grouped(summary.evacuated), grouped(summary.agents))),
        ("Mean peak panic", format!("{:.2}", summary.mean_peak_panic)),
        ("Mean work", format!("{:.1} kJ", summary.mean_strength_used / 1000.0)),
        ("Peak density", format!("{:.1} /m²", summary.peak_density)),
    ]);
    figures.extend(summary.peak_force.map(|force| ("Peak force", format!("{} N", grouped(force.round())))));
    Block::Figures(figures.into_iter().map(|(label, value)| (label.into(), value)).collect())
}

fn over_time(
    timeline: &Timeline,
    title: &str,
    unit: &str,
    series: impl IntoIterator<Item = (String, Vec<f64>)>,
) -> Chart {
    let times = timeline.column("time");
    series.into_iter().take(MOST_SERIES).fold(Chart::new(title, "time, s", unit), |chart, (name, values)| {
        chart.line(&name, times.iter().copied().zip(values))
    })
}

fn evacuation(timeline: &Timeline, summary: &Summary) -> Vec<Block> {
    let statuses = ["left", "inside", "not_entered", "trapped", "fallen"]
        .map(|status| (status.replace('_', " "), timeline.column(status)));
    let mut charts = vec![over_time(
        timeline,
        "Evacuation curve",
        "people",
        statuses.into_iter().filter(|(_, counts)| counts.iter().any(|&count| count > 0.0)),
    )];
    let flow = |counts: Vec<f64>| {
        (0..counts.len())
            .map(|now| (counts[now] - counts[now.saturating_sub(FLOW_WINDOW)]) / now.clamp(1, FLOW_WINDOW) as f64)
            .collect()
    };
    let mut busiest: Vec<_> = summary.exits.iter().collect();
    busiest.sort_by_key(|exit| std::cmp::Reverse(exit.count));
    let exits =
        busiest.iter().map(|exit| (exit.name.clone(), flow(timeline.column(&format!("exit:{}:left", exit.name)))));
    charts.extend(
        (!busiest.is_empty())
            .then(|| over_time(timeline, &format!("Flow at the exits, over {FLOW_WINDOW} s"), "people/s", exits)),
    );
    let lines: Vec<_> =
        summary.doors.iter().map(|it| ("door", it)).chain(summary.lines.iter().map(|it| ("line", it))).collect();
    let both_ways = |kind: &str, name: &str| {
        let [forward, backward] = ["forward", "backward"].map(|way| timeline.column(&format!("{kind}:{name}:{way}")));
        flow(forward.iter().zip(backward).map(|(forward, backward)| forward + backward).collect())
    };
    charts.extend((!lines.is_empty()).then(|| {
        over_time(
            timeline,
            "Flow over doors and lines",
            "people/s",
            lines.iter().map(|(kind, it)| (it.name.clone(), both_ways(kind, &it.name))),
        )
    }));
    let stairs = summary.stairs.iter().map(|it| (it.name.clone(), both_ways("stair", &it.name)));
    charts.extend((!summary.stairs.is_empty()).then(|| over_time(timeline, "Flow on the stairs", "people/s", stairs)));
    let floors = summary
        .floors
        .iter()
        .map(|floor| (floor.name.clone(), timeline.column(&format!("floor:{}:people", floor.name))));
    charts.extend((summary.floors.len() > 1).then(|| over_time(timeline, "People on each floor", "people", floors)));
    let zones =
        summary.zones.iter().map(|zone| (zone.name.clone(), timeline.column(&format!("zone:{}:density", zone.name))));
    charts.extend((!summary.zones.is_empty()).then(|| over_time(timeline, "Density in the zones", "people/m²", zones)));

    let floors = summary.floors.iter().map(|it| {
        row![it.name, grouped(it.at_start), grouped(it.most), or_dash(it.own_cleared, 0), or_dash(it.cleared, 0)]
    });
    let zones = summary.zones.iter().map(|it| {
        row![it.name, format!("{:.2}", it.mean_density), format!("{:.2}", it.peak_density), or_dash(it.mean_speed, 2)]
    });
    let tables = [
        summary.passage_rows(),
        [row!["floor", "at the start", "at most", "its own people gone after, s", "clear of all after, s"]]
            .into_iter()
            .chain(floors)
            .collect(),
        [row!["zone", "mean people/m²", "peak people/m²", "mean m/s"]].into_iter().chain(zones).collect(),
    ];
    [Block::charts(charts)]
        .into_iter()
        .chain(
            tables.into_iter().filter(|rows| rows.len() > 1).map(|rows| Block::table(rows, MOST_ROWS, "summary.json")),
        )
        .collect()
}

fn crowds(outcome: &Outcome) -> Block {
    let (world, mut rows) = (&outcome.world, vec![row!["crowd", "people", "left", "last out, s", "mean peak panic"]]);
    for (index, crowd) in world.spec.crowd.iter().enumerate() {
        let minds = &outcome.minds[world.people.ids_of(index)];
        let times = || minds.iter().filter_map(|mind| outcome.exit_time(mind));
        let panic = (!minds.is_empty())
            .then(|| minds.iter().map(|mind| f64::from(mind.peak_panic)).sum::<f64>() / minds.len() as f64);
        rows.push(row![
            crowd.name,
            grouped(minds.len()),
            grouped(times().count()),
            or_dash(times().reduce(f64::max), 1),
            or_dash(panic, 2)
        ]);
    }
    Block::table(rows, MOST_ROWS, "agents.csv")
}

fn remaining(outcome: &Outcome, summary: &Summary) -> Vec<Block> {
    let world = &outcome.world;
    let people =
        outcome.last.samples.iter().enumerate().filter(|(_, sample)| sample.status() != LEFT).map(|(id, sample)| {
            let place = if sample.status() == WAITING {
                row!["", ""]
            } else {
                row![world.terrain.site.describe(sample.position), summary.floors[sample.floor as usize].name]
            };
            [
                row![
                    id,
                    world.spec.crowd[world.people.starts[id].crowd as usize].name,
                    STATUSES[sample.status() as usize].replace('_', " ")
                ],
                place,
            ]
            .concat()
        });
    let rows: Vec<_> = [row!["id", "crowd", "status", "place", "floor"]].into_iter().chain(people).collect();
    vec![if rows.len() == 1 { Block::Text("Everyone got out.".into()) } else { Block::table(rows, 30, "agents.csv") }]
}

fn bodies_and_minds(timeline: &Timeline) -> Block {
    let named = |columns: &[(&str, &str)]| {
        columns.iter().map(|(name, column)| (name.to_string(), timeline.column(column))).collect::<Vec<_>>()
    };
    let lost = timeline.column("mean_fatigue").iter().map(|share| 100.0 * share).collect();
    Block::charts([
        over_time(
            timeline,
            "Panic of those inside",
            "panic",
            named(&[("mean", "mean_panic"), ("highest", "max_panic")]),
        ),
        over_time(
            timeline,
            "States",
            "people",
            named(&["susceptible", "infected", "expressive"].map(|state| (state, state))),
        ),
        over_time(timeline, "Mean fatigue", "% of top speed lost", [(String::new(), lost)]),
        over_time(timeline, "Mean heart rate", "beats a minute", named(&[("", "mean_heart_rate")])),
        over_time(timeline, "Mean speed", "m/s", named(&[("", "mean_speed")])),
    ])
}

fn inputs(outcome: &Outcome, summary: &Summary) -> [Block; 2] {
    let (model, scenario) = (&outcome.world.spec.model, outcome.world.spec.to_toml());
    let facts = [
        row!["Throng", summary.version],
        row!["seed", summary.seed],
        row!["emotion", model.emotion.name()],
        row!["motion", model.motion.name()],
        row!["fatigue", model.tires()],
        row!["step, s", trimmed(model.time_at(1), 5)],
        row!["backend", format!("{}: {}", summary.backend, summary.adapter)],
    ];
    let cut = |line: &str| {
        if line.len() > 2000 {
            format!("{} … (whole in scenario.toml)\n", &line[..line.floor_char_boundary(2000)])
        } else {
            format!("{line}\n")
        }
    };
    [
        Block::Table(facts.into()),
        Block::Folded(
            "The scenario as run".into(),
            scenario.lines().map(cut).collect::<String>().chars().take(MOST_INPUT).collect(),
        ),
    ]
}
