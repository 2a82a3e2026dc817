//! The checks that need no mesh: ranges, limits and names.

use super::crowd::{too_many_listed, too_many_people};
use super::journey::check_capacity;
use super::limits::{
    DURATION, EXTENT, FRAME_RATE, GATES, HAZARDS, HELPED, LINES_OF_A_FLIGHT, LISTED, PEOPLE, SURFACES, VERTICES,
};
use super::sanity::too_many_vertices;
use super::spec::{Floor, Hazard, Spec, StairKind, find};
use crate::error::Fault;
use geo::CoordsIter;
use std::ops::RangeInclusive;

/// Seconds.
pub const SERVICE_TIMES: RangeInclusive<f64> = 0.1..=1000.0;
/// People/s, which takes a gate of 400 m.
pub const MOST_FLOW: f64 = 1000.0;

pub fn check(spec: &Spec) -> Result<(), Fault> {
    Fault::unless_within("seed", spec.seed, 0..=i64::MAX as u64)?;
    Fault::unless_within("duration", spec.duration, 0.0..=DURATION)?;
    Fault::unless_within("fps", spec.fps, 0.0..=FRAME_RATE)?;
    Fault::unless_within("alarm", spec.alarm.unwrap_or(0.0), 0.0..=DURATION)?;
    spec.model.check()?;
    check_sizes(spec)?;
    for (key, floor) in spec.floors() {
        Fault::unless_within(format_args!("{key}.elevation"), floor.elevation, -EXTENT..=EXTENT)?;
    }
    check_ways(spec)?;
    check_building(spec)?;
    check_helpers(spec)?;
    super::smoke::check(&spec.smoke)?;
    for (index, stair) in spec.stair.iter().enumerate() {
        let key = format!("stair.{index}.speed");
        if stair.speed.is_some() && stair.kind != StairKind::Escalator {
            return Err(Fault::at(
                key,
                "only an escalator has a speed; for stairs give the crowd `stair_speed_up` and `stair_speed_down`",
            ));
        }
        Fault::unless_within(key, stair.speed.unwrap_or(1.0), 0.1..=3.0)?;
        check_max_flow(&format!("stair.{index}"), stair.max_flow)?;
        let key = format!("stair.{index}.through");
        if !stair.through.is_empty() && stair.kind != StairKind::Stair {
            return Err(Fault::at(key, "only a stair can wind; give a ramp as straight flights with landings"));
        }
        if stair.through.len() > LINES_OF_A_FLIGHT {
            let message = format!("it is past the limit of {LINES_OF_A_FLIGHT} lines; give one for each step at most");
            return Err(Fault::at(key, message));
        }
    }
    for (index, hazard) in spec.hazard.iter().enumerate() {
        check_hazard(hazard, &format!("hazard.{index}"))?;
    }
    for (index, crowd) in spec.crowd.iter().enumerate() {
        crowd.check(&format!("crowd.{index}"))?;
    }
    Ok(())
}

pub fn check_hazard(hazard: &Hazard, key: &str) -> Result<(), Fault> {
    Fault::unless_within(format_args!("{key}.radius"), hazard.radius, 0.01..=EXTENT)?;
    Fault::unless_within(format_args!("{key}.start"), hazard.start, 0.0..=1e9)?;
    Fault::unless_within(format_args!("{key}.end"), hazard.end.unwrap_or(1e9), hazard.start..=1e9)?;
    Fault::unless_within(format_args!("{key}.intensity"), hazard.intensity, 0.0..=1000.0)?;
    Fault::unless_within(format_args!("{key}.rise"), hazard.rise, 0.0..=DURATION)?;
    Fault::unless_within(format_args!("{key}.fade"), hazard.fade, 0.0..=DURATION)?;
    Fault::unless_within(format_args!("{key}.core"), hazard.core, 0.0..=EXTENT)?;
    Fault::unless_within(format_args!("{key}.growth"), hazard.growth, 0.0..=1000.0)?;
    Fault::unless_within(format_args!("{key}.max_core"), hazard.max_core.unwrap_or(EXTENT), hazard.core..=EXTENT)?;
    Fault::unless_within(format_args!("{key}.velocity"), hazard.velocity.0.length(), 0.0..=1000.0)?;
    Fault::unless_within(format_args!("{key}.lethal_after"), hazard.lethal_after.unwrap_or(0.0), 0.0..=1e9)?;
    if hazard.lethal_after.is_some() && hazard.core + hazard.growth == 0.0 {
        return Err(Fault::at(
            format!("{key}.lethal_after"),
            "only the dangerous area is lethal, and there is none; give `core` or `growth`",
        ));
    }
    Ok(())
}

