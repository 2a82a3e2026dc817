// Once a tick each person settles whether to go, where, and how fast. The Rust twin gives the reasons.
#include emotion-model
#include route
#include tables

var<storage, read> traits: array<Traits>;
var<storage, read> senses: array<Sense>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> bodies: array<Body>;

// The person that this invocation decides for.
var<private> moment: Moment;
var<private> body: Body;
var<private> mind: Mind;
var<private> time: f32;

fn time_to(goal: u32) -> f32 {
    return route_at(moment.person.first_field + goal, body.triangle).time;
}

fn next_waypoint(otherwise: u32) -> u32 {
    for (; mind.leg < moment.person.last_leg; mind.leg++) {
        let goal = tables[offsets.legs + mind.leg];
        if time_to(goal) != ARRIVED && time_to(goal) < NEVER {
            return goal;
        }
    }
    return otherwise;
}

fn choose_exit() {
    let person = moment.person;
    if person.assigned != NONE && time_to(person.assigned) < NEVER {
        mind.goal = person.assigned;
        return;
    }
    let shown = shown_goal(moment, mind);
    if shown != NONE && time_to(shown) < CLOSED {
        mind.goal = shown;
        return;
    }
    let undecided = mind.started_at < 0.0 || mind.started_at == time || mind.leg < person.last_leg;
    let reconsiders = time >= mind.committed_until && (roll_uniform(moment.dice, FOR_RECONSIDERING) < TICK / routing.reconsider || moment.sense.hazard > 0.0);
    let detour = setup.choices;
    var current = 1e30;
    if mind.goal != NONE {
        if mind.goal != detour && !(undecided || reconsiders || setup.gates_hold != 0u) {
            return;
        }
        current = time_to(mind.goal);
    }
    if detour == 0u || !(undecided || reconsiders || current >= CLOSED) {
        return;
    }
    var best = NONE;
    var least = NEVER;
    for (var goal = 0u; goal < setup.choices; goal++) {
        best = select(best, goal, time_to(goal) < least);
        least = min(least, time_to(goal));
    }
    if undecided || current >= NEVER {
        mind.goal = select(best, detour, time_to(detour) < routing.switch_share * min(least, CLOSED));
    } else if least < routing.switch_share * current {
        mind.goal = best;
        mind.committed_until = time + routing.commitment;
    } else if time_to(detour) < routing.switch_share * min(current, CLOSED) {
        mind.goal = detour;
        mind.committed_until = time + routing.commitment;
    } else if mind.goal == detour && least < REJOIN * current {
        mind.goal = best;
    }
}

fn wander() -> vec2f {
    let chance = select(TURN_FREELY, TURN_BLOCKED, mind.last_speed < 0.3 * moment.person.speed && mind.ticks > 2u);
    let turns = is_zero(body.heading) || roll_uniform(moment.dice, FOR_TURNING) < chance;
    return select(body.heading, unit(roll_square(moment.dice, FOR_WANDERING)), turns);
}

fn give_orders() {
    let person = moment.person;
    if mind.alarmed_at < 0.0 && (person.routine == LEAVE || mind.state != SUSCEPTIBLE || time >= setup.alarm || moment.sense.told != 0u) {
        mind.alarmed_at = time;
    }
    if mind.started_at < 0.0 && mind.alarmed_at >= 0.0 && time - mind.alarmed_at >= person.delay {
        mind.started_at = time;
    }
    let going = mind.started_at >= 0.0;
    choose_exit();
    mind.status = select(INSIDE, TRAPPED, mind.goal == NONE && setup.choices > 0u);
    var goal = NONE;
    if going {
        goal = next_waypoint(mind.goal);
    }

    var wish = Urge(0.0, vec2f(0.0), 0.0);
    if goal != NONE {
        body.field = person.first_field + goal;
        wish = urge(moment, mind, route_direction(body.field, body) * f32(mind.panic > 0.0), body.heading);
        wish.direction *= routing.bend * wish.weight;
        let route = route_at(body.field, body.triangle);
        wish.speed = select(wish.speed, 0.0, setup.gates_hold != 0u && (route.a | route.b | route.c) == 0u);
    } else if going && mind.state != SUSCEPTIBLE {
        wish = urge(moment, mind, body.heading, body.heading);
        wish.direction = select(wish.direction, body.heading, is_zero(wish.direction));
    } else if person.routine == WANDER {
        wish = Urge(person.speed, wander(), 0.0);
    }
    // Eq. 30 and 31.
    body.speed = select(min(wish.speed, mind.speed_limit), 0.0, goal == NONE && is_zero(wish.direction));
    let haste = min(body.speed / max(person.speed, 1e-3), STAIR_HASTE);
    body.stairs = pack2x16snorm(vec2f(person.stair_speed_up, person.stair_speed_down) * haste / FASTEST_ON_STAIRS);
    body.bend = pack2x16snorm(wish.direction);
    body.panic = mind.panic;
    let start_speed = min(person.start_speed, body.speed);
    if mind.entered_at == time && start_speed > 0.0 {
        var heading = unit(unpack2x16snorm(body.bend));
        if goal != NONE {
            heading = route_direction(body.field, body);
        }
        body.heading = heading;
        body.velocity = start_speed * heading;
    }
}

@compute @workgroup_size(GROUP)
fn decide(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    body = bodies[thread.x];
    body.field = NONE;
    mind = minds[body.id];
    if mind.status == FALLEN {
        bodies[thread.x] = Body(body.position, body.height, 0.0, body.velocity, body.heading, body.id, body.triangle, NONE, 0.0, 0u, 0u, 0.0, body.pressure);
        return;
    }
    moment = moment_of(body.id, traits[body.id], senses[thread.x]);
    time = time_at(clock.step);
    give_orders();
    bodies[thread.x] = body;
    minds[body.id] = mind;
}
