// Walls, listed by where they matter: near each patch for walking, and near each grid cell for sight.
#include grid
#include sight
#include tables

fn near_wall(entry: u32) -> Wall {
    return wall_at(tables[offsets.near + entry]);
}

// An open gate casts no shadow.
fn cast_by(wall: Wall, viewer: vec2f) -> Shadow {
    let is_gate = GATE_LINES && wall.gate != NONE;
    var shadow = shadow_of(wall.start - viewer, wall.end - viewer, is_gate);
    if is_gate {
        shadow.faces = gates[wall.gate].open == 0u && (gates[wall.gate].rules & ESCAPE) == 0u;
    }
    return shadow;
}

fn wall_shadow(entry: u32, viewer: vec2f) -> Shadow {
    return cast_by(near_wall(entry), viewer);
}

// The entries of the walls within `sight_reach` of a place.
fn sight_entries(place: vec2f, height: f32) -> vec2u {
    let cell = offsets.sight_starts + cell_at(sight_grid, place, height);
    return vec2u(tables[cell], tables[cell + 1u]);
}

fn sight_shadow(entry: u32, viewer: vec2f, height: f32) -> Shadow {
    let wall = wall_at(tables[offsets.in_sight + entry]);
    var shadow = cast_by(wall, viewer);
    shadow.faces = shadow.faces && abs(wall.height - height) < WALL_HEIGHT;
    return shadow;
}

// Whether a line of sight of any length is free.
fn reaches(source: vec2f, place: vec2f, height: f32) -> bool {
    let offset = place - source;
    let pieces = u32(length(offset) / (2.0 * setup.sight_reach)) + 1u;
    for (var piece = 0u; piece < pieces; piece++) {
        let entries = sight_entries(source + offset * ((f32(piece) + 0.5) / f32(pieces)), height);
        for (var entry = entries.x; entry < entries.y; entry++) {
            if hides(sight_shadow(entry, source, height), offset) {
                return false;
            }
        }
    }
    return true;
}
