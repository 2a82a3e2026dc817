//! What must hold on any plan.

use crate::support::*;
use geo::{BooleanOps, Contains, MultiPolygon, Point, Rect, Rotate};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use throng::{Backend, Scenario, Simulation};
use wkt::ToWkt;

/// The same cases each time. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..Default::default()
    }
}

fn slab(width: std::ops::Range<f64>, length: std::ops::Range<f64>) -> impl Strategy<Value = MultiPolygon> {
    let angle = prop_oneof![Just(0.0), Just(90.0), 0.0..180.0];
    (0.0..16.0, 0.0..16.0, width, length, angle).prop_map(|(x, y, width, length, angle): (f64, f64, f64, f64, f64)| {
        Rect::new((x - length / 2.0, y - width / 2.0), (x + length / 2.0, y + width / 2.0))
            .to_polygon()
            .rotate_around_centroid(angle)
            .into()
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn everyone_stays_on_the_floor_and_gets_out(
        rooms in prop::collection::vec(slab(0.7..9.0, 6.0..22.0), 2..6),
        obstacles in prop::collection::vec(slab(0.03..1.5, 0.2..8.0), 0..12),
        exits in prop::collection::vec(slab(0.6..2.0, 0.6..2.0), 3),
        (count, radius, panic) in (1..90usize, 0.14..0.26, prop_oneof![Just(0.0), 0.0..1.0]),
        seed in 0..1000u32,
    ) {
        let union = |parts: &[MultiPolygon]| parts.iter().fold(MultiPolygon::empty(), |sum, part| sum.union(part));
        let quoted = |parts: &[MultiPolygon]| parts.iter().map(|part| format!("'{}'", part.wkt_string())).collect::<Vec<_>>();
        let floor = union(&rooms).difference(&union(&obstacles));
        let exits: Vec<_> = exits.into_iter().filter(|exit| geo::Area::unsigned_area(&exit.intersection(&floor)) > 0.3).collect();
        prop_assume!(!exits.is_empty());
        let text = format!(
            "seed = {seed}\ngeometry = {{ walkable = '{}', obstacles = [{}] }}\nexit = [{{ area = {} }}]\ncrowd = [{{ count = {count}, radius = {radius}, panic = {panic} }}]",
            MultiPolygon(rooms.iter().flat_map(|room| room.0.clone()).collect()).wkt_string(),
            quoted(&obstacles).join(", "),
            quoted(&exits).join(" }, { area = "),
        );
        let refusal = Simulation::new(&Scenario::from_toml(&text).unwrap(), Backend::Cpu).err().map(|error| error.to_string());
        prop_assume!(!refusal.is_some_and(|refusal| refusal.contains("cannot fit") || refusal.contains("can reach no exit")));

        let seen = watch(&text, if seed % 10 == 0 { Backend::Gpu } else { Backend::Cpu }, 0.5, 600.0);
        for snapshot in &seen {
            prop_assert_eq!(snapshot.people.len() + snapshot.evacuated, count);
            for it in &snapshot.people {
                prop_assert!(floor.contains(&Point::new(it.x, it.y)), "{:?} is off the floor of\n{}", it, text);
                prop_assert!([it.speed, it.panic, it.strength_used, it.heart_rate, it.pressure].iter().all(|value| value.is_finite()));
            }
        }
        prop_assert!(seen[seen.len() - 1].people.is_empty(), "{:?} remain in\n{}", seen[seen.len() - 1].people.first(), text);
    }
}
