// Walls, listed by where they matter: near each patch for walking, and near each grid cell for sight.
#include grid
#include sight
#include tables

fn near_wall(entry: u32) -> Wall {
    return wall_at(tables[offsets.near + entry]);
}

// An open gate hides nothing.
fn cast_by(wall: Wall, viewer: vec2f) -> Occluder {
    let is_gate = GATE_LINES && wall.gate != NONE;
    var occluder = occluder_of(wall.start - viewer, wall.end - viewer, is_gate);
    if is_gate {
        occluder.faces = gates[wall.gate].open == 0u && (gates[wall.gate].rules & ESCAPE) == 0u;
    }
    return occluder;
}

fn wall_occluder(entry: u32, viewer: vec2f) -> Occluder {
    return cast_by(near_wall(entry), viewer);
}

// The entries of the walls within `sight_reach` of a place.
fn sight_entries(place: vec2f, height: f32) -> vec2u {
    let cell = offsets.sight_starts + cell_at(sight_grid, place, height);
    return vec2u(tables[cell], tables[cell + 1u]);
}

fn sight_occluder(entry: u32, viewer: vec2f, height: f32) -> Occluder {
    let wall = wall_at(tables[offsets.in_sight + entry]);
    var occluder = cast_by(wall, viewer);
    occluder.faces = occluder.faces && abs(wall.height - height) < WALL_HEIGHT;
    return occluder;
}

// Whether a line of sight of any length is free.
fn reaches(source: vec2f, place: vec2f, height: f32) -> bool {
    let offset = place - source;
    let pieces = u32(length(offset) / (2.0 * setup.sight_reach)) + 1u;
    for (var piece = 0u; piece < pieces; piece++) {
        let entries = sight_entries(source + offset * ((f32(piece) + 0.5) / f32(pieces)), height);
        for (var entry = entries.x; entry < entries.y; entry++) {
            if hides(sight_occluder(entry, source, height), offset) {
                return false;
            }
        }
    }
    return true;
}
