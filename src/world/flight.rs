//! A stair, ramp or escalator: a sloping quadrilateral or a spiral, whose two ends open onto floors.

use super::polygons::{Segment, coord, length, middle, polygon, snap, tidy, union};
use super::records::{ESCALATOR, RAMP, STAIR, Sheet};
use super::sfpe;
use super::site::{FloorPlan, Site};
use crate::error::Fault;
use crate::model::Flows;
use crate::scenario::spec::{Spec, Stair, StairKind};
use geo::{BooleanOps, Intersects, Polygon};
use glam::DVec2;

/// Floor is added this far before each end, so that a small gap in the drawing does no harm, m.
const APRON: f64 = 0.05;
/// A flow limit holds people this far onto the flight, m.
const FIRST_STEP: f64 = 0.05;
/// The usual belt speed of an escalator, along its slope, m/s.
const BELT_SPEED: f64 = 0.5;
/// A spiral's sides are straight over at most this angle, rad.
const FACET: f64 = 0.25;

#[derive(Clone, Copy)]
pub struct Winding {
    pub centre: DVec2,
    /// Anticlockwise from the start to the end, rad.
    pub angle: f64,
}

/// A flight as it is asked for.
#[derive(Default)]
pub struct Draft {
    pub floors: [usize; 2],
    pub ends: [Segment; 2],
    pub kind: StairKind,
    pub speed: Option<f64>,
    pub max_flow: Option<f64>,
    pub winding: Option<Winding>,
}

#[derive(Clone)]
pub struct Flight {
    pub key: String,
    /// The start and the end. Each runs from the left side to the right, seen from the start.
    pub ends: [Segment; 2],
    pub floors: [usize; 2],
    pub sheet: Sheet,
    pub max_flow: Option<f64>,
    pub winding: Option<Winding>,
}

impl Draft {
    pub fn reverse(&mut self) {
        self.floors.reverse();
        self.ends.reverse();
        self.winding = self.winding.map(|it| Winding { angle: -it.angle, ..it });
    }

    /// Its ends from left to right, and the shape of its sheet.
    fn straight(&self, key: &str, rise: f64) -> Result<([Segment; 2], Sheet), Fault> {
        let run = middle(self.ends[1]) - middle(self.ends[0]);
        let ends = self.ends.map(|[a, b]| if (b - a).perp_dot(run) > 0.0 { [a, b] } else { [b, a] });
        let [forward, forward_at_end] = ends.map(|[left, right]| (right - left).perp().normalize());
        let length = run.dot(forward);
        if forward.dot(forward_at_end) < 0.99 || length < 0.2 {
            let cure = "give its bottom and top edges; a turning stair is a [[stairwell]], or straight flights with a landing as a floor of its own";
            return Err(Fault::at(key, format!("`start` and `end` must be parallel and at least 0.2 m apart; {cure}")));
        }
        let slope = rise / length;
        if slope.abs() > 2.0 {
            let cure = "check its ends and the floors' elevations";
            return Err(Fault::at(key, format!("it rises {rise:.1} m over {length:.1} m, which is a ladder; {cure}")));
        }
        let belt =
            if self.kind == StairKind::Escalator { self.speed.unwrap_or(BELT_SPEED) / slope.hypot(1.0) } else { 0.0 };
        let sheet = Sheet {
            anchor: ends[0][0].as_vec2(),
            gradient: (forward * slope).as_vec2(),
            belt: (run.normalize() * belt).as_vec2(),
            ..Default::default()
        };
        Ok((ends, sheet))
    }

    /// The same. Its ends are given from the inside out.
    fn spiral(&self, Winding { centre, angle }: Winding, rise: f64) -> ([Segment; 2], Sheet) {
        let to_middle = (middle(self.ends[0]) - centre).normalize().rotate(DVec2::from_angle(angle / 2.0));
        let sheet = Sheet {
            anchor: centre.as_vec2(),
            gradient: to_middle.as_vec2(),
            twist: (rise / angle) as f32,
            ..Default::default()
        };
        (self.ends.map(|[inner, outer]| if angle > 0.0 { [inner, outer] } else { [outer, inner] }), sheet)
    }
}

impl Flight {
    pub fn build(key: &str, stair: &Stair, spec: &Spec, site: &Site) -> Result<Self, Fault> {
        let floors = [
            spec.floor_number(&stair.from, format_args!("{key}.from"))?,
            spec.floor_number(&stair.to, format_args!("{key}.to"))?,
        ];
        if floors[0] == floors[1] {
            return Err(Fault::at(
                format!("{key}.to"),
                "it starts and ends on the same floor; join two different floors",
            ));
        }
        let ends = [stair.start, stair.end].map(|line| site.line(line));
        let Stair { kind, speed, max_flow, .. } = *stair;
        Self::of(key, Draft { floors, ends, kind, speed, max_flow, winding: None }, spec, site)
    }

    pub fn of(key: &str, draft: Draft, spec: &Spec, site: &Site) -> Result<Self, Fault> {
        let Draft { floors, winding, mut max_flow, .. } = draft;
        let [start_height, end_height] = floors.map(|floor| site.floors[floor].elevation);
        let (ends, shape) = match winding {
            Some(winding) => draft.spiral(winding, f64::from(end_height - start_height)),
            None => draft.straight(key, f64::from(end_height - start_height))?,
        };
        let kind = match draft.kind {
            StairKind::Stair => STAIR,
            StairKind::Ramp => RAMP,
            StairKind::Escalator => ESCALATOR,
        };
        if spec.model.flows == Flows::Sfpe {
            max_flow = sfpe::least(max_flow, sfpe::of_flight(kind, length(ends[0]).min(length(ends[1]))));
        }
        let [start_floor, end_floor] = floors.map(|floor| floor as u32);
        let sheet = Sheet {
            start_height,
            end_height,
            start_floor,
            end_floor,
            start_storey: start_floor,
            end_storey: end_floor,
            kind,
            ..shape
        };
        Ok(Self { key: key.into(), ends, floors, sheet, max_flow, winding })
    }

