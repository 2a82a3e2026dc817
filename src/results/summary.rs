//! The figures of a whole run: `summary.json`.

use super::crowding::{self, Crowding};
use super::crush::{self, Crush};
use super::outcome::Outcome;
use super::passages::{self, Lift, Passages, Queue};
use super::recorder::Recorder;
use super::stall::whereabouts;
use super::visits::{self, Responders, Visits};
use crate::model::records::{FALLEN, INSIDE, LEFT, STAYING, Strain, TRAPPED, WAITING};
use crate::words::{grouped, people, rounded, trimmed};
use serde::{Deserialize, Serialize};

/// docs/results.md says what each field means. One added later needs a default, so that older folders open.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Summary {
    pub format: u32,
    pub version: String,
    #[serde(default)]
    pub started_by: String,
    pub seed: u64,
    pub backend: String,
    pub adapter: String,
    pub complete: bool,
    pub agents: usize,
    pub evacuated: usize,
    pub remaining: usize,
    pub inside: usize,
    pub trapped: usize,
    /// Of the trapped.
    #[serde(default)]
    pub in_refuge: usize,
    pub fallen: usize,
    pub not_entered: usize,
    pub evacuation_time: Option<f64>,
    #[serde(default)]
    pub last_exit_time: Option<f64>,
    pub time_95_percent: Option<f64>,
    pub mean_exit_time: Option<f64>,
    #[serde(default)]
    pub mean_wait: Option<f64>,
    #[serde(default)]
    pub longest_wait: Option<f64>,
    pub mean_peak_panic: f64,
    pub mean_strength_used: f64,
    pub mean_distance: f64,
    pub peak_density: f64,
    #[serde(default)]
    pub peak_force: Option<f64>,
    /// These are left out where there is no smoke, but for the last two, which are null.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_fed: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mean_fed: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fed_over_0_3: Option<usize>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub smoke_checksum: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub smoke_sources: Vec<String>,
    #[serde(default)]
    pub aset: Option<f64>,
    #[serde(default)]
    pub margin: Option<f64>,
    pub simulated_seconds: f64,
    pub agent_steps: u64,
    pub loading_seconds: f64,
    pub stepping_seconds: f64,
    pub wall_seconds: f64,
    pub exits: Vec<Passages>,
    pub doors: Vec<Passages>,
    pub lines: Vec<Passages>,
    #[serde(default)]
    pub stairs: Vec<Passages>,
    #[serde(default)]
    pub lifts: Vec<Lift>,
    #[serde(default)]
    pub queues: Vec<Queue>,
    pub zones: Vec<Zone>,
    pub floors: Vec<Floor>,
    #[serde(default)]
    pub crushes: Vec<Crush>,
    #[serde(default)]
    pub crowdings: Vec<Crowding>,
    #[serde(default)]
    pub time_to_safety: Option<f64>,
    /// Of the occupants who remain: those who are still on their `via`, and those of them who are at a waypoint.
    #[serde(default)]
    pub on_a_journey: usize,
    #[serde(default)]
    pub at_waypoints: usize,
    #[serde(default)]
    pub waypoints: Vec<Visits>,
    #[serde(default)]
    pub refuges: Vec<Visits>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub responders: Option<Responders>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Zone {
    pub name: String,
    pub mean_density: f64,
    pub peak_density: f64,
    pub mean_speed: Option<f64>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Floor {
    pub name: String,
    pub at_start: usize,
    pub most: usize,
    pub cleared: Option<f64>,
    #[serde(default)]
    pub own_cleared: Option<f64>,
}

impl Summary {
    /// All but what only the caller knows: the backend and the wall times.
    pub fn of(outcome: &Outcome, recorder: &Recorder, complete: bool) -> Self {
        let spec = &outcome.world.spec;
        let last = &outcome.last;
        let agents = outcome.minds.len();
        let occupants = outcome.occupants().count();
        let mut exit_times: Vec<f64> =
            outcome.occupants().filter_map(|id| outcome.exit_time(&outcome.minds[id])).collect();
        exit_times.sort_by(f64::total_cmp);
        let mean = |of: fn(&Strain) -> f32| {
            rounded(
                outcome.occupants().map(|id| f64::from(of(&outcome.strains[id]))).sum::<f64>()
                    / occupants.max(1) as f64,
            )
        };
        let of_gate = |(gate, name): (usize, &String)| Passages::of(outcome, &[gate as u32], name);
        let lines = (spec.exit.len() + spec.door.len()..).zip(spec.line.iter().map(|it| &it.name));
        let stairs = outcome.world.terrain.marks.stair_gates.iter().zip(spec.stair_names());
        let [waypoints, refuges] = visits::of(outcome, &recorder.timeline);
        let on_a_journey = outcome.occupants().filter(|&id| outcome.is_on_a_journey(id));
        let has_arrived = |&id: &usize| {
            let mind = &outcome.minds[id];
            mind.status == INSIDE && (mind.activity == STAYING || mind.leg == outcome.world.people.traits[id].last_leg)
        };
        let last_of_all =
            outcome.minds.iter().try_fold(0.0, |last: f64, mind| Some(last.max(outcome.exit_time(mind)?)));
        let mut summary = Self {
            format: super::FORMAT,
            version: env!("CARGO_PKG_VERSION").into(),
            seed: spec.seed,
            complete,
            agents,
            evacuated: last.count(LEFT),
            remaining: agents - last.count(LEFT),
            inside: last.count(INSIDE),
            trapped: last.count(TRAPPED),
            in_refuge: (0..agents).filter(|&id| outcome.is_sheltered(id)).count(),
            fallen: last.count(FALLEN),
            not_entered: last.count(WAITING),
            evacuation_time: outcome.evacuation_time(),
            last_exit_time: exit_times.last().copied(),
            time_95_percent: exit_times.get((occupants * 95).div_ceil(100).saturating_sub(1)).copied(),
            mean_exit_time: (!exit_times.is_empty())
                .then(|| rounded(exit_times.iter().sum::<f64>() / exit_times.len() as f64)),
            mean_wait: Some(mean(|strain| strain.waited)),
            longest_wait: outcome.occupants().map(|id| f64::from(outcome.strains[id].waited)).reduce(f64::max),
            time_to_safety: outcome.time_to_safety(),
            on_a_journey: on_a_journey.clone().count(),
            at_waypoints: on_a_journey.filter(has_arrived).count(),
            waypoints,
            refuges,
            responders: visits::responders(outcome),
            mean_peak_panic: mean(|strain| strain.peak_panic),
            mean_strength_used: rounded(outcome.mean_work()),
            mean_distance: mean(|strain| strain.distance),
            peak_density: rounded(outcome.peaks.iter().map(|peak| peak.density).fold(0.0, f32::max).into()),
            peak_force: (spec.model.motion().newtons_per_pressure() > 0.0)
                .then(|| rounded(outcome.strains.iter().map(|strain| strain.peak_force).fold(0.0, f32::max).into())),
            crushes: crush::find(outcome),
            crowdings: crowding::find(outcome),
            simulated_seconds: last_of_all.unwrap_or(spec.model.time_at(last.clock.step)),
            agent_steps: outcome.agent_steps(),
            exits: spec.exit.iter().map(|it| &it.name).enumerate().map(of_gate).collect(),
            doors: spec.door_rows().iter().map(|(name, gates)| Passages::of_door(outcome, gates, name)).collect(),
            lines: lines.map(of_gate).collect(),
            stairs: stairs.map(|(gates, name)| Passages::of(outcome, gates, name)).collect(),
            lifts: passages::lifts(outcome),
            queues: passages::queues(outcome),
            zones: spec.zone.iter().map(|it| zone(recorder, &it.name)).collect(),
            floors: spec
                .floors()
                .enumerate()
                .map(|(number, (_, it))| floor(outcome, recorder, number, &it.name))
                .collect(),
            warnings: [outcome.world.warnings.as_slice(), &recorder.warnings].concat(),
            ..Default::default()
        };
        summary.add_smoke(outcome);
        summary.warnings.extend(super::cautions::of(&summary.exits, &summary.lines, outcome));
        summary.warnings.extend(crowding::warnings(&summary.crowdings, outcome));
        summary.warnings.extend(crush::warnings(&summary.crushes, outcome));
        summary.warnings.extend(summary.warning_of_those_remaining(outcome));
        summary
    }

    /// With the figures that an older summary lacks, as far as its others give them.
    pub fn completed(mut self) -> Self {
        self.last_exit_time = self.last_exit_time.or(self.exits.iter().filter_map(|exit| exit.last).reduce(f64::max));
        self.time_to_safety = self.time_to_safety.or(self.evacuation_time);
        if self.started_by.is_empty() {
            self.started_by = self.version.clone();
        }
        self
    }

    /// Whether all occupants who could leave had left. Otherwise the run was cut short by its duration, or stopped.
    pub fn has_ended(&self) -> bool {
        self.inside + self.not_entered == 0 || self.time_to_safety.is_some()
    }

    /// How many there are, and how many of them have left.
    pub fn occupants(&self) -> (usize, usize) {
        let (count, left) = self.responders.as_ref().map_or((0, 0), |it| (it.count, it.left));
        (self.agents - count, self.evacuated - left)
    }

    /// Whether the run has ended with people on their journeys, as an ingress does, and with nobody else left behind.
    pub fn ends_on_a_journey(&self) -> bool {
        let (occupants, left) = self.occupants();
        self.on_a_journey > 0 && self.on_a_journey == occupants - left
    }

    /// Such as "1 trapped, 2 fallen".
    pub fn those_remaining(&self) -> String {
        let counts = [
            (self.inside, "inside"),
            (self.in_refuge, "in a refuge"),
            (self.trapped.saturating_sub(self.in_refuge), "trapped"),
            (self.fallen, "fallen"),
            (self.not_entered, "not yet entered"),
        ];
        let kinds: Vec<String> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, kind)| format!("{} {kind}", grouped(count)))
            .collect();
        kinds.join(", ")
    }

    fn warning_of_those_remaining(&self, outcome: &Outcome) -> Option<String> {
        let are_responders_out = self.responders.as_ref().is_none_or(|it| it.left == it.count);
        if (self.time_to_safety.is_some() || self.ends_on_a_journey()) && are_responders_out {
            return None;
        }
        let places = whereabouts(&outcome.world, &outcome.last, outcome.last.present().map(|(id, _)| id));
        let time = trimmed(self.simulated_seconds, 2);
        let colon = if places.is_empty() { "" } else { ": " };
        (outcome.last.count(LEFT) < self.agents).then(|| {
            format!(
                "{} had not left after {time} s ({}){colon}{places}",
                people(self.remaining),
                self.those_remaining()
            )
        })
    }

    /// Every figure as a column's name and its text. Those of exits and the like are named as in the timeline.
    pub fn flat(&self) -> Vec<(String, String)> {
        use serde_json::Value;
        let text = |value: &Value| {
            value.as_str().map_or_else(|| if value.is_null() { String::new() } else { value.to_string() }, String::from)
        };
        let mut columns = Vec::new();
        for (key, value) in serde_json::to_value(self).ok().iter().filter_map(Value::as_object).flatten() {
            if let Value::Object(fields) = value {
                columns.extend(fields.iter().map(|(field, value)| (format!("{key}:{field}"), text(value))));
                continue;
            }
            let Value::Array(items) = value else {
                columns.push((key.clone(), text(value)));
                continue;
            };
            for (item, (field, value)) in items
                .iter()
                .filter_map(Value::as_object)
                .filter(|item| item.contains_key("name"))
                .flat_map(|item| item.iter().skip(1).map(move |field| (item, field)))
            {
                columns.push((format!("{}:{}:{field}", key.trim_end_matches('s'), text(&item["name"])), text(value)));
            }
        }
        columns
    }

    /// Each exit, door, line, stair and lift, with its kind.
    pub fn all_passages(&self) -> impl Iterator<Item = (&str, &Passages)> {
        [("exit", &self.exits), ("door", &self.doors), ("line", &self.lines), ("stair", &self.stairs)]
            .into_iter()
            .flat_map(|(kind, list)| list.iter().map(move |it| (kind, it)))
            .chain(self.lifts.iter().map(|it| ("lift", &it.passages)))
    }
}

