//! Wrong input, and input past a limit: status 2, the place and the cure, and nothing written.

use crate::plans::{assert_plan_is_refused, dxf, hall, outline};
use crate::support::*;

#[track_caller]
fn refused(scenario: &str, parts: &[&str]) {
    let desk = Desk::with(scenario);
    desk.refuses("run s.toml --out out", parts);
    assert!(!desk.path("out").exists());
}

#[test]
fn a_wrong_key_or_value_is_pointed_at() {
    let cases: &[(&str, &[&str])] = &[
        ("sped = 1", &["s.toml:11:", "unknown key `sped`", "did you mean `speed`"]),
        ("speed = nan", &["s.toml:11:", "crowd.0.speed: NaN", "0 to 15"]),
        ("speed = { mean = -1, sd = 0.1 }", &["s.toml:11:", "crowd.0.speed.mean: -1", "0 to 15"]),
        ("speed = { mean = 1, sdev = 0.1 }", &["s.toml:11:", "did you mean `sd`"]),
        ("speed = { min = 2, max = 1 }", &["s.toml:11:", "correct `min` and `max`"]),
        ("speed = 'fast'", &["s.toml:11:", "a number, { mean, sd }"]),
        ("speed = 1,5", &["s.toml:11:", "not valid TOML"]),
        ("routine = 'wonder'", &["s.toml:11:", "did you mean `wander`"]),
        ("exit = 'eats'", &["s.toml:11:", "did you mean `east`"]),
        ("density = 1", &["s.toml:7:", "exactly one of"]),
        ("[model]\nstep = 0.5", &["s.toml:12:", "0.5 s is too long to be stable", "0.0625"]),
        ("[model]\nemotion = 'strenght'", &["s.toml:12:", "did you mean `strength`"]),
        ("[model.strength]\ndose = -1", &["s.toml:12:", "model.strength.dose: -1"]),
        ("[[hazard]]\nposition = [1, 1]", &["s.toml:11:", "add the key `radius`"]),
        ("[[hazard]]\nposition = [1, 1]\nradius = 3\nstart = 9\nend = 2", &["s.toml:15:", "hazard.0.end: 2"]),
    ];
    cases.iter().for_each(|(line, parts)| refused(&format!("{ROOM}{line}\n"), parts));
    refused(&ROOM.replace("count = 20", "count = -5"), &["s.toml:10:", "-5", "0 or more"]);
    refused(
        &ROOM.replace("format = 1", "format = 2\nnovelty = true"),
        &["s.toml:1:", "format 1, not 2", "newer Throng"],
    );
    Desk::new().refuses("run nothing.toml", &["cannot read nothing.toml"]);
    Desk::with(ROOM).refuses("run s.toml --duration -1", &["duration: -1"]);
}

#[test]
fn people_and_exits_must_fit_the_floor() {
    refused(
        &ROOM.replace("count = 20", "count = 400"),
        &["s.toml:10:", "400 people", "cannot fit in 36.0 m²", "about 3"],
    );
    refused(&ROOM.replace("count = 20", "density = 12"), &["s.toml:10:", "crowd.0.density", "cannot fit"]);
    refused(
        &ROOM.replace("count = 20", "positions = [\n[1, 1],\n[40, 1]]"),
        &["s.toml:12:", "crowd.0.positions.1", "(40, 1) is outside the floor"],
    );
    refused(
        &ROOM.replace("10.5 2.5, 11 2.5, 11 3.5, 10.5 3.5, 10.5 2.5", "20 2, 21 2, 21 3, 20 2"),
        &["s.toml:6:", "exit.0.area", "outside the floor"],
    );
    refused(
        &ROOM.replace("[[exit]]", &format!("obstacles = [{}]\n[[exit]]", rect(8.0, -1.0, 8.1, 5.8))),
        &["s.toml:8:", "`staff` can reach no exit", "0.28 m wide"],
    );
}

#[test]
fn an_ambiguous_plan_is_refused_with_its_cause() {
    assert_plan_is_refused(
        "POLYGON ((0 0, 40000 0, 40000 20000, 0 20000, 0 0))",
        "",
        &["looks like millimetres", "unit = \"mm\""],
    );
    assert_plan_is_refused("POLYGON ((0 0, 8000 0, 8000 5000, 0 5000, 0 0))", "", &["looks like millimetres"]);
    assert_plan_is_refused(
        "POLYGON ((13.35 52.514, 13.351 52.514, 13.351 52.515, 13.35 52.514))",
        "",
        &["longitude and latitude"],
    );
    assert_plan_is_refused("POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))", "", &["crosses itself at (5, 5)"]);
    assert_plan_is_refused("POLYGON ((0 0, 10,5 0, 10,5 10, 0 10, 0 0))", "", &["decimal points"]);
    assert_plan_is_refused(
        &dxf(6, "", "0 LINE|8 walkable|10 0|20 0|11 9|21 0|0 LINE|8 walkable|10 9|20 0|11 9|21 9"),
        "",
        &["not closed", "(9, 9)"],
    );
    assert_plan_is_refused(&dxf(6, "", &outline("walls", [0.0, 0.0, 9.0, 9.0])), "", &["layers.walkable", "walls"]);
}

