//! People choose by the queues, wherever these are.

use crate::support::*;

/// 250 people beside a 0.9 m door. A 2 m door 15 m along leads to the same yard, whose only exit is near the first.
fn two_doors(more: &str) -> String {
    let floor = [[0.0, 0.0, 20.0, 20.0], [20.0, 1.0, 20.3, 1.9], [20.0, 16.0, 20.3, 18.0], [20.3, -1.0, 30.0, 21.0]];
    format!(
        "geometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = 250, area = {} }}]
        door = [{{ line = 'LINESTRING (20.15 1, 20.15 1.9)' {more} }}, {{ line = 'LINESTRING (20.15 16, 20.15 18)' }}]",
        boxes(&floor),
        rect(28.0, 0.0, 30.0, 4.0),
        rect(8.0, 0.0, 20.0, 8.0)
    )
}

#[test]
fn a_queue_sends_people_to_another_door_of_the_same_exit() {
    // The narrow door alone takes 250 / 1.6 = 156 s, or 2,500 s at its limit. Both take 45 s and the walk.
    // The last at a limited door stay while the wait is below the 35 s round, over `switch_share`: 47 s and one turn more.
    for (backend, limit, longest) in [("cpu", "", 100.0), ("gpu", "", 100.0), ("cpu", ", max_flow = 0.1", 157.0)] {
        let summary = Desk::with(&two_doors(limit)).run(&format!("--backend {backend} --fps 0 --duration 200"));
        assert!(number(&summary["doors"][1]["count"]) > 100.0, "{}", summary["doors"]);
        assert!(number(&summary["evacuation_time"]) < longest, "{}", summary["evacuation_time"]);
    }
    Desk::with(&two_doors("")).ok("validate s.toml --duration 30");
}

#[test]
fn those_who_wait_in_the_area_of_a_limited_exit_count_as_its_queue() {
    let desk = Desk::with(&format!(
        "geometry.walkable = {}\nexit = [{{ area = {}, max_flow = 0.5 }}, {{ area = {} }}]\ncrowd = [{{ count = 200, area = {} }}]",
        rect(0.0, 0.0, 40.0, 10.0),
        rect(0.0, 0.0, 1.0, 10.0),
        rect(39.0, 0.0, 40.0, 10.0),
        rect(2.0, 0.0, 14.0, 10.0)
    ));
    // The near exit alone takes 400 s, and the slowest walk to the far one is 39 m at 0.56 m/s.
    assert!(number(&desk.run("--fps 0")["evacuation_time"]) < 100.0);
}

#[test]
fn a_crowd_shares_two_limited_exits_without_shuttling_and_waits_in_them() {
    let desk = Desk::with(&format!(
        "geometry.walkable = {}\nexit = [{{ area = {}, max_flow = 0.5 }}, {{ area = {}, max_flow = 0.5 }}]
        crowd = [{{ count = 100, area = {} }}]\nline = [{{ line = 'LINESTRING (15 0, 15 10)' }}]",
        rect(0.0, 0.0, 30.0, 10.0),
        rect(0.0, 0.0, 4.0, 10.0),
        rect(26.0, 0.0, 30.0, 10.0),
        rect(5.0, 0.0, 14.0, 10.0)
    ));
    for backend in BOTH_FLAGS {
        // Both exits together take 100 s and the walk, and one takes 200 s.
        let summary = desk.run(&format!("--backend {backend} --fps 0"));
        assert!(number(&summary["evacuation_time"]) < 130.0 && number(&summary["mean_distance"]) < 30.0, "{summary}");
        assert!(number(&summary["lines"][0]["backward"]) <= 15.0, "{summary}");
    }
}

#[test]
fn people_turn_from_an_exit_as_soon_as_they_feel_a_fire_there() {
    let desk = Desk::with(&format!(
        "geometry.walkable = {}\nexit = [{{ area = {} }}, {{ area = {} }}]\ncrowd = [{{ count = 100, area = {} }}]
        hazard = [{{ position = [39, 10], radius = 10, start = 2 }}]",
        boxes(&[[0.0, 0.0, 40.0, 20.0], [-1.0, 9.0, 41.0, 11.0]]),
        rect(40.5, 9.0, 41.0, 11.0),
        rect(-1.0, 9.0, -0.5, 11.0),
        rect(21.0, 0.0, 26.0, 20.0)
    ));
    for backend in BOTH_FLAGS {
        assert_eq!(desk.run(&format!("--backend {backend} --fps 0"))["exits"][1]["count"], 100);
    }
}

#[test]
fn empty_floor_elsewhere_does_not_thin_a_queue_on_the_map() {
    let peak = |yard: f64| {
        let floor = boxes(&[[0.0, 0.0, 10.0, 10.0], [10.0, 4.5, 11.0, 5.5], [11.0, 0.0, 11.0 + yard, yard]]);
        let desk = Desk::with(&format!(
            "geometry.walkable = {floor}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = 100, area = {} }}]",
            rect(10.5, 4.5, 11.0, 5.5),
            rect(0.0, 0.0, 10.0, 10.0)
        ));
        number(&desk.run("--fps 0 --duration 20")["peak_density"])
    };
    assert_near(peak(600.0), peak(10.0), 0.8);
}

#[test]
fn a_line_through_a_jostling_queue_counts_each_person_once() {
    let desk = Desk::with(&format!("{ROOM}[[line]]\nline = 'LINESTRING (9 0, 9 6)'"));
    for backend in BOTH_FLAGS {
        let line =
            &desk.run(&format!("--backend {backend} --set crowd.0.count=100 --set exit.0.max_flow=1"))["lines"][0];
        assert_eq!(number(&line["forward"]) - number(&line["backward"]), 100.0);
        assert!(number(&line["count"]) <= 106.0, "{line}");
    }
}

#[test]
fn two_who_stand_in_each_others_exits_along_a_wall_get_past() {
    for (seed, backend) in (1..=8).zip(BOTH.into_iter().cycle()) {
        let scenario = format!(
            "seed = {seed}\ngeometry.walkable = {}\ncrowd = [{{ positions = [[1.3, 6.03], [0.7, 6.03]], exit = ['w', 'e'] }}]
            exit = [{{ name = 'w', assigned_only = true, area = {} }}, {{ name = 'e', assigned_only = true, area = {} }}]",
            rect(-2.0, 0.0, 4.0, 6.25),
            rect(0.0, 6.0, 1.0, 6.4),
            rect(1.0, 6.0, 2.0, 6.4)
        );
        cleared_at(&watch(&scenario, backend, 1.0, 30.0));
    }
}
