//! The ways that people take.

use crate::support::*;
use geo::algorithm::buffer::{BufferStyle, LineJoin};
use geo::line_intersection::{LineIntersection, line_intersection};
use geo::{
    BooleanOps, Buffer, Closest, ClosestPoint, Coord, CoordsIter, Intersects, Line, LinesIter, MultiPolygon, Point,
};
use throng::Backend;
use wkt::{ToWkt, TryFromWkt};

/// The length of the shortest way that keeps a body of 0.2 m clear of the walls: Dijkstra's search over
/// the corners of the shrunk floor that see each other.
pub fn shortest(floor: &MultiPolygon, from: Coord, exit: &MultiPolygon) -> f64 {
    let shrunk = |by: f64| floor.buffer_with_style(BufferStyle::new(-by).line_join(LineJoin::Round(0.4)));
    let (free, edges): (_, Vec<Line>) = (shrunk(0.2), shrunk(0.19).lines_iter().collect());
    let (goal, length) = (exit.intersection(&free), |a: Coord, b: Coord| (a.x - b.x).hypot(a.y - b.y));
    let sees = |a, b| {
        !edges
            .iter()
            .any(|&edge| matches!(line_intersection(edge, Line::new(a, b)), Some(LineIntersection::SinglePoint { .. })))
    };
    let (mut open, mut best): (Vec<(Coord, f64)>, _) =
        (free.coords_iter().map(|corner| (corner, f64::INFINITY)).chain([(from, 0.0)]).collect(), f64::INFINITY);
    while let Some(nearest) =
        (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1)).filter(|&it| open[it].1 < best)
    {
        let (here, so_far) = open.swap_remove(nearest);
        for edge in goal.lines_iter() {
            if let Closest::SinglePoint(Point(end)) | Closest::Intersection(Point(end)) =
                edge.closest_point(&here.into())
            {
                best = if sees(here, end) { best.min(so_far + length(here, end)) } else { best };
            }
        }
        open.iter_mut()
            .filter(|(there, known)| so_far + length(here, *there) < *known && sees(here, *there))
            .for_each(|next| next.1 = so_far + length(here, next.0));
    }
    assert!(free.intersects(&from) && best.is_finite());
    best
}

pub fn assert_route_is_near_shortest(
    floor: &MultiPolygon,
    from: (f64, f64),
    [left, bottom, right, top]: [f64; 4],
    backend: &str,
) {
    let exit = MultiPolygon::from(geo::Rect::new((left, bottom), (right, top)).to_polygon());
    let desk = Desk::with(&format!(
        "geometry.walkable = '{}'\nexit = [{{ area = '{}' }}]\ncrowd = [{{ positions = [[{}, {}]], speed = 1.34 }}]",
        floor.wkt_string(),
        exit.wkt_string(),
        from.0,
        from.1
    ));
    assert_eq!(desk.run(&format!("--backend {backend} --fps 0"))["evacuated"], 1);
    let (walked, shortest) = (desk.column("out/agents.csv", "distance")[0], shortest(floor, from.into(), &exit));
    assert!((0.98..=1.03).contains(&(walked / shortest)), "{walked} m against {shortest} m from {from:?}");
}

#[test]
fn a_lone_walker_is_within_three_percent_of_the_shortest_way() {
    let plans = [
        // Hairpins round thin walls; a cup that opens away from the exit; a slanting hall of pillars.
        (
            "(0 0, 4 0, 4 8, 4.05 8, 4.05 0, 16 0, 16 10, 8.05 10, 8.05 2, 8 2, 8 10, 0 10, 0 0), (12 1, 12.05 1, 12.05 8, 12 8, 12 1)",
            (1.0, 1.0),
            [15.0, 0.0, 16.0, 1.0],
        ),
        (
            "(0 0, 30 0, 30 20, 0 20, 0 0), (10 4, 20 4, 20 16, 10 16, 10 15, 19 15, 19 5, 10 5, 10 4)",
            (18.0, 10.0),
            [29.0, 9.0, 30.0, 11.0],
        ),
        (
            "(0 0, 300 40, 290 200, -10 170, 0 0), (50 30, 90 40, 70 90, 50 30), (120 60, 200 90, 130 150, 120 60)",
            (5.0, 5.0),
            [280.0, 190.0, 284.0, 194.0],
        ),
    ];
    for (index, (rings, from, exit)) in plans.into_iter().enumerate() {
        let floor = MultiPolygon::try_from_wkt_str(&format!("MULTIPOLYGON (({rings}))")).unwrap();
        assert_route_is_near_shortest(&floor, from, exit, BOTH_FLAGS[usize::from(index == 0)]);
    }
}

