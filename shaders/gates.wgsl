// Passing exits, doors and counting lines. A gate with a flow limit lets through only the holders of its
// permits.
#include random
#include tally
#include walls

var<storage, read_write> permits: array<Permit>;

fn is_left_of(line: Wall, point: vec2f) -> bool {
    return cross2(line.end - line.start, point - line.start) >= 0.0;
}

fn crosses(line: Wall, origin: vec2f, to: vec2f) -> bool {
    let straddles = cross2(to - origin, line.start - origin) * cross2(to - origin, line.end - origin) <= 0.0;
    return is_left_of(line, origin) != is_left_of(line, to) && straddles;
}

fn is_open(gate: u32, forward: bool) -> bool {
    if forward {
        return gates[gate].open != 0u || (gates[gate].rules & ESCAPE) != 0u;
    }
    return gates[gate].open != 0u && (gates[gate].rules & ONE_WAY) == 0u;
}

// `slot` counts among those of all gates.
fn slot_word(slot: u32, which: u32) -> u32 {
    return counter(setup.gates, slot * PER_SLOT + which);
}

fn slot_of(gate: u32, id: u32, which: u32) -> u32 {
    let quota = read_Quota(offsets.quotas, gate);
    return slot_word(quota.first_slot + id % quota.slots, which);
}

fn has_turn(gate: u32, id: u32) -> bool {
    return gates[gate].per_step == 0.0 || (~atomicLoad(&tally[slot_of(gate, id, HOLDER)]) & ((1u << ID_BITS) - 1u)) == id;
}

fn bid(gate: u32, id: u32, distance: f32) {
    if gates[gate].per_step > 0.0 {
        atomicMax(&tally[slot_of(gate, id, BID)], ~((min(u32(distance * BID_STEPS), FURTHEST_BID) << ID_BITS) | id));
    }
}

// Gate lines come first in every list of walls.
fn doors_let_pass(body: Body, movement: vec2f, entries: vec2u) -> bool {
    var free = true;
    for (var entry = entries.x; GATE_LINES && entry < entries.y && near_wall(entry).gate != NONE; entry++) {
        let line = near_wall(entry);
        let crossing = crosses(line, body.position, body.position + movement);
        let open = is_open(line.gate, is_left_of(line, body.position));
        let held = crossing && !(open && has_turn(line.gate, body.id));
        let is_next = held || (!crossing && crosses(line, body.position, body.position + STEPS_AHEAD * movement));
        if is_next && open {
            bid(line.gate, body.id, length(nearest_point(Occluder(line.start - body.position, line.end - body.position, true))));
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
    if goal != gates[exit].goal && (goal >= setup.unassigned_goals || (gates[exit].rules & ASSIGNED_ONLY) != 0u) {
        return false;
    }
    if is_open(exit, true) && has_turn(exit, id) {
        count_passage(exit, FORWARD);
        return true;
    }
    bid(exit, id, 0.0);
    return false;
}

// Of a self-closing door.
fn swing(door: ptr<function, Permit>, opening_steps: u32, is_wanted: bool, has_been_passed: bool) {
    if clock.step >= (*door).shuts_at && (*door).opens_at == 0u && is_wanted {
        (*door).opens_at = clock.step + opening_steps;
    }
    if has_been_passed || clock.step == (*door).opens_at {
        (*door).opens_at = 0u;
        (*door).shuts_at = clock.step + u32(DOOR_SWING / TICK) * setup.steps_per_tick;
    }
}

@compute @workgroup_size(GROUP)
fn permit(@builtin(global_invocation_id) thread: vec3u) {
    let gate = thread.x;
    if gate >= setup.gates || gates[gate].per_step == 0.0 {
        return;
    }
    let quota = read_Quota(offsets.quotas, gate);
    let passed = atomicLoad(&tally[counter(gate, FORWARD)]) + atomicLoad(&tally[counter(gate, BACKWARD)]);
    // A passage that is a few steps late keeps its change; an idle gate saves nothing up.
    let full = 1.0 + 2.0 * STEPS_AHEAD * gates[gate].per_step;
    var credit = permits[gate].credit;
    if passed != permits[gate].passed {
        var service = f32(abs(i32(passed - permits[gate].passed)));
        if quota.first_service != NONE {
            service = table_number(offsets.services + quota.first_service + mix_bits(dice_for(gate, passed) + FOR_SERVICE) % QUANTILES);
        }
        credit = select(credit, 1.0, credit >= full) - service;
    }
    let is_counting = gates[gate].open != 0u && quota.capacity != NONE;
    let taken = select(0u, permits[gate].taken + (passed - permits[gate].passed), is_counting);
    credit = min(credit + gates[gate].per_step, full);
    var next = Permit(credit, passed, taken, permits[gate].opens_at, permits[gate].shuts_at);
    var free = min(u32(max(credit, 0.0)), quota.capacity - min(taken, quota.capacity));
    let last = quota.first_slot + quota.slots;
    if quota.opening_steps > 0u {
        var is_wanted = false;
        for (var slot = quota.first_slot; slot < last; slot++) {
            is_wanted = is_wanted || atomicLoad(&tally[slot_word(slot, BID)]) != 0u;
        }
        swing(&next, quota.opening_steps, is_wanted, passed != permits[gate].passed);
        free *= u32(clock.step < next.shuts_at);
    }
    permits[gate] = next;
    for (var slot = quota.first_slot; slot < last; slot++) {
        let own = atomicLoad(&tally[slot_word(slot, BID)]);
        var better = 0u;
        for (var other = quota.first_slot; own != 0u && other < last; other++) {
            better += u32(atomicLoad(&tally[slot_word(other, BID)]) > own);
        }
        atomicStore(&tally[slot_word(slot, HOLDER)], select(0u, own, better < free));
    }
    for (var slot = quota.first_slot; slot < last; slot++) {
        atomicStore(&tally[slot_word(slot, BID)], 0u);
    }
}
