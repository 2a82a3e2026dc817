// The contagion of the `neto` model, which `strength` can borrow.

fn meet_by_distance(other: Sender, offset: vec2f, sense: ptr<function, Sense>) {
    let weight = 1.0 / max(length(offset), 1.0);
    (*sense).seen += weight;
    (*sense).panic += weight * other.panic;
    (*sense).herd += weight * other.panic * other.heading;
}

// The change of `own` in one tick.
fn neto_contagion(sense: Sense, own: f32) -> f32 {
    let rate = min(neto.expression * neto.openness * sense.seen * TICK, 1.0);
    let theirs = sense.panic / max(sense.seen, 1e-9);
    let amplified = neto.bias * (1.0 - (1.0 - theirs) * (1.0 - own)) + (1.0 - neto.bias) * theirs * own;
    return rate * (neto.amplification * amplified + (1.0 - neto.amplification) * theirs - own);
}
