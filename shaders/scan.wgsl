// An exclusive prefix sum over blocks whose sums an earlier dispatch has made: a single-pass scan needs workgroups
// to wait for each other, which Metal does not promise. The includer defines `RUN`, the type `Item`, `item`, `block_sum` and `emit`.
//
// A workgroup has a block of items. Neighbouring lanes read and write neighbouring items, so that the accesses
// coalesce; only in workgroup memory does a lane have a run of its own.

var<workgroup> partial: array<Item, GROUP>;
var<workgroup> row_sums: array<Item, ROWS>;
var<workgroup> tile: array<Item, BLOCK + GROUP>;

const ROW = 16u;
const ROWS = GROUP / ROW;
const BLOCK = GROUP * RUN;

// A spare word after each run puts the lanes' runs into different banks.
fn in_tile(index: u32) -> u32 {
    return index + index / RUN;
}

fn item_or_zero(index: u32, items: u32) -> Item {
    if index < items {
        return item(index);
    }
    return Item();
}

// Over the lower lanes of a workgroup, and over all.
struct LaneSums {
    lower: Item,
    whole: Item,
}

// Two barriers serve any size.
fn across_group(lane: u32, value: Item) -> LaneSums {
    partial[lane] = value;
    workgroupBarrier();
    if lane < ROWS {
        var sum = Item();
        for (var index = lane * ROW; index < (lane + 1u) * ROW; index++) {
            let next = partial[index];
            partial[index] = sum;
            sum += next;
        }
        row_sums[lane] = sum;
    }
    workgroupBarrier();
    var sums = LaneSums(partial[lane], Item());
    for (var row = 0u; row < ROWS; row++) {
        sums.lower += row_sums[row] * u32(row < lane / ROW);
        sums.whole += row_sums[row];
    }
    return sums;
}

// Emits each item with its prefix. What it returns to the thread `items / RUN` is the total.
fn scan_block(thread: u32, items: u32) -> Item {
    let lane = thread % GROUP;
    let first = thread / GROUP * BLOCK;
    for (var index = lane; index < BLOCK; index += GROUP) {
        tile[in_tile(index)] = item_or_zero(first + index, items);
    }
    var earlier = Item();
    for (var block = lane; block < thread / GROUP; block += GROUP) {
        earlier += block_sum(block);
    }
    let before_block = across_group(lane, earlier).whole;
    workgroupBarrier();

    // The spare word takes the run's total, so that each item is the difference of two words.
    let run = in_tile(lane * RUN);
    var sum = Item();
    for (var word = run; word < run + RUN; word++) {
        let next = tile[word];
        tile[word] = sum;
        sum += next;
    }
    tile[run + RUN] = sum;
    let sums = across_group(lane, sum);
    partial[lane] = before_block + sums.lower;
    workgroupBarrier();

    for (var index = lane; index < BLOCK && first + index < items; index += GROUP) {
        let within_run = tile[in_tile(index)];
        emit(first + index, partial[index / RUN] + within_run, tile[in_tile(index) + 1u] - within_run);
    }
    return before_block + sums.whole;
}
