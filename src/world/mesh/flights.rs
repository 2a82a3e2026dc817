//! Flights as regular strips of triangles, which share their end vertices with the floors.

use super::draft::{Draft, Face};
use crate::error::Fault;
use crate::world::flight::{Flight, line_between};
use crate::world::polygons::{Segment, length, line, middle};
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
    /// The rows of vertices between the start and the end.
    rows: Vec<Vec<DVec2>>,
}

impl Columns {
    /// `clearances` ascend.
    pub fn of<'a>(flight: &Flight, doors: impl Iterator<Item = &'a Segment>, clearances: &[f64], spacing: f64) -> Self {
        let width = flight.lines().into_iter().map(length).fold(f64::MAX, f64::min);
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
        let mut rows = Vec::new();
        if flight.has_winders() {
            rows.extend(rows_of_winders(flight, spacing).into_iter().map(across));
        } else {
            for share in shares_of_rows(flight, doors, spacing) {
                rows.push(
                    points[0].iter().zip(&points[1]).map(|(&from, &to)| flight.between(from, to, share)).collect(),
                );
            }
        }
        Self { points, cores, rows }
    }
}

/// Even rows, and one under each door, as shares of the flight's length.
fn shares_of_rows<'a>(flight: &Flight, doors: impl Iterator<Item = &'a Segment>, spacing: f64) -> Vec<f64> {
    let rows =
        if flight.winding.is_some() { flight.facets() } else { (flight.length() / spacing).ceil().max(2.0) as usize };
    let mut shares: Vec<f64> = (1..rows).map(|row| row as f64 / rows as f64).collect();
    let [start, end] = flight.ends.map(middle);
    for &[a, b] in doors.filter(|&&door| flight.winding.is_none() && line(door).intersects(&line([start, end]))) {
        let share = (a - start).perp_dot(b - a) / (end - start).perp_dot(b - a);
        if (1e-3..0.999).contains(&share) {
            shares.push(share);
        }
    }
    shares.sort_by(f64::total_cmp);
    shares.dedup_by(|a, b| *a - *b < 1e-4);
    shares
}

/// The lines `through` the flight, and more where those are far apart.
fn rows_of_winders(flight: &Flight, spacing: f64) -> Vec<Segment> {
    let mut rows = Vec::new();
    for pair in flight.lines().windows(2) {
        let pieces = (middle(pair[0]).distance(middle(pair[1])) / spacing).ceil() as u32;
        rows.extend((0..pieces).map(|piece| line_between(pair[0], pair[1], f64::from(piece) / f64::from(pieces))));
    }
    rows.split_off(1)
}

/// Puts the floors into one draft, and adds the flights between them.
pub fn join(site: &Site, floors: Vec<Draft>, columns: &[Columns]) -> Result<Draft, Fault> {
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
        add_strip(&mut draft, (site.floors.len() + index) as u32, columns, [start, end]);
    }
    Ok(draft)
}

fn add_strip(draft: &mut Draft, surface: u32, columns: &Columns, [start, end]: [Vec<u32>; 2]) {
    let mut rows = vec![start];
    for row in &columns.rows {
        let first = draft.vertices.len() as u32;
        draft.vertices.extend(row);
        rows.push((first..draft.vertices.len() as u32).collect());
    }
    rows.push(end);
    for (behind, ahead) in rows.iter().zip(&rows[1..]) {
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
    }
}
