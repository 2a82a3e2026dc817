//! From a checkpoint's lists to a simulation. People are put back by position and surface, so the plan may be meshed
//! otherwise than it was.

use super::checkpoint::Checkpoint;
use crate::engine::State;
use crate::engine::records::{Clock, PER_GATE, Peak, Permit, Setup, TALLY_HEAD, THERE, Ticket};
use crate::engine::schema::Life;
use crate::error::Result;
use crate::model::infection::{BY_UNKNOWN, NOT_INFECTED};
use crate::model::records::{BUCKETS, Body, CARRIED, HELPING, LEFT, Mind, NONE, SHELTERING, STAYING, WAITING};
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::world::goals::Goal;
use crate::world::located::{Location, carried_over};
use crate::world::mesh::Mesh;
use crate::world::records::LOOKOUT;
use crate::world::routes::{Census, Memory, QueueLog};
use crate::world::{World, format_1};
use bytemuck::cast_slice;
use glam::Vec2;
use std::sync::Arc;

/// Of all that the engines' and the planner's numbers refer to.
pub fn fingerprint(world: &World) -> u32 {
    let terrain = &world.terrain;
    let mut checksum = crc32fast::Hasher::new();
    checksum.update(cast_slice(&terrain.mesh.corners));
    for space in &terrain.ways.spaces {
        checksum.update(cast_slice(&[space.first_field, space.triangles, space.layers, space.means]));
    }
    for way in &terrain.ways.list {
        checksum.update(cast_slice(&[way.space, way.layer, way.beyond]));
    }
    checksum.update(cast_slice(
        &[terrain.thresholds.len(), terrain.landmarks.points.len(), world.people.kinds.len()].map(|it| it as u32),
    ));
    checksum.finalize()
}

/// Where the stored bodies, peaks and navigation points were.
#[derive(Default)]
struct Whereabouts {
    surfaces: Vec<u32>,
    peaks: Vec<Location>,
    landmarks: Vec<Location>,
}

/// The surface that is at a place, and nearest to a height.
fn surface_under(mesh: &Mesh, place: Vec2, height: f32) -> u32 {
    let misfit = |surface: u32| {
        let is_on_it = mesh.locate(surface, place).is_some();
        (mesh.surfaces[surface as usize].height_at(place) - height).abs() + if is_on_it { 0.0 } else { 0.05 }
    };
    let near = mesh.patches_near(place - 0.1, place + 0.1).map(|patch| mesh.surface_of(patch));
    near.min_by(|&a, &b| misfit(a).total_cmp(&misfit(b))).unwrap_or(NONE)
}

impl Whereabouts {
    fn stored(checkpoint: &Checkpoint, bodies: &[Body]) -> Result<Self> {
        Ok(Self {
            surfaces: checkpoint.list("sheets", Some(bodies.len()))?,
            peaks: checkpoint.list("patches", None)?,
            landmarks: checkpoint.list("landmarks", None)?,
        })
    }

    /// Format 1 has only numbers in its mesh. Where that comes out otherwise here, a body's height still gives its surface.
    fn in_format_1(checkpoint: &Checkpoint, bodies: &[Body], world: &World) -> Self {
        let surfaces =
            bodies.iter().map(|body| surface_under(&world.terrain.mesh, body.position, body.height)).collect();
        match format_1::mesh_of(&world.spec, &world.terrain).filter(|old| old.mesh.checksum() == checkpoint.header.mesh)
        {
            Some(old) => Self { surfaces, peaks: Location::of_patches(&old.mesh), landmarks: old.landmarks },
            None => Self { surfaces, ..Default::default() },
        }
    }
}

