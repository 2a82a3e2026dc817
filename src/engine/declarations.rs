//! Each list of the state and each stage, declared once. Buffers, dispatches, loading, saving, checkpoints and `validate`
//! follow from here. docs/architecture.md shows how to add one.

use super::records::{CELL_RUN, Car, Care, Dose, Occupancy, Party, Peak, Permit, Rider, SENDER_RUN, Search, Ticket};
use super::schema::Width::{OneEach, PairsInSight, Present};
use super::schema::{Each, List, Values, lists, stages};
use crate::model::records::{Body, Group, Mind, Sender, Sense, Strain, WORK_KEPT};
use crate::world::World;
use crate::world::records::{QUEUE_ROW, Spot};
use crate::world::routes::Count;
use glam::Vec3;

lists! { |setup, world|
    /// Those present, sorted by cell and id.
    bodies: [Body; setup.people], OnThisMesh, Each::Body;
    minds: [Mind; setup.people], Lasting, Each::Person;
    strains: [Strain; setup.people], Lasting, Each::Person;
    doses: [Dose; setup.doses], Lasting, Each::Person;
    work: [f32; setup.people * WORK_KEPT], Lasting, Each::Person;
    /// What the emotion model remembers.
    memory: [f32; setup.people * setup.memory], Lasting, Each::Person;
    groups: [Group; setup.groups], Lasting, Each::Other("group");
    searches: [Search; setup.searches], Lasting, Each::Person;
    /// The people who have passed each.
    visits: [u32; setup.landmarks], OnThisMesh, Each::Other("navigation point");
    cars: [Car; setup.cars], Lasting, Each::Other("car");
    riders: [Rider; setup.riders], Lasting, Each::Person;
    cares: [Care; setup.cares], Lasting, Each::Person;
    tickets: [Ticket; setup.tickets], Lasting, Each::Person;
    parties: [Party; setup.parties], Lasting, Each::Other("party");
    spots: [Spot; setup.spots], Derived, Each::Other("spot");
    permits: [Permit; setup.gates], OnThisMesh, Each::Other("gate");
    tally: [u32; setup.counters], OnThisMesh, Each::Other("counter");
    peaks: [Peak; tiles(world)], OnThisMesh, Each::Other("tile");
    occupancies: [Occupancy; setup.coarse_tiles], OnThisMesh, Each::Other("coarse tile");
    /// Where crowds spread, the detour that each last chose.
    detours: [f32; if setup.coarse_tiles > 0 { setup.people } else { 0 }], OnThisMesh, Each::Person;
    /// Where each last got somewhere, and when.
    anchors: [Vec3; setup.people], Lasting, Each::Person;
    /// Where each cell's bodies start, and then their number.
    starts: [u32; setup.vehicle_cell + 2], Derived, Each::Other("cell");
    /// The bodies after a step's motion, and then those who were let in.
    moved: [Body; setup.people], Passing, Each::Body;
    senses: [Sense; setup.people], Passing, Each::Body;
    /// Of the tiles that hold anyone.
    census: [Count; tiles(world).min(setup.people as usize)], Passing, Each::Other("tile");
    queues: [u32; setup.rows() * QUEUE_ROW as usize], Passing, Each::Other("queue");
}

