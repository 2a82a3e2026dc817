//! The waypoints by which helpers find those who wait for them. A waypoint costs a route field, so people who are in plain
//! sight of each other share one, and the helper walks straight from wherever they first see their own.

use super::journey::{Purpose, Waypoint};
use super::shape::{Area, Line};
use super::spec::Spec;
use crate::error::Fault;
use geo::{BoundingRect, Intersects, LinesIter, MultiPoint, Rect};
use glam::DVec2;

/// A helper has reached someone once this near to their body, m.
pub const ARMS_LENGTH: f64 = 0.6;
/// People share a waypoint up to this far from it, m.
const FURTHEST: f64 = 15.0;

/// A waypoint, and what may stand between it and those round it.
struct Anchor {
    waypoint: usize,
    floor: usize,
    square: Rect,
    edges: Vec<geo::Line>,
}

/// Every edge on a floor that a helper may be unable to cross. Stairwells and lifts count on all floors.
fn edges_on(spec: &Spec, number: usize) -> Vec<geo::Line> {
    let segment = |line: &Line| geo::Line::new(line.0[0].to_array(), line.0[1].to_array());
    let is_here = |floor| spec.floor_number(floor, "").is_ok_and(|floor| floor == number);
    let floor = &spec.floor[number];
    let areas = (floor.walkable.iter().chain(&floor.obstacles).chain(&floor.barriers))
        .chain(spec.stairwell.iter().map(|it| &it.area))
        .chain(spec.lift.iter().map(|it| &it.area))
        .chain(spec.seats.iter().filter(|it| is_here(&it.floor)).map(|it| &it.area));
    let mut edges: Vec<geo::Line> = areas.flat_map(|area| &area.0).flat_map(LinesIter::lines_iter).collect();
    edges.extend(spec.door.iter().filter(|it| is_here(&it.floor)).map(|it| segment(&it.line)));
    for stair in spec.stair.iter().filter(|it| is_here(&it.from) || is_here(&it.to)) {
        let ends = [&stair.start, &stair.end].into_iter().chain(&stair.through).flat_map(|line| line.0);
        let bounds = MultiPoint::from_iter(ends.map(|end| end.to_array())).bounding_rect();
        edges.extend(bounds.iter().flat_map(Rect::to_lines));
    }
    edges
}

fn square_round(centre: DVec2, reach: f64) -> Rect {
    Rect::new((centre - reach).to_array(), (centre + reach).to_array())
}

impl Anchor {
    /// Whether someone can be walked to in a straight line from anywhere in it.
    fn is_in_plain_sight_of(&self, position: DVec2) -> bool {
        if position.distance(DVec2::from(self.square.center().x_y())) > FURTHEST {
            return false;
        }
        let corners = self.square.to_lines().map(|side| side.start).into_iter().chain([position.to_array().into()]);
        let between = geo::ConvexHull::convex_hull(&MultiPoint::from_iter(corners));
        !self.edges.iter().any(|edge| between.intersects(edge))
    }
}

/// Adds them to the scenario, and returns the crowd that each came from.
pub fn add_waypoints(spec: &mut Spec) -> Result<Vec<usize>, Fault> {
    let helped: Vec<String> = spec.crowd.iter().flat_map(|crowd| crowd.helped_crowds().to_vec()).collect();
    let (mut anchors, mut crowds) = (Vec::<Anchor>::new(), Vec::new());
    for index in 0..spec.crowd.len() {
        let crowd = spec.crowd[index].clone();
        if !helped.contains(&crowd.name) {
            continue;
        }
        let floor = spec.floor_number(&crowd.floor, format_args!("crowd.{index}.floor"))?;
        let edges = edges_on(spec, floor);
        let reach = crowd.attributes().radius.bounds().1 + ARMS_LENGTH;
        let mut fetched_from = Vec::new();
        for (person, position) in crowd.positions.iter().flatten().enumerate() {
            let shared = anchors.iter().find(|it| it.floor == floor && it.is_in_plain_sight_of(position.0));
            fetched_from.push(shared.map_or(spec.waypoint.len(), |anchor| anchor.waypoint));
            if shared.is_none() {
                let (square, surroundings) = (square_round(position.0, reach), square_round(position.0, FURTHEST));
                let edges = edges.iter().filter(|edge| surroundings.intersects(*edge)).copied().collect();
                anchors.push(Anchor { waypoint: spec.waypoint.len(), floor, square, edges });
                let (name, area) = (format!("{}-{person}", crowd.name), Area(vec![square.into()]));
                spec.waypoint.push(Waypoint::over(name, crowd.floor.clone(), area, Purpose::Fetching));
                crowds.push(index);
            }
        }
        spec.crowd[index].needs_help = true;
        spec.crowd[index].fetched_from = fetched_from;
    }
    Ok(crowds)
}
