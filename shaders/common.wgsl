// Small helpers for every kernel. The records, constants and uniforms are generated from their Rust
// definitions, and `#include` and the binding numbers are resolved in src/engine/gpu/shaders.rs.

const PI = 3.14159265;

fn cross2(a: vec2f, b: vec2f) -> f32 {
    return a.x * b.y - a.y * b.x;
}

fn left_of(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

// The direction of `v`, or zero where it is too short to have one.
fn unit(v: vec2f) -> vec2f {
    let squared = dot(v, v);
    return select(vec2f(0.0), v / sqrt(max(squared, 1e-8)), squared > 1e-8);
}

fn at_most(v: vec2f, most: f32) -> vec2f {
    return v * min(most / max(length(v), 1e-9), 1.0);
}

fn is_zero(v: vec2f) -> bool {
    return all(v == vec2f(0.0));
}

fn panic_of(body: Body) -> f32 {
    return unpack2x16snorm(body.mood).x;
}

fn urgency_of(body: Body) -> f32 {
    return unpack2x16snorm(body.mood).y;
}

// How near to a wall the centre of a body can come.
fn skin_of(radius: f32) -> f32 {
    return radius * select(SKIN, SIDEWAYS_SKIN, radius <= LARGEST_ON_FOOT);
}

fn follows_route(field: u32) -> bool {
    return field < LEAVING;
}

fn is_leaving(field: u32) -> bool {
    return field >= LEAVING && field < PASSED;
}

fn status_of(sample: Sample) -> u32 {
    return sample.flags & 0xffu;
}

fn is_present(sample: Sample) -> bool {
    return status_of(sample) != WAITING && status_of(sample) != LEFT;
}

// The time of a step that ends a tick.
fn time_at(step: u32) -> f32 {
    return f32(step / setup.steps_per_tick) * TICK;
}
