//! What the engines keep about lifts, helpers and parties. A scenario without them has none of these records.

use crate::model::layout::{constants, records};
use glam::{UVec4, Vec2};

constants! {
    /// What a car does until `Car::until`. Its doors open at the start of the two middle ones.
    IDLE: u32 = 0;
    TRAVELLING: u32 = 1;
    LOADING: u32 = 2;
    UNLOADING: u32 = 3;
    CLOSING: u32 = 4;
    /// With doors that take no time, a car goes through so many in one tick.
    PHASES_A_TICK: u32 = 4;
    /// Where a rider is bound for. The last is to walk on, once there is room.
    NOT_RIDING: u32 = 0;
    TO_DOOR: u32 = 1;
    TO_SEAT: u32 = 2;
    BACK_TO_DOOR: u32 = 3;
    TO_SILL: u32 = 4;
    STEPS_OUT: u32 = 5;
    /// People call a lift and board it from this near to its sill, and it holds its doors for those who are that near, m.
    BOARDING_REACH: f32 = 2.0;
    LOBBY: f32 = 10.0;
    /// It closes them after this long without anyone boarding, s.
    HOLDING_DOORS: f32 = 5.0;
    /// Riders leave a car only while fewer than this many wait for room before it.
    MOST_IN_DOORWAY: u32 = 2;
    /// Someone is set down once everyone is this share of the two radii away.
    SETTING_DOWN_ROOM: f32 = 0.9;
    /// A rider who has waited this long for that room pushes out, s.
    LONGEST_STEPPING_OUT: f32 = 4.0;
    /// A helper waits for that room at most this many ticks.
    LONGEST_SETTING_DOWN: u32 = 80;
    /// The values of `Care::team`: someone has yet to come; all are there; someone never will be.
    GATHERING: u32 = 0;
    COMPLETE: u32 = 1;
    BROKEN: u32 = 2;

    /// A party's members slow down once they are ahead of the last by these seconds, and by those for each member. They do so
    /// over the next seconds, to a share of their speed. If they stopped, they could block those whom they wait for.
    PARTY_SLACK: f32 = 1.0;
    MEMBER_SLACK: f32 = 0.4;
    SLOWING: f32 = 2.0;
    DAWDLING: f32 = 0.4;
    /// That share near a wall, where others cannot pass them. On a flight they do not slow down.
    DAWDLING_BY_WALLS: f32 = 0.85;
    /// The bits of `Party::news`.
    ALARMED: u32 = 1;
    STARTED: u32 = 2;
    /// Wanderers turn back to their party from this far off, m.
    STRAYING: f32 = 1.5;

    /// Those who wait for a lift or for a door's service are patient from this near to it, m.
    QUEUE_LENGTH: f32 = 15.0;
    /// There they look at the other lanes about this often, and change for this gain, s. Each metre counts the last more for
    /// someone who is at a standstill, s.
    EYEING_LANES: f32 = 2.0;
    WORTH_A_LANE: f32 = 0.5;
    THROUGH_A_QUEUE: f32 = 3.0;
}

records! {
    Car {
        phase: u32,
        until: f32,
        /// Counted among its lift's stops: the one that it is at or bound for, the one that it has left, and the nearest.
        stop: u32,
        origin: u32,
        nearest: u32,
        height: f32,
        /// The places taken, the riders, and those of them who have been let out.
        load: u32,
        riders: u32,
        let_out: u32,
        /// The seat of the rider who is let out in this tick, or `NONE`.
        alighting: u32,
        /// When its round trip began; and the trips with riders that it has finished, with their seconds.
        set_out_at: f32,
        trips: u32,
        busy: f32,
    }

    /// Indexed by id.
    Rider {
        leg: u32,
        lift: u32,
        car: u32,
        seat: u32,
        radius: f32,
        /// Negative unless the person waits at a sill.
        called_at: f32,
    }

    /// Someone who needs help, or who gives it. Indexed by id.
    Care {
        /// Where the former is, and two places that they have passed. The helper steps back to the earlier one.
        position: Vec2,
        recent: Vec2,
        behind: Vec2,
        height: f32,
        recent_height: f32,
        behind_height: f32,
        triangle: u32,
        recent_triangle: u32,
        behind_triangle: u32,
        /// The ticks for which a helper has wanted to step back, and whether there is room for that.
        ticks: u32,
        has_room: u32,
        /// Whether a helper was with the former in the last tick.
        is_attended: u32,
        /// How it stands with the team that the latter is in.
        team: u32,
    }

    /// People who keep together.
    Party {
        /// The ways that it has chosen out of the last four spaces, the latest first.
        ways: UVec4,
        first: u32,
        members: u32,
        /// The member who chooses for all, and what they are bound for.
        leader: u32,
        leg: u32,
        goal: u32,
        /// The `Mind::to_go` of the last, s.
        rear: f32,
        /// `ALARMED` and `STARTED`, if anyone is; and `GAVE_UP_EXIT`, if anyone has.
        news: u32,
        journey: u32,
    }
}
