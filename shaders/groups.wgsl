// Musters each group: its mean panic, and who leads it. Then each follower looks for their leader.
#include tally
#include walls

struct Muster {
    claim: atomic<u32>,
    members: atomic<u32>,
    panic: atomic<u32>,
    // The bits of a distance, which sort as it does.
    furthest: atomic<u32>,
    height: f32,
    heading: u32,
}

var<storage, read> bodies: array<Body>;
var<storage, read> minds: array<Mind>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> groups: array<Group>;
var<storage, read_write> musters: array<Muster>;
var<storage, read_write> senses: array<Sense>;

fn is_member(slot: u32) -> bool {
    return slot < clock.present && bodies[slot].radius > 0.0 && !is_leaving(bodies[slot].field);
}

@compute @workgroup_size(GROUP)
fn muster(@builtin(global_invocation_id) thread: vec3u) {
    if !is_member(thread.x) {
        return;
    }
    let id = bodies[thread.x].id;
    let group = minds[id].group;
    atomicMax(&musters[group].claim, ~id & select(~INCUMBENT, NONE, groups[group].leader == id));
    atomicAdd(&musters[group].members, 1u);
    atomicAdd(&musters[group].panic, u32(minds[id].panic * PANIC_SCALE + 0.5));
}

@compute @workgroup_size(GROUP)
fn elect(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.groups {
        return;
    }
    let leader = ~(atomicExchange(&musters[thread.x].claim, 0u) | INCUMBENT);
    let members = atomicExchange(&musters[thread.x].members, 0u);
    let panic = atomicExchange(&musters[thread.x].panic, 0u);
    atomicStore(&musters[thread.x].furthest, 0u);
    if members > 0u {
        groups[thread.x] = Group(leader, minds[leader].panic, traits[leader].extraversion, minds[leader].way, f32(panic) / PANIC_SCALE / f32(members));
    }
}

@compute @workgroup_size(GROUP)
fn span_groups(@builtin(global_invocation_id) thread: vec3u) {
    if !is_member(thread.x) {
        return;
    }
    let body = bodies[thread.x];
    let group = minds[body.id].group;
    let leader = groups[group].leader;
    atomicMax(&musters[group].furthest, bitcast<u32>(distance(body.position, minds[leader].last_position)));
    if body.id == leader {
        musters[group].height = body.height;
        musters[group].heading = pack2x16snorm(body.heading);
    }
}

// Eq. 2 and 3 of Mao et al. 2019.
@compute @workgroup_size(GROUP)
fn see_leaders(@builtin(global_invocation_id) thread: vec3u) {
    if !is_member(thread.x) {
        return;
    }
    let body = bodies[thread.x];
    let group = minds[body.id].group;
    let leader = groups[group].leader;
    let place = minds[leader].last_position;
    if body.id != leader && abs(musters[group].height - body.height) < HEADROOM && reaches(place, body.position, body.height) {
        let furthest = bitcast<f32>(atomicLoad(&musters[group].furthest));
        let nearness = max(1.0 - distance(body.position, place) / max(min(furthest, leader_follower.leader_reach), 1e-3), 0.0);
        senses[thread.x].seen = 1.0;
        senses[thread.x].panic = nearness * groups[group].leader_panic;
        senses[thread.x].more = unpack2x16snorm(musters[group].heading);
    }
    report_if_cut_short();
}
