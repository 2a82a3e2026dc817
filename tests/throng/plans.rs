//! Plans from GeoJSON and DXF files.

use crate::support::*;
use serde_json::Value;
use std::f64::consts::PI;

pub const USING_PLAN: &str = "geometry.file = 'plan'\ncrowd = [{ count = 5 }]";

/// Group codes and values, a pair between each two bars.
pub fn dxf(units: u32, blocks: &str, entities: &str) -> String {
    let text = format!(
        "0 SECTION|2 HEADER|9 $ACADVER|1 AC1015|9 $INSUNITS|70 {units}|0 ENDSEC|0 SECTION|2 BLOCKS|{blocks}|0 ENDSEC|0 SECTION|2 ENTITIES|{entities}|0 ENDSEC|0 EOF"
    );
    text.split('|').filter(|pair| !pair.is_empty()).map(|pair| pair.replacen(' ', "\n", 1) + "\n").collect()
}

pub fn outline(layer: &str, [a, b, c, d]: [f64; 4]) -> String {
    format!("0 LWPOLYLINE|8 {layer}|90 4|70 1|10 {a}|20 {b}|10 {c}|20 {b}|10 {c}|20 {d}|10 {a}|20 {d}|")
}

pub fn hall(scale: f64) -> String {
    outline("JPS-WalkableArea", [0.0, 0.0, 20.0 * scale, 10.0 * scale])
        + &outline("exits", [19.0 * scale, 0.0, 20.0 * scale, 2.0 * scale])
}

const GEOJSON: &str = include_str!("../data/plan.geojson");

fn checked(plan: &str, flags: &str) -> Value {
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", plan);
    desk.json(&format!("check s.toml --json {flags}"))
}

#[track_caller]
pub fn assert_plan_is_refused(plan: &str, flags: &str, parts: &[&str]) {
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", plan);
    desk.refuses(&format!("check s.toml {flags}"), parts);
}

#[test]
fn geojson_gives_floor_obstacles_and_named_exits() {
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", GEOJSON);
    assert_near(number(&desk.json("check s.toml --json")["area"]), 198.0, 1e-6);
    assert_eq!(desk.run("")["exits"][0]["name"], "Tür");
}

#[test]
fn dxf_circles_arcs_bulges_and_loose_lines_make_obstacles() {
    let shapes = [
        ("0 CIRCLE|8 obstacles|10 5|20 5|40 2", 4.0 * PI),
        ("0 ARC|8 obstacles|10 5|20 5|40 2|50 0|51 180|0 LINE|8 obstacles|10 7|20 5|11 3|21 5", 2.0 * PI),
        ("0 LWPOLYLINE|8 obstacles|90 4|70 1|10 2|20 2|10 4|20 2|42 1|10 4|20 4|10 2|20 4", 4.0 + PI / 2.0),
        ("0 LWPOLYLINE|8 obstacles|90 4|70 1|10 2|20 2|10 4|20 2|42 -1|10 4|20 4|10 2|20 4", 4.0 - PI / 2.0),
        ("0 ELLIPSE|8 obstacles|10 5|20 5|11 0|21 3|40 0.5|41 0|42 6.283185307179586", 4.5 * PI),
        // Mirrored: its centre is at x = 5.
        ("0 CIRCLE|8 obstacles|10 -5|20 5|40 1|210 0|220 0|230 -1", PI),
        ("0 LINE|8 obstacles|10 5|20 1|11 5|21 5", 4.05 * 0.05),
        ("0 CIRCLE|8 walkablearea|10 5|20 5|40 1", PI),
        ("0 CIRCLE|8 furniture|10 5|20 5|40 2", 0.0),
    ];
    for (shape, area) in shapes {
        assert_near(number(&checked(&dxf(6, "", &(hall(1.0) + shape)), "")["area"]), 200.0 - area, 0.002 * area + 1e-3);
    }
}

#[test]
fn dxf_blocks_are_placed_turned_scaled_and_repeated() {
    let blocks = format!(
        "0 BLOCK|2 pillar|10 1|20 1|{}0 ENDBLK|0 BLOCK|2 row|0 INSERT|8 0|2 PILLAR|10 0|20 0|41 2|70 3|44 4|0 ENDBLK",
        outline("0", [1.0, 1.0, 2.0, 2.0])
    );
    let plan = dxf(6, &blocks, &(hall(1.0) + "0 INSERT|8 Pillars|2 row|10 5|20 1|50 90"));
    // Three of 2 m² up the line x = 5, of which the last is half outside.
    assert_near(number(&checked(&plan, "--set geometry.layers.obstacles=pillars")["area"]), 195.0, 1e-3);
    assert_says(&checked(&plan, "")["warnings"].to_string(), &["not used: Pillars"]);
    assert_plan_is_refused(&plan, "--set geometry.layers.obstacles=pilars", &["did you mean `Pillars`"]);
}

#[test]
fn units_are_declared_or_stated_and_never_guessed() {
    assert_near(number(&checked(&dxf(4, "", &hall(1000.0)), "")["area"]), 200.0, 1e-6);
    assert_near(number(&checked(&dxf(2, "", &hall(1.0)), "")["area"]), 200.0 * 0.3048 * 0.3048, 1e-3);
    assert_plan_is_refused(&dxf(4, "", &hall(1.0)), "", &["declares millimetres", "0.02 by 0.01 m", "unit = \"m\""]);
    assert_near(number(&checked(&dxf(4, "", &hall(1.0)), "--set geometry.unit=m")["area"]), 200.0, 1e-6);
    assert_plan_is_refused(&dxf(0, "", &hall(300.0)), "", &["looks like millimetres"]);
}

#[test]
fn a_crowd_without_an_area_starts_in_the_plans_start_areas() {
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", dxf(6, "", &(hall(1.0) + &outline("jps-distributions", [1.0, 7.0, 4.0, 9.0]))));
    assert_eq!(desk.run("")["evacuated"], 5);
    assert!(desk.column("out/agents.csv", "start_x").iter().all(|x| (1.0..4.0).contains(x)));
}
