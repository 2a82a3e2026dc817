//! The doors of an architect's drawing, which are known by their swings. Lengths are in metres.

use super::drawing::{Drawing, Figure, Swing};
use super::geometry::{self, Outlines, bounds_of, distance_to};
use crate::scenario::layers::Role;
use geo::Polygon;
use glam::DVec2;
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};
use std::ops::RangeInclusive;

const LEAF_WIDTHS: RangeInclusive<f64> = 0.4..=2.0;
/// A leaf is drawn within this of the radius of its swing.
const LEAF_PLAY: f64 = 0.1;
/// A line that is further from that radius may be a wall beside the open leaf, and is kept.
const THICKEST_LEAF: f64 = 0.06;
/// A door's frame and handles are within this of its swing.
const FRAME: f64 = 0.35;
/// A jamb or a side light reaches at most this far into the opening, and lies at this depth on the side of the swing.
const JAMB_PLAY: f64 = 0.02;
const JAMB_DEPTHS: RangeInclusive<f64> = -0.6..=0.1;
/// From a wall to the leaf: a jamb, panes and the posts between them.
const MOST_PARTS_OF_A_FRAME: usize = 6;
/// A wall within this of a radius runs along it.
const AT_A_WALL: f64 = 0.15;
/// An opening reaches at least this far to each side of the shut leaf, and at most through a wall as thick as the second.
const OPENING_DEPTH: f64 = 0.35;
const THICKEST_WALL: f64 = 1.2;
/// The step with which the depth of a wall is probed. It is less than the thickness of a line.
const PROBE: f64 = 0.02;

pub struct Door {
    pub swing: Swing,
    pub layer: usize,
    figure: usize,
    /// For each end of the swing, whether a leaf is drawn to it.
    has_leaf: [bool; 2],
}

/// The edges of the walls, each with the index of its figure.
type Edges = RTree<GeomWithData<Line<[f64; 2]>, usize>>;

/// Whether there is a wall within a distance of a point.
type WallTest<'a> = &'a dyn Fn(DVec2, f64) -> bool;

impl Swing {
    fn radius(&self) -> f64 {
        self.hinge.distance(self.ends[0])
    }

    pub fn fits_a_door(&self) -> bool {
        LEAF_WIDTHS.contains(&self.radius()) && (self.hinge.distance(self.ends[1]) / self.radius() - 1.0).abs() < 0.3
    }

    fn surroundings(&self) -> [DVec2; 2] {
        let [low, high] = bounds_of([self.hinge, self.ends[0], self.ends[1], self.ends[0] + self.ends[1] - self.hinge]);
        [low - FRAME, high + FRAME]
    }

    fn is_along(&self, end: usize, points: &[DVec2], play: f64) -> bool {
        points.iter().all(|&point| distance_to(point, [self.hinge, self.ends[end]]) < play)
    }

    fn is_leaf(&self, end: usize, edge: [DVec2; 2]) -> bool {
        edge[0].distance(edge[1]) > 0.6 * self.radius() && self.is_along(end, &edge, LEAF_PLAY)
    }

    /// The direction in which the arc would go on past one of its ends.
    fn onward(&self, end: usize) -> DVec2 {
        let across = (self.ends[end] - self.hinge).normalize().perp();
        if across.dot(self.ends[1 - end] - self.hinge) > 0.0 { -across } else { across }
    }

    fn is_walled(&self, end: usize, has_wall: WallTest) -> bool {
        [0.3, 0.5, 0.7].iter().all(|&share| has_wall(self.hinge.lerp(self.ends[end], share), AT_A_WALL))
    }

    /// Whether a radius is free, and has a jamb at its end.
    fn spans_opening(&self, end: usize, has_wall: WallTest) -> bool {
        !self.is_walled(end, has_wall) && has_wall(self.hinge.lerp(self.ends[end], 1.1), AT_A_WALL)
    }

    /// Whether a figure stands in line with the shut leaf and to one side of it, as a jamb or a side light does.
    fn is_flanked_by(&self, points: &[DVec2]) -> bool {
        [0, 1].iter().any(|&shut| {
            let along = |point: &DVec2| (*point - self.hinge).dot(self.ends[shut] - self.hinge) / self.radius();
            let is_in_line = |point: &DVec2| JAMB_DEPTHS.contains(&(self.hinge - *point).dot(self.onward(shut)));
            let is_behind_hinge = points.iter().all(|point| along(point) < JAMB_PLAY);
            let is_past_tip = points.iter().all(|point| along(point) > self.radius() - JAMB_PLAY);
            points.iter().all(is_in_line) && (is_behind_hinge || is_past_tip)
        })
    }

    fn is_rounded_corner(&self, has_wall: WallTest) -> bool {
        [0, 1].iter().all(|&end| has_wall(self.ends[end] + self.onward(end) * LEAF_PLAY, PROBE))
    }

