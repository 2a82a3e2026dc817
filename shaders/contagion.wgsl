// Sums, for each person, over the senders that they can see.
#include plain_sight
#include view

// It is dispatched `offsets.slices` times, each for its share of the rows.
@compute @workgroup_size(GROUP)
fn contagion(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || rank_at(clock.present) == 0u || bodies[thread.x].radius == 0.0 || is_leaving(bodies[thread.x].field) {
        return;
    }
    let position = bodies[thread.x].position;
    let height = bodies[thread.x].height;
    let entries = sight_entries(position, height);
    let per_run = (entries.y - entries.x) / 32u + 1u;
    let walled = mark_walls(position, height, entries, per_run);
    let window = window_around(position, height, setup.perception);

    let me = as_sender(thread.x);
    var sense = senses[thread.x];
    let sight = sight_of(sense);
    for (var strip = sense.slices; strip < window.strips; strip += offsets.slices) {
        let slots = round_strip_slots(window, strip, position, setup.perception);
        var rank = rank_at(slots.x);
        let last = rank_at(slots.y);
        var summed = vec4u(NONE);
        if PLAIN_SIGHT && last - rank >= WORTH_SUMMING && !(VEHICLES && strip + 1u == window.strips) {
            summed = sum_inner_cells(window, strip, position, height, sight, &sense);
        }
        for (; rank < last; rank++) {
            rank = select(rank, summed.y, rank == summed.x);
            rank = select(rank, summed.w, rank == summed.z);
            if rank == last {
                break;
            }
            let sender = senders[rank];
            let offset = sender.position - position;
            if is_in_range(sender, offset, height, sight) && !(walled && is_hidden(position, height, offset, entries, per_run)) {
                meet(me, sender, offset, &sense);
            }
        }
    }
    sense.slices = (sense.slices + 1u) % offsets.slices;
    senses[thread.x] = sense;
    report_if_cut_short();
}
