// People who feel nothing.

fn hazard_effect(danger: Danger, distance: f32) -> f32 { return 0.0; }
fn feel(situation: Situation, mind: ptr<function, Mind>) -> f32 { return (*mind).cognitive; }
fn thresholds(person: Traits, lot: u32) -> vec2f { return vec2f(1.0); }
