// What each person breathes and sees of the smoke, and their doses. The Rust twins give the reasons.
#include emotion-model
#include smoke_laws
#include tables

var<storage, read> bodies: array<Body>;
var<storage, read> smoke_values: array<f32>;
var<storage, read_write> senses: array<Sense>;
var<storage, read_write> doses: array<Dose>;
var<storage, read_write> minds: array<Mind>;

fn smoke_value(index: u32) -> f32 {
    let time = time_at(clock.step);
    let second = u32(max(time - TICK / 2.0, 0.0));
    let before = smoke_values[second % 2u * setup.smoke_values + index];
    let after = smoke_values[(second + 1u) % 2u * setup.smoke_values + index];
    return before + (after - before) * (time - f32(second));
}

// The cell that a coordinate is in, plus how far through it.
fn cell_along(first_line: u32, lines: u32, is_uneven: bool, place: f32, by_size: f32) -> vec2f {
    if !is_uneven {
        let cell = f32(min(u32(by_size), lines - 2u));
        return vec2f(cell, by_size - cell);
    }
    let first = offsets.grid_lines + first_line;
    var cell = 0u;
    for (var beyond = lines - 1u; beyond - cell > 1u;) {
        let middle = (cell + beyond) / 2u;
        if table_number(first + middle) <= place {
            cell = middle;
        } else {
            beyond = middle;
        }
    }
    let line = table_number(first + cell);
    return vec2f(f32(cell), (place - line) / (table_number(first + cell + 1u) - line));
}

fn value_in(probe: Probe, point: vec2f) -> f32 {
    if probe.kind == GIVEN {
        return smoke_value(probe.first_value);
    }
    let by_size = (point - probe.low) * probe.per_metre;
    let is_uneven = (probe.kind & UNEVEN) != 0u;
    let column = cell_along(probe.first_line, probe.columns, is_uneven, point.x, by_size.x);
    let row = cell_along(probe.first_line + probe.columns, probe.rows, is_uneven, point.y, by_size.y);
    let first = probe.first_value + u32(row.x) * probe.columns + u32(column.x);
    let next_row = first + probe.columns;
    if (probe.kind & CELLS) != 0u {
        return smoke_value(next_row + 1u);
    }
    let near = smoke_value(first) + (smoke_value(first + 1u) - smoke_value(first)) * column.y;
    let far = smoke_value(next_row) + (smoke_value(next_row + 1u) - smoke_value(next_row)) * column.y;
    return near + (far - near) * row.y;
}

fn air_at(triangle: u32, point: vec2f) -> Air {
    var air = Air(0.0, 0.0, 0.0, FRESH_O2, ROOM_TEMPERATURE);
    // Each list ends with NONE.
    for (var entry = offsets.probe_lists + tables[offsets.probe_list_starts + triangle]; tables[entry] != NONE; entry++) {
        let probe = read_Probe(offsets.probes, tables[entry] & ~SAME_GRID);
        if probe.kind == GIVEN || all((point >= probe.low) & (point <= probe.high)) {
            let found = value_in(probe, point);
            let known = air[probe.quantity];
            air[probe.quantity] = select(max(known, found), min(known, found), probe.quantity == O2);
        }
    }
    return air;
}

@compute @workgroup_size(GROUP)
fn breathe(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    let air = air_at(body.triangle, body.position);
    let extinction = air[EXTINCTION];
    var sense = senses[thread.x];
    sense.extinction = extinction;
    sense.noticed |= NOTICES_SMOKE * u32(extinction >= smoke.noticed || air[TEMPERATURE] >= ALARMING_HEAT);
    sense.noticed |= select(0u, IN_THICK_SMOKE, extinction > smoke.thick);
    if setup.feels != 0u && extinction >= smoke.noticed {
        let effect = fright_of_smoke(extinction);
        sense.hazard += effect;
        if body.field != CARRIED {
            sense.flee += effect * body.heading;
        }
    }
    var dose = doses[body.id];
    sense.noticed |= select(0u, NOTICES_HAZARD, extinction > smoke.thick && dose.extinction <= smoke.thick);
    senses[thread.x] = sense;

    dose.extinction = extinction;
    if dose.until < time_at(clock.step) && (body.radius > 0.0 || body.field == CARRIED) {
        dose.toxic += toxic_rate(air) * TICK;
        dose.heat += heat_rate(air) * TICK;
        dose.until = time_at(clock.step);
        if max(dose.toxic, dose.heat) >= smoke.threshold {
            minds[body.id].exposure = 1.0;
        }
    }
    doses[body.id] = dose;
}
