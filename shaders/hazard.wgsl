// What each person perceives of the hazards in sight. It starts the tick's `Sense` afresh.
#include emotion-model
#include tally
#include walls

var<storage, read> bodies: array<Body>;
var<storage, read_write> senses: array<Sense>;

// The hazard over the tick that ends at `time`.
fn danger_at(source: Hazard, time: f32) -> Danger {
    let age = time - source.start;
    let on = f32(age > 0.0 && time - TICK < source.end);
    let core = min(source.core + source.growth * max(age, 0.0), source.max_core);
    return Danger(source.position + source.velocity * max(age, 0.0), source.height, core, source.radius, source.intensity * on, age, source.deadly * on);
}

@compute @workgroup_size(GROUP)
fn feel_hazards(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let position = bodies[thread.x].position;
    let height = bodies[thread.x].height;
    var sense = Sense();
    for (var index = 0u; index < setup.hazards; index++) {
        let danger = danger_at(hazards[index], time_at(clock.step));
        let away = position - danger.position;
        let distance = length(away) - danger.core;
        let effect = select(0.0, hazard_effect(danger, max(distance, 0.0)), danger.intensity > 0.0);
        let deadly = select(0.0, danger.deadly, distance < 0.0);
        if abs(danger.height - height) < WALL_HEIGHT && effect + deadly > 0.0 && reaches(danger.position, position, height) {
            sense.hazard += effect;
            sense.deadly += deadly;
            sense.flee += effect * unit(away);
        }
    }
    senses[thread.x] = sense;
    report_if_cut_short();
}
