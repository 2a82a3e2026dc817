// Lifts: people call them, each lift runs its cars, and riders are carried. The Rust twin gives the reasons.
#include room
#include route
#include tally
#include ways

struct Call {
    callers: atomic<u32>,
    earliest: atomic<u32>,
    in_lobby: array<atomic<u32>, 2>,
    bids: array<atomic<u32>, 2>,
}

var<storage, read> traits: array<Traits>;
var<storage, read_write> bodies: array<Body>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> calls: array<Call>;
var<storage, read_write> cars: array<Car>;
var<storage, read_write> riders: array<Rider>;

// The lift and the car that this invocation runs.
var<private> lift: Lift;
var<private> car: Car;

fn bidder(bid: u32) -> u32 {
    return ~bid & ((1u << ID_BITS) - 1u);
}

fn stop_at(stop: u32) -> Stop {
    return read_Stop(offsets.stops, lift.first_stop + stop);
}

@compute @workgroup_size(GROUP)
fn call_lifts(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let body = bodies[thread.x];
    let rider = riders[body.id];
    let called_at = select(rider.called_at, time_at(clock.step), rider.called_at < 0.0);
    riders[body.id].called_at = -1.0;
    if rider.leg == TO_SILL && minds[body.id].status == INSIDE {
        lift = read_Lift(offsets.lifts, rider.lift);
        if all(body.position == lift.sill) {
            atomicAdd(&calls[lift.first_stop].callers, 1u);
            atomicMax(&calls[lift.first_stop].bids[0], ~body.id);
            riders[body.id].called_at = called_at;
        }
    }
    let way = minds[body.id].way;
    if !follows_route(body.field) || way == NONE || way_at(way).stop == NONE {
        return;
    }
    let stop = way_at(way).stop;
    let metres = route_at(body.field, body.triangle).metres;
    let size = u32(body.radius > LARGEST_ON_FOOT);
    atomicAdd(&calls[stop].in_lobby[size], u32(metres < LOBBY));
    if metres < BOARDING_REACH {
        riders[body.id].called_at = called_at;
        atomicAdd(&calls[stop].callers, 1u);
        atomicMax(&calls[stop].earliest, ~bitcast<u32>(called_at));
        atomicMax(&calls[stop].bids[size], ~((u32(metres * BID_STEPS) << ID_BITS) | body.id));
    }
}

fn run_up_speed(metres: f32) -> f32 {
    return max(min(lift.speed, sqrt(metres * lift.acceleration)), 1e-6);
}

fn travel_time(metres: f32) -> f32 {
    return metres / run_up_speed(metres) + run_up_speed(metres) / lift.acceleration;
}

fn travelled(metres: f32, seconds: f32) -> f32 {
    let run_up = run_up_speed(metres) / lift.acceleration;
    let left = max(travel_time(metres) - seconds, 0.0);
    if seconds < run_up {
        return 0.5 * lift.acceleration * seconds * seconds;
    }
    if left < run_up {
        return metres - 0.5 * lift.acceleration * left * left;
    }
    return run_up_speed(metres) * (seconds - 0.5 * run_up);
}

fn places(size: u32) -> u32 {
    return select(1u, lift.wheelchair_places, size == 1u);
}

fn has_room_for(size: u32) -> bool {
    return gates[lift.gate].open != 0u && car.load + places(size) <= lift.capacity;
}

fn in_lobby(stop: u32, size: u32) -> u32 {
    return atomicLoad(&calls[lift.first_stop + stop].in_lobby[size]);
}

fn may_board(stop: u32, size: u32) -> bool {
    return atomicLoad(&calls[lift.first_stop + stop].bids[size]) != 0u && has_room_for(size);
}

fn is_wanted(stop: u32) -> bool {
    if !may_board(stop, 0u) && !may_board(stop, 1u) {
        return false;
    }
    var promised = 0u;
    for (var other = lift.first_car; other < lift.first_car + lift.cars; other++) {
        if cars[other].stop == stop && (cars[other].phase == TRAVELLING || cars[other].phase == LOADING) {
            promised += lift.capacity - cars[other].load;
        }
    }
    return in_lobby(stop, 0u) + in_lobby(stop, 1u) * places(1u) > promised;
}

fn metres_of_trip() -> f32 {
    return abs(stop_at(car.stop).height - stop_at(car.origin).height);
}

fn send(stop: u32, now: f32) {
    car.phase = TRAVELLING;
    car.origin = car.stop;
    car.stop = stop;
    car.until = now + travel_time(metres_of_trip());
}

fn set_out(now: f32) -> bool {
    var best = NONE;
    var earliest = 0u;
    for (var stop = 1u; stop < lift.stops; stop++) {
        let called = atomicLoad(&calls[lift.first_stop + stop].earliest);
        if called >= earliest && is_wanted(stop) {
            best = stop;
            earliest = called;
        }
    }
    if best != NONE {
        car.set_out_at = now;
        send(best, now);
    }
    return best != NONE;
}

fn load_car(number: u32, index: u32, now: f32) -> bool {
    let size = u32(may_board(car.stop, 1u));
    if may_board(car.stop, size) {
        let id = bidder(atomicExchange(&calls[lift.first_stop + car.stop].bids[size], 0u));
        atomicSub(&calls[lift.first_stop + car.stop].in_lobby[size], 1u);
        riders[id] = Rider(TO_DOOR, number, index, car.riders, riders[id].radius, riders[id].called_at);
        car.load += places(size);
        car.riders++;
        car.until = now + lift.transfer_time;
        return false;
    }
    let more_may_board = (in_lobby(car.stop, 0u) > 0u && has_room_for(0u)) || (in_lobby(car.stop, 1u) > 0u && has_room_for(1u));
    if more_may_board && time_at(clock.step) - car.until < HOLDING_DOORS {
        return false;
    }
    car.phase = CLOSING;
    car.until = now + lift.door_time;
    return true;
}

