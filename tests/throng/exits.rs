//! No detail of how an exit is drawn changes the answer.

use crate::buildings::mean_of;
use crate::support::*;

/// 100 people before a doorway 1 m wide and 0.3 m deep, from x = 0 on.
fn doorway(yard: bool, exit: [f64; 4], more: &str) -> String {
    let floor = [[-9.0, -5.0, 0.0, 5.0], [0.0, -0.5, 0.3, 0.5], [0.3, -5.0, 5.0, 5.0]];
    format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\n[[crowd]]\ncount = 100\narea = {}\n{more}",
        boxes(&floor[..2 + usize::from(yard)]),
        boxes(&[exit]),
        rect(-9.0, -5.0, -0.5, 5.0)
    )
}

#[test]
fn a_doorway_passes_its_flow_however_its_exit_is_drawn() {
    let flow = |scenario: String| mean_of(&scenario, "exit:exit-0:flow", 24);
    let with_free_floor_behind = flow(doorway(true, [4.0, -5.0, 5.0, 5.0], ""));
    let drawings = [
        (false, [0.0, -0.5, 0.3, 0.5]),
        (false, [0.25, -0.5, 0.3, 0.5]),
        (false, [0.1, -0.45, 0.2, 0.45]),
        (false, [-0.3, -0.8, 0.6, 0.8]),
        (true, [0.0, -0.5, 0.3, 0.5]),
        (true, [0.3, -5.0, 5.0, 5.0]),
        (true, [0.6, -1.5, 2.0, 1.5]),
    ];
    for (yard, exit) in drawings {
        println!("{exit:?}");
        assert_near(flow(doorway(yard, exit, "")) / with_free_floor_behind, 1.0, 0.05);
    }
}

#[test]
fn a_round_exit_and_one_that_juts_out_far_are_thresholds_too() {
    let plain = doorway(false, [0.0, -0.5, 0.3, 0.5], "");
    let corners = (0..=32)
        .map(|it| f64::from(it % 32) * std::f64::consts::TAU / 32.0)
        .map(|it| format!("{} {}", 0.3 + 0.55 * it.cos(), 0.55 * it.sin()));
    let round = format!("exit = [{{ area = 'POLYGON (({}))' }}]", corners.collect::<Vec<_>>().join(", "));
    let round = plain.replace(&format!("exit = [{{ area = {} }}]", rect(0.0, -0.5, 0.3, 0.5)), &round);
    let flow = |scenario: &str| mean_of(scenario, "exit:exit-0:flow", 6);
    for other in [round, doorway(false, [-0.9, -0.5, 0.3, 0.5], "")] {
        assert!(other != plain);
        assert_near(flow(&other) / flow(&plain), 1.0, 0.05);
    }
    let too_far = Desk::with(&doorway(false, [-1.3, -0.5, 0.3, 0.5], "")).run("--fps 0");
    assert_says(&too_far["warnings"].to_string(), &["open on several sides"]);
}

#[test]
fn someone_broad_elsewhere_changes_no_exit() {
    let latecomer = |profile: &str| format!("[[crowd]]\npositions = [[-8, 0]]\nprofile = '{profile}'\nenter = 80");
    let in_open_floor = [-0.25, 3.0, 0.0, 4.0];
    for exit in [[0.1, -0.5, 0.3, 0.5], in_open_floor] {
        let [alone, with] = ["adult", "wheelchair"].map(|profile| {
            let desk = Desk::with(&doorway(false, exit, &latecomer(profile)));
            desk.ok("sweep s.toml --out sweep --seeds 6");
            assert_eq!(desk.column("sweep/runs.csv", "remaining"), [0.0; 6]);
            desk.column("sweep/runs.csv", "time_95_percent").iter().sum::<f64>()
        });
        assert_near(with / alone, 1.0, 0.05);
    }
}

#[test]
fn a_door_counts_wherever_it_is_in_the_doorway() {
    let (filled, in_room) = ([0.0, -0.5, 0.3, 0.5], [-0.5, 2.0, 0.0, 3.0]);
    let doors = [
        (false, filled, "0 -0.5, 0 0.5"),
        (false, filled, "0.15 -0.5, 0.15 0.5"),
        (false, filled, "0.3 -2, 0.3 2"),
        (true, filled, "0.3 -0.5, 0.3 0.5"),
        (false, in_room, "0 2, 0 3"),
    ];
    for ((yard, exit, line), backend) in doors.into_iter().zip(BOTH_FLAGS.into_iter().cycle()) {
        let door = format!("[[door]]\nline = 'LINESTRING ({line})'\nopens = 20\nmax_flow = 1");
        let summary =
            Desk::with(&doorway(yard, exit, &door)).run(&format!("--backend {backend} --fps 0 --set crowd.0.count=30"));
        assert!(summary["doors"][0]["count"] == 30 && summary["warnings"][0].is_null(), "{line} {summary}");
        assert_near(number(&summary["evacuation_time"]), 20.0 + 29.0, 2.0);
    }
}

#[test]
fn a_line_in_the_doorway_counts_and_one_that_nobody_can_cross_is_named() {
    let with = |list: &str, line: &str| {
        Desk::with(&doorway(
            true,
            [0.0, -0.5, 0.3, 0.5],
            &format!("[[{list}]]\nname = 'it'\nline = 'LINESTRING ({line})'"),
        ))
    };
    assert_eq!(with("line", "0.3 -0.5, 0.3 0.5").run("--fps 0")["lines"][0]["count"], 100);
    for (list, line) in [("line", "-9 0, -9 2"), ("line", "4 -5, 4 5"), ("door", "-5 5, -4 5")] {
        assert_says(&with(list, line).ok("check s.toml").err, &[&format!("nobody can cross {list} `it`")]);
    }
}

#[test]
fn someone_on_their_way_to_a_waypoint_is_not_taken_by_an_exit() {
    let desk = Desk::with(&format!(
        "geometry.walkable = {}\nexit = [{{ area = {} }}]\nwaypoint = [{{ name = 'w', area = {} }}]\ncrowd = [{{ positions = [[1, 1]], via = ['w'] }}]",
        rect(0.0, 0.0, 20.0, 2.0),
        rect(9.0, 0.0, 10.0, 2.0),
        rect(18.0, 0.0, 20.0, 2.0)
    ));
    for backend in BOTH_FLAGS {
        assert_near(number(&desk.run(&format!("--backend {backend}"))["mean_distance"]), 17.0 + 8.0, 1.0);
    }
}
