//! The zones as both engines read them: each one's edges, listed by the horizontal bands that they pass through.

use super::marks::Mark;
use super::polygons::edges;
use super::records::Zone;
use super::walls::grouped;
use glam::Vec2;

const MOST_BANDS: usize = 64;
/// An edge is listed in the bands this near to it, since two engines need not round alike, m.
const MARGIN: f32 = 0.01;

#[derive(Default)]
pub struct Zones {
    pub list: Vec<Zone>,
    /// Where each band's edges start, and then their number.
    pub band_starts: Vec<u32>,
    pub edges: Vec<[Vec2; 2]>,
}

impl Zone {
    fn band(&self, y: f32) -> u32 {
        self.first_band + (((y - self.low.y) * self.bands_per_metre) as u32).min(self.bands - 1)
    }
}

impl Zones {
    pub fn of(marks: &[Mark]) -> Self {
        let mut list = Vec::new();
        let mut all = Vec::new();
        let mut entries = Vec::new();
        let mut first_band = 0;
        for mark in marks {
            let own: Vec<[Vec2; 2]> = edges(&mark.area).map(|edge| edge.map(|end| end.as_vec2())).collect();
            let low = own.iter().fold(Vec2::MAX, |low, edge| low.min(edge[0]));
            let high = own.iter().fold(Vec2::MIN, |high, edge| high.max(edge[0]));
            let bands = (own.len() / 4).clamp(1, MOST_BANDS) as u32;
            let bands_per_metre = bands as f32 / (high.y - low.y).max(MARGIN);
            let zone = Zone { low, high, floor: mark.floor as u32, first_band, bands, bands_per_metre };
            for [start, end] in own {
                for band in zone.band(start.y.min(end.y) - MARGIN)..=zone.band(start.y.max(end.y) + MARGIN) {
                    entries.push((band, all.len() as u32));
                }
                all.push([start, end]);
            }
            first_band += bands;
            list.push(zone);
        }
        let (band_starts, listed) = grouped(entries, first_band as usize);
        Self { list, band_starts, edges: listed.iter().map(|&edge| all[edge as usize]).collect() }
    }

    /// A point on the edge between two zones is in one of them.
    pub fn holds(&self, zone: &Zone, point: Vec2) -> bool {
        if point.cmplt(zone.low).any() || point.cmpgt(zone.high).any() {
            return false;
        }
        let band = zone.band(point.y) as usize;
        let mut is_inside = false;
        for &[start, end] in &self.edges[self.band_starts[band] as usize..self.band_starts[band + 1] as usize] {
            let (lower, upper) = if start.y < end.y { (start, end) } else { (end, start) };
            is_inside ^= lower.y <= point.y && point.y < upper.y && (upper - lower).perp_dot(point - lower) > 0.0;
        }
        is_inside
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::world::World;
    use crate::world::polygons::Region;

    #[test]
    fn a_star_with_a_hole_holds_the_points_that_the_geometry_library_says() {
        let ring = |radius: f64, swing: f64| {
            let corner = |turn: i32| {
                let angle = f64::from(turn % 300) * 1.2;
                let radius = radius + swing * f64::from(turn % 2);
                format!("{} {}", radius * angle.to_radians().cos(), radius * angle.to_radians().sin())
            };
            (0..=300).map(corner).collect::<Vec<_>>().join(", ")
        };
        let text = format!(
            "geometry.walkable = 'POLYGON ((-9 -9, 9 -9, 9 9, -9 9, -9 -9))'
            crowd = [{{ count = 1 }}]
            zone = [{{ area = 'POLYGON ((0 0, 1 0, 1 1, 0 0))' }}, {{ area = 'POLYGON (({}), ({}))' }}]",
            ring(5.0, 3.0),
            ring(2.0, 0.0)
        );
        let world = World::build(&Scenario::from_toml(&text).unwrap()).unwrap();
        let zones = Zones::of(&world.terrain.marks.zones);
        let region = Region::of(&world.terrain.marks.zones[1].area);
        let points = (0..10_000).map(|index| Vec2::new((index % 100) as f32, (index / 100) as f32) * 0.1731 - 8.6);
        let mut inside = 0;
        for point in points {
            assert_eq!(zones.holds(&zones.list[1], point), region.holds(point.as_dvec2()), "{point}");
            inside += usize::from(region.holds(point.as_dvec2()));
        }
        assert!(inside > 3000);
    }
}
