// The spaces, the ways out of them, and when a person is due at one.
#include tables

fn space_at(index: u32) -> Space {
    return read_Space(offsets.spaces, index);
}

fn way_at(index: u32) -> Way {
    return read_Way(offsets.ways, index);
}

fn kind_of(person: Traits) -> Kind {
    return read_Kind(offsets.kinds, person.kind);
}

// The waypoint that a way leads to, if people stay there; else NONE.
fn stay_behind(way: u32) -> u32 {
    if !STAYS || way == NONE || way_at(way).waypoint == NONE {
        return NONE;
    }
    return select(way_at(way).waypoint, NONE, read_Stay(offsets.stays, way_at(way).waypoint).kind == PASSING);
}

fn field_set_of(person: Traits, mind: Mind) -> u32 {
    return person.field_set + mind.journey % ROUSED_BY_SMOKE / ROUTE_PREFERENCE;
}

fn field_of(space: Space, field_set: u32, layer: u32) -> u32 {
    return space.first_field + (field_set * space.layers + layer) * space.triangles;
}

// The row of the forecast, and of the count of queues.
fn forecast_row(person: Traits, goal: u32, way: u32) -> u32 {
    return (person.kind * setup.goals + goal) * setup.ways + way;
}

fn knot_bits(seconds: f32) -> u32 {
    return min(bitcast<u32>(max(seconds, 0.0) + KNOT_OFFSET) - KNOT_OFFSET_BITS, ((KNOTS - 1u) << KNOT_BITS) - 1u);
}

fn knot_at(seconds: f32) -> u32 {
    return knot_bits(seconds) >> KNOT_BITS;
}

// How far it is from that knot to the next.
fn knot_share(seconds: f32) -> f32 {
    return f32(knot_bits(seconds) % (1u << KNOT_BITS)) / f32(1u << KNOT_BITS);
}

fn pace_at(way: Way, level: f32, up: f32, down: f32) -> f32 {
    return way.level / max(level, SLOWEST_PACE) + way.up / max(up, SLOWEST_PACE) + way.down / max(down, SLOWEST_PACE) + way.ride;
}

fn pace_to(kind: Kind, way: Way) -> f32 {
    return pace_at(way, kind.speed, kind.speed_up, kind.speed_down);
}

fn pace(way: Way, body: Body, person: Traits) -> f32 {
    return pace_at(way, max(person.speed, body.speed), person.stair_speed_up, person.stair_speed_down);
}

fn seconds_to_start(mind: Mind, person: Traits, time: f32) -> f32 {
    let alarm = select(person.alarm, mind.alarmed_at, mind.alarmed_at >= 0.0);
    return select(max(alarm + person.delay - time, 0.0), 0.0, mind.started_at >= 0.0);
}
