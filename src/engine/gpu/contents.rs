//! What one world needs of the device's memory, and what that holds at the start.

use super::device::{Device, describe};
use super::records::{Arrival, BLOCK_SUM_SPACING, GROUP, Offsets, aggregate_words, contagion_work};
use super::uniforms::{CLOCK_BYTES, uniform_name};
use crate::engine::records::{CELL_RUN, SENDER_RUN, Sample, Setup};
use crate::engine::{LISTS, StageList};
use crate::error::{Error, Result};
use crate::model::records::{Mind, NONE, Traits};
use crate::world::World;
use crate::world::records::{FORECAST_ROW, Gate, Grid, Route, SoftRoute};
use crate::world::zones::Zones;
use bytemuck::{Pod, bytes_of, cast_slice};
use std::borrow::Cow;

/// So many are within 7 m at 8 people/m². A smaller crowd needs no slices, however far it sees.
const IN_SIGHT_IN_A_SLICE: usize = 1250;

/// One world's share of a buffer.
pub struct Part<'a> {
    pub name: &'static str,
    pub items: usize,
    pub item_bytes: usize,
    pub is_uniform: bool,
    /// The rest is zeros.
    pub start: Cow<'a, [u8]>,
}

pub struct Contents<'a> {
    pub parts: Vec<Part<'a>>,
    /// The gathered uniforms, by name.
    pub records: Vec<(String, Vec<u8>)>,
    pub offsets: Offsets,
    /// Of any one dispatch, in people.
    pub longest_work: usize,
}

impl<'a> Part<'a> {
    fn zeros(name: &'static str, items: usize, item_bytes: usize) -> Self {
        Self { name, items, item_bytes, is_uniform: false, start: Cow::default() }
    }

    fn empty<T>(name: &'static str, items: usize) -> Self {
        Self::zeros(name, items, size_of::<T>())
    }

    fn holding<T: Pod>(name: &'static str, items: &'a [T]) -> Self {
        Self { start: cast_slice(items).into(), ..Self::empty::<T>(name, items.len()) }
    }

    fn copy_of<T: Pod>(name: &'static str, items: &[T]) -> Self {
        Self { start: cast_slice(items).to_vec().into(), ..Self::empty::<T>(name, items.len()) }
    }

    fn uniform(self) -> Self {
        Self { is_uniform: true, ..self }
    }
}

impl<'a> Contents<'a> {
    pub fn of(device: &Device, world: &'a World, setup: &Setup, grid: &Grid) -> Result<Self> {
        let terrain = &world.terrain;
        let people = setup.people as usize;
        let largest_record = size_of::<Mind>().max(size_of::<Traits>()).max(4 * setup.memory as usize);
        let most = device.largest_binding() as usize / largest_record;
        if people > most {
            return Err(Error::input(format!(
                "{people} people are too many for {}, where at most {most} fit; use fewer, or --backend cpu",
                describe(&device.info)
            )));
        }
        // On the software adapter, a slice of a crowd at 8 people/m² stays well within the loop limit. On hardware,
        // it stays within a submission.
        let slices = if device.is_software {
            ((setup.perception * setup.perception / 50.0).ceil() as usize).min(people.div_ceil(IN_SIGHT_IN_A_SLICE))
        } else {
            contagion_work(setup).div_ceil(device.work_per_submission)
        }
        .max(1);
        let (tables, offsets) = tables(world, setup, slices as u32);

        let mut parts = Vec::new();
        for list in LISTS {
            // What the sort counts follows the tally in its buffer.
            let items =
                if list.name == "tally" { offsets.keys as usize + 3 * people } else { (list.room)(setup, world) };
            parts.push(Part::zeros(list.name, items, list.item_bytes));
        }
        for scratch in StageList::of(world).stages().flat_map(|stage| stage.declaration().scratch) {
            parts.push(Part::zeros(scratch.name, (scratch.room)(setup, world), scratch.item_bytes));
        }
        let arrival = |&id: &u32| Arrival {
            id,
            due: world.people.traits[id as usize].due,
            radius: world.people.traits[id as usize].radius,
        };
        let first_surfaces: Vec<u32> = world.people.origins.iter().map(|origin| origin.surface).collect();
        parts.extend([
            Part::zeros("clock", 1, CLOCK_BYTES).uniform(),
            Part::empty::<u32>("width", 3),
            Part::empty::<[u32; 4]>("block_sums", people / (GROUP * SENDER_RUN) as usize + 2),
            // What the host orders.
            Part::empty::<Sample>("samples", people),
            Part::empty::<u32>("aggregate", aggregate_words(setup)),
            Part::empty::<u64>("replay_frame", setup.replay_frame_bytes() / 8),
            // What the host writes during a run.
            Part::empty::<f32>("smoke_values", 2 * terrain.smoke.values),
            Part::empty::<Gate>("gates", terrain.schedule.gates(0).len()).uniform(),
            Part::empty::<Route>("routes", terrain.ways.entries),
            Part::empty::<SoftRoute>("soft_routes", if world.spreads() { terrain.ways.entries } else { 0 }),
            Part { items: tables.len() + setup.rows() * FORECAST_ROW as usize, ..Part::copy_of("tables", &tables) },
            Part::holding("traits", &world.people.traits),
            Part::copy_of("first_surfaces", &first_surfaces),
            Part::copy_of("queued", &world.people.queued.iter().map(arrival).collect::<Vec<_>>()),
            Part::holding("triangles", &terrain.mesh.triangles),
            Part::holding("hazards", &terrain.hazards).uniform(),
        ]);

        let of_engine = [
            ("setup", bytes_of(setup)),
            ("grid", bytes_of(grid)),
            ("sight_grid", bytes_of(&terrain.walls.sight_grid)),
            ("offsets", bytes_of(&offsets)),
        ];
        let of_model = world.spec.model.groups().into_iter().map(|(table, group)| (table, group.bytes()));
        let records = of_engine.into_iter().chain(of_model).map(|(name, bytes)| (uniform_name(name), bytes.to_vec()));
        let longest_work = people.max(contagion_work(setup) / slices);
        Ok(Self { parts, records: records.collect(), offsets, longest_work })
    }
}

