// The cognitive part of panic in Xu et al. 2020, Eq. 14 to 20.

// Eq. 18.
fn decay(felt_ticks: u32, neuroticism: f32) -> f32 {
    let ticks = f32(felt_ticks);
    if ticks * TICK < strength.decay_start {
        return 0.0;
    }
    let sigmoid = 1.0 / (1.0 + exp(clamp(strength.decay_rate * (strength.decay_midpoint / TICK - ticks), -60.0, 60.0)));
    return saturate((1.0 - exp(-strength.decay_rate)) * sigmoid + strength.decay_per_neuroticism * neuroticism);
}

// One tick's term of Eq. 16.
fn contagion_dose(moment: Moment) -> f32 {
    let sense = moment.sense;
    if sense.seen == 0.0 {
        return 0.0;
    }
    let dose = max(strength.dose + strength.dose_sd * roll_normal(moment.dice, FOR_DOSE), 0.0);
    return dose * select(sense.panic, sense.panic / sense.seen, strength.mean_dose != 0u);
}

// Eq. 17, 19 and 20.
fn feel(moment: Moment, mind: Mind) -> f32 {
    let faded = mind.cognitive * decay(mind.felt_ticks, moment.person.neuroticism);
    return mind.cognitive + moment.sense.hazard + contagion_dose(moment) - faded;
}

// Eq. 14 and 15.
fn thresholds(person: Traits) -> vec2f {
    return vec2f(
        strength.infection_per_conscientiousness * person.conscientiousness - strength.infection_per_neuroticism * person.neuroticism + strength.infection_threshold,
        strength.expression_threshold - strength.expression_per_extraversion * person.extraversion,
    );
}

fn hazard_effect(danger: Danger, distance: f32) -> f32 { return gaussian_field(danger, distance); }
fn signal(mind: Mind) -> Signal { return signal_if_expressive(mind); }
fn urge(moment: Moment, mind: Mind, original: vec2f) -> Urge { return urge_to_flee(moment, mind, original); }
