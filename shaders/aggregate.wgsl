// Sums the crowd up for the timeline, and notes who has got anywhere. A workgroup sums the head of the aggregate on its own
// first, so that few invocations meet at one word.
#include tables
#include tally

var<storage, read> samples: array<Sample>;
var<storage, read> first_surfaces: array<u32>;
var<storage, read_write> anchors: array<array<f32, 3>>;
var<storage, read_write> aggregate: array<atomic<u32>>;
var<workgroup> head: array<atomic<u32>, AGGREGATE_HEAD>;

// A value as a term of a sum: its low and its high word.
fn term(value: f32) -> vec2u {
    let whole = floor(max(value, 0.0));
    let fraction = u32((max(value, 0.0) - whole) * f32(1u << SUM_BITS) + 0.5);
    let low = (u32(whole) << SUM_BITS) + fraction;
    return vec2u(low, (u32(whole) >> (32u - SUM_BITS)) + u32(low < fraction));
}

// Whoever makes the low word overflow carries into the high one.
fn high_with_carry(low_before: u32, added: vec2u) -> u32 {
    return added.y + u32(low_before + added.x < low_before);
}

fn add_to_head(sum: u32, value: f32) {
    let at = AGGREGATE_SUMS + 2u * sum;
    let added = term(value);
    atomicAdd(&head[at + 1u], high_with_carry(atomicAdd(&head[at], added.x), added));
}

fn add_to_aggregate(at: u32, added: vec2u) {
    atomicAdd(&aggregate[at + 1u], high_with_carry(atomicAdd(&aggregate[at], added.x), added));
}

fn add_person(sample: Sample, first_surface: u32) {
    let status = status_of(sample);
    atomicAdd(&head[status], 1u);
    if status != INSIDE && status != TRAPPED {
        return;
    }
    atomicAdd(&head[AGGREGATE_STATES + ((sample.flags >> 8u) & 0x3fu)], 1u);
    // The bits of a float that is not negative sort as it does.
    atomicMax(&head[AGGREGATE_MOST], bitcast<u32>(abs(sample.panic)));
    atomicMax(&head[AGGREGATE_MOST + 1u], bitcast<u32>(abs(sample.pressure)));
    add_to_head(0u, sample.panic);
    add_to_head(1u, sample.speed);
    add_to_head(2u, sample.strength_used);
    add_to_head(3u, sample.heart_rate);
    add_to_head(4u, sample.fatigue);
    if ((sample.flags >> 14u) & 1u) != 0u {
        return;
    }
    atomicAdd(&aggregate[AGGREGATE_HEAD + 2u * sample.floor], 1u);
    if sample.flags >> 17u == first_surface {
        atomicAdd(&aggregate[AGGREGATE_HEAD + 2u * first_surface + 1u], 1u);
    }
}

fn add_progress(sample: Sample, id: u32) {
    let has_settled = ((sample.flags >> 15u) & 1u) != 0u;
    let wants_out = !has_settled && (((sample.flags >> 16u) & 1u) != 0u || status_of(sample) == TRAPPED);
    let is_watched = wants_out || status_of(sample) == LEFT;
    let gone = sample.position - vec2f(anchors[id][0], anchors[id][1]);
    if !is_watched || dot(gone, gone) > PROGRESS * PROGRESS {
        anchors[id] = array(sample.position.x, sample.position.y, time_at(clock.step));
    }
    if wants_out {
        atomicAdd(&head[AGGREGATE_WANTING_OUT], 1u);
    }
    if is_watched {
        atomicMax(&head[AGGREGATE_MOST + 2u], bitcast<u32>(anchors[id][2]));
    }
}

fn holds(zone: Zone, point: vec2f) -> bool {
    if any(point < zone.low) || any(point > zone.high) {
        return false;
    }
    let band = offsets.band_starts + zone.first_band + min(u32((point.y - zone.low.y) * zone.bands_per_metre), zone.bands - 1u);
    var is_inside = false;
    for (var edge = tables[band]; edge < tables[band + 1u]; edge++) {
        let start = table_point(offsets.zone_edges + 4u * edge);
        let end = table_point(offsets.zone_edges + 4u * edge + 2u);
        let lower = select(end, start, start.y < end.y);
        let upper = select(start, end, start.y < end.y);
        is_inside = is_inside != (lower.y <= point.y && point.y < upper.y && cross2(upper - lower, point - lower) > 0.0);
    }
    return is_inside;
}

// A zone reaches onto the flights that meet its floor.
fn add_to_zones(sample: Sample) {
    let surface = read_Surface(offsets.surfaces, sample.flags >> 17u);
    for (var index = 0u; index < setup.zones && is_present(sample); index++) {
        let zone = read_Zone(offsets.zones, index);
        if (surface.start_floor == zone.floor || surface.end_floor == zone.floor) && holds(zone, sample.position) {
            let at = AGGREGATE_HEAD + 2u * setup.floors + 3u * index;
            atomicAdd(&aggregate[at], 1u);
            add_to_aggregate(at + 1u, term(sample.speed));
        }
    }
}

@compute @workgroup_size(GROUP)
fn sum_up_crowd(@builtin(global_invocation_id) thread: vec3u) {
    let lane = thread.x % GROUP;
    if lane < AGGREGATE_HEAD {
        atomicStore(&head[lane], 0u);
    }
    workgroupBarrier();
    if thread.x < setup.people {
        let sample = samples[thread.x];
        add_person(sample, first_surfaces[thread.x]);
        add_progress(sample, thread.x);
        add_to_zones(sample);
        report_if_cut_short();
    }
    workgroupBarrier();
    if lane < AGGREGATE_MOST {
        atomicAdd(&aggregate[lane], atomicLoad(&head[lane]));
    } else if lane < AGGREGATE_SUMS {
        atomicMax(&aggregate[lane], atomicLoad(&head[lane]));
    } else if lane < AGGREGATE_HEAD && (lane - AGGREGATE_SUMS) % 2u == 0u {
        add_to_aggregate(lane, vec2u(atomicLoad(&head[lane]), atomicLoad(&head[lane + 1u])));
    }
}
