//! Lifts, helpers and refuges.

use crate::storeys::{U_SHAPED, block};
use crate::support::*;
use serde_json::Value;

fn with_lift(storeys: u32, crowd: &str, keys: &str) -> String {
    format!(
        "{}[[lift]]\nname = 'car'\nfrom = 'L{storeys}'\nto = 'ground'\narea = {}\ndoor = 'LINESTRING (7.4 3, 8.6 3)'\n{keys}\n",
        block(storeys, crowd, U_SHAPED),
        rect(7.0, 1.0, 9.0, 3.0)
    )
}

fn of_lift(summary: &Value, figure: &str) -> f64 {
    number(&summary["lifts"][0][figure])
}

#[test]
fn a_round_trip_takes_its_travel_its_doors_and_its_transfers() {
    let desk =
        Desk::with(&with_lift(4, "{ floor = 'L4', count = 24, uses = ['lift'] }", "capacity = 8\ndoor_time = 2"));
    // 14.4 m take 14.4 / v + v / a at 1.6 m/s. At 6 m/s the car never reaches its speed, and they take 2 √(14.4 / a).
    for (flags, travel) in [("", 10.6), ("--backend gpu", 10.6), ("--set lift.car.speed=6", 7.59)] {
        let (summary, by_hand) = (desk.run(&format!("--fps 0 {flags}")), 2.0 * travel + 4.0 * 2.0 + 2.0 * 8.0);
        assert_eq!([of_lift(&summary, "trips"), number(&summary["evacuated"])], [3.0, 24.0]);
        assert_near(of_lift(&summary, "round_trip"), by_hand, 0.05 * by_hand);
        // From the first out of the first car to the last out of the third.
        let span = of_lift(&summary, "last") - of_lift(&summary, "first");
        assert_near(span, 2.0 * by_hand + 7.0, 0.05 * span);
    }
    let times = [1, 3].map(|cars| number(&desk.run(&format!("--fps 0 --set lift.car.cars={cars}"))["evacuation_time"]));
    assert!(times[1] < 0.6 * times[0], "{times:?}");
}

#[test]
fn a_wheelchair_takes_several_places() {
    let desk = Desk::with(&with_lift(1, "{ floor = 'L1', count = 6, profile = 'wheelchair' }", "capacity = 8"));
    for (flags, trips) in [("", 3.0), ("--backend gpu", 3.0), ("--set lift.car.wheelchair_places=8", 6.0)] {
        let summary = desk.run(&format!("--fps 0 {flags}"));
        assert_eq!([of_lift(&summary, "trips"), number(&summary["evacuated"])], [trips, 6.0], "{flags}");
    }
}

#[test]
fn people_share_themselves_between_lift_and_stair_by_time() {
    let run = |crowd: &str, keys: &str| Desk::with(&with_lift(8, crowd, keys)).run("--fps 0");
    let alone = |floor: &str| {
        run(
            &format!("{{ floor = '{floor}', positions = [[4, 8]], uses = ['stair', 'lift'] }}"),
            "speed = 3\ndoor_time = 5",
        )
    };
    assert_eq!([of_lift(&alone("L1"), "count"), of_lift(&alone("L8"), "count")], [0.0, 1.0]);

    let [by_stair, by_both] = ["['stair']", "['stair', 'lift']"]
        .map(|uses| run(&format!("{{ floor = 'L', count = 30, uses = {uses} }}"), ""));
    // The car brings about 13 people a minute, and the stair about 60.
    assert!((20.0..=90.0).contains(&of_lift(&by_both, "count")), "{}", by_both["lifts"]);
    let times = [&by_both, &by_stair].map(|it| number(&it["evacuation_time"]));
    assert!(times[0] < 1.1 * times[1], "{times:?}");
}

#[test]
fn when_a_lift_closes_its_riders_get_out_and_the_rest_walk_or_take_refuge() {
    let crowds = "{ floor = 'L2', positions = [[8, 4]], uses = ['lift'] }, \
                  { floor = 'L2', count = 2, profile = 'wheelchair', delay = 20 }, \
                  { floor = 'L2', count = 3, uses = ['stair', 'lift'], delay = 20 }";
    let refuge = format!("closes = 18\n[[refuge]]\nname = 'safe'\nfloor = 'L'\narea = {}", rect(9.0, 7.0, 12.0, 10.0));
    let desk = Desk::with(&with_lift(2, crowds, &refuge));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend}"));
        let counts = ["evacuated", "in_refuge", "trapped"].map(|key| number(&summary[key]));
        assert_eq!((counts, of_lift(&summary, "count")), ([4.0, 2.0, 2.0], 1.0));
        assert_eq!(desk.csv("out/agents.csv")[1]["refuge"], "safe-L2");
        assert!(number(&summary["simulated_seconds"]) < 120.0);
    }
}

