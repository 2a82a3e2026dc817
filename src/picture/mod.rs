//! Maps and charts, as pixels and for print.

pub mod background;
pub mod chart;
mod figure;
pub mod film;
pub mod heat;
mod ink;
pub mod layers;
mod layout;
pub mod map;
mod overlay;
mod panel;
mod pdf;
mod svg;
pub mod view;
mod wash;

use ab_glyph::{Font, ScaleFont};
use figure::Figure;
use glam::Vec2;
use image::ImageEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use ink::FONT;
pub use ink::{Colour, FAINT, INK, WHITE, category};
use tiny_skia::{
    FillRule, Mask, Paint, Path, PathBuilder, Pixmap, PremultipliedColorU8, Stroke, StrokeDash, Transform,
};

/// Opaque pixels, and the few things that are drawn on them.
#[derive(Clone)]
pub struct Picture {
    pixels: Pixmap,
    clip: Option<Clip>,
    /// For print: all that has been drawn since `keep_figures`.
    figures: Option<Vec<Figure>>,
}

/// The rectangle outside which nothing is drawn.
#[derive(Clone)]
struct Clip {
    low: Vec2,
    high: Vec2,
    mask: Option<Mask>,
}

impl Picture {
    pub fn blank(width: u32, height: u32) -> Self {
        let mut pixmap = Pixmap::new(width.max(1), height.max(1)).expect("picture sizes are limited");
        pixmap.fill(tiny_skia::Color::WHITE);
        Self::of(pixmap)
    }

    fn of(pixels: Pixmap) -> Self {
        Self { pixels, clip: None, figures: None }
    }

    /// The pixels within `frames` so far are the first.
    fn keep_figures(&mut self, frames: impl Iterator<Item = [Vec2; 2]>) {
        self.unclip();
        self.figures = Some(Vec::new());
        for [low, high] in frames {
            self.keep_pixels(low, high);
        }
    }

    fn keep(&mut self, figure: impl FnOnce() -> Option<Figure>) {
        if let Some(figures) = &mut self.figures {
            figures.extend(figure());
        }
    }

    fn keep_pixels(&mut self, low: Vec2, high: Vec2) {
        let Some(figures) = &mut self.figures else { return };
        let (low, high) = (low.floor().as_ivec2(), high.ceil().as_ivec2());
        let frame = tiny_skia::IntRect::from_ltrb(low.x, low.y, high.x, high.y);
        if let Some(pixels) = frame.and_then(|frame| self.pixels.clone_rect(frame)) {
            figures.push(Figure::Pixels { pixels, corner: low.as_vec2() });
        }
    }

    fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.figures.iter().flatten()
    }

    fn clip_to(&mut self, low: Vec2, high: Vec2) {
        if self.clip.as_ref().is_some_and(|clip| (clip.low, clip.high) == (low, high)) {
            return;
        }
        let mut mask = Mask::new(self.size().0, self.size().1);
        if let (Some(mask), Some(frame)) = (&mut mask, tiny_skia::Rect::from_ltrb(low.x, low.y, high.x, high.y)) {
            mask.fill_path(&PathBuilder::from_rect(frame), FillRule::Winding, false, Transform::identity());
        }
        self.clip = Some(Clip { low, high, mask });
        self.keep(|| Some(Figure::Clip(Some([low, high]))));
    }

    fn unclip(&mut self) {
        self.clip = None;
        self.keep(|| Some(Figure::Clip(None)));
    }

    #[inline]
    fn shows(&self, x: i32, y: i32) -> bool {
        let (width, height) = self.size();
        let pixel = Vec2::new(x as f32, y as f32) + 0.5;
        let is_unclipped = self.clip.as_ref().is_none_or(|clip| pixel == pixel.clamp(clip.low, clip.high));
        (0..width as i32).contains(&x) && (0..height as i32).contains(&y) && is_unclipped
    }

    /// Of pictures of one size, row by row. It has their pixels only.
    pub fn in_a_grid(pictures: &[Self], columns: usize) -> Self {
        let (width, height) = pictures[0].size();
        let mut grid = Self::blank(width * columns as u32, height * pictures.len().div_ceil(columns) as u32);
        for (index, picture) in pictures.iter().enumerate() {
            let [x, y] = [index % columns * width as usize, index / columns * height as usize].map(|it| it as i32);
            grid.pixels.draw_pixmap(x, y, picture.pixels.as_ref(), &Default::default(), Default::default(), None);
        }
        grid
    }

    pub fn size(&self) -> (u32, u32) {
        (self.pixels.width(), self.pixels.height())
    }

    pub fn rgb(&self) -> Vec<u8> {
        let pixels = self.pixels.data().as_chunks::<4>().0;
        pixels.iter().map(|&[red, green, blue, _]| [red, green, blue]).collect::<Vec<_>>().into_flattened()
    }

    pub fn png(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let (width, height) = self.size();
        let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Level(2), FilterType::Up);
        encoder
            .write_image(&self.rgb(), width, height, image::ExtendedColorType::Rgb8)
            .expect("memory takes any picture");
        bytes
    }

    /// Mixes `colour` into one pixel, if there is one there.
    fn blend(&mut self, x: i32, y: i32, colour: Colour, share: f32) {
        let width = self.size().0;
        if share == 1.0 && self.shows(x, y) {
            let at = 4 * (y as usize * width as usize + x as usize);
            self.pixels.data_mut()[at..at + 3].copy_from_slice(&colour[..3]);
        } else if self.shows(x, y) {
            let pixel = &mut self.pixels.pixels_mut()[y as usize * width as usize + x as usize];
            let mix =
                |old: u8, new: u8| (f32::from(old) + (f32::from(new) - f32::from(old)) * share.min(1.0) + 0.5) as u8;
            *pixel = PremultipliedColorU8::from_rgba(
                mix(pixel.red(), colour[0]),
                mix(pixel.green(), colour[1]),
                mix(pixel.blue(), colour[2]),
                255,
            )
            .unwrap_or(*pixel);
        }
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour) {
        if let Some(path) = path {
            let mask = self.clip.as_ref().and_then(|clip| clip.mask.as_ref());
            self.pixels.fill_path(&path, &paint(colour), FillRule::EvenOdd, Transform::identity(), mask);
            self.keep(|| Some(Figure::Area { path, colour }));
        }
    }

    fn stroke(&mut self, path: Option<Path>, colour: Colour, width: f32, dashed: bool) {
        let dashes = dashed.then_some([4.0 * width, 3.0 * width]);
        let stroke = Stroke {
            width,
            dash: dashes.and_then(|dashes| StrokeDash::new(dashes.into(), 0.0)),
            line_join: tiny_skia::LineJoin::Round,
            line_cap: if dashed { tiny_skia::LineCap::Butt } else { tiny_skia::LineCap::Round },
            ..Default::default()
        };
        if let Some(path) = path {
            let mask = self.clip.as_ref().and_then(|clip| clip.mask.as_ref());
            self.pixels.stroke_path(&path, &paint(colour), &stroke, Transform::identity(), mask);
            self.keep(|| Some(Figure::Line { path, colour, width, dashes }));
        }
    }

    fn paste(&mut self, other: &Self, corner: Vec2) {
        self.pixels.draw_pixmap(
            corner.x as i32,
            corner.y as i32,
            other.pixels.as_ref(),
            &Default::default(),
            Transform::identity(),
            None,
        );
    }

    fn line(&mut self, from: Vec2, to: Vec2, colour: Colour, width: f32) {
        self.stroke(polylines([[from, to]], false), colour, width, false);
    }

    fn rectangle(&mut self, low: Vec2, high: Vec2, colour: Colour) {
        self.fill(polylines([[low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]], true), colour);
    }

    /// Faster than a path, for crowds of them.
    fn disc(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        self.keep(|| Some(Figure::Area { path: PathBuilder::from_circle(centre.x, centre.y, radius)?, colour }));
        let (low, high) = ((centre - radius - 1.0).as_ivec2(), (centre + radius + 1.0).as_ivec2());
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            self.blend(
                x,
                y,
                colour,
                (radius + 0.5 - centre.distance(Vec2::new(x as f32 + 0.5, y as f32 + 0.5))).max(0.0),
            );
        }
    }

    /// `at` is on the text's middle line, and `align` says where along it: 0 at its start, 1 at its end.
    fn text(&mut self, text: &str, at: Vec2, size: f32, align: f32, colour: Colour) {
        let font = FONT.as_scaled(size);
        let mut x = at.x - align * text_width(text, size);
        let start = Vec2::new(x, at.y + 0.3 * size);
        let opaque = [colour[0], colour[1], colour[2], u8::MAX];
        self.keep(|| {
            Some(Figure::Text { words: text.into(), path: figure::letters(text, start, size)?, colour: opaque })
        });
        for mut glyph in text.chars().map(|character| font.scaled_glyph(character)) {
            glyph.position = ab_glyph::point(x, (at.y + 0.3 * size).round());
            x += font.h_advance(glyph.id);
            if let Some(outline) = font.outline_glyph(glyph) {
                let corner = outline.px_bounds().min;
                outline.draw(|across, down, share| {
                    self.blend(corner.x as i32 + across as i32, corner.y as i32 + down as i32, colour, share)
                });
            }
        }
    }
}

fn text_width(text: &str, size: f32) -> f32 {
    text.chars().map(|character| FONT.as_scaled(size).h_advance(FONT.glyph_id(character))).sum()
}

fn paint([red, green, blue, opacity]: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, opacity);
    paint
}

fn polylines(lines: impl IntoIterator<Item = impl IntoIterator<Item = Vec2>>, closed: bool) -> Option<Path> {
    let mut path = PathBuilder::new();
    for line in lines {
        for (index, point) in line.into_iter().enumerate() {
            if index == 0 { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
        }
        if closed {
            path.close();
        }
    }
    path.finish()
}
