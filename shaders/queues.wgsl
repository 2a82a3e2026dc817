// Counts the people bound for each way, by when they are due there.
#include route
#include ways

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> minds: array<Mind>;
var<storage, read_write> queues: array<atomic<u32>>;

@compute @workgroup_size(GROUP)
fn clear_queues(@builtin(global_invocation_id) thread: vec3u) {
    let rows = setup.forecasts * setup.ways;
    for (var turn = 0u; thread.x < rows && turn < QUEUE_ROW; turn++) {
        atomicStore(&queues[turn * rows + thread.x], 0u);
    }
}

@compute @workgroup_size(GROUP)
fn count_queues(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let body = bodies[thread.x];
    let mind = minds[body.id];
    if mind.status != INSIDE || mind.way == NONE || (mind.journey & HOLDS_BACK) != 0u || !chooses_ways(mind) {
        return;
    }
    let person = traits[body.id];
    let way = way_at(mind.way);
    let metres = max(route_at(field_of(space_at(way.space), field_set_of(person, mind), way.layer), body.triangle).metres, 0.0);
    let due = seconds_to_start(mind, person, time_at(clock.step)) + metres * pace(way, body, person);
    let row = forecast_row(person, mind.goal, mind.way) * QUEUE_ROW;
    atomicAdd(&queues[row + knot_at(due)], 1u);
    if mind.activity == QUEUING || is_held_up(body, person) {
        atomicAdd(&queues[row + HELD_AT], 1u);
    }
    if mind.started_at >= 0.0 {
        atomicMax(&queues[row + KNOTS], u32(metres) + 1u);
    }
}
