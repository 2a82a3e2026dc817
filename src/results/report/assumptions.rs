//! The report's section on what the run takes for granted.

use super::page::{Block, MOST_ROWS};
use crate::model::records::{AWAIT_HELP, Traits};
use crate::model::{Flows, Model, MotionKind};
use crate::results::cautions::early_starts;
use crate::results::outcome::Outcome;
use crate::results::summary::Summary;
use crate::scenario::journey::{DWELL_TIMES, Purpose};
use crate::scenario::spec::Spec;
use crate::scenario::times::{Passage, Times};
use crate::words::{count, grouped, row, trimmed};
use crate::world::World;
use toml::Value;

/// The characters of the scenario that are shown, in all and of a line; a plan can have millions.
const MOST_INPUT: usize = 200_000;
const LONGEST_LINE: usize = 2000;
const MOST_STATEMENTS: usize = 30;

pub fn blocks(outcome: &Outcome, summary: &Summary) -> Vec<Block> {
    let mut statements = of_model(&outcome.world.spec.model, summary);
    let mut others = super::smoke::assumptions(&outcome.world);
    others.extend(of_building(&outcome.world.spec));
    if others.len() > MOST_STATEMENTS {
        let more = others.split_off(MOST_STATEMENTS).len();
        others.push(format!("{more} more such settings are in scenario.toml."));
    }
    statements.extend(early_starts(outcome, 0.0).into_iter().map(|statement| statement + "."));
    statements.extend(others);
    vec![crowds(&outcome.world), Block::List(statements)]
}

fn crowds(world: &World) -> Block {
    let mut rows = vec![row![
        "crowd",
        "alarm, s",
        "delay, s",
        "walking speed, m/s",
        "headway",
        "radius, m",
        "down stairs, m/s",
        "between floors by",
        "together"
    ]];
    for (crowd, ids) in world.crowds().into_iter().filter(|(_, ids)| !ids.is_empty()) {
        let people = &world.people.traits[ids.clone()];
        let range = |value: fn(&Traits) -> f32, decimals: usize| {
            let values = || people.iter().map(|person| f64::from(value(person)));
            let [least, most, mean] = [
                values().fold(f64::MAX, f64::min),
                values().fold(0.0, f64::max),
                values().sum::<f64>() / people.len() as f64,
            ]
            .map(|value| format!("{value:.decimals$}"));
            if least == most { least } else { format!("{mean} ({least} to {most})") }
        };
        let alarm = match people[0] {
            Traits { routine: AWAIT_HELP, .. } => "by a helper".into(),
            Traits { alarm: 1e9.., .. } => "none".into(),
            Traits { alarm, .. } => trimmed(alarm.into(), 1),
        };
        let means: Vec<String> = crowd.uses.iter().flatten().map(|means| format!("{means:?}").to_lowercase()).collect();
        let parties = world.people.parties.iter().filter(|party| ids.contains(&(party.start as usize)));
        let largest = parties.map(|party| party.len()).max().map_or("alone".into(), |size| format!("up to {size}"));
        rows.push(row![
            crowd.name,
            alarm,
            range(|it| it.delay, 0),
            range(|it| it.speed, 2),
            trimmed(mean_headway(world, ids.clone()), 2),
            range(|it| it.radius, 2),
            range(|it| it.stair_speed_down, 2),
            means.join(", "),
            largest
        ]);
    }
    if world.terrain.site.storeys == 1 {
        for row in &mut rows {
            row.drain(6..8);
        }
    }
    Block::table(rows, MOST_ROWS, "scenario.toml")
}

fn mean_headway(world: &World, ids: std::ops::Range<usize>) -> f64 {
    let headways = world.people.headways.get(ids).unwrap_or(&[1.0]);
    headways.iter().map(|&headway| f64::from(headway)).sum::<f64>() / headways.len() as f64
}

fn of_model(model: &Model, summary: &Summary) -> Vec<String> {
    let flows = match (model.flows, model.motion) {
        (Flows::Sfpe, _) => "Doors and stairs pass at most the flows of the SFPE hand method.".into(),
        (Flows::GreenGuide, _) => {
            "Gates and stairs pass at most the Green Guide's rates: 82 people a metre and minute on the level, and 66 on steps.".into()
        }
        (_, MotionKind::SocialForce) => {
            "Flows at doors and stairs come of a model that is fitted to measured crowds of fit adults. With a headway of 1, their flow at doors is about twice that of the SFPE hand method, so the times err on the quick side.".into()
        }
        (_, other) => format!("People move by the model `{}`, which is not fitted to measured flows.", other.name()),
    };
    let emotion = if model.feels() {
        format!(
            "Panic follows the model `{}`, which no measurement confirms. It makes most evacuations shorter.",
            model.emotion.name()
        )
    } else {
        "Everyone stays calm.".into()
    };
    let mut statements =
        vec![flows, format!("{emotion} {}", if model.tires() { "Work slows people down." } else { "Nobody tires." })];
    if !model.spreads() {
        statements
            .push("Paths are weighted by the density, which puts a large crowd on open ground into ribbons.".into());
    }
    let changed: Vec<String> = changed_constants(model).iter().map(|(key, value)| format!("{key} = {value}")).collect();
    if !changed.is_empty() {
        statements.push(format!("These constants differ from the defaults: {}.", changed.join(", ")));
    }
    statements.push(format!(
        "This is one run, with seed {}; another gives somewhat different figures. Throng {} made it on the {}, in steps of {} s.",
        summary.seed,
        summary.version,
        summary.adapter,
        trimmed(model.time_at(1), 5)
    ));
    statements
}

