// Who has a place at a waypoint, and whose turn is next. The Rust twin gives the reasons.
#include desk
#include route

var<storage, read> bodies: array<Body>;
var<storage, read> minds: array<Mind>;
var<storage, read> traits: array<Traits>;

fn take(which: u32) -> u32 {
    return atomicExchange(&tally[counter_of_stay(which)], 0u);
}

fn add(which: u32, amount: u32) {
    atomicAdd(&tally[counter_of_stay(which)], amount);
}

fn raise(which: u32, value: u32) {
    atomicMax(&tally[counter_of_stay(which)], value);
}

fn blank_ticket() -> Ticket {
    var ticket = Ticket();
    ticket.waypoint = NONE;
    ticket.number = NONE;
    return ticket;
}

fn metres_to_go(body: Body, mind: Mind) -> f32 {
    let way = way_at(mind.way);
    if way.space != space_of(body.triangle) {
        return FAR_OFF;
    }
    return route_at(field_of(space_at(way.space), field_set_of(traits[body.id], mind), way.layer), body.triangle).metres;
}

fn is_due_a_ticket(body: Body, metres: f32) -> bool {
    let in_line = count(LINE_LENGTH);
    let has_room = (stay.kind == WAITING_AREA || stay.kind == AUDIENCE) && in_line + count(IS_FULL) == 0u;
    if has_room || (in_line > 0u && length(body.velocity) < HARDLY_MOVING) {
        return metres < PICKING_PLACE;
    }
    var span = standoff(in_line);
    if stay.line_places > 0u {
        span = max(span, distance(place_at(stay.first_in_line), place_at(stay.first_in_line + min(in_line, stay.line_places - 1u))));
    }
    return metres < span + JOINING_LINE;
}

fn shown_ticket(body: Body, mind: Mind, before: Ticket) -> Ticket {
    let is_bound = (mind.status == INSIDE || mind.status == TRAPPED) && mind.started_at >= 0.0;
    let waypoint = stay_behind(select(NONE, mind.way, is_bound));
    if waypoint == NONE {
        return blank_ticket();
    }
    stay = read_Stay(offsets.stays, waypoint);
    var ticket = before;
    if ticket.waypoint != waypoint || ticket.leg != mind.leg {
        ticket = blank_ticket();
        ticket.waypoint = waypoint;
        ticket.leg = mind.leg;
        ticket.phase = select(APPROACHING, CALLED, stay.capacity == NONE);
    }
    if chooses_ways(mind) {
        ticket.metres = metres_to_go(body, mind);
    }
    if stay.kind == LOOKOUT {
        return ticket;
    }
    if ticket.number == NONE && is_due_a_ticket(body, ticket.metres) {
        raise(PER_STAY + body.id % stay.slots, ~body.id);
    }
    let time = time_at(clock.step);
    if ticket.phase == CALLED && mind.activity >= STAYING {
        ticket.phase = THERE;
        ticket.arrived_at = time - TICK;
        let waited = u32((ticket.called_at - ticket.issued_at) * (1.0 / TICK));
        add(VISITORS, 1u);
        add(TICKS_IN_LINE, waited);
        raise(LONGEST_IN_LINE, waited);
    }
    if mind.activity == STAYING && ticket.until > 0.0 && time >= ticket.until {
        ticket.phase = DONE;
    }
    if ticket.phase == IN_LINE {
        add(LINED_UP, 1u);
        raise(LEAST_NUMBER, ~ticket.number);
    } else if ticket.phase == CALLED || ticket.phase == THERE {
        add(PLACES_TAKEN, select(1u, stay.wheelchair_places, body.radius > LARGEST_ON_FOOT));
        add(ARRIVALS, u32(ticket.phase == THERE));
    }
    return ticket;
}

@compute @workgroup_size(GROUP)
fn show_tickets(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    tickets[body.id] = shown_ticket(body, minds[body.id], tickets[body.id]);
}

@compute @workgroup_size(GROUP)
fn hand_out(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.stays {
        return;
    }
    stay = read_Stay(offsets.stays, thread.x);
    var issued = count(ISSUED);
    var in_line = take(LINED_UP);
    let head = min(~take(LEAST_NUMBER), issued);
    for (var slot = 0u; slot < stay.slots; slot++) {
        let bid = take(PER_STAY + slot);
        if bid == 0u {
            continue;
        }
        var ticket = tickets[~bid];
        ticket.number = issued;
        issued++;
        if ticket.phase == APPROACHING {
            ticket.phase = IN_LINE;
            ticket.issued_at = time_at(clock.step);
            in_line++;
        }
        tickets[~bid] = ticket;
    }
    let room = (stay.capacity - min(take(PLACES_TAKEN), stay.capacity)) / stay.wheelchair_places;
    let called = min(room, in_line);
    atomicStore(&tally[counter_of_stay(ISSUED)], issued);
    atomicStore(&tally[counter_of_stay(UNCALLED)], head + called);
    atomicStore(&tally[counter_of_stay(LINE_LENGTH)], in_line - called);
    atomicStore(&tally[counter_of_stay(PRESENT)], take(ARRIVALS));
    atomicStore(&tally[counter_of_stay(IS_FULL)], u32(room == 0u && stay.kind != COUNTER));
}
