//! The records that the engines keep about a run, and those that they hand back.

pub use super::service_records::*;
pub use super::stay_records::*;
use crate::model::layout::{constants, records};
use crate::model::records::TRAPPED;
use crate::world::records::Quota;
use glam::Vec2;

constants! {
    /// A door can close on someone whose centre is this near, m.
    CAUGHT: f32 = 0.06;
    /// They are eased out to their own side by this much a step, m.
    EASING: f32 = 0.01;
    /// The head of the tally, which is one array of counters: people admitted in this step, tiles with
    /// people in them, and kernels that the adapter cut short.
    ADMITTED: u32 = 0;
    OCCUPIED: u32 = 1;
    CUT_SHORT: u32 = 2;
    TALLY_HEAD: u32 = 4;
    /// Then, for each gate: passages each way, the complement of the first one's step, and the last one's
    /// step. All start at zero; the passages are signed.
    FORWARD: u32 = 0;
    BACKWARD: u32 = 1;
    FIRST: u32 = 2;
    LAST: u32 = 3;
    PER_GATE: u32 = 4;
    /// Then, for each slot of a gate with a flow limit: the best bid for its next permit, and the bid that holds it now.
    BID: u32 = 0;
    HOLDER: u32 = 1;
    PER_SLOT: u32 = 2;
    /// A bid holds an id in this many bits, under the bidder's distance.
    ID_BITS: u32 = 23;
    /// That distance is in steps of which so many make a metre, and is at most the second number of them.
    BID_STEPS: f32 = 200.0;
    FURTHEST_BID: u32 = 500;

    /// The cells and the bodies that one invocation of a scan sums. A body takes several loads, and a cell one.
    CELL_RUN: u32 = 16;
    SENDER_RUN: u32 = 2;

    /// A tile is congested from this many people/m² up.
    CONGESTED: f32 = 3.0;
    /// A self-closing door stays open this long after someone has passed, s.
    DOOR_SWING: f32 = 2.0;
    /// A bid for a door's permit is made this many steps before reaching it.
    STEPS_AHEAD: f32 = 4.0;
    /// In a corner, sliding may take a centre this far into the skin, m.
    SKIN_SLACK: f32 = 0.004;
    /// The most triangles that one step crosses.
    LONGEST_WALK: u32 = 256;
    /// Someone who has left and is still in the doorway after this long is taken out of it, s.
    LONGEST_LEAVING: f32 = 30.0;
    /// Someone who has hardly set off changes their way for this share of its cost.
    SLIGHT_GAIN: f32 = 0.02;
    /// A way that is this many seconds further than the nearest is against habit in full.
    PLAINLY_FURTHER: f32 = 3.0;
    /// What a metre costs on a flight that a person cannot use, and has been pushed onto, s.
    UNUSABLE: f32 = 1e3;
    /// The bits of `Sense::noticed`: a hazard is felt or a lethal area seen; the nearest lethal area is in sight.
    NOTICES_HAZARD: u32 = 1;
    SEES_NEAREST: u32 = 2;
    /// And the person is in thick smoke.
    IN_THICK_SMOKE: u32 = 4;
    /// Word of a hazard has come; there is enough smoke or heat to notice.
    HEARS_OF_HAZARD: u32 = 8;
    NOTICES_SMOKE: u32 = 16;
    /// `Sense::margin` where there is no lethal area, m.
    FAR_OFF: f32 = 1e6;
    /// People judge a lethal area by where its edge will be in this many seconds.
    FORESIGHT: f32 = 1.0;
    /// A lethal area a metre above or below counts as this many metres away, as on a stair.
    METRES_PER_RISE: f32 = 2.0;
    /// Someone who thinks of dashing through a lethal area counts on this share of their speed.
    DASHING: f32 = 0.5;
    /// Within this many metres of its edge they step back instead, until they have had this share of a deadly exposure.
    STEP_BACK: f32 = 1.0;
    STEPPING_BACK: f32 = 0.5;
    /// At the very edge of a lethal area, the direction away from it weighs this much more than the route.
    TURNING_AWAY: f32 = 6.0;
    /// Someone is held up below this share of their speed.
    HELD_UP: f32 = 0.3;
    /// From this urgency on, people have no patience left for a closed way.
    IMPATIENT: f32 = 0.3;
    /// Those who have some stop walking this far before it, m.
    WAITING_DISTANCE: f32 = 1.0;
    /// Panic speeds people up on stairs by at most this factor.
    STAIR_HASTE: f32 = 1.5;
    /// The bit of `Sample::group` that its leader has.
    LEADS: u32 = 1 << 31;
    /// The bit of a claim to lead that only the leader sets, and the scale of panic in a muster.
    INCUMBENT: u32 = 1 << 31;
    PANIC_SCALE: f32 = 512.0;
    /// A navigation point is forbidden in a hazard's dangerous area, and this share of its radius beyond.
    FORBIDDEN_MARGIN: f32 = 0.3;
    /// The chance in a tick that a wanderer turns, when free and when blocked.
    TURN_FREELY: f32 = 0.0625;
    TURN_BLOCKED: f32 = 0.5;

    /// The sums of an aggregate keep this many bits behind the point.
    SUM_BITS: u32 = 20;
    /// Someone has got somewhere once they are this far from where they last did, m.
    PROGRESS: f32 = 0.5;

    /// A frame of the replay shows at most this many people, in this many bytes each: x and y in two, then floor, panic,
    /// speed and fatigue.
    MOST_SHOWN: u32 = 10_000;
    BYTES_SHOWN: u32 = 8;
    /// The replay buffer has room for this many bytes, and one frame more.
    REPLAY_BUFFER_BYTES: u32 = 10 << 20;
    /// The floor of someone who is on none.
    ABSENT: u32 = 255;
    /// What a byte of 255 stands for: m/s, and the share of top speed lost.
    TOP_SPEED: f32 = 4.0;
    TOP_FATIGUE: f32 = 0.35;

    /// A little under 1, so that rounding in the sum of a deadly exposure costs no further tick.
    FULL_EXPOSURE: f32 = 0.9999;
    /// A direction leads away from a lethal area where its cosine to the way out is above this.
    PLAINLY_OUTWARDS: f32 = 0.1;
    /// Half a row of cells, and a little for rounding.
    HALF_ROW: f32 = 0.501;
}

