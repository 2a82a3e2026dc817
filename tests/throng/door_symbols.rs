//! What is a door in an architect's drawing, and what only looks like one.

use crate::drawings::{lines, read};
use crate::plans::{dxf, outline};
use crate::support::*;
use std::f64::consts::{FRAC_PI_2, PI};

const AS_WALLS: &str = "--set geometry.layers.walls=walls";

fn walls(rectangles: &[[f64; 4]]) -> String {
    rectangles.iter().map(|&corners| outline("walls", corners)).collect()
}

/// Round a floor of 12 by 6 m.
fn outer_walls() -> String {
    walls(&[[-0.2, -0.2, 12.2, 0.0], [-0.2, 6.0, 12.2, 6.2], [-0.2, 0.0, 0.0, 6.0], [12.0, 0.0, 12.2, 6.0]])
}

/// A door of 1 m whose swing goes anticlockwise from `from` through a quarter turn. Its leaf is drawn at `leaf`. Both are in degrees.
fn door(x: f64, y: f64, from: f64, leaf: f64) -> String {
    let (sin, cos) = leaf.to_radians().sin_cos();
    lines("walls", &[(x, y), (x + cos, y + sin)])
        + &format!("0 ARC|8 walls|10 {x}|20 {y}|40 1|50 {from}|51 {}|", from + 90.0)
}

fn assert_floor(blocks: &str, entities: &str, expected: f64) -> String {
    let (area, warnings) = read(&dxf(6, blocks, &(outer_walls() + entities)), AS_WALLS);
    assert!((area - expected).abs() < 0.03, "{area} m² and not {expected}: {entities}\n{warnings}");
    warnings
}

#[test]
fn a_block_with_doors_keeps_its_walls() {
    let partition = walls(&[[5.0, 0.0, 5.2, 0.2], [5.0, 1.2, 5.2, 4.8], [5.0, 5.8, 5.2, 6.0]]);
    let block = format!("0 BLOCK|2 core|{partition}{}{}0 ENDBLK", door(5.2, 0.2, 0.0, 0.0), door(5.2, 5.8, 270.0, 0.0));
    let warnings = assert_floor(&block, "0 INSERT|8 walls|2 core", 72.0 - 0.8);
    assert_says(&warnings, &["2 door leaves", "the first at (5.2, 0.2)"]);
}

#[test]
fn the_jambs_and_the_side_light_in_a_doors_block_narrow_its_opening() {
    for top in [3.2, 5.0] {
        let partition = walls(&[[5.0, 0.0, 5.2, 1.8], [5.0, top, 5.2, 6.0]]);
        let beside = walls(&[[5.0, 1.8, 5.2, 2.0], [5.0, 3.0, 5.2, top]]);
        let threshold = lines("walls", &[(5.0, 2.0), (5.0, 3.0)]);
        let handle = walls(&[[6.19, 1.9, 6.3, 2.0]]);
        let block = format!("0 BLOCK|2 d|{beside}{threshold}{handle}{}0 ENDBLK", door(5.2, 2.0, 0.0, 0.0));
        let plan = format!("{}{partition}0 INSERT|8 doors|2 d", outer_walls());
        let layers = format!("{AS_WALLS} --set geometry.layers.doors=doors");
        let (area, warnings) = read(&dxf(6, &block.replace("8 walls", "8 0"), &plan), &layers);
        assert!((area - 71.0).abs() < 0.005, "{top}: {area} {warnings}");
    }
}

#[test]
fn a_room_inside_the_outline_of_its_walls_is_floor_whichever_way_its_door_swings() {
    let cubicle = walls(&[[4.0, 2.0, 5.7, 4.2], [4.1, 2.1, 5.6, 4.1]]) + &door(5.7, 2.5, 0.0, 0.0);
    assert_floor("", &cubicle, 72.0 - 1.7 * 2.2 + 1.5 * 2.0 + 0.1);
    // One outline runs round a room and along a thin wall, so that it is narrow on average.
    let corners = [(1, 1), (4, 1), (4, 4), (1, 4), (1, 1)].map(|(x, y)| (f64::from(x), f64::from(y)));
    let with_tail = [&corners[..1], &[(11.0, 1.0), (11.0, 1.1), (4.0, 1.1)], &corners[2..]].concat();
    let room = lines("walls", &with_tail) + &walls(&[[1.1, 1.1, 3.9, 3.9]]) + &door(4.0, 2.0, 0.0, 0.0);
    assert_floor("", &room, 72.0 - 9.0 - 0.7 + 2.8 * 2.8 + 0.1);
}

#[test]
fn a_quarter_round_counter_is_no_door() {
    let counter = |x: u32, y: u32| {
        format!("0 LWPOLYLINE|8 walls|90 3|70 1|10 {x}|20 {y}|10 {}|20 {y}|42 0.41421356|10 {x}|20 {}|", x + 1, y + 1)
    };
    for (x, y) in [(0, 0), (4, 0), (4, 2)] {
        assert!(!assert_floor("", &counter(x, y), 72.0 - PI / 4.0).contains("door"));
    }
}

