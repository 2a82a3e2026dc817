//! Areas, lines and points as a scenario holds them.

use super::wkt;
use ::wkt::ToWkt;
use geo::{Geometry, MultiPolygon, Polygon};
use glam::DVec2;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Polygons, which may overlap each other and their own holes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Area(pub Vec<Polygon>);

impl TryFrom<String> for Area {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::checked(wkt::read(&text)?.into_iter().map(polygons_of).collect::<Result<Vec<_>, _>>()?.concat())
    }
}

impl Area {
    pub fn is_absent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn checked(polygons: Vec<Polygon>) -> Result<Self, String> {
        super::sanity::check(&polygons)?;
        Ok(Self(polygons))
    }
}

impl From<Area> for String {
    fn from(area: Area) -> String {
        match area.0.as_slice() {
            [polygon] => polygon.wkt_string(),
            _ => MultiPolygon(area.0).wkt_string(),
        }
    }
}

pub const NO_LINE: &str = "give a line of two different points, such as \"LINESTRING (0 0, 2 0)\"";

/// A straight line.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Line(pub [DVec2; 2]);

impl Line {
    pub fn is_absent(&self) -> bool {
        self.0[0] == self.0[1]
    }
}

impl TryFrom<String> for Line {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if let [Geometry::LineString(line)] = wkt::read(&text)?.as_slice()
            && let [a, b] = line.0[..]
            && let ends = [DVec2::new(a.x, a.y), DVec2::new(b.x, b.y)]
            && (f64::MIN_POSITIVE..1e12).contains(&ends[0].distance(ends[1]))
        {
            return Ok(Self(ends));
        }
        Err(NO_LINE.into())
    }
}

impl From<Line> for String {
    fn from(Line([a, b]): Line) -> String {
        format!("LINESTRING ({} {}, {} {})", a.x, a.y, b.x, b.y)
    }
}

/// A line with any number of bends.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Polyline(pub Vec<Point>);

impl TryFrom<String> for Polyline {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if let [Geometry::LineString(line)] = wkt::read(&text)?.as_slice()
            && line.0.windows(2).any(|ends| ends[0] != ends[1])
        {
            return line.coords().map(|it| Point::try_from(vec![it.x, it.y])).collect::<Result<_, _>>().map(Self);
        }
        Err("it is no line; give a LINESTRING of two or more different points".into())
    }
}

impl From<Polyline> for String {
    fn from(Polyline(points): Polyline) -> String {
        let points: Vec<String> = points.iter().map(|point| format!("{} {}", point.0.x, point.0.y)).collect();
        format!("LINESTRING ({})", points.join(", "))
    }
}

/// `[x, y]`.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<f64>", into = "[f64; 2]")]
#[schemars(with = "[f64; 2]")]
pub struct Point(pub DVec2);

impl TryFrom<Vec<f64>> for Point {
    type Error = String;

    fn try_from(numbers: Vec<f64>) -> Result<Self, String> {
        match numbers[..] {
            [x, y] if x.abs() < 1e12 && y.abs() < 1e12 => Ok(Self(DVec2::new(x, y))),
            _ => Err(format!("{numbers:?} is not a point; give two finite numbers, [x, y]")),
        }
    }
}

impl From<Point> for [f64; 2] {
    fn from(point: Point) -> Self {
        point.0.into()
    }
}

pub fn polygons_of(geometry: Geometry) -> Result<Vec<Polygon>, String> {
    match geometry {
        Geometry::Polygon(polygon) => Ok(vec![polygon]),
        Geometry::MultiPolygon(polygons) => Ok(polygons.0),
        Geometry::GeometryCollection(parts) => {
            Ok(parts.into_iter().map(polygons_of).collect::<Result<Vec<_>, _>>()?.concat())
        }
        _ => {
            Err("it holds a point or a line, which has no area; draw it as a polygon, and give walls a thickness"
                .into())
        }
    }
}
