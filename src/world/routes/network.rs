//! The mesh as the route search reads it: compact, and by vertex.

use crate::world::marks::Marks;
use crate::world::mesh::Mesh;
use crate::world::polygons::jutting_corners;
use crate::world::site::{FloorPlan, Site};
use crate::world::walls::grouped;
use rstar::RTree;

pub const NO_GATE: u16 = u16::MAX;
/// How far round a corner routes crowd together, m.
const BEND: f32 = 3.0;

#[derive(Clone, Copy)]
pub struct Facet {
    pub corners: [u32; 3],
    pub patch: u32,
    pub sheet: u16,
    /// An exit that takes everyone.
    pub exit: u16,
    pub door: u16,
    pub classes: u8,
}

pub struct Network {
    pub facets: Vec<Facet>,
    /// For each vertex, the size classes that have room in a triangle at it.
    pub classes: Vec<u8>,
    /// For each patch, whether it is near a corner that routes may bend round.
    pub at_bends: Vec<bool>,
    fan_starts: Vec<u32>,
    fans: Vec<u32>,
}

impl Network {
    pub fn of(spec: &crate::scenario::spec::Spec, site: &Site, mesh: &Mesh, marks: &Marks) -> Self {
        let facet = |index: usize| {
            let triangle = &mesh.triangles[index];
            Facet {
                corners: mesh.corners[index],
                patch: triangle.patch_index,
                sheet: triangle.sheet as u16,
                exit: if spec.exit.get(triangle.exit as usize).is_some_and(|exit| !exit.assigned_only) {
                    triangle.exit as u16
                } else {
                    NO_GATE
                },
                door: NO_GATE,
                classes: mesh.classes[index],
            }
        };
        let mut facets: Vec<Facet> = (0..mesh.triangles.len()).map(facet).collect();
        for (gate, door) in (marks.exits.len()..).zip(&marks.doors) {
            door.triangles.iter().for_each(|&triangle| facets[triangle as usize].door = gate as u16);
        }
        let mut classes = vec![0; mesh.vertices.len()];
        facets
            .iter()
            .for_each(|facet| facet.corners.iter().for_each(|&vertex| classes[vertex as usize] |= facet.classes));
        let pairs = (0..).zip(&facets).flat_map(|(index, facet)| facet.corners.map(|vertex| (vertex, index)));
        let (fan_starts, fans) = grouped(pairs.collect(), mesh.vertices.len());
        Self { facets, classes, at_bends: at_bends(site, mesh), fan_starts, fans }
    }

    /// The triangles at a vertex.
    #[inline]
    pub fn fan(&self, vertex: u32) -> &[u32] {
        &self.fans[self.fan_starts[vertex as usize] as usize..self.fan_starts[vertex as usize + 1] as usize]
    }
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
