// What an emotion model reads and returns, and the rules that several of them share (Xu et al. 2020).
// A model defines hazard_effect, signal, feel, thresholds and urge.
#include random

struct Moment {
    person: Traits,
    sense: Sense,
    dice: u32,
}

struct Signal {
    shows: bool,
    extra: vec2f,
}

struct Urge {
    speed: f32,
    direction: vec2f,
}

// Eq. 13.
fn gaussian_field(danger: Danger, distance: f32) -> f32 {
    if distance >= danger.radius {
        return 0.0;
    }
    if distance <= 0.0 && danger.core > 0.0 {
        return danger.intensity;
    }
    let spread = distance / danger.radius;
    return danger.intensity * exp(-0.5 * spread * spread) / (sqrt(2.0 * PI) * danger.radius);
}

fn signal_if_expressive(mind: Mind) -> Signal {
    return Signal(mind.state == EXPRESSIVE, vec2f(0.0));
}

fn state_of(panic: f32, levels: vec2f) -> u32 {
    let above = vec2f(panic) > max(levels, vec2f(0.01));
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

fn urge_to_flee(moment: Moment, mind: Mind, original: vec2f) -> Urge {
    return Urge(desired_speed(moment.person, mind.panic), panic_direction(moment.sense, mind.panic, original));
}
