//! Which cell of a grid holds a point.

use super::records::{Grid, SLAB};
use super::site::Site;
use glam::{Vec2, Vec4};
use std::ops::Range;

impl Grid {
    /// A grid over the whole site, with every row stored.
    pub fn over(site: &Site, cell: Vec2) -> Self {
        let (low, high) = site
            .floors
            .iter()
            .fold((f32::MAX, f32::MIN), |(low, high), floor| (low.min(floor.elevation), high.max(floor.elevation)));
        let size = ((site.high - site.low) / cell).as_uvec2() + 1;
        // Floors a slab apart lie in the middle of theirs, so their people search only one.
        let bottom = low - SLAB / 2.0;
        let slabs = ((high - bottom) / SLAB) as u32 + 1;
        Self {
            corner: site.low,
            per_metre: 1.0 / cell,
            bottom,
            columns: size.x,
            rows: size.y,
            slabs,
            stored_rows: size.y * slabs,
            unused: 0,
        }
    }

    /// Stores about `cells` cells, but never so few rows that a search of `reach` meets one twice.
    pub fn folded(self, cells: usize, reach: f32) -> Self {
        let searched = ((2.0 * reach * self.per_metre.y) as u32 + 3) * self.slabs;
        Self { stored_rows: (cells as u32 / self.columns).max(searched).min(self.stored_rows), ..self }
    }

    pub fn cells(&self) -> usize {
        self.stored_rows as usize * self.columns as usize
    }

    #[inline]
    pub fn column(&self, x: f32) -> u32 {
        index((x - self.corner.x) * self.per_metre.x, self.columns)
    }

    #[inline]
    pub fn row(&self, y: f32) -> u32 {
        index((y - self.corner.y) * self.per_metre.y, self.rows)
    }

    #[inline]
    pub fn slab(&self, height: f32) -> u32 {
        index((height - self.bottom) * (1.0 / SLAB), self.slabs)
    }

    /// The slabs within `reach` of a height.
    #[inline]
    pub fn slabs_near(&self, height: f32, reach: f32) -> Range<u32> {
        if self.slabs == 1 { 0..1 } else { self.slab(height - reach)..self.slab(height + reach) + 1 }
    }

    #[inline]
    pub fn stored_row(&self, row: u32, slab: u32) -> u32 {
        let row = row * self.slabs + slab;
        if row < self.stored_rows { row } else { row % self.stored_rows }
    }

    /// The first cell of a row.
    #[inline]
    pub fn row_start(&self, row: u32, slab: u32) -> u32 {
        self.stored_row(row, slab) * self.columns
    }

    #[inline]
    pub fn cell(&self, position: Vec2, height: f32) -> u32 {
        let cells = (position - self.corner) * self.per_metre;
        let place = Vec4::new(cells.x, cells.y, (height - self.bottom) * (1.0 / SLAB), 0.0);
        let [column, row, slab, _] = indices(place, [self.columns, self.rows, self.slabs, 1]);
        self.row_start(row, slab) + column
    }

    /// The first column and row within `reach` of a point, and the last.
    #[inline(always)]
    pub fn span(&self, centre: Vec2, reach: f32) -> [u32; 4] {
        let twice = |pair: Vec2| Vec4::from((pair, pair));
        let corners = twice(centre) + Vec4::new(-reach, -reach, reach, reach);
        indices(
            (corners - twice(self.corner)) * twice(self.per_metre),
            [self.columns, self.rows, self.columns, self.rows],
        )
    }
}

/// Rounds down to below the count.
#[inline(always)]
fn index(place: f32, count: u32) -> u32 {
    (place as i32).max(0).min(count as i32 - 1) as u32
}

/// [`index`] of four places at once. Four casts would each check for overflow and NaN.
#[inline(always)]
fn indices(places: Vec4, counts: [u32; 4]) -> [u32; 4] {
    // A sum with this has a whole number in its last bits.
    const WHOLE: f32 = (1 << 23) as f32;
    let last = Vec4::from_array(counts.map(|count| (count as i32 - 1) as f32));
    let places = places.max(Vec4::ZERO).min(last);
    let nearest = places + WHOLE;
    let below = nearest - Vec4::select((nearest - WHOLE).cmpgt(places), Vec4::ONE, Vec4::ZERO);
    below.to_array().map(|index| index.to_bits() - WHOLE.to_bits())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn places_round_down_and_stay_on_the_grid() {
        assert_eq!(indices(Vec4::new(2.0, 2.5, 2.999, 3.5), [9; 4]), [2, 2, 2, 3]);
        assert_eq!(indices(Vec4::new(-0.7, 9.0, 1e30, f32::NAN), [9; 4]), [0, 8, 8, 0]);
    }
}
