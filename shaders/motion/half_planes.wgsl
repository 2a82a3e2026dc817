// The velocity nearest to a preferred one that keeps within half-planes (van den Berg et al. 2011).
// A plane is its unit normal and the least that a velocity's part along it may be.

const MOST_PLANES = MOST_NEIGHBOURS + MOST_WALLS + MOST_HAZARDS;

// The planes given, and from `MOST_PLANES` on those that `solve` derives from them.
var<private> planes: array<vec3f, 2u * MOST_PLANES>;

fn excess(plane: vec3f, velocity: vec2f) -> f32 {
    return plane.z - dot(plane.xy, velocity);
}

// The best point on the edge of one plane that keeps within those from `first` up to it. `z` is 0 for none.
fn best_on_edge(first: u32, index: u32, limit: f32, aim: vec2f, furthest: bool) -> vec3f {
    let plane = planes[index];
    let foot = plane.xy * plane.z;
    let along = left_of(plane.xy);
    let room = limit * limit - plane.z * plane.z;
    var high = sqrt(max(room, 0.0));
    var low = -high;
    var shut = room < 0.0;
    for (var other = first; other < index; other++) {
        let rate = dot(planes[other].xy, along);
        let outside = excess(planes[other], foot);
        if rate > PARALLEL {
            low = max(low, outside / rate);
        } else if rate < -PARALLEL {
            high = min(high, outside / rate);
        } else {
            shut = shut || outside > SAME_PLANE;
        }
    }
    let wanted = select(dot(aim, along), select(1e9, -1e9, dot(aim, along) < 0.0), furthest);
    return vec3f(foot + along * min(max(wanted, low), high), f32(!shut && low <= high));
}

// Takes `count` planes in turn. Returns the best velocity, and how many planes it keeps.
fn best_within(first: u32, count: u32, limit: f32, aim: vec2f, furthest: bool) -> vec3f {
    var best = select(at_most(aim, limit), aim * limit, furthest);
    for (var index = 0u; index < count; index++) {
        if excess(planes[first + index], best) > 0.0 {
            let on_edge = best_on_edge(first, first + index, limit, aim, furthest);
            if on_edge.z == 0.0 {
                return vec3f(best, f32(index));
            }
            best = on_edge.xy;
        }
    }
    return vec3f(best, f32(count));
}

// The first `walls` planes always hold. Where no velocity keeps all the others, it is the one that breaks
// the worst of them least.
fn solve(count: u32, walls: u32, limit: f32, preferred: vec2f) -> vec2f {
    let first_try = best_within(0u, count, limit, preferred, false);
    var best = first_try.xy;
    var worst = 0.0;
    for (var index = max(u32(first_try.z), walls); index < count; index++) {
        let plane = planes[index];
        if excess(plane, best) > worst {
            for (var other = 0u; other < index; other++) {
                let between = planes[other] - plane;
                let even = select(vec3f(1.0, 0.0, -1e9), between / max(length(between.xy), PARALLEL), length(between.xy) > PARALLEL);
                planes[MOST_PLANES + other] = select(even, planes[other], other < walls);
            }
            let found = best_within(MOST_PLANES, index, limit, plane.xy, true);
            best = select(best, found.xy, u32(found.z) == index);
            worst = excess(plane, best);
        }
    }
    return best;
}
