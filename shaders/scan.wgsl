// An exclusive prefix sum in two dispatches, reduce and then scan: a single-pass scan needs workgroups
// to wait for each other, which Metal does not promise. The includer defines `item` and `emit`.

var<storage, read_write> block_sums: array<u32>;
var<workgroup> partial: array<u32, GROUP>;
var<workgroup> row_sums: array<u32, ROWS>;

const ROW = 16u;
const ROWS = GROUP / ROW;

fn own_sum(thread: u32, items: u32) -> u32 {
    var sum = 0u;
    for (var index = thread * RUN; index < min((thread + 1u) * RUN, items); index++) {
        sum += item(index);
    }
    return sum;
}

// The sum over the lower lanes of the workgroup, and over all. Two barriers serve any size.
fn across_group(lane: u32, value: u32) -> vec2u {
    partial[lane] = value;
    workgroupBarrier();
    if lane < ROWS {
        var sum = 0u;
        for (var index = lane * ROW; index < (lane + 1u) * ROW; index++) {
            let next = partial[index];
            partial[index] = sum;
            sum += next;
        }
        row_sums[lane] = sum;
    }
    workgroupBarrier();
    var sums = vec2u(partial[lane], 0u);
    for (var row = 0u; row < ROWS; row++) {
        sums += row_sums[row] * vec2u(u32(row < lane / ROW), 1u);
    }
    return sums;
}

fn reduce_block(thread: u32, items: u32) {
    let sums = across_group(thread % GROUP, own_sum(thread, items));
    if thread % GROUP == 0u {
        block_sums[thread / GROUP] = sums.y;
    }
}

// Emits each item's prefix, and after the last the total. Returns that total to one thread, else NONE.
fn scan_block(thread: u32, items: u32) -> u32 {
    let lane = thread % GROUP;
    var earlier = 0u;
    for (var block = lane; block < thread / GROUP; block += GROUP) {
        earlier += block_sums[block];
    }
    var sum = across_group(lane, earlier).y;
    workgroupBarrier();
    sum += across_group(lane, own_sum(thread, items)).x;
    for (var index = thread * RUN; index < min((thread + 1u) * RUN, items); index++) {
        sum += emit(index, sum);
    }
    return select(NONE, sum, thread == items / RUN);
}
