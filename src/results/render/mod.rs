//! Pictures of a finished run. Frames stream through, so memory does not grow with its length.

pub mod fields;
pub mod motion;
pub mod quantity;
pub mod strip;
mod turbulence;

use super::folder::{self, Failure};
use super::frames::{Frame, Sink};
use super::spreadsheet;
use super::stored::Stored;
use crate::error::{Error, Result};
use crate::picture::Picture;
use crate::picture::map::Map;
use crate::scenario::limits::DURATION;
use crate::words::{row, trimmed};
use crate::world::World;
use fields::Fields;
use motion::{Animation, Paths};
use quantity::{Quantity, When};
use std::path::{Path, PathBuf};
use strip::{Strip, usual_moments};

pub struct Request {
    pub maps: Vec<Quantity>,
    pub when: When,
    /// Draw each map as a strip of these moments, or of the usual ones if none is given.
    pub moments: Option<Vec<f64>>,
    /// Also write each map's numbers.
    pub values: bool,
    pub trajectories: bool,
    /// What colours the people in an animation.
    pub animation: Option<Quantity>,
    pub floor: Option<usize>,
    pub width: u32,
}

pub fn heat_map(
    world: &World,
    floor: Option<usize>,
    width: u32,
    quantity: Quantity,
    when: When,
    values: &[f32],
    subtitle: &str,
) -> Picture {
    let mut map = Map::new(&world.spec, &world.terrain, floor, width, Some(quantity.legend(values)));
    map.heat(values);
    map.finish(&quantity.title(when), subtitle, if let When::At(time) = when { Some(time as f32) } else { None })
}

/// Returns the files that it has written.
pub fn render(stored: &Stored, request: &Request, out: &Path) -> Result<Vec<PathBuf>> {
    let (world, end, fps) = (World::build(&stored.scenario)?, stored.end()?, stored.scenario.spec.fps);
    let recorded = |flag: &str, time: f64| {
        if !(0.0..=(end + 0.5 / fps).min(DURATION)).contains(&time) {
            return Err(Error::input(format!("{flag} {time} is outside the recording; give a time from 0 to {end}")));
        }
        Ok((time * fps).round() / fps)
    };
    let when = if let When::At(time) = request.when { When::At(recorded("--at", time)?) } else { request.when };
    let floors: Vec<usize> = request.floor.map_or((0..world.terrain.site.floors.len()).collect(), |floor| vec![floor]);
    let path = |name: &str, floor: usize, extension: &str| {
        out.join(if world.terrain.site.floors.len() > 1 {
            format!("{name}-floor-{floor}.{extension}")
        } else {
            format!("{name}.{extension}")
        })
    };
    let (subtitle, mut written) =
        (format!("{}, seed {}", crate::words::people(world.people.traits.len()), world.spec.seed), Vec::new());

    if let Some(given) = &request.moments {
        let times = if given.is_empty() { usual_moments(&world, end) } else { given.clone() };
        let times: Vec<f64> = times.into_iter().map(|time| recorded("--moments", time)).collect::<Result<_>>()?;
        let mut strip = Strip::new(&world, &times, fps);
        stored.replay(&mut strip)?;
        for &quantity in &request.maps {
            for &floor in &floors {
                folder::write(
                    written.push_mut(path(&format!("{}-moments", quantity.name()), floor, "png")),
                    strip.picture(quantity, floor, request.width, &subtitle).png(),
                )?;
            }
        }
    } else if !request.maps.is_empty() {
        let mut fields = Fields::new(&world.spec, &world.terrain, when, fps);
        stored.replay(&mut fields)?;
        for &quantity in &request.maps {
            let (name, shown) = (file_stem(quantity, when), fields.shown(quantity));
            for &floor in &floors {
                folder::write(
                    written.push_mut(path(&name, floor, "png")),
                    heat_map(&world, Some(floor), request.width, quantity, when, &shown, &subtitle).png(),
                )?;
            }
            if request.values {
                let path = written.push_mut(out.join(format!("{name}.csv")));
                write_values(path, &world, quantity, &fields.values(quantity))?;
            }
        }
    }
    for &floor in &floors {
        if request.trajectories {
            let mut paths = Paths::new(&world, Some(floor), request.width);
            stored.replay(&mut paths)?;
            folder::write(
                written.push_mut(path("trajectories", floor, "png")),
                paths.finish("Trajectories", &subtitle).png(),
            )?;
        }
        if let Some(colouring) = request.animation {
            folder::write_with(
                written.push_mut(path(&format!("animation-{}", colouring.name()), floor, "gif")),
                |file| -> Result<(), Failure> {
                    let mut animation = Animation::new(&world, floor, request.width, colouring, end, file)?;
                    Ok(stored.replay(&mut |frame: &Frame| animation.take(frame))?)
                },
            )?;
        }
    }
    Ok(written)
}

fn file_stem(quantity: Quantity, when: When) -> String {
    match when {
        When::At(time) => format!("{}-{}s", quantity.name(), trimmed(time, 3)),
        _ if quantity.accumulates() => quantity.name(),
        When::Peak => format!("{}-peak", quantity.name()),
        When::Mean => format!("{}-mean", quantity.name()),
    }
}

fn write_values(path: &Path, world: &World, quantity: Quantity, values: &[f32]) -> Result<()> {
    let (mesh, site) = (&world.terrain.mesh, &world.terrain.site);
    let rows = (0..).zip(values).map(|(patch, value)| {
        let (centre, sheet) = (mesh.centre_of(patch), &mesh.sheets[mesh.sheet_of(patch) as usize]);
        let (place, value) = (site.in_plan(centre), if value.is_finite() { value.to_string() } else { String::new() });
        row![
            trimmed(place.x, 3),
            trimmed(place.y, 3),
            sheet.floor_at(sheet.height_at(centre)),
            mesh.patches[patch as usize].area,
            value
        ]
    });
    spreadsheet::write(path, [row!["x", "y", "floor", "area", quantity.name()]].into_iter().chain(rows))
}
