//! The mesh as the march reads it: compact, by vertex, and cut open along every bottleneck.

use crate::model::records::NONE;
use crate::world::mesh::Mesh;
use crate::world::polygons::jutting_corners;
use crate::world::site::{FloorPlan, Site};
use crate::world::walls::grouped;
use geo::MultiPolygon;
use glam::Vec2;
use rstar::RTree;

/// How far round a corner routes crowd together, m.
const BEND: f32 = 3.0;

/// A crowd keeps its lanes round a corner between these distances from it, m.
const INMOST_LANE: f32 = 0.3;
const BEND_LANES: f32 = 2.5;
pub const TIGHTNESS_STEP: f32 = 1.0 / 32.0;
/// A wall that turns away by less than this is no corner, in radians.
const SLIGHTEST_CORNER: f32 = 0.5;

#[derive(Clone, Copy)]
pub struct Facet {
    /// Nodes. A vertex on a bottleneck is one node on each of its sides.
    pub corners: [u32; 3],
    pub patch: u32,
    /// The triangle's place in its space.
    pub place: u32,
    pub classes: u8,
    /// A bit for each size class that passes it sideways.
    pub sideways: u8,
    /// How much shorter a way round the nearest corner is here than `BEND_LANES` from it, in `TIGHTNESS_STEP`s.
    pub tightness: u8,
}

pub struct Network {
    /// By triangle.
    pub facets: Vec<Facet>,
    /// For each node, where it is, and the size classes that have room in a triangle at it.
    pub points: Vec<Vec2>,
    pub classes: Vec<u8>,
    /// For each patch, whether it is near a corner that routes may bend round.
    pub at_bends: Vec<bool>,
    fan_starts: Vec<u32>,
    fans: Vec<u32>,
}

impl Network {
    /// `narrows` are by floor and size class.
    pub fn of(site: &Site, mesh: &Mesh, narrows: &[Vec<MultiPolygon>]) -> Self {
        let mut nodes = vec![[NONE; 3]; mesh.triangles.len()];
        let (mut points, mut classes, mut fans) = (Vec::new(), Vec::new(), Vec::new());
        for (first, corner) in (0..nodes.len()).flat_map(|first| [0, 1, 2].map(|corner| (first, corner))) {
            if nodes[first][corner] != NONE {
                continue;
            }
            let (vertex, node) = (mesh.corners[first][corner], points.len() as u32);
            let (mut open, mut room) = (vec![first], 0);
            while let Some(index) = open.pop() {
                let Some(corner) = mesh.corners[index].iter().position(|&it| it == vertex) else { continue };
                if std::mem::replace(&mut nodes[index][corner], node) == NONE {
                    let triangle = &mesh.triangles[index];
                    let joined = triangle
                        .neighbours()
                        .into_iter()
                        .filter(|&next| next != NONE && !triangle.has_bottleneck_to(next));
                    open.extend(joined.map(|next| next as usize));
                    fans.push((node, index as u32));
                    room |= mesh.classes[index];
                }
            }
            points.push(mesh.vertices[vertex as usize]);
            classes.push(room);
        }
        let (tightness, mut sideways) = (tightness(mesh), vec![0; mesh.triangles.len()]);
        for (floor, classes) in narrows.iter().enumerate() {
            for (class, passages) in classes.iter().enumerate() {
                for index in mesh.inside(floor, passages) {
                    sideways[index as usize] |= 1 << class;
                }
            }
        }
        let facet = |(index, corners): (usize, [u32; 3])| {
            let triangle = &mesh.triangles[index];
            Facet {
                corners,
                patch: triangle.patch_index,
                place: triangle.place,
                classes: mesh.classes[index],
                sideways: sideways[index],
                tightness: tightness[index],
            }
        };
        let (fan_starts, fans) = grouped(fans, points.len());
        Self {
            facets: nodes.into_iter().enumerate().map(facet).collect(),
            points,
            classes,
            at_bends: at_bends(site, mesh),
            fan_starts,
            fans,
        }
    }

    /// The triangles at a node.
    #[inline]
    pub fn fan(&self, node: u32) -> &[u32] {
        &self.fans[self.fan_starts[node as usize] as usize..self.fan_starts[node as usize + 1] as usize]
    }
}

/// By triangle. The corners are taken from the mesh, since those of a stair's well lie between a flight and a floor.
fn tightness(mesh: &Mesh) -> Vec<u8> {
    let (mut angles, mut at_wall) = (vec![0.0; mesh.vertices.len()], vec![NONE; mesh.vertices.len()]);
    for (index, (triangle, vertices)) in (0..).zip(mesh.triangles.iter().zip(&mesh.corners)) {
        let points = triangle.corners();
        for corner in 0..3 {
            let [next, last] = [1, 2].map(|turn| points[(corner + turn) % 3] - points[corner]);
            angles[vertices[corner] as usize] += next.perp_dot(last).abs().atan2(next.dot(last));
            if triangle.neighbours()[(corner + 1) % 3] == NONE {
                at_wall[vertices[corner] as usize] = index;
            }
        }
    }
    let (mut tightness, mut reached_from) = (vec![0; mesh.triangles.len()], vec![usize::MAX; mesh.triangles.len()]);
    for (vertex, &corner) in mesh.vertices.iter().enumerate() {
        if at_wall[vertex] == NONE || angles[vertex] < std::f32::consts::PI + SLIGHTEST_CORNER {
            continue;
        }
        let mut open = vec![at_wall[vertex]];
        while let Some(index) = open.pop() {
            if index == NONE || std::mem::replace(&mut reached_from[index as usize], vertex) == vertex {
                continue;
            }
            let triangle = &mesh.triangles[index as usize];
            let distance = triangle.centre().distance(corner);
            if distance < BEND_LANES || mesh.corners[index as usize].contains(&(vertex as u32)) {
                let steps = (BEND_LANES / distance.max(INMOST_LANE) - 1.0) / TIGHTNESS_STEP;
                tightness[index as usize] = tightness[index as usize].max(steps as u8);
                open.extend(triangle.neighbours());
            }
        }
    }
    tightness
}

fn at_bends(site: &Site, mesh: &Mesh) -> Vec<bool> {
    let corners = |floor: &FloorPlan| {
        RTree::bulk_load(jutting_corners(&floor.walk).iter().map(|corner| corner.as_vec2().to_array()).collect())
    };
    let floors: Vec<RTree<[f32; 2]>> = site.floors.iter().map(corners).collect();
    let is_near = |patch: u32| {
        let (corners, centre) = (floors.get(mesh.sheet_of(patch) as usize), mesh.centre_of(patch).to_array());
        corners.is_some_and(|corners| corners.locate_within_distance(centre, BEND * BEND).next().is_some())
    };
    (0..mesh.patches.len() as u32).map(is_near).collect()
}
