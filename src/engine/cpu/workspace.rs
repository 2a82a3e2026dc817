//! The working memory that the stages keep from one step to the next, so that they need not allocate it anew.

use crate::model::motion::lanes::Lanes;
use crate::model::records::Sender;
use crate::world::routes::Count;
use glam::{DVec4, Vec2, Vec3, Vec4};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicI32};

/// Sorts as its fields do.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    pub cell: u32,
    pub id: u32,
    /// Among the moved.
    pub index: u32,
}

/// The cells that one thread sorts.
#[derive(Default)]
pub struct District {
    pub cells: Range<u32>,
    /// Of the moved bodies that were in its cells.
    pub indices: Range<usize>,
    /// Those that are in its cells now, and those that have gone to another district's.
    pub keys: Vec<Key>,
    pub strays: Vec<Key>,
    /// The indices of those who have left.
    pub leaving: Vec<u32>,
    pub sorted: Vec<Key>,
}

/// Over the people in one tile.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub count: Count,
    /// Whether any of them is no responder.
    pub has_occupants: bool,
    pub panic: f32,
    pub pressure: f32,
}

/// For smoothing the occupancy of the coarse tiles.
pub struct Sweep {
    /// By tile: the people, those who stand, and the sum of the latter's headings.
    pub counts: Vec<[AtomicI32; 4]>,
    pub smoothed: Vec<Vec4>,
    /// By block: whether anyone or any value is in it, and the blocks that it touches, itself included.
    pub is_used: Vec<AtomicBool>,
    pub touches: Vec<Vec<u32>>,
}

#[derive(Clone, Copy, Default)]
pub struct Muster {
    /// The best claim to lead: the complement of an id, above all others for the incumbent.
    pub claim: u32,
    pub members: u32,
    /// Summed as whole numbers, which gives the same sum in any order.
    pub panic: u32,
    /// The greatest distance of a member from the leader, and the leader's height and heading.
    pub furthest: f32,
    pub height: f32,
    pub heading: Vec2,
}

/// What the mind hands to the body.
#[derive(Clone, Copy, Default)]
pub struct Intent {
    pub field: u32,
    pub speed: f32,
    pub stairs: u32,
    pub bend: u32,
    pub mood: u32,
    pub fallen: bool,
    /// The speed of someone who has just come in, already walking; else zero.
    pub start_speed: f32,
}

pub struct Senders {
    pub list: Vec<Sender>,
    /// For each slot, the senders before it.
    pub ranks: Vec<u32>,
    /// For plain sight: for each rank, the sums of 1, panic and heading before it; and the bounds of each stored row of cells.
    pub sums: Vec<DVec4>,
    pub rows: Vec<Bounds>,
    /// For any other: x, y and height again.
    pub lanes: Lanes<3>,
    /// By id.
    pub signals: Vec<Option<(f32, Vec2)>>,
    /// By slot.
    pub shown: Vec<Option<Sender>>,
}

/// In x, y and height.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub low: Vec3,
    pub high: Vec3,
}

impl Bounds {
    pub const EMPTY: Self = Self { low: Vec3::MAX, high: Vec3::MIN };

    #[inline(always)]
    pub fn with(self, position: Vec2, height: f32) -> Self {
        Self { low: self.low.min(position.extend(height)), high: self.high.max(position.extend(height)) }
    }
}
