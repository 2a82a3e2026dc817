//! What each kind of entity draws, seen from above. The group codes are those of Autodesk's DXF reference.

use super::document::Entity;
use super::drawn::{Drawn, spline, vertex};
use super::records::{Record, Tag, Tags};
use super::{hatch, meshes};
use crate::scenario::plan::curves::{self, Vertex};
use crate::scenario::plan::drawing::{Form, Swing};
use glam::{DAffine2, DAffine3, DVec2, DVec3};
use std::f64::consts::TAU;

/// Bits of a polyline's flags.
const CLOSED: u32 = 1;
const IN_SPACE: u32 = 8;
const POLYGON_MESH: u32 = 16;
const POLYFACE_MESH: u32 = 64;
/// A vertex that only steers a spline.
const CONTROL_POINT: u32 = 16;

fn extrusion(tags: &[Tag]) -> DVec3 {
    DVec3::new(tags.number(210, 0.0), tags.number(220, 0.0), tags.number(230, 1.0)).normalize_or(DVec3::Z)
}

/// A flat entity is stored in axes of its own, which the arbitrary axis algorithm makes from its extrusion.
pub fn own_axes(tags: &[Tag]) -> DAffine3 {
    let z = extrusion(tags);
    let is_upright = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
    let x = if is_upright { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

/// `None` for a kind that is not read. `place` is that of the block which holds the entity.
pub fn drawn_by(entity: Entity, place: DAffine3) -> Option<Drawn> {
    let tags = &entity[0].tags[..];
    let in_plan = |point: DVec3| place.transform_point3(point).truncate();
    let flat = |drawn: Drawn, elevation: f64| {
        let axes = place * own_axes(tags) * DAffine3::from_translation(DVec3::Z * elevation);
        let [x, y, origin] = [axes.matrix3.x_axis, axes.matrix3.y_axis, axes.translation].map(DVec3::truncate);
        drawn.moved(DAffine2::from_cols(x, y, origin))
    };
    let elevation = tags.number(30, tags.number(38, 0.0));
    Some(match &*entity[0].kind {
        "LINE" => Form::Line(vec![in_plan(tags.point(10)), in_plan(tags.point(11))]).into(),
        "CIRCLE" | "ARC" => {
            let radius = tags.number(40, 0.0);
            let angles = [tags.number(50, 0.0), tags.number(51, 360.0)].map(f64::to_radians);
            flat(arc(tags.flat_point(10), DVec2::X * radius, DVec2::Y * radius, angles), elevation)
        }
        "ELLIPSE" => {
            let major = tags.point(11);
            let minor = extrusion(tags).cross(major).normalize_or_zero() * major.length() * tags.number(40, 1.0);
            let [major, minor] = [major, minor].map(|axis| place.transform_vector3(axis).truncate());
            arc(in_plan(tags.point(10)), major, minor, [tags.number(41, 0.0), tags.number(42, TAU)])
        }
        "LWPOLYLINE" => {
            let width = tags.number(43, 0.0);
            let vertices: Vec<Vertex> = tags.parts(10).map(|part| vertex(part, [width; 2])).collect();
            flat(polyline(&vertices, tags.has_flag(70, CLOSED)), tags.number(38, 0.0))
        }
        "POLYLINE" if tags.has_flag(70, POLYFACE_MESH) => meshes::polyface(vertices_of(entity), &in_plan)?,
        "POLYLINE" if tags.has_flag(70, POLYGON_MESH) => meshes::grid(tags, vertices_of(entity), &in_plan)?,
        "POLYLINE" if tags.has_flag(70, IN_SPACE) => {
            let vertices: Vec<Vertex> = vertices_of(entity).map(|it| Vertex::at(in_plan(it.point(10)))).collect();
            polyline(&vertices, tags.has_flag(70, CLOSED))
        }
        "POLYLINE" => {
            let widths = [tags.number(40, 0.0), tags.number(41, 0.0)];
            let vertices: Vec<Vertex> = vertices_of(entity).map(|it| vertex(it, widths)).collect();
            flat(polyline(&vertices, tags.has_flag(70, CLOSED)), elevation)
        }
        // Their third and fourth corners are stored crosswise.
        "SOLID" | "TRACE" => {
            flat(Form::Line([10, 11, fourth(tags), 12, 10].map(|code| tags.flat_point(code)).into()).into(), elevation)
        }
        "3DFACE" => meshes::of_faces([[10, 11, 12, fourth(tags)].map(|code| in_plan(tags.point(code))).into()]),
        "MESH" => meshes::subdivision(tags, &in_plan)?,
        "MLINE" => meshes::multiline(tags, &in_plan),
        "SPLINE" => {
            let points = spline(tags, 41, tags.number(71, 3.0), tags.has_flag(70, CLOSED), &in_plan)?;
            Drawn { swings: Swing::all_in(&points), ..Form::Line(points).into() }
        }
        "HATCH" => flat(hatch::drawn_by(tags)?, elevation),
        _ => return None,
    })
}

/// A triangle may leave its fourth corner out.
fn fourth(tags: &[Tag]) -> i32 {
    if tags.numbers(13).next().is_some() { 13 } else { 12 }
}

fn vertices_of<'r, 'a>(entity: Entity<'r, 'a>) -> impl Iterator<Item = &'r [Tag<'a>]> + Clone {
    let is_drawn = |record: &&Record| record.kind == "VERTEX" && !record.tags.has_flag(70, CONTROL_POINT);
    entity.iter().filter(is_drawn).map(|record| &record.tags[..])
}

fn arc(centre: DVec2, major: DVec2, minor: DVec2, [start, end]: [f64; 2]) -> Drawn {
    let points = curves::ellipse(centre, major, minor, start, end);
    let swing = Swing::of(centre, [points[0], points[points.len() - 1]], (end - start).rem_euclid(TAU));
    Drawn { swings: swing.into_iter().collect(), ..Form::Line(points).into() }
}

fn polyline(vertices: &[Vertex], closed: bool) -> Drawn {
    let centre = curves::polyline(vertices, closed);
    let swings = if vertices.iter().all(|vertex| vertex.bulge == 0.0) {
        Swing::all_in(&centre)
    } else {
        let swing = |(from, to): (&Vertex, DVec2)| {
            Swing::of(from.centre_of_arc(to)?, [from.place, to], 4.0 * from.bulge.abs().atan())
        };
        curves::edges(vertices, closed).filter_map(swing).collect()
    };
    let form = match curves::band(vertices, closed) {
        Some(area) => Form::Band { area, centre },
        None => Form::Line(centre),
    };
    Drawn { swings, ..form.into() }
}
