//! One triangle mesh over every floor and flight. An edge without a neighbour is a wall.

pub mod draft;
mod flights;
mod floors;
mod patches;
mod points;

use super::polygons::Region;
use super::records::{LEVEL, Surface, Triangle};
use super::site::Site;
use crate::error::Fault;
use crate::model::records::NONE;
use draft::{Draft, Face, Outlines, neighbours};
use geo::{Area, BoundingRect, MultiPolygon};
use glam::Vec2;
use patches::Patch;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

/// The open floor gets about this many vertices at most, which bounds the cost of a replan.
const OPEN_VERTICES: f64 = 25_000.0;
const FINEST_SPACING: f64 = 0.5;

#[derive(Clone)]
pub struct Mesh {
    /// In the order of their patches.
    pub triangles: Vec<Triangle>,
    pub vertices: Vec<Vec2>,
    pub corners: Vec<[u32; 3]>,
    /// For each triangle, a bit for each size class that has room there.
    pub classes: Vec<u8>,
    /// The floors, then the flights.
    pub surfaces: Vec<Surface>,
    pub patches: Vec<Patch>,
    pub patch_neighbours: Vec<u32>,
    /// The first triangle of each patch, and then the number of triangles.
    pub patch_starts: Vec<u32>,
    patch_bounds: PatchTree,
    /// The same for each surface alone, so that a search on one storey costs nothing for the others.
    patch_bounds_by_surface: Vec<PatchTree>,
}

type PatchTree = RTree<GeomWithData<Rectangle<[f32; 2]>, u32>>;

fn meeting(tree: &PatchTree, low: Vec2, high: Vec2) -> impl Iterator<Item = u32> {
    tree.locate_in_envelope_intersecting(AABB::from_corners(low.into(), high.into())).map(|found| found.data)
}

impl Mesh {
    pub fn build(site: &Site, outlines: &[Outlines], clearances: &[f64]) -> Result<Self, Fault> {
        let area: f64 = site.floors.iter().map(|floor| floor.walk.unsigned_area()).sum();
        let spacing = (area / OPEN_VERTICES).sqrt().max(FINEST_SPACING);
        let columns = |flight: &super::flight::Flight| {
            let doors = flight.floors.iter().flat_map(|&floor| &outlines[floor].doors);
            flights::Columns::of(flight, doors, clearances, spacing)
        };
        let portals: Vec<_> = site.flights.iter().map(columns).collect();
        let floors: Vec<Draft> = outlines
            .par_iter()
            .enumerate()
            .map(|(number, outlines)| floors::triangulate(site, number, outlines, &portals, clearances, spacing))
            .collect::<Result<_, _>>()?;
        let mut draft = flights::join(site, floors, &portals)?;

        let level = |(number, floor): (usize, &super::site::FloorPlan)| {
            let height = floor.elevation;
            let number = number as u32;
            Surface {
                start_height: height,
                end_height: height,
                start_floor: number,
                end_floor: number,
                start_storey: floor.storey as u32,
                end_storey: floor.storey as u32,
                kind: LEVEL,
                ..Default::default()
            }
        };
        let surfaces =
            site.floors.iter().enumerate().map(level).chain(site.flights.iter().map(|flight| flight.surface)).collect();
        let patch_starts = patches::sort_into_patches(&mut draft, spacing);
        Ok(Self::assemble(draft, surfaces, patch_starts))
    }

    fn assemble(draft: Draft, surfaces: Vec<Surface>, patch_starts: Vec<u32>) -> Self {
        // Vertices are numbered by first use, so that neighbours are near in memory.
        let mut numbers = vec![NONE; draft.vertices.len()];
        let mut vertices = Vec::new();
        let mut number = |vertex: u32| {
            if numbers[vertex as usize] == NONE {
                numbers[vertex as usize] = vertices.len() as u32;
                vertices.push(draft.vertices[vertex as usize].as_vec2());
            }
            numbers[vertex as usize]
        };
        let corners: Vec<[u32; 3]> = draft.faces.iter().map(|face| face.vertices.map(&mut number)).collect();
        let triangle = |((face, corners), [across_a, across_b, across_c]): ((&Face, &[u32; 3]), [u32; 3])| {
            let [a, b, c] = corners.map(|vertex| vertices[vertex as usize]);
            Triangle {
                a,
                b,
                c,
                across_a,
                across_b,
                across_c,
                surface: face.surface,
                threshold: NONE,
                ..Default::default()
            }
        };
        let mut triangles: Vec<Triangle> =
            draft.faces.iter().zip(&corners).zip(neighbours(&draft.faces)).map(triangle).collect();
        let (patches, patch_neighbours) = patches::describe(&mut triangles, &patch_starts);
        let classes = draft.faces.iter().map(|face| face.classes).collect();
        let mut mesh = Self {
            triangles,
            vertices,
            corners,
            classes,
            surfaces,
            patches,
            patch_neighbours,
            patch_starts,
            patch_bounds: RTree::new(),
            patch_bounds_by_surface: Vec::new(),
        };
        let boxed = |patch: u32| {
            let (low, high) = mesh.bounds_of(patch);
            GeomWithData::new(Rectangle::from_corners(low.into(), high.into()), patch)
        };
        let boxes: Vec<_> = (0..mesh.patches.len() as u32).map(boxed).collect();
        let mut by_surface = vec![Vec::new(); mesh.surfaces.len()];
        for &bounds in &boxes {
            by_surface[mesh.surface_of(bounds.data) as usize].push(bounds);
        }
        mesh.patch_bounds = RTree::bulk_load(boxes);
        mesh.patch_bounds_by_surface = by_surface.into_iter().map(RTree::bulk_load).collect();
        mesh
    }

