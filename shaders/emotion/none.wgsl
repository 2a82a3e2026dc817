// People who feel nothing.

fn hazard_effect(danger: Danger, distance: f32) -> f32 { return 0.0; }
fn signal(mind: Mind) -> Signal { return signal_if_expressive(mind); }
fn feel(moment: Moment, mind: Mind) -> f32 { return 0.0; }
fn thresholds(person: Traits) -> vec2f { return vec2f(1.0); }
fn urge(moment: Moment, mind: Mind, original: vec2f) -> Urge { return urge_to_flee(moment, mind, original); }
