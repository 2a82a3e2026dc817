//! Turnstiles, one-way doors, waiting areas, arrivals, trains, groups, and what people know of the exits.

use crate::support::*;
use serde_json::Value;

/// Two halls of 10 m square, with gaps of 0.7 m in the wall between them at these places. The exit is the far end.
fn halls(gaps: &[f64], door: &str, rest: &str) -> String {
    let mut floor = vec![[0.0, 0.0, 10.0, 10.0], [11.0, 0.0, 21.0, 10.0]];
    floor.extend(gaps.iter().map(|&y| [10.0, y, 11.0, y + 0.7]));
    let doors: Vec<String> =
        gaps.iter().map(|y| format!("{{ line = 'LINESTRING (10.5 {y}, 10.5 {})', {door} }}", y + 0.7)).collect();
    format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\ndoor = [{}]\nexit = [{{ name = 'east', area = {} }}]\n{rest}",
        boxes(&floor),
        doors.join(", "),
        rect(20.0, 0.0, 21.0, 10.0)
    )
}

fn in_first_hall(keys: &str) -> String {
    format!("crowd = [{{ area = {}, {keys} }}]", rect(4.0, 0.0, 10.0, 10.0))
}

fn counts(rows: &Value) -> Vec<f64> {
    rows.as_array().unwrap().iter().map(|row| number(&row["count"])).collect()
}

fn extent(values: &[f64]) -> f64 {
    values.iter().fold(f64::MIN, |a, &b| a.max(b)) - values.iter().fold(f64::MAX, |a, &b| a.min(b))
}

#[test]
fn a_turnstiles_queue_takes_its_service_time_for_each_person() {
    let desk = Desk::with(&halls(&[4.5], "service = 3", &in_first_hall("count = 30")));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend}"));
        let door = &summary["doors"][0];
        assert_near(number(&door["last"]) - number(&door["first"]), 29.0 * 3.0, 0.05 * 87.0);
        // The nth waits for the n − 1 before them.
        assert_near(number(&summary["queues"][0]["person_seconds"]), 3.0 * 29.0 * 30.0 / 2.0, 0.1 * 1305.0);
    }
    let summary = desk.run("--fps 0 --set crowd.0.count=150 --set door.0.service={min=1.5,max=3.5}");
    assert_near(number(&summary["doors"][0]["flow"]), 1.0 / 2.5, 0.05 / 2.5);
}

#[test]
fn a_queue_grows_by_what_arrives_less_what_is_served() {
    let source = format!("crowd = [{{ area = {}, count = 120, rate = 1 }}]", rect(0.0, 3.0, 2.0, 7.0));
    let summary = Desk::with(&halls(&[4.5], "service = 2", &source)).run("--fps 0");
    assert_near(number(&summary["queues"][0]["longest"]), 120.0 * (1.0 - 0.5), 3.0);
}

#[test]
fn people_take_the_turnstile_with_the_shorter_wait() {
    let desk = Desk::with(&halls(&[2.0, 7.0], "service = 2", &in_first_hall("count = 60")));
    for backend in BOTH_FLAGS {
        // One serves twice as fast, so they finish together if it takes 40.
        let summary = desk.run(&format!("--fps 0 --backend {backend} --set door.1.service=4"));
        assert_near(counts(&summary["doors"])[0], 40.0, 3.0);
    }
}

#[test]
fn a_one_way_door_is_passed_forward_only() {
    let desk = Desk::with(&halls(
        &[1.0, 8.0],
        "one_way = true",
        &format!("crowd = [{{ area = {}, count = 20, urgency = 1 }}]", rect(6.0, 0.0, 10.0, 3.0)),
    ));
    let reversed = |door: usize, y: f64| format!("--set door.{door}.line=LINESTRING␣(10.5␣{},␣10.5␣{y})", y + 0.7);
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend} {}", reversed(0, 1.0)));
        assert_eq!(counts(&summary["doors"]), [0.0, 20.0]);
    }
    let said = desk.attempt(&format!("run s.toml --out none {} {}", reversed(0, 1.0), reversed(1, 8.0)), &[]);
    assert!(said.status == Some(2) || desk.summary("none")["trapped"] == 20, "{}", said.err);
}

