//! A stair, ramp or escalator: a sloping quadrilateral whose two ends open onto floors.

use super::polygons::{Segment, coord, polygon, snap, tidy, union};
use super::records::{ESCALATOR, RAMP, STAIR, Sheet};
use super::site::{FloorPlan, Site};
use crate::error::Fault;
use crate::scenario::spec::{Spec, Stair, StairKind};
use geo::{BooleanOps, Intersects, Polygon};
use glam::DVec2;

/// Floor is added this far before each end, so that a small gap in the drawing does no harm, m.
const APRON: f64 = 0.05;
/// A flow limit holds people this far onto the flight, m.
const FIRST_STEP: f64 = 0.05;
/// The usual belt speed of an escalator, along its slope, m/s.
const BELT_SPEED: f64 = 0.5;

pub struct Flight {
    pub key: String,
    /// The start and the end. Each runs from the left side to the right, seen from the start.
    pub ends: [Segment; 2],
    pub floors: [usize; 2],
    pub sheet: Sheet,
    pub max_flow: Option<f64>,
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
        let [start, end] = [stair.start, stair.end].map(|line| site.line(line));
        let run = end[0].midpoint(end[1]) - start[0].midpoint(start[1]);
        let ends = [start, end].map(|[a, b]| if (b - a).perp_dot(run) > 0.0 { [a, b] } else { [b, a] });
        let [forward, forward_at_end] = ends.map(|[left, right]| (right - left).perp().normalize());
        let length = run.dot(forward);
        if forward.dot(forward_at_end) < 0.99 || length < 0.2 {
            let cure = "give its bottom and top edges; build a turning stair from straight flights with a landing as a floor of its own";
            return Err(Fault::at(key, format!("`start` and `end` must be parallel and at least 0.2 m apart; {cure}")));
        }
        let [start_height, end_height] = floors.map(|floor| site.floors[floor].elevation);
        let slope = f64::from(end_height - start_height) / length;
        if slope.abs() > 2.0 {
            return Err(Fault::at(
                key,
                format!(
                    "it rises {:.1} m over {length:.1} m, which is a ladder; check its ends and the floors' elevations",
                    end_height - start_height
                ),
            ));
        }
        let (kind, belt) = match stair.kind {
            StairKind::Stair => (STAIR, 0.0),
            StairKind::Ramp => (RAMP, 0.0),
            StairKind::Escalator => (ESCALATOR, stair.speed.unwrap_or(BELT_SPEED) / slope.hypot(1.0)),
        };
        let sheet = Sheet {
            anchor: ends[0][0].as_vec2(),
            gradient: (forward * slope).as_vec2(),
            belt: (run.normalize() * belt).as_vec2(),
            start_height,
            end_height,
            start_floor: floors[0] as u32,
            end_floor: floors[1] as u32,
            kind,
            unused: 0,
        };
        Ok(Self { key: key.into(), ends, floors, sheet, max_flow: stair.max_flow })
    }

    pub fn footprint(&self) -> Polygon {
        polygon(&[self.ends[0][0], self.ends[0][1], self.ends[1][1], self.ends[1][0]])
    }

    /// The line over which it counts people, so that forward is from its start to its end. One with a flow limit has
    /// it at its start, so that people wait before the flight and not on it.
    pub fn gate_line(&self) -> Segment {
        let length = self.ends[0][0].distance(self.ends[1][0]);
        let share = if self.max_flow.is_some() { FIRST_STEP / length } else { 0.5 };
        [1, 0].map(|side| self.ends[0][side].lerp(self.ends[1][side], share))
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
                    format!("{}.{end}", flight.key),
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
