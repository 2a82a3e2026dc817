//! A floor as other programs get it.

use crate::error::Result;
use crate::scenario::Scenario;
use crate::world::polygons::{coord, snap, union, vector};
use crate::world::site::Site;
use geo::{BooleanOps, MapCoords, MultiPolygon};

/// All that people who are recorded on a floor can stand on, in the plan's coordinates.
pub fn floor_with_flights(scenario: &Scenario, floor: usize) -> Result<MultiPolygon> {
    let site = Site::build(&scenario.spec).map_err(|fault| scenario.source.explain(fault))?;
    let flights =
        site.flights.iter().filter(|flight| flight.floors.iter().any(|&end| site.floors[end].storey == floor));
    let mut area = union(flights.map(|flight| flight.footprint()));
    for plan in site.floors.iter().filter(|plan| plan.storey == floor) {
        area = area.union(&plan.walk);
    }
    Ok(area.map_coords(|point| coord(snap(site.origin + vector(point)))))
}
