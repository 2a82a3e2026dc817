//! The report's sections on queues, on flows and on the order in which floors clear.

use super::charts::Charts;
use super::page::{Block, MOST_ROWS};
use crate::engine::records::HELD_UP;
use crate::picture::chart::{Chart, MOST_SERIES};
use crate::picture::view::View;
use crate::results::outcome::Outcome;
use crate::results::passages::Passages;
use crate::results::summary::{Floor, Summary};
use crate::results::timeline::Timeline;
use crate::words::{grouped, or_dash, row};

const MOST_QUEUES: usize = 12;
/// Flows are averaged over at least this many seconds, and over this share of a long run.
const LEAST_WINDOW: usize = 10;
const WINDOWS_A_RUN: usize = 30;

pub fn queues(outcome: &Outcome, summary: &Summary) -> Vec<Block> {
    let mut crowds = vec![row!["crowd", "mean wait, s", "95% waited at most, s", "longest wait, s"]];
    for (crowd, ids) in outcome.world.crowds().into_iter().filter(|(_, ids)| !ids.is_empty()) {
        let mut waits: Vec<f64> = outcome.strains[ids].iter().map(|strain| strain.waited.into()).collect();
        waits.sort_by(f64::total_cmp);
        let figures = [
            waits.iter().sum::<f64>() / waits.len() as f64,
            waits[(waits.len() * 95).div_ceil(100) - 1],
            waits[waits.len() - 1],
        ];
        crowds.push([crowd.name.clone()].into_iter().chain(figures.map(|wait| format!("{wait:.0}"))).collect());
    }
    let mut places =
        vec![row!["place", "longest queue, people", "at, s", "waiting in all, minutes", "for each who passed, s"]];
    for queue in &summary.queues {
        let passed = summary.all_passages().find(|(kind, it)| format!("{kind} {}", it.name) == queue.place);
        let each = passed.filter(|(_, it)| it.count > 0).map(|(_, it)| queue.person_seconds / f64::from(it.count));
        places.push(row![
            queue.place,
            grouped(queue.longest),
            queue.longest_at,
            format!("{:.1}", queue.person_seconds / 60.0),
            or_dash(each, 0)
        ]);
    }
    let meaning = format!(
        "People wait while they get on at under {:.0}% of their own speed, or stand in line. The time before they set off, in waiting areas and in lifts does not count.",
        100.0 * HELD_UP
    );
    let places = if places.len() > 1 {
        Block::table(places, MOST_QUEUES, "summary.json")
    } else {
        Block::Text("No queue formed.".into())
    };
    let mut banks = vec![row!["bank", "lanes", "people", "flow, 1/s", "mean wait, s"]];
    for ((_, gates), bank) in
        outcome.world.spec.door_rows().iter().zip(&summary.doors).filter(|(row, _)| row.1.len() > 1)
    {
        banks.push(row![
            bank.name,
            gates.len(),
            grouped(bank.count),
            or_dash(bank.flow, 2),
            or_dash(bank.mean_wait, 0)
        ]);
    }
    let banks = (banks.len() > 1).then(|| Block::table(banks, MOST_ROWS, "summary.json"));
    [Block::Text(meaning)]
        .into_iter()
        .chain(banks)
        .chain([places, Block::table(crowds, MOST_ROWS, "agents.csv")])
        .collect()
}

pub fn passages(timeline: &Timeline, summary: &Summary) -> Vec<Block> {
    let window = (timeline.column("time").len() / WINDOWS_A_RUN).max(1).next_multiple_of(LEAST_WINDOW);
    let flow = |columns: &[String]| {
        let columns: Vec<Vec<f64>> = columns.iter().map(|column| timeline.column(column)).collect();
        let passed = |second: usize| columns.iter().map(|counts| counts[second]).sum::<f64>();
        let mean = |now: usize| (passed(now) - passed(now.saturating_sub(window))) / now.clamp(1, window) as f64;
        (0..columns[0].len()).map(mean).collect()
    };
    let mut charts = Charts::default();
    let kinds: [(&str, &str, &[Passages], &[&str]); 4] = [
        ("exit", "at the exits", &summary.exits, &["left"]),
        ("stair", "on the stairs", &summary.stairs, &["forward", "backward"]),
        ("door", "through the doors", &summary.doors, &["forward", "backward"]),
        ("line", "over the lines", &summary.lines, &["forward", "backward"]),
    ];
    for (kind, place, list, counts) in kinds {
        let mut busiest: Vec<&Passages> = list.iter().collect();
        busiest.sort_by_key(|it| std::cmp::Reverse(it.count));
        let names: Vec<&str> = busiest.iter().map(|it| it.name.as_str()).collect();
        let columns = |name: &str| counts.iter().map(|count| format!("{kind}:{name}:{count}")).collect::<Vec<_>>();
        charts.add(timeline, &format!("Flow {place}"), &format!("people/s, over {window} s"), &names, |name| {
            flow(&columns(name))
        });
    }

    let mut lifts = vec![row!["lift", "trips", "people a trip", "mean round trip, s"]];
    for lift in &summary.lifts {
        let load = (lift.trips > 0).then(|| f64::from(lift.passages.count) / f64::from(lift.trips));
        lifts.push(row![lift.passages.name, lift.trips, or_dash(load, 1), or_dash(lift.round_trip, 0)]);
    }
    let tables = [summary.passage_rows(), lifts].into_iter().filter(|rows| rows.len() > 1);
    tables.map(|rows| Block::table(rows, MOST_ROWS, "summary.json")).chain(charts.blocks()).collect()
}

pub fn clearing(outcome: &Outcome, timeline: &Timeline, summary: &Summary) -> Vec<Block> {
    let world = &outcome.world;
    let storeys = View::of_all(&world.spec, &world.terrain, 0).floors;
    if storeys.len() < 2 {
        return Vec::new();
    }
    let mut in_order: Vec<&Floor> = storeys.iter().map(|&floor| &summary.floors[floor]).collect();
    // Floors that nobody started on come last.
    let own_cleared = |floor: &Floor| floor.own_cleared.filter(|&time| time > 0.0);
    in_order
        .sort_by_key(|floor| [own_cleared(floor), floor.cleared].map(|time| time.map_or(u64::MAX, |time| time as u64)));
    let mut rows =
        vec![row!["floor", "at the start", "at most", "its own people gone after, s", "clear of all after, s"]];
    for it in in_order {
        rows.push(row![
            it.name,
            grouped(it.at_start),
            grouped(it.most),
            or_dash(own_cleared(it), 0),
            or_dash(it.cleared, 0)
        ]);
    }

    let mut blocks = vec![Block::table(rows, MOST_ROWS, "summary.json")];
    if storeys.len() <= MOST_SERIES {
        let (names, mut charts): (Vec<&str>, _) =
            (storeys.iter().map(|&it| world.spec.floor_name(it)).collect(), Charts::default());
        charts.add(timeline, "People on each floor", "people", &names, |name| {
            timeline.column(&format!("floor:{name}:people"))
        });
        blocks.extend(charts.blocks());
    } else {
        let by_height = |time: &dyn Fn(&Floor) -> Option<f64>| -> Vec<(f64, f64)> {
            let point = |&floor: &usize| {
                Some((world.terrain.site.floors[floor].elevation.into(), time(&summary.floors[floor])?))
            };
            storeys.iter().filter_map(point).collect()
        };
        let chart = Chart::new("When each floor cleared", "elevation, m", "time, s")
            .points("of its own people", by_height(&own_cleared))
            .points("of all, with the stairs below it", by_height(&|floor| floor.cleared));
        blocks.push(Block::charts([chart]));
    }
    blocks
}
