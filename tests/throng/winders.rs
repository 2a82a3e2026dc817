//! Flights that wind, which are given by lines `through` them.

use crate::support::*;
use std::f64::consts::PI;

type Line = [(f64, f64); 2];

/// From the top down: three quarters of a turn about the origin, from north over west and south to east.
fn spiral() -> Vec<Line> {
    let angles = (0..=15).map(|step| PI / 2.0 + 1.5 * PI * f64::from(step) / 15.0);
    angles.map(|angle| [0.1, 1.0].map(|radius| (radius * angle.cos(), radius * angle.sin()))).collect()
}

/// Two legs of 1.2 m beside a well of 0.2 m, which run to the west and back, with six winders between them.
fn half_turn() -> Vec<Line> {
    let leg = |side: f64| (0..=4).map(move |step| [0.1, 1.3].map(|y| (-0.27 * f64::from(step), side * y)));
    let winder = |step: i32| {
        let (sin, cos) = (PI / 2.0 + PI * f64::from(step) / 6.0).sin_cos();
        [0.1, 1.3 / sin.abs().max(cos.abs())].map(|radius| (radius * cos - 1.08, radius * sin))
    };
    leg(1.0).chain((1..6).map(winder)).chain(leg(-1.0).rev()).collect()
}

fn wkt([a, b]: Line, mirror: f64) -> String {
    format!("'LINESTRING ({} {}, {} {})'", a.0, mirror * a.1, b.0, mirror * b.1)
}

/// Two floors that are 3 m apart. The exit is on the floor `to`, and the crowd on the other.
fn house(lines: &[Line], mirror: f64, to: usize, crowd: &str) -> String {
    let mut lines: Vec<String> = lines.iter().map(|&line| wkt(line, mirror)).collect();
    let (start, end) = (lines.remove(0), lines.pop().unwrap());
    let floor = rect(0.0, -4.0, 8.0, 4.0);
    format!(
        "model.emotion = 'none'\nfloor = [{{ walkable = {floor} }}, {{ elevation = 3, walkable = {floor} }}]\n\
        stair = [{{ from = 1, to = 0, start = {start}, end = {end}, through = [{}] }}]\n\
        exit = [{{ floor = {to}, area = {} }}]\ncrowd = [{{ floor = {}, {crowd} }}]\n",
        lines.join(", "),
        rect(7.0, -4.0, 8.0, 4.0),
        1 - to
    )
}

#[test]
fn someone_alone_takes_no_more_steps_a_second_than_on_a_usual_flight() {
    let walker = "positions = [[2, 0.5]], stair_speed_down = 0.7, stair_speed_up = 0.5";
    for lines in [spiral(), half_turn()] {
        for (to, speed) in [(0, 0.7), (1, 0.5)] {
            let ends = [lines[0], lines[lines.len() - 1]].map(|line| wkt(line, 1.0));
            let counters = format!("line = [{{ floor = 1, line = {} }}, {{ floor = 0, line = {} }}]", ends[0], ends[1]);
            let desk = Desk::with(&(house(&lines, 1.0, to, walker) + &counters));
            for backend in BOTH_FLAGS {
                let summary = desk.run(&format!("--fps 0 --backend {backend}"));
                let [head, foot] = [0, 1].map(|line| number(&summary["lines"][line]["first"]));
                // A usual flight rises 0.638 m in a metre. Keeping off the newel costs a little more.
                let by_hand = 3.0 / 0.638 / speed;
                assert!(
                    (0.97..=1.25).contains(&((head - foot).abs() / by_hand)),
                    "{head} to {foot}, and not {by_hand}"
                );
            }
        }
    }
}

#[test]
fn a_crowd_passes_winders_alike_in_a_mirror_and_on_both_engines() {
    let flow = |mirror: f64, flags: &str| {
        let summary = Desk::with(&house(&half_turn(), mirror, 0, "count = 100")).run(&format!("--fps 0 {flags}"));
        assert!(summary["evacuated"] == 100 && summary["stairs"][0]["forward"] == 100, "{summary}");
        number(&summary["stairs"][0]["flow"])
    };
    let left = flow(1.0, "--backend cpu");
    // Winders pass no more than the 1.0 of a stair with a landing. The hand method gives that one 0.91.
    assert!((0.6..=1.05).contains(&left), "{left}");
    assert_near(flow(-1.0, "--backend cpu") / left, 1.0, 0.1);
    assert_near(flow(1.0, "--backend gpu") / left, 1.0, 0.1);
    assert_near(flow(1.0, "--set stair.0.max_flow=0.4"), 0.4, 0.02);
    Desk::with(&house(&spiral(), -1.0, 0, "count = 30")).ok("validate s.toml");
}

#[test]
fn a_door_across_winders_holds_people_until_it_opens() {
    let door = "door = [{ floor = 1, line = 'LINESTRING (-0.4 0.1, -0.4 1.3)', opens = 30 }]";
    let desk = Desk::with(&(house(&half_turn(), 1.0, 0, "count = 10") + door));
    for backend in BOTH_FLAGS {
        let summary = desk.run(&format!("--fps 0 --backend {backend}"));
        assert!(summary["evacuated"] == 10 && number(&summary["stairs"][0]["first"]) > 30.0, "{summary}");
    }
}

#[test]
fn lines_that_make_no_winding_flight_are_refused() {
    let refuses = |lines: &[Line], flags: &str, says: &str| {
        Desk::with(&house(lines, 1.0, 0, "count = 1")).refuses(&format!("check s.toml {flags}"), &["through", says]);
    };
    refuses(&spiral(), "--set stair.0.kind=ramp", "only a stair can wind");
    let mut swapped = spiral();
    swapped.swap(3, 4);
    refuses(&swapped, "", "not wholly ahead of the line before");
    let straight = [0.0, -2.0, -4.0].map(|x| [(x, 0.0), (x, 1.0)]);
    refuses(&straight, "", "must wind to one side");
    let past_a_turn: Vec<Line> = (0..16)
        .map(|step| [0.1, 1.0].map(|r| (r * (0.5 * f64::from(step)).cos(), r * (0.5 * f64::from(step)).sin())))
        .collect();
    refuses(&past_a_turn, "", "passes over itself");
    refuses(&vec![straight[0]; 203], "", "limit of 200 lines");
}
