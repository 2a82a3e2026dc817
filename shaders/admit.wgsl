// Lets the next person at each spot in, once they are due and there is room.
#include keys
#include room

var<storage, read> bodies: array<Body>;
var<storage, read> queued: array<Arrival>;
var<storage, read_write> spots: array<Spot>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> strains: array<Strain>;
var<storage, read_write> moved: array<Body>;

@compute @workgroup_size(GROUP)
fn admit(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.spots || spots[thread.x].next == spots[thread.x].last {
        return;
    }
    let spot = spots[thread.x];
    let person = queued[spot.next];
    let time = time_at(clock.step + 1u);
    if person.due > time || !has_room(spot.position, spot.height, person.radius, spot.room) {
        return;
    }
    let mind = &minds[person.id];
    (*mind).status = INSIDE;
    (*mind).entered_at = time;
    (*mind).last_position = spot.position;
    strains[person.id].last_height = spot.height;
    let body = Body(spot.position, spot.height, person.radius, vec2f(0.0), vec2f(0.0), person.id, spot.triangle, NONE, 0.0, 0u, 0u, 0u, 0.0);
    let index = clock.present + atomicAdd(&tally[ADMITTED], 1u);
    moved[index] = body;
    count_into_cell(index, body);
    spots[thread.x].next += 1u;
}
