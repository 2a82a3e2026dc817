// What each person perceives of the hazards in sight. It starts the tick's `Sense` afresh.
#include danger
#include emotion-model
#include tally
#include walls

var<storage, read> bodies: array<Body>;
var<storage, read_write> senses: array<Sense>;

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
        sense.told |= u32(danger.age > 0.0 && informs(danger, length(vec3f(away, height - danger.height))));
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
