//! Where the landings and flights of a stairwell lie in its shaft.

use super::parts::Shaft;
use super::shaft::WALL;
use crate::scenario::building::{StairShape, Stairwell, Turn};
use crate::world::flight::Winding;
use crate::world::polygons::{Segment, direction, distance_to, edges, length, middle, polygon, snap, union, vector};
use crate::world::records::USUAL_SLOPE;
use geo::{Area, BooleanOps, CoordsIter, MultiPolygon};
use glam::DVec2;
use std::f64::consts::TAU;

/// No flight rises more than this per metre; a spiral may at its inner edge.
const STEEPEST: f64 = 1.0;
const STEEPEST_INNER_EDGE: f64 = 1.2;
/// Flights lie at least this far over each other, m.
const HEADROOM: f64 = 2.0;
/// The least gap between two flights side by side, m. They are narrowed by that where the shaft has no room for it.
const LEAST_WELL: f64 = 0.02;
/// The narrowest way that is built, m.
const LEAST_WIDTH: f64 = 0.6;
/// A spiral's landing takes at least this angle, and at most that, rad.
const LANDING_ANGLES: [f64; 2] = [TAU / 6.0, TAU / 3.0];
const NEWEL: f64 = 0.1;

/// One way down from a storey's landing to the same place below.
pub struct Layout {
    /// What each storey has of the shaft, and what all but the highest have beside it.
    pub landing: MultiPolygon,
    pub return_way: MultiPolygon,
    /// The top and the foot of each flight, and the landing between two.
    pub flights: Vec<[Segment; 2]>,
    pub half_landing: MultiPolygon,
    pub winding: Option<Winding>,
    /// The most that one such way can descend, m.
    pub most_drop: f64,
    pub width: f64,
}

/// A rectangular shaft, seen from the end that has the storeys' landings.
#[derive(Clone, Copy)]
struct Frame {
    corner: DVec2,
    /// Away from that end, and across from the side of the first flight down.
    along: DVec2,
    across: DVec2,
    length: f64,
    breadth: f64,
}

impl Frame {
    /// One from each side.
    fn all(shaft: &Shaft, turn: Turn) -> Vec<Self> {
        let mut frames = Vec::new();
        let Some(longest) = edges(&shaft.inside).max_by(|a, b| length(*a).total_cmp(&length(*b))) else {
            return frames;
        };
        let axis = direction(longest);
        for along in [axis, -axis, axis.perp(), -axis.perp()] {
            let across = if turn == Turn::Left { along.perp() } else { -along.perp() };
            let places = shaft.inside.coords_iter().map(|it| DVec2::new(vector(it).dot(along), vector(it).dot(across)));
            let (low, high) = places.fold((DVec2::MAX, DVec2::MIN), |(low, high), it| (low.min(it), high.max(it)));
            let [length, breadth] = (high - low).to_array();
            if shaft.inside.unsigned_area() > 0.99 * length * breadth {
                frames.push(Self { corner: along * low.x + across * low.y, along, across, length, breadth });
            }
        }
        frames.sort_by_key(|frame| -(frame.length * 1e3).round() as i64);
        frames
    }

    fn line(&self, along: f64, from: f64, to: f64) -> Segment {
        [from, to].map(|across| snap(self.corner + self.along * along + self.across * across))
    }

    fn rectangle(&self, [near, far]: [f64; 2], [from, to]: [f64; 2]) -> MultiPolygon {
        union([polygon(&[self.line(near, from, to), self.line(far, to, from)].concat())])
    }

    /// How deep a landing must be for all the doors to open onto it.
    fn depth_for(&self, doors: &[Segment]) -> f64 {
        doors.iter().flatten().map(|&end| (end - self.corner).dot(self.along)).fold(0.0, f64::max)
    }
}

impl Layout {
    /// `drops` are the heights between its storeys. The error says why it does not fit.
    pub fn of(stairwell: &Stairwell, shaft: &Shaft, doors: &[Segment], drops: &[f64]) -> Result<Self, String> {
        if stairwell.shape == StairShape::Spiral {
            return Self::spiral(stairwell, shaft, doors, drops);
        }
        let mut frames = Frame::all(shaft, stairwell.turn);
        frames.retain(|frame| frame.depth_for(doors) < frame.length / 2.0);
        let mut first_failure = None;
        for frame in frames {
            match Self::in_frame(stairwell, &frame, doors, drops) {
                Ok(layout) => return Ok(layout),
                Err(failure) => first_failure = first_failure.or(Some(failure)),
            }
        }
        Err(first_failure.unwrap_or(
            "its `area` must be a rectangle, with the doors at one end, where the storeys' landings are".into(),
        ))
    }

