//! People who keep together, such as a family. A party's members have ids that follow each other.

use super::placement::Place;
use super::traits::Draws;
use crate::model::records::Traits;
use crate::scenario::crowd::GROUP_SIZES;
use glam::Vec2;
use std::ops::Range;

/// Of indices in the crowd, and none where everyone is alone. The last party may be smaller than it was drawn.
pub fn draw(draws: &Draws) -> Vec<Range<usize>> {
    let Some(size) = &draws.crowd.group_size else { return Vec::new() };
    if !draws.crowd.has_parties() {
        return Vec::new();
    }
    let mut parties = Vec::new();
    let mut next = 0;
    for size in size.draw_whole(draws.count, &GROUP_SIZES, &mut draws.stream("group_size")) {
        if next < draws.count {
            parties.push(next..draws.count.min(next + size));
        }
        next += size;
    }
    parties
}

/// A party comes in together, waits for the last to be ready, and walks at the pace of the slowest.
pub fn fall_into_step(members: &mut [Traits]) {
    let mut common = members[0];
    for member in members.iter() {
        common.speed = common.speed.min(member.speed);
        common.max_speed = common.max_speed.min(member.max_speed);
        common.stair_speed_up = common.stair_speed_up.min(member.stair_speed_up);
        common.stair_speed_down = common.stair_speed_down.min(member.stair_speed_down);
        common.delay = common.delay.max(member.delay);
    }
    for member in members {
        let Traits { speed, max_speed, stair_speed_up, stair_speed_down, delay, due, .. } = common;
        *member = Traits { speed, max_speed, stair_speed_up, stair_speed_down, delay, due, ..*member };
    }
}

/// Orders the places of a dense crowd so that each party's are near each other, by halving it again and again.
pub fn gather(places: &mut [Place], parties: &[Range<usize>]) {
    if parties.len() < 2 {
        return;
    }
    let (low, high) =
        places.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), it| (low.min(it.position), high.max(it.position)));
    let axis = (high - low).max_position();
    places.sort_by(|a, b| a.position[axis].total_cmp(&b.position[axis]));
    let (first, second) = parties.split_at(parties.len() / 2);
    let (before, after) = places.split_at_mut(second[0].start - first[0].start);
    gather(before, first);
    gather(after, second);
}
