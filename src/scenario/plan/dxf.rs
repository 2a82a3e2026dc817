//! DXF plans: the model space, with its blocks put in place.

use super::layers::{Layers, Role, no_floor_among};
use super::units::Unit;
use super::{Plan, curves, outlines, sanity};
use crate::scenario::limits::{NESTING, VERTICES};
use dxf::entities::{Entity, EntityType, Insert};
use dxf::enums::Units;
use dxf::{Block, Drawing, Point, Vector};
use glam::{DAffine2, DVec2};
use std::collections::{BTreeMap, BTreeSet, HashMap};

struct Reader<'a> {
    layers: &'a Layers,
    blocks: HashMap<String, &'a Block>,
    strokes: BTreeMap<Role, Vec<Vec<DVec2>>>,
    drawn: BTreeSet<String>,
    /// Vertices kept and entities visited. Blocks multiply both.
    vertices: usize,
    visits: usize,
}

/// From a binary file the `dxf` crate makes each byte a character, whatever the encoding.
fn decode_layer(entity: &mut Entity) {
    let bytes: Vec<u8> = entity.common.layer.chars().map(|character| character as u8).collect();
    entity.common.layer = String::from_utf8(bytes)
        .unwrap_or_else(|not_utf8| encoding_rs::WINDOWS_1252.decode(not_utf8.as_bytes()).0.into_owned());
}

pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(b"AutoCAD Binary DXF")
}

pub fn read(bytes: &[u8], layers: &Layers, stated: Option<Unit>) -> Result<Plan, String> {
    // Group code 10 starts a point. Counting those refuses a huge drawing before it is parsed.
    if bytes.split(|&byte| byte == b'\n').step_by(2).filter(|code| code.trim_ascii() == b"10").count() > VERTICES {
        return Err(sanity::too_many_vertices());
    }
    let loaded = crate::guard::guarded(|| {
        Drawing::load_with_encoding(&mut &*bytes, encoding_rs::UTF_8).map_err(|cause| cause.to_string())
    });
    let mut drawing = loaded
        .unwrap_or_else(|| Err("its structure is broken".into()))
        .map_err(|cause| format!("this is not valid DXF ({cause}); save it again from the CAD program"))?;
    if is_binary(bytes) {
        drawing.entities_mut().for_each(decode_layer);
        drawing.blocks_mut().flat_map(|block| &mut block.entities).for_each(decode_layer);
    }
    let declared = match drawing.header.default_drawing_units {
        Units::Unitless => None,
        Units::Meters => Some(Unit::Metre),
        Units::Decimeters => Some(Unit::Decimetre),
        Units::Centimeters => Some(Unit::Centimetre),
        Units::Millimeters => Some(Unit::Millimetre),
        Units::Feet => Some(Unit::Foot),
        Units::Inches => Some(Unit::Inch),
        _ if stated.is_some() => None,
        other => {
            return Err(format!(
                "it declares the unit {other:?}, which is not supported; scale it to metres, and add unit = \"m\" beside `file`"
            ));
        }
    };
    let blocks = drawing.blocks().map(|block| (block.name.to_uppercase(), block)).collect();
    let mut reader =
        Reader { layers, blocks, strokes: BTreeMap::new(), drawn: BTreeSet::new(), vertices: 0, visits: 0 };
    drawing
        .entities()
        .filter(|entity| !entity.common.is_in_paper_space)
        .try_for_each(|entity| reader.take(entity, DAffine2::IDENTITY, "0", 0))?;
    layers.check_against(&reader.drawn)?;
    if !reader.strokes.contains_key(&Role::Walkable) {
        return Err(no_floor_among(&reader.drawn));
    }

    let mut plan =
        Plan { declared, warnings: layers.unused(&reader.drawn).into_iter().collect(), ..Default::default() };
    if stated.or(declared).is_none() {
        plan.warnings.push("it declares no unit, and was read as metres; state the `unit` beside `file`".into());
    }
    if bytes.windows(7).any(|text| text == b"\nHATCH\n") {
        plan.warnings.push("hatches are not read; make sure that each wall also has an outline".into());
    }
    for (role, strokes) in reader.strokes {
        plan.shapes.extend(outlines::shapes(
            role,
            strokes,
            stated.or(declared).map_or(1.0, Unit::metres),
            &mut plan.warnings,
        )?);
    }
    Ok(plan)
}

