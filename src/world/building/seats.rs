//! A block of seats as barriers, and the place before each seat.

use super::parts::Block;
use crate::error::Fault;
use crate::scenario::building::Seats;
use crate::scenario::limits::LISTED;
use crate::scenario::spec::Spec;
use crate::world::polygons::{Segment, clipped, direction, length, middle, strip_beside, tidy, union, vector};
use crate::world::site::Site;
use geo::{Area, BooleanOps, CoordsIter};
use glam::DVec2;

pub fn add(index: usize, seats: &Seats, spec: &Spec, site: &mut Site) -> Result<(), Fault> {
    let key = format!("seats.{index}");
    let floor = spec.floor_number(&seats.floor, format_args!("{key}.floor"))?;
    let aisle = |line: Segment| {
        strip_beside(line.map(|end| end - direction(line).perp() * seats.aisle_width / 2.0), seats.aisle_width)
    };
    let whole = site.area([&seats.area]);
    let aisles = union(seats.aisles.iter().map(|&line| aisle(site.line(line))));
    let area = tidy(whole.difference(&aisles).intersection(&site.floors[floor].walk));
    if area.unsigned_area() > LISTED as f64 * seats.pitch * seats.seat_width {
        return Err(Fault::at(
            format!("{key}.area"),
            format!("it is past the limit of {LISTED} seats; make it smaller"),
        ));
    }

    let ahead = seats.facing.0.normalize();
    let mut low = DVec2::MAX;
    let mut high = DVec2::MIN;
    for corner in whole.coords_iter().map(vector) {
        let turned = DVec2::new(ahead.perp().dot(corner), ahead.dot(corner));
        low = low.min(turned);
        high = high.max(turned);
    }
    // A line along the rows, with the back of the block on its left.
    let behind_front =
        |depth: f64| [low.x - 1.0, high.x + 1.0].map(|side| ahead.perp() * side + ahead * (high.y - depth));
    let (mut backs, mut places) = (Vec::new(), Vec::new());
    let depths = || area.coords_iter().map(|corner| (high.y - ahead.dot(vector(corner))) / seats.pitch);
    let rows = (((high.y - low.y) / seats.pitch + 1e-3) as usize).min(depths().fold(0.0, f64::max).ceil() as usize);
    for row in depths().fold(f64::MAX, f64::min) as usize..rows {
        let first_of_row = places.len();
        let front = row as f64 * seats.pitch;
        backs.push(strip_beside(behind_front(front + seats.clearway), seats.pitch - seats.clearway));
        let mut pieces = clipped([behind_front(front + seats.clearway / 2.0)], &area);
        pieces.sort_by(|a, b| middle(*a).dot(ahead.perp()).total_cmp(&middle(*b).dot(ahead.perp())));
        for piece in pieces {
            let count = (length(piece) / seats.seat_width + 1e-3) as usize;
            let aside = |seat: usize| (seat as f64 - (count as f64 - 1.0) / 2.0) * seats.seat_width;
            places.extend((0..count).map(|seat| middle(piece) + ahead.perp() * aside(seat)));
        }
        if row % 2 == 1 {
            places[first_of_row..].reverse();
        }
    }
    if places.is_empty() {
        let cure = format!("put it on the floor, at least {} m deep and {} m wide", seats.pitch, seats.seat_width);
        return Err(Fault::at(format!("{key}.area"), format!("it has no room for one seat; {cure}")));
    }
    let plan = &mut site.floors[floor];
    plan.walk = tidy(plan.walk.difference(&union(backs).intersection(&whole.difference(&aisles))));
    site.blocks.push(Block { floor, area, seats: places, spread: (seats.pitch / seats.clearway) as f32 });
    Ok(())
}
