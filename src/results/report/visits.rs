//! The report's section on counters, waiting areas and refuges.

use super::charts::Charts;
use super::page::{Block, MOST_ROWS};
use crate::model::records::NONE;
use crate::results::outcome::Outcome;
use crate::results::summary::Summary;
use crate::results::timeline::Timeline;
use crate::words::{grouped, or_dash, row};
use crate::world::records::{COUNTER, REFUGE};

pub fn blocks(outcome: &Outcome, timeline: &Timeline, summary: &Summary) -> Vec<Block> {
    let world = &outcome.world;
    let mut rows =
        vec![row!["place", "room for", "visitors", "most at once", "longest queue", "mean wait, s", "longest wait, s"]];
    let (mut areas, mut queues) = (Vec::new(), Vec::new());
    // Refuges come last among the waypoints.
    for ((waypoint, stay), visits) in world.visited_stays().zip(summary.waypoints.iter().chain(&summary.refuges)) {
        let kind = match stay.kind {
            COUNTER => "counter",
            REFUGE => "refuge",
            _ => "area",
        };
        let room = match (stay.capacity, stay.wheelchair_places) {
            (NONE, _) => "–".into(),
            (capacity, 1) => grouped(capacity),
            (capacity, places) => format!("{} on foot, or {} in wheelchairs", grouped(capacity), capacity / places),
        };
        let counts = [visits.visitors, visits.most, visits.longest_queue].map(grouped);
        let row = rows.push_mut(row![format!("{kind} {}", visits.name), room]);
        row.extend(counts.into_iter().chain([visits.mean_wait, visits.longest_wait].map(|wait| or_dash(wait, 0))));
        areas.push((visits.most, visits.name.as_str(), waypoint));
        queues.push((visits.longest_queue, visits.name.as_str(), waypoint));
    }
    if areas.is_empty() {
        return Vec::new();
    }
    let mut charts = Charts::default();
    for (title, what, mut series) in
        [("People in each area", "people", areas), ("People in each queue", "queue", queues)]
    {
        series.retain(|(most, ..)| *most > 0);
        series.sort_by_key(|(most, ..)| std::cmp::Reverse(*most));
        let names: Vec<&str> = series.iter().map(|(_, name, _)| *name).collect();
        charts.add(timeline, title, "people", &names, |name| {
            let waypoint = series.iter().find(|it| it.1 == name).map_or(0, |it| it.2);
            timeline.column(&format!("{}:{what}", world.stem_of_stay(waypoint)))
        });
    }
    let meaning = "A wait lasts from joining the queue until being called. Those who were still queuing at the end do not count in it.";
    [Block::table(rows, MOST_ROWS, "summary.json"), Block::Text(meaning.into())]
        .into_iter()
        .chain(charts.blocks())
        .collect()
}
