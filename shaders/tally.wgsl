// The counters that many invocations add to. Behind them are the lists of the sort,
// because a kernel may bind only eight buffers.

var<storage, read_write> tally: array<atomic<u32>>;

fn counter(gate: u32, which: u32) -> u32 {
    return TALLY_HEAD + gate * PER_GATE + which;
}

fn count_passage(gate: u32, way: u32) {
    atomicAdd(&tally[counter(gate, way)], 1u);
    atomicMax(&tally[counter(gate, FIRST)], ~(clock.step + 1u));
    atomicMax(&tally[counter(gate, LAST)], clock.step + 1u);
}

// Mesa's software adapter silently ends all loops of an invocation after 65,535 iterations. A kernel
// with long loops ends with this one, whose length the compiler cannot know, so that the host finds out.
fn report_if_cut_short() {
    if !SOFTWARE {
        return;
    }
    var bits = 0u;
    for (var turn = 0u; turn < offsets.two; turn++) {
        bits = bits * 3u + (turn ^ 1u);
    }
    if bits != 3u {
        atomicAdd(&tally[CUT_SHORT], 1u);
    }
}
