// Sorts the moved bodies by cell and id. Motion has given each a key; here follow scan, scatter and reorder.
#include keys
#include scan
#include tables

var<storage, read> moved: array<Body>;
var<storage, read_write> starts: array<u32>;
// The id, the index among the moved and the cell of each body, grouped by cell but unordered within one.
var<storage, read_write> order: array<array<u32, 3>>;
var<storage, read_write> bodies: array<Body>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> next_clock: Clock;
var<storage, read_write> width: array<u32, 3>;

fn item(cell: u32) -> u32 {
    return atomicLoad(&tally[offsets.counts + cell]);
}

// This leaves the counts at zero for the next step.
fn emit(cell: u32, before: u32, count: u32) {
    starts[cell] = before;
    if count != 0u {
        atomicStore(&tally[offsets.counts + cell], 0u);
    }
}

@compute @workgroup_size(GROUP)
fn reduce_cells(@builtin(global_invocation_id) thread: vec3u) {
    reduce_block(thread.x, setup.vehicle_cell + 1u);
}

// The thread that learns the total also advances the clock and sizes the next dispatches.
@compute @workgroup_size(GROUP)
fn scan_cells(@builtin(global_invocation_id) thread: vec3u) {
    let present = scan_block(thread.x, setup.vehicle_cell + 1u);
    if present == NONE {
        return;
    }
    starts[setup.vehicle_cell + 1u] = present;
    let last = next_clock;
    let low = last.agent_steps_low + last.present;
    let written = last.present + atomicExchange(&tally[ADMITTED], 0u);
    next_clock = Clock(last.step + 1u, present, written, low, last.agent_steps_high + u32(low < last.present));
    atomicStore(&tally[OCCUPIED], 0u);
    width[0] = (written + GROUP - 1u) / GROUP;
}

@compute @workgroup_size(GROUP)
fn scatter(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.moved {
        return;
    }
    let key = key_of(thread.x);
    let id = key.id & ~LEAVING;
    if key.cell != NONE {
        order[starts[key.cell] + key.rank] = array(id, thread.x, key.cell);
    }
    if key.id == id || minds[id].status == LEFT {
        return;
    }
    let body = moved[thread.x];
    let mind = &minds[body.id];
    (*mind).distance += distance((*mind).last_position, body.position);
    (*mind).status = LEFT;
    (*mind).goal = threshold_at(body.field - LEAVING).exit;
    (*mind).ended_step = clock.step;
    (*mind).last_position = body.position;
}

// Atomics fill a cell in any order. Ranking by id makes every later sum repeatable.
@compute @workgroup_size(GROUP)
fn reorder(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let entry = order[thread.x];
    var slot = starts[entry[2]];
    let last = starts[entry[2] + 1u];
    for (var other = slot; other < last; other++) {
        slot += u32(order[other][0] < entry[0]);
    }
    bodies[slot] = moved[entry[1]];
}
