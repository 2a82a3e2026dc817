//! One row for each person.

use super::infections::Infection;
use super::outcome::Outcome;
use super::spreadsheet;
use crate::error::Result;
use crate::model::records::{FALLEN, LEFT, Strain, WAITING};
use crate::words::{row, trimmed};
use std::path::Path;

const COLUMNS: &str = "id crowd status exit exit_time entered alarmed started fell start_x start_y start_floor x y floor distance strength_used \
    peak_panic speed max_speed radius mass age sex delay openness conscientiousness extraversion agreeableness neuroticism \
    familiar training hope group stair_speed_up stair_speed_down start_speed start_panic urgency peak_force \
    seconds_over_800_n seconds_over_1112_n seconds_over_6227_n waited herding refuge";
/// By the number of the status.
pub const STATUSES: [&str; 5] = ["not_entered", "inside", "trapped", "fallen", "left"];

pub fn write(path: &Path, outcome: &Outcome) -> Result<()> {
    let world = &outcome.world;
    let number = |value: f32| trimmed(value.into(), 4);
    let spec = &world.spec;
    let site = &world.terrain.site;
    let person = |id: usize| {
        let mind = &outcome.minds[id];
        let traits = &world.people.traits[id];
        let sample = &outcome.last.samples[id];
        let when = |time: f32| if time >= 0.0 && mind.status != WAITING { number(time) } else { String::new() };
        let ended = |status: u32| {
            if mind.status == status { trimmed(spec.model.time_at(mind.ended_step), 4) } else { String::new() }
        };
        let place = |place: Option<(glam::Vec2, u32)>| {
            place.map_or(row!["", "", ""], |(at, floor)| {
                row![trimmed(site.in_plan(at).x, 3), trimmed(site.in_plan(at).y, 3), floor]
            })
        };
        let exit = (mind.status == LEFT).then_some(mind.goal as usize);

        let mut cells = row![
            id,
            world.crowd_of(id).name,
            STATUSES[mind.status as usize],
            exit.map_or("", |exit| &spec.exit[exit].name)
        ];
        cells.extend([ended(LEFT), when(mind.entered_at), when(mind.alarmed_at), when(mind.started_at), ended(FALLEN)]);
        let origin = world.people.origins[id];
        cells.extend(place(Some((origin.position.into(), origin.surface))));
        cells.extend(place((mind.status != WAITING).then(|| {
            (sample.position, exit.map_or(sample.floor, |exit| world.terrain.marks.exits[exit].floor as u32))
        })));
        cells.extend(
            [
                outcome.strains[id].distance,
                mind.strength_used,
                outcome.strains[id].peak_panic,
                traits.speed,
                traits.max_speed,
                traits.radius,
                traits.mass,
                traits.age,
            ]
            .map(number),
        );
        cells.push(if traits.male != 0 { "male" } else { "female" }.into());
        cells.extend(
            [
                traits.delay,
                traits.openness,
                traits.conscientiousness,
                traits.extraversion,
                traits.agreeableness,
                traits.neuroticism,
            ]
            .map(number),
        );
        let party = world.people.party_of(id as u32).map(|party| world.people.groups + party as u32);
        let group =
            party.or((world.people.groups > 0).then_some(mind.group)).map_or(String::new(), |it| it.to_string());
        cells.extend(row![!world.people.starts[id].lost, number(traits.training), number(traits.hope), group]);
        cells.extend(
            [traits.stair_speed_up, traits.stair_speed_down, traits.start_speed, world.people.starts[id].panic]
                .map(number),
        );
        let Strain { peak_force, over_tolerable, over_dangerous, over_extreme, waited, .. } = outcome.strains[id];
        cells.extend(
            [traits.urgency, peak_force, over_tolerable, over_dangerous, over_extreme, waited, traits.herding]
                .map(number),
        );
        let way = world.terrain.ways.list.get(mind.way as usize).filter(|_| outcome.is_sheltered(id));
        cells.push(way.map_or(String::new(), |way| spec.waypoint[way.waypoint as usize].name.clone()));
        cells.extend(
            outcome
                .doses
                .get(id)
                .into_iter()
                .flat_map(|it| [it.fed(), it.toxic, it.heat])
                .map(|it| trimmed(it.into(), 6)),
        );
        cells.push(number(world.people.headways.get(id).copied().unwrap_or(1.0)));
        cells.extend(Infection::of(outcome, id).map_or(row!["", ""], |it| row![number(it.time), it.source()]));
        cells.push(number(world.people.starts[id].strength_used));
        cells.push(outcome.safe_time(id).map_or(String::new(), |time| trimmed(time, 4)));
        cells
    };
    let of_smoke = if outcome.doses.is_empty() { vec![] } else { vec!["fed", "fed_toxic", "fed_heat"] };
    let later = ["headway", "infected", "infected_by", "start_strength_used", "safe_time"];
    let header = COLUMNS.split_whitespace().chain(of_smoke).chain(later).map(String::from).collect();
    spreadsheet::write_many(path, header, outcome.minds.len(), person)
}
