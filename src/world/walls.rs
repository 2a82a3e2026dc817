//! Walls, listed by where they matter: near each patch for walking, and near each grid cell for sight.

use super::exits::Opening;
use super::marks::{GateLine, LineKind};
use super::mesh::Mesh;
use super::polygons::{Segment, edges, middle, outside_portals};
use super::records::{Gate, Grid, WALL_HEIGHT, Wall};
use super::site::Site;
use crate::model::records::{HEADROOM, NONE};
use crate::model::sight::Occluder;
use geo::{MultiPolygon, Simplify};
use glam::Vec2;
use std::ops::Range;

/// Forces and sight see a finely drawn curve as fewer, longer walls within this distance of it, m.
const TOLERANCE: f64 = 0.004;
const MOST_SIGHT_CELLS: f32 = 1e6;

#[derive(Clone)]
pub struct Walls {
    pub walls: Vec<Wall>,
    /// What `Triangle::first_wall` and `last_wall` point into.
    pub near: Vec<u32>,
    pub sight_grid: Grid,
    /// Each cell lists the walls within this distance of it, m.
    pub sight_reach: f32,
    pub sight_starts: Vec<u32>,
    pub in_sight: Vec<u32>,
}

impl Walls {
    pub fn build(
        site: &Site,
        mesh: &mut Mesh,
        lines: &[GateLine],
        openings: &[Opening],
        reach: f32,
        sight_reach: f32,
    ) -> Self {
        let wall = |[start, end]: Segment, height: f32, gate: u32| Wall {
            start: start.as_vec2(),
            end: end.as_vec2(),
            height,
            gate,
        };
        let simplified = |area: &MultiPolygon| edges(&area.simplify(TOLERANCE)).collect::<Vec<_>>();
        let gate = |line: &GateLine| {
            let surface = &mesh.surfaces[line.surfaces[line.surfaces.len() - 1] as usize];
            wall(line.line, surface.height_at(middle(line.line).as_vec2()), line.gate)
        };

        let mut solid: Vec<(Wall, Vec<u32>)> = lines.iter().map(|line| (gate(line), line.surfaces.clone())).collect();
        let mut opaque: Vec<Wall> = lines.iter().filter(|line| line.kind == LineKind::Door).map(gate).collect();
        for (number, floor) in site.floors.iter().enumerate() {
            let portals = site.portals(number);
            let openings: Vec<&Opening> = openings.iter().filter(|opening| opening.floor == number).collect();
            let gaps: Vec<_> =
                portals.iter().copied().chain(openings.iter().flat_map(|it| it.breach.clone())).collect();
            // Simplifying could lift an edge off its portal, and so wall it up.
            let outline = if gaps.is_empty() { simplified(&floor.walk) } else { edges(&floor.walk).collect() };
            solid.extend(
                outline
                    .into_iter()
                    .flat_map(|edge| outside_portals(edge, &gaps))
                    .filter(|&edge| !openings.iter().any(|opening| opening.opens(edge)))
                    .map(|edge| (wall(edge, floor.elevation, NONE), vec![number as u32])),
            );
            opaque.extend(
                simplified(&floor.sight).into_iter().map(|edge| wall(overlapping(edge), floor.elevation, NONE)),
            );
        }
        for (surface, flight) in (site.floors.len() as u32..).zip(&site.flights) {
            let [left, right] = flight.sides();
            let sides = right.windows(2).map(|it| [it[0], it[1]]).chain(left.windows(2).map(|it| [it[1], it[0]]));
            solid.extend(sides.map(|side| (wall(side, flight.surface.start_height, NONE), vec![surface])));
        }

        let near = list_by_patch(mesh, &solid, reach);
        let size = site.high - site.low;
        let cell = (0.4 * sight_reach).max((size.x * size.y * site.floors.len() as f32 / MOST_SIGHT_CELLS).sqrt());
        let sight_grid = Grid::over(site, Vec2::splat(cell));
        let (sight_starts, in_sight) = list_by_cell(&sight_grid, &opaque, solid.len() as u32, sight_reach);
        Self {
            walls: solid.into_iter().map(|(wall, _)| wall).chain(opaque).collect(),
            near,
            sight_grid,
            sight_reach,
            sight_starts,
            in_sight,
        }
    }

    /// The walls and gate lines at these entries of `near`.
    #[inline]
    pub fn listed(&self, entries: Range<u32>) -> impl Iterator<Item = &Wall> {
        self.near[entries.start as usize..entries.end as usize].iter().map(|&wall| &self.walls[wall as usize])
    }

    #[inline]
    pub fn in_sight_of(&self, cell: u32) -> &[u32] {
        &self.in_sight[self.sight_starts[cell as usize] as usize..self.sight_starts[cell as usize + 1] as usize]
    }

    /// What hides things from `viewer`, among the walls within `sight_reach` of `place`.
    #[inline]
    pub fn occluders(&self, gates: &[Gate], viewer: Vec2, place: Vec2, height: f32) -> impl Iterator<Item = Occluder> {
        self.in_sight_of(self.sight_grid.cell(place, height))
            .iter()
            .map(|&wall| &self.walls[wall as usize])
            .filter(move |wall| (wall.height - height).abs() < WALL_HEIGHT)
            .filter_map(move |wall| wall.occluder(gates, viewer))
    }

    /// Whether a line of sight of any length is free. A source inside an obstacle shines out of it.
    pub fn reaches(&self, gates: &[Gate], source: Vec2, target: Vec2, height: f32) -> bool {
        let offset = target - source;
        let pieces = (offset.length() / (2.0 * self.sight_reach)) as u32 + 1;
        (0..pieces).all(|piece| {
            !self
                .occluders(gates, source, source + offset * ((piece as f32 + 0.5) / pieces as f32), height)
                .any(|occluder| occluder.hides(offset))
        })
    }
}

