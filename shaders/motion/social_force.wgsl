// A social force model in which the gap ahead sets the wanted speed. definition.rs explains each term.

struct Crowding {
    push: vec2f,
    unfelt: f32,
    sidestep: f32,
    drift: f32,
    oncoming: f32,
    overlap: f32,
    carried: vec2f,
    backing: f32,
    headway: f32,
}

fn add_pair(sum: ptr<function, Crowding>, me: Walker, offset: vec2f, radii: f32, velocity: vec2f, heading: vec2f) {
    let model = social_force;
    let distance = max(length(offset), 1e-6);
    let opposed = max(-dot(me.heading, heading), 0.0);
    let contact = radii * (1.0 - model.squeeze * opposed);
    let gap = distance - contact;
    let cosine = dot(me.heading, offset) / distance;
    let left = cross2(me.heading, offset);
    let overlap = max(-gap, 0.0);
    let abreast = abs(left) / contact;
    let forward = dot(velocity, me.heading);

    let closeness = saturate(1.0 - gap / model.repulsion_range);
    let unminded = (1.0 - model.from_behind) * 0.5 * (1.0 - cosine);
    let repulsion = model.repulsion * dot(me.heading, me.heading) * dot(heading, heading) * closeness * closeness;
    (*sum).push -= (repulsion * (1.0 - unminded) + model.stiffness * overlap) / distance * offset;
    (*sum).unfelt -= repulsion * unminded * cosine;

    let nearness = 1.0 - (distance - radii) / model.reach;
    let in_the_way = max(1.0 - abreast / 1.5, 0.0) * max(cosine, 0.0) * nearness;
    let slower = (BERTH - (BERTH - 1.0) * dot(heading, heading)) * saturate(1.0 - forward / max(me.speed, 0.01));
    let side = clamp((left + select(KEEP_RIGHT, -KEEP_RIGHT, model.keep_right < 0.0) * (opposed + 1.0 - dot(heading, heading)) + TOSS * me.jostle.x) * 10.0, -1.0, 1.0);
    (*sum).sidestep -= (model.dodge * opposed + model.overtake * slower) * in_the_way * side;
    (*sum).drift += dot(me.heading, heading) * max(cosine, 0.0) * nearness * side;
    (*sum).oncoming += opposed * nearness;

    (*sum).backing -= cosine * nearness * (1.0 - opposed);
    (*sum).overlap += overlap;
    (*sum).carried += overlap * velocity;
    let effective = gap + model.oncoming * opposed
        + model.anticipation * (1.0 - opposed) * (forward - dot(me.body.velocity, me.heading))
        + model.lane_fade * max(abreast - model.lane, 0.0)
        + BEHIND_FADE * max(model.ahead - cosine, 0.0)
        + REACH_FADE * max(distance - radii - 0.9 * model.reach, 0.0);
    (*sum).headway = min((*sum).headway, effective);
}

// The push, and how closely the nearest wall is brushed.
fn wall_push(me: Walker, around: Surroundings) -> vec3f {
    var sum = vec2f(0.0);
    var total = 1e-9;
    var strongest = 0.0;
    for (var entry = around.first_wall; entry < around.last_wall; entry++) {
        let wall = wall_shadow(entry, me.body.position);
        let nearest = nearest_point(wall);
        let distance = max(length(nearest), 1e-4);
        let closeness = clamp(1.0 - (distance - me.body.radius) / social_force.wall_range, 0.0, 1.5);
        let weight = select(0.0, closeness * closeness, wall.faces);
        sum -= weight * nearest / distance;
        total += weight;
        strongest = max(strongest, weight);
    }
    let push = sum * (social_force.wall_repulsion * dot(me.heading, me.heading) * strongest / total);
    return vec3f(push - min(dot(push, me.heading), 0.0) * me.heading, min(sqrt(strongest), 1.0));
}

fn speed_in_crowd(me: Walker, headway: f32, backing: f32, brushing: f32) -> f32 {
    let model = social_force;
    let following = (headway - model.standoff + model.urging * clamp(backing, -model.most_urging, model.most_urging)) / (model.time_gap * (1.0 - model.panic_haste * me.body.panic) * (1.0 + model.wall_caution * brushing));
    let pushing = (model.creep + model.panic_push * me.body.panic) * saturate(1.0 + headway / FULL_SQUEEZE);
    return min(me.speed, max(following, pushing) * select(1.0, model.stair_pace, me.on_stairs));
}

fn stride(me: Walker, around: Surroundings) -> Stride {
    let model = social_force;
    var crowding = Crowding(vec2f(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, vec2f(0.0), 0.0, NO_ONE_AHEAD);
    for (var strip = 0u; strip < around.window.strips; strip++) {
        let slots = strip_slots(around.window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = neighbour(me, around, slot);
            if other.near {
                add_pair(&crowding, me, other.offset, other.radii, bodies[slot].velocity, bodies[slot].heading);
            }
        }
    }
    let walls = wall_push(me, around);
    let speed = speed_in_crowd(me, crowding.headway, crowding.backing, walls.z);
    let clear = saturate((crowding.headway - CLEAR_FROM) / (CLEAR_AT - CLEAR_FROM));
    let veering = cross2(me.heading, me.body.velocity) * max(1.0 / model.turning - 1.0 / model.relaxation, 0.0);
    let wary = min(WARY * crowding.oncoming, 1.0);
    let stalled = max(1.0 - abs(dot(me.body.velocity, me.heading)) / STALLED, 0.0);
    let sideways = crowding.sidestep - clear * veering + (model.following * crowding.drift - model.keep_right) * wary;
    let blocked = (me.speed - speed) / max(me.speed, 0.01);
    let drive = max(speed / model.relaxation, crowding.unfelt);
    let acceleration = drive * me.heading - me.body.velocity / model.relaxation + crowding.push
        + sideways * left_of(me.heading) + model.jostling * blocked * (1.0 + IMPATIENCE * wary * stalled) * me.jostle
        + model.friction * crowding.carried + walls.xy;
    let velocity = (me.body.velocity + acceleration * setup.step) / (1.0 + model.friction * crowding.overlap * setup.step);
    return Stride(at_most(velocity, max(me.speed, FASTEST_SHOVE)), model.stiffness * crowding.overlap);
}