#[test]
fn a_helper_fetches_one_after_another() {
    let desk = Desk::with(&format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\n\
         crowd = [{{ name = 'beds', positions = [[11, 1], [21, 3]], speed = 0.5, delay = 10 }},\n\
                  {{ positions = [[2, 2]], speed = 1.0, helps = 'beds' }}]",
        rect(0.0, 0.0, 22.0, 4.0),
        rect(0.0, 0.0, 1.0, 4.0)
    ));
    for backend in BOTH_FLAGS {
        assert_eq!(desk.run(&format!("--fps 0 --backend {backend}"))["evacuated"], 3);
        // 8 m to the first, 10 s to get them ready and 10 m at 0.5 m/s; then 19 m, 10 s and 20 m.
        let times = desk.column("out/agents.csv", "exit_time");
        assert_near(times[0], 8.0 + 10.0 + 20.0, 2.5);
        assert_near(times[1] - times[0], 19.0 + 10.0 + 40.0, 3.5);
        assert_near(times[2], times[1] + 1.5, 1.5);
    }
}

#[test]
fn a_helper_takes_someone_down_the_stair_and_climbs_back_for_the_next() {
    let crowds = "{ name = 'chairs', floor = 'L', positions = [[8, 8]], speed = 0.8, stair_speed_down = 0.5 }, \
                  { positions = [[6, 8]], helps = 'chairs' }";
    let summary = Desk::with(&block(2, crowds, U_SHAPED)).run("--fps 0");
    assert_eq!([&summary["evacuated"], &summary["stairs"][0]["backward"]], [3, 2]);
}

#[test]
fn the_engines_agree_on_a_site_with_every_service() {
    let desk = Desk::with(&std::fs::read_to_string(in_repository("tests/data/services.toml")).unwrap());
    desk.ok("validate s.toml --duration 70");
    let [cpu, gpu] = BOTH_FLAGS.map(|backend| desk.run(&format!("--fps 0 --backend {backend}")));
    for summary in [&cpu, &gpu] {
        assert_eq!([&summary["evacuated"], &summary["in_refuge"], &summary["exits"][0]["count"]], [34, 1, 6]);
    }
    assert_near(number(&gpu["last_exit_time"]), number(&cpu["last_exit_time"]), 8.0);
}

#[test]
fn someone_who_stands_before_a_lift_does_not_keep_its_riders_in() {
    let crowds = "{ floor = 'L1', count = 5, uses = ['lift'] }, { positions = [[8, 3.7]], alarm = 100 }";
    let desk = Desk::with(&with_lift(1, crowds, ""));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend}"));
        assert!(of_lift(&summary, "last") < 60.0 && summary["crushes"][0].is_null(), "{summary}");
    }
}

#[test]
fn a_helper_leaves_with_someone_who_is_out_right_after_the_lift() {
    let crowds = "{ name = 'chair', floor = 'L2', positions = [[8, 8]], profile = 'wheelchair' }, \
                  { floor = 'L2', positions = [[6, 8]], helps = 'chair' }";
    let desk = Desk::with(&with_lift(2, crowds, ""));
    for backend in BOTH_FLAGS {
        desk.run(&format!("--fps 0 --backend {backend} --set exit.0.area=POLYGON((7␣4.2,9␣4.2,9␣5,7␣5,7␣4.2))"));
        let times = desk.column("out/agents.csv", "exit_time");
        assert_near(times[1], times[0] + 2.0, 2.0);
    }
}

#[test]
fn someone_whose_helper_falls_stays_behind() {
    let desk = Desk::with(&format!(
        "duration = 60\nmodel.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\n\
         crowd = [{{ name = 'bed', positions = [[5, 8]], delay = 20 }}, {{ positions = [[5, 7.3]], helps = 'bed' }}]\n\
         hazard = [{{ position = [5, 6.9], radius = 0.3, core = 0.7, lethal_after = 0.25, start = 5, end = 7 }}]",
        rect(0.0, 0.0, 12.0, 10.0),
        rect(11.0, 0.0, 12.0, 10.0)
    ));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend}"));
        assert_eq!([&summary["fallen"], &summary["inside"]], [1, 1]);
    }
}

#[test]
fn nobody_circles_between_the_stairs_and_the_lifts_of_a_core() {
    let flags = "--fps 0 --set floor.L.repeat=16 --set lift.high.from=L16 --set lift.high.stops=L9..L16 --set lift.low.from=L8 --set crowd.0.count=100";
    let tower = std::fs::read_to_string(in_repository("benches/skyscraper.toml"))
        .unwrap()
        .replace("from = \"L100\"", "from = \"L16\"");
    let desk = Desk::with(&tower);
    let summary = desk.run(flags);
    // Four stairs alone would take 400 s to pass the 1,600. Half the floor's diagonal is 28 m, and a storey is 13 m.
    assert!(number(&summary["evacuation_time"]) < 400.0, "{}", summary["evacuation_time"]);
    assert!(desk.column("out/agents.csv", "distance").iter().all(|&metres| metres < 3.0 * 28.0 + 16.0 * 13.0));
}
