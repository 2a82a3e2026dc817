//! How an audience stands once those who bear most are nearest to its front. A packing drawn for each person would not do:
//! those who bear most fill every gap, and the whole crowd is then as dense as they like.

use super::places::StandingRoom;
use glam::Vec2;

/// The area is judged at so many points, and is expected to fill to this share at most.
const AREA_POINTS: usize = 8192;
const FULLEST: f64 = 0.9;

pub struct Audience {
    /// The people/m² in each ring round the front, and the width of one, m.
    pub packings: Vec<f32>,
    pub ring_width: f32,
    /// For each in the order of their coming, from the front outwards. Neighbours may share one.
    pub places: Vec<Vec2>,
}

impl Audience {
    /// `packings` rise, and hold for equal shares of the people. Where not all would fit, the loosest are left out.
    pub fn of(room: &StandingRoom, front: &[Vec2], people: f64, packings: &[f32]) -> Self {
        let from_front = |place: Vec2| front.iter().map(|point| point.distance(place)).fold(f32::MAX, f32::min);
        let mut points: Vec<(f32, Vec2)> =
            room.places(AREA_POINTS).into_iter().map(|it| (from_front(it), it)).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let area_taken = |packings: &[f32]| -> f64 {
            packings.iter().map(|&packing| people / packings.len() as f64 / f64::from(packing)).sum()
        };
        let fits = |&loosest: &usize| area_taken(&packings[loosest..]) <= FULLEST * room.area;
        let used = &packings[(0..packings.len()).find(fits).unwrap_or(packings.len() - 1)..];

        let (mut taken, mut standing) = (0.0, Vec::new());
        for rank in 0..people.ceil() as usize {
            let packing = used[used.len() - 1 - (rank as f64 / people * used.len() as f64) as usize];
            let point = (taken / room.area * points.len() as f64) as usize;
            standing.extend(points.get(point).or(points.last()).map(|&(distance, place)| (distance, place, packing)));
            taken += 1.0 / f64::from(packing);
        }
        let ring_width = (standing.last().map_or(0.0, |it| it.0) / packings.len() as f32).max(1e-3);
        let in_ring = |ring: usize| {
            let further_in = standing.partition_point(|it| it.0 < ring as f32 * ring_width);
            standing.get(further_in).map_or(used[0], |it| it.2)
        };
        Self {
            packings: (0..packings.len()).map(in_ring).collect(),
            ring_width,
            places: standing.iter().map(|it| it.1).collect(),
        }
    }
}
