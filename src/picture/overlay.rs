//! What every map shows of a floor: walls, flights, exits, doors, lines, zones and hazards.

use super::layout::Panel;
use super::{Colour, FAINT, INK, Picture, polylines, text_width};
use crate::scenario::spec::Spec;
use crate::world::Terrain;
use crate::world::marks::{LineKind, Mark};
use geo::{BooleanOps, BoundingRect};
use glam::Vec2;
use tiny_skia::PathBuilder;

// Greens and strong blues, which the heat palette lacks.
const EXIT: Colour = [0, 158, 96, 255];
const DOOR: Colour = [0, 110, 120, 255];
const MEASURED: Colour = [90, 120, 160, 255];
const HAZARD: Colour = [0, 140, 255, 255];
/// Past this many exits, their names would hide the plan.
const MOST_LABELS: usize = 24;

pub fn key(spec: &Spec) -> Vec<(String, Colour)> {
    let entries = [
        ("exit", EXIT, spec.exit.len()),
        ("door", DOOR, spec.door.len()),
        ("line, zone or waypoint", MEASURED, spec.line.len() + spec.zone.len() + spec.waypoint.len()),
        ("hazard and its reach", HAZARD, spec.hazard.len()),
    ];
    entries.into_iter().filter(|entry| entry.2 > 0).map(|(name, colour, _)| (name.into(), colour)).collect()
}

pub fn draw(picture: &mut Picture, panel: &Panel, spec: &Spec, terrain: &Terrain, unit: f32, time: Option<f32>) {
    let (site, marks) = (&terrain.site, &terrain.marks);
    for flight in site.flights.iter().filter(|flight| flight.floors.contains(&panel.floor)) {
        let [start, end] = flight.ends.map(|line| line.map(|point| panel.pixel(point.as_vec2())));
        let treads = (start[0].distance(end[0]) / (0.3 * panel.per_metre).max(6.0 * unit)).ceil() as u32;
        let tread = |tread: u32| [0, 1].map(|side| start[side].lerp(end[side], tread as f32 / treads as f32));
        picture.stroke(
            polylines((0..=treads).map(tread).chain([[start[0], end[0]], [start[1], end[1]]]), false),
            FAINT,
            0.8 * unit,
            false,
        );
    }
    picture.stroke(
        panel.outline(&site.floors[panel.floor].walk),
        INK,
        (0.08 * panel.per_metre).clamp(0.7 * unit, 1.8 * unit),
        false,
    );
    for mark in marks.zones.iter().chain(&marks.waypoints).filter(|mark| mark.floor == panel.floor) {
        picture.stroke(panel.outline(&mark.area), MEASURED, 1.6 * unit, true);
    }
    for line in marks.lines.iter().filter(|line| line.floor == panel.floor && line.kind != LineKind::Stair) {
        let [from, to] = line.line.map(|point| panel.pixel(point.as_vec2()));
        let (colour, width) = if line.kind == LineKind::Door { (DOOR, 4.0) } else { (MEASURED, 2.0) };
        picture.line(from, to, colour, width * unit);
    }
    let exits: Vec<(&Mark, &String)> = marks
        .exits
        .iter()
        .zip(spec.exit.iter().map(|exit| &exit.name))
        .filter(|(mark, _)| mark.floor == panel.floor)
        .collect();
    for &(mark, name) in &exits {
        let area = mark.area.intersection(&site.floors[panel.floor].walk);
        picture.fill(panel.outline(&area), EXIT);
        picture.stroke(panel.outline(&area), EXIT, 4.0 * unit, false);
        if let Some(bounds) = area.bounding_rect().filter(|_| exits.len() <= MOST_LABELS && panel.moment.is_none()) {
            let [low, high] =
                [bounds.min(), bounds.max()].map(|corner| panel.pixel(Vec2::new(corner.x as f32, corner.y as f32)));
            let above = high.y - 18.0 * unit > panel.low.y + 10.0 * unit;
            label(
                picture,
                panel,
                name,
                Vec2::new(low.midpoint(high).x, if above { high.y - 18.0 * unit } else { low.y + 18.0 * unit }),
                unit,
                EXIT,
            );
        }
    }
    hazards(picture, panel, terrain, unit, panel.moment.or(time));
    if let Some(moment) = panel.moment {
        let caption = format!("{} s", crate::words::trimmed(moment.into(), 2));
        picture.text(&caption, panel.low - Vec2::Y * 18.0 * unit, 28.0 * unit, 0.0, INK);
    } else if site.floors.len() > 1 {
        let name = spec.floors().nth(panel.floor).map_or("", |(_, floor)| &floor.name);
        picture.text(name, panel.low - Vec2::Y * 14.0 * unit, 22.0 * unit, 0.0, INK);
    }
}

fn hazards(picture: &mut Picture, panel: &Panel, terrain: &Terrain, unit: f32, time: Option<f32>) {
    let mut inside = tiny_skia::Mask::new(picture.size().0, picture.size().1).filter(|_| !terrain.hazards.is_empty());
    let frame =
        tiny_skia::Rect::from_ltrb(panel.low.x, panel.low.y, panel.high.x, panel.high.y).map(PathBuilder::from_rect);
    inside
        .iter_mut()
        .zip(frame)
        .for_each(|(mask, frame)| mask.fill_path(&frame, tiny_skia::FillRule::Winding, false, Default::default()));
    for hazard in terrain.hazards.iter().filter(|hazard| hazard.floor as usize == panel.floor) {
        let danger = hazard.at(time.unwrap_or(hazard.start));
        if time.is_some() && danger.intensity == 0.0 {
            continue;
        }
        let (centre, width) = (panel.pixel(danger.position), 2.5 * unit);
        for (radius, dashed) in [(danger.core, false), (danger.core + danger.radius, true)] {
            let stroke = tiny_skia::Stroke {
                width,
                dash: tiny_skia::StrokeDash::new(vec![4.0 * width, 3.0 * width], 0.0).filter(|_| dashed),
                ..Default::default()
            };
            if let Some(circle) = PathBuilder::from_circle(centre.x, centre.y, radius * panel.per_metre) {
                picture.0.stroke_path(&circle, &super::paint(HAZARD), &stroke, Default::default(), inside.as_ref());
            }
        }
        if centre == centre.clamp(panel.low, panel.high) {
            picture.disc(centre, 9.0 * unit, super::WHITE);
            picture.disc(centre, 7.0 * unit, HAZARD);
        }
    }
}

/// On a white plate, and moved into the panel.
fn label(picture: &mut Picture, panel: &Panel, text: &str, centre: Vec2, unit: f32, colour: Colour) {
    let text: String = text.chars().take(30).collect();
    let half = Vec2::new(text_width(&text, 18.0 * unit) / 2.0 + 5.0 * unit, 11.0 * unit);
    let centre = Vec2::new(centre.x.min(panel.high.x - half.x).max(panel.low.x + half.x), centre.y);
    picture.rectangle(centre - half, centre + half, [255, 255, 255, 225]);
    picture.text(&text, centre, 18.0 * unit, 0.5, colour.map(|channel| (f32::from(channel) * 0.7) as u8));
}
