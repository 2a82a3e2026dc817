//! The spaces that the bottlenecks part the mesh into.

use super::bottlenecks::{Bottleneck, reversed};
use crate::model::records::NONE;
use crate::world::mesh::Mesh;
use crate::world::records::EDGE_BITS;
use std::collections::VecDeque;

#[derive(Clone, Copy, Default)]
pub struct Part {
    pub surface: u32,
    pub triangles: usize,
    area: f32,
    /// The length of its walls and bottlenecks.
    outline: f32,
}

/// Two people cannot edge past each other in less, m.
const PASSING_WIDTH: f32 = 0.6;

impl Part {
    /// By its mean width, as for a long strip. A short one is passed in a step, and seems narrower than it is.
    pub fn is_single_file(&self) -> bool {
        2.0 * self.area < PASSING_WIDTH * self.outline && self.outline > 8.0 * PASSING_WIDTH
    }
}

/// Tells each triangle its space, its place in it, and which of its edges are part of a bottleneck.
pub fn part(mesh: &mut Mesh, bottlenecks: &[Bottleneck]) -> Vec<Part> {
    let mut cut = vec![0u32; mesh.triangles.len()];
    for &edge in bottlenecks.iter().flat_map(|it| &it.edges) {
        for (triangle, corner) in [edge, reversed(mesh, edge)] {
            cut[triangle as usize] |= 1 << corner;
        }
    }
    let all = 0..mesh.triangles.len() as u32;
    let mut spaces = vec![NONE; all.len()];
    let mut count = 0;
    let flood = |spaces: &mut [u32], mut open: VecDeque<u32>, needs_room: bool| {
        while let Some(index) = open.pop_front() {
            for (corner, next) in mesh.triangles[index as usize].neighbours().into_iter().enumerate() {
                let is_joined = next != NONE && cut[index as usize] >> corner & 1 == 0;
                if is_joined && spaces[next as usize] == NONE && (!needs_room || mesh.has_room(next, 0)) {
                    spaces[next as usize] = spaces[index as usize];
                    open.push_back(next);
                }
            }
        }
    };
    // A slit that nobody fits through joins no two spaces. The floor along the walls goes to the nearest one.
    for needs_room in [true, false] {
        for first in all.clone() {
            if spaces[first as usize] == NONE && (!needs_room || mesh.has_room(first, 0)) {
                spaces[first as usize] = count;
                count += 1;
                flood(&mut spaces, [first].into(), needs_room);
            }
        }
        let known = all.clone().filter(|&index| spaces[index as usize] != NONE).collect();
        flood(&mut spaces, known, false);
    }

    let mut parts = vec![Part::default(); count as usize];
    for (index, triangle) in mesh.triangles.iter_mut().enumerate() {
        let (space, mut edges) = (spaces[index], cut[index]);
        for (corner, next) in triangle.neighbours().into_iter().enumerate() {
            edges |= u32::from(next != NONE && spaces[next as usize] != space) << corner;
        }
        let part = &mut parts[space as usize];
        triangle.space = space << EDGE_BITS | edges;
        triangle.place = part.triangles as u32;
        (part.surface, part.triangles, part.area) = (triangle.surface, part.triangles + 1, part.area + triangle.area());
        for (corner, next) in triangle.neighbours().into_iter().enumerate() {
            if next == NONE || edges >> corner & 1 == 1 {
                part.outline += triangle.corners()[(corner + 1) % 3].distance(triangle.corners()[(corner + 2) % 3]);
            }
        }
    }
    parts
}
