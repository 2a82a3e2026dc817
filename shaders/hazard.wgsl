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
    let time = time_at(clock.step);
    var sense = Sense();
    sense.margin = FAR_OFF;
    for (var index = 0u; index < setup.hazards; index++) {
        let danger = danger_at(hazards[index], time);
        let away = position - danger.position;
        let above = abs(height - danger.height);
        let distance = length(away) - danger.core;
        sense.noticed |= HEARS_OF_HAZARD * u32(danger.age > 0.0 && informs(danger, length(vec3f(away, above))));
        let is_felt = danger.intensity > 0.0 && distance < danger.radius;
        let is_near = danger.deadly > 0.0 && distance < max(routing.notice, routing.safe_distance);
        let is_noticed = (is_felt || is_near) && above < WALL_HEIGHT && reaches(danger.position, position, height);
        if is_noticed {
            let effect = select(0.0, hazard_effect(danger, max(distance, 0.0)), is_felt);
            sense.hazard += effect;
            sense.deadly += select(0.0, danger.deadly, distance < 0.0);
            sense.flee += effect * unit(away);
            sense.noticed |= NOTICES_HAZARD;
        }
        var margin = distance - FORESIGHT * advance_of(hazards[index], time);
        margin = select(max(margin, METRES_PER_RISE * (above - WALL_HEIGHT)), margin, above < WALL_HEIGHT);
        if danger.deadly > 0.0 && margin < sense.margin {
            sense.margin = margin;
            sense.away = select(unit(away), vec2f(1.0, 0.0), is_zero(unit(away)));
            sense.noticed = (sense.noticed & ~SEES_NEAREST) | select(0u, SEES_NEAREST, is_noticed);
        }
    }
    senses[thread.x] = sense;
    report_if_cut_short();
}
