// Tells each holder of a ticket how things stand, and leads them to their place. The Rust twin gives the reasons.
#include desk
#include neighbours
#include random
#include walk

var<storage, read> bodies: array<Body>;
var<storage, read_write> senses: array<Sense>;

// The person that this invocation guides.
var<private> body: Body;
var<private> companion: u32;
var<private> ticket: Ticket;
var<private> tick: u32;

// Where they stand, the direction is found last, so that the search for it is compiled once.
struct Guidance {
    bits: u32,
    direction: vec2f,
}

const BY_THE_ROUTE = Guidance(0u, vec2f(0.0));

fn dwell() -> f32 {
    let lot = dice_for(select(companion, body.id, stay.kind == COUNTER), NONE);
    return table_number(offsets.stay_numbers + stay.first_dwell + mix_bits((lot ^ (ticket.leg * 0x9e3779b9u)) + FOR_DWELLING) % QUANTILES);
}

fn end_of_stay() -> f32 {
    var end = select(ticket.arrived_at, ticket.called_at, stay.kind == COUNTER);
    if stay.first_dwell != NONE {
        end += dwell();
    }
    for (var index = 0u; index < stay.releases; index++) {
        let release = table_number(offsets.stay_numbers + stay.first_release + index);
        if release >= end {
            return release;
        }
    }
    return end;
}

fn is_free_to(place: vec2f) -> bool {
    let end = walk(body.triangle, body.position, place);
    return !end.blocked && !end.passed_bottleneck;
}

fn glance_at(place: vec2f) -> bool {
    let looks = distance(place, body.position) < PLAIN_TO_SEE || (tick + body.id) % TICKS_A_GLANCE == 0u;
    if looks {
        ticket.is_clear = u32(is_free_to(place));
    }
    return looks;
}

fn try_for(direction: vec2f, most: u32) -> Guidance {
    ticket.held_ticks = select(max(ticket.held_ticks, 1u) - 1u, ticket.held_ticks + 1u, dot(body.velocity, direction) < HARDLY_MOVING);
    if ticket.held_ticks > most {
        return stop();
    }
    return Guidance(IS_LED, direction);
}

fn is_beside(other: Body) -> bool {
    return other.radius > 0.0 && other.id != body.id && abs(other.height - body.height) < HEADROOM;
}

fn stop() -> Guidance {
    ticket.has_stopped = 1u;
    ticket.held_ticks = 0u;
    return Guidance(IS_LED | SHUFFLES, vec2f(0.0));
}

fn out_of_the_way() -> vec2f {
    var nearest = YIELDING_REACH;
    var aside = vec2f(0.0);
    let window = window_around(body.position, body.height, YIELDING_REACH);
    for (var strip = 0u; strip < window.strips; strip++) {
        let slots = strip_slots(window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = bodies[slot];
            let offset = other.position - body.position;
            let left = -cross2(other.heading, offset);
            let is_in_path = dot(offset, other.heading) < 0.0 && abs(left) < body.radius + other.radius + YIELDING_GAP;
            if is_beside(other) && is_in_path && other.speed > SHUFFLING && urgency_of(other) >= 0.0 && length(offset) < nearest {
                nearest = length(offset);
                aside = left_of(other.heading) * select(1.0, -1.0, left < 0.0);
            }
        }
    }
    return aside;
}

fn lead_to_charge() -> Guidance {
    let fetch = read_Fetch(offsets.fetches, ticket.leg);
    let way = fetch.place - body.position;
    glance_at(fetch.place);
    if ticket.is_clear == 0u && ticket.metres != ARRIVED {
        return BY_THE_ROUTE;
    }
    if length(way) < fetch.reach {
        return Guidance(IS_LED | AT_CHARGE, vec2f(0.0));
    }
    return Guidance(IS_LED, unit(way));
}

fn lead_in_line() -> Guidance {
    let rank = ticket.number - count(UNCALLED);
    let slack = select(AT_PLACE, MOVING_UP, ticket.has_stopped != 0u);
    ticket.has_stopped = 0u;
    if rank < stay.line_places {
        let place = place_at(stay.first_in_line + rank);
        glance_at(place);
        let way = place - body.position;
        if ticket.is_clear != 0u {
            if length(way) < slack {
                return stop();
            }
            return Guidance(IS_LED, unit(way));
        }
    }
    if ticket.metres < standoff(rank) + slack {
        return stop();
    }
    return BY_THE_ROUTE;
}

// The companion's invocation changes neither their waypoint nor their number.
fn pick_spot() -> bool {
    let member = select(body.id - companion, 0u, stay.kind == COUNTER);
    let companions = tickets[companion];
    if member > 0u && companions.waypoint == ticket.waypoint && companions.number != NONE {
        let beside = vec2f(f32((member + 1u) % 3u) - 1.0, f32(member / 3u)) * SIDE_BY_SIDE;
        ticket.spot = place_at(stay.first_place + companions.number % stay.places) + beside;
    } else if ticket.number != NONE && (member == 0u || ticket.phase == THERE) {
        ticket.spot = place_at(stay.first_place + ticket.number % stay.places);
    } else {
        return false;
    }
    ticket.picks = 1u;
    return true;
}

fn lead_to_spot() -> Guidance {
    if ticket.has_stopped != 0u {
        return stop();
    }
    if stay.places == 0u || (ticket.picks == 0u && !pick_spot()) {
        return BY_THE_ROUTE;
    }
    let has_looked = glance_at(ticket.spot);
    let way = ticket.spot - body.position;
    if ticket.phase != THERE {
        if ticket.is_clear != 0u && length(way) > NEAR_PLACE {
            return Guidance(IS_LED, unit(way));
        }
        return BY_THE_ROUTE;
    }
    if length(way) < AT_PLACE || ticket.picks > OTHER_PLACES {
        return stop();
    }
    if ticket.is_clear != 0u {
        return try_for(unit(way), select(TRYING, TRYING_NEAR, length(way) < NEAR_PLACE));
    }
    if has_looked {
        ticket.spot = place_at(stay.first_place + mix_bits(dice_for(body.id, NONE) + FOR_SEARCHING + ticket.picks) % stay.places);
        ticket.picks++;
    }
    return Guidance(IS_LED, vec2f(0.0));
}

