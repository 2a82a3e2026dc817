//! People share the ways out by what those can pass, wherever the bottleneck is.

use crate::buildings::*;
use crate::support::*;

/// 300 people in a room of 16 × 16 m, nearer to a gap of 0.8 m in its east wall than to one of 2.4 m. Behind is a yard.
fn two_gaps(tables: &str, keys: &str) -> String {
    let floor = [[0.0, 0.0, 16.0, 16.0], [16.0, 2.0, 16.3, 2.8], [16.0, 12.0, 16.3, 14.4], [16.3, 0.0, 28.0, 16.0]];
    format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\ncrowd = [{{ count = 300, area = {} {keys} }}]
        line = [{{ line = 'LINESTRING (16.15 0, 16.15 8)' }}, {{ line = 'LINESTRING (16.15 8, 16.15 16)' }}]\n{tables}",
        boxes(&floor),
        rect(0.0, 0.0, 16.0, 9.0)
    )
}

#[test]
fn gaps_are_shared_by_their_flows_whatever_the_goal() {
    let exit = format!("exit = [{{ name = 'e', area = {} }}]", rect(26.0, 0.0, 28.0, 8.0));
    let waypoint = format!("{exit}\nwaypoint = [{{ name = 'w', area = {} }}]", rect(21.0, 0.0, 26.0, 8.0));
    let in_each_gap = format!("exit = [{{ area = {} }}]", boxes(&[[16.2, 2.0, 16.3, 2.8], [16.2, 12.0, 16.3, 14.4]]));
    for (tables, keys) in [(&exit, ""), (&exit, ", exit = 'e'"), (&waypoint, ", via = ['w']"), (&in_each_gap, "")] {
        for backend in BOTH_FLAGS {
            // They pass 1.35 and 5.2 people/s, so the narrow one's share is 62, and a little more for being nearer.
            let summary = Desk::with(&two_gaps(tables, keys)).run(&format!("--backend {backend} --fps 0"));
            assert!((55.0..=85.0).contains(&counts(&summary["lines"])[0]), "{keys} {summary}");
            assert_eq!(summary["evacuated"], 300);
        }
    }
}

#[test]
fn a_crowd_that_does_not_weigh_queues_takes_the_nearest_gap() {
    let desk = Desk::with(&two_gaps(
        &format!("exit = [{{ area = {} }}]", rect(26.0, 0.0, 28.0, 2.0)),
        ", weighs_queues = false",
    ));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!(
            "--backend {backend} --fps 0 --set crowd.0.count=100 --set crowd.0.area={}",
            rect(8.0, 0.0, 16.0, 5.0).replace(' ', "␣")
        ));
        assert_eq!(counts(&summary["lines"]), [100.0, 0.0]);
    }
}

#[test]
fn a_wide_door_counts_for_no_more_than_the_narrow_one_behind_it() {
    // Each end of the room has a door of 2 m. The western one leads through a lobby to a door of 0.8 m.
    let floor = [
        [0.0, 0.0, 20.0, 14.0],
        [20.0, 6.0, 21.0, 8.0],
        [-0.3, 6.0, 0.0, 8.0],
        [-6.0, 2.0, -0.3, 12.0],
        [-7.0, 6.6, -6.0, 7.4],
    ];
    let desk = Desk::with(&format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\ncrowd = [{{ count = 400, area = {} }}]\nexit = [{{ area = {} }}, {{ area = {} }}]",
        boxes(&floor),
        rect(0.0, 0.0, 20.0, 14.0),
        rect(-7.0, 6.6, -6.5, 7.4),
        rect(20.5, 6.0, 21.0, 8.0)
    ));
    for backend in BOTH_FLAGS {
        // 400 people at 1.3 and 4.1 a second take 74 s. Half of them through the lobby would take 154 s.
        let summary = desk.run(&format!("--backend {backend} --fps 0"));
        assert!(number(&summary["evacuation_time"]) < 1.15 * 74.0 + 5.0, "{summary}");
    }
}

#[test]
fn a_tower_shares_its_stairwells_and_nobody_crosses_twice() {
    let desk = Desk::with(&tower(5, 70, [1.2, 1.8]));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--backend {backend}"));
        // By the hand method they pass 0.91 and 1.52 people/s, so the narrow one's share of 350 is 131, and more for being nearer.
        assert!((125.0..=165.0).contains(&counts(&summary["exits"])[0]), "{}", summary["exits"]);
        let mut ends = vec![Vec::new(); 350];
        for row in desk.rows("out").iter().filter(|row| !(2.0..28.0).contains(&row.x)) {
            ends[row.id as usize].push(row.x > 15.0);
        }
        let crossings = ends.iter().map(|ends| ends.windows(2).filter(|pair| pair[0] != pair[1]).count());
        assert!(crossings.max() <= Some(1) && summary["evacuated"] == 350);
    }
    desk.ok("validate s.toml --duration 30");
}

