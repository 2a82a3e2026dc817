// Once a tick each person settles whether to go, where, and how fast. The Rust twin gives the reasons.
#include choose
#include emotion-model
#include route
#include safety
#include smoke_laws
#include stamina
#include stay

var<storage, read> traits: array<Traits>;
var<storage, read> senses: array<Sense>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> bodies: array<Body>;

// The person that this invocation decides for.
var<private> situation: Situation;
var<private> body: Body;
var<private> mind: Mind;
var<private> time: f32;

fn wander() -> vec2f {
    if PARTIES && situation.sense.bend != 0u {
        return unpack2x16snorm(situation.sense.bend);
    }
    let chance = select(TURN_FREELY, TURN_BLOCKED, mind.last_speed < HELD_UP * situation.person.speed && mind.ticks > 2u);
    let turns = is_zero(body.heading) || dice_uniform(situation.dice, FOR_TURNING) < chance;
    return select(body.heading, unit(dice_square(situation.dice, FOR_WANDERING)), turns);
}

fn set_off_if_due() {
    let person = situation.person;
    let is_on_journey = person.routine == ON_A_JOURNEY && mind.leg < person.last_leg;
    if person.routine == ON_A_JOURNEY && mind.started_at < 0.0 {
        mind.started_at = time;
    }
    if mind.started_at >= 0.0 && mind.alarmed_at >= 0.0 && !is_on_journey {
        return;
    }
    let is_free = person.routine != AWAIT_HELP;
    let is_prompted = is_free && (person.manner & PROMPTED) != 0u;
    let noticed = select(0u, situation.sense.noticed, is_prompted);
    let notices = (noticed & (NOTICES_HAZARD | IN_THICK_SMOKE)) != 0u && setup.has_exits != 0u;
    let cause = select(ROUSED_BY_HAZARD, ROUSED_BY_SMOKE, (noticed & (NOTICES_SMOKE | IN_THICK_SMOKE)) != 0u);
    if mind.alarmed_at < 0.0 {
        if is_free && time >= person.alarm {
            mind.alarmed_at = time;
        } else if notices || (noticed & (HEARS_OF_HAZARD | NOTICES_SMOKE)) != 0u {
            mind.alarmed_at = time;
            mind.journey |= cause;
        } else if is_prompted && mind.state != SUSCEPTIBLE {
            mind.alarmed_at = time;
            mind.journey |= ROUSED_BY_PANIC;
        }
    }
    let is_ready = time - mind.alarmed_at >= person.delay;
    if mind.alarmed_at < 0.0 || !(is_ready || notices || (noticed & SEES_NEAREST) != 0u) {
        return;
    }
    if !is_ready && (is_on_journey || mind.started_at < 0.0) {
        mind.journey |= cause;
    }
    if is_on_journey {
        begin_trip(person.last_leg);
    }
    if mind.started_at < 0.0 {
        mind.started_at = time;
    }
}

struct Haste {
    urgency: f32,
    keeps_back: bool,
}

fn urgency(choice: Choice, stands: bool) -> Haste {
    let own = situation.person.urgency;
    let raised = own + (1.0 - own) * mind.panic;
    let patient = raised - max(1.0 - raised / IMPATIENT, 0.0);
    if mind.activity == QUEUING || (stands && !chooses_ways(mind)) {
        return Haste(patient, false);
    }
    if choice.way == NONE || setup.gates_hold == 0u {
        return Haste(raised, false);
    }
    let way = way_at(choice.way);
    let is_near = choice.metres < QUEUE_LENGTH;
    if way.stop != NONE && is_near {
        return Haste(-1.0, true);
    }
    if way.waits_for == NONE {
        return Haste(raised, false);
    }
    let gate = gates[way.waits_for];
    if choice.barred >= CLOSED && (gate.open == 0u || (gate.rules & FULL) != 0u) {
        return Haste(patient, patient < 0.0);
    }
    return Haste(select(raised, patient, (gate.rules & SERVED) != 0u && is_near), false);
}

fn seconds_to_go(choice: Choice) -> f32 {
    let pace = pace_to(kind_of(situation.person), way_at(choice.way));
    return max(choice.metres, 0.0) * pace + forecast(mind.goal, choice.way, FREE_AT) / routing.walking_weight;
}

fn tired_speeds(speed: f32, up: f32) -> vec2f {
    if mind.spent <= effort.unfelt_share {
        return vec2f(speed, up);
    }
    let surface = surface_of(body.triangle);
    let rise = select(0.0, max(dot(surface.gradient, body.heading), 0.0), surface.kind == RAMP);
    let pace = ramp_speed_factor(rise);
    let slope = select(USUAL_SLOPE, length(surface.gradient), surface.kind == STAIR && surface.twist == 0.0);
    return vec2f(tired_speed(situation.person, mind.spent, speed * pace, rise) / pace, tired_speed(situation.person, mind.spent, up, slope));
}