fn way_to_front(point: vec2f) -> vec2f {
    var nearest = place_at(stay.first_of_front) - point;
    for (var index = stay.first_of_front + 1u; index < stay.first_of_front + stay.front_points; index++) {
        let start = place_at(index - 1u) - point;
        let along = place_at(index) - place_at(index - 1u);
        let way = start + along * saturate(-dot(start, along) / max(dot(along, along), 1e-12));
        nearest = select(nearest, way, dot(way, way) < dot(nearest, nearest));
    }
    return nearest;
}

fn standing_round(centre: vec2f) -> f32 {
    var people = 0.0;
    let window = window_around(centre, body.height, PROBE);
    for (var strip = 0u; strip < window.strips; strip++) {
        let slots = strip_slots(window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = bodies[slot];
            let offset = other.position - centre;
            people += f32(is_beside(other) && length(other.velocity) < SHUFFLING && dot(offset, offset) < PROBE * PROBE);
        }
    }
    return people;
}

fn seeks_own_part() -> bool {
    var is_behind = false;
    if ticket.picks == 0u && stay.places > 0u {
        if pick_spot() {
            is_behind = length(way_to_front(ticket.spot)) > length(way_to_front(body.position));
        }
    }
    if ticket.picks == SEEKING && distance(ticket.spot, body.position) < NEAR_PLACE {
        ticket.has_stopped = 1u;
    }
    if ticket.picks == SEEKING && (is_behind || ticket.has_stopped != 0u) {
        ticket.picks = select(IN_TURN, OUT_OF_TURN, is_behind);
    }
    return ticket.picks == SEEKING;
}

fn is_in_own_ring(from_front: f32) -> bool {
    let all_stay_on = stay.first_dwell == NONE && stay.releases == 1u;
    return all_stay_on && ticket.picks == IN_TURN && from_front + EDGING_IN < length(way_to_front(ticket.spot));
}

fn lead_to_front() -> Guidance {
    if ticket.phase != THERE {
        return BY_THE_ROUTE;
    }
    let is_seeking = seeks_own_part();
    let has_stopped = ticket.has_stopped != 0u;
    if has_stopped && (tick + body.id) % TICKS_A_SECOND_LOOK != 0u {
        return stop();
    }
    let to_front = way_to_front(body.position);
    let way = select(to_front, ticket.spot - body.position, is_seeking);
    let is_at_front = length(way) < select(AT_PLACE, NEAR_PLACE, has_stopped);
    if is_at_front || (!is_seeking && is_in_own_ring(length(to_front))) {
        return stop();
    }
    let ring = min(u32(length(to_front) / stay.ring_width), QUANTILES - 1u);
    let packing = table_number(offsets.stay_numbers + stay.first_packing + ring);
    let most = packing * PI * PROBE * PROBE * select(select(1.0, SKIRTING, is_seeking), WORTH_MOVING_UP, has_stopped);
    let side = select(-1.0, 1.0, cross2(way, body.heading) > 0.0);
    for (var probe = 0u; probe < PROBES; probe++) {
        let turn = side * PROBE_ANGLE * f32((probe + 1u) / 2u) * select(-1.0, 1.0, probe % 2u == 1u);
        let direction = unit(way) * cos(turn) + left_of(unit(way)) * sin(turn);
        if standing_round(body.position + direction * PROBE) + 1.0 <= most && is_free_to(body.position + direction * min(length(way), PROBE)) {
            ticket.has_stopped = 0u;
            return try_for(direction, TRYING_NEAR);
        }
    }
    return stop();
}

fn guidance() -> Guidance {
    if stay.kind == LOOKOUT {
        return lead_to_charge();
    }
    if ticket.phase == IN_LINE && ticket.number < count(UNCALLED) {
        ticket.phase = CALLED;
        ticket.called_at = f32(tick) * TICK;
        ticket.is_clear = 0u;
        ticket.has_stopped = 0u;
    }
    if ticket.phase == THERE && ticket.until == 0.0 {
        ticket.until = end_of_stay();
    }
    var standing = HAS_PLACE;
    var led = BY_THE_ROUTE;
    if ticket.phase == APPROACHING {
        standing = 0u;
    } else if ticket.phase == IN_LINE {
        standing = WAITS_TURN;
        led = lead_in_line();
    } else if ticket.phase == DONE {
        standing = MAY_GO;
    } else if stay.kind == AUDIENCE {
        led = lead_to_front();
    } else {
        led = lead_to_spot();
    }
    if (led.bits & SHUFFLES) != 0u {
        led.direction = out_of_the_way();
    }
    return Guidance(standing | led.bits, led.direction);
}

@compute @workgroup_size(GROUP)
fn guide(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    body = bodies[thread.x];
    ticket = tickets[body.id];
    var led = BY_THE_ROUTE;
    if ticket.waypoint != NONE && is_in_crowd(body) {
        stay = read_Stay(offsets.stays, ticket.waypoint);
        companion = select(body.id, senses[thread.x].companion, PARTIES);
        tick = clock.step / setup.steps_per_tick;
        led = guidance();
        tickets[body.id] = ticket;
    }
    senses[thread.x].noticed = (senses[thread.x].noticed & ~OF_STAYS) | led.bits;
    senses[thread.x].guidance = pack2x16snorm(led.direction);
}
