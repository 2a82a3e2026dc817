//! Walls hold, whatever presses on them and however they are drawn.

use crate::support::*;
use throng::Backend;

#[test]
fn five_hundred_sprinters_pass_a_thin_wall_only_at_its_door() {
    let wall = boxes(&[[20.0, 0.0, 20.05, 4.6], [20.0, 5.4, 20.05, 10.0]]);
    let scenario = format!(
        "geometry = {{ walkable = {}, obstacles = [{wall}] }}\nexit = [{{ area = {} }}]\ncrowd = [{{ area = {}, count = 500, speed = 5, panic = 1 }}]",
        rect(0.0, 0.0, 24.0, 10.0),
        rect(23.0, 0.0, 24.0, 10.0),
        rect(0.0, 0.0, 19.0, 10.0)
    );
    for backend in BOTH {
        let (seen, mut passed) = (watch(&scenario, backend, 0.05, 20.0), 0);
        for pair in seen.windows(2) {
            for after in &pair[1].people {
                let before = &pair[0].people[pair[0].people.binary_search_by_key(&after.id, |it| it.id).unwrap()];
                assert!(after.x > 0.0 && after.y > 0.0 && after.y < 10.0);
                if (before.x < 20.025) != (after.x < 20.025) {
                    assert_near(before.y + (after.y - before.y) * (20.025 - before.x) / (after.x - before.x), 5.0, 0.4);
                    passed += 1;
                }
            }
        }
        assert!(passed > 15, "{passed}");
    }
}

#[test]
fn a_crowd_behind_a_partition_does_not_deflect_a_lone_walker() {
    let scenario = |others: u32| {
        let floor = format!(
            "geometry = {{ walkable = {}, obstacles = [{}] }}",
            rect(0.0, 0.0, 20.0, 4.0),
            rect(0.0, 1.0, 20.0, 1.05)
        );
        let exits =
            format!("exit = [{{ area = {} }}, {{ area = {} }}]", rect(19.0, 0.0, 20.0, 1.0), rect(0.0, 1.05, 0.5, 2.0));
        format!(
            "{floor}\n{exits}\ncrowd = [{{ positions = [[1, 0.7]] }}, {{ area = {}, count = {others}, panic = 1 }}]",
            rect(1.0, 1.05, 20.0, 4.0)
        )
    };
    for backend in BOTH {
        let [alone, beside] = [0, 200].map(|others| track(&watch(&scenario(others), backend, 0.5, 12.0), 0));
        assert_eq!(alone, beside);
    }
}

fn room_at(x: f64, y: f64, floor: &str, obstacles: &str) -> String {
    let shifted = |wkt: &str| {
        let point = |text: &str| {
            let (before, rest) = text.split_at(text.rfind('(').map_or(0, |at| at + 1));
            let (numbers, after) = rest.split_at(rest.find(')').unwrap_or(rest.len()));
            let numbers: Vec<f64> = numbers.split_whitespace().map(|it| it.parse().unwrap()).collect();
            format!("{before}{} {}{after}", numbers[0] + x, numbers[1] + y)
        };
        wkt.split(',').map(point).collect::<Vec<_>>().join(",")
    };
    let obstacles = if obstacles.is_empty() { String::new() } else { format!("'{}'", shifted(obstacles)) };
    format!(
        "geometry = {{ walkable = '{}', obstacles = [{obstacles}] }}\nexit = [{{ area = {} }}]\ncrowd = [{{ area = {}, count = 40 }}]",
        shifted(floor),
        rect(x + 11.0, y + 2.0, x + 12.0, y + 3.0),
        rect(x, y, x + 4.0, y + 6.0)
    )
}

#[test]
fn the_same_room_drawn_in_different_ways_clears_in_the_same_time() {
    let time = |x, y, floor: &str, obstacles: &str| {
        cleared_at(&watch(&room_at(x, y, floor, obstacles), Backend::Cpu, 0.05, 100.0))
    };
    let (plain, buttress) = ("POLYGON ((0 0, 12 0, 12 6, 0 6, 0 0))", "POLYGON ((6 0, 7 0, 7 4, 6 4, 6 0))");
    let expected = time(0.0, 0.0, "POLYGON ((0 0, 6 0, 6 4, 7 4, 7 0, 12 0, 12 6, 0 6, 0 0))", "");
    assert_eq!(time(690_000.0, 5_330_000.0, plain, buttress), time(0.0, 0.0, plain, buttress));
    let fine: String = (0..1200).map(|step| format!("{} 0, ", f64::from(step) / 100.0)).collect();
    let drawings = [
        (plain, buttress),
        (plain, "POLYGON ((6 -2, 7 -2, 7 4, 6 4, 6 -2))"),
        (plain, "MULTIPOLYGON (((6 0, 7 0, 7 3, 6 3, 6 0)), ((6 2, 6 4, 7 4, 7 2, 6 2)))"),
        ("POLYGON ((0 0, 0 6, 12 6, 12 0, 0 0), (6 0, 7 0, 7 4, 6 4, 6 0))", ""),
        ("POLYGON ((0 0, 0 0, 12 0, 12 6, 12 6, 12 6, 0 6, 0 0))", buttress),
        ("MULTIPOLYGON (((0 0, 8 0, 8 6, 0 6, 0 0)), ((5 0, 5 6, 12 6, 12 0, 5 0)))", buttress),
        (&format!("POLYGON (({fine}12 0, 12 6, 0 6, 0 0))"), buttress),
    ];
    for (floor, obstacles) in drawings {
        assert_near(time(0.0, 0.0, floor, obstacles), expected, 0.05 * expected);
    }
}

#[test]
fn a_ragged_wall_of_centimetre_edges_holds_and_holds_nobody() {
    let ragged: String =
        (0..1000).map(|step| format!("{} {}, ", f64::from(step) / 100.0, 0.008 * f64::from(step % 2))).collect();
    for backend in BOTH {
        let seen =
            watch(&room_at(0.0, 0.0, &format!("POLYGON (({ragged}12 0, 12 3, 0 3, 0 0))"), ""), backend, 0.25, 60.0);
        cleared_at(&seen);
        assert!(seen.iter().flat_map(|snapshot| &snapshot.people).all(|person| person.y > 0.1));
    }
}

#[test]
fn people_on_one_spot_or_on_a_wall_get_going() {
    let scenario =
        ROOM.replace("count = 20", "positions = [[3, 3], [3, 3], [3, 3], [3, 3], [0, 2], [0, 0], [5, 5.99]]");
    for backend in BOTH {
        assert!(cleared_at(&watch(&scenario, backend, 1.0, 60.0)) < 25.0);
    }
}
