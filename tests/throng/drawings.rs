//! CAD drawings as they arrive: every kind of entity, small flaws, and walls without a floor.

use crate::plans::{USING_PLAN, assert_plan_is_refused, dxf, hall, outline};
use crate::support::*;
use std::f64::consts::PI;

/// The floor's area, and the warnings.
pub fn read(plan: &str, flags: &str) -> (f64, String) {
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", plan);
    let found = desk.json(&format!("check s.toml --json {flags}"));
    (number(&found["area"]), found["warnings"].to_string())
}

pub fn lines(layer: &str, corners: &[(f64, f64)]) -> String {
    let line = |ends: &[(f64, f64)]| {
        format!("0 LINE|8 {layer}|10 {}|20 {}|11 {}|21 {}|", ends[0].0, ends[0].1, ends[1].0, ends[1].1)
    };
    corners.windows(2).map(line).collect()
}

fn with_tables(plan: String, layers: &str) -> String {
    let tables =
        format!("0\nSECTION\n2\nTABLES\n{}\n0\nENDSEC\n0\nSECTION\n2\nBLOCKS", layers.replace([' ', '|'], "\n"));
    plan.replace("0\nSECTION\n2\nBLOCKS", &tables)
}

#[test]
fn each_kind_of_entity_covers_its_area() {
    let corner = format!("41 {}", 0.5f64.sqrt());
    let circle = format!(
        "0 SPLINE|8 obstacles|70 12|71 2|40 0|40 0|40 0|40 1|40 1|40 2|40 2|40 3|40 3|40 4|40 4|40 4|{}41 1|\
        10 7|20 5|10 7|20 7|10 5|20 7|10 3|20 7|10 3|20 5|10 3|20 3|10 5|20 3|10 7|20 3|10 7|20 5",
        format!("41 1|{corner}|").repeat(4)
    );
    let ring =
        |a: u32, b: u32| format!("92 2|72 0|73 1|93 4|10 {a}|20 {a}|10 {b}|20 {a}|10 {b}|20 {b}|10 {a}|20 {b}|97 0|");
    let hatch = |style: u32| {
        format!(
            "0 HATCH|8 obstacles|10 0|20 0|91 3|{}{}{}75 {style}|98 1|10 9|20 9",
            ring(1, 8),
            ring(2, 7),
            ring(3, 5)
        )
    };
    for (entity, area) in [
        ("0 ELLIPSE|8 obstacles|10 5|20 5|11 2|21 0|40 0.5|41 0|42 6.28318531", 2.0 * PI),
        ("0 ELLIPSE|8 obstacles|10 5|20 5|11 2|21 0|40 0.5|41 0|42 6.2832", 2.0 * PI),
        ("0 TRACE|8 obstacles|10 2|20 2|11 6|21 2|12 2|22 4|13 6|23 4", 8.0),
        ("0 LWPOLYLINE|8 obstacles|90 2|43 0.5|10 5|20 1|10 5|20 9", 4.0),
        ("0 LWPOLYLINE|8 obstacles|90 3|43 0.5|10 2|20 2|10 6|20 2|10 6|20 6", 4.0),
        // Two half circles with a width are CAD's filled disc.
        ("0 LWPOLYLINE|8 obstacles|90 2|70 1|43 1|10 4.5|20 5|42 1|10 5.5|20 5|42 1", PI),
        ("0 POLYLINE|8 obstacles|40 1|41 0.2|0 VERTEX|10 2|20 5|0 VERTEX|10 12|20 5|0 SEQEND", 6.0),
        (
            "0 MESH|8 obstacles|91 0|92 4|10 2|20 2|10 6|20 2|10 6|20 4|10 2|20 4|93 5|90 4|90 0|90 1|90 2|90 3|94 0|95 0|90 0",
            8.0,
        ),
        (&circle, 4.0 * PI),
        (&hatch(0), 49.0 - 25.0 + 4.0),
        (&hatch(1), 49.0 - 25.0),
        (&hatch(2), 49.0),
        // Tilted by 60° about y, a circle is seen half as wide. Its own x is the world's y.
        ("0 CIRCLE|8 obstacles|10 5|20 -10|40 2|210 0.8660254038|220 0|230 0.5", 2.0 * PI),
        ("0 CIRCLE|8 obstacles|60 1|10 5|20 5|40 2", 0.0),
        ("0 CIRCLE|8 obstacles|67 1|10 5|20 5|40 2", 0.0),
    ] {
        let (found, warnings) = read(&dxf(6, "", &(hall(1.0) + entity)), "");
        assert!(
            (200.0 - found - area).abs() <= 0.004 * area,
            "{entity} covers {} and not {area}: {warnings}",
            200.0 - found
        );
    }
    let escaped = dxf(6, "", &(hall(1.0) + &outline("\\U+58c1\\M+195C7", [2.0, 2.0, 6.0, 4.0])));
    assert_eq!(read(&escaped, "--set geometry.layers.obstacles=壁壁").0, 192.0);
}

