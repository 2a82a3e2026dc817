// Where each moved body goes in the sort. It is worked out once and stored, since two kernels need not round alike, and
// a body that was counted into one cell and put into another would overwrite a neighbour.
#include grid
#include tally

// The words of a key: the cell, which is NONE for a body that is gone; the body that was counted into that cell before it;
// and the id.
const KEY_CELL = 0u;
const KEY_LINK = 1u;
const KEY_ID = 2u;

// `index` is the body's among the moved.
fn key_word(index: u32, word: u32) -> u32 {
    return offsets.keys + word * setup.people + index;
}

fn key_of(index: u32, word: u32) -> u32 {
    return atomicLoad(&tally[key_word(index, word)]);
}

fn block_word(block: u32) -> u32 {
    return offsets.block_sums + BLOCK_SUM_SPACING * block;
}

// The bodies of a cell form a chain, in any order. It is as long as their count, so its end needs no mark.
fn count_into_cell(index: u32, body: Body) {
    var cell = NONE;
    if body.triangle != NONE {
        cell = select(cell_at(grid, body.position, body.height), setup.vehicle_cell, body.radius > LARGEST_PERSON);
        atomicAdd(&tally[offsets.counts + cell], 1u);
        atomicAdd(&tally[block_word(cell / (GROUP * CELL_RUN))], 1u);
        atomicStore(&tally[key_word(index, KEY_LINK)], atomicExchange(&tally[offsets.heads + cell], index));
    }
    atomicStore(&tally[key_word(index, KEY_CELL)], cell);
    atomicStore(&tally[key_word(index, KEY_ID)], body.id);
}
