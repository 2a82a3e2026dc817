// Wardens who have been alarmed and have set off alarm whom they see.
#include neighbours
#include tally
#include walls

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read_write> minds: array<Mind>;

@compute @workgroup_size(GROUP)
fn alert(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present {
        return;
    }
    let warden = bodies[thread.x];
    let reach = table_number(offsets.alerts + warden.id);
    if reach == 0.0 || !is_in_crowd(warden) {
        return;
    }
    let time = time_at(clock.step);
    let alarmed_at = minds[warden.id].alarmed_at;
    if minds[warden.id].status != INSIDE || minds[warden.id].started_at < 0.0 || alarmed_at < 0.0 || alarmed_at >= time {
        return;
    }
    let window = window_around(warden.position, warden.height, reach);
    for (var strip = 0u; strip < window.strips; strip++) {
        let slots = strip_slots(window, strip);
        for (var slot = slots.x; slot < slots.y; slot++) {
            let other = bodies[slot];
            let is_near = distance(other.position, warden.position) < reach && abs(other.height - warden.height) < HEADROOM;
            let needs_telling = is_near && is_in_crowd(other) && minds[other.id].alarmed_at < 0.0 && traits[other.id].routine != AWAIT_HELP;
            if needs_telling && reaches(warden.position, other.position, warden.height) {
                minds[other.id].alarmed_at = time;
            }
        }
    }
    report_if_cut_short();
}
