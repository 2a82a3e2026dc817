// Sorts the moved bodies by cell and id. Motion has counted each into its cell; here follow the scan and the reordering.
#include keys
#include scan
#include tables

var<storage, read> moved: array<Body>;
var<storage, read_write> starts: array<u32>;
var<storage, read_write> bodies: array<Body>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> strains: array<Strain>;
var<storage, read_write> next_clock: Clock;
var<storage, read_write> width: array<u32>;

const RUN = CELL_RUN;
alias Item = u32;

fn block_sum(block: u32) -> u32 {
    return atomicLoad(&tally[block_word(block)]);
}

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

// The thread that learns the total also advances the clock and sizes the next dispatches.
@compute @workgroup_size(GROUP)
fn scan_cells(@builtin(global_invocation_id) thread: vec3u) {
    let present = scan_block(thread.x, setup.vehicle_cell + 1u);
    if thread.x != (setup.vehicle_cell + 1u) / RUN {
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

fn note_leaving(body: Body) {
    let mind = &minds[body.id];
    strains[body.id].distance += distance((*mind).last_position, body.position);
    (*mind).status = LEFT;
    (*mind).goal = threshold_at(body.field - LEAVING).exit;
    (*mind).ended_step = clock.step;
    (*mind).last_position = body.position;
}

// Atomics fill a cell in any order. Ranking by id makes every later sum repeatable.
@compute @workgroup_size(GROUP)
fn reorder(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.moved {
        return;
    }
    let body = moved[thread.x];
    if is_leaving(body.field) && minds[body.id].status != LEFT {
        note_leaving(body);
    }
    let cell = key_of(thread.x, KEY_CELL);
    if cell == NONE {
        return;
    }
    var rank = 0u;
    var other = atomicLoad(&tally[offsets.heads + cell]);
    for (var left = starts[cell + 1u] - starts[cell]; left > 0u; left--) {
        rank += u32(key_of(other, KEY_ID) < body.id);
        other = key_of(other, KEY_LINK);
    }
    bodies[starts[cell] + rank] = body;
    if rank == 0u {
        atomicStore(&tally[block_word(cell / BLOCK)], 0u);
    }
}
