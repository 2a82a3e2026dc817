// Where each moved body goes in the sort. It is worked out once and stored, since two kernels need not round alike, and
// a body that was counted into one cell and put into another would overwrite a neighbour.
#include grid
#include tally

struct Key {
    // NONE for a body that is gone.
    cell: u32,
    // The bodies that were counted into the cell before it.
    rank: u32,
    // With the bit LEAVING for someone who has left.
    id: u32,
}

fn key_word(index: u32, word: u32) -> u32 {
    return offsets.keys + word * setup.people + index;
}

// `index` is the body's among the moved.
fn count_into_cell(index: u32, body: Body) {
    var cell = NONE;
    if body.triangle != NONE {
        cell = select(cell_at(grid, body.position, body.height), setup.vehicle_cell, body.radius > LARGEST_PERSON);
        atomicStore(&tally[key_word(index, 1u)], atomicAdd(&tally[offsets.counts + cell], 1u));
    }
    atomicStore(&tally[key_word(index, 0u)], cell);
    atomicStore(&tally[key_word(index, 2u)], body.id | select(0u, LEAVING, is_leaving(body.field)));
}

fn key_of(index: u32) -> Key {
    return Key(atomicLoad(&tally[key_word(index, 0u)]), atomicLoad(&tally[key_word(index, 1u)]), atomicLoad(&tally[key_word(index, 2u)]));
}
