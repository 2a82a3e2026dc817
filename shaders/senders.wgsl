// Gathers those whose emotion shows, in the order of their bodies, so that the grid serves for them too.
#include emotion-model
#include scan

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> minds: array<Mind>;
// For each slot, the senders before it.
var<storage, read_write> ranks: array<u32>;
var<storage, read_write> senders: array<Sender>;
var<storage, read_write> block_sums: array<u32>;

const RUN = SENDER_RUN;

fn block_sum(block: u32) -> u32 {
    return block_sums[block];
}

fn signal_of(id: u32) -> Signal {
    return signal(situation_of(id, traits[id], Sense()), minds[id]);
}

fn item(slot: u32) -> u32 {
    return u32(bodies[slot].radius > 0.0 && !is_leaving(bodies[slot].field) && signal_of(bodies[slot].id).shows);
}

fn emit(slot: u32, before: u32, sends: u32) {
    ranks[slot] = before;
    if sends != 0u {
        let body = bodies[slot];
        senders[before] = Sender(body.position, body.height, shown_panic(minds[body.id]), body.heading, signal_of(body.id).extra);
    }
}

@compute @workgroup_size(GROUP)
fn reduce_senders(@builtin(global_invocation_id) thread: vec3u) {
    let lane = thread.x % GROUP;
    var sum = 0u;
    for (var index = lane; index < BLOCK; index += GROUP) {
        sum += item_or_zero(thread.x / GROUP * BLOCK + index, clock.present);
    }
    let sums = across_group(lane, sum);
    if lane == 0u {
        block_sums[thread.x / GROUP] = sums.y;
    }
}

@compute @workgroup_size(GROUP)
fn gather_senders(@builtin(global_invocation_id) thread: vec3u) {
    let total = scan_block(thread.x, clock.present);
    if total != NONE {
        ranks[clock.present] = total;
    }
}
