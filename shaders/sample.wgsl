// Each person as a snapshot shows them. An invocation serves one id that is absent, and one body.
#include route
#include stamina

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> minds: array<Mind>;
var<storage, read> groups: array<Group>;
var<storage, read> doses: array<Dose>;
var<storage, read_write> samples: array<Sample>;

@compute @workgroup_size(GROUP)
fn take_samples(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.people {
        return;
    }
    let status = minds[thread.x].status;
    if status == WAITING || status == LEFT {
        samples[thread.x] = Sample(minds[thread.x].last_position, 0u, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, status, 0.0, 0.0, 0.0, 0.0, 0.0, 0u);
    }
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    let mind = minds[body.id];
    let surface = surface_of(body.triangle);
    let nearer = select(surface.end_storey, surface.start_storey, abs(body.height - surface.start_height) <= abs(body.height - surface.end_height));
    let person = traits[body.id];
    let is_walking = body.speed > 0.0 && !is_zero(body.heading) && urgency_of(body) >= 0.0;
    let doing = (u32((person.manner & RESPONDS) != 0u) << 14u) | (u32(mind.activity == QUEUING || mind.activity >= HELPING) << 15u) | (u32(is_walking) << 16u);
    let flags = mind.status | (mind.state << 8u) | doing | (triangles[body.triangle].surface << 17u);
    let fatigue = (person.max_speed - tired_speed(person, mind.spent, speed_limit(person, mind), 0.0)) / max(person.max_speed, 1e-3);
    let group = mind.group | select(0u, LEADS, setup.groups > 0u && groups[mind.group].leader == body.id);
    var dose = Dose();
    if SMOKE {
        dose = doses[body.id];
    }
    samples[body.id] = Sample(body.position, nearer, length(body.velocity), mind.panic, mind.strength_used, mind.heart_rate, body.pressure, fatigue, flags, dose.extinction, max(dose.toxic, dose.heat), mind.cognitive, mind.experience, mind.own, group);
}
