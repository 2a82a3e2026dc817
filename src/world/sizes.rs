//! The sizes of body that routes are planned for.

use super::polygons::offset;
use super::site::{FloorPlan, Site};
use crate::model::records::CLEARANCE;
use crate::scenario::spec::Spec;
use geo::{MultiPolygon, Simplify};
use rayon::prelude::*;

/// Each size class has its own routes.
const MOST_CLASSES: usize = 4;
/// A crowd whose broadest are this many times as broad as its usual members has a class for those too.
const MIXED: f64 = 1.35;

/// The largest radius in each size class, ascending.
pub fn class_radii(spec: &Spec) -> Vec<f64> {
    let mut radii = Vec::new();
    for radius in spec.crowd.iter().map(|crowd| crowd.attributes().radius) {
        let largest = radius.bounds().1;
        radii.push(largest);
        radii.extend(radius.value.map(|value| value.middle(&radius.allowed)).filter(|usual| MIXED * usual < largest));
    }
    merged(radii)
}

/// Merges the most alike radii until few enough are left.
pub fn merged(mut radii: Vec<f64>) -> Vec<f64> {
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    while let Some(nearest) =
        (1..radii.len()).min_by(|&a, &b| (radii[a] / radii[a - 1]).total_cmp(&(radii[b] / radii[b - 1])))
    {
        if radii.len() <= MOST_CLASSES && radii[nearest] - radii[nearest - 1] > 0.0099 {
            break;
        }
        radii.remove(nearest - 1);
    }
    radii
}

pub fn clearances(class_radii: &[f64]) -> Vec<f64> {
    class_radii.iter().map(|radius| radius * f64::from(CLEARANCE)).collect()
}

/// For each floor and size class, the floor that is clear of the walls.
pub fn cores(site: &Site, clearances: &[f64]) -> Vec<Vec<MultiPolygon>> {
    let of_floor = |floor: &FloorPlan| {
        clearances.par_iter().map(|&clearance| offset(&floor.walk, -clearance).simplify(0.002)).collect()
    };
    site.floors.par_iter().map(of_floor).collect()
}