pub fn check_sizes(spec: &Spec) -> Result<(), Fault> {
    if spec.floors().next().is_none() {
        return Err(Fault::at("geometry", "there is no plan; add a [geometry] table with `walkable` or `file`"));
    }
    if spec.crowd.is_empty() {
        return Err(Fault::at("crowd", "there is nobody to simulate; add a [[crowd]] table with a `count`"));
    }
    let lists = [
        ("exit", "exits, doors and lines", spec.exit.len() + spec.door.len() + spec.line.len(), GATES),
        ("floor", "floors and stairs", spec.floors().count() + spec.stair.len(), SURFACES),
        ("hazard", "hazards", spec.hazard.len(), HAZARDS),
    ];
    if let Some((key, what, count, limit)) = lists.into_iter().find(|&(_, _, count, limit)| count > limit) {
        return Err(Fault::at(key, format!("{count} {what} are past the limit of {limit}; merge or remove some")));
    }
    if spec.crowd.iter().filter_map(|crowd| crowd.positions.as_ref()).map(Vec::len).sum::<usize>() > LISTED {
        return Err(Fault::at("crowd", too_many_listed()));
    }
    let vertices = |(_, floor): (_, &Floor)| {
        let areas = floor.walkable.iter().chain(&floor.obstacles).chain(&floor.barriers);
        let of_one: usize = areas.flat_map(|area| &area.0).map(CoordsIter::coords_count).sum();
        of_one * floor.repeat.unwrap_or(1).min(SURFACES)
    };
    if spec.floors().map(vertices).sum::<usize>() > VERTICES {
        return Err(Fault::at("geometry", too_many_vertices()));
    }
    match spec.crowd.iter().filter_map(|crowd| crowd.stated_size()).fold(0, usize::saturating_add) {
        people if people > PEOPLE && spec.crowd.len() > 1 => Err(Fault::at("crowd", too_many_people(people))),
        _ => Ok(()),
    }
}

fn check_ways(spec: &Spec) -> Result<(), Fault> {
    for (index, exit) in spec.exit.iter().enumerate() {
        let key = format!("exit.{index}");
        exit.passage().check_times(&key)?;
        check_max_flow(&key, exit.max_flow)?;
        check_capacity(&key, exit.capacity)?;
    }
    for (index, door) in spec.door.iter().enumerate() {
        let key = format!("door.{index}");
        door.passage().check_times(&key)?;
        check_max_flow(&key, door.max_flow)?;
        Fault::unless_within(format_args!("{key}.opening_time"), door.opening_time.unwrap_or(0.0), 0.0..=600.0)?;
        if let Some(service) = &door.service {
            service.check_drawn(&format!("{key}.service"), &SERVICE_TIMES)?;
            if door.max_flow.is_some() {
                return Err(Fault::at(format!("{key}.service"), "`max_flow` is given too; keep one of them"));
            }
        }
    }
    for (index, waypoint) in spec.waypoint.iter().enumerate() {
        waypoint.check(&format!("waypoint.{index}"))?;
    }
    for (index, refuge) in spec.refuge.iter().enumerate() {
        check_capacity(&format!("refuge.{index}"), refuge.capacity)?;
    }
    Ok(())
}

fn check_building(spec: &Spec) -> Result<(), Fault> {
    for (index, stairwell) in spec.stairwell.iter().enumerate() {
        stairwell.check(&format!("stairwell.{index}"))?;
        if spec.stair.iter().any(|stair| stair.name == stairwell.name) {
            let message =
                format!("a stair is named `{}` too, and the results list them together; rename one", stairwell.name);
            return Err(Fault::at(format!("stairwell.{index}.name"), message));
        }
    }
    for (index, lift) in spec.lift.iter().enumerate() {
        lift.check(&format!("lift.{index}"))?;
    }
    for (index, seats) in spec.seats.iter().enumerate() {
        seats.check(&format!("seats.{index}"))?;
    }
    Ok(())
}

fn check_helpers(spec: &Spec) -> Result<(), Fault> {
    let pairs =
        spec.crowd.iter().enumerate().flat_map(|(index, it)| it.helped_crowds().iter().map(move |name| (index, name)));
    for (index, name) in pairs {
        let key = format!("crowd.{index}.helps");
        let helped = &spec.crowd[find(name, spec.crowd.iter().map(|it| it.name.as_str()), "crowd", &key)?];
        if helped.helps.is_some() {
            return Err(Fault::at(
                key,
                format!("crowd `{name}` are helpers, and cannot wait for help too; name another"),
            ));
        }
        if helped.positions.as_ref().is_none_or(|it| it.len() > HELPED) || helped.is_source() || helped.has_parties() {
            let cure =
                format!("give it at most {HELPED} `positions` or a `file`, and no `rate`, `enter` or `group_size`");
            return Err(Fault::at(key, format!("helpers must know where each person of crowd `{name}` waits; {cure}")));
        }
    }
    for (index, crowd) in spec.crowd.iter().enumerate() {
        let is_helped = spec.crowd.iter().any(|other| other.helped_crowds().contains(&crowd.name));
        for (name, value) in [("helpers", &crowd.helpers), ("priority", &crowd.priority)] {
            if value.is_some() && !is_helped {
                let message = format!("nobody helps this crowd; give another crowd helps = \"{}\"", crowd.name);
                return Err(Fault::at(format!("crowd.{index}.{name}"), message));
            }
        }
    }
    Ok(())
}

fn check_max_flow(key: &str, max_flow: Option<f64>) -> Result<(), Fault> {
    Fault::unless_within(format_args!("{key}.max_flow"), max_flow.unwrap_or(1.0), 0.001..=MOST_FLOW)
}
