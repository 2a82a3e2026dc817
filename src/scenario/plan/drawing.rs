//! What a plan file holds, in the same form for every format: layers, and figures on those that are used.

use super::geometry::points_of;
use super::shapes::Shape;
use crate::scenario::layers::{NO_LAYER, Role};
use crate::scenario::unit::Unit;
use crate::words::grouped;
use geo::{MapCoordsInPlace, Polygon};
use glam::DVec2;
use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

/// The angles through which a door is drawn open, in degrees.
const SWING_ANGLES: RangeInclusive<f64> = 25.0..=125.0;
/// A run of straight pieces is an arc if each turns from the last by an angle in this range, in degrees.
const TURNS_IN_AN_ARC: RangeInclusive<f64> = 0.2..=31.0;

#[derive(Clone)]
pub enum Form {
    /// It may close, or join others to an outline.
    Line(Vec<DVec2>),
    Area(Vec<Polygon>),
    /// A hatch or a face, which often only colours an outline that is drawn too.
    Fill(Vec<Polygon>),
    /// A line with a width.
    Band {
        area: Vec<Polygon>,
        centre: Vec<DVec2>,
    },
}

/// An arc that may show how a door opens.
#[derive(Clone, Copy)]
pub struct Swing {
    pub hinge: DVec2,
    /// Where the edge of the leaf is when the door is open and when it is shut, in either order.
    pub ends: [DVec2; 2],
}

#[derive(Clone)]
pub struct Figure {
    pub layer: usize,
    pub role: Role,
    pub name: String,
    pub form: Form,
    pub swings: Vec<Swing>,
}

/// A block where it is inserted.
pub struct Symbol {
    pub figures: Range<usize>,
    pub is_named_window: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Layer {
    pub name: String,
    pub role: Option<Role>,
    /// Or frozen.
    pub is_off: bool,
    /// How many there are of each kind of entity or geometry.
    pub contents: BTreeMap<String, usize>,
    /// Of a layer that is used: those that cannot be read, and those that the CAD program does not show.
    pub unread: BTreeMap<String, usize>,
    pub hidden: usize,
}

/// Something small that was mended, or that needs a look.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Flaw {
    StrayLine,
    Twist,
    Gap,
    Crack,
    OpenHatch,
    DoorWithoutOpening,
    BlockedDoor,
    ShutAsWindow,
    Colouring,
    Dashed,
}

#[derive(Default)]
pub struct Drawing {
    pub layers: Vec<Layer>,
    pub figures: Vec<Figure>,
    /// A block comes after those inside it.
    pub symbols: Vec<Symbol>,
    /// The unit and the coordinate system that the file declares.
    pub unit: Option<Unit>,
    pub crs: Option<String>,
    pub is_cad: bool,
    pub is_geojson: bool,
    /// Each with its layer and its place.
    pub flaws: Vec<(Flaw, usize, DVec2)>,
    pub warnings: Vec<String>,
}

impl Form {
    pub fn points(&self) -> Vec<DVec2> {
        match self {
            Self::Line(points) => points.clone(),
            Self::Area(area) | Self::Fill(area) | Self::Band { area, .. } => area.iter().flat_map(points_of).collect(),
        }
    }

    /// Its line, or each ring of its area.
    pub fn lines(&self) -> Vec<Vec<DVec2>> {
        match self {
            Self::Line(points) => vec![points.clone()],
            Self::Area(area) | Self::Fill(area) | Self::Band { area, .. } => {
                area.iter().flat_map(|it| [it.exterior()].into_iter().chain(it.interiors())).map(points_of).collect()
            }
        }
    }

    pub fn move_points(&mut self, moved: &dyn Fn(DVec2) -> DVec2) {
        let (area, points): (&mut [Polygon], &mut [DVec2]) = match self {
            Self::Line(points) => (&mut [], points),
            Self::Area(area) | Self::Fill(area) => (area, &mut []),
            Self::Band { area, centre } => (area, centre),
        };
        for point in points.iter_mut() {
            *point = moved(*point);
        }
        for polygon in area {
            polygon.map_coords_in_place(|corner| moved(DVec2::new(corner.x, corner.y)).to_array().into());
        }
    }
}

impl Swing {
    /// `angle` is in radians.
    pub fn of(hinge: DVec2, ends: [DVec2; 2], angle: f64) -> Option<Self> {
        SWING_ANGLES.contains(&angle.to_degrees()).then_some(Self { hinge, ends })
    }

