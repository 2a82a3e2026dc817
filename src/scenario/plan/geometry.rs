//! Plane geometry for drawings, in any unit and at any distance from the origin.

use geo::algorithm::buffer::{BufferStyle, LineCap, LineJoin};
use geo::indexed::IntervalTreeMultiPolygon;
use geo::orient::{Direction, Orient};
use geo::{
    Area, BooleanOps, Buffer, Contains, Coord, CoordsIter, InteriorPoint, LineString, LinesIter, MultiPolygon, Polygon,
};
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::Line;

/// A sharper corner is cut off, rad.
const SHARPEST_MITRE: f64 = 0.35;

pub fn are_finite<'a>(points: impl IntoIterator<Item = &'a DVec2>) -> bool {
    points.into_iter().all(|point| point.abs().cmplt(DVec2::splat(1e12)).all())
}

pub fn line(points: &[DVec2]) -> LineString {
    points.iter().map(|point| (point.x, point.y)).collect()
}

pub fn polygon(corners: &[DVec2]) -> Polygon {
    Polygon::new(line(corners), Vec::new())
}

pub fn points_of(shape: &impl CoordsIter<Scalar = f64>) -> Vec<DVec2> {
    shape.coords_iter().map(|corner| DVec2::new(corner.x, corner.y)).collect()
}

pub fn length_of(points: &[DVec2]) -> f64 {
    points.windows(2).map(|edge| edge[0].distance(edge[1])).sum()
}

/// The lowest and the highest coordinates. Of no points, the first are above the second.
pub fn bounds_of(points: impl IntoIterator<Item = DVec2>) -> [DVec2; 2] {
    points.into_iter().fold([DVec2::MAX, DVec2::MIN], |[low, high], point| [low.min(point), high.max(point)])
}

pub fn bounds_meet([low, high]: [DVec2; 2], other: [DVec2; 2]) -> bool {
    low.cmple(other[1]).all() && high.cmpge(other[0]).all()
}

pub fn distance_to(point: DVec2, [a, b]: [DVec2; 2]) -> f64 {
    point.distance(a.lerp(b, ((point - a).dot(b - a) / a.distance_squared(b).max(1e-18)).clamp(0.0, 1.0)))
}

pub fn inner_point(polygon: &Polygon) -> DVec2 {
    polygon.interior_point().map_or(DVec2::NAN, |point| DVec2::new(point.x(), point.y()))
}

/// The width of a long strip, and half that of a square or a disc.
pub fn mean_width(polygon: &Polygon) -> f64 {
    let perimeter: f64 = polygon.lines_iter().map(|edge| edge.dx().hypot(edge.dy())).sum();
    2.0 * polygon.unsigned_area() / perimeter.max(1e-18)
}

/// Of polygons in any winding.
pub fn union(polygons: impl IntoIterator<Item = Polygon>) -> MultiPolygon {
    let oriented: Vec<Polygon> = polygons.into_iter().map(|polygon| polygon.orient(Direction::Default)).collect();
    geo::unary_union(oriented.iter().filter(|polygon| polygon.signed_area() > 0.0))
}

/// What lies inside an odd number of rings.
pub fn even_odd(polygons: Vec<Polygon>) -> MultiPolygon {
    MultiPolygon(polygons).union(&MultiPolygon(Vec::new()))
}

/// With sharp corners. A negative distance shrinks it.
pub fn grown(area: &MultiPolygon, distance: f64) -> MultiPolygon {
    area.buffer_with_style(BufferStyle::new(distance).line_join(LineJoin::Miter(SHARPEST_MITRE)))
}

/// It ends where the line does.
pub fn strip_along(points: &[DVec2], width: f64) -> MultiPolygon {
    let style = BufferStyle::new(width / 2.0).line_cap(LineCap::Butt).line_join(LineJoin::Miter(SHARPEST_MITRE));
    line(points).buffer_with_style(style)
}

/// Polygons that do not overlap, indexed for questions about points.
pub struct Outlines {
    inside: Option<IntervalTreeMultiPolygon<f64>>,
    edges: RTree<Line<[f64; 2]>>,
}

impl Outlines {
    pub fn of(polygons: &[Polygon]) -> Self {
        let edges = polygons.iter().flat_map(LinesIter::lines_iter).filter(|edge| edge.start != edge.end);
        let edges = RTree::bulk_load(edges.map(|edge| Line::new(edge.start.into(), edge.end.into())).collect());
        Self {
            inside: (edges.size() > 0).then(|| IntervalTreeMultiPolygon::new(&MultiPolygon(polygons.into()))),
            edges,
        }
    }

    /// Whether a point is inside, or within a distance of an edge.
    pub fn is_near(&self, point: DVec2, distance: f64) -> bool {
        self.edges.locate_within_distance(point.to_array(), distance * distance).next().is_some()
            || self.inside.as_ref().is_some_and(|inside| inside.contains(&Coord::from(point.to_array())))
    }
}
