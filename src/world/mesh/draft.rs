//! The mesh while it is being made.

use crate::model::records::NONE;
use crate::world::polygons::Segment;
use geo::MultiPolygon;
use glam::DVec2;
use rayon::prelude::*;

/// What the mesh must follow on one floor, besides its walls.
pub struct Outlines {
    /// For each size class, the floor that is clear of the walls.
    pub cores: Vec<MultiPolygon>,
    /// Exits and waypoints.
    pub marks: Vec<MultiPolygon>,
    pub doors: Vec<Segment>,
    /// As release 1 did: the slivers that rounding leaves outside a slanting outer wall may count as floor.
    pub keeps_slivers: bool,
}

impl Outlines {
    pub fn of(cores: Vec<MultiPolygon>) -> Self {
        Self { cores, marks: Vec::new(), doors: Vec::new(), keeps_slivers: false }
    }
}

/// A triangle before it has a place in the mesh.
#[derive(Clone, Copy)]
pub struct Face {
    pub vertices: [u32; 3],
    pub surface: u32,
    pub classes: u8,
}

#[derive(Default)]
pub struct Draft {
    pub vertices: Vec<DVec2>,
    pub faces: Vec<Face>,
}

/// For each face, the face across the edge opposite each corner.
pub fn neighbours(faces: &[Face]) -> Vec<[u32; 3]> {
    let edge = |index: usize| {
        let vertices = faces[index / 3].vertices;
        let corner = index % 3;
        let (a, b) = (vertices[(corner + 1) % 3], vertices[(corner + 2) % 3]);
        (a.min(b), a.max(b), index as u32)
    };
    let mut edges: Vec<(u32, u32, u32)> = (0..3 * faces.len()).map(edge).collect();
    edges.par_sort_unstable();
    let mut across = vec![[NONE; 3]; faces.len()];
    for pair in edges.windows(2).filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1)) {
        across.as_flattened_mut()[pair[0].2 as usize] = pair[1].2 / 3;
        across.as_flattened_mut()[pair[1].2 as usize] = pair[0].2 / 3;
    }
    across
}
