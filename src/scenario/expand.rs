//! Writes out what a scenario says in short: repeated floors, entries that are on several floors, and openings.

use super::floor_ref::FloorRef;
use super::journey::{Purpose, Refuge, Waypoint};
use super::layers::Names;
use super::spec::{Floor, Spec, fill};
use super::{fetching, openings};
use crate::error::Fault;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;

/// The size as text of all entries once they are repeated.
const MOST_WRITTEN_OUT: usize = 128 << 20;

fn too_large() -> String {
    let limit = MOST_WRITTEN_OUT >> 20;
    format!("written out for each floor, the scenario is past the limit of {limit} MiB; use fewer floors or points")
}

/// Afterwards every entry is on one floor. Returns the key as written of each entry that has another now.
pub fn expand(spec: &mut Spec) -> Result<HashMap<String, String>, Fault> {
    let mut origins = HashMap::new();
    for (index, crowd) in spec.crowd.iter_mut().enumerate() {
        crowd.origin = index;
    }
    if !has_repeats(spec)
        && !openings::are_given(spec)
        && spec.refuge.is_empty()
        && spec.crowd.iter().all(|crowd| crowd.helps.is_none())
    {
        return Ok(origins);
    }
    let written = Arc::new(spec.clone());
    let storeys = written.storeys();
    let mut bytes = 0;
    macro_rules! on_each_floor {
        ($($list:ident),*) => {$(
            spec.$list.clear();
            for (index, entry) in written.$list.iter().enumerate() {
                let key = format!("{}.{index}", stringify!($list));
                let floors = written.floor_numbers(&entry.floor, &format_args!("{key}.floor"))?;
                bytes += floors.len() * serde_json::to_vec(entry).map_or(0, |text| text.len());
                if bytes > MOST_WRITTEN_OUT {
                    return Err(Fault::at(key, too_large()));
                }
                for &floor in &floors {
                    origins.insert(format!("{}.{}", stringify!($list), spec.$list.len()), key.clone());
                    let copy = spec.$list.push_mut(entry.clone());
                    copy.floor = FloorRef::Number(floor);
                    // A crowd stays one in the results.
                    if floors.len() > 1 && stringify!($list) != "crowd" {
                        copy.name = format!("{}-{}", entry.name, storeys[floor].0);
                    }
                }
            }
        )*};
    }
    on_each_floor!(exit, door, waypoint, refuge, seats, line, zone, hazard, crowd);
    resolve_other_floors(spec, &written)?;
    write_out_floors(spec, &written, &mut origins);
    openings::cut(spec, &mut origins).map_err(|fault| as_written(fault, &origins))?;
    check_names(spec).map_err(|fault| as_written(fault, &origins))?;
    use_places_on_own_floor(spec);
    add_waypoints(spec, &mut origins)?;
    spec.written = Some(written);
    Ok(origins)
}

fn has_repeats(spec: &mut Spec) -> bool {
    let is_several = |floor: &FloorRef| match floor {
        FloorRef::List(_) => true,
        FloorRef::Name(name) => name.contains(".."),
        _ => false,
    };
    spec.floors().any(|(_, floor)| floor.repeat.is_some()) || spec.floor_refs().iter().any(|entry| is_several(entry.3))
}

fn as_written(fault: Fault, origins: &HashMap<String, String>) -> Fault {
    let (entry, key) = fault.key.rsplit_once('.').unwrap_or_default();
    Fault { key: origins.get(entry).map_or(fault.key.clone(), |origin| format!("{origin}.{key}")), ..fault }
}

