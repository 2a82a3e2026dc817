//! Joining the loose strokes of a drawing into rings.

use super::geometry::{length_of, line};
use glam::DVec2;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use std::collections::HashSet;

/// No more strokes than this are weighed at one point.
const MOST_AT_A_JOINT: usize = 16;

pub struct Chains {
    /// Their last point is not their first again.
    pub rings: Vec<Vec<DVec2>>,
    pub open: Vec<Vec<DVec2>>,
}

/// Joins strokes end to end.
pub fn chain(strokes: Vec<Vec<DVec2>>, gap: f64) -> Chains {
    let closes = |points: &Vec<DVec2>| points.len() > 3 && points[0].distance(points[points.len() - 1]) <= gap;
    let (mut rings, loose): (Vec<_>, Vec<_>) = strokes
        .into_iter()
        .filter(|stroke| stroke.iter().any(|point| point.distance(stroke[0]) > gap))
        .partition(closes);
    let ends = |index: usize| {
        [loose[index][0], loose[index][loose[index].len() - 1]].map(|end| GeomWithData::new(end.to_array(), index))
    };
    let mut free = RTree::bulk_load((0..loose.len()).flat_map(ends).collect());
    let mut used = vec![false; loose.len()];
    let mut open = Vec::new();
    for first in 0..loose.len() {
        let mut points = Vec::<DVec2>::new();
        let mut next = (!used[first]).then_some(first);
        let mut turned = false;
        while let Some(index) = next {
            used[index] = true;
            for end in &ends(index) {
                _ = free.remove(end);
            }
            let mut stroke = loose[index].clone();
            let joint = points.pop();
            if joint.is_some_and(|joint| joint.distance(stroke[0]) > joint.distance(stroke[stroke.len() - 1])) {
                stroke.reverse();
            }
            points.extend(stroke);
            let beyond = |points: &Vec<DVec2>| {
                if closes(points) {
                    return None;
                }
                // Where outlines meet, the stroke that was drawn next most likely belongs to this one.
                free.locate_within_distance(points[points.len() - 1].to_array(), gap * gap)
                    .take(MOST_AT_A_JOINT)
                    .map(|end| end.data)
                    .min_by_key(|&other| other.abs_diff(index))
            };
            next = beyond(&points);
            if next.is_none() && !std::mem::replace(&mut turned, true) && !closes(&points) {
                points.reverse();
                next = beyond(&points);
            }
        }
        if closes(&points) {
            rings.push(points);
        } else if !points.is_empty() {
            open.push(points);
        }
    }
    // Strokes that overlap chain into a ring with no area, which is a line.
    let is_flat = |ring: &mut Vec<DVec2>| {
        let swept: f64 = ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum();
        let length: f64 = ring.windows(2).map(|edge| edge[0].distance(edge[1])).sum();
        swept.abs() < 0.5 * gap * length && crate::scenario::sanity::crossing(&line(ring)).is_none()
    };
    open.extend(rings.extract_if(.., is_flat));
    for ring in &mut rings {
        _ = ring.pop();
    }
    Chains { rings, open }
}

/// A stroke that is drawn twice is a slip, unless it is the edge that two outlines share.
pub fn chain_without_slips(strokes: Vec<Vec<DVec2>>, gap: f64) -> Chains {
    let mut drawn = HashSet::new();
    let is_new = |stroke: &&Vec<DVec2>| {
        let there: Vec<[i64; 2]> = stroke.iter().map(|point| (point / gap).round().as_i64vec2().to_array()).collect();
        let back: Vec<_> = there.iter().rev().copied().collect();
        drawn.insert(there.min(back))
    };
    let singly = chain(strokes.iter().filter(is_new).cloned().collect(), gap);
    if singly.open.is_empty() || drawn.len() == strokes.len() {
        return singly;
    }
    Some(chain(strokes, gap)).filter(|all| all.open.is_empty()).unwrap_or(singly)
}

fn ends_of(stroke: &[DVec2]) -> [DVec2; 2] {
    [stroke[0], stroke[stroke.len() - 1]]
}

/// Each with the index of its stroke, and with 0 for a start or 1 for an end.
fn tree_of_ends(strokes: &[Vec<DVec2>]) -> RTree<GeomWithData<[f64; 2], (usize, usize)>> {
    let ends = strokes
        .iter()
        .enumerate()
        .flat_map(|(index, stroke)| [0, 1].map(|end| GeomWithData::new(ends_of(stroke)[end].to_array(), (index, end))));
    RTree::bulk_load(ends.collect())
}

/// Short strokes between open ends that are nearest to each other, and at most `widest` apart.
pub fn bridges(open: &[Vec<DVec2>], widest: f64) -> Vec<Vec<DVec2>> {
    let tree = tree_of_ends(open);
    let place = |(index, end): (usize, usize)| ends_of(&open[index])[end];
    let nearest = |own: (usize, usize)| {
        let can_close = length_of(&open[own.0]) > 4.0 * widest;
        let mut others = tree.nearest_neighbor_iter(place(own).to_array()).map(|end| end.data).take(3);
        others.find(|&other| other != own && (other.0 != own.0 || can_close))
    };
    let mut bridges = Vec::new();
    for own in (0..open.len()).flat_map(|index| [(index, 0), (index, 1)]) {
        let Some(other) = nearest(own).filter(|&other| own < other && nearest(other) == Some(own)) else { continue };
        if place(own).distance(place(other)) <= widest {
            bridges.push(vec![place(own), place(other)]);
        }
    }
    bridges
}

/// Takes out the strokes that lead nowhere, however they are followed.
pub fn take_dead_ends(strokes: &mut Vec<Vec<DVec2>>, gap: f64) -> Vec<Vec<DVec2>> {
    let mut tree = tree_of_ends(strokes);
    let mut is_dead = vec![false; strokes.len()];
    let mut doubtful: Vec<usize> = (0..strokes.len()).collect();
    while let Some(index) = doubtful.pop() {
        let ends = ends_of(&strokes[index]).map(|end| end.to_array());
        let is_free = |end: &[f64; 2]| tree.locate_within_distance(*end, gap * gap).nth(1).is_none();
        if is_dead[index] || !ends.iter().any(is_free) {
            continue;
        }
        is_dead[index] = true;
        for (end, place) in ends.into_iter().enumerate() {
            tree.remove(&GeomWithData::new(place, (index, end)));
            doubtful.extend(tree.locate_within_distance(place, gap * gap).take(MOST_AT_A_JOINT).map(|it| it.data.0));
        }
    }
    let mut verdicts = is_dead.into_iter();
    strokes.extract_if(.., |_| verdicts.next() == Some(true)).collect()
}
