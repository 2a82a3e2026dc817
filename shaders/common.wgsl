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
    return field >= LEAVING && field < CARRIED;
}

// Neither fallen, carried nor gone.
fn is_in_crowd(body: Body) -> bool {
    return body.radius > 0.0 && !is_leaving(body.field);
}

fn chooses_ways(mind: Mind) -> bool {
    return mind.activity < FETCHING;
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

// Takes a body out of the crowd, to be at a place and a height by the next tick.
fn carry_to(body: ptr<function, Body>, place: vec2f, height: f32) {
    (*body).field = CARRIED;
    (*body).radius = 0.0;
    (*body).heading = place;
    (*body).speed = height;
    (*body).mood = pack2x16snorm(vec2f(panic_of(*body), -1.0));
}

// Puts a carried body back into the crowd. It walks in a direction until it next decides.
fn set_down(body: ptr<function, Body>, person: Traits, direction: vec2f) {
    (*body).field = PASSED;
    (*body).radius = person.radius;
    (*body).heading = direction;
    (*body).speed = person.speed;
    (*body).velocity = direction * person.speed;
    (*body).bend = pack2x16snorm(direction);
    (*body).mood = pack2x16snorm(vec2f(panic_of(*body), 0.0));
}
