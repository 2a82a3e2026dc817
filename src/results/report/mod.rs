//! `report.html`: one run on one page. It leads with what a client asks, and ends with what an engineer checks.

mod assumptions;
mod charts;
mod crowding;
mod flows;
pub mod page;
mod people;
mod player;
mod rates;
mod smoke;
mod visits;

use super::outcome::Outcome;
use super::recorder::Recorder;
use super::summary::Summary;
use crate::error::Result;
use crate::words::{duration, grouped};
use page::{Block, MOST_ROWS, Page};

/// The maps are PNGs of the peak panic, the peak density, the time spent congested and the peak force.
pub fn html(
    name: &str,
    outcome: &Outcome,
    recorder: &Recorder,
    summary: &Summary,
    maps: &[Vec<u8>; 4],
) -> Result<String> {
    let timeline = &recorder.timeline;
    let world = &outcome.world;
    let stopped = if summary.complete { "" } else { "The run was stopped early, and these results are partial. " };
    let mut page = Page::new(summary.headline(), format!("{stopped}{name}, seed {}", summary.seed));
    let warnings = (!summary.warnings.is_empty()).then(|| Block::warnings(&summary.warnings, MOST_ROWS));
    page.section("", [figures(summary)].into_iter().chain(warnings));
    page.section(
        "Times",
        people::times(outcome, timeline).into_iter().chain(summary.responders_in_words().map(Block::Text)),
    );
    let is_as_meant = summary.ends_on_a_journey() || (summary.in_refuge > 0 && summary.time_to_safety.is_some());
    page.section(
        if is_as_meant { "Who is still there" } else { "Who did not get out" },
        people::remaining(outcome, summary),
    );
    page.section("Counters, areas and refuges", visits::blocks(outcome, timeline, summary));
    page.section("Smoke", smoke::blocks(outcome, summary)?);
    page.section("Queues and waits", flows::queues(outcome, summary));
    page.section(
        "Flows",
        flows::passages(timeline, summary).into_iter().chain(rates::blocks(outcome, timeline, summary)),
    );
    page.section("The order of clearing", flows::clearing(outcome, timeline, summary));
    page.section("Assumptions", assumptions::blocks(outcome, summary));
    page.section("Crowding", crowding::crowdings(outcome, summary));
    page.section("Density", crowding::density(timeline, summary, &maps[1]));
    page.section("Congestion", crowding::congestion(outcome, &maps[2]));
    page.section("Exposure to force", crowding::exposure(outcome, timeline, summary, &maps[3]));
    if world.spec.model.feels() {
        page.section("Panic", [people::panic(outcome, timeline), Block::png("Peak panic", &maps[0])]);
    }
    page.section("Effort", [people::effort(timeline, world.spec.model.tires())]);
    if let Some(replay) = &recorder.replay {
        page.section_on_screen("Replay", player::blocks(world, replay)?);
    }
    page.section_on_screen("The scenario", [assumptions::scenario(&world.spec)]);
    Ok(page.html())
}

fn figures(summary: &Summary) -> Block {
    let seconds = |time: Option<f64>| time.map_or("–".into(), duration);
    let mut figures = vec![("Evacuation time", seconds(summary.evacuation_time))];
    let (occupants, out) = summary.occupants();
    let of_all = |count: usize| format!("{} of {}", grouped(count), grouped(occupants));
    if summary.ends_on_a_journey() {
        figures = vec![("At a waypoint", of_all(summary.at_waypoints)), ("Gone", of_all(out))];
    } else {
        if summary.evacuation_time.is_none() {
            let label = if summary.has_ended() { "Last out after" } else { "Last out so far" };
            figures = vec![
                summary
                    .time_to_safety
                    .map_or((label, seconds(summary.last_exit_time)), |time| ("Time to safety", duration(time))),
            ];
        }
        figures.extend([("95% out after", seconds(summary.time_95_percent)), ("Evacuated", of_all(out))]);
    }
    let remaining = [
        ("Fallen", summary.fallen),
        ("Trapped", summary.trapped - summary.in_refuge),
        ("In a refuge", summary.in_refuge),
    ];
    figures.extend(remaining.into_iter().filter(|it| it.1 > 0).map(|(label, count)| (label, grouped(count))));
    figures.extend(summary.margin.map(|margin| ("Least margin", format!("{margin:.0} s").replace('-', "−"))));
    figures.extend(summary.peak_fed.map(|dose| ("Highest dose", format!("{dose:.2}"))));
    figures.extend(summary.fed_over_0_3.map(|people| ("Dose over 0.3", grouped(people))));
    figures.extend([
        ("Longest wait", seconds(summary.longest_wait)),
        ("Peak density", format!("{:.1} /m²", summary.peak_density)),
    ]);
    figures.extend(summary.peak_force.map(|force| ("Peak force", format!("{} N", grouped(force.round())))));
    Block::Figures(figures.into_iter().map(|(label, value)| (label.into(), value)).collect())
}