    /// The arcs in a spline, or in a polyline of short straight pieces.
    pub fn all_in(points: &[DVec2]) -> Vec<Self> {
        let edges: Vec<&[DVec2]> = points.windows(2).filter(|edge| edge[0] != edge[1]).collect();
        let bends_gently = |a: &&[DVec2], b: &&[DVec2]| {
            TURNS_IN_AN_ARC.contains(&(a[1] - a[0]).angle_to(b[1] - b[0]).abs().to_degrees())
        };
        let mut swings = Vec::new();
        for run in edges.chunk_by(bends_gently).filter(|run| run.len() >= 3) {
            let ends = [run[0][0], run[run.len() - 1][1]];
            // The centre of the circle through both ends and a point between them.
            let a = run[run.len() / 2][0] - ends[0];
            let b = ends[1] - ends[0];
            let hinge = ends[0] + (a * b.length_squared() - b * a.length_squared()).perp() / (2.0 * a.perp_dot(b));
            let radius = hinge.distance(ends[0]);
            if run.iter().all(|edge| (edge[1].distance(hinge) / radius - 1.0).abs() < 0.03) {
                let angle = run.iter().map(|edge| (edge[0] - hinge).angle_to(edge[1] - hinge)).sum::<f64>();
                swings.extend(Self::of(hinge, ends, angle.abs()));
            }
        }
        swings
    }

    pub fn move_points(&mut self, moved: &dyn Fn(DVec2) -> DVec2) {
        self.hinge = moved(self.hinge);
        self.ends = self.ends.map(moved);
    }
}

impl Figure {
    pub fn new(layer: usize, role: Role, form: Form) -> Self {
        Self { layer, role, name: String::new(), form, swings: Vec::new() }
    }
}

fn count_in(counts: &mut BTreeMap<String, usize>, kind: &str) {
    match counts.get_mut(kind) {
        Some(count) => *count += 1,
        None => _ = counts.insert(kind.into(), 1),
    }
}

/// As in "12 LINE, 3 ARC".
pub fn counts_in_words(counts: &BTreeMap<String, usize>) -> String {
    let mut sorted: Vec<_> = counts.iter().collect();
    sorted.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
    sorted.iter().map(|(kind, count)| format!("{} {kind}", grouped(count))).collect::<Vec<_>>().join(", ")
}

impl Layer {
    pub fn title(&self) -> &str {
        if self.name.is_empty() { NO_LAYER } else { &self.name }
    }

    pub fn count(&mut self, kind: &str) {
        count_in(&mut self.contents, kind);
    }

    pub fn count_unread(&mut self, kind: &str) {
        count_in(&mut self.unread, kind);
    }
}

impl Flaw {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::StrayLine => "a stray line was dropped",
            Self::Twist => "an outline that crosses itself was untwisted",
            Self::Gap => "a hairline gap in an outline was closed",
            Self::Crack => "a hairline gap between two floors' outlines was closed",
            Self::OpenHatch => "a hatch's boundary that does not close was dropped",
            Self::DoorWithoutOpening => "an opening was cut for a door that is drawn over a wall",
            Self::BlockedDoor => "a door stays shut, since no opening is drawn for it; draw one",
            Self::ShutAsWindow => "a leaf with a swing stays shut, since its block is named as a window,",
            Self::Colouring => "a hatch inside the floor's outline was taken as colouring, with no pillar in it,",
            Self::Dashed => "a dashed line, which may show something overhead, was taken as solid",
        }
    }
}

impl Drawing {
    /// For a format without layers.
    pub fn of_shapes(shapes: Vec<Shape>) -> Self {
        let figure = |Shape { role, name, polygons }| Figure { name, ..Figure::new(0, role, Form::Area(polygons)) };
        Self { figures: shapes.into_iter().map(figure).collect(), ..Default::default() }
    }

    /// Returns its number.
    pub fn add_layer(&mut self, name: &str, role: Option<Role>) -> usize {
        self.layers.push(Layer { name: name.into(), role, ..Default::default() });
        self.layers.len() - 1
    }

    pub fn has(&self, role: Role) -> bool {
        self.figures.iter().any(|figure| figure.role == role)
    }

    pub fn move_points(&mut self, moved: &dyn Fn(DVec2) -> DVec2) {
        for figure in &mut self.figures {
            figure.form.move_points(moved);
            for swing in &mut figure.swings {
                swing.move_points(moved);
            }
        }
        for (_, _, place) in &mut self.flaws {
            *place = moved(*place);
        }
    }
}
