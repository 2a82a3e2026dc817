//! A flight that winds, given by lines across it. The engines take its heights from the spiral that fits it best.

use crate::error::Fault;
use crate::world::flight::distances_along;
use crate::world::polygons::{Segment, direction, length, middle, polygon};
use crate::world::records::{Surface, USUAL_SLOPE};
use geo::Validation;
use glam::DVec2;
use std::f64::consts::TAU;

/// Each end of a line is at least this far ahead of the line before it, m.
const LEAST_GOING: f64 = 0.005;
/// A flight that turns by less is straight, rad.
const LEAST_TURN: f64 = 0.1;
/// Nobody's centre comes closer to a side than about this, m.
const NEAREST_LANE: f64 = 0.1;
/// Someone alone walks about this far from the inner side, m.
const INNER_LANE: f64 = 0.3;

/// The lines, each from left to right as seen from the first, and the shape of the surface.
pub fn winding(key: &str, drawn: &[Segment], rise: f64) -> Result<(Vec<Segment>, Surface), Fault> {
    let fault = |message: String| Fault::at(format!("{key}.through"), message);
    let lines = left_to_right(drawn);
    if let Some(before) = lines.windows(2).position(|pair| !follows(pair[0], pair[1])) {
        let which = if before + 2 == lines.len() { "`end`".into() } else { format!("its line {}", before + 1) };
        return Err(fault(format!(
            "{which} is not wholly ahead of the line before; list the lines in order from `start`, and let no two of them touch"
        )));
    }
    let outline: Vec<DVec2> = lines.iter().map(|it| it[1]).chain(lines.iter().rev().map(|it| it[0])).collect();
    if !polygon(&outline).is_valid() {
        return Err(fault(
            "the flight touches or passes over itself; leave a gap between its sides, or part it with a landing".into(),
        ));
    }

    if rise == 0.0 {
        return Err(fault("its floors are at one height; give them different values of `elevation`".into()));
    }
    let turn: f64 = lines.windows(2).map(turn_between).sum();
    let centres = lines.iter().map(|line| line[usize::from(turn < 0.0)]).chain([mean_centre_of_turning(&lines, turn)]);
    let spirals = centres.filter_map(|centre| Spiral::about(centre, &lines, turn.signum()));
    let Some(best) = spirals.min_by(|a, b| a.misfit.total_cmp(&b.misfit)).filter(|_| turn.abs() >= LEAST_TURN) else {
        return Err(fault(
            "the flight must wind to one side; leave `through` out of a straight flight, and part one that winds both ways with a landing".into(),
        ));
    };
    let surface = Surface::spiral(best.centre, middle(lines[0]), best.angle, rise);
    // The spiral is steeper than the steps wherever its centre lies beside straight ones.
    let least_pace = (f64::from(USUAL_SLOPE) * length_of_inner_lane(&lines, turn) / rise.abs()).min(1.0) as f32;
    Ok((lines, Surface { least_pace, ..surface }))
}

fn length_of_inner_lane(lines: &[Segment], turn: f64) -> f64 {
    let place = |[left, right]: Segment| {
        let [inner, outer] = if turn > 0.0 { [left, right] } else { [right, left] };
        inner.move_towards(inner.midpoint(outer), INNER_LANE)
    };
    lines.windows(2).map(|pair| place(pair[0]).distance(place(pair[1]))).sum()
}

fn left_to_right(drawn: &[Segment]) -> Vec<Segment> {
    let mut lines = Vec::new();
    for (index, &[a, b]) in drawn.iter().enumerate() {
        let next = (index + 1).min(drawn.len() - 1);
        let forward = middle(drawn[next]) - middle(drawn[next - 1]);
        lines.push(if (b - a).perp_dot(forward) > 0.0 { [a, b] } else { [b, a] });
    }
    lines
}

/// Whether the step between two lines is convex, which the mesh needs.
fn follows(before: Segment, after: Segment) -> bool {
    let ahead_of = |line: Segment, point: DVec2| direction(line).perp_dot(point - line[0]);
    after.iter().all(|&end| ahead_of(before, end) >= LEAST_GOING)
        && before.iter().all(|&end| ahead_of(after, end) <= -LEAST_GOING)
}

/// Anticlockwise, rad.
fn turn_between(pair: &[Segment]) -> f64 {
    direction(pair[0]).angle_to(direction(pair[1]))
}

/// The points about which the steps turn, weighted by their angles. For a true spiral it is the centre.
fn mean_centre_of_turning(lines: &[Segment], turn: f64) -> DVec2 {
    let mut sum = (middle(lines[lines.len() - 1]) - middle(lines[0])).perp();
    for pair in lines.windows(2) {
        sum += turn_between(pair) * middle(pair[0]).midpoint(middle(pair[1]));
    }
    sum / turn
}

struct Spiral {
    centre: DVec2,
    /// Anticlockwise from the first line to the last, rad.
    angle: f64,
    /// How unevenly the middle of the flight would rise: the sum of the squared errors, as shares of the rise.
    misfit: f64,
}

impl Spiral {
    /// `sense` is 1 for a flight that turns left, and else -1. `None` unless every lane goes round the centre that way.
    fn about(centre: DVec2, lines: &[Segment], sense: f64) -> Option<Self> {
        let lanes = |line: Segment| {
            let share = (NEAREST_LANE / length(line)).min(0.5);
            [share, 0.5, 1.0 - share].map(|share| line[0].lerp(line[1], share) - centre)
        };
        let mut angles = vec![0.0];
        for pair in lines.windows(2) {
            let [from, to] = [lanes(pair[0]), lanes(pair[1])];
            if !(0..3).all(|lane| sense * from[lane].perp_dot(to[lane]) > 0.0) {
                return None;
            }
            angles.push(angles[angles.len() - 1] + from[1].angle_to(to[1]));
        }
        let angle = angles[angles.len() - 1];
        let distances = distances_along(lines);
        let run = distances[distances.len() - 1];
        let misfit = angles.iter().zip(&distances).map(|(own, distance)| (own / angle - distance / run).powi(2)).sum();
        (angle.abs() < TAU).then_some(Self { centre, angle, misfit })
    }
}
