// What an emotion model reads and returns, and the rules that several of them share (Xu et al. 2020).
// A model defines `feel` and `thresholds`, and any function of defaults.wgsl that it wants otherwise.
#include random

var<storage, read> groups: array<Group>;

struct Situation {
    id: u32,
    person: Traits,
    sense: Sense,
    felt_ticks: u32,
    dice: u32,
    lot: u32,
}

fn situation_of(id: u32, person: Traits, sense: Sense) -> Situation {
    return Situation(id, person, sense, 0u, dice_for(id, clock.step / setup.steps_per_tick), dice_for(id, NONE));
}

struct Signal {
    shows: bool,
    extra: vec2f,
}

struct DesiredMotion {
    speed: f32,
    direction: vec2f,
    weight: f32,
}

struct Course {
    route: vec2f,
    heading: vec2f,
}

fn add_sender(other: Sender, weight: f32, sense: ptr<function, Sense>) {
    (*sense).seen += weight;
    (*sense).panic += weight * other.panic;
    (*sense).herd += weight * other.heading;
}

fn is_in_view(heading: vec2f, offset: vec2f, view: f32) -> bool {
    return dot(heading, offset) >= cos(radians(view / 2.0)) * length(offset) * length(heading);
}

// d of Eq. 16.
fn drawn_dose(mean: f32, deviation: f32, dice: u32) -> f32 {
    return clamp(mean + deviation * dice_normal(dice, FOR_DOSE), 0.0, 2.0 * mean);
}

fn fright_of_smoke(extinction: f32) -> f32 {
    var danger = Danger();
    danger.intensity = smoke.fright * min(extinction / smoke.thick, 1.0);
    danger.radius = FRIGHT_RADIUS;
    return hazard_effect(danger, 0.0);
}

fn state_of(panic: f32, levels: vec2f) -> u32 {
    let above = vec2f(panic) > max(levels, vec2f(LEAST_THRESHOLD));
    return select(select(SUSCEPTIBLE, INFECTED, above.x), EXPRESSIVE, above.y);
}

// Eq. 29.
fn desired_speed(person: Traits, panic: f32) -> f32 {
    return (1.0 - panic) * person.speed + panic * person.max_speed;
}

// Eq. 27 and 28.
fn panic_direction(sense: Sense, panic: f32, original: vec2f) -> vec2f {
    let herd = unit(sense.herd);
    if sense.hazard > 0.0 {
        return unit(panic * unit(sense.flee) + (1.0 - panic) * herd);
    }
    return unit((1.0 - panic) * original + panic * herd);
}
