// Counts people by tile, and keeps each tile's peaks. Only tiles with people in them are visited.
#include route
#include tables
#include tally
#include tiles

struct Sums {
    people: atomic<u32>,
    // Whether any of them is no responder.
    has_occupants: atomic<u32>,
    wanted: atomic<u32>,
    made: atomic<u32>,
    // The bits of a float that is not negative sort as it does.
    panic: atomic<u32>,
    pressure: atomic<u32>,
}

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> sums: array<Sums>;
var<storage, read_write> census: array<Count>;
var<storage, read_write> peaks: array<Peak>;

@compute @workgroup_size(GROUP)
fn count_people(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || bodies[thread.x].radius == 0.0 || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    let index = tile_under(body.triangle, body.position);
    if atomicAdd(&sums[index].people, 1u) == 0u {
        census[atomicAdd(&tally[OCCUPIED], 1u)].tile = index;
    }
    if setup.has_responders == 0u || (traits[body.id].manner & RESPONDS) == 0u {
        atomicStore(&sums[index].has_occupants, 1u);
    }
    let wanted = ground_speed(body, surface_of(body.triangle), body.heading) * dot(body.heading, body.heading);
    atomicAdd(&sums[index].wanted, u32(wanted * SPEED_SCALE + 0.5));
    atomicAdd(&sums[index].made, u32(clamp(dot(body.velocity, body.heading), 0.0, wanted) * SPEED_SCALE + 0.5));
    atomicMax(&sums[index].panic, bitcast<u32>(abs(panic_of(body))));
    atomicMax(&sums[index].pressure, bitcast<u32>(abs(body.pressure)));
}

@compute @workgroup_size(GROUP)
fn keep_peaks(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= atomicLoad(&tally[OCCUPIED]) {
        return;
    }
    let index = census[thread.x].tile;
    let count = Count(index, atomicLoad(&sums[index].people), atomicLoad(&sums[index].wanted), atomicLoad(&sums[index].made));
    census[thread.x] = count;
    let here = read_Tile(offsets.tiles, index);
    var beside = 0u;
    for (var entry = here.first_neighbour; entry < here.last_neighbour; entry++) {
        beside += atomicLoad(&sums[tables[offsets.tile_neighbours + entry]].people);
    }
    let density = (f32(count.people) + 0.5 * f32(beside)) / here.wide_area;
    let peak = peaks[index];
    let panic = bitcast<f32>(atomicLoad(&sums[index].panic));
    let force = bitcast<f32>(atomicLoad(&sums[index].pressure)) * setup.newtons_per_pressure;
    peaks[index] = Peak(
        max(peak.density, density),
        max(peak.panic, panic),
        peak.congested + f32(density >= CONGESTED && count.wanted > 0u),
        max(peak.force, force),
        peak.crushed + f32(force > DANGEROUS_FORCE),
        select(peak.crushed_at, time_at(clock.step), peak.crushed == 0.0 && force > DANGEROUS_FORCE),
        select(select(-1.0, peak.last_used_at, peak.density > 0.0), time_at(clock.step), atomicLoad(&sums[index].has_occupants) != 0u),
        peak.crowded + f32(density >= setup.crowding),
        select(peak.crowded_at, time_at(clock.step), peak.crowded == 0.0 && density >= setup.crowding),
    );
}

@compute @workgroup_size(GROUP)
fn clear_sums(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x < atomicLoad(&tally[OCCUPIED]) {
        let index = census[thread.x].tile;
        atomicStore(&sums[index].people, 0u);
        atomicStore(&sums[index].has_occupants, 0u);
        atomicStore(&sums[index].wanted, 0u);
        atomicStore(&sums[index].made, 0u);
        atomicStore(&sums[index].panic, 0u);
        atomicStore(&sums[index].pressure, 0u);
    }
}
