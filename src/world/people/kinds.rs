//! Sorts people into the kinds of walker that the forecast is made for.

use crate::model::records::Traits;
use crate::world::records::{Kind, Way};
use glam::Vec3;

/// A crowd shares the kind of another whose speeds are within this factor of its own.
const ALIKE_CROWDS: f32 = 1.2;
/// A person is of their crowd's kind unless a speed of theirs is off by more than this factor.
const ALIKE_PEOPLE: f32 = 2.0;
/// Past this many kinds, speeds make no new ones.
const MOST_KINDS: usize = 12;

impl Kind {
    /// Stair speeds set nobody apart where there are no stairs.
    pub fn of(person: &Traits, class: usize, uses: u32, has_stairs: bool) -> Self {
        let [speed_up, speed_down] =
            if has_stairs { [person.stair_speed_up, person.stair_speed_down] } else { [1.0; 2] };
        Self { size_class: class as u32, uses, speed: person.speed.max(0.05), speed_up, speed_down }
    }

    fn speeds(&self) -> Vec3 {
        Vec3::new(self.speed, self.speed_up, self.speed_down)
    }

    /// The seconds for a metre towards a way.
    #[inline(always)]
    pub fn pace_to(&self, way: &Way) -> f32 {
        way.pace(self.speed, self.speed_up, self.speed_down)
    }

    /// The factor by which their speeds differ at most; infinite for another size or other means.
    fn unlikeness(&self, other: &Self) -> f32 {
        if (self.size_class, self.uses) != (other.size_class, other.uses) {
            return f32::INFINITY;
        }
        (self.speeds() / other.speeds()).max(other.speeds() / self.speeds()).max_element()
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
    let mean = members.iter().map(|member| member.speeds().as_dvec3()).sum::<glam::DVec3>() / members.len() as f64;
    let [speed, speed_up, speed_down] = mean.as_vec3().to_array();
    let usual = Kind { speed, speed_up, speed_down, ..*middle }.number_in(kinds, ALIKE_CROWDS);
    let number = |member: &Kind| {
        if kinds[usual].unlikeness(member) <= ALIKE_PEOPLE {
            usual
        } else {
            member.number_in(kinds, ALIKE_PEOPLE.sqrt())
        }
    };
    members.iter().map(number).collect()
}
