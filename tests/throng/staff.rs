//! Wardens, teams of helpers, and doors that close by themselves.

use crate::support::*;

/// A corridor of 30 by 4 m, with an exit in the east.
fn corridor(more: &str) -> Desk {
    let (floor, exit) = (rect(0.0, 0.0, 30.0, 4.0), rect(29.0, 0.0, 30.0, 4.0));
    Desk::with(&format!(
        "model.emotion = 'none'\nfps = 0\ngeometry.walkable = {floor}\nexit = [{{ area = {exit} }}]\n{more}"
    ))
}

#[test]
#[ignore = "is one of the long tests"]
fn a_warden_alarms_whom_they_see() {
    let desk = corridor(&format!(
        "geometry.obstacles = [{}]\ncrowd = [{{ positions = [[1, 1]], speed = 1, alerts = 3 }}, \
        {{ positions = [[11, 2.5], [21, 3.5]], alarm = 40, prompted = false }}]",
        rect(17.0, 2.8, 25.0, 3.0)
    ));
    for backend in BOTH_FLAGS {
        desk.run(&format!("--backend {backend}"));
        let alarmed = desk.column("out/agents.csv", "alarmed");
        // The first is within 3 m after 10 − √(3² − 1.5²) m. The second is behind a wall.
        assert_near(alarmed[1], 7.4 + 0.5, 1.0);
        assert_near(alarmed[2], 40.0, 0.3);
    }
}

#[test]
fn a_team_waits_for_its_last_member_and_takes_the_highest_priority_first() {
    let desk = corridor(
        "crowd = [{ name = 'beds', positions = [[24, 1], [19, 3]], speed = 1, helpers = 2, priority = [0, 1] }, \
        { positions = [[26, 3], [27, 1]], speed = 1, delay = [0, 15], helps = 'beds' }]",
    );
    for backend in BOTH_FLAGS {
        desk.run(&format!("--backend {backend}"));
        let left = desk.column("out/agents.csv", "exit_time");
        // The late one walks 7.5 m to the far bed, and it is moved 10 m.
        assert_near(left[1], 15.0 + 7.5 + 10.0 + 1.0, 2.0);
        assert_near(left[0] - left[1], 4.5 + 5.0 + 1.5, 3.0);
    }
    desk.refuses("check s.toml --set crowd.beds.helpers=3", &["crowd.0.helpers", "2 helpers"]);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_self_closing_door_costs_those_who_find_it_shut() {
    let desk = corridor(&format!(
        "geometry.barriers = [{}]\ndoor = [{{ at = [15, 2], width = 1 }}]\n\
        crowd = [{{ positions = [[12, 2], [10.5, 2], [1, 2]], speed = 1, delay = [0, 0, 10] }}]",
        rect(15.0, 0.0, 15.2, 4.0)
    ));
    for backend in BOTH_FLAGS {
        let [free, closing] = ["", "--set door.0.opening_time=4"].map(|flags| {
            desk.run(&format!("--backend {backend} {flags}"));
            desk.column("out/agents.csv", "exit_time")
        });
        assert_near(closing[0] - free[0], 4.0, 1.0);
        assert!(closing[1] - closing[0] < 2.5, "{closing:?}");
        assert_near(closing[2] - free[2], 4.0, 1.0);
    }
}

#[test]
#[ignore = "is one of the long tests"]
fn a_ward_is_safe_once_its_patients_are_in_the_next_compartment() {
    let desk = Desk::new();
    let [full, thin] = [4, 2].map(|nurses| {
        let said =
            desk.ok(&format!("run REPOSITORY/scenarios/ward.toml --out {nurses} --set crowd.nurses.count={nurses}"));
        assert_says(&said.out, &["Time to safety", "12 in a refuge"]);
        assert!(!desk.read(&format!("{nurses}/report.html")).contains("Not evacuated"));
        number(&desk.summary(&nurses.to_string())["time_to_safety"])
    });
    assert_near(thin / full, 2.0, 0.3);
}
