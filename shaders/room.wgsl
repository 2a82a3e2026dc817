// Whether there is room for someone to appear. The including file declares `bodies`.
#include neighbours

// Whether everyone is at least `share` of the two radii away from a place.
fn has_room(place: vec2f, height: f32, radius: f32, share: f32) -> bool {
    let window = window_around(place, height, radius + setup.largest_person);
    for (var strip = 0u; strip < window.strips; strip++) {
        let slots = strip_slots(window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = bodies[slot];
            if other.radius > 0.0 && abs(other.height - height) < HEADROOM && distance(other.position, place) < share * (radius + other.radius) {
                return false;
            }
        }
    }
    return true;
}
