//! How a scare spreads through a crowd that stays where it is, and how it fades. Both engines must give the same.

use crate::support::*;
use throng::{Backend, Person, PersonState, Snapshot};

/// A hall 15 m wide, with a scare of four seconds at its west end unless `hazard` says more.
fn hall(length: f64, density: f64, hazard: &str) -> String {
    format!(
        "geometry.walkable = {}\ncrowd = [{{ density = {density}, routine = 'stand', delay = 1000 }}]\n\
         hazard = [{{ position = [2, 7.5], radius = 10, {hazard} }}]\n",
        rect(0.0, 0.0, length, 15.0)
    )
}

fn front(snapshot: &Snapshot) -> f64 {
    snapshot.people.iter().filter(|person| person.state != PersonState::Susceptible).map(|it| it.x).fold(0.0, f64::max)
}

fn mean_panic(snapshot: &Snapshot, counts: impl Fn(&Person) -> bool) -> f64 {
    let panics: Vec<f64> = snapshot.people.iter().filter(|it| counts(it)).map(|it| it.panic.into()).collect();
    panics.iter().sum::<f64>() / panics.len() as f64
}

/// From 25 to 75 m, with a snapshot each quarter of a second.
fn front_speed(seen: &[Snapshot]) -> f64 {
    let passes = |x: f64| seen.iter().find(|it| front(it) > x).expect("the front dies out").time;
    50.0 / (passes(75.0) - passes(25.0))
}

#[test]
fn a_short_scare_spreads_at_5_to_15_metres_a_second() {
    for density in [1.0, 2.0, 3.0] {
        let speeds = BOTH.map(|backend| front_speed(&watch(&hall(90.0, density, "end = 4"), backend, 0.25, 14.0)));
        assert!((5.0..=15.0).contains(&speeds[0]), "{speeds:?} at {density}");
        assert_near(speeds[1], speeds[0], 0.5);
    }
}

#[test]
fn three_minutes_after_it_the_crowd_is_calm() {
    for (density, backend) in [(1.0, Backend::Cpu), (3.0, Backend::Cpu), (1.0, Backend::Gpu)] {
        let seen = watch(&hall(40.0, density, "end = 4"), backend, 8.0, 184.0);
        let panics: Vec<f64> = seen.iter().map(|it| mean_panic(it, |_| true)).collect();
        assert!(panics[1] > 0.35 && panics[23] < 0.1, "{panics:?} at {density}");
    }
}

#[test]
fn in_a_thin_crowd_it_dies_out_with_distance() {
    for backend in BOTH {
        let furthest = watch(&hall(120.0, 0.1, "end = 4"), backend, 2.0, 40.0).iter().map(front).fold(0.0, f64::max);
        assert!((13.0..60.0).contains(&furthest), "{furthest}");
    }
}

#[test]
fn near_a_lasting_hazard_it_lasts() {
    let near = BOTH.map(|backend| {
        mean_panic(watch(&hall(20.0, 1.0, "start = 0"), backend, 180.0, 180.0).last().unwrap(), |it| it.x < 7.0)
    });
    // Eq. 13 adds about 0.035 a tick and Eq. 18 takes 0.095 of the panic, which balance at 0.7 × 0.37.
    assert!(near[0] > 0.22, "{near:?}");
    assert_near(near[1], near[0], 0.01);
}

#[test]
fn the_papers_rule_passes_it_on_at_the_range_of_sight_and_release_ones_never_lets_it_fade() {
    for backend in BOTH {
        let paper = hall(90.0, 2.0, "end = 4") + "model.strength = { reaction_time = 0, immunity = 0 }";
        // At most 10 m a tick.
        let speed = front_speed(&watch(&paper, backend, 0.25, 7.0));
        assert!((25.0..=45.0).contains(&speed), "{speed}");
        let release_one = hall(20.0, 1.0, "end = 4") + "model.strength.dose_everyone = true";
        assert_near(mean_panic(watch(&release_one, backend, 90.0, 90.0).last().unwrap(), |_| true), 0.7, 0.01);
    }
}
