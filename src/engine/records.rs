//! The records that the engines keep about a run, and those that they hand back.

use crate::model::layout::{constants, records};
use glam::Vec2;

constants! {
    /// A door can close on someone whose centre is this near, where routes cannot tell its sides apart, m.
    CAUGHT: f32 = 0.6 * crate::world::marks::DOOR_THICKNESS as f32;
    /// They are eased out to their own side by this much a step, m.
    EASING: f32 = 0.01;
    /// The head of the tally, which is one array of counters: people admitted in this step, patches with
    /// people in them, and kernels that the adapter cut short.
    ADMITTED: u32 = 0;
    OCCUPIED: u32 = 1;
    CUT_SHORT: u32 = 2;
    TALLY_HEAD: u32 = 4;
    /// Then, for each gate: passages each way, the complement of the first one's step, the last one's
    /// step, and the best bid for the next permit. All start at zero; the passages are signed.
    FORWARD: u32 = 0;
    BACKWARD: u32 = 1;
    FIRST: u32 = 2;
    LAST: u32 = 3;
    BID: u32 = 4;
    PER_GATE: u32 = 5;
    /// A bid holds an id in this many bits, under the bidder's distance.
    ID_BITS: u32 = 23;

    /// A patch is congested from this many people/m² up.
    CONGESTED: f32 = 3.0;
    /// Someone may enter once everyone is this share of the two radii away.
    ROOM_TO_ENTER: f32 = 0.8;
    /// A bid for a door's permit is made this many steps before reaching it.
    STEPS_AHEAD: f32 = 4.0;
    /// In a corner, sliding may take a centre this far into the skin, m.
    SKIN_SLACK: f32 = 0.004;
    /// The most triangles that one step crosses.
    LONGEST_WALK: u32 = 256;
    /// Someone on the detour goes back to a plain route, which is steadier, once that takes at most this many times as long.
    REJOIN: f32 = 1.05;
    /// Panic speeds people up on stairs by at most this factor.
    STAIR_HASTE: f32 = 1.5;
    /// The bit of a claim to lead that only the leader sets, and the scale of panic in a muster.
    INCUMBENT: u32 = 1 << 31;
    PANIC_SCALE: f32 = 512.0;
    /// A navigation point is forbidden in a hazard's dangerous area, and this share of its radius beyond.
    FORBIDDEN_MARGIN: f32 = 0.3;
    /// The chance in a tick that a wanderer turns, when free and when blocked.
    TURN_FREELY: f32 = 0.0625;
    TURN_BLOCKED: f32 = 0.5;
}

records! {
    /// What stays the same through a run.
    Setup {
        seed: u32,
        step: f32,
        steps_per_tick: u32,
        people: u32,
        triangles: u32,
        goals: u32,
        choices: u32,
        hazards: u32,
        gates: u32,
        /// Whether any gate ever closes, or has a flow limit.
        gates_hold: u32,
        spots: u32,
        alarm: f32,
        tires: u32,
        feels: u32,
        reach: f32,
        largest_person: f32,
        /// The cell after the last of the grid, which holds the vehicles.
        vehicle_cell: u32,
        has_vehicles: u32,
        perception: f32,
        sight_reach: f32,
        /// The lengths of the lists that only some scenarios have; `memory` is for each person.
        memory: u32,
        groups: u32,
        searches: u32,
        landmarks: u32,
    }

    Clock {
        step: u32,
        present: u32,
        /// The bodies that the last step wrote, those who left in it included.
        moved: u32,
        /// People present, summed over the steps, in two halves.
        agent_steps_low: u32,
        agent_steps_high: u32,
    }

    /// Who may pass a gate with a flow limit next.
    Permit {
        holder: u32,
        credit: f32,
        passed: u32,
        unused: u32,
    }

    /// How far a person has got with finding the way. Indexed by id.
    Search {
        lost: u32,
        /// The navigation point headed for, and the last two passed.
        point: u32,
        passed: u32,
        passed_before: u32,
    }

    /// One person in a snapshot. Indexed by id.
    Sample {
        position: Vec2,
        floor: u32,
        speed: f32,
        panic: f32,
        strength_used: f32,
        heart_rate: f32,
        pressure: f32,
        /// The share of their maximum speed that the person has lost.
        fatigue: f32,
        /// The status, the state and whether the person wants to walk, a byte each.
        flags: u32,
    }

    /// The highest values that a patch has had.
    Peak {
        density: f32,
        panic: f32,
        /// The seconds for which it has been congested.
        congested: f32,
    }
}

impl Clock {
    pub fn agent_steps(&self) -> u64 {
        u64::from(self.agent_steps_high) << 32 | u64::from(self.agent_steps_low)
    }
}

impl Sample {
    pub fn status(&self) -> u32 {
        self.flags & 0xff
    }

    pub fn state(&self) -> u32 {
        self.flags >> 8 & 0xff
    }

    pub fn is_walking(&self) -> bool {
        self.flags >> 16 != 0
    }
}
