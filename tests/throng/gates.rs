//! Exits, doors, sources and alarms over time.

use crate::support::*;

fn hall(more: &str, west: &str) -> String {
    let exits = format!(
        "exit = [{{ name = 'west', area = {} {west} }}, {{ name = 'east', area = {} }}]",
        rect(0.0, 2.0, 0.5, 3.0),
        rect(29.5, 2.0, 30.0, 3.0)
    );
    format!(
        "{exits}\ngeometry.walkable = {}\ncrowd = [{{ area = {}, count = 40 {more} }}]",
        rect(0.0, 0.0, 30.0, 5.0),
        rect(6.0, 0.0, 12.0, 5.0)
    )
}

#[test]
fn when_an_exit_closes_people_turn_to_the_other() {
    for (backend, assigned) in [("cpu", ""), ("gpu", ""), ("cpu", ", exit = 'west'")] {
        let summary = Desk::with(&hall(assigned, ", closes = 10")).run(&format!("--duration 120 --backend {backend}"));
        assert_eq!(summary["evacuated"], 40);
        assert!(
            number(&summary["exits"][0]["last"]) <= 10.0
                && (3.0..30.0).contains(&number(&summary["exits"][0]["count"])),
            "{}",
            summary["exits"]
        );
    }
}

#[test]
fn people_wait_for_the_only_door_and_nobody_vanishes() {
    let door = format!("{ROOM}[[door]]\nline = 'LINESTRING (10.1 2.5, 10.1 3.5)'\nopens = 30");
    let exit = ROOM.replace("name = \"east\"", "opens = 30");
    for (scenario, backend, limit) in
        [(&door, BOTH[0], 10.1), (&door, BOTH[1], 10.1), (&exit, BOTH[0], 11.0), (&exit, BOTH[1], 11.0)]
    {
        let seen = watch(scenario, backend, 1.0, 60.0);
        assert!(
            seen[..=30]
                .iter()
                .all(|snapshot| snapshot.people.len() == 20 && snapshot.people.iter().all(|person| person.x < limit))
        );
        assert!(seen[30].people.iter().all(|person| person.x > 6.0), "they wait at the door");
        assert!(cleared_at(&seen) < 46.0);
    }
}

#[test]
fn a_door_that_closes_for_good_traps_people_and_the_run_says_where() {
    let desk = Desk::with(&format!("{ROOM}[[door]]\nline = 'LINESTRING (10.1 2.5, 10.1 3.5)'\ncloses = 8"));
    for backend in BOTH_FLAGS {
        let said = desk.ok(&format!("run s.toml --out {backend} --duration 60 --backend {backend}"));
        assert_says(&said.err, &["nobody has moved on for 30 s; stuck:", "near (", "(id "]);
        let summary = desk.summary(backend);
        assert!(number(&summary["trapped"]) > 5.0 && summary["trapped"] == summary["remaining"], "{summary}");
    }
}

#[test]
fn someone_on_whom_a_door_closes_stays_on_their_side_and_finds_a_way() {
    // Both stand 2 cm from a door that shuts before they react. Each has an exit on their own side only.
    let exits =
        format!("exit = [{{ area = {} }}, {{ area = {} }}]", rect(0.0, 0.0, 0.5, 3.0), rect(11.5, 0.0, 12.0, 3.0));
    let desk = Desk::with(&format!(
        "{exits}\ngeometry.walkable = {}\ndoor = [{{ line = 'LINESTRING (10 0, 10 3)', closes = 1 }}]
        crowd = [{{ positions = [[9.98, 1], [10.02, 2]], delay = 2 }}]",
        rect(0.0, 0.0, 12.0, 3.0)
    ));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--duration 30 --backend {backend}"));
        assert!(summary["exits"][0]["count"] == 1 && summary["exits"][1]["count"] == 1, "{summary}");
    }
}

#[test]
fn a_flow_limit_holds_at_doors_and_exits() {
    let door = format!("{ROOM}[[door]]\nline = 'LINESTRING (10.1 2.5, 10.1 3.5)'\nmax_flow = 0.7");
    for backend in BOTH_FLAGS {
        let flags = format!("--backend {backend} --set crowd.0.count=60");
        let through_door = number(&Desk::with(&door).run(&flags)["doors"][0]["flow"]);
        let through_exit =
            number(&Desk::with(ROOM).run(&format!("{flags} --set exit.0.max_flow=0.7"))["exits"][0]["flow"]);
        assert!(
            [through_door, through_exit].iter().all(|flow| (0.66..=0.7001).contains(flow)),
            "{through_door} {through_exit}"
        );
    }
}

#[test]
fn fifty_a_second_into_one_square_metre_queue_up() {
    let scenario = ROOM
        .replace("POLYGON ((0 0, 6 0, 6 6, 0 6, 0 0))", "POLYGON ((2 2, 3 2, 3 3, 2 3, 2 2))")
        .replace("count = 20", "count = 100\nrate = 50");
    for backend in BOTH {
        let seen = watch(&scenario, backend, 0.25, 120.0);
        assert!(seen[8].not_entered > 70, "all are due after 2 s, and few have room");
        for snapshot in &seen {
            assert_eq!(snapshot.people.len() + snapshot.evacuated + snapshot.not_entered, 100);
            assert!(
                snapshot
                    .people
                    .iter()
                    .all(|a| snapshot.people.iter().all(|b| a.id == b.id || (a.x - b.x).hypot(a.y - b.y) > 0.15))
            );
        }
        cleared_at(&seen);
    }
}

#[test]
fn a_source_with_room_keeps_its_rate() {
    let desk = Desk::with(&format!("{ROOM}rate = 0.5\nenter = 4"));
    desk.run("");
    desk.column("out/agents.csv", "entered")
        .iter()
        .enumerate()
        .for_each(|(index, &time)| assert_near(time, 4.0 + 2.0 * index as f64, 0.5));
}

#[test]
fn delays_count_from_the_alarm() {
    for backend in BOTH {
        let seen = watch(&format!("alarm = 10\n{ROOM}routine = 'stand'\ndelay = 5"), backend, 0.5, 16.0);
        assert!(seen[30].people.iter().all(|person| person.speed == 0.0));
        assert!(seen[32].people.iter().all(|person| person.speed > 0.0));
    }
}

#[test]
fn people_come_in_at_their_start_speed() {
    let scenario = format!(
        "{}start_speed = [0, 0.9, 0.9]\nspeed = 1.2\nenter = [0, 0, 1]",
        ROOM.replace("count = 20", "positions = [[1, 1], [1, 3], [1, 5]]")
    );
    for backend in BOTH {
        let seen = watch(&scenario, backend, 1.0, 1.0);
        for (id, expected) in [(0, 0.0), (1, 0.9), (2, 0.9)] {
            assert_near(track(&seen, id)[0].speed.into(), expected, 1e-4);
        }
    }
}