    /// How far the two leaves of a double door are apart when shut. `None` if these are no pair.
    fn gap_to(&self, other: &Self) -> Option<f64> {
        let gaps = self.ends.iter().flat_map(|own| other.ends.map(|end| end.distance(*own)));
        gaps.filter(|&gap| gap < LEAF_PLAY && other.hinge != self.hinge).reduce(f64::min)
    }
}

fn is_within(points: &[DVec2], [low, high]: [DVec2; 2]) -> bool {
    points.iter().all(|point| point.cmpge(low).all() && point.cmple(high).all())
}

/// Takes the doors out of the figures of the roles that are `of_walls`, by marking them in `is_gone`.
pub fn take_doors(drawing: &mut Drawing, of_walls: &dyn Fn(Role) -> bool, is_gone: &mut [bool]) -> Vec<Door> {
    if drawing.figures.iter().all(|figure| figure.swings.is_empty()) {
        return Vec::new();
    }
    let edges = edges_of(&drawing.figures, of_walls);
    let doors = find_doors(&drawing.figures, &edges, of_walls, is_gone);
    let mut frames = Vec::new();
    // A block that holds nothing but a door goes whole, with its handles. Only what narrows the doorway stays.
    for symbol in &drawing.symbols {
        let [from, to] =
            [symbol.figures.start, symbol.figures.end].map(|end| doors.partition_point(|it| it.figure < end));
        let leaves = &doors[from..to];
        // A double door that swings both ways has four.
        if !(1..=4).contains(&leaves.len()) {
            continue;
        }
        let is_of_door = |figure: &Figure| {
            let is_beside = |door: &Door| {
                let pair = leaves.iter().filter(|other| other.swing.gap_to(&door.swing).is_some());
                is_within(&figure.form.points(), bounds_of(pair.chain([door]).flat_map(|it| it.swing.surroundings())))
            };
            of_walls(figure.role) && leaves.iter().any(is_beside)
        };
        let is_only_a_door = drawing.figures[symbol.figures.clone()].iter().all(is_of_door);
        let is_of_frame = |&index: &usize| {
            let figure = &drawing.figures[index];
            let is_beside_leaves = leaves.iter().all(|door| door.swing.is_flanked_by(&figure.form.points()));
            !is_gone[index] && (is_only_a_door || figure.role == Role::Door) && is_beside_leaves
        };
        frames.push(symbol.figures.clone().filter(is_of_frame).collect());
        if is_only_a_door {
            is_gone[symbol.figures.clone()].fill(true);
        }
    }
    let is_wall = |index: usize| !is_gone[index] && drawing.figures[index].role != Role::Door;
    let jambs: Vec<usize> =
        frames.into_iter().flat_map(|frame| fixed_to_walls(frame, &drawing.figures, &edges, &is_wall)).collect();
    for index in jambs {
        is_gone[index] = false;
        drawing.figures[index].role = Role::Window;
    }
    doors
}

/// Those of a frame's figures that touch a wall, or touch one that does.
/// A handle does not, and nor do the jambs between two doors that are drawn as one double door.
fn fixed_to_walls(
    mut loose: Vec<usize>,
    figures: &[Figure],
    edges: &Edges,
    is_wall: &dyn Fn(usize) -> bool,
) -> Vec<usize> {
    let near = |point: DVec2| edges.locate_within_distance(point.into(), JAMB_PLAY * JAMB_PLAY);
    let mut fixed = Vec::new();
    for _ in 0..MOST_PARTS_OF_A_FRAME {
        let touches = |index: &mut usize| {
            let mut touched = figures[*index].form.points().into_iter().flat_map(near);
            touched.any(|edge| is_wall(edge.data) || fixed.contains(&edge.data))
        };
        let more: Vec<usize> = loose.extract_if(.., touches).collect();
        fixed.extend(more);
    }
    fixed
}

fn edges_of(figures: &[Figure], of_walls: &dyn Fn(Role) -> bool) -> Edges {
    let mut edges = Vec::new();
    for (index, figure) in figures.iter().enumerate().filter(|(_, figure)| of_walls(figure.role)) {
        for line in figure.form.lines() {
            let own = line.windows(2).filter(|edge| edge[0] != edge[1]);
            edges.extend(own.map(|edge| GeomWithData::new(Line::new(edge[0].into(), edge[1].into()), index)));
        }
    }
    RTree::bulk_load(edges)
}

