//! What an entity draws, and the curves that several kinds of entity hold.

use super::records::{Tag, Tags};
use crate::scenario::plan::curves::Vertex;
use crate::scenario::plan::drawing::{Form, Swing};
use crate::scenario::plan::splines;
use glam::{DAffine2, DVec2, DVec3};

#[derive(Default)]
pub struct Drawn {
    pub forms: Vec<Form>,
    /// Its arcs of about a quarter turn.
    pub swings: Vec<Swing>,
    /// Where a hatch has a boundary that does not close.
    pub broken: Vec<DVec2>,
}

impl From<Form> for Drawn {
    fn from(form: Form) -> Self {
        Self { forms: vec![form], ..Default::default() }
    }
}

impl Drawn {
    pub fn moved(mut self, by: DAffine2) -> Self {
        let moved = |point: DVec2| by.transform_point2(point);
        for form in &mut self.forms {
            form.move_points(&moved);
        }
        for swing in &mut self.swings {
            swing.move_points(&moved);
        }
        for point in &mut self.broken {
            *point = moved(*point);
        }
        self
    }
}

/// `widths` are those of the whole polyline.
pub fn vertex(tags: &[Tag], widths: [f64; 2]) -> Vertex {
    let own = [tags.number(40, 0.0), tags.number(41, 0.0)];
    Vertex {
        place: tags.flat_point(10),
        bulge: tags.number(42, 0.0),
        widths: if own == [0.0; 2] { widths } else { own },
    }
}

/// By its control points, or else through its fit points. `None` if it has neither, or its knots do not match.
pub fn spline(
    tags: &[Tag],
    weight_code: i32,
    degree: f64,
    closed: bool,
    in_plan: &dyn Fn(DVec3) -> DVec2,
) -> Option<Vec<DVec2>> {
    let [controls, fits] = [10, 11].map(|code| tags.points(code).into_iter().map(in_plan).collect::<Vec<_>>());
    if controls.is_empty() {
        let tangents = [12, 13].map(|code| (in_plan(tags.point(code)) - in_plan(DVec3::ZERO)).try_normalize());
        return splines::through(fits, tangents, closed);
    }
    let [knots, weights] = [40, weight_code].map(|code| tags.numbers(code).collect::<Vec<_>>());
    let mut points = splines::by_control_points(degree as usize, &controls, &knots, &weights)?;
    if closed {
        points.push(points[0]);
    }
    Some(points)
}