fn tables(world: &World, setup: &Setup, slices: u32) -> (Vec<u32>, Offsets) {
    let walls = &world.terrain.walls;
    let mesh = &world.terrain.mesh;
    let mut words = Vec::new();
    let mut add = |list: &[u32]| {
        words.extend(list);
        (words.len() - list.len()) as u32
    };
    let counts = setup.counters;
    let cells = setup.vehicle_cell + 1;
    let blocks = cells / (GROUP * CELL_RUN) + 1;
    let zones = Zones::of(&world.terrain.marks.zones);
    let (terrain, people) = (&world.terrain, &world.people);
    let party_numbers: Vec<u32> = (0..if setup.parties > 0 { setup.people } else { 0 })
        .map(|id| people.party_of(id).map_or(NONE, |number| number as u32))
        .collect();
    let offsets = Offsets {
        walls: add(cast_slice(&walls.walls)),
        near: add(&walls.near),
        sight_starts: add(&walls.sight_starts),
        in_sight: add(&walls.in_sight),
        tiles: add(cast_slice(&terrain.tiling.tiles)),
        tile_neighbours: add(&terrain.tiling.neighbours),
        covers: add(cast_slice(&terrain.tiling.covers)),
        cover_entries: add(&terrain.tiling.entries),
        coarse_tiles: add(cast_slice(&terrain.coarse_tiling.tiles)),
        coarse_neighbours: add(&terrain.coarse_tiling.neighbours),
        coarse_borders: add(cast_slice(&terrain.coarse_tiling.borders)),
        coarse_covers: add(cast_slice(&terrain.coarse_tiling.covers)),
        coarse_cover_entries: add(&terrain.coarse_tiling.entries),
        openness: add(cast_slice(&terrain.openness)),
        of_stairs: add(&terrain.of_stairs),
        of_escalators: add(&terrain.of_escalators),
        headways: add(cast_slice(&people.headways)),
        legs: add(&world.people.legs),
        landmarks: add(cast_slice(&world.terrain.landmarks.points)),
        landmark_starts: add(&world.terrain.landmarks.starts),
        landmarks_in_view: add(&world.terrain.landmarks.in_view),
        thresholds: add(cast_slice(&world.terrain.thresholds)),
        spaces: add(cast_slice(&world.terrain.ways.spaces)),
        ways: add(cast_slice(&world.terrain.ways.list)),
        kinds: add(cast_slice(&people.kinds)),
        zones: add(cast_slice(&zones.list)),
        band_starts: add(&zones.band_starts),
        zone_edges: add(cast_slice(&zones.edges)),
        surfaces: add(cast_slice(&mesh.surfaces)),
        quotas: add(cast_slice(&terrain.schedule.quotas)),
        services: add(cast_slice(&terrain.schedule.services)),
        lifts: add(cast_slice(&terrain.lifts.list)),
        stops: add(cast_slice(&terrain.lifts.stops)),
        stays: add(cast_slice(&people.stays.list)),
        stay_numbers: add(cast_slice(&people.stays.numbers)),
        fetches: add(cast_slice(&people.fetches)),
        alerts: add(cast_slice(&people.alerts)),
        stay_places: add(cast_slice(&people.stays.places)),
        party_numbers: add(&party_numbers),
        probes: add(cast_slice(&terrain.smoke.probes)),
        grid_lines: add(cast_slice(&terrain.smoke.grid_lines)),
        probe_list_starts: add(&terrain.smoke.list_starts),
        probe_lists: add(&terrain.smoke.lists),
        forecast: add(&[]),
        counts,
        heads: counts + cells,
        block_sums: counts + 2 * cells,
        keys: counts + 2 * cells + BLOCK_SUM_SPACING * blocks,
        slices,
        two: 2,
    };
    (words, offsets)
}
