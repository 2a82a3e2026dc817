//! Counters, audiences, and the journeys between them.

use crate::support::*;

/// A hall of 40 by 30 m, with an exit in the east.
fn hall(waypoints: &str, crowd: &str) -> Desk {
    Desk::with(&format!(
        "model.emotion = 'none'\nfps = 0\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\nwaypoint = [{waypoints}]\n\
        crowd = [{{ area = {}, {crowd} }}]",
        rect(0.0, 0.0, 40.0, 30.0),
        rect(39.0, 0.0, 40.0, 10.0),
        rect(0.0, 18.0, 12.0, 30.0)
    ))
}

fn place(name: &str, left: f64, keys: &str) -> String {
    format!("{{ name = '{name}', area = {}, {keys} }}", rect(left, 0.0, left + 6.0, 2.0))
}

#[test]
#[ignore = "is one of the long tests"]
fn the_engines_agree_on_a_site_with_every_kind_of_journey() {
    let desk = Desk::with(&std::fs::read_to_string(in_repository("tests/data/journeys.toml")).unwrap());
    assert_says(&desk.ok("validate s.toml --duration 60").out, &["alert", "tickets", "guide", "Validation passed"]);
    let [cpu, gpu] = BOTH_FLAGS.map(|backend| desk.run(&format!("--fps 0 --backend {backend}")));
    for summary in [&cpu, &gpu] {
        assert_eq!([&summary["evacuated"], &summary["in_refuge"], &summary["responders"]["left"]], [35, 2, 2]);
    }
    assert_near(number(&gpu["time_to_safety"]), number(&cpu["time_to_safety"]), 8.0);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_busy_counter_serves_at_its_servers_rate_and_in_the_order_of_its_line() {
    let desk = hall(
        &place("bar", 10.0, "servers = 2, dwell = 10, queue = 'LINESTRING (13 2.2, 13 20)'"),
        "count = 12, rate = 0.5, speed = 1.3, via = ['bar']",
    );
    for backend in BOTH_FLAGS {
        let summary = desk
            .run(&format!("--backend {backend} --set crowd.0.area={}", rect(12.0, 24.0, 14.0, 26.0).replace(' ', "␣")));
        assert_eq!([&summary["waypoints"][0]["visitors"], &summary["waypoints"][0]["most"]], [12, 2]);
        // Each server's next comes 4 s after the last and takes 10 s, so the k-th pair waits 6 k s. The tail of a line is met earlier.
        assert_near(number(&summary["waypoints"][0]["mean_wait"]), 15.0, 4.0);
        let left = desk.column("out/agents.csv", "exit_time");
        // They are served anywhere along the counter, whose 6 m take 4.6 s.
        (2..12).for_each(|id| assert_near(left[id] - left[id - 2], 10.0, 4.6));
    }
}

#[test]
#[ignore = "is one of the long tests"]
fn a_counters_mean_wait_is_that_of_queueing_theory() {
    // Pollaczek and Khinchine, for one server: ρ s / (2 (1 − ρ)) = 0.6 × 30 / 0.8.
    let desk = hall(
        &place("bar", 10.0, "servers = 1, dwell = 30"),
        "count = 1500, rate = 0.02, arrivals = 'random', via = ['bar']",
    );
    let wait = |seed: u32| {
        number(&desk.run(&format!("--backend cpu --duration 80000 --seed {seed}"))["waypoints"][0]["mean_wait"])
    };
    assert_near((1..=4).map(wait).sum::<f64>() / 4.0, 22.5, 2.25);
}

#[test]
fn shares_part_a_crowd_and_a_list_evens_out_the_queues() {
    let places = [place("a", 10.0, "servers = 4, dwell = 4"), place("b", 20.0, "servers = 4, dwell = 4")].join(", ");
    let visitors = |via: &str| {
        let summary = hall(&places, &format!("count = 200, via = [{via}]")).run("--backend cpu");
        assert_eq!(summary["evacuated"], 200);
        [0, 1].map(|index| number(&summary["waypoints"][index]["visitors"]))
    };
    // Within three standard deviations of the binomial.
    let [a, b] = visitors("{ a = 0.5, b = 0.1 }");
    assert!((a - 100.0).abs() < 22.0 && (b - 20.0).abs() < 13.0, "{a}, {b}");
    let [a, b] = visitors("['a', 'b']");
    assert!(a + b == 200.0 && (a - b).abs() < 50.0, "{a}, {b}");
}

#[test]
#[ignore = "is one of the long tests"]
fn an_area_takes_its_capacity_and_an_alarm_ends_the_journey() {
    let desk = hall(&place("lounge", 10.0, "capacity = 5, release = 500"), "count = 12, via = ['lounge']");
    let said = desk.ok("run s.toml --out out --duration 60");
    assert_says(&said.out, &["5 of 12 people are at a waypoint"]);
    assert_eq!(desk.column("out/timeline.csv", "waypoint:lounge:queue").last(), Some(&7.0));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--backend {backend} --set alarm=40 --set crowd.0.until_alarm=true"));
        assert!((55.0..100.0).contains(&number(&summary["evacuation_time"])), "{summary}");
    }
}

#[test]
fn an_audience_is_densest_at_the_stage() {
    let front = format!(
        "{{ name = 'front', area = {}, towards = 'LINESTRING (14 0, 26 0)', release = 1000 }}",
        rect(2.0, 0.0, 38.0, 17.0)
    );
    let desk = hall(&front, "count = 700, rate = 8, via = ['front']");
    desk.run("--backend cpu --duration 140 --fps 0.05");
    let rows = desk.rows("out");
    let band = |from: f64| {
        let is_in = |it: &&Row| it.time == 140.0 && (14.0..26.0).contains(&it.x) && (from..from + 2.0).contains(&it.y);
        rows.iter().filter(is_in).count() as f64 / 24.0
    };
    let [near, middle, far] = [0.0, 4.0, 8.0].map(band);
    assert_near(near, 3.8, 0.5);
    assert!(near > middle + 0.3 && middle > far + 0.3 && far > 1.0, "{near}, {middle}, {far}");
}

#[test]
fn a_journey_that_makes_no_sense_is_refused() {
    let desk = hall(&place("bar", 10.0, "servers = 2, dwell = 10"), "count = 5, via = ['bar']");
    desk.refuses("check s.toml --set crowd.0.via=[{bar=1.5}]", &["crowd.0.via"]);
    desk.refuses("check s.toml --set crowd.0.via=[['bar','baz']]", &["baz"]);
    desk.refuses("check s.toml --set waypoint.bar.packing=3", &["waypoint.0.packing", "towards"]);
    desk.refuses("check s.toml --set waypoint.bar.servers=0", &["waypoint.0.servers"]);
}

#[test]
fn a_long_stay_does_not_bind_people_to_the_nearest_exit() {
    let by_the_far_exit = |release: u32| {
        let desk = hall(
            &format!("{{ name = 'seats', area = {}, release = {release} }}", rect(2.0, 18.0, 12.0, 28.0)),
            "count = 100, via = ['seats']",
        );
        let exits = "[{at=[0,23],width=0.8},{at=[22,30],width=0.8}]";
        number(&desk.run(&format!("--backend cpu --set exit={exits}"))["exits"][1]["count"])
    };
    // Each passes 1.35 people/s, and the far one's first come 6 s later. So an even end gives it 46.
    for release in [20, 1000] {
        assert_near(by_the_far_exit(release), 42.0, 10.0);
    }
}
