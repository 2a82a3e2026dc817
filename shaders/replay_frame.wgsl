// Packs a frame of the replay.

var<storage, read> samples: array<Sample>;
var<storage, read_write> replay_frame: array<vec2u>;

@compute @workgroup_size(GROUP)
fn take_replay_frame(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x * setup.stride >= setup.people {
        return;
    }
    let sample = samples[thread.x * setup.stride];
    let floor = select(ABSENT, min(sample.floor, ABSENT), is_present(sample));
    let shares = vec4f(0.0, sample.panic, sample.speed / TOP_SPEED, sample.fatigue / TOP_FATIGUE);
    replay_frame[thread.x] = vec2u(pack2x16unorm((sample.position - grid.corner) / setup.site_side), floor | pack4x8unorm(shares));
}
