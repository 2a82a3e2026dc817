// What the contagion stage looks through.
#include emotion-model
#include neighbours
#include smoke_laws
#include tally
#include walls

var<storage, read> bodies: array<Body>;
var<storage, read> running_sums: array<vec4u>;
var<storage, read> senders: array<Sender>;
var<storage, read_write> senses: array<Sense>;

const SECTORS = 32u;

// The first two walls that face the viewer. Most who see any wall see no more, and testing these reads no memory.
var<private> first_wall: Occluder;
var<private> second_wall: Occluder;
var<private> has_more_walls: bool;
// How far off the nearest of the others is, squared.
var<private> clear_of_more_walls = FAR_OFF;
// For the others, the listed walls are split into 32 runs. For each direction, a bit marks each run with a wall
// that lies that way, so that a line of sight is tested against few.
var<private> runs_by_sector: array<u32, SECTORS>;

// The senders before a slot.
fn rank_at(slot: u32) -> u32 {
    return running_sums[slot].x % (1u << RANK_BITS);
}

// Rises with the angle, without trigonometry.
fn sector_of(v: vec2f) -> u32 {
    let half = v.x / max(abs(v.x) + abs(v.y), 1e-12);
    return u32(select(1.0 - half, 3.0 + half, v.y < 0.0) * f32(SECTORS / 4u)) % SECTORS;
}

fn mark_walls(position: vec2f, height: f32, entries: vec2u, per_run: u32) -> bool {
    for (var entry = entries.x; entry < entries.y; entry++) {
        let wall = sight_occluder(entry, position, height);
        let nearest = nearest_point(wall);
        if !wall.faces || dot(nearest, nearest) >= setup.perception * setup.perception {
            continue;
        }
        if !first_wall.faces {
            first_wall = wall;
        } else if !second_wall.faces {
            second_wall = wall;
        } else {
            let first = sector_of(wall.start);
            for (var turn = (sector_of(wall.end) - first) % SECTORS + 1u; turn > 0u; turn--) {
                runs_by_sector[(first + turn - 1u) % SECTORS] |= 1u << ((entry - entries.x) / per_run);
            }
            has_more_walls = true;
            clear_of_more_walls = min(clear_of_more_walls, dot(nearest, nearest));
        }
    }
    return first_wall.faces;
}

fn is_hidden(position: vec2f, height: f32, offset: vec2f, entries: vec2u, per_run: u32) -> bool {
    let is_behind_first = hides(first_wall, offset) || hides(second_wall, offset);
    if is_behind_first || !has_more_walls {
        return is_behind_first;
    }
    for (var bits = runs_by_sector[sector_of(offset)]; bits != 0u; bits &= bits - 1u) {
        let first = entries.x + firstTrailingBit(bits) * per_run;
        for (var entry = first; entry < min(first + per_run, entries.y); entry++) {
            if hides(sight_occluder(entry, position, height), offset) {
                return true;
            }
        }
    }
    return false;
}

fn sight_of(sense: Sense) -> f32 {
    if SMOKE {
        return sight_in_smoke(setup.perception, sense.extinction);
    }
    return setup.perception;
}

// `offset` leads from someone at `height` to the sender.
fn is_in_range(sender: Sender, offset: vec2f, height: f32, sight: f32) -> bool {
    let squared = dot(offset, offset);
    return squared > 0.0 && squared < sight * sight && abs(sender.height - height) < HEADROOM;
}

// A person as `meet` takes them, whether they send or not.
fn as_sender(slot: u32) -> Sender {
    let listed = senders[min(rank_at(slot), setup.people - 1u)];
    return Sender(bodies[slot].position, bodies[slot].height, listed.panic, bodies[slot].heading, listed.extra);
}
