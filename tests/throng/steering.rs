//! Orders between steps. Where a scenario can say the same, both must give the same run.

use crate::support::*;
use throng::{Backend, ErrorKind, PersonState, Simulation, Snapshot};

/// A hall with a doorway of 1 m at each end, and the people nearer to the east.
fn hall(east: &str, crowd: &str, more: &str) -> String {
    format!(
        "{more}\ngeometry.walkable = {}\nexit = [{{ name = 'west', area = {} }}, {{ name = 'east', area = {}{east} }}]\n\
        crowd = [{{ name = 'guests', area = {}, count = 30{crowd} }}]",
        boxes(&[[0.0, 0.0, 24.0, 8.0], [-1.0, 3.5, 25.0, 4.5]]),
        rect(-1.0, 3.5, -0.5, 4.5),
        rect(24.5, 3.5, 25.0, 4.5),
        rect(15.0, 0.0, 20.0, 8.0)
    )
}

fn after(simulation: &mut Simulation, seconds: f64) -> Snapshot {
    simulation.advance(seconds).unwrap();
    simulation.snapshot().unwrap()
}

fn left_by(snapshot: &Snapshot, exit: &str) -> usize {
    snapshot.left_by.iter().find(|(name, _)| name == exit).unwrap().1
}

#[track_caller]
fn assert_same_later(steered: &mut Simulation, written: &str, backend: Backend) -> Snapshot {
    let ours = after(steered, 5.0);
    let theirs = after(&mut simulate(written, backend), ours.time);
    assert!(!ours.people.is_empty() && ours.people == theirs.people, "{backend:?}: {written}");
    ours
}

#[test]
fn closing_and_opening_give_the_run_of_a_scenario_with_those_times() {
    for backend in BOTH {
        for time in [0.0, 2.0, 2.3125] {
            let mut simulation = simulate(&hall("", "", ""), backend);
            // As a rule would, it repeats its order.
            simulation.advance(time).unwrap();
            for _ in 0..3 {
                simulation.close("east").unwrap();
                simulation.advance(0.5).unwrap();
            }
            assert_same_later(&mut simulation, &hall(&format!(", closes = {time}"), "", ""), backend);
            let end = after(&mut simulation, 50.0);
            assert_eq!((left_by(&end, "west"), left_by(&end, "east")), (30, 0));
        }
        let mut simulation = simulate(&hall("", ", exit = 'east'", ""), backend);
        simulation.advance(1.0).unwrap();
        simulation.hold("east").unwrap();
        let waiting = after(&mut simulation, 15.0);
        assert!(waiting.evacuated == 0 && waiting.people.iter().all(|person| person.x > 18.0));
        simulation.open("east").unwrap();
        let written = hall(", closes = 1, opens = 16", ", exit = 'east'", "");
        assert!(assert_same_later(&mut simulation, &written, backend).evacuated > 3);
    }
}

#[test]
fn the_later_times_of_a_scenario_still_hold() {
    let mut simulation = simulate(&hall(", opens = 2, closes = 12", ", delay = 14", ""), Backend::Cpu);
    simulation.advance(1.0).unwrap();
    simulation.open("east").unwrap();
    simulation.advance(3.0).unwrap();
    simulation.hold("east").unwrap();
    simulation.open("east").unwrap();
    assert_eq!(left_by(&after(&mut simulation, 70.0), "west"), 30);
}

#[test]
fn an_alarm_sets_people_off_after_their_delay() {
    let others =
        format!(", routine = 'stand', delay = 3 }}, {{ area = {}, count = 5, alarm = 900", rect(4.0, 0.0, 6.0, 8.0));
    let walking = |snapshot: Snapshot| snapshot.people.iter().filter(|person| person.speed > 0.2).count();
    for backend in BOTH {
        let mut simulation = simulate(&hall("", &others, ""), backend);
        simulation.advance(2.0).unwrap();
        simulation.alarm_crowd("guests").unwrap();
        assert_eq!(walking(after(&mut simulation, 3.0)), 0);
        assert!(walking(after(&mut simulation, 1.25)) > 20);
        assert_eq!(after(&mut simulation, 40.0).evacuated, 30);
        simulation.alarm();
        assert_eq!(after(&mut simulation, 20.0).evacuated, 35);
    }
}

