//! Where a scenario's smoke is. Each triangle lists the probes that cover it. A probe is a horizontal plane of a slice, or
//! one given value. The values themselves pass through in `stream`.

mod fire;
pub mod records;
pub mod stream;
pub mod survey;

use super::mesh::Mesh;
use super::polygons::Region;
use super::site::Site;
use crate::error::Fault;
use crate::model::records::NONE;
use crate::model::smoke::{Air, FRESH_AIR, O2};
use crate::scenario::fds::slice_file::SliceFile;
use crate::scenario::fds::smv::Conversion;
use crate::scenario::smoke::{Level, Quantity, Smoke};
use crate::scenario::spec::Spec;
use glam::Vec2;
use records::{CELLS, GIVEN, Probe, SAME_GRID, UNEVEN};
use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A value that the scenario gives.
#[derive(Clone)]
struct Given {
    quantity: Quantity,
    level: Level,
    during: Range<f64>,
}

/// One level of a slice.
#[derive(Clone)]
struct Plane {
    quantity: Quantity,
    file: Arc<SliceFile>,
    /// Its values among those of a frame.
    part: Range<usize>,
    conversion: Conversion,
    /// The time of the run at which the fire's is zero.
    start: f64,
}

#[derive(Clone, Default)]
pub struct SmokeField {
    pub probes: Vec<Probe>,
    /// The probes' grid lines, in the site's coordinates.
    pub grid_lines: Vec<f32>,
    /// For each triangle, where its probes start in `lists`. Each list ends with `NONE`.
    pub list_starts: Vec<u32>,
    pub lists: Vec<u32>,
    /// The values of one moment: the given ones, and then those of each plane.
    pub values: usize,
    given: Vec<Given>,
    planes: Vec<Plane>,
    /// What each floor takes from where, in words.
    pub sources: Vec<String>,
    /// The name of each fire, and the time of the run at which the first of its slices ends.
    pub ends: Vec<(String, f64)>,
    /// Of the files, if there are any.
    pub checksum: Option<u32>,
    aset: OnceLock<Vec<f32>>,
}

/// The field while it is put together.
struct Builder<'a> {
    spec: &'a Spec,
    site: &'a Site,
    mesh: &'a Mesh,
    field: SmokeField,
    by_triangle: Vec<Vec<u32>>,
    warnings: &'a mut Vec<String>,
}

impl Builder<'_> {
    /// The floor that the results put someone in a triangle on.
    fn floor_of(&self, triangle: usize) -> usize {
        let triangle = &self.mesh.triangles[triangle];
        let surface = &self.mesh.surfaces[triangle.surface as usize];
        surface.floor_at(surface.height_at(triangle.centre())) as usize
    }

    fn triangles_on(&self, floors: &[usize]) -> Vec<usize> {
        let mut is_chosen = vec![false; self.site.storeys];
        for &floor in floors {
            is_chosen[floor] = true;
        }
        (0..self.mesh.triangles.len()).filter(|&triangle| is_chosen[self.floor_of(triangle)]).collect()
    }

    fn add_given(&mut self, index: usize, smoke: &Smoke) -> Result<(), Fault> {
        let mut triangles = self.triangles_on(&smoke.floors(self.spec, index)?);
        if let Some(area) = &smoke.area {
            let area = Region::of(&self.site.area([area]));
            triangles.retain(|&triangle| area.holds(self.mesh.triangles[triangle].centre().as_dvec2()));
        }
        if triangles.is_empty() {
            return Err(self.site.off_the_floor(format!("smoke.{index}.area"), "it"));
        }
        for (quantity, level) in smoke.given() {
            let field = &mut self.field;
            for &triangle in &triangles {
                self.by_triangle[triangle].push(field.probes.len() as u32);
            }
            let first_value = field.values as u32;
            field.probes.push(Probe { quantity: quantity as u32, kind: GIVEN, first_value, ..Default::default() });
            let during = smoke.start..smoke.end.unwrap_or(f64::INFINITY);
            field.given.push(Given { quantity, level: level.clone(), during });
            field.values += 1;
        }
        Ok(())
    }

    /// Triangles with the same probes share a list. In it, probes on one grid follow each other.
    fn finish(self) -> SmokeField {
        let mut field = self.field;
        let mut known = HashMap::new();
        for mut probes in self.by_triangle {
            let grid_of = |probe: u32| field.probes[probe as usize].grid();
            probes.sort_by_key(|&probe| (grid_of(probe), probe));
            let start = *known.entry(probes).or_insert_with_key(|probes| {
                let start = field.lists.len() as u32;
                for (index, &probe) in probes.iter().enumerate() {
                    let is_on_last_grid = index > 0 && grid_of(probes[index - 1]) == grid_of(probe);
                    field.lists.push(probe | if is_on_last_grid { SAME_GRID } else { 0 });
                }
                field.lists.push(NONE);
                start
            });
            field.list_starts.push(start);
        }
        field
    }
}

