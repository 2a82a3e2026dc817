// Musters each group: its mean panic, and who leads it.

struct Muster {
    claim: atomic<u32>,
    members: atomic<u32>,
    panic: atomic<u32>,
}

var<storage, read> bodies: array<Body>;
var<storage, read> minds: array<Mind>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> groups: array<Group>;
var<storage, read_write> musters: array<Muster>;

@compute @workgroup_size(GROUP)
fn muster(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || bodies[thread.x].radius == 0.0 || is_leaving(bodies[thread.x].field) {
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
    if members > 0u {
        groups[thread.x] = Group(leader, minds[leader].panic, traits[leader].extraversion, minds[leader].way, f32(panic) / PANIC_SCALE / f32(members));
    }
}
