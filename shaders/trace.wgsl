// Finds the sender who weighs most with each person for whom the emotion stage has asked.
#include view

var<storage, read_write> strains: array<Strain>;

// It is dispatched in slices, as the contagion is. From one to the next, `Sense.more` holds the best weight and squared distance.
@compute @workgroup_size(GROUP)
fn trace(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || strains[bodies[thread.x].id].is_untraced == 0u {
        return;
    }
    let me = as_sender(thread.x);
    let id = bodies[thread.x].id;
    let entries = sight_entries(me.position, me.height);
    let per_run = (entries.y - entries.x) / 32u + 1u;
    let walled = mark_walls(me.position, me.height, entries, per_run);
    let window = window_around(me.position, me.height, setup.perception);
    let sight = sight_of(senses[thread.x]);
    let slice = senses[thread.x].slices;
    var best = select(senses[thread.x].more, vec2f(0.0), slice == 0u);
    for (var strip = slice; strip < window.strips; strip += offsets.slices) {
        let slots = round_strip_slots(window, strip, me.position, setup.perception);
        for (var other = slots.x; other < slots.y; other++) {
            if rank_at(other + 1u) == rank_at(other) {
                continue;
            }
            let sender = senders[rank_at(other)];
            let offset = sender.position - me.position;
            let squared = dot(offset, offset);
            if !is_in_range(sender, offset, me.height, sight) {
                continue;
            }
            var alone = Sense();
            meet(me, sender, offset, &alone);
            let is_better = alone.panic > best.x || (alone.panic == best.x && squared < best.y);
            if is_better && !(walled && is_hidden(me.position, me.height, offset, entries, per_run)) {
                best = vec2f(alone.panic, squared);
                strains[id].sender = bodies[other].id;
            }
        }
    }
    senses[thread.x].more = best;
    senses[thread.x].slices = (slice + 1u) % offsets.slices;
    strains[id].is_untraced = u32(slice + 1u < offsets.slices);
    report_if_cut_short();
}
