//! The groups that a crowd starts in: people who stand near each other.

use glam::Vec2;

/// Numbers the members of `groups` groups of about equal size from `first` on, by halving the crowd across
/// its longer side again and again. Each member is a position and an index into `numbers`.
pub fn divide(members: &mut [(Vec2, usize)], groups: u32, first: u32, numbers: &mut [u32]) {
    if groups <= 1 {
        for &(_, index) in &*members {
            numbers[index] = first;
        }
        return;
    }
    let (low, high) =
        members.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), member| (low.min(member.0), high.max(member.0)));
    let axis = (high - low).max_position();
    let left = groups / 2;
    members.sort_by(|a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (before, after) = members.split_at_mut(members.len() * left as usize / groups as usize);
    divide(before, left, first, numbers);
    divide(after, groups - left, first + left, numbers);
}
