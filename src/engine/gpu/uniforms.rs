//! The small records that kernels read and never write. They are gathered into one buffer: first the bits of the worlds that
//! take part in a dispatch, then the room of each list, and then each world's records.
//!
//! Mesa 22.3's software adapter writes past its own memory when a branch depends on a kernel's fourth uniform buffer or a later
//! one, so they could not have a buffer each.

use crate::engine::records::Setup;
use crate::engine::{LISTS, Stage};
use crate::model::Model;
use crate::model::layout::Description;
use crate::world::records::{Grid, RoutingUpdate};

/// The name of that buffer.
pub const GATHERED: &str = "gathered";
/// What every adapter binds of a uniform.
pub const MOST_BYTES: usize = 64 << 10;
/// WGSL starts a record within a uniform at a multiple of this many bytes.
const ALIGNMENT: usize = 16;
pub const ROOMS_AT: u64 = ALIGNMENT as u64;
/// The bits of the members are one word.
pub const MOST_PLACES: usize = 32;
/// From one world's clock to the next.
pub const CLOCK_BYTES: usize = 32;

/// The lists that are neither the state's nor a stage's.
const OF_THE_ENGINE: [&str; 15] = [
    "width",
    "samples",
    "aggregate",
    "replay_frame",
    "smoke_values",
    "gates",
    "hazards",
    "routes",
    "soft_routes",
    "tables",
    "traits",
    "first_surfaces",
    "queued",
    "triangles",
    "block_sums",
];

/// The name of every list that a shader can index, in the order of their rooms.
pub fn lists() -> impl Iterator<Item = &'static str> {
    let scratch = Stage::ALL.iter().flat_map(|stage| stage.declaration().scratch).map(|scratch| scratch.name);
    LISTS.iter().map(|list| list.name).chain(scratch).chain(OF_THE_ENGINE)
}

/// The name of a group of settings in the shaders.
pub fn uniform_name(table: &str) -> String {
    table.replace('-', "_")
}

pub struct Uniform {
    pub name: String,
    kind: &'static str,
    /// Among those of its world, in bytes.
    pub offset: usize,
}

/// The layout of the buffer.
pub struct GatheredLayout {
    pub uniforms: Vec<Uniform>,
    pub first_world: usize,
    pub world_bytes: usize,
}

impl GatheredLayout {
    pub fn of(model: &Model) -> Self {
        let of_engine = [
            ("setup", Setup::DESCRIPTION),
            ("routing_update", RoutingUpdate::DESCRIPTION),
            ("offsets", super::records::Offsets::DESCRIPTION),
            ("grid", Grid::DESCRIPTION),
            ("sight_grid", Grid::DESCRIPTION),
        ];
        let of_model = model.groups().into_iter().map(|(table, group)| (table, group.description()));
        let (mut uniforms, mut offset) = (Vec::new(), 0);
        for (name, Description { name: kind, size, .. }) in of_engine.into_iter().chain(of_model) {
            uniforms.push(Uniform { name: uniform_name(name), kind, offset });
            offset += size.next_multiple_of(ALIGNMENT);
        }
        let first_world = ALIGNMENT + (4 * lists().count()).next_multiple_of(ALIGNMENT);
        Self { uniforms, first_world, world_bytes: offset }
    }

    pub fn most_places(&self) -> usize {
        ((MOST_BYTES - self.first_world) / self.world_bytes).min(MOST_PLACES)
    }

    pub fn holds(&self, name: &str) -> bool {
        self.uniforms.iter().any(|uniform| uniform.name == name)
    }

    pub fn offset(&self, name: &str, place: usize) -> u64 {
        let uniform = self.uniforms.iter().find(|uniform| uniform.name == name);
        let uniform = uniform.unwrap_or_else(|| panic!("no buffer is named {name}"));
        (self.first_world + place * self.world_bytes + uniform.offset) as u64
    }

    /// A shader names each record as if it were a uniform of its own, and `world_index` turns that to the buffer.
    pub fn declarations(&self) -> String {
        let lines = |line: fn(&Uniform) -> String| self.uniforms.iter().map(line).collect::<String>();
        let records = lines(|it| format!("    @align({ALIGNMENT}) {}: {},\n", it.name, it.kind));
        let alone = lines(|it| format!("var<uniform> {}: {};\n", it.name, it.kind));
        let rooms: String = lists().map(|name| format!("    {name}: u32,\n")).collect();
        let places = self.most_places();
        format!(
            "struct Rooms {{\n{rooms}}}
struct WorldRecords {{\n{records}}}
struct Gathered {{
    members: u32,
    @align({ALIGNMENT}) rooms: Rooms,
    @align({ALIGNMENT}) worlds: array<WorldRecords, {places}>,
}}
struct SpacedClock {{
    @size({CLOCK_BYTES}) now: Clock,
}}
alias Clocks = array<SpacedClock, {places}>;
var<uniform> {GATHERED}: Gathered;
{alone}"
        )
    }
}
