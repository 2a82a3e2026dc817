//! The doors and windows of an architect's drawing. Lengths are in metres.

use super::drawing::{Drawing, Figure, Form, Swing};
use super::geometry::{self, Outlines, bounds_of, distance_to, mean_width};
use super::layers::Role;
use geo::{ConvexHull, Polygon};
use glam::DVec2;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use std::ops::RangeInclusive;

const LEAF_WIDTHS: RangeInclusive<f64> = 0.4..=1.6;
/// A leaf is drawn within this of the radius of its swing.
const LEAF_PLAY: f64 = 0.1;
/// A door's frame and handles are within this of its swing.
const FRAME: f64 = 0.35;
/// An opening reaches this far to each side of the shut leaf.
const OPENING_DEPTH: f64 = 0.35;
/// The outline of a window with its sill has at most this mean width.
const THICKEST_WINDOW: f64 = 0.6;

pub struct Door {
    pub swing: Swing,
    pub layer: usize,
    /// For each end of the swing, whether a leaf is drawn to it.
    has_leaf: [bool; 2],
}

impl Swing {
    fn radius(&self) -> f64 {
        self.hinge.distance(self.ends[0])
    }

    fn fits_a_door(&self) -> bool {
        LEAF_WIDTHS.contains(&self.radius()) && (self.hinge.distance(self.ends[1]) / self.radius() - 1.0).abs() < 0.3
    }

    fn surroundings(&self) -> [DVec2; 2] {
        let [low, high] = bounds_of([self.hinge, self.ends[0], self.ends[1], self.ends[0] + self.ends[1] - self.hinge]);
        [low - FRAME, high + FRAME]
    }

    fn is_along(&self, end: usize, points: &[DVec2]) -> bool {
        points.iter().all(|&point| distance_to(point, [self.hinge, self.ends[end]]) < LEAF_PLAY)
    }

    fn is_leaf(&self, end: usize, figure: &Figure) -> bool {
        let is_long = |edge: &[DVec2]| edge[0].distance(edge[1]) > 0.6 * self.radius();
        figure.form.lines().iter().any(|line| line.windows(2).any(|edge| is_long(edge) && self.is_along(end, edge)))
    }
}

fn is_within(points: &[DVec2], [low, high]: [DVec2; 2]) -> bool {
    points.iter().all(|point| point.cmpge(low).all() && point.cmple(high).all())
}

/// Takes the doors out of the figures of the roles that are `of_walls`, and makes a wall of each window.
pub fn take_doors_and_shut_windows(drawing: &mut Drawing, of_walls: &dyn Fn(Role) -> bool) -> Vec<Door> {
    let figures = &mut drawing.figures;
    // A casement has a swing too.
    for symbol in drawing.symbols.iter().filter(|symbol| symbol.is_named_window) {
        for figure in figures[symbol.figures.clone()].iter_mut().filter(|figure| of_walls(figure.role)) {
            figure.role = Role::Window;
            figure.swings.clear();
        }
    }
    let mut is_gone = vec![false; figures.len()];
    let doors = find_doors(figures, of_walls, &mut is_gone);
    for symbol in &drawing.symbols {
        let [from, to] = [symbol.figures.start, symbol.figures.end].map(|end| doors.partition_point(|it| it.0 < end));
        let bounds = bounds_of(doors[from..to].iter().flat_map(|(_, door)| door.swing.surroundings()));
        let is_of_door = |figure: &Figure| of_walls(figure.role) && is_within(&figure.form.points(), bounds);
        // No door has more leaves, and a block that has is a part of the building.
        if (1..=4).contains(&(to - from)) && figures[symbol.figures.clone()].iter().all(is_of_door) {
            is_gone[symbol.figures.clone()].fill(true);
        }
    }
    // A window is drawn with dozens of lines, for which its outline stands.
    for symbol in drawing.symbols.iter().rev() {
        let is_window = |index: usize| figures[index].role == Role::Window && !is_gone[index];
        if !symbol.figures.clone().all(is_window) {
            continue;
        }
        let points: Vec<DVec2> = figures[symbol.figures.clone()].iter().flat_map(|it| it.form.points()).collect();
        let outline = geometry::polygon(&points).convex_hull();
        if (0.005..=THICKEST_WINDOW).contains(&mean_width(&outline)) {
            figures.push(Figure::new(figures[symbol.figures.start].layer, Role::Window, Form::Area(vec![outline])));
            is_gone[symbol.figures.clone()].fill(true);
        }
    }
    let mut verdicts = is_gone.into_iter();
    figures.retain(|_| verdicts.next() != Some(true));
    doors.into_iter().map(|(_, door)| door).collect()
}

