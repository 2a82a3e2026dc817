// Charges each person the work of one tick, sets their heart rate and tiredness, and notes the force on them and their waiting.
#include route
#include stamina

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> work: array<f32>;
var<storage, read_write> strains: array<Strain>;

fn bear(strain: ptr<function, Strain>, force: f32, triangle: u32) {
    (*strain).peak_force = max((*strain).peak_force, force);
    (*strain).over_tolerable += select(0.0, TICK, force > TOLERABLE_FORCE);
    (*strain).over_dangerous += select(0.0, TICK, force > DANGEROUS_FORCE);
    (*strain).over_extreme += select(0.0, TICK, force > EXTREME_FORCE);
    if setup.fears_pressure != 0u {
        let counted = force * select(1.0, pressure.on_stairs, is_at_stair(triangle));
        (*strain).recent_force += (counted - (*strain).recent_force) * TICK / pressure.memory;
    }
}

// What a tick takes beyond doing the same calmly, J.
fn work_of_haste(person: Traits, ground: u32, speed: f32, climb: f32) -> f32 {
    let calm = select(person.speed, select(person.stair_speed_down, person.stair_speed_up, climb > 0.0), ground == STAIR);
    if speed <= calm {
        return 0.0;
    }
    return (power_for(person, speed, climb / speed) - power_for(person, calm, climb / speed)) * person.mass * TICK;
}

// Adds a tick's work to the buckets from `first` on, and returns the last minute's.
fn work_of_last_minute(first: u32, tick: u32, done: f32) -> f32 {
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
    var mind = minds[body.id];
    var strain = strains[body.id];
    bear(&strain, body.pressure * setup.newtons_per_pressure, body.triangle);
    if mind.activity == QUEUING || is_held_up(body, person) {
        strain.waited += TICK;
    }
    let walked = distance(body.position, mind.last_position);
    let ground = surface_of(body.triangle).kind;
    let rides = person.radius > LARGEST_PERSON || body.field == CARRIED || ground == ESCALATOR;
    let speed = select(walked / TICK, 0.0, rides);
    let climb = select(max(body.height - strain.last_height, 0.0) / TICK, 0.0, rides);
    let along = horizontal_work(person, speed, mind.last_speed);
    let up = vertical_work(person, climb, strain.last_climb);
    mind.strength_used += along + up;

    let of_all = body.id * WORK_KEPT;
    if setup.as_published != 0u {
        mind.heart_rate = heart_rate(person, work_of_last_minute(of_all, mind.ticks, along + up));
        strain.extra_beats = mind.heart_rate - person.calm_heart_rate;
    } else {
        let burnt = along + up / effort.climbing_efficiency;
        let last_minute = work_of_last_minute(of_all, mind.ticks, burnt);
        mind.heart_rate = min(heart_rate(person, last_minute), highest_heart_rate(person));
        if setup.tires != 0u {
            let haste = select(0.0, work_of_haste(person, ground, speed, climb), strain.felt_ticks > 0u);
            let calmly = last_minute - work_of_last_minute(of_all + BUCKETS, mind.ticks, haste);
            strain.extra_beats = mind.heart_rate - min(heart_rate(person, calmly), highest_heart_rate(person));
            mind.spent = next_spent(person, mind.spent, burnt / (TICK * person.mass));
            mind.heart_rate = max(mind.heart_rate, least_heart_rate(person, mind.spent));
        }
    }
    mind.ticks += 1u;
    strain.distance += walked;
    mind.last_position = body.position;
    strain.last_height = body.height;
    mind.last_speed = speed;
    strain.last_climb = climb;
    minds[body.id] = mind;
    strains[body.id] = strain;
}
