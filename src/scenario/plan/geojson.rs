//! GeoJSON plans. A feature's `layer` property, or one like it, says what it is.

use super::layers::{Layers, Role, no_floor_among};
use super::{Plan, Shape, polygons_of};
use crate::scenario::limits::{NESTING, VERTICES};
use geojson::{Feature, GeoJson};
use std::collections::BTreeSet;

const LAYER_PROPERTIES: [&str; 4] = ["layer", "role", "kind", "type"];

fn property(feature: &Feature, name: &str) -> Option<String> {
    let (_, value) =
        feature.properties_iter().find(|(key, value)| key.eq_ignore_ascii_case(name) && !value.is_null())?;
    Some(value.as_str().map_or_else(|| value.to_string(), String::from))
}

fn depth(value: &serde_json::Value) -> usize {
    let inner =
        value.as_array().into_iter().flatten().chain(value.as_object().into_iter().flat_map(|object| object.values()));
    inner.map(|value| 1 + depth(value)).max().unwrap_or(0)
}

pub fn read(text: &str, layers: &Layers) -> Result<Plan, String> {
    // Parsed, a point takes fifty times its text, so the limit is checked first.
    if text.bytes().filter(|&byte| byte == b',').count() > 4 * VERTICES {
        return Err(super::sanity::too_many_vertices());
    }
    let too_deep = || format!("it is past the nesting limit of {NESTING} levels; flatten its collections");
    let invalid = |cause: &dyn std::fmt::Display| {
        format!("this is not valid GeoJSON ({cause}); export it again as a FeatureCollection of polygons")
    };
    let json: serde_json::Value = serde_json::from_str(text)
        .map_err(|cause| if cause.to_string().starts_with("recursion") { too_deep() } else { invalid(&cause) })?;
    if depth(&json) > NESTING {
        return Err(too_deep());
    }
    let features = match serde_json::from_value(json).map_err(|cause| invalid(&cause))? {
        GeoJson::FeatureCollection(collection) => collection.features,
        GeoJson::Feature(feature) => vec![feature],
        GeoJson::Geometry(geometry) => vec![geometry.into()],
    };
    let layer_of = |feature: &Feature| {
        let names: Vec<String> = LAYER_PROPERTIES.iter().filter_map(|name| property(feature, name)).collect();
        names.iter().find(|name| layers.role_of(name).is_some()).or(names.first()).cloned()
    };
    let drawn: BTreeSet<String> = features.iter().filter_map(layer_of).collect();
    layers.check_against(&drawn)?;

    let mut plan = Plan { warnings: layers.unused(&drawn).into_iter().collect(), ..Default::default() };
    for (index, feature) in features.iter().enumerate() {
        let (Some(role), Some(geometry)) =
            (layer_of(feature).map_or(Some(Role::Walkable), |layer| layers.role_of(&layer)), &feature.geometry)
        else {
            continue;
        };
        let converted = crate::guard::guarded(|| geo::Geometry::try_from(geometry))
            .ok_or_else(|| "a position has fewer than two numbers; correct it".to_string());
        let polygons = converted.and_then(|geometry| polygons_of(geometry.map_err(|cause| invalid(&cause))?));
        plan.shapes.push(Shape {
            role,
            name: property(feature, "name").unwrap_or_default(),
            polygons: polygons.map_err(|cause| format!("feature {index}: {cause}"))?,
        });
    }
    if plan.with(Role::Walkable).next().is_none() && !drawn.is_empty() {
        return Err(no_floor_among(&drawn));
    }
    Ok(plan)
}