#[test]
fn people_stay_for_the_dwell_time_and_then_until_the_release() {
    let stop = format!(
        "waypoint = [{{ name = 'stop', area = {}, dwell = 0 }}]\ncrowd = [{{ positions = [[12, 5]], speed = 1, via = ['stop'] }}]",
        rect(15.0, 4.5, 16.0, 5.5)
    );
    let desk = Desk::with(&halls(&[4.5], "name = 'gap'", &stop));
    for backend in BOTH_FLAGS {
        // They are there after 3 s, and then have about 4.5 m to go.
        for (keys, leaves) in [("dwell=20", 23.0), ("release=[2,40,60]", 40.0), ("release=2", 3.0)] {
            let summary = desk.run(&format!("--fps 0 --backend {backend} --set waypoint.stop.{keys}"));
            assert_near(number(&summary["evacuation_time"]), leaves + 5.2, 1.0);
        }
    }
}

#[test]
fn random_arrivals_have_exponential_gaps_and_follow_their_rate() {
    let source = format!(
        "crowd = [{{ area = {}, rate = [[0, 1], [200, 1], [200, 3], [300, 3], [300, 0]], arrivals = 'random' }}]",
        rect(16.0, 0.0, 19.0, 10.0)
    );
    let desk = Desk::with(&halls(&[4.5], "name = 'gap'", &source));
    assert_eq!(desk.run("--fps 0")["evacuated"], 500);
    let mut times = desk.column("out/agents.csv", "entered");
    times.sort_by(f64::total_cmp);
    let early = times.iter().filter(|&&time| time < 200.0).count();
    assert_near(early as f64, 200.0, 35.0);
    // A gap is over twice the mean with a chance of exp(−2).
    let long_gaps = times[..early].windows(2).filter(|pair| pair[1] - pair[0] > 2.1).count();
    assert_near(long_gaps as f64 / early as f64, 0.135, 0.06);
}

#[test]
fn a_train_takes_its_capacity_each_time_that_it_opens() {
    let desk = Desk::with(&halls(
        &[4.5],
        "name = 'gap'",
        &format!("crowd = [{{ area = {}, count = 50 }}]", rect(12.0, 0.0, 18.0, 10.0)),
    ));
    for backend in BOTH_FLAGS {
        let train = "--set exit.east.capacity=20 --set exit.east.opens=[5,40] --set exit.east.closes=30";
        let summary = desk.run(&format!("--fps 0 --backend {backend} {train}"));
        let in_first = desk.column("out/agents.csv", "exit_time").iter().filter(|&&time| time < 40.0).count();
        assert_eq!((in_first, &summary["evacuated"], &summary["trapped"]), (20, &40.into(), &10.into()));
    }
}

/// A hall of 30 by 12 m with a door of 1 m in the middle of each end.
fn two_doors(crowds: &str) -> String {
    format!(
        "geometry.walkable = {}\nexit = [{{ name = 'west', area = {} }}, {{ name = 'east', area = {} }}]\ncrowd = [{crowds}]",
        boxes(&[[0.0, 0.0, 30.0, 12.0], [-1.0, 5.5, 31.0, 6.5]]),
        rect(-1.0, 5.5, -0.5, 6.5),
        rect(30.5, 5.5, 31.0, 6.5)
    )
}

#[test]
fn a_group_starts_together_stays_together_and_takes_one_exit_with_any_emotion_model() {
    let desk = Desk::with(&two_doors(&format!(
        "{{ area = {}, count = 24, group_size = 4, delay = {{ min = 0, max = 20 }} }}",
        rect(11.0, 0.0, 19.0, 12.0)
    )));
    let emotions = ["none", "strength", "multihazard", "durupinar", "neto", "perception", "hope-fear"];
    for flags in emotions.map(|it| format!("--set model.emotion={it}")).iter().chain([&"--backend gpu".into()]) {
        let summary = desk.run(&format!("--fps 0 {flags}"));
        assert!(summary["evacuated"] == 24 && counts(&summary["exits"]).iter().all(|&count| count > 0.0), "{flags}");
        for group in desk.csv("out/agents.csv").chunks(4) {
            let times = |column: &str| group.iter().map(|it| it[column].parse().unwrap()).collect::<Vec<f64>>();
            assert!(
                group.iter().all(|it| it["group"] == group[0]["group"] && it["exit"] == group[0]["exit"]),
                "{flags}"
            );
            assert!(extent(&times("started")) <= 0.5 && extent(&times("exit_time")) < 10.0, "{flags}: {group:?}");
        }
    }
}

