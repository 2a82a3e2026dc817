// One motion step for each body: steer, ask the motion model for a velocity, walk, and count the body
// into its new cell.
#include gates
#include keys
#include motion-model
#include random
#include walk

var<storage, read> minds: array<Mind>;
var<storage, read_write> moved: array<Body>;

fn steer(body: Body) -> Walker {
    let surface = surface_of(body.triangle);
    var heading = unpack2x16snorm(body.bend);
    if SEVERAL_SURFACES && surface.kind == ESCALATOR {
        heading = surface.belt;
    } else if follows_route(body.field) {
        heading += route_direction(body.field, body);
    }
    heading = unit(heading);
    // Jostling is drawn anew every other tick, whatever the step.
    let jostle = dice_square(dice_for(body.id, clock.step / (2u * setup.steps_per_tick)), FOR_JOSTLING);
    var headway = 1.0;
    let at_stair = is_at_stair(body.triangle);
    if HEADWAYS && !at_stair {
        headway = table_number(offsets.headways + body.id);
    }
    let is_between_rails = ESCALATORS && tables[offsets.of_escalators + body.triangle] != 0u;
    return Walker(body, heading, ground_speed(body, surface, heading), select(LEVEL, surface.kind, SEVERAL_SURFACES), at_stair, is_between_rails, headway, jostle);
}

fn leave_if_taken(first: u32, body: ptr<function, Body>) {
    var number = select(first, NONE, minds[(*body).id].activity == WANDERING);
    while number != NONE {
        let threshold = threshold_at(number);
        if (*body).radius > threshold.least_radius && exit_takes(threshold.exit, (*body).id, minds[(*body).id].goal) {
            (*body).field = LEAVING + number;
            (*body).bend = pack2x16snorm(threshold.outward);
            (*body).speed = select(WALKING, (*body).speed, (*body).speed > 0.0);
            break;
        }
        number = threshold.next;
    }
}

fn clear_of_walls(outward: vec2f, body: Body, entries: vec2u) -> vec2f {
    var deepest = 0.0;
    var away = vec2f(0.0);
    for (var entry = entries.x; entry < entries.y; entry++) {
        let wall = wall_occluder(entry, body.position);
        let to = bearing(wall);
        let depth = 1.0 - to.z / (CLEARANCE * body.radius);
        if wall.faces && depth > deepest {
            deepest = depth;
            away = -to.xy;
        }
    }
    return mix(outward, away, deepest);
}

fn step_of(body: Body) -> Body {
    let walker = steer(body);
    let entries = vec2u(triangles[body.triangle].first_wall, triangles[body.triangle].last_wall);
    let around = surroundings(body, entries);
    let taken = stride(walker, around);
    var movement = slide(taken.velocity * setup.step, body.position, skin_of(body.radius), vec2u(around.first_wall, around.last_wall));
    if !doors_let_pass(body, movement, entries) {
        movement = vec2f(0.0);
    }
    var end = walk(body.triangle, body.position, body.position + movement);
    if end.blocked && is_leaving(body.field) {
        // They walk on where the plan ends.
        end.position = body.position + movement;
        end.blocked = false;
    }
    count_crossings(body.position, end.position, walker.heading, entries);

    var next = body;
    next.position = end.position;
    next.height = height_at(surface_of(end.triangle), end.position);
    next.velocity = select(movement / setup.step, vec2f(0.0), end.blocked);
    next.heading = walker.heading;
    next.triangle = end.triangle;
    next.pressure = taken.pressure;
    if !is_leaving(body.field) {
        if end.passed_bottleneck {
            next.field = PASSED;
            next.bend = pack2x16snorm(walker.heading);
        }
        if end.threshold != NONE {
            leave_if_taken(end.threshold, &next);
        }
    }
    if is_leaving(next.field) {
        let threshold = threshold_at(next.field - LEAVING);
        next.bend = pack2x16snorm(clear_of_walls(threshold.outward, body, vec2u(around.first_wall, around.last_wall)));
        next.triangle = select(next.triangle, NONE, dot(next.position, threshold.outward) >= threshold.end);
    }
    return next;
}

@compute @workgroup_size(GROUP)
fn motion(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    var body = bodies[thread.x];
    if body.radius > 0.0 {
        body = step_of(body);
    } else if body.field == CARRIED {
        let share = 1.0 / f32(setup.steps_per_tick - clock.step % setup.steps_per_tick);
        let way = body.heading - body.position;
        body.velocity = way * share / setup.step;
        body.pressure = 0.0;
        body.position = body.heading - way * (1.0 - share);
        body.height = body.speed - (body.speed - body.height) * (1.0 - share);
    } else {
        body.velocity = vec2f(0.0);
        body.heading = vec2f(0.0);
        body.pressure = 0.0;
        body.triangle = select(body.triangle, NONE, is_leaving(body.field));
    }
    moved[thread.x] = body;
    count_into_cell(thread.x, body);
    report_if_cut_short();
}
