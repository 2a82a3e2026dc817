// What each way out of a space would cost one person. It is part of decide.wgsl, and the Rust twin gives the reasons.
#include ways

struct Choice {
    way: u32,
    field: u32,
    barred: f32,
    metres: f32,
    cost: f32,
    free: f32,
    onward: f32,
    on_foot: f32,
    flow: f32,
    flight: f32,
    spread: f32,
    habit: f32,
}

const NO_FLIGHT = -1.0;
const NO_WAY = Choice(NONE, NONE, NEVER, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, NO_FLIGHT, 0.0, 0.0);

fn space_here() -> u32 {
    return space_of(body.triangle);
}

fn forecast(goal: u32, way: u32, column: u32) -> f32 {
    return table_number(offsets.forecast + forecast_row(situation.person, goal, way) * FORECAST_ROW + column);
}

// Where a way leads and what bars it, without its costs.
fn glance(goal: u32, layer: u32) -> Choice {
    let field = field_of(space_at(space_here()), field_set_of(situation.person, mind), layer);
    let route = route_at(field, body.triangle);
    let way = route.way & ((1u << WAY_BITS) - 1u);
    var choice = NO_WAY;
    if route.way != NONE && forecast(goal, way, BARRED_AT) < NEVER {
        choice.way = way;
        choice.field = field;
        choice.barred = barred_of(route) + forecast(goal, way, BARRED_AT);
        choice.metres = route.metres;
    }
    return choice;
}

// The share of the others in this space who walk to a way, or `alone` where there are no others.
fn popularity(goal: u32, way: u32, alone: f32) -> f32 {
    let own_way = select(NONE, mind.way, mind.started_at >= 0.0);
    let others = forecast(goal, way, ALL_WALKERS_AT) - f32(own_way != NONE);
    return select(alone, saturate((forecast(goal, way, WALKERS_AT) - f32(way == own_way)) / max(others, 1.0)), others >= 1.0);
}

fn loneliness(goal: u32, way: u32) -> f32 {
    if situation.person.herding == 0.0 {
        return 0.0;
    }
    return situation.person.herding * routing.sway * (1.0 - popularity(goal, way, 1.0));
}

fn weighed(goal: u32, choice: Choice) -> Choice {
    let way = choice.way;
    if way == NONE {
        return choice;
    }
    let person = situation.person;
    let kind = kind_of(person);
    let metres = max(choice.metres, 0.0);
    let waiting = seconds_to_start(mind, person, time);
    let due = metres * pace(way_at(way), body, person) + select(0.0, waiting, waiting < NEVER);
    let before = forecast(goal, way, knot_at(due));
    let onward = forecast(goal, way, FREE_AT);
    let queueing = before + (forecast(goal, way, knot_at(due) + 1u) - before) * knot_share(due) - onward;
    let seconds = metres * select(pace_to(kind, way_at(way)), UNUSABLE, (space_at(space_here()).means & ~kind.uses) != 0u);
    let slowness = kind.speed / max(max(person.speed, body.speed), SLOWEST_PACE);
    var costed = choice;
    costed.free = slowness * (routing.walking_weight * seconds + route_at(choice.field, body.triangle).hazard + onward);
    costed.cost = costed.free + f32((person.manner & WEIGHS_QUEUES) != 0u) * queueing + loneliness(goal, way);
    costed.cost = select(costed.cost, costed.free, space_at(space_here()).is_single_file != 0u);
    costed.onward = slowness * onward;
    costed.on_foot = costed.free + slowness * forecast(goal, way, WITHOUT_LIFTS_AT);
    costed.flow = forecast(goal, way, FLOW_AT);
    costed.flight = forecast(goal, way, FLIGHT_AT);
    costed.spread = forecast(goal, way, SPREAD_AT);
    return costed;
}
