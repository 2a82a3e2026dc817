//! Scenarios that would give a wrong figure that looks right: each is mended, refused or warned of.

use crate::plans::{USING_PLAN, dxf, hall, outline};
use crate::support::*;

fn warnings(scenario: &str, flags: &str) -> String {
    Desk::with(scenario).run(&format!("--fps 0 {flags}"))["warnings"].to_string()
}

#[test]
fn a_plain_room_has_no_warning_and_each_trap_has_its_own() {
    assert_eq!(warnings(ROOM, "--set crowd.0.count=100"), "[]");
    let on_open_floor =
        ROOM.replace("10.5 2.5, 11 2.5, 11 3.5, 10.5 3.5, 10.5 2.5", "7.5 2.5, 8.5 2.5, 8.5 3.5, 7.5 3.5");
    assert_says(&warnings(&on_open_floor, "--set crowd.0.count=100"), &["open on several sides", "`max_flow`"]);
    assert_says(&warnings(ROOM, "--set crowd.0.radius=0.3"), &["fitted with a `radius` of 0.2 m"]);
    assert_says(&warnings(ROOM, "--set crowd.0.routine=stand --duration 1"), &["nothing can alarm"]);
    let in_the_exit = "--set crowd.0.positions=[[8,3]] --set crowd.0.delay=20";
    assert_says(
        &warnings(&on_open_floor.replace("area = \"POLYGON ((0 0, 6", "# "), in_the_exit),
        &["before setting off"],
    );
}

#[test]
fn a_sweep_passes_on_the_warnings_of_each_design() {
    let desk = Desk::with(ROOM);
    let said = desk.ok("sweep s.toml --out sweep --seeds 1 --vary model.motion=social-force,orca");
    for text in [said.err, desk.read("sweep/report.html")] {
        assert_says(&text, &["model.motion=orca: this motion model passes doors faster"]);
    }
    assert_says(&desk.csv("sweep/runs.csv")[1]["warnings"], &["passes doors faster"]);
}

#[test]
fn a_door_must_reach_the_walls_or_another_door() {
    let with = |lines: &[&str]| {
        let doors: String = lines.iter().map(|line| format!("[[door]]\nline = 'LINESTRING ({line})'\n")).collect();
        Desk::with(&format!("{ROOM}{doors}"))
    };
    with(&["10.1 2.5, 10.1 3.2"]).refuses("check s.toml", &["s.toml:12:", "(10.10, 3.20) is 0.30 m from any wall"]);
    with(&["9.4 2.5, 9.4 3.5"]).refuses("check s.toml", &["from wall to wall"]);
    with(&["8 0, 8 3", "8 3, 8 6"]).ok("check s.toml");
}

#[test]
fn a_wall_that_is_drawn_twice_is_still_a_wall() {
    let line = |from: f64, to: f64| format!("0 LINE|8 obstacles|10 10|20 {from}|11 10|21 {to}|");
    for lines in
        [[line(1.0, 5.0), line(5.0, 9.0)].concat().repeat(2), [line(1.0, 5.0), line(5.0, 9.0), line(9.0, 1.0)].concat()]
    {
        let desk = Desk::with(USING_PLAN);
        desk.write("plan", dxf(6, "", &(hall(1.0) + &lines)));
        assert_near(number(&desk.json("check s.toml --json")["area"]), 200.0 - 8.05 * 0.05, 0.005);
    }
}

#[test]
fn two_outlines_may_share_an_edge() {
    let room = |x: f64| {
        let corners = [(x, 0.0), (x + 10.0, 0.0), (x + 10.0, 10.0), (x, 10.0), (x, 0.0)];
        let line = |it: &[(f64, f64)]| {
            format!("0 LINE|8 walkable|10 {}|20 {}|11 {}|21 {}|", it[0].0, it[0].1, it[1].0, it[1].1)
        };
        corners.windows(2).map(line).collect::<String>()
    };
    let desk = Desk::with(USING_PLAN);
    desk.write("plan", dxf(6, "", &(room(0.0) + &room(10.0))));
    assert_eq!(desk.json("check s.toml --json")["area"], 200.0);
}