fn flat(point: &Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

/// An entity whose normal points down is stored mirrored.
fn facing(normal: &Vector) -> DAffine2 {
    DAffine2::from_scale(DVec2::new(if normal.z < 0.0 { -1.0 } else { 1.0 }, 1.0))
}

/// The points of an entity that draws a line, and the transform that they are stored under.
fn stroke(entity: &EntityType) -> Option<(Vec<DVec2>, DAffine2)> {
    let round = |centre: &Point, radius: f64, start: f64, end: f64| {
        curves::ellipse(flat(centre), DVec2::X * radius, DVec2::Y * radius, start.to_radians(), end.to_radians())
    };
    Some(match entity {
        EntityType::Line(it) => (vec![flat(&it.p1), flat(&it.p2)], DAffine2::IDENTITY),
        EntityType::Circle(it) => (round(&it.center, it.radius, 0.0, 360.0), facing(&it.normal)),
        EntityType::Arc(it) => (round(&it.center, it.radius, it.start_angle, it.end_angle), facing(&it.normal)),
        EntityType::Ellipse(it) => {
            let major = DVec2::new(it.major_axis.x, it.major_axis.y);
            (
                curves::ellipse(
                    flat(&it.center),
                    major,
                    major.perp() * it.minor_axis_ratio * it.normal.z.signum(),
                    it.start_parameter,
                    it.end_parameter,
                ),
                DAffine2::IDENTITY,
            )
        }
        EntityType::LwPolyline(it) => {
            let vertices: Vec<_> =
                it.vertices.iter().map(|vertex| (DVec2::new(vertex.x, vertex.y), vertex.bulge)).collect();
            (curves::polyline(&vertices, it.is_closed()), facing(&it.extrusion_direction))
        }
        EntityType::Polyline(it) if !it.is_polyface_mesh() && !it.is_3d_polygon_mesh() => {
            let vertices: Vec<_> = it
                .vertices()
                .filter(|vertex| !vertex.is_spline_frame_control_point())
                .map(|vertex| (flat(&vertex.location), vertex.bulge))
                .collect();
            (curves::polyline(&vertices, it.is_closed()), facing(&it.normal))
        }
        EntityType::Solid(it) => (
            [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner, &it.first_corner]
                .map(flat)
                .into(),
            facing(&it.extrusion_direction),
        ),
        _ => return None,
    })
}

impl Reader<'_> {
    fn visit(&mut self) -> Result<(), String> {
        self.visits += 1;
        if self.visits > VERTICES || self.vertices > VERTICES { Err(sanity::too_many_vertices()) } else { Ok(()) }
    }

    /// Inside a block, an entity on layer 0 is on the layer of the block's insertion.
    fn take(&mut self, entity: &Entity, place: DAffine2, inherited: &str, depth: usize) -> Result<(), String> {
        self.visit()?;
        let layer = if entity.common.layer == "0" { inherited } else { &entity.common.layer };
        let role = || self.layers.role_of(layer);
        let unreadable = matches!(
            entity.specific,
            EntityType::Spline(_)
                | EntityType::Region(_)
                | EntityType::Face3D(_)
                | EntityType::Solid3D(_)
                | EntityType::MLine(_)
                | EntityType::Polyline(_)
        );
        match (&entity.specific, stroke(&entity.specific)) {
            (EntityType::Insert(insert), _) => return self.insert(insert, place, layer, depth),
            (_, Some((points, stored))) => {
                let points: Vec<DVec2> =
                    points.into_iter().map(|point| (place * stored).transform_point2(point)).collect();
                if let Some(role) = role() {
                    if !points.iter().all(|point| point.abs().cmplt(DVec2::splat(1e12)).all()) {
                        return Err(format!(
                            "a coordinate on layer {layer} is not a finite number below 1e12; correct it"
                        ));
                    }
                    self.vertices += points.len();
                    self.strokes.entry(role).or_default().push(points);
                }
                self.drawn.extend((!self.drawn.contains(layer)).then(|| layer.to_string()));
            }
            _ if unreadable && role().is_some() => {
                return Err(format!(
                    "layer {layer} holds a spline, region, mesh or multiline, which cannot be read; convert it to a polyline"
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn insert(&mut self, insert: &Insert, place: DAffine2, layer: &str, depth: usize) -> Result<(), String> {
        if depth == NESTING {
            return Err(format!(
                "block {} is past the nesting limit of {NESTING} blocks, or holds itself; explode it",
                insert.name
            ));
        }
        let block =
            self.blocks.get(&insert.name.to_uppercase()).copied().filter(|block| block.xref_path_name.is_empty());
        let Some(block) = block else {
            let missing = format!(
                "block {} on layer {layer} is not in the file; bind the external reference, or remove it",
                insert.name
            );
            return self.layers.role_of(layer).map_or(Ok(()), |_| Err(missing));
        };
        let placed = place
            * facing(&insert.extrusion_direction)
            * DAffine2::from_angle_translation(insert.rotation.to_radians(), flat(&insert.location));
        let sized = DAffine2::from_scale(DVec2::new(insert.x_scale_factor, insert.y_scale_factor))
            * DAffine2::from_translation(-flat(&block.base_point));
        for (column, row) in (0..insert.row_count.max(1))
            .flat_map(|row| (0..insert.column_count.max(1)).map(move |column| (column, row)))
        {
            self.visit()?;
            let shift = DAffine2::from_translation(DVec2::new(
                f64::from(column) * insert.column_spacing,
                f64::from(row) * insert.row_spacing,
            ));
            block.entities.iter().try_for_each(|entity| self.take(entity, placed * shift * sized, layer, depth + 1))?;
        }
        Ok(())
    }
}