    /// Where someone is after a share of the way from a point of its start to the matching one of its end.
    pub fn between(&self, from: DVec2, to: DVec2, share: f64) -> DVec2 {
        match self.winding {
            _ if share == 1.0 => to,
            Some(Winding { centre, angle }) => centre + (from - centre).rotate(DVec2::from_angle(angle * share)),
            None => from + (to - from) * share,
        }
    }

    /// From left to right, after a share of its length.
    pub fn across(&self, share: f64) -> Segment {
        [0, 1].map(|side| self.between(self.ends[0][side], self.ends[1][side], share))
    }

    /// Along its left side, m.
    pub fn length(&self) -> f64 {
        match self.winding {
            Some(Winding { centre, angle }) => centre.distance(self.ends[0][0]) * angle.abs(),
            None => self.ends[0][0].distance(self.ends[1][0]),
        }
    }

    /// The straight pieces of each side.
    pub fn facets(&self) -> usize {
        self.winding.map_or(1, |winding| (winding.angle.abs() / FACET).ceil() as usize)
    }

    /// The corners along its left side and along its right.
    pub fn sides(&self) -> [Vec<DVec2>; 2] {
        let facets = self.facets();
        [0, 1].map(|side| (0..=facets).map(|corner| self.across(corner as f64 / facets as f64)[side]).collect())
    }

    pub fn footprint(&self) -> Polygon {
        let [left, right] = self.sides();
        let corners: Vec<DVec2> = [left[0]].into_iter().chain(right).chain(left[1..].iter().rev().copied()).collect();
        polygon(&corners)
    }

    /// The line over which it counts people, so that forward is from its start to its end. One with a flow limit has
    /// it at its start, so that people wait before the flight and not on it.
    pub fn gate_line(&self) -> Segment {
        let [left, right] = self.across(if self.max_flow.is_some() { FIRST_STEP / self.length() } else { 0.5 });
        [right, left]
    }

    /// How far it leads up from one of its two floors, m.
    pub fn rise_from(&self, floor: usize) -> f32 {
        (self.sheet.end_height - self.sheet.start_height) * if self.floors[0] == floor { 1.0 } else { -1.0 }
    }

    /// The edge that opens onto a floor, if there is one, with that floor on its left.
    pub fn portal(&self, floor: usize) -> Option<Segment> {
        let [[left, right], end] = self.ends;
        self.floors.iter().position(|&it| it == floor).map(|which| [[right, left], end][which])
    }

    /// Takes the flights that meet a floor out of it, and makes sure that their ends are on its edge.
    pub fn cut_into(flights: &[Self], number: usize, floor: &mut FloorPlan) -> Result<(), Fault> {
        let meeting: Vec<(&Self, Segment)> =
            flights.iter().filter_map(|flight| Some((flight, flight.portal(number)?))).collect();
        if meeting.is_empty() {
            return Ok(());
        }
        let footprints = union(meeting.iter().map(|(flight, _)| flight.footprint()));
        let left = floor.walk.difference(&footprints);
        for (flight, [a, b]) in &meeting {
            if !left.intersects(&coord(a.midpoint(*b) + (b - a).perp().normalize() * APRON)) {
                let end = if flight.floors[0] == number { "start" } else { "end" };
                return Err(Fault::at(
                    if flight.key.starts_with("stair.") { format!("{}.{end}", flight.key) } else { flight.key.clone() },
                    format!(
                        "there is no free floor in front of it on floor {number}; move it onto that floor, or onto its edge"
                    ),
                ));
            }
        }
        let aprons = union(meeting.iter().map(|&(_, portal)| strip_beside(portal, APRON)));
        floor.walk = tidy(floor.walk.union(&aprons).difference(&footprints));
        floor.sight = tidy(floor.sight.union(&aprons.union(&footprints)));
        Ok(())
    }
}

/// The rectangle on the left of a segment.
pub fn strip_beside([a, b]: Segment, depth: f64) -> Polygon {
    let out: DVec2 = (b - a).perp().normalize() * depth;
    polygon(&[a, b, snap(b + out), snap(a + out)])
}

/// What is left of an edge of a floor when the portals that lie along it are taken out.
pub fn outside_portals(edge: Segment, portals: &[Segment]) -> Vec<Segment> {
    const NEAR: f64 = 1e-3;
    portals.iter().fold(vec![edge], |pieces, &[from, to]| {
        let (along, length) = ((to - from).normalize(), from.distance(to));
        let cut = |[a, b]: Segment| {
            let (start, end) = ((a - from).dot(along), (b - from).dot(along));
            let off_line = |point: DVec2| super::polygons::distance_to(point, [from, to]) > NEAR;
            let at = |distance: f64| a.lerp(b, ((distance - start) / (end - start)).clamp(0.0, 1.0));
            if end - start < 1e-9 || end < NEAR || start > length - NEAR || off_line(at(0.0)) || off_line(at(length)) {
                // An edge that only ends at the portal is joined to it exactly.
                let joined =
                    |point: DVec2| [from, to].into_iter().find(|end| end.distance(point) < NEAR).unwrap_or(point);
                return vec![[joined(a), joined(b)]];
            }
            [(start < -NEAR).then_some([a, from]), (end > length + NEAR).then_some([to, b])]
                .into_iter()
                .flatten()
                .collect()
        };
        pieces.into_iter().flat_map(cut).filter(|[a, b]| a != b).collect()
    })
}