    fn in_frame(stairwell: &Stairwell, frame: &Frame, doors: &[Segment], drops: &[f64]) -> Result<Self, String> {
        let is_u = stairwell.shape == StairShape::U;
        let Frame { length, breadth, .. } = *frame;
        let least_breadth = if is_u { 2.0 * stairwell.width } else { stairwell.width + WALL + LEAST_WIDTH };
        if breadth < least_breadth - 1e-3 {
            let beside = if is_u { "two flights" } else { "a flight and the way back beside it" };
            return Err(format!(
                "{beside} need {least_breadth:.2} m, and it is {breadth:.2} m wide; widen `area`, or lower `width`"
            ));
        }
        let width = if is_u { stairwell.width.min((breadth - LEAST_WELL) / 2.0) } else { stairwell.width };
        let count = if is_u { 2.0 } else { 1.0 };
        let least_landing = frame.depth_for(doors).max(stairwell.width);
        let room = length - least_landing - stairwell.width;
        let most_drop = count * room * STEEPEST;
        let Some(drop) = steepest_turn(drops, most_drop) else {
            let highest = drops.iter().copied().fold(0.0, f64::max);
            let needed = length - room + highest / count / f64::from(USUAL_SLOPE);
            return Err(format!(
                "a storey of {highest:.2} m with its landings needs a length of about {needed:.1} m, and it is {length:.2} m long; lengthen `area`"
            ));
        };
        let run = (drop / count / f64::from(USUAL_SLOPE)).max(0.3).min(room);
        let (near, far) = (least_landing + (room - run) / 2.0, least_landing + (room + run) / 2.0);

        let mut flights = vec![[frame.line(near, 0.0, width), frame.line(far, 0.0, width)]];
        let far_end = frame.rectangle([far, length], [0.0, breadth]);
        let mut return_way = MultiPolygon::empty();
        if is_u {
            flights.push([far, near].map(|along| frame.line(along, breadth - width, breadth)));
        } else {
            return_way = far_end.union(&frame.rectangle([near - WALL, far + WALL], [width + WALL, breadth]));
        }
        let landing = frame.rectangle([0.0, near], [0.0, breadth]);
        Ok(Self { landing, return_way, flights, half_landing: far_end, winding: None, most_drop, width })
    }

    /// One flight winds round from one side of the landing to the other.
    fn spiral(stairwell: &Stairwell, shaft: &Shaft, doors: &[Segment], drops: &[f64]) -> Result<Self, String> {
        let centre = shaft.centre;
        let front = (middle(doors[0]) - shaft.centre).normalize();
        let widest = doors.iter().flatten().map(|&end| front.angle_to(end - centre).abs()).fold(0.0, f64::max);
        let half_angle = (widest + 0.03).max(LANDING_ANGLES[0] / 2.0);
        if half_angle > LANDING_ANGLES[1] / 2.0 {
            return Err("its doors take more than a third of the way round; narrow them, or enlarge `area`".into());
        }
        let outer = edges(&shaft.inside).map(|edge| distance_to(centre, edge)).fold(f64::MAX, f64::min);
        let sweep = TAU - 2.0 * half_angle;
        let most_drop = (outer - LEAST_WIDTH) * sweep * STEEPEST_INNER_EDGE;
        let Some(drop) = steepest_turn(drops, most_drop).filter(|_| outer >= NEWEL + stairwell.width - 0.01) else {
            let needed =
                2.0 * (stairwell.width + drops.iter().copied().fold(0.0, f64::max) / sweep / STEEPEST_INNER_EDGE);
            return Err(format!(
                "the spiral needs about {needed:.1} m across, and it has {:.2} m; enlarge `area`",
                2.0 * outer
            ));
        };
        let inner = (outer - stairwell.width).max(drop / sweep / STEEPEST_INNER_EDGE).max(NEWEL);

        let sense = if stairwell.turn == Turn::Left { 1.0 } else { -1.0 };
        let at = |angle: f64, radius: f64| snap(centre + front.rotate(DVec2::from_angle(sense * angle)) * radius);
        let arc = |radius: f64| (-2..=2).map(move |step| at(half_angle * f64::from(step) / 2.0, radius));
        let wedge: Vec<DVec2> = arc(inner).chain(arc(10.0 * outer).rev()).collect();
        Ok(Self {
            landing: union([polygon(&wedge)]).intersection(&shaft.inside),
            return_way: MultiPolygon::empty(),
            flights: vec![[half_angle, -half_angle].map(|angle| [at(angle, inner), at(angle, outer)])],
            half_landing: MultiPolygon::empty(),
            winding: Some(Winding { centre, angle: sense * sweep }),
            most_drop,
            width: outer - inner,
        })
    }

    /// How often the way is gone down between two storeys.
    pub fn turns(&self, drop: f64) -> usize {
        turns(drop, self.most_drop)
    }
}

fn turns(drop: f64, most_drop: f64) -> usize {
    (drop / most_drop - 1e-6).ceil().max(1.0) as usize
}

/// The most that one turn descends. `None` where the turns of a high storey would leave no headroom.
fn steepest_turn(drops: &[f64], most_drop: f64) -> Option<f64> {
    let mut steepest = 0.0f64;
    for &drop in drops {
        let turns = turns(drop, most_drop) as f64;
        if most_drop < 0.3 || (turns > 1.0 && drop / turns < HEADROOM) {
            return None;
        }
        steepest = steepest.max(drop / turns);
    }
    Some(steepest)
}
