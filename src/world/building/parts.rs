//! The parts of a building, as the site keeps them.

use crate::world::polygons::{Segment, length};
use geo::MultiPolygon;
use glam::DVec2;
use std::ops::Range;

#[derive(Clone)]
pub struct Shaft {
    pub key: String,
    pub inside: MultiPolygon,
    /// With its walls.
    pub outside: MultiPolygon,
    pub centre: DVec2,
    /// From `to` to `from`.
    pub floors: Vec<usize>,
}

#[derive(Clone)]
pub struct Well {
    pub shaft: Shaft,
    /// On each of its floors, with the stairwell on the left.
    pub doors: Vec<(usize, Segment)>,
    /// Among the site's.
    pub flights: Range<usize>,
}

#[derive(Clone)]
pub struct Block {
    pub floor: usize,
    /// Without its aisles.
    pub area: MultiPolygon,
    /// Row by row from the front, to and fro. People start in the way along their row, so that they need not climb out of a barrier.
    pub seats: Vec<DVec2>,
    /// Its area over the part that can be walked on.
    pub spread: f32,
}

#[derive(Clone)]
pub struct Hoistway {
    pub shaft: Shaft,
    pub door: Segment,
    /// The floors that it fetches from, and the one that it brings to, each with the thickness of the wall at the door.
    pub served: Vec<(usize, f64)>,
}

impl Hoistway {
    pub fn door_width(&self) -> f64 {
        length(self.door)
    }

    pub fn opens_onto(&self, floor: usize) -> bool {
        self.served.iter().any(|it| it.0 == floor)
    }
}
