// What a wall hides from one viewpoint.

// A wall's ends relative to the viewer, anticlockwise. `faces` is false for the back of a wall.
struct Occluder {
    start: vec2f,
    end: vec2f,
    faces: bool,
}

fn occluder_of(start: vec2f, end: vec2f, two_sided: bool) -> Occluder {
    if cross2(start, end) >= 0.0 {
        return Occluder(start, end, true);
    }
    return Occluder(end, start, two_sided);
}

fn hides(occluder: Occluder, offset: vec2f) -> bool {
    let after_start = cross2(occluder.start, offset);
    let before_end = cross2(offset, occluder.end);
    return occluder.faces && min(after_start, before_end) >= 0.0 && after_start + before_end > cross2(occluder.start, occluder.end);
}

fn nearest_point(occluder: Occluder) -> vec2f {
    let along = occluder.end - occluder.start;
    return occluder.start + along * saturate(-dot(occluder.start, along) / max(dot(along, along), 1e-12));
}

// The direction and the distance of the nearest point.
fn bearing(occluder: Occluder) -> vec3f {
    let nearest = nearest_point(occluder);
    let distance = max(length(nearest), 1e-6);
    return vec3f(nearest / distance, distance);
}