#[test]
fn people_keep_to_the_exits_that_they_know_unless_those_close_or_others_draw_them_away() {
    let near_west = rect(4.0, 0.0, 12.0, 12.0);
    let desk = Desk::with(&two_doors(&format!(
        "{{ area = {near_west}, count = 20, knows = ['east'] }}, {{ area = {near_west}, count = 60 }}"
    )));
    for backend in BOTH_FLAGS {
        let by_east = |flags: &str| {
            assert_eq!(desk.run(&format!("--fps 0 --backend {backend} {flags}"))["evacuated"], 80);
            desk.csv("out/agents.csv")[..20].iter().filter(|person| person["exit"] == "east").count()
        };
        assert_eq!([by_east(""), by_east("--set exit.east.closes=2")], [20, 0]);
        assert!(by_east("--set crowd.0.herding=1") < 15);
    }
}

#[test]
fn a_stream_of_people_finds_room_in_a_waiting_area() {
    let desk = Desk::with(&std::fs::read_to_string(in_repository("scenarios/station.toml")).unwrap());
    let summary = desk.run("--fps 0");
    assert!(summary["remaining"] == 0 && summary["warnings"][0].is_null(), "{}", summary["warnings"]);
}

#[test]
fn a_crowded_waiting_area_or_refuge_in_a_corridor_takes_everyone_in() {
    let (area, start) = (rect(15.0, 0.0, 35.0, 3.0), rect(1.0, 0.0, 4.0, 3.0));
    let corridor =
        format!("duration = 200\nmodel.emotion = 'none'\ngeometry.walkable = {}\n", rect(0.0, 0.0, 50.0, 3.0));
    let waiting = format!(
        "{corridor}exit = [{{ area = {} }}]\nwaypoint = [{{ name = 'pen', area = {area}, release = [130, 300] }}]\n\
         crowd = [{{ area = {start}, count = 120, rate = 2, via = ['pen'] }}]",
        rect(49.0, 0.0, 50.0, 3.0)
    );
    assert_eq!(Desk::with(&waiting).run("--fps 0")["evacuated"], 120);
    let refuge =
        format!("{corridor}refuge = [{{ area = {area} }}]\ncrowd = [{{ area = {start}, count = 120, rate = 2 }}]");
    assert_eq!(Desk::with(&refuge).run("--fps 0")["in_refuge"], 120);
}

#[test]
fn a_group_follows_others_to_an_unknown_exit_as_one() {
    let near_west = rect(6.0, 0.0, 14.0, 12.0);
    let desk = Desk::with(&two_doors(&format!(
        "{{ area = {near_west}, count = 32, group_size = 4, knows = ['east'], herding = 0.3 }}, \
         {{ area = {near_west}, count = 60, exit = 'west', speed = 0.6 }}"
    )));
    for backend in BOTH_FLAGS {
        assert!(counts(&desk.run(&format!("--fps 0 --backend {backend}"))["exits"])[0] > 60.0);
        for group in desk.csv("out/agents.csv")[..32].chunks(4) {
            assert!(group.iter().all(|member| member["exit"] == group[0]["exit"]));
        }
    }
}

#[test]
fn one_door_across_two_openings_holds_each_to_the_hand_method() {
    let crowd = format!("crowd = [{{ area = {}, count = 40, weighs_queues = false }}]", rect(4.0, 0.0, 10.0, 4.0));
    let mut scenario = halls(&[1.0, 8.0], "opens = 0.25", &crowd);
    scenario = scenario
        .replace("(10.5 1, 10.5 1.7)", "(10.5 1, 10.5 8.7)")
        .replace(", { line = 'LINESTRING (10.5 8, 10.5 8.7)', opens = 0.25 }", "");
    let summary = Desk::with(&scenario).run("--fps 0 --set model.flows=sfpe");
    assert_eq!(counts(&summary["doors"]), [40.0]);
    assert_near(number(&summary["doors"][0]["flow"]), 1.3 * 0.4, 0.03);
}
