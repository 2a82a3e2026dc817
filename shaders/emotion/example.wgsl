// The twin of src/model/emotion/example.rs, to copy when you add a model.

fn feel(situation: Situation, mind: ptr<function, Mind>) -> f32 {
    let sense = situation.sense;
    let mean = sense.panic / max(sense.seen, 1.0);
    return (1.0 - example.decay) * (*mind).cognitive + sense.hazard + example.gain * mean;
}

fn thresholds(person: Traits, lot: u32) -> vec2f {
    return vec2f(example.infection_threshold, example.expression_threshold);
}
