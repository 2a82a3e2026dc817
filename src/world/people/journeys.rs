//! Which legs of their crowd's `via` each person has.

use super::traits::Draws;
use crate::world::goals::Itinerary;
use rand::seq::SliceRandom;
use std::collections::HashMap;
use std::ops::Range;

/// Each person's part of `legs`, to which every different journey is added once. A party has one journey.
pub fn draw(itinerary: &Itinerary, draws: &Draws, legs: &mut Vec<u32>) -> Vec<Range<u32>> {
    let alone = || (0..draws.count).map(|index| index..index + 1).collect();
    let travellers: Vec<Range<usize>> = if draws.parties.is_empty() { alone() } else { draws.parties.clone() };
    let dealt: Vec<Vec<Option<u32>>> =
        itinerary.via.iter().enumerate().map(|(leg, shares)| deal(shares, travellers.len(), draws, leg)).collect();
    let mut known: HashMap<Vec<u32>, Range<u32>> = HashMap::new();
    let mut journeys = Vec::with_capacity(draws.count);
    for (number, members) in travellers.into_iter().enumerate() {
        let goals: Vec<u32> = dealt.iter().filter_map(|leg| leg[number]).collect();
        let journey = known.entry(goals).or_insert_with_key(|goals| {
            legs.extend(goals);
            (legs.len() - goals.len()) as u32..legs.len() as u32
        });
        journeys.extend(members.map(|_| journey.clone()));
    }
    journeys
}

/// The shares are kept as exactly as whole people allow, and who has which is chance.
fn deal(shares: &[(u32, f64)], count: usize, draws: &Draws, leg: usize) -> Vec<Option<u32>> {
    let mut goals = Vec::with_capacity(count);
    let mut so_far = 0.0;
    for &(goal, share) in shares {
        so_far += share;
        goals.resize(((so_far * count as f64).round() as usize).min(count), Some(goal));
    }
    goals.resize(count, None);
    goals.shuffle(&mut draws.stream(&format!("leg {leg}")));
    goals
}
