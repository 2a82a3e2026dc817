// Passing exits, doors and counting lines. A gate with a flow limit lets through only the holder of its
// permit.
#include tally
#include walls

var<storage, read_write> next_permits: array<Permit>;

fn is_left_of(line: Wall, point: vec2f) -> bool {
    return cross2(line.end - line.start, point - line.start) >= 0.0;
}

fn crosses(line: Wall, origin: vec2f, to: vec2f) -> bool {
    let straddles = cross2(to - origin, line.start - origin) * cross2(to - origin, line.end - origin) <= 0.0;
    return is_left_of(line, origin) != is_left_of(line, to) && straddles;
}

fn lets_pass(gate: u32, id: u32) -> bool {
    return gates[gate].open != 0u && (gates[gate].per_step == 0.0 || permits[gate].holder == id);
}

fn bid(gate: u32, id: u32, distance: f32) {
    if gates[gate].per_step > 0.0 {
        atomicMax(&tally[counter(gate, BID)], ~((min(u32(distance * 200.0), 500u) << ID_BITS) | id));
    }
}

fn count_passage(gate: u32, way: u32) {
    atomicAdd(&tally[counter(gate, way)], 1u);
    atomicMax(&tally[counter(gate, FIRST)], ~(clock.step + 1u));
    atomicMax(&tally[counter(gate, LAST)], clock.step + 1u);
}

// Gate lines come first in every list of walls.
fn doors_let_pass(body: Body, movement: vec2f, entries: vec2u) -> bool {
    var free = true;
    for (var entry = entries.x; GATE_LINES && entry < entries.y && near_wall(entry).gate != NONE; entry++) {
        let line = near_wall(entry);
        let crossing = crosses(line, body.position, body.position + movement);
        let held = crossing && !lets_pass(line.gate, body.id);
        if held || (!crossing && crosses(line, body.position, body.position + STEPS_AHEAD * movement)) {
            bid(line.gate, body.id, length(nearest_point(Shadow(line.start - body.position, line.end - body.position, true))));
        }
        free = free && !held;
    }
    return free;
}

fn count_crossings(origin: vec2f, to: vec2f, heading: vec2f, entries: vec2u) {
    for (var entry = entries.x; GATE_LINES && entry < entries.y && near_wall(entry).gate != NONE; entry++) {
        let line = near_wall(entry);
        if !crosses(line, origin, to) {
            continue;
        }
        let forward = is_left_of(line, origin);
        // Someone who is pushed back takes their passage back.
        if cross2(line.end - line.start, heading) * select(-1.0, 1.0, forward) > 0.0 {
            atomicSub(&tally[counter(line.gate, select(FORWARD, BACKWARD, forward))], 1u);
        } else {
            count_passage(line.gate, select(BACKWARD, FORWARD, forward));
        }
    }
}

fn exit_takes(exit: u32, id: u32, goal: u32) -> bool {
    if goal != gates[exit].goal && (goal != ANY_EXIT || gates[exit].assigned_only != 0u) {
        return false;
    }
    if lets_pass(exit, id) {
        count_passage(exit, FORWARD);
        return true;
    }
    bid(exit, id, 0.0);
    return false;
}

@compute @workgroup_size(GROUP)
fn permit(@builtin(global_invocation_id) thread: vec3u) {
    let gate = thread.x;
    if gate >= setup.gates {
        return;
    }
    let passed = atomicLoad(&tally[counter(gate, FORWARD)]) + atomicLoad(&tally[counter(gate, BACKWARD)]);
    let best = atomicExchange(&tally[counter(gate, BID)], 0u);
    // A passage that is a few steps late keeps its change; an idle gate saves nothing up.
    let full = 1.0 + 2.0 * STEPS_AHEAD * gates[gate].per_step;
    var credit = next_permits[gate].credit;
    if passed != next_permits[gate].passed {
        credit = select(credit - 1.0, 0.0, credit >= full);
    }
    credit = min(credit + gates[gate].per_step, full);
    next_permits[gate] = Permit(select(NONE, ~best & ((1u << ID_BITS) - 1u), best != 0u && credit >= 1.0), credit, passed, 0u);
}
