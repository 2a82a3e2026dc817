// Sums, for each person, over the senders that they can see.
#include emotion-model
#include neighbours
#include smoke_laws
#include tally
#include walls

var<storage, read> bodies: array<Body>;
var<storage, read> ranks: array<u32>;
var<storage, read> senders: array<Sender>;
var<storage, read_write> senses: array<Sense>;

const SECTORS = 32u;

// The listed walls are split into 32 runs. For each direction, a bit marks each run with a wall that
// lies that way, so that a line of sight is tested against few.
var<private> runs_by_sector: array<u32, SECTORS>;

// Rises with the angle, without trigonometry.
fn sector_of(v: vec2f) -> u32 {
    let half = v.x / max(abs(v.x) + abs(v.y), 1e-12);
    return u32(select(1.0 - half, 3.0 + half, v.y < 0.0) * f32(SECTORS / 4u)) % SECTORS;
}

fn mark_walls(position: vec2f, height: f32, entries: vec2u, per_run: u32) -> bool {
    var any_wall = false;
    for (var entry = entries.x; entry < entries.y; entry++) {
        let wall = sight_occluder(entry, position, height);
        let nearest = nearest_point(wall);
        if wall.faces && dot(nearest, nearest) < setup.perception * setup.perception {
            let first = sector_of(wall.start);
            for (var turn = (sector_of(wall.end) - first) % SECTORS + 1u; turn > 0u; turn--) {
                runs_by_sector[(first + turn - 1u) % SECTORS] |= 1u << ((entry - entries.x) / per_run);
            }
            any_wall = true;
        }
    }
    return any_wall;
}

fn is_hidden(position: vec2f, height: f32, offset: vec2f, entries: vec2u, per_run: u32) -> bool {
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

// It is dispatched `offsets.slices` times, each for its share of the rows.
@compute @workgroup_size(GROUP)
fn contagion(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || ranks[clock.present] == 0u || bodies[thread.x].radius == 0.0 || is_leaving(bodies[thread.x].field) {
        return;
    }
    let position = bodies[thread.x].position;
    let height = bodies[thread.x].height;
    let entries = sight_entries(position, height);
    let per_run = (entries.y - entries.x) / 32u + 1u;
    let walled = mark_walls(position, height, entries, per_run);
    let window = window_around(position, height, setup.perception);

    let me = senders[min(ranks[thread.x], setup.people - 1u)];
    var sense = senses[thread.x];
    var sight = setup.perception;
    if SMOKE {
        sight = sight_in_smoke(sight, sense.extinction);
    }
    for (var strip = sense.slices; strip < window.strips; strip += offsets.slices) {
        let slots = round_strip_slots(window, strip, position, setup.perception);
        let last = ranks[slots.y];
        for (var rank = ranks[slots.x]; rank < last; rank++) {
            let sender = senders[rank];
            let offset = sender.position - position;
            let squared = dot(offset, offset);
            let near = squared > 0.0 && squared < sight * sight && abs(sender.height - height) < HEADROOM;
            if near && !(walled && is_hidden(position, height, offset, entries, per_run)) {
                meet(me, sender, offset, &sense);
            }
        }
    }
    sense.slices = (sense.slices + 1u) % offsets.slices;
    senses[thread.x] = sense;
    report_if_cut_short();
}