#[test]
fn a_gap_too_narrow_for_a_body_is_no_route() {
    let wall = boxes(&[[5.0, 0.0, 5.1, 1.0], [5.0, 1.26, 5.1, 8.0]]);
    let scenario = |radius: f64| {
        format!(
            "geometry = {{ walkable = {}, obstacles = [{wall}] }}\nexit = [{{ area = {} }}]\ncrowd = [{{ positions = [[4, 1.13]], radius = {radius} }}]",
            rect(0.0, 0.0, 10.0, 10.0),
            rect(9.0, 0.0, 10.0, 2.0)
        )
    };
    let furthest = |radius| {
        let seen = watch(&scenario(radius), Backend::Cpu, 0.5, 60.0);
        cleared_at(&seen);
        track(&seen, 0).iter().map(|it| it.y).fold(0.0, f64::max)
    };
    assert!(furthest(0.2) > 8.0 && furthest(0.12) < 1.5);
}

#[test]
fn people_midway_between_two_exits_do_not_dither() {
    let floor = boxes(&[[-12.0, -4.0, 12.0, 4.0], [-13.0, -0.5, 13.0, 0.5]]);
    let scenario = format!(
        "geometry.walkable = {floor}\nexit = [{{ area = {} }}, {{ area = {} }}]\ncrowd = [{{ positions = [[0, 0]] }}, {{ area = {}, count = 150 }}]",
        rect(-13.0, -0.5, -12.5, 0.5),
        rect(12.5, -0.5, 13.0, 0.5),
        rect(-4.0, -4.0, 4.0, 4.0)
    );
    for backend in BOTH {
        let seen = watch(&scenario, backend, 1.0, 120.0);
        assert!(cleared_at(&seen) < 65.0);
        // A turn is 3 m back from the furthest point reached.
        let turns = |id| {
            let step = |(turns, way, furthest): (u32, f64, f64), x: f64| match (x - furthest) * way {
                gain if gain >= 0.0 => (turns, way, x),
                loss if loss < -3.0 => (turns + 1, -way, x),
                _ => (turns, way, furthest),
            };
            let xs: Vec<f64> = track(&seen, id).iter().map(|it| it.x).collect();
            [1.0, -1.0].map(|way| xs.iter().copied().fold((0, way, xs[0]), step).0).into_iter().min().unwrap()
        };
        let turns: Vec<u32> = (0..151).map(turns).collect();
        assert!(turns.iter().all(|&turns| turns <= 1) && turns.iter().sum::<u32>() <= 15, "{turns:?}");
    }
}

#[test]
fn a_crowd_uses_the_whole_width_of_a_bend() {
    let scenario = format!(
        "geometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ area = {}, density = 2 }}]",
        boxes(&[[-30.0, -4.0, 4.0, 0.0], [0.0, -4.0, 4.0, 12.0]]),
        rect(0.0, 11.0, 4.0, 12.0),
        rect(-30.0, -4.0, -2.0, 0.0)
    );
    let seen = watch(&scenario, Backend::Cpu, 0.25, 120.0);
    cleared_at(&seen);
    let after_bend: Vec<f64> = (0..224).map(|id| track(&seen, id).iter().find(|it| it.y > 0.0).unwrap().x).collect();
    let outer_half = after_bend.iter().filter(|&&x| x > 2.0).count();
    assert!(outer_half > 224 / 5, "only {outer_half} pass in the outer half");
}

#[test]
fn routes_go_round_a_hazard_and_by_waypoints() {
    let field = |more: &str, keys: &str| {
        format!(
            "{more}\nmodel.emotion = 'none'\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\ncrowd = [{{ positions = [[1, 10]] {keys} }}]",
            rect(0.0, 0.0, 40.0, 20.0),
            rect(39.0, 9.0, 40.0, 11.0)
        )
    };
    for backend in BOTH {
        let nearest = |scenario: String, x: f64, y: f64| {
            let seen = watch(&scenario, backend, 0.25, 120.0);
            cleared_at(&seen);
            track(&seen, 0).iter().map(|it| (it.x - x).hypot(it.y - y)).fold(f64::MAX, f64::min)
        };
        assert!(nearest(field("hazard = [{ position = [20, 10], radius = 6, start = 3 }]", ""), 20.0, 10.0) > 5.0);
        assert!(nearest(field("hazard = [{ position = [20, 10], radius = 6, end = 1 }]", ""), 20.0, 10.0) < 2.0);
        assert!(
            nearest(
                field(
                    &format!("waypoint = [{{ name = 'w', area = {} }}]", rect(5.0, 18.0, 6.0, 19.0)),
                    ", via = ['w']"
                ),
                5.5,
                18.5
            ) < 0.75
        );
    }
}
