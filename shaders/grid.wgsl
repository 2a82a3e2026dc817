// Which cell of a grid holds a point.

fn column_of(cells: Grid, x: f32) -> u32 {
    return u32(clamp(i32((x - cells.corner.x) * cells.per_metre.x), 0, i32(cells.columns) - 1));
}

fn row_of(cells: Grid, y: f32) -> u32 {
    return u32(clamp(i32((y - cells.corner.y) * cells.per_metre.y), 0, i32(cells.rows) - 1));
}

fn slab_of(cells: Grid, height: f32) -> u32 {
    if !SEVERAL_SURFACES {
        return 0u;
    }
    return u32(clamp(i32((height - cells.bottom) * (1.0 / SLAB)), 0, i32(cells.slabs) - 1));
}

fn row_start(cells: Grid, row: u32, slab: u32) -> u32 {
    return (row * cells.slabs + slab) % cells.stored_rows * cells.columns;
}

fn cell_at(cells: Grid, position: vec2f, height: f32) -> u32 {
    return row_start(cells, row_of(cells, position.y), slab_of(cells, height)) + column_of(cells, position.x);
}
