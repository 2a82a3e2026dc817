// What a wall hides from one viewpoint.

// A wall's ends relative to the viewer, anticlockwise. `faces` is false for the back of a wall.
struct Shadow {
    start: vec2f,
    end: vec2f,
    faces: bool,
}

fn shadow_of(start: vec2f, end: vec2f, two_sided: bool) -> Shadow {
    if cross2(start, end) >= 0.0 {
        return Shadow(start, end, true);
    }
    return Shadow(end, start, two_sided);
}

fn hides(shadow: Shadow, offset: vec2f) -> bool {
    let after_start = cross2(shadow.start, offset);
    let before_end = cross2(offset, shadow.end);
    return shadow.faces && min(after_start, before_end) >= 0.0 && after_start + before_end > cross2(shadow.start, shadow.end);
}

fn nearest_point(shadow: Shadow) -> vec2f {
    let along = shadow.end - shadow.start;
    return shadow.start + along * saturate(-dot(shadow.start, along) / max(dot(along, along), 1e-12));
}

// The direction and the distance of the nearest point.
fn bearing(shadow: Shadow) -> vec3f {
    let nearest = nearest_point(shadow);
    let distance = max(length(nearest), 1e-6);
    return vec3f(nearest / distance, distance);
}
