//! The report's sections on the people: when they got out, who did not, and what they felt.

use super::charts::over_time;
use super::page::{Block, MOST_ROWS};
use crate::model::records::{
    AWAIT_HELP, BY_STAIR, FALLEN, HELPING, INSIDE, LEFT, NONE, QUEUING, STAYING, TRAPPED, WAITING,
};
use crate::results::infections::{CAUSES, Infection};
use crate::results::outcome::Outcome;
use crate::results::summary::Summary;
use crate::results::timeline::Timeline;
use crate::words::{grouped, or_dash, row};
use std::collections::BTreeMap;

const MOST_GATHERINGS: usize = 30;

pub fn times(outcome: &Outcome, timeline: &Timeline) -> [Block; 2] {
    let feels = outcome.world.spec.model.feels();
    let mut rows =
        vec![row!["crowd", "people", "got out", "last to set off, s", "first out, s", "half out, s", "last out, s"]];
    if feels {
        rows[0].push("mean peak panic".into());
    }
    for (crowd, ids) in outcome.world.crowds() {
        let (minds, strains) = (&outcome.minds[ids.clone()], &outcome.strains[ids]);
        let mut times: Vec<f64> = minds.iter().filter_map(|mind| outcome.exit_time(mind)).collect();
        times.sort_by(f64::total_cmp);
        let set_off = minds.iter().map(|mind| f64::from(mind.started_at)).filter(|&time| time >= 0.0).reduce(f64::max);
        let name = if crowd.responds() { format!("{} (responders)", crowd.name) } else { crowd.name.clone() };
        let row = rows.push_mut(row![name, grouped(minds.len()), grouped(times.len()), or_dash(set_off, 0)]);
        let half = times.get(minds.len().saturating_sub(1) / 2);
        row.extend([times.first(), half, times.last()].map(|time| or_dash(time.copied(), 0)));
        let panic = strains.iter().map(|it| f64::from(it.peak_panic)).sum::<f64>() / minds.len().max(1) as f64;
        if feels {
            row.push(format!("{panic:.2}"));
        }
    }
    let statuses = [
        ("out", "left"),
        ("inside", "inside"),
        ("yet to come", "not_entered"),
        ("no way out", "trapped"),
        ("fallen", "fallen"),
    ]
    .map(|(name, column)| (name.to_string(), timeline.column(column)));
    let met = statuses.into_iter().filter(|(_, counts)| counts.iter().any(|&count| count > 0.0));
    [
        Block::table(rows, MOST_ROWS, "agents.csv"),
        Block::charts([over_time(timeline, "Evacuation curve", "people", met)]),
    ]
}

fn why_not_out(outcome: &Outcome, id: usize) -> &'static str {
    let world = &outcome.world;
    let mind = &outcome.minds[id];
    let person = &outcome.world.people.traits[id];
    let waits_for_lift = mind.way != NONE && world.terrain.ways.list[mind.way as usize].stop != NONE;
    match mind.status {
        WAITING => "had not come in yet",
        FALLEN if outcome.is_overcome_by_smoke(id) => "were overcome by smoke or heat",
        FALLEN => "were overcome by a hazard",
        _ if outcome.is_sheltered(id) => "are in a refuge",
        INSIDE if mind.activity == STAYING => "were in a waiting area, or being served",
        INSIDE if mind.activity == QUEUING => "were in a queue",
        INSIDE if mind.activity == HELPING => "were with someone whom they help",
        INSIDE if outcome.is_on_a_journey(id) && mind.started_at >= 0.0 && mind.leg < person.last_leg => {
            "were on their way to a waypoint"
        }
        _ if world.spec.exit.is_empty() && world.spec.refuge.is_empty() => "had no exit to go to",
        TRAPPED if mind.activity == QUEUING => "had no way out, and found every refuge full",
        TRAPPED if world.people.kind_of(person).uses & BY_STAIR == 0 && !world.terrain.site.flights.is_empty() => {
            "cannot take stairs, and had no other way out"
        }
        TRAPPED => "found every way out closed, full or barred by a hazard",
        _ if person.routine == AWAIT_HELP && mind.alarmed_at < 0.0 => "need help, and no helper had come",
        _ if mind.alarmed_at < 0.0 => "had not been alarmed",
        _ if mind.started_at < 0.0 => "had not set off yet",
        _ if waits_for_lift => "were waiting for a lift",
        _ => "were still on their way when the run ended",
    }
}

