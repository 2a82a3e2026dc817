//! Lethal areas.

use crate::buildings::{counts, tower};
use crate::support::*;

/// 80 people in a room, from which a corridor 2 m wide leads east to the only exit. A fire fills it at x = 25.
fn blocked_corridor(fire: &str) -> Desk {
    Desk::with(&format!(
        "geometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = 80, area = {} }}]
        hazard = [{{ position = [25, 5], radius = 3, core = 1.5, lethal_after = 1 {fire} }}]",
        boxes(&[[0.0, 0.0, 10.0, 10.0], [10.0, 4.0, 35.0, 6.0]]),
        rect(34.0, 4.0, 35.0, 6.0),
        rect(0.0, 0.0, 10.0, 10.0)
    ))
}

#[test]
fn people_wait_at_a_safe_distance_for_a_fire_in_the_only_way_to_end() {
    for (backend, emotion) in [("cpu", "none"), ("gpu", "none"), ("cpu", "strength"), ("gpu", "strength")] {
        let desk = blocked_corridor(", end = 60");
        let summary = desk.run(&format!("--backend {backend} --set model.emotion={emotion}"));
        // From 60 s on, 80 people pass 2 m at 3 a second or more, and walk at most 35 m.
        assert!((60.0..=125.0).contains(&number(&summary["evacuation_time"])), "{summary}");
        let nearest = desk.rows("out").iter().filter(|row| row.time < 60.0).map(|row| row.x).fold(0.0, f64::max);
        assert!((12.0..21.5).contains(&nearest), "{nearest}");
    }
    blocked_corridor(", end = 20, growth = 0.3").ok("validate s.toml --duration 30");
}

#[test]
fn those_who_wait_fall_back_as_it_grows() {
    for backend in BOTH_FLAGS {
        let summary = blocked_corridor(", end = 70, growth = 0.2").run(&format!("--backend {backend} --fps 0"));
        assert_eq!(summary["evacuated"], 80);
    }
}

#[test]
fn a_fire_that_never_ends_traps_them_and_the_run_ends() {
    for backend in BOTH_FLAGS {
        let summary = blocked_corridor("").run(&format!("--backend {backend} --fps 0"));
        assert!(summary["trapped"] == 80 && number(&summary["simulated_seconds"]) < 60.0, "{summary}");
    }
}

#[test]
fn a_run_goes_on_while_a_fire_can_still_reach_the_trapped() {
    let second = " }, { position = [5, 5], radius = 1, core = 40, lethal_after = 1, start = 100";
    assert_eq!(blocked_corridor(second).run("--fps 0 --duration 300")["fallen"], 80);
    // This one gets to the room after a minute, and there only to those who are in line with the corridor.
    let growing = blocked_corridor(", growth = 0.2").run("--fps 0 --duration 300");
    assert!(number(&growing["fallen"]) > 0.0 && growing["simulated_seconds"] == 300.0, "{growing}");
}

#[test]
fn a_fire_that_breaks_out_in_the_stream_parts_it_and_the_run_ends() {
    for backend in BOTH_FLAGS {
        let desk = blocked_corridor(", start = 15");
        let summary = desk.run(&format!("--backend {backend} --fps 0 --set hazard.0.lethal_after=3"));
        // From the middle it is 1.5 m to its edge.
        assert!(
            summary["inside"] == 0 && summary["fallen"] == 0 && number(&summary["simulated_seconds"]) < 100.0,
            "{summary}"
        );
        assert!(number(&summary["evacuated"]) > 0.0 && number(&summary["trapped"]) > 40.0);
    }
}

#[test]
fn people_go_round_a_lethal_area_that_frightens_nobody() {
    let scenario = format!(
        "model.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = 150, area = {} }}]
        hazard = [{{ position = [20, 3], radius = 0.1, intensity = 0, core = 4, lethal_after = 0 }}]",
        rect(0.0, 0.0, 40.0, 10.0),
        rect(39.0, 0.0, 40.0, 10.0),
        rect(0.0, 0.0, 12.0, 10.0)
    );
    for backend in BOTH_FLAGS {
        assert_eq!(Desk::with(&scenario).run(&format!("--backend {backend} --fps 0"))["evacuated"], 150);
    }
}

#[test]
fn a_fire_at_the_foot_of_a_stairwell_sends_even_the_assigned_to_the_other() {
    let fire = "[[hazard]]\nfloor = 'L0'\nposition = [-0.9, 4]\nradius = 2\ncore = 1\nlethal_after = 1\nstart = 8";
    let desk = Desk::with(&(tower(3, 25, [1.2, 1.2]) + fire));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--backend {backend} --fps 0 --set crowd.2.exit=exit-0"));
        assert_eq!(counts(&summary["exits"]), [0.0, 75.0]);
        assert_says(&summary["warnings"].to_string(), &["25 people assigned to exit `exit-0` left by another"]);
    }
}