#[test]
fn layers_and_scales_are_not_mistaken() {
    let desk = Desk::with(USING_PLAN);
    desk.write(
        "plan",
        dxf(0, "", &(outline("Level 1", [0.0, 0.0, 8.0, 5.0]) + &outline("Level -1", [0.0, 0.0, 30.0, 9.0]))),
    );
    let checked = desk.json("check s.toml --json --set geometry.layers.walkable=level␣1");
    assert_eq!(checked["area"], 40.0);
    assert_says(&checked["warnings"].to_string(), &["declares no unit"]);
    desk.write("plan", "POLYGON ((0 0, 1600 0, 1600 1000, 0 1000))");
    assert_says(&desk.ok("check s.toml").err, &["unit = \"cm\""]);
    // At 52.5° north, Web Mercator stretches lengths by 1 / cos 52.5°.
    let berlin = "SRID=3857;POLYGON ((1490000 6891000, 1490040 6891000, 1490040 6891020))";
    desk.write("plan", berlin);
    assert_near(number(&desk.json("check s.toml --json")["area"]), 400.0 / 1.64 / 1.64, 1.0);
    assert_says(&desk.ok("check s.toml --set geometry.unit=m").err, &["EPSG:3857 are 1.64 times", "remove `unit`"]);
}

#[test]
fn a_table_of_people_is_read_in_the_units_that_it_states() {
    let desk = Desk::with(&ROOM.replace("count = 20", "file = 'people.csv'"));
    desk.write("people.csv", "x,y,z,delay (min),speed (km/h)\n2,5,0,2,4.5\n3,5,3,0.5,3.6\n");
    assert_says(&desk.run("--duration 0")["warnings"].to_string(), &["column z is not used"]);
    assert_eq!(
        (desk.column("out/agents.csv", "delay"), desk.column("out/agents.csv", "speed")),
        (vec![120.0, 30.0], vec![1.25, 1.0])
    );
    desk.refuses("check s.toml --set crowd.0.delay=5", &["a column `delay (min)`", "remove one"]);
    for header in [
        "speed_m/s",
        "speed_m_s",
        "Speed [m s^-1]",
        "speed (m / s)",
        "speed in m/s",
        "speed / m/s",
        "speed (m/s) (calm)",
    ] {
        desk.write("people.csv", format!("x,y,male (0/1),{header}\n2,5,1,0.25\n"));
        desk.run("--duration 0");
        assert_eq!(desk.column("out/agents.csv", "speed"), [0.25], "{header}");
    }
    desk.write("people.csv", "x,y,speed (knots)\n2,5,2\n");
    desk.refuses("check s.toml", &["`knots`", "`speed (m/s)`"]);
}

#[test]
fn columns_of_trajectories_are_not_taken_by_position_against_their_names() {
    let desk = Desk::new();
    for header in ["frame,who,x,y", "who,frame,y,x", "# id time x y"] {
        desk.write("t.txt", format!("{header}\n1 0 1 1\n1 1 2 1\n"));
        desk.refuses("compare t.txt t.txt --unit m --fps 1", &["its columns are"]);
    }
    for remark in ["# camera 2, frame rate 10", "# at 10 fps with 4 cameras", "# x, y in m\n# fps: 10"] {
        desk.write("t.txt", format!("{remark}\n1 0 1 1\n1 20 2 1\n"));
        assert_eq!(desk.json("compare t.txt t.txt --unit m --json")["a"]["duration"], 2.0);
    }
}

#[test]
fn people_still_inside_are_no_part_of_a_flow_and_their_floor_is_not_cleared() {
    let desk = Desk::with(ROOM);
    let flow = number(&desk.run("--set crowd.0.count=100 --duration 20 --fps 16")["exits"][0]["flow"]);
    assert_near(number(&desk.json("compare out out --json")["a"]["flow"]), flow, 0.05);
    for change in ["crowd.0.enter=99", "hazard=[{position=[3,3],radius=1,core=2,lethal_after=0}]"] {
        assert!(desk.run(&format!("--duration 40 --set {change}"))["floors"][0]["cleared"].is_null());
    }
}

fn storeys(names: [&str; 2], elevations: [f64; 2], exit: &str) -> Desk {
    let floor = |at: usize| {
        format!("{{ name = '{}', elevation = {}, walkable = {} }}", names[at], elevations[at], rect(0.0, 0.0, 9.0, 9.0))
    };
    Desk::with(&format!(
        "floor = [{}, {}]\nexit = [{{ area = {} {exit} }}]\ncrowd = [{{ count = 3 }}]",
        floor(0),
        floor(1),
        rect(8.0, 0.0, 9.0, 1.0)
    ))
}

#[test]
fn an_exit_is_not_put_on_the_wrong_storey() {
    storeys(["upper", "ground"], [3.0, 0.0], "").refuses("check s.toml", &["exit.0.floor", "say which floor"]);
    storeys(["1", "2"], [0.0, 3.0], ", floor = 1").refuses("check s.toml", &["exit.0.floor", "in quotes"]);
    let desk = storeys(["1", "0"], [0.0, 3.0], "");
    desk.refuses("check s.toml --set floor.1.elevation=4", &["the name of one entry and the index of `0`"]);
    desk.run("");
    desk.ok("check out/scenario.toml");
}