impl Wall {
    /// `None` for the back of a wall, and for an open gate.
    #[inline]
    pub fn occluder(&self, gates: &[Gate], viewer: Vec2) -> Option<Occluder> {
        if self.gate != NONE && !gates[self.gate as usize].is_shut() {
            return None;
        }
        Occluder::of(self.start - viewer, self.end - viewer, self.gate != NONE)
    }

    pub fn distance_to(&self, point: Vec2) -> f32 {
        Occluder { from: self.start - point, to: self.end - point }.nearest().length()
    }

    /// The boxes of pieces at most `length` long, grown by `reach`. One box round a long slanting wall
    /// would cover the whole site.
    fn boxes(&self, length: f32, reach: f32) -> impl Iterator<Item = (Vec2, Vec2)> {
        let pieces = (self.start.distance(self.end) / length) as u32 + 1;
        let at = move |piece: u32| self.start.lerp(self.end, piece as f32 / pieces as f32);
        (0..pieces).map(move |piece| (at(piece).min(at(piece + 1)) - reach, at(piece).max(at(piece + 1)) + reach))
    }
}

/// A millimetre longer at both ends, so that no line of sight slips between two walls by rounding.
fn overlapping([a, b]: Segment) -> Segment {
    let extra = (b - a).normalize() * 1e-3;
    [a - extra, b + extra]
}

fn list_by_patch(mesh: &mut Mesh, walls: &[(Wall, Vec<u32>)], reach: f32) -> Vec<u32> {
    let bounds: Vec<(Vec2, Vec2)> = (0..mesh.patches.len() as u32).map(|patch| mesh.bounds_of(patch)).collect();
    let joined = joined_surfaces(mesh);
    let mut pairs = Vec::new();
    for (index, (wall, surfaces)) in (0..).zip(walls) {
        let matters = |&patch: &u32| {
            let (low, high) = bounds[patch as usize];
            let own = mesh.surface_of(patch);
            let centre = low.midpoint(high);
            let radius = low.distance(high) / 2.0;
            let in_front = (wall.end - wall.start).normalize_or_zero().perp_dot(centre - wall.start) > -radius;
            let height = |surface: u32| mesh.surfaces[surface as usize].height_at(centre);
            let meets = |&surface: &u32| {
                joined[surface as usize].contains(&own) && (height(own) - height(surface)).abs() < HEADROOM + radius
            };
            let is_joined = surfaces.contains(&own) || surfaces.iter().any(meets);
            // A spiral ends under its own start.
            let is_overhead =
                surfaces.iter().any(|&surface| surface != own && mesh.surfaces[surface as usize].twist != 0.0)
                    && wall.gate != NONE
                    && (wall.height - height(own)).abs() > HEADROOM;
            is_joined && !is_overhead && (in_front || wall.gate != NONE) && wall.distance_to(centre) < reach + radius
        };
        for &surface in surfaces.iter().flat_map(|&own| &joined[own as usize]) {
            let near = wall.boxes(8.0 * reach, reach).flat_map(|(low, high)| mesh.patches_on(surface, low, high));
            pairs.extend(near.filter(matters).map(|patch| (patch, index)));
        }
    }
    let (starts, entries) = grouped(pairs, mesh.patches.len());
    for triangle in &mut mesh.triangles {
        triangle.first_wall = starts[triangle.patch_index as usize];
        triangle.last_wall = starts[triangle.patch_index as usize + 1];
    }
    entries
}

/// For each surface: itself, and the flights that meet it or the floors that it meets.
fn joined_surfaces(mesh: &Mesh) -> Vec<Vec<u32>> {
    let mut joined: Vec<Vec<u32>> = (0..mesh.surfaces.len() as u32).map(|own| vec![own]).collect();
    for (flight, surface) in (0..).zip(&mesh.surfaces) {
        for floor in [surface.start_floor, surface.end_floor].into_iter().filter(|&floor| floor < flight) {
            joined[floor as usize].push(flight);
            joined[flight as usize].push(floor);
        }
    }
    joined
}

fn list_by_cell(grid: &Grid, walls: &[Wall], first: u32, reach: f32) -> (Vec<u32>, Vec<u32>) {
    let mut pairs = Vec::new();
    let cell = 1.0 / grid.per_metre.x;
    for (index, wall) in (first..).zip(walls) {
        for (low, high) in wall.boxes(4.0 * reach, reach) {
            for (row, column) in (grid.row(low.y)..=grid.row(high.y))
                .flat_map(|row| (grid.column(low.x)..=grid.column(high.x)).map(move |column| (row, column)))
            {
                let centre = grid.corner + Vec2::new(column as f32 + 0.5, row as f32 + 0.5) * cell;
                if wall.distance_to(centre) < reach + 0.71 * cell {
                    pairs.extend(
                        grid.slabs_near(wall.height, WALL_HEIGHT - 1e-3)
                            .map(|slab| (grid.row_start(row, slab) + column, index)),
                    );
                }
            }
        }
    }
    grouped(pairs, grid.cells())
}

/// The values of each key, in order and without repeats, and where each key's values start.
pub fn grouped(mut pairs: Vec<(u32, u32)>, keys: usize) -> (Vec<u32>, Vec<u32>) {
    rayon::slice::ParallelSliceMut::par_sort_unstable(pairs.as_mut_slice());
    pairs.dedup();
    let mut starts = vec![0; keys + 1];
    for &(key, _) in &pairs {
        starts[key as usize + 1] += 1;
    }
    for key in 0..keys {
        starts[key + 1] += starts[key];
    }
    (starts, pairs.into_iter().map(|(_, value)| value).collect())
}
