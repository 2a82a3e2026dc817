//! Flights as regular strips of triangles, which share their end vertices with the floors.

use super::draft::{Draft, Face};
use crate::error::Fault;
use crate::world::flight::Flight;
use crate::world::polygons::{Segment, line, middle};
use crate::world::site::Site;
use geo::Intersects;
use glam::DVec2;
use std::collections::{HashMap, HashSet};

/// The lines that run along a flight.
pub struct Columns {
    /// Where they meet the start and the end, from left to right.
    pub points: [Vec<DVec2>; 2],
    /// For each size class, the two lines between which it has room.
    pub cores: Vec<(usize, usize)>,
    /// Where doors cross it, as shares of its length.
    doors: Vec<f64>,
}

impl Columns {
    /// `clearances` ascend.
    pub fn of<'a>(flight: &Flight, doors: impl Iterator<Item = &'a Segment>, clearances: &[f64], spacing: f64) -> Self {
        let width = flight.ends.iter().map(|[left, right]| left.distance(*right)).fold(f64::MAX, f64::min);
        let insets: Vec<f64> = [0.0]
            .into_iter()
            .chain(clearances.iter().copied().filter(|clearance| 2.0 * clearance + 0.005 < width))
            .collect();
        let inmost = insets[insets.len() - 1];
        let pieces = ((width - 2.0 * inmost) / spacing).ceil().max(1.0) as usize;
        let across = |[left, right]: Segment| {
            let width = left.distance(right);
            let middle = (1..pieces).map(|piece| inmost + (width - 2.0 * inmost) * piece as f64 / pieces as f64);
            let inner =
                insets[1..].iter().copied().chain(middle).chain(insets[1..].iter().rev().map(|inset| width - inset));
            [left]
                .into_iter()
                .chain(inner.map(|distance| left + (right - left) * (distance / width)))
                .chain([right])
                .collect::<Vec<_>>()
        };
        let points = flight.ends.map(across);
        let last = points[0].len() - 1;
        let cores = (1..=clearances.len())
            .map(|inset| if inset < insets.len() { (inset, last - inset) } else { (0, 0) })
            .collect();
        let [start, end] = flight.ends.map(middle);
        let share = |&[a, b]: &Segment| (a - start).perp_dot(b - a) / (end - start).perp_dot(b - a);
        let crossing = doors.filter(|&&door| flight.winding.is_none() && line(door).intersects(&line([start, end])));
        Self { points, cores, doors: crossing.map(share).filter(|share| (1e-3..0.999).contains(share)).collect() }
    }
}

/// Puts the floors into one draft, and adds the flights between them.
pub fn join(site: &Site, floors: Vec<Draft>, columns: &[Columns], spacing: f64) -> Result<Draft, Fault> {
    let key = |floor: usize, point: DVec2| (floor, (point * 1e7).round().as_i64vec2().to_array());
    let ends =
        site.flights.iter().zip(columns).flat_map(|(flight, columns)| flight.floors.into_iter().zip(&columns.points));
    let wanted: HashSet<_> =
        ends.flat_map(|(floor, points)| points.iter().map(move |&point| key(floor, point))).collect();
    let mut draft = Draft::default();
    let mut shared = HashMap::new();
    for (number, floor) in floors.into_iter().enumerate() {
        let first = draft.vertices.len() as u32;
        shared.extend(
            floor.vertices.iter().map(|&point| key(number, point)).zip(first..).filter(|(key, _)| wanted.contains(key)),
        );
        draft.vertices.extend(floor.vertices);
        draft.faces.extend(
            floor.faces.iter().map(|face| Face { vertices: face.vertices.map(|vertex| vertex + first), ..*face }),
        );
    }
    let at_portals: HashSet<u32> = shared.values().copied().collect();
    let sides = draft
        .faces
        .iter()
        .flat_map(|face| [0, 1, 2].map(|corner| (face.vertices[corner], face.vertices[(corner + 1) % 3])));
    let mut free: HashSet<(u32, u32)> =
        sides.filter(|(from, to)| at_portals.contains(from) && at_portals.contains(to)).collect();

    for (index, (flight, columns)) in site.flights.iter().zip(columns).enumerate() {
        let [start, end] = [0, 1].map(|end| {
            columns.points[end].iter().map(|&point| shared[&key(flight.floors[end], point)]).collect::<Vec<u32>>()
        });
        if !(start.windows(2).all(|pair| free.remove(&(pair[1], pair[0])))
            && end.windows(2).all(|pair| free.remove(&(pair[0], pair[1]))))
        {
            return Err(Fault::at(
                &flight.key,
                "one of its ends is covered or shared by another flight; move them apart",
            ));
        }
        add_strip(&mut draft, (site.floors.len() + index) as u32, flight, columns, [start, end], spacing);
    }
    Ok(draft)
}

fn add_strip(
    draft: &mut Draft,
    surface: u32,
    flight: &Flight,
    columns: &Columns,
    [start, end]: [Vec<u32>; 2],
    spacing: f64,
) {
    let [from, to] = &columns.points;
    let rows =
        if flight.winding.is_some() { flight.facets() } else { (flight.length() / spacing).ceil().max(2.0) as usize };
    let mut shares: Vec<f64> =
        (1..=rows).map(|row| row as f64 / rows as f64).chain(columns.doors.iter().copied()).collect();
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|a, b| *a - *b < 1e-4);
    let mut behind = start;
    for share in shares {
        let ahead = if share == 1.0 {
            end.clone()
        } else {
            let first = draft.vertices.len() as u32;
            draft.vertices.extend(from.iter().zip(to).map(|(&from, &to)| flight.between(from, to, share)));
            (first..draft.vertices.len() as u32).collect()
        };
        for left in 0..ahead.len() - 1 {
            let classes = columns
                .cores
                .iter()
                .enumerate()
                .fold(0, |bits, (class, &(first, last))| bits | u8::from((first..last).contains(&left)) << class);
            let halves =
                [[behind[left], behind[left + 1], ahead[left + 1]], [behind[left], ahead[left + 1], ahead[left]]];
            draft.faces.extend(halves.map(|vertices| Face { vertices, surface, classes }));
        }
        behind = ahead;
    }
}