/// Where a point is in a probe's grid: the first of four values, and the shares of the next column and of the next row.
type Spot = Option<(usize, Vec2)>;

impl SmokeField {
    pub fn of(spec: &Spec, site: &Site, mesh: &Mesh, warnings: &mut Vec<String>) -> Result<Self, Fault> {
        if spec.smoke.is_empty() {
            return Ok(Self::default());
        }
        let by_triangle = vec![Vec::new(); mesh.triangles.len()];
        let mut builder = Builder { spec, site, mesh, field: Self::default(), by_triangle, warnings };
        for (index, smoke) in spec.smoke.iter().enumerate().filter(|(_, smoke)| smoke.file.is_none()) {
            builder.add_given(index, smoke)?;
        }
        for (index, smoke) in spec.smoke.iter().enumerate().filter(|(_, smoke)| smoke.file.is_some()) {
            builder.add_fire(index, smoke)?;
        }
        Ok(builder.finish())
    }

    pub fn is_present(&self) -> bool {
        !self.probes.is_empty()
    }

    pub fn has(&self, quantity: Quantity) -> bool {
        self.probes.iter().any(|probe| probe.quantity == quantity as u32)
    }

    /// Whether anyone could get a dose from it.
    pub fn can_harm(&self) -> bool {
        [Quantity::Co, Quantity::O2, Quantity::Temperature].into_iter().any(|quantity| self.has(quantity))
    }

    /// The time from which it stays as it is.
    pub fn last_change(&self) -> f64 {
        let of_given = self.given.iter().map(|Given { level, during, .. }| {
            if during.end.is_finite() { during.end } else { level.last_change().max(during.start) }
        });
        let of_planes = self.planes.iter().map(|plane| plane.start + plane.file.last_time());
        of_given.chain(of_planes).fold(0.0, f64::max)
    }

    pub fn reaches(&self, triangle: usize) -> bool {
        self.lists[self.list_starts[triangle] as usize] != NONE
    }

    /// The cell that a coordinate is in, and how far through it.
    #[inline(always)]
    fn cell_of(&self, first_line: u32, lines: u32, is_uneven: bool, place: f32, by_size: f32) -> (usize, f32) {
        if !is_uneven {
            let cell = (by_size as usize).min(lines as usize - 2);
            return (cell, by_size - cell as f32);
        }
        let lines = &self.grid_lines[first_line as usize..][..lines as usize];
        let cell = lines[1..lines.len() - 1].partition_point(|&line| line <= place);
        (cell, (place - lines[cell]) / (lines[cell + 1] - lines[cell]))
    }

    #[inline(always)]
    fn spot_in(&self, probe: &Probe, point: Vec2) -> Spot {
        if probe.kind == GIVEN {
            return Some((0, Vec2::ZERO));
        }
        if !(point.cmpge(probe.low) & point.cmple(probe.high)).all() {
            return None;
        }
        let by_size = (point - probe.low) * probe.per_metre;
        let is_uneven = probe.kind & UNEVEN != 0;
        let (column, across) = self.cell_of(probe.first_line, probe.columns, is_uneven, point.x, by_size.x);
        let (row, along) = self.cell_of(probe.first_line + probe.columns, probe.rows, is_uneven, point.y, by_size.y);
        // FDS keeps a cell's value at its far corner.
        let next = usize::from(probe.kind & CELLS != 0);
        Some(((row + next) * probe.columns as usize + column + next, Vec2::new(across, along)))
    }

    /// The worst of all probes at a point. `value` gives that with an index.
    #[inline(always)]
    pub fn air_at(&self, triangle: u32, point: Vec2, value: impl Fn(usize) -> f32) -> Air {
        let (mut air, mut spot) = (FRESH_AIR, None);
        let list = &self.lists[self.list_starts[triangle as usize] as usize..];
        for &entry in list.iter().take_while(|&&entry| entry != NONE) {
            let probe = &self.probes[(entry & !SAME_GRID) as usize];
            if entry & SAME_GRID == 0 {
                spot = self.spot_in(probe, point);
            }
            let Some((first, shares)) = spot else { continue };
            let first = probe.first_value as usize + first;
            let mut found = value(first);
            if probe.kind & (GIVEN | CELLS) == 0 {
                let next_row = first + probe.columns as usize;
                let lerp = |from: f32, to: f32, share| from + (to - from) * share;
                let near = lerp(found, value(first + 1), shares.x);
                let far = lerp(value(next_row), value(next_row + 1), shares.x);
                found = lerp(near, far, shares.y);
            }
            let known = &mut air[probe.quantity as usize];
            *known = if (found > *known) == (probe.quantity == O2) { *known } else { found };
        }
        air
    }
}