fn give_orders() {
    let person = situation.person;
    booking = Booking(stay_behind(mind.way), mind.leg, mind.goal, mind.way);
    set_off_if_due();
    if mind.state == SUSCEPTIBLE {
        mind.calm_heading = pack2x16snorm(body.heading);
    }
    let going = mind.started_at >= 0.0;
    let choice = choose();
    let is_turned_away = mind.activity == QUEUING && choice.barred >= CLOSED;
    mind.status = select(INSIDE, TRAPPED, setup.has_exits != 0u && mind.leg == person.last_leg && (is_hopeless(choice) || is_turned_away));
    let told = select(told_of_booking(), 0u, chooses_ways(mind) && (situation.sense.noticed & NOTICES_HAZARD) != 0u);

    let followed = body.field;
    body.field = NONE;
    var wish = DesiredMotion(0.0, vec2f(0.0), 0.0);
    var along_route = vec2f(0.0);
    if STAYS && ((told & IS_LED) != 0u || !chooses_ways(mind)) {
        wish.speed = select(person.speed, min(person.speed, SHUFFLING), (told & SHUFFLES) != 0u);
        wish.direction = select(vec2f(0.0), unpack2x16snorm(situation.sense.guidance), (told & IS_LED) != 0u);
    } else if going && choice.way != NONE {
        body.field = choice.field;
        along_route = route_direction(body.field, body);
        wish = desired_motion(situation, mind, along_route * f32(mind.panic > 0.0), body.heading);
        wish.direction *= routing.bend * wish.weight;
        wish.direction += vec2f(-along_route.y, along_route.x) * veer(situation, mind, Course(along_route, body.heading));
        wish.direction += unpack2x16snorm(situation.sense.spreading) * f32(choice.field == followed);
        let route = route_at(body.field, body.triangle);
        wish.speed = select(wish.speed, 0.0, setup.gates_hold != 0u && (route.a | route.b | route.c) == 0u);
    } else if going && mind.state != SUSCEPTIBLE {
        wish = desired_motion(situation, mind, unpack2x16snorm(mind.calm_heading), body.heading);
        wish.direction = select(wish.direction, body.heading, is_zero(wish.direction));
    } else if person.routine == WANDER {
        wish = DesiredMotion(person.speed, wander(), 0.0);
    }
    if PARTIES && choice.way != NONE {
        mind.to_go = seconds_to_go(choice);
        wish.speed *= situation.sense.party_pace;
    }
    if going && setup.hazards > 0u {
        let safety = safe_direction(choice, unit(along_route + wish.direction));
        if safety.overrides {
            body.field = NONE;
            wish = DesiredMotion(max(wish.speed, person.speed), safety.direction, 0.0);
        }
    }
    let urgent = urgency(choice, body.field == NONE && is_zero(wish.direction));
    if urgent.keeps_back && body.field != NONE && choice.metres < WAITING_DISTANCE {
        wish.speed = 0.0;
    }
    // Eq. 30 and 31.
    body.speed = select(min(wish.speed, speed_limit(person, mind)), 0.0, body.field == NONE && is_zero(wish.direction));
    if SMOKE {
        body.speed = slowed_by_smoke(body.speed, situation.sense.extinction);
    }
    let haste = min(body.speed / max(person.speed, 1e-3), STAIR_HASTE);
    let tired = tired_speeds(body.speed, person.stair_speed_up * haste);
    body.speed = tired.x;
    body.stairs = pack2x16snorm(vec2f(tired.y, person.stair_speed_down * haste) / FASTEST_ON_STAIRS);
    body.bend = pack2x16snorm(wish.direction);
    body.mood = pack2x16snorm(vec2f(mind.panic, urgent.urgency));
    let start_speed = min(person.start_speed, body.speed);
    if mind.entered_at == time && start_speed > 0.0 {
        body.heading = select(along_route, unit(unpack2x16snorm(body.bend)), body.field == NONE);
        body.velocity = start_speed * body.heading;
    }
}

@compute @workgroup_size(GROUP)
fn decide(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    body = bodies[thread.x];
    mind = minds[body.id];
    if is_leaving(body.field) {
        if f32(clock.step - mind.ended_step) * setup.step > LONGEST_LEAVING {
            body.radius = 0.0;
            bodies[thread.x] = body;
        }
        return;
    }
    if mind.status == FALLEN {
        bodies[thread.x] = Body(body.position, body.height, 0.0, body.velocity, body.heading, body.id, body.triangle, NONE, 0.0, 0u, 0u, 0u, body.pressure);
        return;
    }
    if body.field == CARRIED {
        return;
    }
    situation = situation_of(body.id, traits[body.id], senses[thread.x]);
    time = time_at(clock.step);
    give_orders();
    bodies[thread.x] = body;
    minds[body.id] = mind;
}
