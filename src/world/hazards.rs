//! A scenario's hazards, put on their floors.

use super::records::Hazard;
use super::site::Site;
use crate::error::Fault;
use crate::model::records::TICK;
use crate::scenario::limits::EXTENT;
use crate::scenario::spec::Spec;
use geo::{Distance, Euclidean};

pub fn of(spec: &Spec, site: &Site, warnings: &mut Vec<String>) -> Result<Vec<Hazard>, Fault> {
    (0..spec.hazard.len()).map(|index| placed(spec, index, site, warnings)).collect()
}

pub fn placed(spec: &Spec, index: usize, site: &Site, warnings: &mut Vec<String>) -> Result<Hazard, Fault> {
    let hazard = &spec.hazard[index];
    let floor = spec.floor_number(&hazard.floor, format_args!("hazard.{index}.floor"))?;
    let position = site.point(hazard.position.0).as_vec2();
    let beyond = Euclidean.distance(&geo::Point::new(position.x.into(), position.y.into()), &site.floors[floor].sight);
    if beyond > hazard.radius + hazard.core && hazard.growth + hazard.velocity.0.length() == 0.0 {
        warnings.push(format!(
            "hazard `{}` is {beyond:.1} m from the nearest floor, beyond its radius, so nobody can feel it",
            hazard.name
        ));
    }
    Ok(Hazard {
        position,
        velocity: hazard.velocity.0.as_vec2(),
        height: site.floors[floor].elevation,
        core: hazard.core as f32,
        growth: hazard.growth as f32,
        max_core: hazard.max_core.unwrap_or(EXTENT) as f32,
        radius: hazard.radius as f32,
        intensity: hazard.intensity as f32,
        start: hazard.start as f32,
        // However brief, a hazard is felt for one tick.
        end: hazard.end.unwrap_or(1e9).max(hazard.start + 1e-3 * f64::from(TICK).max(hazard.start * 1e-3)) as f32,
        deadly: hazard.lethal_after.map_or(0.0, |seconds| 1.0 / (seconds as f32).max(TICK)),
        floor: floor as u32,
        rise: hazard.rise as f32,
        fade: hazard.fade as f32,
    })
}
