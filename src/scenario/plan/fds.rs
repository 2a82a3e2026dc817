//! One floor of an FDS deck: a cut through its meshes, obstructions, holes and open vents.

use super::drawing::Drawing;
use super::shapes::Shape;
use crate::scenario::fds::deck::{Cuboid, Deck, Entry};
use crate::scenario::layers::Role;
use crate::scenario::limits::EXTENT;
use crate::scenario::unit::Unit;
use crate::words::{count, trimmed};
use geo::{Area, BooleanOps, MultiPolygon, Polygon, Rect, unary_union};

/// Heights over the floor, m. People step over what is below the first, see over what is below the second, and pass under
/// what is above the third.
const STEP: f64 = 0.25;
const EYES: f64 = 1.5;
const HEAD: f64 = 1.75;
/// The thickness of an obstruction that has none, and the depth of an exit to each side of its vent, m.
const THIN: f64 = 0.05;
const EXIT_DEPTH: f64 = 0.5;
/// A smaller piece of floor is no exit, m².
const LEAST_EXIT: f64 = 0.1;

/// At least so thick, about its middle.
fn footprint(cuboid: &Cuboid, least: f64) -> Polygon {
    let [x, y] = [cuboid[0], cuboid[1]].map(|[low, high]| {
        let more = (least - (high - low)).max(0.0) / 2.0;
        [low - more, high + more]
    });
    Rect::new((x[0], y[0]), (x[1], y[1])).to_polygon()
}

/// What the cuboids cover whose least and greatest z pass a test.
fn cover(cuboids: &[Cuboid], least: f64, test: impl Fn(f64, f64) -> bool) -> MultiPolygon {
    let chosen = cuboids.iter().filter(|cuboid| test(cuboid[2][0], cuboid[2][1]));
    unary_union(&chosen.map(|cuboid| footprint(cuboid, least)).collect::<Vec<_>>())
}

fn whole_of(cuboids: &[Cuboid]) -> Cuboid {
    [0, 1, 2].map(|axis| {
        cuboids.iter().fold([f64::MAX, f64::MIN], |[low, high], it| [low.min(it[axis][0]), high.max(it[axis][1])])
    })
}

/// A vent may also be a whole side of the fire's domain, or a plane through it.
fn places_of_vent(deck: &Deck, vent: &Entry, domain: Cuboid) -> Result<Vec<Cuboid>, String> {
    let side = vent.text("MB").or(vent.text("DB")).map(str::to_uppercase);
    for (axis, name) in ["X", "Y", "Z"].into_iter().enumerate() {
        let at_side = ["MIN", "MAX"].iter().position(|end| side == Some(format!("{name}{end}")));
        if let Some([place]) = vent.numbers(&format!("PB{name}"))?.or(at_side.map(|end| [domain[axis][end]])) {
            let mut plane = domain;
            plane[axis] = [place; 2];
            return Ok(vec![plane]);
        }
    }
    deck.cuboids(vent)
}

/// The footprint of a vent that is flat along `axis`, made deeper and wider to each side.
fn round_vent(mut vent: Cuboid, axis: usize, deeper: f64, wider: f64) -> Polygon {
    vent[axis] = [vent[axis][0] - deeper, vent[axis][1] + deeper];
    vent[1 - axis] = [vent[1 - axis][0] - wider, vent[1 - axis][1] + wider];
    footprint(&vent, 0.0)
}

/// The exits, and the floor that they add. A vent in a wider wall needs a doorway, or people would enter it from its sides too.
fn exits(
    deck: &Deck,
    domain: Cuboid,
    floor: f64,
    air: &MultiPolygon,
    free: &MultiPolygon,
) -> Result<Vec<Shape>, String> {
    let mut exits: Vec<Shape> = Vec::new();
    let mut doorways = Vec::new();
    for vent in deck.all("VENT").filter(|vent| vent.text("SURF_ID") == Some("OPEN")) {
        let mut strips = Vec::new();
        for place in places_of_vent(deck, vent, domain)? {
            let flat = (0..2).find(|&axis| place[axis][1] - place[axis][0] < 1e-6);
            let is_on_plan =
                (0..2).all(|axis| place[axis].iter().all(|it| (it - domain[axis][0]).abs() < 2.0 * EXTENT));
            if let Some(axis) = flat
                && is_on_plan
                && place[2][0] <= floor + STEP
                && place[2][1] >= floor + EYES
            {
                let inside = free.intersection(&round_vent(place, axis, EXIT_DEPTH, 0.0));
                let with_sides = free.intersection(&round_vent(place, axis, EXIT_DEPTH, EXIT_DEPTH));
                if inside.unsigned_area() > LEAST_EXIT
                    && with_sides.unsigned_area() > inside.unsigned_area() + LEAST_EXIT
                {
                    let doorway = round_vent(place, axis, EXIT_DEPTH, 0.0).difference(air);
                    strips.extend(doorway.clone());
                    doorways.extend(doorway);
                }
                strips.extend(inside);
            }
        }
        let mut polygons = unary_union(&strips).0;
        polygons.retain(|polygon| polygon.unsigned_area() > LEAST_EXIT);
        let name = vent.text("ID").filter(|&name| exits.iter().all(|exit| exit.name != name)).unwrap_or_default();
        if !polygons.is_empty() {
            exits.push(Shape { role: Role::Exit, name: name.into(), polygons });
        }
    }
    if !doorways.is_empty() {
        exits.push(Shape { role: Role::Walkable, name: String::new(), polygons: doorways });
    }
    Ok(exits)
}