#[test]
fn a_wall_beside_a_leaf_stays_whether_that_is_drawn_open_or_shut() {
    let partition = walls(&[[5.0, 0.0, 5.2, 2.0], [5.0, 3.0, 5.2, 6.0]]);
    let stub = lines("walls", &[(5.2, 1.92), (6.2, 1.92)]);
    assert_floor("", &(partition.clone() + &stub + &door(5.2, 2.0, 0.0, 0.0)), 71.0 - 0.05);
    let side_wall = walls(&[[5.2, 1.75, 12.0, 1.95]]);
    let warnings = assert_floor("", &(partition + &side_wall + &door(5.2, 2.0, 0.0, 90.0)), 71.0 - 6.8 * 0.2);
    assert!(!warnings.contains("was cut") && !warnings.contains("stays shut"), "{warnings}");
}

#[test]
fn an_opening_goes_through_a_thick_wall_and_not_into_its_cavity() {
    assert_floor("", &(walls(&[[4.6, 0.0, 5.2, 6.0]]) + &door(5.2, 2.0, 0.0, 0.0)), 72.0 - 5.0 * 0.6);
    let faces = |from: f64, to: f64| [4.775, 5.175].map(|x| lines("walls", &[(x, from), (x, to)])).concat();
    assert_floor("", &(faces(0.0, 6.0) + &door(5.2, 2.0, 0.0, 0.0)), 72.0 - 5.0 * 0.45);
    assert_floor("", &(faces(0.0, 1.975) + &faces(3.025, 6.0)), 72.0 - 5.0 * 0.45);
}

#[test]
fn a_swing_may_be_drawn_in_straight_pieces_or_half_open() {
    let partition = walls(&[[5.0, 0.0, 5.2, 2.0], [5.0, 3.0, 5.2, 6.0]]);
    let corner = |piece: u32| (f64::from(piece) / 6.0 * FRAC_PI_2).sin_cos();
    let arc: String = (0..=6).map(corner).map(|(sin, cos)| format!("10 {}|20 {}|", 5.2 + cos, 2.0 + sin)).collect();
    let in_pieces = format!("0 LWPOLYLINE|8 walls|90 8|10 5.2|20 2|{arc}");
    let ajar = lines("walls", &[(5.2, 2.0), (5.7, 2.866)]) + "0 ARC|8 walls|10 5.2|20 2|40 1|50 60|51 90|";
    for symbol in [in_pieces, ajar] {
        assert_says(&assert_floor("", &(partition.clone() + &symbol), 71.0), &["1 door leaf"]);
    }
}

#[test]
fn only_a_window_is_shut_for_its_name_and_a_way_between_its_panes_stays_open() {
    let partition = walls(&[[5.0, 0.0, 5.2, 2.0], [5.0, 3.0, 5.2, 6.0]]);
    for (name, is_door) in [("Fenstertür", true), ("Windfang", true), ("door-window", true), ("window", false)] {
        let block = format!("0 BLOCK|2 {name}|{}0 ENDBLK", door(5.2, 2.0, 0.0, 0.0));
        let plan = dxf(6, &block, &format!("{}{partition}0 INSERT|8 walls|2 {name}", outer_walls()));
        let (_, warnings) = read(&plan, AS_WALLS);
        assert_eq!(warnings.contains("1 door leaf"), is_door, "{name}");
        assert_eq!(warnings.contains("named as a window, at (5.2, 2)"), !is_door, "{name}");
    }
    assert_floor(&format!("0 BLOCK|2 glazing|{partition}0 ENDBLK"), "0 INSERT|8 walls|2 glazing", 71.0);
}

#[test]
fn what_is_left_out_or_left_shut_is_named() {
    let open_wing = walls(&[[12.2, -0.2, 16.0, 0.0], [12.2, 4.0, 16.0, 4.2]]);
    assert_says(&assert_floor("", &open_wing, 72.0), &["15 m² between walls", "taken as outside"]);
    let passage = walls(&[[5.0, 1.0, 5.9, 5.0]]);
    assert_says(&assert_floor("", &passage, 72.0 - 3.6), &["1 broad outline of a wall was taken as solid"]);

    let rooms = outline("walkable", [0.0, 0.0, 5.0, 6.0]) + &outline("walkable", [5.2, 0.0, 12.0, 6.0]);
    let (_, warnings) =
        read(&dxf(6, "", &(rooms + &walls(&[[8.0, 4.0, 8.3, 4.3]]) + &door(5.2, 2.0, 0.0, 0.0))), AS_WALLS);
    assert_says(&warnings, &["a door stays shut", "(5.2, 2)"]);
}

#[test]
fn a_large_obstacle_on_a_given_floor_is_solid() {
    let floor = rect(0.0, 0.0, 10.0, 10.0);
    let desk = Desk::with(&format!("geometry = {{ file = 'plan', walkable = {floor} }}\ncrowd = [{{ count = 5 }}]"));
    desk.write("plan", dxf(6, "", &outline("obstacles", [1.0, 1.0, 9.0, 9.0])));
    assert_eq!(desk.json("check s.toml --json")["area"], 36.0);
}