fn stored_state(checkpoint: &Checkpoint, world: &mut World) -> Result<State> {
    let mut state = State::initial(world, &Setup::of(world).0);
    state.clock = checkpoint.records::<Clock>("clock", Some(1))?[0];
    state.bodies = checkpoint.records("bodies", Some(state.clock.present as usize))?;
    for (list, values) in state.lists_mut() {
        let has_another_shape = list.name == "work" && !checkpoint.has_infections();
        if list.life == Life::Lasting && !checkpoint.predates(list) && !has_another_shape {
            checkpoint.fill(list, values)?;
        }
    }
    checkpoint.take_over::<Mind, _>("minds", &mut state.strains)?;
    if !checkpoint.has_forces() {
        // The old pressure was another sum, of softer bodies.
        for body in &mut state.bodies {
            body.pressure = 0.0;
        }
    }
    if !checkpoint.has_infections() {
        let stored: Vec<[f32; BUCKETS as usize]> = checkpoint.list("work", Some(state.minds.len()))?;
        state.work = stored.into_iter().flat_map(|of_all| [of_all, [0.0; BUCKETS as usize]]).flatten().collect();
        for strain in &mut state.strains {
            strain.cause = if strain.peak_panic > 0.0 { BY_UNKNOWN } else { NOT_INFECTED };
            strain.sender = NONE;
        }
    }
    // The gates of flights come last, and format 1 had none.
    let permits: Vec<Permit> = checkpoint.records("permits", None)?;
    let tally: Vec<u32> = checkpoint.list("tally", None)?;
    let of_gates = tally.get(TALLY_HEAD as usize..).unwrap_or_default().chunks_exact(checkpoint.counters_of_a_gate());
    for (gate, (permit, counters)) in permits.into_iter().zip(of_gates).enumerate().take(state.permits.len()) {
        state.permits[gate] = permit;
        let first = (TALLY_HEAD + gate as u32 * PER_GATE) as usize;
        state.tally[first..][..PER_GATE as usize].copy_from_slice(&counters[..PER_GATE as usize]);
    }
    if checkpoint.has_tickets() {
        let counters = world.people.stays.counters as usize;
        let stored = tally.len().checked_sub(counters).ok_or_else(|| checkpoint.misfit("tally"))?;
        let first = state.tally.len() - counters;
        state.tally[first..].copy_from_slice(&tally[stored..]);
    }
    take_up_old_stays(&checkpoint.ends_of_stays()?, world, &mut state);
    state.spots = world.people.spots_after(|id| state.minds[id as usize].status != WAITING);
    if checkpoint.format >= 2 {
        world.people.origins = checkpoint.list("origins", Some(state.minds.len()))?;
    }
    Ok(state)
}

/// Gives a ticket to those who stayed at a waypoint before there were any. Those in a refuge find it again.
fn take_up_old_stays(ends: &[f32], world: &World, state: &mut State) {
    for ((mind, ticket), (person, &until)) in
        state.minds.iter_mut().zip(&mut state.tickets).zip(world.people.traits.iter().zip(ends))
    {
        if until > 0.0
            && mind.leg < person.last_leg
            && let Goal::Waypoint(waypoint) = world.terrain.goals.list[world.people.legs[mind.leg as usize] as usize]
        {
            mind.activity = if world.people.stays.list[waypoint].kind == LOOKOUT { HELPING } else { STAYING };
            *ticket =
                Ticket { waypoint: waypoint as u32, leg: mind.leg, phase: THERE, until, has_stopped: 1, ..*ticket };
        }
    }
}

/// Finds everyone on today's mesh, and lets them forget the ways that they had chosen on the old one.
fn relocate(checkpoint: &Checkpoint, world: &World, state: &mut State, surfaces: &[u32]) -> Result<()> {
    let mesh = &world.terrain.mesh;
    let mut bodies = Vec::new();
    for (body, &surface) in state.bodies.iter().zip(surfaces).filter(|(body, _)| !body.is_leaving()) {
        let found = mesh.locate_near(surface, body.position);
        if body.field == CARRIED {
            // Such a body may be in a wall, and is given its triangle anew in each tick.
            bodies.push(Body { triangle: found.unwrap_or(0), ..*body });
            continue;
        }
        let triangle = found.ok_or_else(|| checkpoint.misfit("bodies"))?;
        let position = mesh.triangles[triangle as usize].nearest_to(body.position);
        bodies.push(Body { triangle, position, field: NONE, ..*body });
    }
    state.bodies = bodies;
    for care in state.cares.iter_mut().filter(|care| care.triangle != NONE) {
        let triangle_at =
            |place: Vec2, height: f32| mesh.locate_near(surface_under(mesh, place, height), place).unwrap_or(0);
        care.triangle = triangle_at(care.position, care.height);
        care.recent_triangle = triangle_at(care.recent, care.recent_height);
        care.behind_triangle = triangle_at(care.behind, care.behind_height);
    }
    for (id, mind) in state.minds.iter_mut().enumerate().filter(|(_, mind)| mind.status != LEFT) {
        // Someone who stays at a waypoint keeps a way to it, which says what they stay for.
        let waypoint = state.tickets.get(id).filter(|_| !mind.chooses_ways()).map(|ticket| ticket.waypoint);
        let way = waypoint.and_then(|waypoint| world.terrain.ways.list.iter().position(|way| way.waypoint == waypoint));
        mind.goal = if mind.activity == SHELTERING { mind.goal } else { NONE };
        mind.way = way.map_or(NONE, |way| way as u32);
        mind.committed_until = 0.0;
    }
    for party in &mut state.parties {
        party.goal = NONE;
        party.ways = glam::UVec4::splat(NONE);
    }
    for group in &mut state.groups {
        group.way = NONE;
    }
    for search in &mut state.searches {
        search.point = NONE;
        search.passed = NONE;
        search.passed_before = NONE;
    }
    Ok(())
}

