// The runs of sorted bodies that a search has to look at: one strip for each row and slab, and a last
// one for the vehicles.
#include grid

var<storage, read> starts: array<u32>;

struct Window {
    first_row: u32,
    first_slab: u32,
    slabs: u32,
    columns: vec2u,
    strips: u32,
}

fn window_around(centre: vec2f, height: f32, reach: f32) -> Window {
    let first_row = row_of(grid, centre.y - reach);
    let first_slab = slab_of(grid, height - HEADROOM);
    let slabs = slab_of(grid, height + HEADROOM) - first_slab + 1u;
    let strips = (row_of(grid, centre.y + reach) - first_row + 1u) * slabs + u32(VEHICLES);
    return Window(first_row, first_slab, slabs, vec2u(column_of(grid, centre.x - reach), column_of(grid, centre.x + reach)), strips);
}

fn strip_row(window: Window, strip: u32) -> u32 {
    // There are one or two slabs.
    return window.first_row + (strip >> (window.slabs - 1u));
}

// The first cell of its row.
fn strip_start(window: Window, strip: u32) -> u32 {
    return row_start(grid, strip_row(window, strip), window.first_slab + (strip & (window.slabs - 1u)));
}

// The first slot of a strip, and one past its last.
fn strip_slots(window: Window, strip: u32) -> vec2u {
    var cells = strip_start(window, strip) + window.columns;
    if VEHICLES && strip + 1u == window.strips {
        cells = vec2u(setup.vehicle_cell);
    }
    return vec2u(starts[cells.x], starts[cells.y + 1u]);
}

// The same for a round search, which leaves out the corners of the square.
fn round_strip_slots(window: Window, strip: u32, centre: vec2f, reach: f32) -> vec2u {
    let own_row = (centre.y - grid.corner.y) * grid.per_metre.y;
    let across = max(abs(f32(strip_row(window, strip)) + 0.5 - own_row) - HALF_ROW, 0.0) / grid.per_metre.y;
    let half = sqrt(max(reach * reach - across * across, 0.0));
    var narrowed = window;
    narrowed.columns = vec2u(column_of(grid, centre.x - half), column_of(grid, centre.x + half));
    return strip_slots(narrowed, strip);
}
