//! The sizes past which input is refused. docs/limits.md states each one.

pub const PEOPLE: usize = 5_000_000;
/// People with a position of their own, in one scenario file or table.
pub const LISTED: usize = 1_000_000;
pub const VERTICES: usize = 1_000_000;
/// Of a DXF file on all its layers, with its blocks put in place.
pub const ENTITIES: usize = 10_000_000;
/// Metres. Beyond it, single precision is coarser than half a millimetre.
pub const EXTENT: f64 = 10_000.0;
/// A plan or a table.
pub const FILE_BYTES: u64 = 64 << 20;
pub const NESTING: usize = 32;
/// Seconds.
pub const DURATION: f64 = 86_400.0;
pub const FRAME_RATE: f64 = 1000.0;
/// Exits, doors, lifts and counting lines together. They share a uniform buffer with the flights' counters.
pub const GATES: usize = 2048;
/// Floors, landings and flights together.
pub const SURFACES: usize = 2048;
/// Those `through` one flight that winds.
pub const LINES_OF_A_FLIGHT: usize = 200;
/// The people of one crowd who wait for a helper. Each is a goal with routes of its own.
pub const HELPED: usize = 1000;
/// And entries of smoke.
pub const HAZARDS: usize = 256;
/// The frames of one slice, and the values of all planes that are used at one moment.
pub const SMOKE_FRAMES: u64 = 1_000_000;
pub const SMOKE_VALUES: usize = 16_000_000;
/// The triangles of each space × its ways out × size classes. An entry takes 24 bytes.
pub const ROUTE_ENTRIES: usize = 100_000_000;
/// A file of trajectories; or a scenario, which as run holds all its plans and tables.
pub const LARGE_FILE_BYTES: u64 = 256 << 20;
pub const TRACK_POINTS: usize = 20_000_000;
/// Pixels.
pub const PICTURE_WIDTHS: std::ops::RangeInclusive<u64> = 200..=8000;
/// Of one sweep.
pub const DESIGNS: u64 = 10_000;
pub const RUNS: u64 = 1_000_000;
