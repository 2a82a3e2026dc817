// A team of helpers who have all reached someone gets them ready, and then moves them. The Rust twin gives the reasons.
#include room
#include ways

var<storage, read> traits: array<Traits>;
var<storage, read_write> bodies: array<Body>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> cares: array<Care>;

// The id of the person whom a helper is with, or NONE.
fn charge_of(mind: Mind) -> u32 {
    if mind.activity != HELPING || mind.status != INSIDE {
        return NONE;
    }
    return read_Fetch(offsets.fetches, mind.leg).charge;
}

fn muster_team(own_leg: u32) -> u32 {
    var team = COMPLETE;
    for (var leg = read_Fetch(offsets.fetches, own_leg).mate; leg != own_leg; leg = read_Fetch(offsets.fetches, leg).mate) {
        let mate = read_Fetch(offsets.fetches, leg).helper;
        if minds[mate].leg > leg || !(minds[mate].status == WAITING || minds[mate].status == INSIDE) {
            return BROKEN;
        }
        team = select(GATHERING, team, minds[mate].leg == leg && minds[mate].activity == HELPING);
    }
    return team;
}

fn noted(before: Care, body: Body) -> Care {
    let here = body.position;
    if before.triangle == NONE || (body.radius > 0.0 && abs(body.height - before.recent_height) > HEADROOM) {
        return Care(here, here, here, body.height, body.height, body.height, body.triangle, body.triangle, body.triangle, 0u, 0u, 0u, 0u);
    }
    if body.radius > 0.0 && distance(before.recent, here) > body.radius + setup.largest_person {
        return Care(here, here, before.recent, body.height, body.height, before.recent_height, body.triangle, body.triangle, before.recent_triangle, 0u, 0u, 0u, 0u);
    }
    var care = before;
    care.is_attended = 0u;
    care.position = here;
    care.height = body.height;
    care.triangle = body.triangle;
    return care;
}

@compute @workgroup_size(GROUP)
fn note_charges(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let body = bodies[thread.x];
    let charge = charge_of(minds[body.id]);
    if traits[body.id].routine == AWAIT_HELP && minds[body.id].status == INSIDE {
        if cares[body.id].is_attended == 0u {
            minds[body.id].alarmed_at = -1.0;
            minds[body.id].started_at = -1.0;
        }
        cares[body.id] = noted(cares[body.id], body);
    } else if charge != NONE {
        cares[body.id].team = muster_team(minds[body.id].leg);
    }
    if charge != NONE && minds[charge].status != INSIDE {
        cares[body.id].has_room = u32(has_room(cares[charge].behind, cares[charge].behind_height, traits[body.id].radius, SETTING_DOWN_ROOM));
    }
}

@compute @workgroup_size(GROUP)
fn attend(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || charge_of(minds[bodies[thread.x].id]) == NONE {
        return;
    }
    var body = bodies[thread.x];
    let charge = charge_of(minds[body.id]);
    let other = cares[charge];
    let is_needed = minds[charge].status == INSIDE;
    if is_needed && cares[body.id].team == GATHERING {
        return;
    }
    var is_done = !is_needed || cares[body.id].team == BROKEN;
    if !is_done {
        cares[charge].is_attended = 1u;
        if minds[charge].alarmed_at < 0.0 {
            minds[charge].alarmed_at = time_at(clock.step);
        }
        if minds[charge].started_at >= 0.0 {
            carry_to(&body, other.position, other.height);
            body.triangle = other.triangle;
        }
    } else if body.field == CARRIED {
        cares[body.id].ticks++;
        body.triangle = other.behind_triangle;
        is_done = all(body.position == other.behind) && (cares[body.id].has_room != 0u || cares[body.id].ticks >= LONGEST_SETTING_DOWN);
        if is_done {
            set_down(&body, traits[body.id], vec2f(0.0));
        } else {
            carry_to(&body, other.behind, other.behind_height);
        }
    }
    if is_done {
        minds[body.id].missed |= u32(is_needed) << min(traits[body.id].last_leg - minds[body.id].leg - 1u, 31u);
        minds[body.id].leg++;
        minds[body.id].way = NONE;
        minds[body.id].activity = ON_THE_WAY;
        cares[body.id].ticks = 0u;
    }
    bodies[thread.x] = body;
}
