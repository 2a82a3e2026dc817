//! From a file's own coordinates to the site's metres.

use super::drawing::Drawing;
use super::geometry::{self, bounds_meet, bounds_of, points_of};
use super::units;
use crate::scenario::crs::{Conversion, Frame, LONGITUDE_AND_LATITUDE, System};
use crate::scenario::layers::Role;
use crate::scenario::spec::Floor;
use crate::scenario::unit::Unit;
use crate::words::trimmed;
use geo::Polygon;
use glam::DVec2;

/// A point is multiplied, and then converted.
pub struct Placing {
    factor: f64,
    conversion: Option<Conversion>,
}

impl Placing {
    pub fn of(drawing: &Drawing, floor: &Floor, frame: &mut Frame, warnings: &mut Vec<String>) -> Result<Self, String> {
        // The floor says most about a plan's size.
        let goes_by_floor = drawing.has(Role::Walkable) && floor.walkable.is_none();
        let figures = drawing.figures.iter().filter(|figure| figure.role == Role::Walkable || !goes_by_floor);
        let outlines: Vec<Polygon> =
            figures.flat_map(|figure| figure.form.lines()).map(|it| geometry::polygon(&it)).collect();
        let bounds = bounds_of(outlines.iter().flat_map(points_of));
        let middle = bounds[0].midpoint(bounds[1]);
        let declared = declared_system(drawing, floor, middle, warnings);

        if let Some(system) = system_in_degrees(drawing, floor, bounds, declared.as_ref(), frame)? {
            return Ok(Self { factor: 1.0, conversion: frame.conversion(&system, middle, warnings)? });
        }
        let declared = declared.filter(|system| !system.is_in_degrees());
        let unit = floor.unit.or(drawing.unit);
        let conversion = match declared.as_ref().or(frame.own.as_ref()).cloned() {
            Some(system) if system.is_in_degrees() => {
                return Err("it is not in longitude and latitude as the scenario is, and declares no other system; give the scenario the `crs` of this file, or none".into());
            }
            Some(system) => frame.conversion(
                &system,
                middle * unit.map_or(1.0, |unit| unit.metres() / system.metres_per_unit()),
                warnings,
            )?,
            None => None,
        };
        if let Some(conversion) = conversion {
            let factor = unit.map_or(1.0, |unit| unit.metres() / conversion.from.metres_per_unit());
            return Ok(Self { factor, conversion: Some(conversion) });
        }
        // What is added to a given floor may be as small as one pillar, or as large as a town.
        let factor = match floor.walkable {
            Some(_) => unit.map_or(1.0, Unit::metres),
            None => units::scale(&outlines, floor.unit, drawing.unit)?,
        };
        if floor.unit.is_none() && floor.walkable.is_none() {
            let in_centimetres = if factor == 1.0 { units::warning_if_coarse(&outlines) } else { None };
            warnings.extend(in_centimetres.or_else(|| units::warning_if_misdeclared(&outlines, drawing.unit?)));
        }
        if unit.is_none() && drawing.is_cad {
            warnings.push("it declares no unit, and was read as metres; state the `unit` beside `file`".into());
        }
        Ok(Self { factor, conversion: None })
    }

    pub fn in_metres(&self, point: DVec2) -> DVec2 {
        self.conversion.as_ref().map_or(point * self.factor, |conversion| conversion.of(point * self.factor))
    }

    /// A point of the site as the file has it.
    pub fn describe(&self, point: DVec2) -> String {
        let own = self.conversion.as_ref().map_or(point, |conversion| conversion.reversed().of(point)) / self.factor;
        let is_in_degrees = self.conversion.as_ref().is_some_and(|conversion| conversion.from.is_in_degrees());
        let decimals = if is_in_degrees {
            7
        } else if self.factor < 0.1 {
            0
        } else {
            3
        };
        format!("({}, {})", trimmed(own.x, decimals), trimmed(own.y, decimals))
    }
}

/// A stated `unit` goes over whatever the file declares.
fn declared_system(drawing: &Drawing, floor: &Floor, middle: DVec2, warnings: &mut Vec<String>) -> Option<System> {
    let name = drawing.crs.as_ref()?;
    match System::named(name) {
        Ok(system) if floor.unit.is_none() || system.is_in_degrees() => Some(system),
        Ok(system) => {
            let cure = "to have them projected, remove `unit`";
            warnings.extend(system.warning_if_stretched(middle).map(|warning| format!("{warning}; {cure}")));
            None
        }
        Err(_) if floor.unit.is_some() => None,
        Err(_) => {
            warnings.push(format!(
                "its coordinate system `{name}` is not known, so it was read as metres; state the `unit` beside `file`"
            ));
            None
        }
    }
}

/// That of a drawing in longitude and latitude. Programs also declare those for plans that are plainly in metres.
fn system_in_degrees(
    drawing: &Drawing,
    floor: &Floor,
    bounds: [DVec2; 2],
    declared: Option<&System>,
    frame: &Frame,
) -> Result<Option<System>, String> {
    if declared.is_some_and(|system| !system.is_in_degrees()) {
        return Ok(None);
    }
    let own = frame.own.as_ref().filter(|own| own.is_in_degrees());
    let given = bounds_of(floor.walkable.iter().flat_map(|area| &area.0).flat_map(points_of));
    let is_small_thing_on_floor = frame.own.is_none() && bounds_meet(given, bounds);
    let could_be = bounds.iter().all(|corner| corner.x.abs() <= 180.0 && corner.y.abs() <= 90.0);
    match units::looks_like_degrees(bounds) {
        _ if own.is_some() && could_be && !drawing.is_cad => Ok(declared.or(own).cloned()),
        Err(_) if is_small_thing_on_floor => Ok(None),
        Err(_) if declared.or(own).is_some() => Ok(declared.or(own).cloned()),
        // RFC 7946 prescribes them.
        Err(_) if drawing.is_geojson => System::named(LONGITUDE_AND_LATITUDE).map(Some),
        Err(refusal) => Err(refusal),
        Ok(()) => Ok(None),
    }
}