#[test]
fn what_is_hidden_or_cannot_be_read_is_counted() {
    let others = "0 REGION|8 obstacles|0 REGION|8 obstacles|0 ACAD_PROXY_ENTITY|8 obstacles|0 SPLINE|8 obstacles|0 REGION|8 notes";
    let (_, warnings) = read(&dxf(6, "", &(hall(1.0) + others)), "");
    assert_says(
        &warnings,
        &["on layer `obstacles`, these are not read: 2 REGION, 1 ACAD_PROXY_ENTITY, 1 SPLINE", "not used: notes"],
    );

    let plan = dxf(6, "", &(hall(1.0) + &outline("Obstacles", [2.0, 2.0, 6.0, 4.0])));
    for state in ["70 1|62 7", "70 0|62 -7"] {
        let plan = with_tables(plan.clone(), &format!("0 LAYER|2 OBSTACLES|{state}"));
        let (area, warnings) = read(&plan, "");
        assert!(area == 200.0 && warnings.contains("off or frozen, so 1 entity on it went unread"), "{warnings}");
        let (area, warnings) = read(&plan, "--set geometry.layers.obstacles=obstacles");
        assert!(area == 192.0 && warnings.contains("is used all the same"), "{warnings}");
    }
    // Only a frozen layer hides the whole of a block that is inserted on it.
    let block = format!("0 BLOCK|2 desk|{}0 ENDBLK", outline("obstacles", [2.0, 2.0, 6.0, 4.0]));
    let plan = dxf(6, &block, &(hall(1.0) + "0 INSERT|8 old|2 desk"));
    let areas = ["70 1|62 7", "70 0|62 -7"]
        .map(|state| read(&with_tables(plan.clone(), &format!("0 LAYER|2 old|{state}")), "").0);
    assert_eq!(areas, [200.0, 192.0]);
    let clipped = plan.replace("0\nEOF", "0\nSECTION\n2\nOBJECTS\n0\nSPATIAL_FILTER\n0\nENDSEC\n0\nEOF");
    assert_says(&read(&clipped, "").1, &["1 block is clipped"]);
    assert_plan_is_refused(&plan[..plan.len() - 30], "", &["cut off"]);
    assert_plan_is_refused(&plan.replace("\n6\n20\n2\n", "\n6,5\n20\n2\n"), "", &["is `6,5`, and no number"]);
}

#[test]
fn what_may_be_meant_otherwise_is_named_with_its_place() {
    let ring = |[a, b, c, d]: [u32; 4]| format!("92 2|93 4|10 {a}|20 {b}|10 {c}|20 {b}|10 {c}|20 {d}|10 {a}|20 {d}|");
    let hatched = |rings: String| read(&dxf(6, "", &format!("{}0 HATCH|8 walkable|{rings}75 0", hall(1.0))), "").1;
    assert_eq!(hatched(ring([0, 0, 20, 10])), "[]");
    for rings in [ring([4, 4, 6, 6]), ring([0, 0, 20, 10]) + &ring([4, 4, 6, 6])] {
        assert_says(&hatched(rings), &["taken as colouring", "(5, 5)"]);
    }

    let line_types = "0 LTYPE|2 Hidden|49 6|49 -3|0 LTYPE|2 Plain";
    for (line_type, is_named) in [("HIDDEN", true), ("Plain", false)] {
        let lintel = format!("0 LINE|8 obstacles|6 {line_type}|10 3|20 2|11 3|21 4");
        let (_, warnings) = read(&with_tables(dxf(6, "", &(hall(1.0) + &lintel)), line_types), "");
        assert_eq!(warnings.contains("overhead, was taken as solid at (3, 2)"), is_named, "{warnings}");
    }
    assert_says(&read(&dxf(1, "", &hall(1000.0)), "").1, &["508 by 254 m", "as it declares"]);
}

#[test]
fn a_hatch_in_an_outline_is_no_second_exit() {
    let desk = Desk::with(USING_PLAN);
    let hatch =
        |x: u32| format!("0 HATCH|8 exits|91 1|92 2|93 4|10 {x}|20 0|10 {0}|20 0|10 {0}|20 2|10 {x}|20 2|75 0|", x + 1);
    desk.write("plan", dxf(6, "", &(hall(1.0) + &hatch(19) + &hatch(0))));
    assert_eq!(desk.json("check s.toml --json")["exits"], 2);
}

