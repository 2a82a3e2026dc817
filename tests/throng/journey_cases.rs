//! The cases of waiting, queuing and staff, each on ten seeds. They are in tests/data/cases.

use crate::cases::case;
use crate::support::*;
use serde_json::Value;

/// On the CPU engine; `journeys.rs` holds the GPU engine against it.
fn each_seed(name: &str, flags: &str, check: impl Fn(&Desk, &Value)) {
    let desk = case(name);
    let fps = if flags.contains("--fps") { "" } else { "--fps 0" };
    for seed in 1..=10 {
        println!("{name} {flags}, seed {seed}");
        check(&desk, &desk.run(&format!("--backend cpu --seed {seed} {fps} {flags}")));
    }
}

fn assert_clears_within(name: &str, seconds: f64) {
    each_seed(name, "", |_, summary| assert!(number(&summary["evacuation_time"]) <= seconds, "{summary}"));
}

/// People/m² in a rectangle, at one of the recorded times.
fn density(rows: &[Row], time: f64, [left, bottom, right, top]: [f64; 4]) -> f64 {
    let is_in = |it: &&Row| it.time == time && (left..right).contains(&it.x) && (bottom..top).contains(&it.y);
    rows.iter().filter(is_in).count() as f64 / ((right - left) * (top - bottom))
}

#[test]
#[ignore = "is one of the long tests"]
fn a_firefighter_counts_in_no_time_of_the_occupants() {
    each_seed("crew-counts", "--set crowd.crew.responder=true", |_, summary| {
        assert_near(number(&summary["evacuation_time"]), 49.5, 5.0);
        assert_near(number(&summary["margin"]), 173.0, 5.0);
        assert!(number(&summary["responders"]["last_exit_time"]) > 600.0);
    });
}

#[test]
#[ignore = "is one of the long tests"]
fn smoke_that_cuts_a_delay_short_is_named_and_does_not_wake_sleepers() {
    each_seed("smoke-cuts-delay", "", |_, summary| {
        assert_says(&summary["warnings"].to_string(), &["10 people of crowd `asleep`", "smoke", "prompted = false"]);
    });
    each_seed("smoke-cuts-delay", "--set crowd.0.prompted=false", |_, summary| assert_eq!(summary["fallen"], 10));
}

#[test]
#[ignore = "is one of the long tests"]
fn a_crowd_that_does_not_wait_for_the_general_alarm_is_named() {
    each_seed("general-alarm", "", |_, summary| assert_says(&summary["warnings"].to_string(), &["guests", "alarm"]));
}

#[test]
#[ignore = "is one of the long tests"]
fn people_go_on_from_a_refuge_that_is_full_or_fills_with_smoke() {
    each_seed("refuge-choice", "", |_, summary| {
        assert_eq!([&summary["refuges"][0]["most"], &summary["refuges"][1]["most"]], [1, 11]);
        assert!(summary["time_to_safety"].is_number());
    });
    each_seed("refuge-smoke", "", |desk, summary| {
        assert!(summary["fallen"] == 0 && desk.csv("out/agents.csv")[0]["refuge"] == "east", "{summary}");
    });
}

#[test]
fn nobody_rides_in_a_car_that_is_too_small() {
    case("car-too-small").refuses("run s.toml", &["lift", "wheelchair"]);
}

#[test]
fn seven_hundred_can_wait_for_a_helper() {
    assert!(number(&case("many-helped").run("--backend cpu")["evacuated"]) > 0.0);
}

#[test]
#[ignore = "is one of the long tests"]
fn nobody_locks_in_a_row_of_seats() {
    for emotion in ["strength", "neto", "none"] {
        each_seed("seat-row-false-crush", &format!("--set model.emotion={emotion}"), |_, summary| {
            assert!(number(&summary["evacuation_time"]) < 25.0 && summary["crushes"][0].is_null(), "{summary}");
        });
    }
}

#[test]
#[ignore = "is one of the long tests"]
fn those_who_stand_or_wander_all_come_in_and_stay_until_the_alarm() {
    for name in ["source-holds-groups-back", "wanderers-leave-before-alarm"] {
        each_seed(name, "", |desk, _| {
            assert!(desk.column("out/timeline.csv", "inside")[65..200].iter().all(|&inside| inside == 120.0));
        });
    }
}

#[test]
#[ignore = "is one of the long tests"]
fn gates_set_the_pace_for_groups_too() {
    assert_clears_within("groups-at-gates", 118.0);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_lift_does_not_slow_a_building() {
    assert_clears_within("lift-slower", 212.0);
}

#[test]
#[ignore = "is one of the long tests"]
fn no_group_circles_for_ever() {
    each_seed("group-circles-for-ever", "", |_, summary| assert_eq!(summary["evacuated"], 40));
}

#[test]
#[ignore = "is one of the long tests"]
fn people_who_wait_make_way() {
    each_seed("waiters-block", "--duration 220", |desk, _| {
        let [entered, left] = ["entered", "exit_time"].map(|column| desk.column("out/agents.csv", column));
        assert!((180..190).all(|id| left[id] - entered[id] < 120.0), "{:?}", &left[180..]);
    });
}

#[test]
#[ignore = "is one of the long tests"]
fn people_spread_along_a_waiting_area() {
    each_seed("waiting-area-corner", "--fps 0.05 --duration 200", |desk, _| {
        let rows = desk.rows("out");
        for left in [30.0, 40.0, 50.0] {
            let moments = [120.0, 140.0, 160.0, 180.0].map(|time| density(&rows, time, [left, 0.0, left + 10.0, 3.0]));
            assert_near(moments.iter().sum::<f64>() / 4.0, 1.5, 0.5);
        }
    });
}

#[test]
#[ignore = "is one of the long tests"]
fn a_large_waiting_area_fills_evenly() {
    // Ten seeds of 2,700 people would take a minute.
    let desk = case("waiting-area-plug");
    desk.run("--backend cpu --duration 400");
    let rows = desk.rows("out");
    for (column, row) in (3..9).flat_map(|column| (1..4).map(move |row| (column, row))) {
        let [left, bottom] = [column, row].map(|it| 10.0 * f64::from(it));
        assert_near(density(&rows, 400.0, [left, bottom, left + 10.0, bottom + 10.0]), 1.5, 0.4);
    }
}