#[test]
fn a_hazard_gives_the_run_of_a_scenario_that_has_it() {
    let hazard = "position = [22, 4], radius = 6, core = 1, lethal_after = 2";
    for backend in BOTH {
        for model in ["", "model.emotion = 'none'"] {
            let standing = |more: &str| hall("", ", routine = 'stand'", &format!("{model}\n{more}"));
            let mut simulation = simulate(&standing(""), backend);
            simulation.advance(2.0).unwrap();
            simulation.add_hazard(&hazard.replace(", r", "\nr").replace(", c", "\nc").replace(", l", "\nl")).unwrap();
            let later = assert_same_later(
                &mut simulation,
                &standing(&format!("hazard = [{{ {hazard}, start = 2 }}]")),
                backend,
            );
            assert!(later.people.iter().any(|person| person.speed > 1.0));
            assert_eq!(later.people.iter().any(|person| person.state != PersonState::Susceptible), model.is_empty());
        }
    }
}

#[test]
fn those_who_are_sent_take_that_exit_and_the_others_their_own() {
    let detour = format!("waypoint = [{{ name = 'desk', area = {}, dwell = 500 }}]", rect(14.0, 0.0, 21.0, 8.0));
    for backend in BOTH {
        for time in [0.0, 1.5] {
            let mut simulation = simulate(&hall("", ", weighs_queues = false", ""), backend);
            simulation.advance(time).unwrap();
            simulation.send(&[0, 1, 2, 3, 4, 5], "west").unwrap();
            let later = after(&mut simulation, 8.0);
            assert!(later.people.iter().all(|person| (person.x < 15.0) == (person.id < 6)), "{:?}", later.people);
            simulation.send(&(6..30).collect::<Vec<_>>(), "east").unwrap();
            simulation.advance(0.5).unwrap();
            simulation.send(&[4], "east").unwrap();
            let end = after(&mut simulation, 50.0);
            assert_eq!((left_by(&end, "west"), left_by(&end, "east")), (5, 25), "{backend:?} at {time}");
        }
        // Nothing else would move these: they stand, or stay at a waypoint. A party goes as one.
        for (crowd, more, sent) in [(", routine = 'stand', group_size = 3", "", 3), (", via = ['desk']", &*detour, 1)] {
            let mut simulation = simulate(&hall("", crowd, more), backend);
            simulation.advance(3.0).unwrap();
            simulation.send(&[4], "west").unwrap();
            let end = after(&mut simulation, 40.0);
            assert_eq!((left_by(&end, "west"), end.evacuated), (sent, sent), "{backend:?}: {crowd}");
        }
    }
}

/// So many exits on so large a floor share their route fields.
#[test]
fn one_of_very_many_exits_can_be_named() {
    let exit = |n: u32| format!("{{ area = {} }}", rect(f64::from(2 * n), 0.0, f64::from(2 * n + 1), 1.0));
    let site = format!(
        "geometry.walkable = {}\nexit = [{}]\ncrowd = [{{ positions = [[120, 12], [130, 12]], speed = 1.5 }}]",
        rect(0.0, 0.0, 300.0, 100.0),
        (0..150).map(exit).collect::<Vec<_>>().join(", ")
    );
    let mut simulation = simulate(&site, Backend::Cpu);
    simulation.advance(1.125).unwrap();
    simulation.send(&[0], "exit-5").unwrap();
    // The way is 110 m long.
    assert_eq!(after(&mut simulation, 68.0).evacuated, 1);
    assert_eq!(left_by(&after(&mut simulation, 10.0), "exit-5"), 1);
}

