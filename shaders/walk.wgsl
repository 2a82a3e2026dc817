// How a body gets from one position to the next. It crosses only edges that have floor on both sides.
#include route
#include walls

// Takes out of a movement what would bring the centre nearer to a wall than `skin`.
fn slide(wanted: vec2f, position: vec2f, skin: f32, entries: vec2u) -> vec2f {
    var movement = wanted;
    var touched = false;
    for (var entry = entries.x; entry < entries.y; entry++) {
        let wall = wall_occluder(entry, position);
        let to = bearing(wall);
        let excess = dot(movement, to.xy) - select(max(to.z - skin, 0.0), -EASING, to.z < CAUGHT);
        if wall.faces && excess > 0.0 {
            movement -= excess * to.xy;
            touched = true;
        }
    }
    // In a sharp corner, sliding along one wall leads into the other.
    var share = 1.0;
    for (var entry = entries.x; touched && entry < entries.y; entry++) {
        let wall = wall_occluder(entry, position);
        let to = bearing(wall);
        if wall.faces {
            share = min(share, (max(to.z - skin + SKIN_SLACK, 0.0) + 1e-6) / max(dot(movement, to.xy), 1e-9));
        }
    }
    return movement * share;
}

struct End {
    position: vec2f,
    triangle: u32,
    threshold: u32,
    passed_bottleneck: bool,
    blocked: bool,
}

// Follows the straight line from triangle to triangle. At a wall the body stays where it was.
fn walk(start: u32, origin: vec2f, to: vec2f) -> End {
    var index = start;
    var previous = start;
    var threshold = NONE;
    var passed_bottleneck = false;
    for (var crossed = 0u; crossed < LONGEST_WALK && index != NONE; crossed++) {
        let triangle = triangles[index];
        threshold = min(threshold, triangle.threshold);
        // With fused multiply-add, both triangles can reject a point on their shared edge, so the way never turns back.
        let across = vec3u(triangle.across_a, triangle.across_b, triangle.across_c);
        let past = (weights(triangle, to) < vec3f(0.0)) & (across != vec3u(previous));
        previous = index;
        if !any(past) {
            return End(to, index, threshold, passed_bottleneck, false);
        }
        // Past two edges, the line leaves on its own side of the corner between them.
        let way = to - origin;
        if past.x && past.y {
            index = select(triangle.across_b, triangle.across_a, cross2(way, triangle.c - origin) > 0.0);
        } else if past.y && past.z {
            index = select(triangle.across_c, triangle.across_b, cross2(way, triangle.a - origin) > 0.0);
        } else if past.z && past.x {
            index = select(triangle.across_a, triangle.across_c, cross2(way, triangle.b - origin) > 0.0);
        } else {
            index = select(select(triangle.across_c, triangle.across_b, past.y), triangle.across_a, past.x);
        }
        let edge = u32(index == triangle.across_a) | (u32(index == triangle.across_b) << 1u) | (u32(index == triangle.across_c) << 2u);
        passed_bottleneck = passed_bottleneck || (triangle.space & edge) != 0u;
    }
    return End(origin, start, triangles[start].threshold, false, true);
}
