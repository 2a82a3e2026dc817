// Gathers those whose emotion shows, in the order of their bodies, so that the grid serves for them too.
#include emotion-model
#include grid
#include scan

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> minds: array<Mind>;
// For each slot, sums over those before it. The first word counts the senders, and above `RANK_BITS` the breaks: bodies after
// which the row or the height changes. The others are the senders' panic and heading. All may wrap round, since only
// differences are read.
var<storage, read_write> running_sums: array<vec4u>;
var<storage, read_write> senders: array<Sender>;
var<storage, read_write> block_sums: array<vec4u>;

const RUN = SENDER_RUN;
alias Item = vec4u;

fn block_sum(block: u32) -> vec4u {
    return block_sums[block];
}

fn signal_of(id: u32) -> Signal {
    return signal(situation_of(id, traits[id], Sense()), minds[id]);
}

fn item(slot: u32) -> vec4u {
    let body = bodies[slot];
    let next = bodies[min(slot + 1u, clock.present - 1u)];
    let breaks = u32(next.height != body.height || row_of(grid, next.position.y) != row_of(grid, body.position.y)) << RANK_BITS;
    if body.radius == 0.0 || is_leaving(body.field) || !signal_of(body.id).shows {
        return vec4u(breaks, 0u, 0u, 0u);
    }
    return vec4u(breaks + 1u, bitcast<vec3u>(vec3i(round(vec3f(shown_panic(minds[body.id]), body.heading) * SENDER_SCALE))));
}

fn emit(slot: u32, before: vec4u, own: vec4u) {
    running_sums[slot] = before;
    if own.x % (1u << RANK_BITS) != 0u {
        let body = bodies[slot];
        senders[before.x % (1u << RANK_BITS)] = Sender(body.position, body.height, shown_panic(minds[body.id]), body.heading, signal_of(body.id).extra);
    }
}

@compute @workgroup_size(GROUP)
fn reduce_senders(@builtin(global_invocation_id) thread: vec3u) {
    let lane = thread.x % GROUP;
    var sum = vec4u();
    for (var index = lane; index < BLOCK; index += GROUP) {
        sum += item_or_zero(thread.x / GROUP * BLOCK + index, clock.present);
    }
    let sums = across_group(lane, sum);
    if lane == 0u {
        block_sums[thread.x / GROUP] = sums.whole;
    }
}

@compute @workgroup_size(GROUP)
fn gather_senders(@builtin(global_invocation_id) thread: vec3u) {
    let total = scan_block(thread.x, clock.present);
    if thread.x == clock.present / RUN {
        running_sums[clock.present] = total;
    }
}
