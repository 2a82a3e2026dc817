// The cognitive part of panic in Xu et al. 2020, Eq. 14 to 20. The Rust twin says what `Mind.own` holds.
#include emotion/bosse

// Eq. 18.
fn decay(felt_ticks: u32, neuroticism: f32) -> f32 {
    let ticks = f32(felt_ticks);
    if ticks * TICK < strength.decay_start {
        return 0.0;
    }
    let sigmoid = 1.0 / (1.0 + exp(clamp(strength.decay_rate * (strength.decay_midpoint / TICK - ticks), -LARGEST_EXPONENT, LARGEST_EXPONENT)));
    let with_time = (1.0 - exp(-strength.decay_rate)) * sigmoid;
    let least = select(strength.least_decay * with_time, 0.0, strength.as_published != 0u);
    return clamp(with_time + strength.decay_per_neuroticism * neuroticism, least, 1.0);
}

fn has_our_contagion() -> bool {
    return strength.as_published == 0u && strength.dose_everyone == 0u;
}

fn next_timer(mind: Mind) -> f32 {
    if mind.state == EXPRESSIVE {
        return max(mind.own, 0.0) + TICK;
    } else if mind.state == SUSCEPTIBLE && mind.own <= 0.0 {
        return min(mind.own + TICK, 0.0);
    } else if mind.state == SUSCEPTIBLE {
        return min(TICK - strength.immunity, 0.0);
    }
    return -strength.immunity;
}

// One tick's term of Eq. 16.
fn contagion_dose(situation: Situation, mind: Mind) -> f32 {
    let sense = situation.sense;
    if sense.seen == 0.0 {
        return 0.0;
    }
    let sent = select(sense.panic, sense.panic / sense.seen, strength.mean_dose != 0u);
    let dose = drawn_dose(strength.dose, strength.dose_sd, situation.dice) * sent;
    if has_our_contagion() {
        let is_immune = mind.state == SUSCEPTIBLE && mind.own < 0.0;
        return select(min(dose, max(sense.panic / (sense.seen + 1.0) - mind.panic, 0.0)), 0.0, is_immune);
    }
    return select(0.0, dose, mind.state == SUSCEPTIBLE || strength.dose_everyone != 0u);
}

// Sight is plain unless the contagion is Neto's.
fn signal(situation: Situation, mind: Mind) -> Signal {
    let has_reacted = !has_our_contagion() || max(mind.own, 0.0) >= strength.reaction_time;
    return Signal((mind.state == EXPRESSIVE && has_reacted) || !PLAIN_SIGHT, vec2f(0.0));
}

fn meet(me: Sender, other: Sender, offset: vec2f, sense: ptr<function, Sense>) {
    if PLAIN_SIGHT {
        add_sender(other, 1.0, sense);
    } else {
        meet_by_distance(other, offset, sense);
    }
}

// Eq. 17, 19 and 20.
fn feel(situation: Situation, mind: ptr<function, Mind>) -> f32 {
    (*mind).own = next_timer(*mind);
    let is_over = situation.felt_ticks == 0u && (*mind).cognitive < FRIGHT_OVER && strength.as_published == 0u;
    let faded = (*mind).cognitive * select(decay(situation.felt_ticks, situation.person.neuroticism), 1.0, is_over);
    let caught = select(neto_contagion(situation.sense, (*mind).panic), contagion_dose(situation, *mind), PLAIN_SIGHT);
    return (*mind).cognitive + situation.sense.hazard + caught - faded;
}

// Eq. 14 and 15.
fn thresholds(person: Traits, lot: u32) -> vec2f {
    return vec2f(
        strength.infection_per_conscientiousness * person.conscientiousness - strength.infection_per_neuroticism * person.neuroticism + strength.infection_threshold,
        strength.expression_threshold - strength.expression_per_extraversion * person.extraversion,
    );
}
