//! A run's setup, and its state at the start.

use super::declarations::State;
use super::records::{
    BYTES_SHOWN, Car, Care, MOST_SHOWN, PER_GATE, PER_SLOT, Party, Permit, Rider, Search, Setup, TALLY_HEAD, Ticket,
};
use super::schema::Life;
use crate::model::Model;
use crate::model::random::{Dice, mix};
use crate::model::records::{
    BUCKET_TICKS, BUCKETS, Body, Group, INSIDE, LARGEST_PERSON, Mind, NONE, SUSCEPTIBLE, Strain, TICK, Traits, WAITING,
    WORK_KEPT,
};
use crate::world::World;
use crate::world::goals::Goal;
use crate::world::people::{Place, Start};
use crate::world::records::Grid;
use glam::UVec4;

impl Setup {
    pub fn of(world: &World) -> (Self, Grid) {
        let model = &world.spec.model;
        let terrain = &world.terrain;
        let people = &world.people.traits;
        let reach = model.motion().reach();
        let largest_person = terrain.largest_person;
        let largest = people.iter().map(|person| person.radius).fold(0.0, f32::max);
        let perception = model.emotion().sight().map_or(0.0, |it| it.radius);
        // A search reads three rows whole, and narrow columns let it stop close to where its reach ends.
        let cell = glam::Vec2::new(1.0 / 3.0, 1.0) * (reach + 2.0 * largest_person);
        let grid = Grid::over(&terrain.site, cell)
            .folded((4 * people.len()).max(1024), perception.max(reach + largest + largest_person));
        let has_lifts = !terrain.lifts.list.is_empty();
        let stay_counters = TALLY_HEAD + PER_GATE * terrain.marks.gates() + PER_SLOT * terrain.schedule.slots;
        let setup = Self {
            seed: mix(world.spec.seed as u32 ^ mix((world.spec.seed >> 32) as u32)),
            step: TICK / model.steps_per_tick() as f32,
            steps_per_tick: model.steps_per_tick(),
            people: people.len() as u32,
            ways: terrain.ways.list.len() as u32,
            goals: terrain.goals.list.len() as u32,
            forecasts: world.people.forecasts(terrain) as u32,
            has_exits: (world.spec.exit.len() + world.spec.refuge.len() > 0).into(),
            hazards: terrain.hazards.len() as u32,
            gates: terrain.marks.gates(),
            gates_hold: (terrain.schedule.holds_anyone() || has_lifts).into(),
            spots: world.people.spots.len() as u32,
            unassigned_goals: terrain.goals.unassigned(),
            refuge_goal: terrain.goals.number(Goal::AnyRefuge),
            tires: model.tires().into(),
            feels: model.feels().into(),
            as_published: model.is_as_published().into(),
            fears_pressure: (model.fear_of_pressure && model.feels()).into(),
            goes_by_points: model.emotion().goes_by_points().into(),
            reach,
            largest_person,
            newtons_per_pressure: model.motion().newtons_per_pressure(),
            vehicle_cell: grid.cells() as u32,
            has_vehicles: (largest > LARGEST_PERSON).into(),
            perception,
            sight_reach: terrain.walls.sight_reach,
            memory: model.emotion().memory() as u32,
            groups: world.people.groups,
            searches: if terrain.landmarks.points.is_empty() { 0 } else { people.len() as u32 },
            landmarks: terrain.landmarks.points.len() as u32,
            lifts: terrain.lifts.list.len() as u32,
            cars: terrain.lifts.cars,
            riders: if has_lifts { people.len() as u32 } else { 0 },
            stays: world.people.stays.list.len() as u32,
            tickets: if world.people.stays.list.is_empty() { 0 } else { people.len() as u32 },
            cares: if world.people.fetches.is_empty() { 0 } else { people.len() as u32 },
            parties: world.people.parties.len() as u32,
            doses: if terrain.smoke.is_present() { people.len() as u32 } else { 0 },
            smoke_values: terrain.smoke.values as u32,
            floors: terrain.site.storeys as u32,
            zones: terrain.marks.zones.len() as u32,
            stride: (people.len() as u32).div_ceil(MOST_SHOWN).max(1),
            site_side: (terrain.site.high - terrain.site.low).max_element(),
            first_height: terrain.site.floors[0].elevation,
            tile_side: terrain.tiling.side,
            coarse_side: terrain.coarse_tiling.side,
            coarse_tiles: if world.spreads() { terrain.coarse_tiling.tiles.len() as u32 } else { 0 },
            crowding: model.crowding,
            has_responders: world.spec.crowd.iter().any(|crowd| crowd.responds()).into(),
            stay_counters,
            counters: stay_counters + world.people.stays.counters,
        };
        (setup, grid)
    }

    /// Of one frame of the replay.
    pub fn replay_frame_bytes(&self) -> usize {
        (self.people.div_ceil(self.stride) * BYTES_SHOWN) as usize
    }