fn zone(recorder: &Recorder, name: &str) -> Zone {
    let [densities, speeds] = ["density", "speed"].map(|what| recorder.timeline.column(&format!("zone:{name}:{what}")));
    let total: f64 = densities.iter().sum();
    let carried: f64 = densities
        .iter()
        .zip(&speeds)
        .filter(|(density, _)| **density > 0.0)
        .map(|(density, speed)| density * speed)
        .sum();
    let peak_density = rounded(densities.iter().copied().fold(0.0, f64::max));
    Zone {
        name: name.into(),
        mean_density: rounded(total / densities.len() as f64),
        peak_density,
        mean_speed: (total > 0.0).then(|| rounded(carried / total)),
    }
}

fn floor(outcome: &Outcome, recorder: &Recorder, number: usize, name: &str) -> Floor {
    // The timeline's columns count neither the fallen nor those who have yet to enter.
    let (mut keeps_anyone, mut keeps_its_own) = (false, false);
    for id in outcome.occupants() {
        let (sample, origin) = (&outcome.last.samples[id], &outcome.world.people.origins[id]);
        let is_own = origin.surface as usize == number;
        let lies_here = sample.status() == FALLEN && sample.floor as usize == number;
        let is_to_come = sample.status() == WAITING && is_own;
        keeps_anyone |= lies_here || is_to_come;
        keeps_its_own |= (lies_here && is_own) || is_to_come;
    }
    let [people, own] = ["people", "own"].map(|whom| recorder.timeline.column(&format!("floor:{name}:{whom}")));
    Floor {
        name: name.into(),
        at_start: people.first().map_or(0, |&count| count as usize),
        most: people.iter().copied().fold(0.0, f64::max) as usize,
        cleared: empty_from(&people).filter(|_| !keeps_anyone),
        own_cleared: empty_from(&own).filter(|_| !keeps_its_own),
    }
}

/// The second from which a count stayed at zero. That is unknown where it may have been before the count began.
fn empty_from(counts: &[f64]) -> Option<f64> {
    match counts.iter().rposition(|&count| count != 0.0) {
        None => Some(0.0),
        Some(last) => (last + 1 < counts.len() && !counts[last].is_nan()).then_some(last as f64 + 1.0),
    }
}
