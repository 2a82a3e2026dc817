//! The kinds of walker that the forecast is made for. Each person scales it to their own speed.

use crate::model::records::Traits;
use glam::Vec3;

/// A crowd shares the kind of another whose speeds are within this factor of its own.
const ALIKE_CROWDS: f32 = 1.2;
/// A person is of their crowd's kind unless a speed of theirs is off by more than this factor.
const ALIKE_PEOPLE: f32 = 2.0;
/// Past this many kinds, speeds make no new ones.
const MOST_KINDS: usize = 12;

#[derive(Clone, Copy)]
pub struct Kind {
    pub class: usize,
    pub uses: u32,
    /// On the level, up stairs and down stairs, m/s.
    pub speeds: Vec3,
}

impl Kind {
    /// Stair speeds set nobody apart where there are no stairs.
    pub fn of(person: &Traits, class: usize, has_stairs: bool) -> Self {
        let on_stairs = if has_stairs { [person.stair_speed_up, person.stair_speed_down] } else { [1.0; 2] };
        Self { class, uses: person.uses, speeds: Vec3::new(person.speed.max(0.05), on_stairs[0], on_stairs[1]) }
    }

    /// The factor by which their speeds differ at most; infinite for another size or other means.
    fn unlikeness(&self, other: &Self) -> f32 {
        if (self.class, self.uses) != (other.class, other.uses) {
            return f32::INFINITY;
        }
        (self.speeds / other.speeds).max(other.speeds / self.speeds).max_element()
    }

    /// The number of the most alike of `kinds`, to which it is added if that is not alike enough.
    fn number_in(self, kinds: &mut Vec<Self>, tolerance: f32) -> usize {
        let tolerance = if kinds.len() < MOST_KINDS { tolerance } else { f32::MAX };
        let nearest = kinds.iter().map(|kind| kind.unlikeness(&self)).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        nearest.filter(|it| it.1 <= tolerance).map(|it| it.0).unwrap_or_else(|| {
            kinds.push(self);
            kinds.len() - 1
        })
    }
}

/// The number of each member's kind among `kinds`, which grows as needed.
pub fn sort_crowd(members: &[Kind], kinds: &mut Vec<Kind>) -> Vec<usize> {
    let Some(middle) = members.get(members.len() / 2) else { return Vec::new() };
    let mean = members.iter().map(|member| member.speeds.as_dvec3()).sum::<glam::DVec3>() / members.len() as f64;
    let usual = Kind { speeds: mean.as_vec3(), ..*middle }.number_in(kinds, ALIKE_CROWDS);
    let number = |member: &Kind| {
        if kinds[usual].unlikeness(member) <= ALIKE_PEOPLE {
            usual
        } else {
            member.number_in(kinds, ALIKE_PEOPLE.sqrt())
        }
    };
    members.iter().map(number).collect()
}
