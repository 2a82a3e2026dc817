// The stay that an invocation deals with, and its counters in the tally.
#include tally
#include ways

var<storage, read_write> tickets: array<Ticket>;
var<private> stay: Stay;

fn counter_of_stay(which: u32) -> u32 {
    return setup.stay_counters + stay.first_counter + which;
}

fn count(which: u32) -> u32 {
    return atomicLoad(&tally[counter_of_stay(which)]);
}

fn place_at(index: u32) -> vec2f {
    return table_point(offsets.stay_places + 2u * index);
}

// How far from an area someone waits where there is no line, m.
fn standoff(rank: u32) -> f32 {
    return FIRST_WAITS + WAITING_SPREAD * sqrt(f32(rank));
}