fn unload_car(now: f32) -> bool {
    if car.let_out < car.riders {
        if atomicLoad(&calls[lift.first_stop].callers) < MOST_IN_DOORWAY {
            car.alighting = car.let_out;
            car.let_out++;
            car.until = now + lift.transfer_time;
        }
        return false;
    }
    car.phase = CLOSING;
    car.until = now + lift.door_time;
    if car.riders > 0u {
        car.trips++;
        car.busy = car.busy + car.until - car.set_out_at;
    }
    car.load = 0u;
    car.riders = 0u;
    car.let_out = 0u;
    return true;
}

fn advance(number: u32, index: u32) -> bool {
    let now = max(car.until, time_at(clock.step) - TICK);
    if car.phase == IDLE {
        return set_out(now);
    } else if car.phase == LOADING {
        return load_car(number, index, now);
    } else if car.phase == UNLOADING {
        return unload_car(now);
    } else if car.phase == TRAVELLING {
        car.phase = select(LOADING, UNLOADING, car.stop == 0u);
        car.until = now + lift.door_time;
    } else if car.stop == 0u {
        car.phase = IDLE;
    } else {
        var next = car.stop - 1u;
        while next > 0u && !is_wanted(next) {
            next--;
        }
        send(next, now);
    }
    return true;
}

fn run_car(number: u32, index: u32) {
    let time = time_at(clock.step);
    car = cars[index];
    car.alighting = NONE;
    for (var turn = 0u; turn < PHASES_A_TICK; turn++) {
        if time < car.until || !advance(number, index) {
            break;
        }
    }
    let start = stop_at(car.origin).height;
    let end = stop_at(car.stop).height;
    car.height = end;
    if car.phase == TRAVELLING {
        let seconds = time + TICK - car.until + travel_time(metres_of_trip());
        car.height = start + sign(end - start) * travelled(metres_of_trip(), seconds);
    }
    while car.nearest != car.stop {
        let next = select(car.nearest - 1u, car.nearest + 1u, car.nearest < car.stop);
        if abs(stop_at(next).height - car.height) > abs(stop_at(car.nearest).height - car.height) {
            break;
        }
        car.nearest = next;
    }
    cars[index] = car;
}

@compute @workgroup_size(GROUP)
fn run_cars(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.lifts {
        return;
    }
    lift = read_Lift(offsets.lifts, thread.x);
    if atomicLoad(&calls[lift.first_stop].callers) > 0u {
        let id = bidder(atomicLoad(&calls[lift.first_stop].bids[0]));
        let is_overdue = time_at(clock.step) - riders[id].called_at > LONGEST_STEPPING_OUT;
        if is_overdue || has_room(lift.sill, stop_at(0u).height, riders[id].radius, SETTING_DOWN_ROOM) {
            riders[id].leg = STEPS_OUT;
        }
    }
    for (var index = lift.first_car; index < lift.first_car + lift.cars; index++) {
        run_car(thread.x, index);
    }
    for (var stop = lift.first_stop; stop < lift.first_stop + lift.stops; stop++) {
        atomicStore(&calls[stop].callers, 0u);
        atomicStore(&calls[stop].earliest, 0u);
        for (var size = 0u; size < 2u; size++) {
            atomicStore(&calls[stop].in_lobby[size], 0u);
            atomicStore(&calls[stop].bids[size], 0u);
        }
    }
    report_if_cut_short();
}

fn place_of(seat: u32) -> vec2f {
    var columns = 1u;
    while columns * columns < lift.capacity {
        columns++;
    }
    let shares = (vec2f(f32(seat % columns), f32(seat / columns)) + 0.5) / f32(columns);
    return lift.centre + lift.along * (2.0 * shares.x - 1.0) + lift.across * (2.0 * shares.y - 1.0);
}

fn step_towards(place: vec2f, goal: vec2f) -> vec2f {
    return select(place + unit(goal - place) * (WALKING * TICK), goal, distance(place, goal) < WALKING * TICK);
}

@compute @workgroup_size(GROUP)
fn ride(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    var body = bodies[thread.x];
    var rider = riders[body.id];
    if rider.leg == NOT_RIDING || minds[body.id].status != INSIDE {
        return;
    }
    lift = read_Lift(offsets.lifts, rider.lift);
    car = cars[rider.car];
    if rider.leg == STEPS_OUT {
        set_down(&body, traits[body.id], unit(lift.sill - lift.door));
        body.triangle = lift.sill_triangle;
        rider.leg = NOT_RIDING;
        count_passage(lift.gate, FORWARD);
    } else {
        if rider.leg <= TO_SEAT && car.alighting == rider.seat {
            rider.leg = BACK_TO_DOOR;
        } else if body.field == CARRIED && all(body.position == lift.door) && (rider.leg == TO_DOOR || rider.leg == BACK_TO_DOOR) {
            rider.leg++;
        }
        var goal = select(lift.door, lift.sill, rider.leg == TO_SILL);
        var height = body.height;
        if rider.leg == TO_SEAT {
            goal = place_of(rider.seat);
            height = car.height;
            body.triangle = stop_at(car.nearest).triangle;
        } else if rider.leg != TO_DOOR {
            height = stop_at(0u).height;
            body.triangle = stop_at(0u).triangle;
        }
        carry_to(&body, step_towards(body.position, goal), height);
        minds[body.id].way = NONE;
        minds[body.id].activity = IN_A_LIFT;
    }
    bodies[thread.x] = body;
    riders[body.id] = rider;
}
