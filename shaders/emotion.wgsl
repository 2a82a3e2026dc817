// Updates each person's panic from what they perceived, and fells those whom a hazard has overcome.
#include effort
#include emotion-model

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> senses: array<Sense>;
var<storage, read_write> minds: array<Mind>;

fn updated(before: Mind, situation: Situation) -> Mind {
    var mind = before;
    mind.exposure += situation.sense.deadly * TICK;
    if mind.exposure > FULL_EXPOSURE {
        mind.status = FALLEN;
        mind.ended_step = clock.step;
        return mind;
    }
    let felt = feel(situation, &mind);
    mind.cognitive = saturate(felt);
    mind.felt_ticks += u32(mind.felt_ticks > 0u || mind.cognitive > 0.0);
    if setup.tires != 0u && mind.felt_ticks > 0u {
        mind.experience = next_experience(mind.experience, mind.heart_rate, situation.person.calm_heart_rate);
    }
    mind.panic = select(mind.cognitive, whole_panic(mind.cognitive, mind.experience), setup.tires != 0u);
    mind.peak_panic = max(mind.peak_panic, mind.panic);
    mind.state = state_of(mind.panic, thresholds(situation.person, situation.lot));
    return mind;
}

@compute @workgroup_size(GROUP)
fn update_panic(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let id = bodies[thread.x].id;
    if minds[id].status != FALLEN {
        minds[id] = updated(minds[id], situation_of(id, traits[id], senses[thread.x]));
    }
}
