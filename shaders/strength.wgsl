// Charges each person the work of one tick, sets their heart rate and speed limit, and notes the force on them and their waiting.
#include effort
#include route

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> work: array<f32>;
var<storage, read_write> strains: array<Strain>;

fn bear(strain: Strain, force: f32) -> Strain {
    return Strain(
        max(strain.peak_force, force),
        strain.over_tolerable + select(0.0, TICK, force > TOLERABLE_FORCE),
        strain.over_dangerous + select(0.0, TICK, force > DANGEROUS_FORCE),
        strain.over_extreme + select(0.0, TICK, force > EXTREME_FORCE),
        strain.waited,
    );
}

// Adds a tick's work to a person's buckets, and returns the last minute's.
fn work_of_last_minute(id: u32, tick: u32, done: f32) -> f32 {
    let first = id * BUCKETS;
    let filling = tick / BUCKET_TICKS % BUCKETS;
    let phase = tick % BUCKET_TICKS;
    work[first + filling] = select(work[first + filling], 0.0, phase == 0u) + done;
    var sum = 0.0;
    for (var bucket = 0u; bucket < BUCKETS; bucket++) {
        sum += work[first + bucket];
    }
    return sum - work[first + (filling + 1u) % BUCKETS] * f32(phase + 1u) / f32(BUCKET_TICKS);
}

@compute @workgroup_size(GROUP)
fn charge_work(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    let person = traits[body.id];
    let mind = &minds[body.id];
    if body.pressure > 0.0 {
        strains[body.id] = bear(strains[body.id], body.pressure * setup.newtons_per_pressure);
    }
    if is_held_up(body, person) {
        strains[body.id].waited += TICK;
    }
    let walked = distance(body.position, (*mind).last_position);
    let rides = person.radius > LARGEST_PERSON || body.field == CARRIED || surface_of(body.triangle).kind == ESCALATOR;
    let speed = select(walked / TICK, 0.0, rides);
    let climb = select(max(body.height - (*mind).last_height, 0.0) / TICK, 0.0, rides);
    let done = horizontal_work(person, speed, (*mind).last_speed) + vertical_work(person, climb, (*mind).last_climb);

    (*mind).strength_used += done;
    (*mind).heart_rate = heart_rate(person, work_of_last_minute(body.id, (*mind).ticks, done));
    if setup.tires != 0u {
        (*mind).speed_limit = person.max_speed * speed_factor((*mind).strength_used);
    }
    (*mind).ticks += 1u;
    (*mind).distance += walked;
    (*mind).last_position = body.position;
    (*mind).last_height = body.height;
    (*mind).last_speed = speed;
    (*mind).last_climb = climb;
}