#[test]
fn a_stairwell_a_door_and_a_lift_are_closed_by_their_names() {
    let building = |closes: &str| {
        format!(
            "model.emotion = 'none'\nfloor = [{{ name = 'L', repeat = 3, rise = 3, walkable = {0} }}]\n\
            stairwell = [{{ name = 'it', from = 'L3', to = 'L1', area = {1}, door = 'LINESTRING (2.8 8, 3.7 8)', width = 1.2{closes} }}]\n\
            lift = [{{ name = 'it', from = 'L3', to = 'L1', area = {2}, door = 'LINESTRING (10.4 4, 11.6 4)'{closes} }}]\n\
            door = [{{ name = 'it', floor = ['L2', 'L3'], line = 'LINESTRING (14 0, 14 10)'{closes} }}]\n\
            exit = [{{ floor = 'L1', area = {3} }}]\ncrowd = [{{ floor = ['L2', 'L3'], count = 20, uses = ['stair', 'lift'] }}]",
            rect(0.0, 0.0, 20.0, 10.0),
            rect(2.0, 2.0, 4.6, 8.0),
            rect(10.0, 2.0, 12.0, 4.0),
            rect(19.0, 4.0, 20.0, 6.0)
        )
    };
    for backend in BOTH {
        let mut simulation = simulate(&building(""), backend);
        simulation.advance(3.0).unwrap();
        simulation.close("it").unwrap();
        assert_same_later(&mut simulation, &building(", closes = 3"), backend);
        assert!(after(&mut simulation, 30.0).people.iter().filter(|person| person.floor == 2).count() > 10);
    }
}

#[test]
fn a_wrong_order_is_refused_and_changes_nothing() {
    let mut simulation = simulate(&hall("", "", ""), Backend::Cpu);
    simulation.advance(2.0).unwrap();
    for (refused, says) in [
        (simulation.close("eats"), "did you mean `east`?"),
        (simulation.alarm_crowd("guest"), "did you mean `guests`?"),
        (simulation.send(&[0, 30], "west"), "nobody has the id 30"),
        (simulation.send(&[0], "north"), "no exit is named `north`"),
        (simulation.add_hazard("position = [1, 1]"), "hazard: add the key `radius`"),
        (simulation.add_hazard("position = [1, 1]\nradius = -1"), "hazard.radius: -1 is not allowed"),
        (simulation.add_hazard("position = [1, 1]\nradius = 1\nstart = 1"), "it is 2 s now"),
        (simulation.add_hazard("position = [1, 1]\nradius = 1\nfloor = 3"), "hazard.floor"),
        (simulation.add_hazard("position = [1, 1]\nraduis = 1"), "did you mean `radius`?"),
    ] {
        let error = refused.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Input);
        assert_says(&error.to_string(), &[says]);
    }
    assert_same_later(&mut simulation, &hall("", "", ""), Backend::Cpu);
}

#[test]
fn a_script_sets_speed_and_panic() {
    for backend in BOTH {
        for time in [0.0, 1.0] {
            let mut simulation = simulate(&hall("", ", exit = 'west'", "model.emotion = 'none'"), backend);
            simulation.advance(time).unwrap();
            let ids: Vec<u32> = (0..30).collect();
            simulation.set_speed(&ids, &[0.5]).unwrap();
            let fastest = after(&mut simulation, 4.0).people.iter().map(|it| it.speed).fold(0.0, f32::max);
            assert_near(fastest.into(), 0.5, 0.08);
            simulation.set_panic(&[3, 4], &[0.25, 1.0]).unwrap();
            let people = after(&mut simulation, 1.0).people;
            assert_eq!([people[2].panic, people[3].panic, people[4].panic], [0.0, 0.25, 1.0]);
            assert_says(&simulation.set_urgency(&[1, 2, 3], &[0.5, 0.5]).unwrap_err().to_string(), &["2 values"]);
            assert_says(&simulation.set_panic(&[30], &[0.5]).unwrap_err().to_string(), &["id 30"]);
        }
    }
}

#[test]
fn a_script_adds_people_sends_them_to_a_waypoint_and_releases_them() {
    let pen = format!("waypoint = [{{ name = 'pen', area = {}, release = 1000 }}]", rect(4.0, 0.0, 8.0, 3.0));
    for backend in BOTH {
        let mut simulation = simulate(&hall("", ", routine = 'stand'", &pen), backend);
        simulation.advance(2.0).unwrap();
        assert_eq!(simulation.add(&[[12.0, 2.0], [12.0, 6.0]], None, None).unwrap(), 30..32);
        simulation.send(&[0, 31], "pen").unwrap();
        let people = after(&mut simulation, 30.0).people;
        let in_pen = people.iter().filter(|it| it.x < 8.0 && it.y < 3.0).map(|it| it.id);
        assert_eq!((people.len(), in_pen.collect::<Vec<_>>()), (32, vec![0, 31]), "{backend:?}");
        simulation.release("pen").unwrap();
        assert_eq!(left_by(&after(&mut simulation, 15.0), "west"), 2);
    }
}