    /// Of the forecast, and of the count of queues.
    pub fn rows(&self) -> usize {
        self.forecasts as usize * self.ways as usize
    }
}

impl State {
    fn zeros(world: &World, setup: &Setup) -> Self {
        let mut state = Self::default();
        for (list, values) in state.lists_mut().filter(|(list, _)| list.life != Life::Passing) {
            values.set_zeros((list.room)(setup, world));
        }
        state
    }

    /// The start of a run. Its bodies are not sorted yet, and a list that is not named here is zeros.
    pub fn initial(world: &World, setup: &Setup) -> Self {
        let people = &world.people;
        let model = &world.spec.model;
        let mind = |(id, (person, start)): (u32, (&Traits, &Start))| {
            let mut mind = Mind {
                status: WAITING,
                heart_rate: if start.is_rested { model.effort.heart_rate(person, 0.0) } else { person.calm_heart_rate },
                strength_used: start.strength_used,
                leg: start.first_leg,
                goal: NONE,
                way: NONE,
                group: start.group,
                alarmed_at: -1.0,
                started_at: -1.0,
                ..Default::default()
            };
            let lot = Dice::lot(setup.seed, id);
            mind.set_panic(start.panic, model);
            model.emotion().start(person, lot, &mut mind);
            mind.state = crate::model::emotion::state(mind.panic, model.emotion().thresholds(person, lot));
            if let Some(place) = start.place {
                mind.enter(place, 0.0);
            }
            mind
        };
        let placed = (0..)
            .zip(people.traits.iter().zip(&people.starts))
            .filter_map(|(id, (person, start))| Some(newcomer(id, person, start.place?)));
        let last_minute = |(person, start): (&Traits, &Start)| {
            let power = if start.is_rested { 0.0 } else { model.effort.calm_power(person) };
            (0..WORK_KEPT).map(move |bucket| if bucket < BUCKETS { power * TICK * BUCKET_TICKS as f32 } else { 0.0 })
        };
        let minds: Vec<Mind> = (0..).zip(people.traits.iter().zip(&people.starts)).map(mind).collect();
        let strain = |(mind, start): (&Mind, &Start)| Strain {
            peak_panic: start.panic,
            last_height: start.place.map_or(0.0, |place| place.height),
            ..Strain::at_start(mind.state != SUSCEPTIBLE)
        };
        let lifts = &world.terrain.lifts;
        let cars = lifts.list.iter().flat_map(|lift| {
            let car =
                Car { height: lifts.stops[lift.first_stop as usize].height, alighting: NONE, ..Default::default() };
            std::iter::repeat_n(car, lift.cars as usize)
        });
        let rider = |person: &Traits| Rider { radius: person.radius, called_at: -1.0, ..Default::default() };
        let party = |ids: &std::ops::Range<u32>| Party {
            ways: UVec4::splat(NONE),
            first: ids.start,
            members: ids.len() as u32,
            leader: ids.start,
            goal: NONE,
            ..Default::default()
        };
        Self {
            bodies: placed.collect(),
            strains: minds.iter().zip(&people.starts).map(strain).collect(),
            minds,
            groups: vec![Group { leader: NONE, way: NONE, ..Default::default() }; setup.groups as usize],
            searches: people.starts[..setup.searches as usize]
                .iter()
                .map(|start| Search { lost: start.lost.into(), point: NONE, passed: NONE, passed_before: NONE })
                .collect(),
            work: people.traits.iter().zip(&people.starts).flat_map(last_minute).collect(),
            cars: cars.collect(),
            riders: people.traits[..setup.riders as usize].iter().map(rider).collect(),
            cares: vec![Care { triangle: NONE, ..Default::default() }; setup.cares as usize],
            tickets: vec![Ticket::blank(); setup.tickets as usize],
            parties: people.parties.iter().map(party).collect(),
            spots: people.spots.clone(),
            permits: vec![Permit { credit: 1e3, ..Default::default() }; setup.gates as usize],
            ..Self::zeros(world, setup)
        }
    }
}

impl Mind {
    /// As for someone whose heart is calm.
    pub fn set_panic(&mut self, panic: f32, model: &Model) {
        self.panic = panic;
        (self.cognitive, self.experience) = match (model.tires(), model.is_as_published()) {
            (false, _) => (panic, 0.0),
            (true, true) => (panic, panic),
            (true, false) => model.effort.parts_of(panic),
        };
    }

    pub fn enter(&mut self, place: Place, time: f32) {
        self.status = INSIDE;
        self.entered_at = time;
        self.last_position = place.position;
    }
}

/// At rest, until the first decision.
pub fn newcomer(id: u32, person: &Traits, Place { position, height, triangle }: Place) -> Body {
    Body { position, height, radius: person.radius, id, triangle, field: NONE, ..Default::default() }
}