pub fn remaining(outcome: &Outcome, summary: &Summary) -> Vec<Block> {
    let world = &outcome.world;
    let mut gatherings: BTreeMap<(&str, &str, Option<u32>), Vec<usize>> = BTreeMap::new();
    for (id, sample) in outcome.last.samples.iter().enumerate().filter(|(_, sample)| sample.status() != LEFT) {
        let floor = sample.is_present().then_some(sample.floor);
        gatherings.entry((why_not_out(outcome, id), &world.crowd_of(id).name, floor)).or_default().push(id);
    }
    if gatherings.is_empty() {
        return vec![Block::Text("Everyone got out.".into())];
    }
    let mut gatherings: Vec<_> = gatherings.into_iter().collect();
    gatherings.sort_by_key(|(_, ids)| std::cmp::Reverse(ids.len()));
    let mut rows = vec![row!["they", "people", "crowd", "floor", "one of them is at"]];
    for ((reason, crowd, floor), ids) in gatherings {
        let place = floor.map(|_| world.terrain.site.describe(outcome.last.samples[ids[0]].position));
        let floor = floor.map_or("", |floor| &summary.floors[floor as usize].name);
        rows.push(row![reason, grouped(ids.len()), crowd, floor, place.unwrap_or_default()]);
    }
    vec![Block::table(rows, MOST_GATHERINGS, "agents.csv")]
}

fn named(timeline: &Timeline, columns: &[(&str, &str)]) -> Vec<(String, Vec<f64>)> {
    columns.iter().map(|(name, column)| (name.to_string(), timeline.column(column))).collect()
}

/// For each row of the timeline, the people who have ever been infected: in all, and by each cause that occurs.
fn infection_curves(outcome: &Outcome, timeline: &Timeline) -> Vec<(String, Vec<f64>)> {
    let mut infections: Vec<Infection> = (0..outcome.minds.len()).filter_map(|id| Infection::of(outcome, id)).collect();
    infections.sort_by(|a, b| a.time.total_cmp(&b.time));
    let curve = |name: &str, cause: Option<usize>| {
        let counted = infections.iter().filter(|it| cause.is_none_or(|cause| cause == it.cause));
        let times: Vec<f64> = counted.map(|it| it.time.into()).collect();
        let so_far = |now: f64| times.partition_point(|&time| time <= now) as f64;
        (name.to_string(), timeline.column("time").into_iter().map(so_far).collect())
    };
    let mut curves = vec![curve("in all", None)];
    for (cause, name) in CAUSES.iter().enumerate() {
        if infections.iter().any(|it| it.cause == cause) {
            curves.push(curve(&format!("by {name}"), Some(cause)));
        }
    }
    curves
}

pub fn panic(outcome: &Outcome, timeline: &Timeline) -> Block {
    let levels = named(timeline, &[("mean", "mean_panic"), ("highest", "max_panic")]);
    let states = named(timeline, &["susceptible", "infected", "expressive"].map(|state| (state, state)));
    Block::charts([
        over_time(timeline, "Panic of those inside", "panic", levels),
        over_time(timeline, "States", "people", states),
        over_time(timeline, "Infection curve", "people ever infected", infection_curves(outcome, timeline)),
    ])
}

pub fn effort(timeline: &Timeline, tires: bool) -> Block {
    let lost = timeline.column("mean_fatigue").iter().map(|share| 100.0 * share).collect();
    let mut charts = vec![
        over_time(timeline, "Mean speed of those inside", "m/s", named(timeline, &[("", "mean_speed")])),
        over_time(timeline, "Mean heart rate", "beats a minute", named(timeline, &[("", "mean_heart_rate")])),
    ];
    if tires {
        charts.push(over_time(timeline, "Mean fatigue", "% of top speed lost", [(String::new(), lost)]));
    }
    Block::charts(charts)
}