records! {
    /// What stays the same through a run.
    Setup {
        seed: u32,
        step: f32,
        steps_per_tick: u32,
        people: u32,
        ways: u32,
        goals: u32,
        forecasts: u32,
        has_exits: u32,
        hazards: u32,
        gates: u32,
        /// Whether any gate ever closes, or has a flow limit, or there is a lift.
        gates_hold: u32,
        spots: u32,
        /// The goals before this one let a person leave by any exit; and that of the refuges, or `NONE`.
        unassigned_goals: u32,
        refuge_goal: u32,
        tires: u32,
        feels: u32,
        as_published: u32,
        fears_pressure: u32,
        goes_by_points: u32,
        reach: f32,
        largest_person: f32,
        newtons_per_pressure: f32,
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
        lifts: u32,
        cars: u32,
        riders: u32,
        stays: u32,
        tickets: u32,
        cares: u32,
        parties: u32,
        doses: u32,
        /// The values of smoke at one moment.
        smoke_values: u32,
        floors: u32,
        zones: u32,
        /// The replay shows one person in this many, in 65,535ths of the site's longer side.
        stride: u32,
        site_side: f32,
        /// The first floor's elevation.
        first_height: f32,
        /// Of a tile and of a coarse one, m; the coarse tiles, where crowds spread; and the people/m² of a crowding.
        tile_side: f32,
        coarse_side: f32,
        coarse_tiles: u32,
        crowding: f32,
        has_responders: u32,
        /// Where the counters of the stays start in the tally, and its length.
        stay_counters: u32,
        counters: u32,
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

    /// How many may pass a gate with a flow limit next.
    Permit {
        credit: f32,
        passed: u32,
        /// The people since it last opened.
        taken: u32,
        /// Of a self-closing door: the step at which it will be open, or zero if nobody is opening it; and that at which it shuts.
        opens_at: u32,
        shuts_at: u32,
    }

    /// How full a coarse tile is, in people/m².
    Occupancy {
        /// Smoothed: everyone, those who stand, and the sum of the headings of those among them who follow a route.
        density: f32,
        standing: f32,
        facing: Vec2,
        /// Of that density, but for any fall towards a wall.
        slope: Vec2,
        /// The same in this tile alone.
        facing_here: Vec2,
        standing_here: f32,
        /// How far the crowd here follows the soft field, from 0 to 1.
        softness: f32,
    }

    /// How far a person has got with finding the way. Indexed by id.
    Search {
        lost: u32,
        /// The navigation point headed for, and the last two passed.
        point: u32,
        passed: u32,
        passed_before: u32,
    }

    /// What a person has had of smoke. Indexed by id.
    Dose {
        /// Round them now, 1/m.
        extinction: f32,
        /// The fractional effective doses, and the time up to which they are summed.
        toxic: f32,
        heat: f32,
        until: f32,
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
        /// The status in 8 bits and the state in 6; a bit each for whether the person responds, stays anywhere and wants to walk; their surface.
        flags: u32,
        extinction: f32,
        fed: f32,
        cognitive: f32,
        experience: f32,
        /// `Mind::own`.
        own: f32,
        /// The number of the person's group, and `LEADS` for its leader.
        group: u32,
    }

    /// The highest values that a tile has had.
    Peak {
        density: f32,
        panic: f32,
        /// The seconds for which it has been congested, with anyone in it wanting to walk.
        congested: f32,
        /// The force on anyone in it, N.
        force: f32,
        /// The seconds for which someone in it has borne a dangerous force, and when the first of them was.
        crushed: f32,
        crushed_at: f32,
        /// When an occupant was last counted in it; negative if only responders have been.
        last_used_at: f32,
        /// The seconds for which it has held a crowding, and when the first of them was.
        crowded: f32,
        crowded_at: f32,
    }
}

impl Permit {
    /// The gates that have taken all whom they can.
    pub fn used_up(permits: &[Self], quotas: &[Quota]) -> Vec<u32> {
        (0..)
            .zip(permits.iter().zip(quotas))
            .filter(|(_, (it, quota))| it.taken >= quota.capacity)
            .map(|it| it.0)
            .collect()
    }
}

impl Dose {
    /// The two act on the body in different ways, and do not add up.
    pub fn fed(&self) -> f32 {
        self.toxic.max(self.heat)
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
        self.flags >> 8 & 0x3f
    }

    pub fn responds(&self) -> bool {
        self.flags >> 14 & 1 != 0
    }

    pub fn is_walking(&self) -> bool {
        self.flags >> 16 & 1 != 0
    }

    pub fn wants_out(&self) -> bool {
        let has_settled = self.flags >> 15 & 1 != 0;
        !has_settled && (self.is_walking() || self.status() == TRAPPED)
    }

    pub fn surface(&self) -> u32 {
        self.flags >> 17
    }
}
