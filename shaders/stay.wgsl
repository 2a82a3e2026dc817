// What a person makes of their stay at a waypoint, from what the guide stage has told them. It is part of decide.wgsl, and the
// Rust twin gives the reasons.

// What their ticket was for when the tick began.
struct Booking {
    waypoint: u32,
    leg: u32,
    goal: u32,
    way: u32,
}

var<private> booking: Booking;

fn go_on_to_leg(leg: u32) {
    mind.leg = leg;
    mind.way = NONE;
    mind.activity = ON_THE_WAY;
}

fn told_of_booking() -> u32 {
    let holds = STAYS && booking.waypoint != NONE && booking.leg == mind.leg && booking.waypoint == stay_behind(mind.way);
    return select(0u, situation.sense.noticed & OF_STAYS, holds);
}

fn flees() -> bool {
    return (situation.sense.noticed & (NOTICES_HAZARD | IN_THICK_SMOKE)) != 0u && (situation.person.manner & (PROMPTED | RESPONDS)) == PROMPTED;
}

fn begin_trip(leg: u32) {
    go_on_to_leg(leg);
    mind.ended_step = u32(time / TICK) * setup.steps_per_tick;
}

fn seconds_on_trip() -> f32 {
    return select(0.0, time - max(mind.started_at, time_at(mind.ended_step)), mind.started_at >= 0.0);
}

fn stays_on() -> bool {
    let told = situation.sense.noticed;
    if mind.activity == FETCHING && (told & AT_CHARGE) != 0u {
        mind.activity = HELPING;
    } else if mind.activity == FETCHING && (told & IS_LED) == 0u {
        go_on_to_leg(mind.leg);
    } else if mind.activity == STAYING && ((told & MAY_GO) != 0u || flees()) {
        begin_trip(mind.leg + 1u);
    }
    return !chooses_ways(mind);
}
