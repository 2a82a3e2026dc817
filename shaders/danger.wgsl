// A hazard over the tick that ends at `time`.

fn danger_at(source: Hazard, time: f32) -> Danger {
    let age = time - source.start;
    let on = f32(age > 0.0 && time - TICK < source.end);
    let strength = min(saturate(age / max(source.rise, 1e-6)), saturate((source.end - time + TICK) / max(source.fade, 1e-6)));
    let core = min(source.core + source.growth * max(age, 0.0), source.max_core);
    return Danger(source.position + source.velocity * max(age, 0.0), source.height, core, source.radius, source.intensity * strength * on, age, source.deadly * on);
}

// How fast the edge of the dangerous area can come nearer.
fn advance_of(source: Hazard, time: f32) -> f32 {
    return length(source.velocity) + select(0.0, source.growth, source.core + source.growth * (time - source.start) < source.max_core);
}