fn find_doors(figures: &[Figure], edges: &Edges, of_walls: &dyn Fn(Role) -> bool, is_gone: &mut [bool]) -> Vec<Door> {
    let mut doors = Vec::new();
    for (index, figure) in figures.iter().enumerate().filter(|(_, figure)| of_walls(figure.role)) {
        let swings = || figure.swings.iter().filter(|swing| swing.fits_a_door());
        if !is_within(&figure.form.points(), bounds_of(swings().flat_map(Swing::surroundings))) {
            continue;
        }
        for &swing in swings() {
            let [low, high] = swing.surroundings();
            let mut has_leaf = [false; 2];
            let mut parts = vec![index];
            for edge in edges.locate_in_envelope(AABB::from_corners(low.into(), high.into())) {
                let other = &figures[edge.data];
                let ends = [edge.geom().from, edge.geom().to].map(DVec2::from);
                for end in (0..2).filter(|&end| other.layer == figure.layer && swing.is_leaf(end, ends)) {
                    let points = other.form.points();
                    has_leaf[end] |= edge.data == index || is_within(&points, [low, high]);
                    if swing.is_along(end, &points, THICKEST_LEAF) {
                        parts.push(edge.data);
                    }
                }
            }
            let has_wall = |point: DVec2, distance: f64| {
                edges.locate_within_distance(point.into(), distance * distance).any(|edge| !parts.contains(&edge.data))
            };
            let looks_like_door = match has_leaf {
                [false, false] => false,
                // So is a quarter-round counter drawn.
                [true, true] => swing.spans_opening(0, &has_wall) || swing.spans_opening(1, &has_wall),
                _ => true,
            };
            if figure.role == Role::Door || (looks_like_door && !swing.is_rounded_corner(&has_wall)) {
                for part in parts {
                    is_gone[part] = true;
                }
                doors.push(Door { swing, layer: figure.layer, figure: index, has_leaf });
            }
        }
    }
    doors
}

impl Door {
    /// The end of the swing at which the door is shut, where that is plain.
    fn shut_end(&self, has_wall: WallTest) -> Option<usize> {
        let spans_opening = |end: &usize| self.swing.spans_opening(*end, has_wall);
        let is_walled = |end: usize| self.swing.is_walled(end, has_wall);
        // A leaf is mostly drawn open, so its radius is tried last.
        let ends = if self.has_leaf[0] { [1, 0] } else { [0, 1] };
        if let Some(end) = ends.into_iter().find(spans_opening) {
            return Some(end);
        }
        if self.has_leaf[0] != self.has_leaf[1] {
            return Some(ends[0]);
        }
        ends.into_iter().find(|&end| is_walled(end) && !is_walled(1 - end))
    }

    /// If something solid is right behind the shut leaf, the depth at which it ends.
    fn wall_behind(&self, shut: usize, is_solid: &dyn Fn(DVec2) -> bool) -> Option<f64> {
        let middle = self.swing.hinge.midpoint(self.swing.ends[shut]);
        let onward = self.swing.onward(shut);
        let mut depths = (0..=(THICKEST_WALL / PROBE) as u32).map(|step| f64::from(step) * PROBE);
        depths.find(|&depth| is_solid(middle + onward * depth)).filter(|&front| front <= OPENING_DEPTH)?;
        depths.find(|&depth| !is_solid(middle + onward * depth))
    }

    /// The opening that the door needs, if a wall is drawn right across it.
    pub fn missing_opening(&self, walls: &Outlines, all: &[Door]) -> Option<Vec<Polygon>> {
        let has_wall = |point: DVec2, distance: f64| walls.is_near(point, distance);
        let shut = self.shut_end(&has_wall).filter(|&end| self.swing.is_walled(end, &has_wall))?;
        let Swing { hinge, ends } = self.swing;
        // The two leaves of a double door leave no post between them.
        let play = all.iter().filter_map(|other| self.swing.gap_to(&other.swing)).fold(0.0, f64::max);
        let tip = ends[shut] + (ends[shut] - hinge).normalize() * play;
        let back = self.wall_behind(shut, &|point| walls.is_near(point, 0.0)).map_or(0.0, |back| back + PROBE);
        let [before, behind] = [-OPENING_DEPTH, back.max(OPENING_DEPTH)].map(|depth| self.swing.onward(shut) * depth);
        Some(vec![geometry::polygon(&[hinge + before, tip + before, tip + behind, hinge + behind])])
    }

    /// Whether the finished plan has floor on both sides of the door, and none in it.
    pub fn is_blocked(&self, is_solid: &dyn Fn(DVec2) -> bool) -> bool {
        let Swing { hinge, ends } = self.swing;
        let runs_on_in_wall = |end: usize| {
            [1.2, 1.6].iter().all(|&share| {
                let point = hinge.lerp(ends[end], share);
                [-1.0, 0.0, 1.0, 2.0].iter().any(|side| is_solid(point + self.swing.onward(end) * side * 2.0 * PROBE))
            })
        };
        let is_drawn_shut = |end: usize| self.has_leaf[end] && runs_on_in_wall(end);
        let may_shut = |end: usize| is_drawn_shut(end) || !self.has_leaf[end];
        let mut candidates = (0..2).filter(|&end| may_shut(end)).peekable();
        candidates.peek().is_some() && candidates.all(|end| self.wall_behind(end, is_solid).is_some())
    }
}
