// Neto et al.'s contagion, as the baseline of Xu et al. 2020.
#include emotion/bosse

fn signal(moment: Moment, mind: Mind) -> Signal {
    return Signal(true, vec2f(0.0));
}

fn meet(me: Sender, other: Sender, offset: vec2f, sense: ptr<function, Sense>) {
    meet_by_distance(other, offset, sense);
}

fn feel(moment: Moment, mind: ptr<function, Mind>) -> f32 {
    return (*mind).cognitive + moment.sense.hazard + neto_contagion(moment.sense, (*mind).cognitive);
}

fn thresholds(person: Traits, lot: u32) -> vec2f {
    return vec2f(neto.infection_threshold, neto.expression_threshold);
}
