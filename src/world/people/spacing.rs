//! Who already stands where.

use crate::model::records::LARGEST_PERSON;
use glam::{IVec2, Vec2};
use std::collections::HashMap;

struct Disc {
    floor: usize,
    centre: Vec2,
    radius: f32,
    /// The disc that was added to the same cell before this one.
    before: Option<u32>,
}

pub struct Spacing {
    cell: f32,
    discs: Vec<Disc>,
    latest: HashMap<(usize, IVec2), u32>,
    vehicles: Vec<u32>,
}

impl Spacing {
    pub fn new(largest_person: f32) -> Self {
        Self { cell: 4.0 * largest_person, discs: Vec::new(), latest: HashMap::new(), vehicles: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.discs.len()
    }

    fn cell_of(&self, point: Vec2) -> IVec2 {
        (point / self.cell).floor().as_ivec2()
    }

    pub fn add(&mut self, floor: usize, centre: Vec2, radius: f32) {
        let index = self.discs.len() as u32;
        let before = if radius > LARGEST_PERSON {
            self.vehicles.push(index);
            None
        } else {
            self.latest.insert((floor, self.cell_of(centre)), index)
        };
        self.discs.push(Disc { floor, centre, radius, before });
    }

    /// Forgets all but the first `count` discs.
    pub fn truncate(&mut self, count: usize) {
        for disc in self.discs.split_off(count).into_iter().rev() {
            let key = (disc.floor, self.cell_of(disc.centre));
            match disc.before {
                _ if disc.radius > LARGEST_PERSON => self.vehicles.pop(),
                Some(before) => self.latest.insert(key, before),
                None => self.latest.remove(&key),
            };
        }
    }

    /// Whether every disc is at least `share` of the two radii away.
    pub fn is_free(&self, floor: usize, centre: Vec2, radius: f32, share: f32) -> bool {
        let reach = radius + self.cell / 4.0;
        let (low, high) = (self.cell_of(centre - reach), self.cell_of(centre + reach));
        let cells = (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| IVec2::new(x, y)));
        let near = cells.flat_map(|cell| {
            std::iter::successors(self.latest.get(&(floor, cell)).copied(), |&index| self.discs[index as usize].before)
        });
        let mut discs = near.chain(self.vehicles.iter().copied()).map(|index| &self.discs[index as usize]);
        discs.all(|disc| disc.floor != floor || disc.centre.distance(centre) >= share * (radius + disc.radius))
    }
}