fn changed_constants(model: &Model) -> Vec<(String, String)> {
    let mut changed = Vec::new();
    let defaults = Model::default();
    for ((table, own), (_, usual)) in model.groups().into_iter().zip(defaults.groups()) {
        let words = own.bytes().chunks(4).zip(usual.bytes().chunks(4));
        for (key, (own, _)) in
            own.keys().into_iter().zip(words).filter(|(key, (own, usual))| own != usual && key.name != "law")
        {
            let value = key.number.map_or((own[0] != 0).to_string(), |(value, _)| value.to_string());
            changed.push((format!("{table}.{}", key.name), value));
        }
    }
    changed
}

fn of_building(spec: &Spec) -> Vec<String> {
    let mut statements = Vec::new();
    let mut state = |what: String, passage: Passage, mut facts: Vec<String>| {
        let change = |&(time, opens): &(f64, bool)| match (time, opens) {
            (0.0, false) => "is closed from the start".into(),
            _ => format!("{} at {time} s", if opens { "opens" } else { "closes" }),
        };
        facts.extend(passage.changes().iter().take(6).map(change));
        if passage.changes().len() > 6 {
            facts.push("and so on".into());
        }
        if !facts.is_empty() {
            statements.push(format!("{what} {}.", facts.join(", ")));
        }
    };
    let limit = |max_flow: Option<f64>| max_flow.map(|flow| format!("passes at most {flow} people/s"));
    for it in &spec.stairwell {
        state(format!("Stair {}", it.name), it.passage(), vec![format!("is {} m wide", it.width)]);
    }
    for it in &spec.lift {
        let cars =
            format!("has {} for {} people at {} m/s", count(it.cars as usize, "car", "cars"), it.capacity, it.speed);
        state(format!("Lift {}", it.name), it.passage(), vec![cars]);
    }
    for it in &spec.exit {
        let capacity = it.capacity.map(|people| format!("takes {} people", grouped(people)));
        state(format!("Exit {}", it.name), it.passage(), limit(it.max_flow).into_iter().chain(capacity).collect());
    }
    for it in &spec.door {
        let service = it.service.as_ref().map(|time| time.quantiles(1, &crate::scenario::check::SERVICE_TIMES)[0]);
        let facts = [
            it.one_way.then(|| "is one-way".into()),
            limit(it.max_flow),
            it.opening_time.map(|time| format!("closes by itself, and takes {time} s to open")),
            service.map(|time| format!("takes {time:.1} s for each person")),
        ];
        state(format!("Door {}", it.name), it.passage(), facts.into_iter().flatten().collect());
    }
    for it in spec.waypoint.iter().filter(|it| it.purpose == Purpose::Via) {
        let dwell = it.dwell.as_ref().map(|time| time.middle(&DWELL_TIMES));
        let releases: Vec<String> = Times::listed(&it.release).iter().take(6).map(f64::to_string).collect();
        let facts = [
            it.servers.map(|servers| format!("has {}", count(servers as usize, "server", "servers"))),
            it.capacity.map(|people| format!("takes {} people", grouped(people))),
            dwell.map(|time| format!("keeps each for about {time:.0} s")),
            (!releases.is_empty()).then(|| format!("lets people go at {} s", releases.join(", "))),
        ];
        state(format!("Waypoint {}", it.name), Passage::of(&None, &None), facts.into_iter().flatten().collect());
    }
    for it in &spec.hazard {
        let lethal =
            it.lethal_after.map_or(String::new(), |seconds| format!(", and overcomes people after {seconds} s in it"));
        statements.push(format!("Hazard {} starts at {} s{lethal}.", it.name, it.start));
    }
    statements
}

/// Without the constants of the models, which the assumptions give where they matter.
pub fn scenario(spec: &Spec) -> Block {
    let mut root = spec.to_value();
    if let Some(model) = root.get_mut("model").and_then(Value::as_table_mut) {
        model.retain(|_, value| !value.is_table());
    }
    for crowd in
        root.get_mut("crowd").and_then(Value::as_array_mut).into_iter().flatten().filter_map(Value::as_table_mut)
    {
        crowd.retain(|key, _| spec.model.feels() || key != "panic");
    }
    let cut = |line: &str| match line.floor_char_boundary(LONGEST_LINE) {
        end if end < line.len() => format!("{} … (whole in scenario.toml)\n", &line[..end]),
        _ => format!("{line}\n"),
    };
    let text: String = toml::to_string(&root).unwrap_or_default().lines().map(cut).collect();
    Block::Folded("As it was run. The constants are in scenario.toml.".into(), text.chars().take(MOST_INPUT).collect())
}
