//! How a body gets from one position to the next. It crosses only edges that have floor on both sides,
//! so no force can take it through a wall.

use crate::engine::records::{CAUGHT, EASING, LONGEST_WALK, SKIN_SLACK};
use crate::model::records::NONE;
use crate::model::sight::Occluder;
use crate::world::records::Triangle;
use glam::Vec2;

/// Takes out of a movement what would bring the centre nearer to a wall than `skin`.
#[inline(always)]
pub fn slide(mut movement: Vec2, skin: f32, walls: &[Occluder]) -> Vec2 {
    let mut touched = false;
    for wall in walls {
        let (towards, distance) = wall.bearing();
        let room = if distance < CAUGHT { -EASING } else { (distance - skin).max(0.0) };
        let excess = movement.dot(towards) - room;
        if excess > 0.0 {
            movement -= excess * towards;
            touched = true;
        }
    }
    if !touched {
        return movement;
    }
    // In a sharp corner, sliding along one wall leads into the other.
    let share = walls.iter().map(Occluder::bearing).fold(1.0f32, |share, (towards, distance)| {
        share.min(((distance - skin + SKIN_SLACK).max(0.0) + 1e-6) / movement.dot(towards).max(1e-9))
    });
    movement * share
}

pub struct End {
    pub position: Vec2,
    pub triangle: u32,
    /// The lowest threshold that the way led over, which is the one that takes the most people; or `NONE`.
    pub threshold: u32,
    pub passed_bottleneck: bool,
    pub blocked: bool,
}

/// Follows the straight line from triangle to triangle. At a wall the body stays where it was.
#[inline(always)]
pub fn walk(triangles: &[Triangle], start: u32, from: Vec2, to: Vec2) -> End {
    let (mut index, mut threshold, mut passed_bottleneck) = (start, NONE, false);
    for _ in 0..LONGEST_WALK {
        let triangle = &triangles[index as usize];
        threshold = threshold.min(triangle.threshold);
        match triangle.towards(from, to) {
            None => return End { position: to, triangle: index, threshold, passed_bottleneck, blocked: false },
            Some(NONE) => break,
            Some(next) => {
                passed_bottleneck |= triangle.has_bottleneck_to(next);
                index = next;
            }
        }
    }
    End {
        position: from,
        triangle: start,
        threshold: triangles[start as usize].threshold,
        passed_bottleneck: false,
        blocked: true,
    }
}
