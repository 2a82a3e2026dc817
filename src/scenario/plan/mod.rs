//! Plan files, and how what they hold becomes part of the scenario.

pub mod sanity;
pub mod wkt;

use super::shape::Area;
use super::spec::{Floor, Spec};
use super::text;
use crate::error::Fault;
use geo::{Geometry, Polygon};
use std::path::Path;

pub fn polygons_of(geometry: Geometry) -> Result<Vec<Polygon>, String> {
    match geometry {
        Geometry::Polygon(polygon) => Ok(vec![polygon]),
        Geometry::MultiPolygon(polygons) => Ok(polygons.0),
        Geometry::GeometryCollection(parts) => {
            Ok(parts.into_iter().map(polygons_of).collect::<Result<Vec<_>, _>>()?.concat())
        }
        _ => {
            Err("it holds a point or a line, which has no area; draw it as a polygon, and give walls a thickness"
                .into())
        }
    }
}

/// Replaces each floor's `file` by what the file holds, so that the scenario stands alone.
pub fn inline_files(spec: &mut Spec, folder: &Path, warnings: &mut Vec<String>) -> Result<(), Fault> {
    let keys: Vec<String> = spec.floors().map(|(key, _)| key).collect();
    for (key, floor) in keys.iter().zip(spec.geometry.iter_mut().chain(&mut spec.floor)) {
        inline(key, floor, folder, warnings)?;
    }
    Ok(())
}

fn inline(key: &str, floor: &mut Floor, folder: &Path, warnings: &mut Vec<String>) -> Result<(), Fault> {
    match (floor.file.take(), &floor.walkable) {
        (None, Some(_)) => Ok(()),
        (Some(file), None) => {
            let path = folder.join(file);
            let text =
                text::read(&path, warnings).map_err(|error| Fault::at(format!("{key}.file"), error.to_string()))?;
            let area = Area::try_from(text)
                .map_err(|cause| Fault::at(format!("{key}.file"), format!("{}: {cause}", path.display())))?;
            floor.walkable = Some(area);
            Ok(())
        }
        _ => Err(Fault::at(key, "give either `walkable` or `file`")),
    }
}
