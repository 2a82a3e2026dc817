//! Each layer of a drawing in a panel of its own, over all the others in grey.

use super::{Colour, FAINT, INK, Picture, polylines};
use crate::scenario::plan::drawing::{Drawing, counts_in_words};
use crate::scenario::plan::geometry::bounds_of;
use crate::words::trimmed;
use glam::{DVec2, Vec2};

const WIDTH: f32 = 2400.0;
const MARGIN: f32 = 24.0;
const TITLE_HEIGHT: f32 = 90.0;
const CAPTION_HEIGHT: f32 = 56.0;
/// Of more layers, those with the most figures are drawn.
const MOST_PANELS: usize = 60;
const OWN: Colour = [200, 30, 40, 255];
const OTHERS: Colour = [205, 208, 212, 255];

pub fn of(drawing: &Drawing, title: &str) -> Picture {
    let mut lines: Vec<Vec<Vec<DVec2>>> = vec![Vec::new(); drawing.layers.len().max(1)];
    for figure in &drawing.figures {
        lines[figure.layer].extend(figure.form.lines());
    }
    let mut shown: Vec<usize> = (0..drawing.layers.len()).filter(|&layer| !lines[layer].is_empty()).collect();
    let with_figures = shown.len();
    shown.sort_by_key(|&layer| std::cmp::Reverse(lines[layer].len()));
    shown.truncate(MOST_PANELS);
    shown.sort_by_key(|&layer| drawing.layers[layer].name.to_lowercase());

    let [low, high] = bounds_of(lines.iter().flatten().flatten().copied());
    // A degree of longitude is shorter than one of latitude.
    let is_map = drawing.is_geojson && crate::scenario::plan::units::looks_like_degrees([low, high]).is_err();
    let stretch = DVec2::new(if is_map { low.y.to_radians().cos() } else { 1.0 }, 1.0);
    let extent = ((high - low) * stretch).max(DVec2::splat(1e-9));
    let columns = (shown.len() as f32).sqrt().ceil().clamp(1.0, 4.0);
    let width = (WIDTH - MARGIN) / columns - MARGIN;
    let size = Vec2::new(width, (width * (extent.y / extent.x) as f32).clamp(0.25 * width, width));
    let scale = (size.as_dvec2() / extent).min_element();
    let in_panel = |point: &DVec2| (DVec2::new(point.x - low.x, high.y - point.y) * stretch * scale).as_vec2();
    let draw = |picture: &mut Picture, layer: &[Vec<DVec2>], corner: Vec2, colour: Colour| {
        picture.stroke(
            polylines(layer.iter().map(|line| line.iter().map(|it| corner + in_panel(it))), false),
            colour,
            1.0,
            false,
        );
    };
    let mut background = Picture::blank(size.x as u32 + 1, size.y as u32 + 1);
    for layer in &lines {
        draw(&mut background, layer, Vec2::ZERO, OTHERS);
    }

    let cell = size + Vec2::new(MARGIN, MARGIN + CAPTION_HEIGHT);
    let mut picture =
        Picture::blank(WIDTH as u32, (TITLE_HEIGHT + cell.y * (shown.len() as f32 / columns).ceil()) as u32);
    picture.text(title, Vec2::new(MARGIN, 32.0), 36.0, 0.0, INK);
    let [from, to] = [low, high].map(|it| format!("({}, {})", trimmed(it.x, 4), trimmed(it.y, 4)));
    let subtitle =
        format!("{} of {with_figures} layers with shapes, from {from} to {to} in the file's coordinates", shown.len());
    picture.text(&subtitle, Vec2::new(MARGIN, 68.0), 22.0, 0.0, FAINT);
    for (panel, &layer) in shown.iter().enumerate() {
        let place = Vec2::new(panel as f32 % columns, (panel as f32 / columns).floor());
        let corner = (Vec2::new(MARGIN, TITLE_HEIGHT + CAPTION_HEIGHT) + place * cell).round();
        picture.paste(&background, corner);
        draw(&mut picture, &lines[layer], corner, OWN);
        let fitted = |text: &str, size: f32| text.chars().take((width / (0.56 * size)) as usize).collect::<String>();
        let layer = &drawing.layers[layer];
        picture.text(&fitted(layer.title(), 26.0), corner - Vec2::Y * 40.0, 26.0, 0.0, INK);
        picture.text(&fitted(&counts_in_words(&layer.contents), 18.0), corner - Vec2::Y * 14.0, 18.0, 0.0, FAINT);
    }
    picture
}