/// The name of a repeated floor means nothing once that is written out.
fn resolve_other_floors(spec: &mut Spec, written: &Spec) -> Result<(), Fault> {
    for (list, index, key, floor) in spec.floor_refs().into_iter().filter(|entry| entry.2 != "floor") {
        *floor = FloorRef::Number(written.floor_number(floor, format_args!("{list}.{index}.{key}"))?);
    }
    for (index, stops) in spec.lift.iter_mut().enumerate().filter_map(|(index, it)| Some((index, it.stops.as_mut()?))) {
        let numbers = written.floor_numbers(stops, &format_args!("lift.{index}.stops"))?;
        *stops = FloorRef::List(numbers.into_iter().map(FloorRef::Number).collect());
    }
    for (index, smoke) in spec.smoke.iter_mut().enumerate() {
        smoke.floor = Some(FloorRef::List(smoke.floors(written, index)?.into_iter().map(FloorRef::Number).collect()));
    }
    Ok(())
}

fn write_out_floors(spec: &mut Spec, written: &Spec, origins: &mut HashMap<String, String>) {
    spec.geometry = None;
    spec.floor = Vec::new();
    for (key, floor) in written.floors() {
        for (name, elevation) in floor.storeys() {
            origins.insert(format!("floor.{}", spec.floor.len()), key.clone());
            spec.floor.push(Floor { name, elevation, repeat: None, rise: None, first: None, ..floor.clone() });
        }
    }
}

fn check_names(spec: &mut Spec) -> Result<(), Fault> {
    fill("floor", spec.floor.iter_mut().map(|it| &mut it.name))?;
    fill("exit", spec.exit.iter_mut().map(|it| &mut it.name))?;
    fill("door", spec.door.iter_mut().map(|it| &mut it.name))?;
    fill("line", spec.line.iter_mut().map(|it| &mut it.name))?;
    fill("zone", spec.zone.iter_mut().map(|it| &mut it.name))
}

/// A crowd that names something which is on several floors means the one on its own.
fn use_places_on_own_floor(spec: &mut Spec) {
    let exits: HashSet<&String> = spec.exit.iter().map(|it| &it.name).collect();
    let waypoints: HashSet<&String> = spec.waypoint.iter().map(|it| &it.name).collect();
    let refuges: HashSet<&String> = spec.refuge.iter().map(|it| &it.name).collect();
    let seats: HashSet<&String> = spec.seats.iter().map(|it| &it.name).collect();
    for crowd in &mut spec.crowd {
        let FloorRef::Number(floor) = crowd.floor else { continue };
        let localise = |name: &mut String, known: &HashSet<&String>| {
            let own = format!("{name}-{}", spec.floor[floor].name);
            if !known.contains(name) && known.contains(&own) {
                *name = own;
            }
        };
        for leg in &mut crowd.via {
            leg.rename(|name| localise(name, &waypoints));
        }
        for name in &mut crowd.knows {
            localise(name, &exits);
        }
        if let Some(name) = &mut crowd.seats {
            localise(name, &seats);
        }
        for (names, known) in [(&mut crowd.exit, &exits), (&mut crowd.refuge, &refuges)] {
            match names {
                Some(Names::One(name)) => localise(name, known),
                Some(Names::Many(names)) => names.iter_mut().for_each(|name| localise(name, known)),
                None => {}
            }
        }
    }
}

/// People find a refuge, and a helper finds whom they fetch, as anyone finds a waypoint.
fn add_waypoints(spec: &mut Spec, origins: &mut HashMap<String, String>) -> Result<(), Fault> {
    let first = spec.waypoint.len();
    let mut keys: Vec<String> = (0..spec.refuge.len()).map(|index| format!("refuge.{index}")).collect();
    for Refuge { name, floor, area, capacity } in spec.refuge.clone() {
        spec.waypoint.push(Waypoint { capacity, ..Waypoint::over(name, floor, area, Purpose::Refuge) });
    }
    keys.extend(fetching::add_waypoints(spec)?.into_iter().map(|crowd| format!("crowd.{crowd}")));
    for (number, key) in (first..).zip(keys) {
        origins.insert(format!("waypoint.{number}"), origins[&key].clone());
    }
    Ok(())
}