fn planning(checkpoint: &Checkpoint) -> Result<(Memory, Option<Census>)> {
    let memory = Memory {
        planned_at: checkpoint.header.replanned_at,
        loads: checkpoint.list("loads", None)?,
        weights: checkpoint.list("weights", None)?,
        reaches: checkpoint.list("reaches", None)?,
        queues: checkpoint.list("queues", None)?,
        full: checkpoint.list("full", None)?,
        filled_at: checkpoint.header.filled_at,
        tallies: checkpoint.list("waits", None)?,
        ..Default::default()
    };
    let counts = checkpoint.list("next_counts", None)?;
    let queues = checkpoint.list("next_queues", None)?;
    let full = checkpoint.list("next_full", None)?;
    Ok((memory, checkpoint.header.counted_at.map(|step| Census { step, counts, queues, full })))
}

/// Also returns what the results must say of how the run was taken up.
pub fn simulation(
    checkpoint: &Checkpoint,
    mut world: World,
    processor: &Processor,
) -> Result<(Simulation, Vec<String>)> {
    let header = &checkpoint.header;
    let mut state = stored_state(checkpoint, &mut world)?;
    let stored = if checkpoint.format < 2 {
        Whereabouts::in_format_1(checkpoint, &state.bodies, &world)
    } else {
        Whereabouts::stored(checkpoint, &state.bodies)?
    };
    let peaks: Vec<Peak> = checkpoint.records("peaks", None)?;
    state.peaks = carried_over(&peaks, &stored.peaks, &Location::of_tiles(&world.terrain.tiling));
    state.visits =
        carried_over(&checkpoint.list("visits", None)?, &stored.landmarks, &world.terrain.landmarks.locations);

    let time = world.spec.model.time_at(state.clock.step);
    let version = env!("CARGO_PKG_VERSION");
    let knows_stays = checkpoint.has_tickets() || state.tickets.is_empty();
    let is_exact =
        checkpoint.format >= 3 && knows_stays && header.version == version && header.mesh == fingerprint(&world);
    let mut remarks = Vec::new();
    if header.version != version {
        remarks.push(format!(
            "this run was made by Throng {} until {time} s and by {version} from there, so it is not what either gives alone; run it again for figures of one version",
            header.version
        ));
    } else if !is_exact {
        remarks.push(format!("from {time} s on this run used another mesh of the plan, so it is not quite what an uninterrupted one gives"));
    }
    if checkpoint.format < 2 && !world.spec.stair.is_empty() {
        remarks.push(format!("the counts of stairs begin at {time} s"));
    }
    if !checkpoint.has_forces() {
        remarks.push(format!("the figures of force begin at {time} s"));
    }
    if !knows_stays {
        remarks.push(format!("the figures of waypoints and refuges begin at {time} s, and so do the times at which people reached a refuge"));
    }
    if !checkpoint.has_crowdings() {
        remarks.push(format!("the crowdings begin at {time} s"));
    }
    if !checkpoint.has_infections() && world.spec.model.feels() {
        remarks.push(format!("the infections are not known of those who had felt any panic by {time} s"));
    }
    if stored.peaks.is_empty() {
        remarks.push(format!(
            "the peaks of density and panic begin at {time} s, since the plan cannot be meshed here as it was"
        ));
    }

    let (memory, census) = if is_exact {
        for (list, values) in state.lists_mut().filter(|(list, _)| list.life == Life::OnThisMesh) {
            checkpoint.fill(list, values)?;
        }
        planning(checkpoint)?
    } else {
        relocate(checkpoint, &world, &mut state, &stored.surfaces)?;
        // On another mesh, as many places may be others.
        let has_same_places = checkpoint.has_waits() && header.mesh == fingerprint(&world);
        let tallies = if has_same_places { checkpoint.list("waits", None)? } else { Vec::new() };
        if tallies.len() != QueueLog::new(&world, Vec::new()).names.len() {
            remarks.push(format!("the figures of queues begin at {time} s"));
        }
        (Memory { planned_at: state.clock.step, tallies, ..Default::default() }, None)
    };
    let world = Arc::new(world);
    let mut simulation = Simulation::from_state(world.clone(), state, memory, census, processor)?;
    if !is_exact {
        simulation.settle()?;
    }
    Ok((simulation, remarks))
}