#[test]
fn each_limit_is_named() {
    refused(&ROOM.replace("count = 20", "count = 5000001"), &["limit of 5000000"]);
    refused(
        &ROOM.replace("count = 20", &format!("positions = [{}]", "[1,1],".repeat(1_100_001))),
        &["limit of 1000000 listed people"],
    );
    refused(&format!("duration = 1e6\n{ROOM}"), &["0 to 86400"]);
    refused(&format!("fps = 1001\n{ROOM}"), &["0 to 1000"]);
    refused(&format!("{ROOM}{}", "[[hazard]]\nposition = [1, 1]\nradius = 1\n".repeat(257)), &["limit of 256"]);
    refused(&format!("{ROOM}{}", "[[line]]\nline = 'LINESTRING (1 1, 2 2)'\n".repeat(2048)), &["limit of 2048"]);
    refused(
        &format!("{ROOM}{}", format!("[[floor]]\nwalkable = {}\n", rect(0.0, 0.0, 1.0, 1.0)).repeat(2048)),
        &["2049 floors", "limit of 2048"],
    );
    let stair = "[[stair]]\nfrom = 0\nto = 0\nstart = 'LINESTRING (1 1, 1 2)'\nend = 'LINESTRING (3 1, 3 2)'\n";
    refused(&format!("{ROOM}{}", stair.repeat(2048)), &["floors and stairs", "limit of 2048"]);
    refused(
        &ROOM.replace("[[exit]]", &format!("obstacles = [{}]\n[[exit]]", rect(8.0, 5.0, 1e9, 1e9))),
        &["obstacles", "extent limit of 10000 m"],
    );
    assert_plan_is_refused(
        "POLYGON ((0 0, 10001 0, 10001 5, 0 5, 0 0))",
        "--set geometry.unit=m",
        &["extent limit of 10000 m"],
    );

    let vertices = "limit of 1000000 vertices";
    assert_plan_is_refused(&format!("POLYGON (({}0 0))", "0 0, 1 1, ".repeat(500_001)), "", &[vertices]);
    assert_plan_is_refused(
        &format!("{{\"type\": \"Polygon\", \"coordinates\": [[{}[0, 0]]]}}", "[0, 0], ".repeat(2_000_001)),
        "",
        &[vertices],
    );
    assert_plan_is_refused(
        &dxf(6, "0 BLOCK|2 a|0 CIRCLE|8 0|40 1|0 ENDBLK", &(hall(1.0) + "0 INSERT|8 obstacles|2 a|70 30000|71 30000")),
        "",
        &[vertices],
    );
    assert_plan_is_refused(
        &dxf(6, "0 BLOCK|2 a|0 CIRCLE|8 0|40 1|0 ENDBLK", &(hall(1.0) + "0 INSERT|8 notes|2 a|70 30000|71 30000")),
        "",
        &["limit of 10000000 entities"],
    );
    assert_plan_is_refused(&"GEOMETRYCOLLECTION (".repeat(100_000), "", &["nesting limit of 32"]);
    assert_plan_is_refused(
        &"{\"type\": \"GeometryCollection\", \"geometries\": [".repeat(100_000),
        "",
        &["nesting limit of 32"],
    );
    assert_plan_is_refused(
        &dxf(6, "0 BLOCK|2 a|0 INSERT|2 a|0 ENDBLK", &(hall(1.0) + "0 INSERT|2 a")),
        "",
        &["nesting limit of 32"],
    );

    let desk = Desk::with(ROOM);
    std::fs::File::create(desk.path("huge")).unwrap().set_len(257 << 20).unwrap();
    desk.refuses("check huge", &["file size limit of 256 MiB"]);
    desk.refuses("compare huge huge", &["file size limit of 256 MiB"]);
    desk.refuses("check s.toml --set geometry.file=huge", &["file size limit of 64 MiB"]);
    desk.refuses("render out --width 100000", &["picture size limit", "200 to 8000"]);
    desk.refuses(
        "sweep s.toml --out sweep --seeds 600000 --vary crowd.0.count=1,2",
        &["sweep size limit", "1000000 runs"],
    );
}

#[test]
fn a_plan_is_drawn_even_if_nobody_can_leave_it() {
    let rooms = boxes(&[[0.0, 0.0, 5.0, 5.0], [6.0, 0.0, 9.0, 5.0]]);
    let (exit, start) = (rect(8.0, 0.0, 9.0, 5.0), rect(0.0, 0.0, 5.0, 5.0));
    let desk = Desk::with(&format!(
        "geometry.walkable = {rooms}\nexit = [{{ area = {exit} }}]\ncrowd = [{{ count = 5, area = {start} }}]"
    ));
    desk.refuses("check s.toml --png plan.png", &["can reach no exit"]);
    assert!(image::open(desk.path("plan.png")).unwrap().width() > 500);
}
