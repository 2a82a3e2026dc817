//! Line charts, as pixels or as SVG.

use super::{Picture, category};
use crate::words::trimmed;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::sync::Once;

const FAMILY: &str = "sans-serif";

enum Style {
    Line,
    /// One of many thin lines.
    Thread,
    Points,
    /// The points are the lower edge and then the upper one, backwards.
    Band,
}

struct Series {
    name: String,
    points: Vec<(f64, f64)>,
    style: Style,
    colour: usize,
}

#[derive(Default)]
pub struct Chart {
    title: String,
    x_label: String,
    y_label: String,
    series: Vec<Series>,
    /// The x values are logarithms, and are labelled as their powers of ten.
    pub powers_of_ten: bool,
    /// A unit is as long on one axis as on the other.
    pub to_scale: bool,
}

impl Chart {
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self { title: title.into(), x_label: x_label.into(), y_label: y_label.into(), ..Default::default() }
    }

    /// Series of one name share a colour and an entry in the key.
    fn with(mut self, name: &str, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let next = self.series.iter().map(|series| series.colour + 1).max().unwrap_or(0);
        let colour = self.series.iter().find(|series| series.name == name).map_or(next, |series| series.colour);
        self.series.push(Series {
            name: name.into(),
            points: points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect(),
            style,
            colour,
        });
        self
    }

    pub fn line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        // More points than pixels only make a page larger.
        let points: Vec<_> = points.into_iter().collect();
        self.with(name, Style::Line, points.iter().step_by(points.len() / 1000 + 1).chain(points.last()).copied())
    }

    pub fn thread(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, Style::Thread, points)
    }

    pub fn points(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.with(name, Style::Points, points)
    }

    pub fn dotted_line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        self.line(name, points.clone()).points(name, points)
    }

    /// Each point is x, the lower and the upper value.
    pub fn band(self, name: &str, points: impl IntoIterator<Item = (f64, f64, f64)>) -> Self {
        let points: Vec<_> = points.into_iter().collect();
        self.with(
            name,
            Style::Band,
            points.iter().map(|it| (it.0, it.1)).chain(points.iter().rev().map(|it| (it.0, it.2))),
        )
    }

    pub fn picture(&self) -> Picture {
        let (size, mut picture) = ((1200, 750), Picture::blank(1200, 750));
        let mut rgb = picture.rgb();
        self.draw(BitMapBackend::with_buffer(&mut rgb, size).into_drawing_area(), 1.7).expect("memory takes any chart");
        picture
            .0
            .data_mut()
            .chunks_exact_mut(4)
            .zip(rgb.chunks_exact(3))
            .for_each(|(pixel, rgb)| pixel[..3].copy_from_slice(rgb));
        picture
    }

    pub fn svg(&self) -> String {
        let mut text = String::new();
        self.draw(SVGBackend::with_string(&mut text, (620, 380)).into_drawing_area(), 1.0)
            .expect("memory takes any chart");
        // Inside a page it needs no namespace, and one that is an address would look like a request.
        text.replacen(" xmlns=\"http://www.w3.org/2000/svg\"", "", 1)
    }

    fn ranges(&self) -> [std::ops::Range<f64>; 2] {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let span = |values: &mut dyn Iterator<Item = f64>| {
            values.fold(None, |span: Option<(f64, f64)>, value| {
                Some(span.map_or((value, value), |(low, high)| (low.min(value), high.max(value))))
            })
        };
        let (left, right) = span(&mut points().map(|point| point.0)).unwrap_or((0.0, 1.0));
        let (bottom, top) =
            span(&mut points().map(|point| point.1).chain((!self.to_scale).then_some(0.0))).unwrap_or((0.0, 1.0));
        if self.to_scale {
            // The plotting area of `picture` is this much wider than it is high.
            const ASPECT: f64 = 1.79;
            let (half, x, y) = (
                0.53 * (top - bottom).max((right - left) / ASPECT).max(0.1),
                (left + right) / 2.0,
                (bottom + top) / 2.0,
            );
            return [x - ASPECT * half..x + ASPECT * half, y - half..y + half];
        }
        let margin = if right > left { 0.02 * (right - left) } else { 0.5 };
        [
            if left == 0.0 { 0.0 } else { left - margin }..right + margin,
            bottom..if top > bottom { top + 0.08 * (top - bottom) } else { bottom + 1.0 },
        ]
    }

    /// The corner that the fewest points are near.
    fn free_corner(&self, [x, y]: &[std::ops::Range<f64>; 2]) -> SeriesLabelPosition {
        let shares = |series: &Series| {
            series
                .points
                .iter()
                .map(|point| ((point.0 - x.start) / (x.end - x.start), (point.1 - y.start) / (y.end - y.start)))
                .collect::<Vec<_>>()
        };
        let crowding = |right: f64, top: f64| {
            let near = |series: &Series| {
                shares(series)
                    .iter()
                    .filter(|point| (point.0 - right).abs() < 0.4 && (point.1 - top).abs() < 0.3)
                    .count() as f64
                    / series.points.len().max(1) as f64
            };
            self.series.iter().map(near).sum::<f64>()
        };
        let corners = [
            (SeriesLabelPosition::UpperRight, 1.0, 1.0),
            (SeriesLabelPosition::UpperLeft, 0.0, 1.0),
            (SeriesLabelPosition::LowerRight, 1.0, 0.0),
            (SeriesLabelPosition::LowerLeft, 0.0, 0.0),
        ];
        corners
            .into_iter()
            .min_by(|a, b| crowding(a.1, a.2).total_cmp(&crowding(b.1, b.2)))
            .map_or(SeriesLabelPosition::UpperRight, |corner| corner.0)
    }

    fn draw<B: DrawingBackend>(
        &self,
        area: DrawingArea<B, Shift>,
        scale: f64,
    ) -> Result<(), DrawingAreaErrorKind<B::ErrorType>> {
        static FONT: Once = Once::new();
        FONT.call_once(|| {
            assert!(plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular()).is_ok())
        });
        let (pixels, ranges) = (|size: f64| (size * scale) as i32, self.ranges());
        let [x, y] = ranges.clone();
        let mut builder = ChartBuilder::on(&area);
        builder
            .caption(&self.title, (FAMILY, pixels(19.0)))
            .margin(pixels(14.0))
            .x_label_area_size(pixels(44.0))
            .y_label_area_size(pixels(66.0));
        let mut chart = builder.build_cartesian_2d(x, y)?;
        let x_text =
            |&x: &f64| if self.powers_of_ten { crate::words::grouped(10f64.powf(x).round()) } else { trimmed(x, 3) };
        let y_text = |&y: &f64| trimmed(y, 4);
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(&self.x_label)
            .y_desc(&self.y_label)
            .label_style((FAMILY, pixels(14.0)))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08));
        mesh.x_labels(if self.powers_of_ten { 5 } else { 10 })
            .x_label_formatter(&x_text)
            .y_label_formatter(&y_text)
            .draw()?;
        for (index, series) in self.series.iter().enumerate() {
            let ([red, green, blue, _], points) = (category(series.colour), series.points.iter().copied());
            let colour = RGBColor(red, green, blue).mix(if matches!(series.style, Style::Band) { 0.25 } else { 1.0 });
            let drawn = match series.style {
                Style::Line => chart.draw_series(LineSeries::new(points, colour.stroke_width(pixels(2.0) as u32)))?,
                Style::Thread => chart.draw_series(LineSeries::new(points, colour.mix(0.4)))?,
                Style::Points => {
                    chart.draw_series(points.map(|point| Circle::new(point, pixels(3.5), colour.filled())))?
                }
                Style::Band => chart.draw_series([Polygon::new(series.points.clone(), colour)])?,
            };
            if !series.name.is_empty()
                && series.colour < 10
                && !self.series[index + 1..].iter().any(|later| later.name == series.name)
            {
                let half = pixels(4.0);
                drawn
                    .label(&series.name)
                    .legend(move |(x, y)| Rectangle::new([(x, y - half), (x + 3 * half, y + half)], colour.filled()));
            }
        }
        if self.series.iter().any(|series| !series.name.is_empty()) {
            let mut key = chart.configure_series_labels();
            key.position(self.free_corner(&ranges))
                .label_font((FAMILY, pixels(14.0)))
                .background_style(WHITE.mix(0.85))
                .border_style(BLACK.mix(0.2))
                .draw()?;
        }
        area.present()
    }
}
