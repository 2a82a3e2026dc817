// The world's fixed lists, which share one buffer because a kernel may bind only eight.

var<storage, read> tables: array<u32>;

fn table_number(index: u32) -> f32 {
    return bitcast<f32>(tables[index]);
}

fn patch_at(index: u32) -> Patch {
    let at = offsets.patches + 4u * index;
    return Patch(table_number(at), table_number(at + 1u), tables[at + 2u], tables[at + 3u]);
}

fn wall_at(index: u32) -> Wall {
    let at = offsets.walls + 6u * index;
    let start = vec2f(table_number(at), table_number(at + 1u));
    return Wall(start, vec2f(table_number(at + 2u), table_number(at + 3u)), table_number(at + 4u), tables[at + 5u]);
}

fn threshold_at(index: u32) -> Threshold {
    let at = offsets.thresholds + 6u * index;
    return Threshold(vec2f(table_number(at), table_number(at + 1u)), table_number(at + 2u), tables[at + 3u], table_number(at + 4u), 0u);
}