/// Each with the index of its figure. Among walls, an arc is a door only if it has a leaf, which a rounded corner has not.
fn find_doors(figures: &[Figure], of_walls: &dyn Fn(Role) -> bool, is_gone: &mut [bool]) -> Vec<(usize, Door)> {
    let candidates = || figures.iter().enumerate().filter(|(_, figure)| of_walls(figure.role));
    if candidates().all(|(_, figure)| figure.swings.is_empty()) {
        return Vec::new();
    }
    let boxed = |(index, figure): (usize, &Figure)| {
        let [low, high] = bounds_of(figure.form.points());
        GeomWithData::new(Rectangle::from_corners(low.to_array(), high.to_array()), index)
    };
    let tree = RTree::bulk_load(candidates().map(boxed).collect());
    let mut doors = Vec::new();
    for (index, figure) in candidates() {
        let swings = || figure.swings.iter().filter(|swing| swing.fits_a_door());
        if !is_within(&figure.form.points(), bounds_of(swings().flat_map(Swing::surroundings))) {
            continue;
        }
        for &swing in swings() {
            let [low, high] = swing.surroundings();
            let mut near: Vec<usize> =
                tree.locate_in_envelope(AABB::from_corners(low.into(), high.into())).map(|it| it.data).collect();
            near.push(index);
            near.retain(|&other| figures[other].layer == figure.layer);
            let has_leaf = [0, 1].map(|end| near.iter().any(|&other| swing.is_leaf(end, &figures[other])));
            if figure.role != Role::Door && has_leaf == [false; 2] {
                continue;
            }
            for other in near {
                let is_leaf = |end: usize| {
                    swing.is_leaf(end, &figures[other]) && swing.is_along(end, &figures[other].form.points())
                };
                is_gone[other] |= other == index || is_leaf(0) || is_leaf(1);
            }
            doors.push((index, Door { swing, layer: figure.layer, has_leaf }));
        }
    }
    doors
}

impl Door {
    /// The opening that the door needs, if a wall is drawn right across it. A leaf is drawn open, so the door shuts along the
    /// other radius of its swing. Where that is not plain, nothing is cut.
    pub fn missing_opening(&self, walls: &Outlines, all: &[Door]) -> Option<Vec<Polygon>> {
        let Swing { hinge, ends } = self.swing;
        let is_walled =
            |end: usize| [0.3, 0.5, 0.7].iter().all(|&share| walls.is_near(hinge.lerp(ends[end], share), 0.15));
        let has_jamb = |end: usize| walls.is_near(hinge.lerp(ends[end], 1.1), 0.15);
        let shut = match self.has_leaf {
            [true, false] => 1,
            [false, true] => 0,
            _ => (0..2).find(|&end| is_walled(end) && !is_walled(1 - end) && !has_jamb(1 - end))?,
        };
        if !is_walled(shut) {
            return None;
        }
        // The two leaves of a double door leave no post between them.
        let others = all.iter().filter(|other| other.swing.hinge != hinge).flat_map(|other| other.swing.ends);
        let play = others.map(|end| end.distance(ends[shut])).filter(|&gap| gap < LEAF_PLAY).fold(0.0, f64::max);
        let tip = ends[shut] + (ends[shut] - hinge).normalize() * play;
        Some(geometry::strip_along(&[hinge, tip], 2.0 * OPENING_DEPTH).0)
    }
}