#[test]
fn small_flaws_are_mended_and_named_in_the_drawings_units() {
    let room = [(0.0, 0.0), (20e3, 0.0), (20e3, 10e3), (0.0, 10e3), (0.0, 0.0)];
    let twisted = [(2e3, 2e3), (4e3, 2e3), (4e3, 4050.0), (4050.0, 4e3), (2e3, 4e3), (2e3, 2e3)];
    let floor = lines("walkable", &room);
    let rooms = outline("walkable", [0.0, 0.0, 10e3, 10e3]) + &outline("walkable", [10_003.0, 0.0, 20e3, 10e3]);
    for (entities, area, says) in [
        (
            floor.clone() + &lines("walkable", &[(3e3, 3e3), (3500.0, 3e3)]),
            200.0,
            "`walkable`, a stray line was dropped at (3250, 3000)",
        ),
        // This one starts at a corner, and is drawn between two sides.
        (
            lines("walkable", &room[..3])
                + &lines("walkable", &[room[2], (20e3, 10_400.0)])
                + &lines("walkable", &room[2..]),
            200.0,
            "a stray line was dropped at (20000, 10200)",
        ),
        (
            lines("walkable", &[&room[..4], &[(0.0, 12.0)]].concat()),
            200.0,
            "a hairline gap in an outline was closed at (0, ",
        ),
        (
            floor.clone() + &lines("obstacles", &twisted),
            196.0,
            "`obstacles`, an outline that crosses itself was untwisted at (4000, 4000)",
        ),
        (rooms, 200.0, "between two floors' outlines was closed at (10000, 5000)"),
    ] {
        let desk = Desk::with(USING_PLAN);
        desk.write("plan", dxf(4, "", &entities));
        let found = desk.json("check s.toml --json --png plan.png");
        assert_near(number(&found["area"]), area, 0.01);
        assert_says(&found["warnings"].to_string(), &[says]);
        let picture = image::open(desk.path("plan.png")).unwrap().into_rgb8();
        let marked =
            picture.enumerate_pixels().filter(|(_, y, pixel)| pixel.0 == [225, 0, 150] && *y < picture.height() - 70);
        assert!(marked.count() > 50, "{says}");
    }
    // A room that does not close is no stray line, and a bow tie no small twist.
    let annex = lines("walkable", &[(20e3, 0.0), (25e3, 0.0), (25e3, 5e3), (20e3, 5e3)]);
    let open = outline("walkable", [0.0, 0.0, 20e3, 10e3]) + &annex;
    assert_plan_is_refused(&dxf(4, "", &open), "", &["`walkable` is not closed", "(20000, 5000)"]);
    let bow_tie = lines("obstacles", &[(2e3, 2e3), (4e3, 4e3), (4e3, 2e3), (2e3, 4e3), (2e3, 2e3)]);
    assert_plan_is_refused(&dxf(4, "", &(floor + &bow_tie)), "", &["`obstacles` crosses itself at (3000, 3000)"]);
}

/// Two rooms of 5 by 6 m inside walls of 0.2 m, with a door of 1 m between them, one to the east and a window to the north.
/// Doors and windows are blocks on the layer `openings`.
fn two_rooms(has_opening: bool, flip: f64) -> String {
    let wall = |[a, b, c, d]: [f64; 4]| outline("walls", [a, flip * b, c, flip * d]);
    let mut walls = [[-0.2, -0.2, 10.4, 0.0], [-0.2, 0.0, 0.0, 6.0], [-0.2, 6.0, 1.0, 6.2], [2.5, 6.0, 10.4, 6.2]]
        .map(wall)
        .concat();
    walls += &[
        [10.2, 0.0, 10.4, 4.0],
        [10.2, 5.0, 10.4, 6.0],
        [5.0, 0.0, 5.2, if has_opening { 1.0 } else { 2.0 }],
        [5.0, 2.0, 5.2, 6.0],
    ]
    .map(wall)
    .concat();
    let blocks = format!(
        "0 BLOCK|2 d1|{}0 ARC|8 0|10 0|20 0|40 1|50 0|51 90|0 CIRCLE|8 0|10 0.9|20 0.08|40 0.02|0 ENDBLK|0 BLOCK|2 w1|{}{}0 ENDBLK",
        outline("0", [0.0, 0.0, 1.0, 0.04]),
        lines("0", &[(0.0, 0.0), (1.5, 0.0)]),
        lines("0", &[(0.0, 0.2), (1.5, 0.2)])
    );
    let insert = |name: &str, x: f64, y: f64| format!("0 INSERT|8 openings|2 {name}|10 {x}|20 {}|42 {flip}|", flip * y);
    dxf(6, &blocks, &[walls, insert("d1", 5.2, 1.0), insert("d1", 10.4, 4.0), insert("w1", 1.0, 6.0)].concat())
}