stages! { |setup, world|
    /// Steer along the route, add the forces, integrate, and walk the mesh.
    Motion {
        each: Step,
        when: true,
        writes: [moved],
        kernels: [motion.motion: Present],
    }
    /// Let the people of sources in where there is room.
    Admit {
        each: Tick,
        when: !world.people.spots.is_empty(),
        writes: [moved, spots, minds, strains],
        kernels: [admit.admit: OneEach(|setup| setup.spots)],
    }
    /// Sort the bodies by cell, retire those who left, and advance the clock.
    Bin {
        each: Step,
        when: true,
        writes: [bodies, starts, minds, strains],
        kernels: [bin.scan_cells: OneEach(|setup| runs(setup.vehicle_cell + 1, CELL_RUN)), bin.reorder: Present],
    }
    /// Give out the permits of gates with a flow limit.
    Gates {
        each: Step,
        when: world.terrain.schedule.gates(0).iter().any(|gate| gate.per_step > 0.0),
        writes: [permits],
        kernels: [gates.permit: OneEach(|setup| setup.gates)],
    }
    /// Evaluate the hazard field.
    Hazard {
        each: Tick,
        when: can_frighten(world),
        writes: [senses],
        kernels: [hazard.feel_hazards: Present],
    }
    /// Sample the smoke, and add to the doses.
    Smoke {
        each: Tick,
        when: world.terrain.smoke.is_present(),
        writes: [doses, senses, minds],
        kernels: [smoke.breathe: Present],
    }
    /// Muster each group, and find its leader.
    Groups {
        each: Tick,
        when: world.people.groups > 0,
        writes: [groups, senses],
        kernels: [
            groups.muster: Present,
            groups.elect: OneEach(|setup| setup.groups),
            groups.span_groups: Present,
            groups.see_leaders: Present,
        ],
        scratch: [musters: [[u32; 6]; setup.groups]],
    }
    /// Sum the doses from the people in sight.
    Contagion {
        each: Tick,
        when: is_contagious(world),
        writes: [senses],
        kernels: [
            senders.reduce_senders: OneEach(|setup| runs(setup.people, SENDER_RUN)),
            senders.gather_senders: OneEach(|setup| runs(setup.people, SENDER_RUN)),
            contagion.contagion: PairsInSight,
        ],
        scratch: [senders: [Sender; setup.people], running_sums: [[u32; 4]; setup.people + 1]],
    }
    /// Keep the members of each party together.
    Parties {
        each: Tick,
        when: !world.people.parties.is_empty(),
        writes: [parties, senses, minds],
        kernels: [parties.muster_parties: OneEach(|setup| setup.parties), parties.keep_together: Present],
    }
    /// Let wardens alarm whom they see.
    Alert {
        each: Tick,
        when: !world.people.alerts.is_empty(),
        writes: [minds],
        kernels: [alert.alert: Present],
    }
    /// Give out the places at waypoints, and call the next in each line.
    Tickets {
        each: Tick,
        when: !world.people.stays.list.is_empty(),
        writes: [tickets],
        kernels: [tickets.show_tickets: Present, tickets.hand_out: OneEach(|setup| setup.stays)],
    }
    /// Lead people to their places, and out of the way of those who pass.
    Guide {
        each: Tick,
        when: !world.people.stays.list.is_empty(),
        writes: [tickets, senses],
        kernels: [guide.guide: Present],
    }
    /// Smooth the density, and turn people to where there is room.
    Spread {
        each: Tick,
        when: world.spreads(),
        writes: [occupancies, senses, detours],
        kernels: [
            occupancy.count_occupants: Present,
            occupancy.sweep_tiles: OneEach(|setup| setup.coarse_tiles),
            occupancy.renew_tiles: OneEach(|setup| setup.coarse_tiles),
            spread.spread: Present,
        ],
        scratch: [occupants: [[i32; 4]; setup.coarse_tiles], smoothed: [[f32; 4]; setup.coarse_tiles]],
    }
    /// Charge the work done, and set heart rate and tiredness.
    Strength {
        each: Tick,
        when: true,
        writes: [work, strains, minds],
        kernels: [strength.charge_work: Present],
    }
    /// Update panic and its state.
    Emotion {
        each: Tick,
        when: can_frighten(world),
        writes: [memory, strains, minds],
        kernels: [emotion.update_panic: Present],
    }
    /// Choose a way, a speed and a direction.
    Decide {
        each: Tick,
        when: true,
        writes: [bodies, minds],
        kernels: [decide.decide: Present],
    }
    /// Find who has infected whom.
    Trace {
        each: Tick,
        when: is_contagious(world),
        writes: [strains],
        kernels: [trace.trace: PairsInSight],
    }
    /// Take calls, run the cars, and carry their riders.
    Lifts {
        each: Tick,
        when: !world.terrain.lifts.list.is_empty(),
        writes: [bodies, cars, riders, minds],
        kernels: [lifts.call_lifts: Present, lifts.run_cars: OneEach(|setup| setup.lifts), lifts.ride: Present],
        scratch: [calls: [[u32; 6]; world.terrain.lifts.stops.len()]],
    }
    /// Let helpers take up and move those who wait for them.
    Help {
        each: Tick,
        when: !world.people.fetches.is_empty(),
        writes: [bodies, cares, minds],
        kernels: [help.note_charges: Present, help.attend: Present],
    }
    /// Lead people from one navigation point to the next.
    Wayfind {
        each: Tick,
        when: !world.terrain.landmarks.points.is_empty(),
        writes: [bodies, searches, visits],
        kernels: [wayfind.pass_points: Present, wayfind.choose_points: Present],
    }
    /// Count people by tile, for heat maps and weighted paths.
    Census {
        each: Second,
        when: true,
        writes: [census, peaks],
        kernels: [census.count_people: Present, census.keep_peaks: Present, census.clear_sums: Present],
        scratch: [sums: [[u32; 6]; tiles(world)]],
    }
    /// Count the people bound for each way, by when they are due there.
    Queues {
        each: Replanning,
        when: true,
        writes: [queues],
        kernels: [queues.clear_queues: OneEach(|setup| setup.rows() as u32), queues.count_queues: Present],
    }
}

/// The threads of a scan. There is one more than there are whole runs, to write the total.
const fn runs(items: u32, run: u32) -> u32 {
    items / run + 1
}

fn tiles(world: &World) -> usize {
    world.terrain.tiling.tiles.len()
}

fn can_frighten(world: &World) -> bool {
    world.terrain.smoke.is_present() || !world.terrain.hazards.is_empty() || world.spec.model.feels()
}

fn is_contagious(world: &World) -> bool {
    world.spec.model.emotion().sight().is_some()
}