    pub fn checksum(&self) -> u32 {
        crc32fast::hash(bytemuck::cast_slice(&self.corners))
    }

    pub fn triangles_of(&self, patch: u32) -> std::ops::Range<usize> {
        self.patch_starts[patch as usize] as usize..self.patch_starts[patch as usize + 1] as usize
    }

    pub fn neighbours_of(&self, patch: u32) -> &[u32] {
        let patch = &self.patches[patch as usize];
        &self.patch_neighbours[patch.first_neighbour as usize..patch.last_neighbour as usize]
    }

    pub fn surface_of(&self, patch: u32) -> u32 {
        self.triangles[self.patch_starts[patch as usize] as usize].surface
    }

    /// A point that is surely inside the patch: the centre of its largest triangle.
    pub fn centre_of(&self, patch: u32) -> Vec2 {
        self.triangles[self.triangles_of(patch)]
            .iter()
            .max_by(|a, b| a.area().total_cmp(&b.area()))
            .map_or(Vec2::ZERO, Triangle::centre)
    }

    pub fn bounds_of(&self, patch: u32) -> (Vec2, Vec2) {
        let corners = self.triangles[self.triangles_of(patch)].iter().flat_map(Triangle::corners);
        corners.fold((Vec2::MAX, Vec2::MIN), |(low, high), corner| (low.min(corner), high.max(corner)))
    }

    pub fn has_room(&self, triangle: u32, class: usize) -> bool {
        self.classes[triangle as usize] >> class & 1 == 1
    }

    /// Whether the smallest size class has room all along the line between two triangles' centres.
    pub fn is_straight_walk(&self, from: u32, to: u32) -> bool {
        let start = self.triangles[from as usize].centre();
        let end = self.triangles[to as usize].centre();
        let onward = |&index: &u32| {
            self.triangles[index as usize].towards(start, end).filter(|&next| next != NONE && self.has_room(next, 0))
        };
        std::iter::successors(Some(from), onward).take(4096).any(|index| index == to)
    }

    /// The patches of every surface whose bounds meet a box.
    pub fn patches_near(&self, low: Vec2, high: Vec2) -> impl Iterator<Item = u32> {
        meeting(&self.patch_bounds, low, high)
    }

    /// Those of one surface.
    pub fn patches_on(&self, surface: u32, low: Vec2, high: Vec2) -> impl Iterator<Item = u32> {
        self.patch_bounds_by_surface.get(surface as usize).into_iter().flat_map(move |tree| meeting(tree, low, high))
    }

    pub fn locate(&self, surface: u32, point: Vec2) -> Option<u32> {
        let mut candidates = self.patches_on(surface, point, point).flat_map(|patch| self.triangles_of(patch));
        let holds =
            |triangle: &Triangle| triangle.weights(point).iter().all(|&weight| weight >= 0.0) && triangle.area() > 0.0;
        candidates.find(|&index| holds(&self.triangles[index])).map(|index| index as u32)
    }

    /// The triangle of a surface at a point, or else the one whose centre is nearest, if any is within a metre.
    pub fn locate_near(&self, surface: u32, point: Vec2) -> Option<u32> {
        self.locate(surface, point).or_else(|| {
            let distance = |index: &u32| self.triangles[*index as usize].centre().distance(point);
            self.near(&[surface], point - 1.0, point + 1.0)
                .into_iter()
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        })
    }

    /// The triangles of some surfaces that may meet a box, in order.
    pub fn near(&self, surfaces: &[u32], low: Vec2, high: Vec2) -> Vec<u32> {
        let patches = surfaces.iter().flat_map(|&surface| self.patches_on(surface, low, high));
        let mut found: Vec<u32> =
            patches.flat_map(|patch| self.triangles_of(patch)).map(|index| index as u32).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The triangles of a floor whose centres are inside an area, in order.
    pub fn inside(&self, floor: usize, area: &MultiPolygon) -> Vec<u32> {
        let Some(bounds) = area.bounding_rect() else { return Vec::new() };
        let [low, high] = [bounds.min(), bounds.max()].map(|corner| Vec2::new(corner.x as f32, corner.y as f32));
        let region = Region::of(area);
        let mut found = self.near(&[floor as u32], low, high);
        found.retain(|&index| region.holds(self.triangles[index as usize].centre().as_dvec2()));
        found
    }
}
