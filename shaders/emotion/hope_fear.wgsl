// B. Liu et al. 2018: hope and fear, optimism, and joining or avoiding a crowd. `Mind.own` is the optimism P.

// 1 − η of Eq. 9 and 11, clamped.
fn cheer(person: Traits) -> f32 {
    return max(1.0 - hope_fear.gloom / (1.0 + hope_fear.gloom_scale * exp(hope_fear.gloom_steepness * (2.0 * person.hope - 1.0))), 0.0);
}

fn is_hopeful(mind: Mind) -> bool {
    return mind.own > 0.5;
}

// Eq. 12.
fn joins_crowd(sense: Sense, mind: Mind) -> bool {
    return is_hopeful(mind) && mind.own * sense.panic > hope_fear.following;
}

fn set_route_preference(sense: Sense, mind: ptr<function, Mind>, panic: f32) {
    let is_sociable = joins_crowd(sense, *mind) || (is_hopeful(*mind) && sense.seen < hope_fear.crowd);
    let route_preference = select(0u, SOCIABLE, is_sociable) + select(UNMOVED, 0u, panic > 0.0);
    (*mind).journey = ((*mind).journey & ~(ROUSED_BY_SMOKE - ROUTE_PREFERENCE)) | (route_preference * ROUTE_PREFERENCE);
}

// Eq. 1.
fn hazard_effect(danger: Danger, distance: f32) -> f32 {
    let spread = hope_fear.deviations * distance / danger.radius;
    return select(0.0, danger.intensity * hope_fear.danger * exp(-0.5 * spread * spread) / sqrt(2.0 * PI), distance < danger.radius);
}

fn signal(situation: Situation, mind: Mind) -> Signal {
    return Signal(true, vec2f(mind.own, cheer(situation.person)));
}

fn meet(me: Sender, other: Sender, offset: vec2f, sense: ptr<function, Sense>) {
    add_sender(other, 1.0, sense);
    (*sense).extra += other.extra;
    (*sense).more.x += other.extra.x * other.panic;
}

// Eq. 2 to 8.
fn feel(situation: Situation, mind: ptr<function, Mind>) -> f32 {
    let sense = situation.sense;
    let optimism = (*mind).own;
    let group = hope_fear.leadership * sense.more.x / max(sense.extra.x, 1e-9);
    let size = situation.person.radius / hope_fear.radius;
    let density = min(sense.seen * size * size, 1.0);
    (*mind).own = min(optimism * (1.0 + hope_fear.optimism_rate * (1.0 - density) * sense.extra.y / max(sense.seen, 1.0)), 1.0);
    let gain = optimism * (hope_fear.attention * sense.hazard + (1.0 - hope_fear.attention) * group * (*mind).cognitive);
    set_route_preference(sense, mind, (*mind).cognitive + gain);
    return (*mind).cognitive + gain;
}

fn direct_fright(situation: Situation, mind: Mind) -> f32 {
    return mind.own * hope_fear.attention * situation.sense.hazard;
}

fn thresholds(person: Traits, lot: u32) -> vec2f {
    return vec2f(hope_fear.infection_threshold, hope_fear.expression_threshold);
}

fn desired_motion(situation: Situation, mind: Mind, original: vec2f, heading: vec2f) -> DesiredMotion {
    let sense = situation.sense;
    let joins = joins_crowd(sense, mind);
    let direction = select(select(original, unit(sense.herd), joins), panic_direction(sense, mind.panic, original), sense.hazard > 0.0);
    return DesiredMotion(desired_speed(situation.person, mind.panic), direction, f32(joins));
}