#[test]
fn a_crowd_that_waits_for_an_alarm_shares_the_doors_too() {
    let hall = Hall::new(
        [20.0, 20.0],
        300,
        vec![Opening { wall: 1, at: 0.5, width: 3.0 }, Opening { wall: 3, at: 0.5, width: 0.8 }],
    );
    let at_once = hall.mean("evacuation_time", 3);
    let waiting = format!("alarm = 40\n{}", hall.scenario().replace("count =", "routine = 'stand'\ncount ="));
    assert_near(mean_of(&waiting, "evacuation_time", 3) - 40.0, at_once, 0.08 * at_once);
}

#[test]
fn slow_people_among_quick_ones_do_not_circle_through_the_doors_that_they_pass() {
    // Beside a corridor 80 m long lie two small rooms, which open onto it and into each other.
    let floor = [
        [0.0, 0.0, 80.0, 2.0],
        [4.0, 2.2, 6.0, 4.2],
        [6.2, 2.2, 8.2, 4.2],
        [5.0, 2.0, 6.0, 2.2],
        [6.2, 2.0, 7.2, 2.2],
        [6.0, 2.4, 6.2, 3.4],
    ];
    let desk = Desk::with(&format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = 30, area = {}, speed = {{ min = 0.7, max = 1.9 }} }}]",
        boxes(&floor),
        rect(79.0, 0.0, 80.0, 2.0),
        rect(0.0, 0.0, 9.0, 4.2)
    ));
    for backend in BOTH_FLAGS {
        assert_eq!(desk.run(&format!("--backend {backend} --fps 0 --duration 200"))["evacuated"], 30);
        assert!(desk.column("out/agents.csv", "distance").iter().all(|&metres| metres < 86.0));
    }
}

#[test]
fn a_door_on_a_flight_closes_it() {
    let openings = [0, 2].map(|wall| Opening { wall, at: 0.5, width: 1.2 });
    let hall = Hall { has_stairs: true, ..Hall::new([10.0, 10.0], 40, openings.into()) };
    for (backend, y) in [("cpu", 0.0), ("gpu", 0.0), ("cpu", -1.7), ("gpu", -3.1)] {
        let door = format!("[[door]]\nfloor = 'hall'\nline = 'LINESTRING (4.4 {y}, 5.6 {y})'\ncloses = 0");
        let summary = Desk::with(&(hall.scenario() + &door)).run(&format!("--backend {backend} --fps 0"));
        assert_eq!(counts(&summary["stairs"]), [0.0, 40.0]);
    }
}

#[test]
fn wheelchairs_keep_off_stairs_or_are_refused() {
    let stairs =
        Hall { has_stairs: true, ..Hall::new([10.0, 10.0], 5, vec![Opening { wall: 0, at: 0.5, width: 1.5 }]) };
    let desk = Desk::with(&stairs.scenario());
    desk.refuses("check s.toml --set crowd.0.profile=wheelchair", &["can reach no exit", "that it `uses`"]);
    desk.refuses("check s.toml --set crowd.0.uses=['stairs']", &["stair"]);
    let summary = desk.run("--set crowd.0.profile=wheelchair --set stair.0.kind=ramp");
    assert!(summary["evacuated"] == 5 && desk.column("out/agents.csv", "radius") == [0.38; 5]);
}

#[test]
fn hundreds_of_exits_share_their_fields_and_the_closed_ones_are_passed_over() {
    let exit = |number: u32| {
        let x = f64::from(number);
        format!("[[exit]]\narea = {}\n{}", rect(x, 0.0, x + 0.6, 0.6), if number == 130 { "" } else { "closes = 2\n" })
    };
    let exits: String = (0..300).map(exit).collect();
    let desk = Desk::with(&format!(
        "geometry.walkable = {}\ncrowd = [{{ count = 20, area = {} }}]\n{exits}",
        rect(0.0, 0.0, 300.0, 12.0),
        rect(100.0, 8.0, 110.0, 12.0)
    ));
    assert_eq!(desk.run("--fps 0")["exits"][130]["count"], 20);
}