#[test]
fn walls_give_the_floor_with_their_doors_open_and_their_windows_shut() {
    for (has_opening, flip) in [(true, 1.0), (false, 1.0), (false, -1.0)] {
        let (exit, start) = (rect(10.25, 4.0 * flip, 10.4, 5.0 * flip), rect(0.0, 3.0 * flip, 4.0, 6.0 * flip));
        let people = format!("exit = [{{ area = {exit} }}]\ncrowd = [{{ count = 10, area = {start} }}]");
        let inside = 2.0 * 30.0 + 0.2 + 0.2;
        let yard = format!("walkable = {}, ", rect(-2.0, -8.0, 12.0, 8.0));
        let walls = 10.6 * 6.4 - inside;
        for (keys, area) in [
            ("layers = { walls = 'walls', windows = 'openings' }".to_string(), inside),
            ("layers.obstacles = ['walls', 'openings']".into(), inside),
            (format!("{yard}layers = {{ walls = 'walls', windows = 'openings' }}"), 14.0 * 16.0 - walls),
        ] {
            let desk = Desk::with(&format!("geometry = {{ file = 'plan', {keys} }}\n{people}"));
            desk.write("plan", two_rooms(has_opening, flip));
            let found = desk.json("check s.toml --json");
            assert_near(number(&found["area"]), area, 0.05);
            assert_says(&found["warnings"].to_string(), &["2 door leaves"]);
            assert_eq!(found["warnings"].to_string().contains("an opening was cut"), !has_opening);
            let summary = desk.run("");
            assert!(
                summary["evacuated"] == 10 && desk.rows("out").iter().all(|row| (0.0..6.0).contains(&(row.y * flip))),
                "{keys}"
            );
        }
    }
}

#[test]
fn the_two_faces_of_a_wall_have_the_floor_inside_them_and_a_rounded_corner_is_no_door() {
    let faces = outline("walls", [0.0, 0.0, 20.0, 10.0]) + &outline("walls", [-0.3, -0.3, 20.3, 10.3]);
    // Each face is a line of 5 cm.
    assert_near(read(&dxf(6, "", &faces), "--set geometry.layers.walls=walls").0, 19.95 * 9.95, 0.01);
    let rounded = lines("walls", &[(9.0, 10.0), (0.0, 10.0), (0.0, 0.0), (10.0, 0.0), (10.0, 9.0)])
        + "0 ARC|8 walls|10 9|20 9|40 1|50 0|51 90";
    let (area, warnings) = read(&dxf(6, "", &rounded), "--set geometry.layers.walls=walls");
    assert!(
        (area - (9.95 * 9.95 - 0.975 * 0.975 * (1.0 - PI / 4.0))).abs() < 0.01 && !warnings.contains("door"),
        "{area} {warnings}"
    );
}

#[test]
fn a_given_floor_takes_the_files_obstacles_and_exits() {
    let desk = Desk::with(&format!(
        "geometry = {{ file = 'plan', walkable = {} }}\ncrowd = [{{ count = 5 }}]",
        rect(0.0, 0.0, 20.0, 5.0)
    ));
    desk.write("plan", dxf(4, "", &(hall(1000.0) + &outline("obstacles", [2e3, 2e3, 6e3, 4e3]))));
    let found = desk.json("check s.toml --json");
    assert!(found["area"] == 92.0 && found["exits"] == 1, "{found}");
    assert_eq!(
        desk.json("check s.toml --json --set geometry.walkable=POLYGON((0␣0,20␣0,20␣6,0␣6,0␣0))")["area"],
        112.0
    );
    desk.refuses("check s.toml --set geometry.unit=m", &["none of it on `walkable`", "`unit`"]);
}

#[test]
fn check_lists_and_draws_the_layers_of_a_file() {
    let desk = Desk::new();
    desk.write("plan.dxf", two_rooms(true, 1.0));
    assert_says(
        &desk.ok("check plan.dxf --png layers.png").out,
        &["in metres", "8 LWPOLYLINE", "2 ARC, 2 CIRCLE, 2 LINE, 2 LWPOLYLINE"],
    );
    assert_eq!(desk.json("check plan.dxf --json")["layers"][1]["holds"]["LWPOLYLINE"], 8);
    let picture = image::open(desk.path("layers.png")).unwrap().into_rgb8();
    let is_red_in = |half: u32| {
        picture.enumerate_pixels().any(|(x, _, it)| x * 2 / picture.width() == half && it[0] > 180 && it[1] < 120)
    };
    assert!(is_red_in(0) && is_red_in(1));
}
