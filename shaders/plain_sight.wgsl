// Contagion where every sender in sight counts alike. Cells that are wholly in sight are added from running sums, so only
// those at the rim, near a shadow or in the viewer's own column are tested. It is part of contagion.wgsl.

// A strip with fewer senders is quicker to test.
const WORTH_SUMMING = 16u;
// What is taken as a whole is this far from any doubt, m.
const SLACK = 0.01;

// Whether a wall may hide any of a rectangle.
fn may_hide(wall: Occluder, centre: vec2f, half: vec2f) -> bool {
    let after_start = cross2(wall.start, centre);
    let before_end = cross2(centre, wall.end);
    let behind = after_start + before_end - cross2(wall.start, wall.end);
    let play = vec3f(dot(abs(wall.start), half.yx), dot(abs(wall.end), half.yx), dot(abs(wall.end - wall.start), half.yx));
    return wall.faces && all(vec3f(after_start, before_end, behind) + play >= vec3f(0.0));
}

// Adds some columns of a row, if all who stand in them are seen. Returns the ranks that it has dealt with.
fn sum_cells(row: u32, first_cell: u32, columns: vec2u, position: vec2f, height: f32, sense: ptr<function, Sense>) -> vec2u {
    let centre = grid.corner + 0.5 * vec2f(f32(columns.x + columns.y), f32(2u * row + 1u)) / grid.per_metre - position;
    let half = 0.5 * vec2f(f32(columns.y - columns.x), 1.0) / grid.per_metre + SLACK;
    if columns.x >= columns.y || may_hide(first_wall, centre, half) || may_hide(second_wall, centre, half) {
        return vec2u(NONE);
    }
    let slots = vec2u(starts[first_cell + columns.x], starts[first_cell + columns.y]);
    let before = running_sums[slots.x];
    let sums = running_sums[slots.y] - before;
    // Without a break, the first stands for all. A stored row may also hold a distant one, or another level.
    if sums.x == 0u || sums.x >> RANK_BITS != 0u || slots.y - slots.x >= MOST_SUMMED {
        return vec2u(NONE);
    }
    if row_of(grid, bodies[slots.x].position.y) != row || abs(bodies[slots.x].height - height) >= HEADROOM {
        return vec2u(NONE);
    }
    let values = vec3f(bitcast<vec3i>(sums.yzw)) * (1.0 / SENDER_SCALE);
    (*sense).seen += f32(sums.x);
    (*sense).panic += values.x;
    (*sense).herd += values.yz;
    return before.x % (1u << RANK_BITS) + vec2u(0u, sums.x);
}

// Returns the ranks that it has dealt with, to the left of the viewer's column and to the right.
fn sum_inner_cells(window: Window, strip: u32, position: vec2f, height: f32, sight: f32, sense: ptr<function, Sense>) -> vec4u {
    let row = strip_row(window, strip);
    let furthest = (abs(f32(row) + 0.5 - (position.y - grid.corner.y) * grid.per_metre.y) + HALF_ROW) / grid.per_metre.y;
    let inner = sqrt(max(min(sight * sight, clear_of_more_walls) - furthest * furthest, 0.0)) - SLACK;
    let own = column_of(grid, position.x);
    let left = vec2u(column_of(grid, position.x - inner) + 1u, own);
    let right = vec2u(own + 1u, column_of(grid, position.x + inner));
    let first_cell = strip_start(window, strip);
    return vec4u(sum_cells(row, first_cell, left, position, height, sense), sum_cells(row, first_cell, right, position, height, sense));
}
