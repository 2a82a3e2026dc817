// Neto et al.'s contagion, as the baseline of Xu et al. 2020.
#include emotion/bosse

fn signal(situation: Situation, mind: Mind) -> Signal {
    return Signal(true, vec2f(0.0));
}

fn meet(me: Sender, other: Sender, offset: vec2f, sense: ptr<function, Sense>) {
    meet_by_distance(other, offset, sense);
}

fn feel(situation: Situation, mind: ptr<function, Mind>) -> f32 {
    return (*mind).cognitive + situation.sense.hazard + neto_contagion(situation.sense, (*mind).cognitive);
}

fn thresholds(person: Traits, lot: u32) -> vec2f {
    return vec2f(neto.infection_threshold, neto.expression_threshold);
}
