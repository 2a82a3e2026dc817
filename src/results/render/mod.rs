//! Pictures of a finished run. Frames stream through, so memory does not grow with its length.

pub mod fields;
pub mod motion;
pub mod quantity;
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

pub struct Request {
    pub maps: Vec<Quantity>,
    pub when: When,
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
    let when = match request.when {
        When::At(time) if !(0.0..=(end + 0.5 / fps).min(DURATION)).contains(&time) => {
            return Err(Error::input(format!("--at {time} is outside the recording; give a time from 0 to {end}")));
        }
        When::At(time) => When::At((time * fps).round() / fps),
        other => other,
    };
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

    let mut fields = Fields::new(&world.spec, &world.terrain, when, fps);
    if !request.maps.is_empty() {
        stored.replay(&mut fields)?;
    }
    for &quantity in &request.maps {
        let (values, statistic) = (
            fields.values(quantity),
            if let When::At(time) = when {
                format!("{}s", trimmed(time, 3))
            } else {
                format!("{when:?}").to_lowercase()
            },
        );
        let name = if quantity == Quantity::Congestion && !matches!(when, When::At(_)) {
            quantity.name()
        } else {
            format!("{}-{statistic}", quantity.name())
        };
        for &floor in &floors {
            folder::write(
                written.push_mut(path(&name, floor, "png")),
                heat_map(&world, Some(floor), request.width, quantity, when, &values, &subtitle).png(),
            )?;
        }
        if request.values {
            write_values(written.push_mut(out.join(format!("{name}.csv"))), &world, quantity, &values)?;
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

fn write_values(path: &Path, world: &World, quantity: Quantity, values: &[f32]) -> Result<()> {
    let (mesh, site) = (&world.terrain.mesh, &world.terrain.site);
    let rows = (0..).zip(values).map(|(patch, value)| {
        let (centre, sheet) = (mesh.centre_of(patch), &mesh.sheets[mesh.sheet_of(patch) as usize]);
        let (place, value) = (site.in_plan(centre), if value.is_nan() { String::new() } else { value.to_string() });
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