fn warnings(deck: &Deck) -> Vec<String> {
    let is_switched = |entry: &&Entry| entry.text("DEVC_ID").or(entry.text("CTRL_ID")).is_some();
    let switched = deck.all("OBST").chain(deck.all("HOLE")).filter(is_switched).count();
    let shaped = deck.all("OBST").filter(|entry| entry.text("SHAPE").is_some()).count();
    let remarks = [
        (
            switched,
            "that a device switches; obstructions are taken as there and holes as open, so draw a [[door]] for any that changes",
        ),
        (shaped, "with a SHAPE, which are taken as whole blocks"),
        (deck.all("GEOM").count(), "&GEOM, which are not read; add them to `obstacles`"),
        (deck.all("CATF").count(), "&CATF, whose files are not read; give the joined deck that FDS writes"),
    ];
    let applying = remarks.into_iter().filter(|(number, _)| *number > 0);
    applying.map(|(number, remark)| format!("it has {} {remark}", count(number, "entry", "entries"))).collect()
}

/// `floor` is the height of the floor in the deck.
pub fn read(text: &str, floor: f64) -> Result<Drawing, String> {
    let deck = Deck::parse(text)?;
    let meshes = deck.cuboids_of("MESH")?;
    let mut solids = deck.cuboids_of("OBST")?;
    let mut holes = deck.cuboids_of("HOLE")?;
    let domain = whole_of(&meshes);
    if meshes.is_empty() || domain.iter().any(|[low, high]| high - low > EXTENT) {
        return Err(format!("it has no mesh, or they are past the extent limit of {EXTENT} m; correct their XB"));
    }
    // What lies far outside the meshes would blur the clipping.
    for cuboid in solids.iter_mut().chain(&mut holes) {
        for (sides, [low, high]) in cuboid.iter_mut().zip(domain).take(2) {
            *sides = sides.map(|side| side.clamp(low - 1.0, high + 1.0));
        }
    }

    let air = cover(&meshes, 0.0, |bottom, top| bottom <= floor + STEP && top > floor + STEP);
    let mesh_below = cover(&meshes, 0.0, |bottom, top| bottom < floor - STEP && top >= floor - STEP);
    let slabs = cover(&solids, 0.0, |bottom, top| bottom <= floor + STEP && top >= floor - STEP);
    let openings = cover(&holes, 0.0, |bottom, top| bottom < floor - 0.11 && top >= floor - 1e-6 && top < floor + EYES);
    let walkable = air.difference(&mesh_below.difference(&slabs.difference(&openings)));

    let doorways = cover(&holes, 2.0 * THIN, |bottom, top| bottom <= floor + STEP && top >= floor + HEAD);
    let in_the_way = |reaching: f64| {
        cover(&solids, THIN, |bottom, top| bottom < floor + HEAD && top > floor + reaching).difference(&doorways)
    };
    let (blocked, tall) = (in_the_way(STEP), in_the_way(EYES));
    let free = walkable.difference(&blocked);
    if free.unsigned_area() < 0.1 {
        let [low, high] = domain[2].map(|height| trimmed(height, 2));
        return Err(format!(
            "it has no floor at a height of {floor} m, and its meshes reach from {low} to {high} m; give the floor's height in the deck as `elevation`"
        ));
    }
    let mut shapes = exits(&deck, domain, floor, &air, &free)?;
    for (role, area) in [(Role::Barrier, blocked.difference(&tall)), (Role::Obstacle, tall), (Role::Walkable, walkable)]
    {
        if area.unsigned_area() > 1e-6 {
            shapes.push(Shape { role, name: String::new(), polygons: area.0 });
        }
    }
    Ok(Drawing { unit: Some(Unit::Metre), warnings: warnings(&deck), ..Drawing::of_shapes(shapes) })
}
