//! What the replay in a report is given.

use super::page::{Block, base64};
use crate::engine::cpu::replay_frame::quantised;
use crate::engine::records::{ABSENT, TOP_FATIGUE, TOP_SPEED};
use crate::error::Result;
use crate::picture::heat::Legend;
use crate::results::replay::Replay;
use crate::words::{grouped, trimmed};
use crate::world::World;
use crate::world::polygons::{union, vector};
use geo::{BooleanOps, CoordsIter, MultiPolygon, Simplify};
use serde_json::json;

/// Past this many, a plan's outlines are simplified and its smallest obstacles left out.
const MOST_VERTICES: usize = 150_000;

fn rings(world: &World, area: &MultiPolygon, most: usize) -> Vec<String> {
    let simple = if area.coords_count() > most { &area.simplify(0.05) } else { area };
    let mut rings: Vec<_> =
        simple.iter().flat_map(|polygon| [polygon.exterior()].into_iter().chain(polygon.interiors())).collect();
    rings.sort_by_cached_key(|ring| std::cmp::Reverse(geo::Length::length(&geo::Euclidean, *ring).to_bits()));
    let site = &world.terrain.site;
    let packed = |&point| quantised(vector(point).as_vec2() - site.low, (site.high - site.low).max_element());
    let mut encoded = Vec::new();
    let mut vertices = 0;
    for ring in rings {
        vertices += ring.0.len();
        if vertices > most {
            break;
        }
        encoded.push(base64(&ring.coords().flat_map(packed).collect::<Vec<u8>>()));
    }
    encoded
}

pub fn blocks(world: &World, replay: &Replay) -> Result<Vec<Block>> {
    let site = &world.terrain.site;
    let marks = &world.terrain.marks;
    let interval = world.spec.model.time_at(replay.interval);
    let per_metre = 65535.0 / (site.high - site.low).max_element();
    let most = MOST_VERTICES / site.floors.len();
    let floor = |(number, (_, floor)): (usize, (String, &crate::scenario::spec::Floor))| {
        let own_flights = site
            .flights
            .iter()
            .filter(|it| [it.surface.start_storey, it.surface.end_storey].contains(&(number as u32)));
        let landings =
            site.floors[site.storeys..].iter().filter(|it| it.storey == number).flat_map(|it| it.walk.0.clone());
        let flights = union(own_flights.map(|flight| flight.footprint()).chain(landings));
        let exits = union(marks.exits.iter().filter(|exit| exit.floor == number).flat_map(|exit| exit.area.0.clone()))
            .intersection(&site.floors[number].walk);
        json!({ "name": floor.name, "walk": rings(world, &site.floors[number].walk, most), "flights": rings(world, &flights, most), "exits": rings(world, &exits, most) })
    };
    let hazard = |it: &crate::world::records::Hazard| {
        let [core, growth, max_core, radius] =
            [it.core, it.growth, it.max_core, it.radius].map(|metres| metres * per_metre);
        let [position, velocity] = [it.position - site.low, it.velocity].map(|metres| (metres * per_metre).to_array());
        json!({ "floor": it.floor, "start": it.start, "end": it.end, "position": position, "velocity": velocity, "core": core, "growth": growth, "max_core": max_core, "radius": radius })
    };
    let shade =
        |index: u8| Legend::up_to(31.0, "").colour(index.into()).map(|channel| format!("{channel:02x}")).concat();
    let model = &world.spec.model;
    let colours = [
        (model.feels(), "panic", 5, "1, full panic".to_string()),
        (true, "speed", 6, format!("{TOP_SPEED} m/s")),
        (model.tires(), "fatigue", 7, format!("{:.0}% of top speed lost", 100.0 * TOP_FATIGUE)),
    ];
    let colours = colours
        .into_iter()
        .filter(|it| it.0)
        .map(|(_, name, byte, top)| json!({ "name": name, "byte": byte, "top": top }));
    let data = json!({
        "size": ((site.high - site.low) * per_metre).to_array(),
        "floors": world.spec.floors().enumerate().take(ABSENT as usize).map(floor).collect::<Vec<_>>(),
        "hazards": world.terrain.hazards.iter().map(hazard).collect::<Vec<_>>(),
        "smoke": super::smoke::for_replay(world, replay.frames() as f64 * interval, per_metre)?,
        "radii": world.people.traits.iter().step_by(replay.stride).map(|person| (person.radius * per_metre).ceil() as u32).collect::<Vec<_>>(),
        "palette": (0..32).map(|index| format!("#{}", shade(index))).collect::<Vec<_>>(),
        "colours": colours.collect::<Vec<_>>(),
        "first_floor": world.people.origins.first().map_or(0, |origin| origin.surface.min(ABSENT - 1)),
        "shown": replay.shown,
        "count": replay.frames().max(1),
        "interval": interval,
    });
    // In a script element only `<` can end the data. The frames have none, and are too long to search.
    let others = data.to_string().replace('<', "\\u003c");
    let data = ["{\"frames\":\"", &base64(&replay.bytes()), "\",", &others[1..]].concat();
    let who = if replay.stride > 1 {
        format!("The replay is thinned: it shows one person in {}, {} in all", replay.stride, grouped(replay.shown))
    } else {
        "The replay shows everyone".into()
    };
    let between = if interval > 1.0 {
        ". It is thinned in time, and draws straight lines between frames, which may cut corners"
    } else {
        ""
    };
    let smoke =
        if world.terrain.smoke.is_present() { " Smoke is the darker, the less far one sees in it." } else { "" };
    Ok(vec![
        Block::Replay(data),
        Block::Text(format!("{who}, with a frame every {} s{between}.{smoke}", trimmed(interval, 2))),
    ])
}
