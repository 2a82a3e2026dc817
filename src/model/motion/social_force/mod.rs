//! A social force model in which the gap ahead sets the wanted speed. The terms are accelerations.

#[cfg(test)]
mod definition;
mod wide;

use super::{Motion, Stride, Surroundings, Walker};
use crate::model::layout::constants;
use crate::model::settings::settings;
use crate::model::sight::Shadow;
use glam::Vec2;

settings! {
    /// Walking. The values are ours, fitted to measured door flows and speeds against density.
    SocialForce {
        /// The widest gap between two bodies that affect each other, m.
        reach: f32 = 1.2, 0.5..=5.0;
        /// Seconds to take up the wanted velocity.
        relaxation: f32 = 0.35, 0.1..=5.0;
        /// Seconds to take up a new direction where the way is clear, so that a bend is not overshot.
        turning: f32 = 0.12, 0.1..=5.0;
        /// Seconds kept to the person ahead.
        time_gap: f32 = 0.28, 0.05..=5.0;
        /// The gap at which that rule asks for a stop, m.
        standoff: f32 = 0.144, -0.3..=1.0;
        /// Half the width of a person's lane, as a share of the two radii.
        lane: f32 = 0.79, 0.0..=2.0;
        /// The gap gained by a neighbour who is one such sum outside the lane, m.
        lane_fade: f32 = 2.2, 0.0..=50.0;
        /// The cosine of the angle within which a neighbour counts as ahead.
        ahead: f32 = 0.44, 0.0..=1.0;
        /// The gap gained by someone oncoming, who is expected to give way, m.
        oncoming: f32 = 0.37, -1.0..=2.0;
        /// The gap gained for each m/s at which the person ahead draws away, s.
        anticipation: f32 = 0.08, 0.0..=2.0;
        /// The gap gained for each neighbour more behind than ahead, m.
        urging: f32 = 0.26, 0.0..=1.0;
        /// The most such neighbours that count, so that a larger crowd behind urges no more.
        most_urging: f32 = 0.42, 0.0..=10.0;
        /// The speed at which a blocked person still edges forward, m/s.
        creep: f32 = 0.32, 0.0..=1.0;
        /// Repulsion at touching distance, m/s².
        repulsion: f32 = 4.9, 0.0..=20.0;
        /// The gap at which repulsion ends, m.
        repulsion_range: f32 = 0.31, 0.05..=0.5;
        /// The share of repulsion felt from behind. Below 1, a push fades from row to row, so that the flow at a
        /// door does not grow with the crowd behind it.
        from_behind: f32 = 0.6, 0.0..=1.0;
        /// Contact force for each metre of overlap, 1/s².
        stiffness: f32 = 80.0, 0.0..=150.0;
        /// Friction for each metre of overlap, 1/(m s).
        friction: f32 = 16.0, 0.0..=1000.0;
        /// How much narrower two opposed people make themselves, as a share.
        squeeze: f32 = 0.36, 0.0..=0.6;
        /// Sidestepping someone oncoming, m/s².
        dodge: f32 = 4.5, 0.0..=20.0;
        /// Falling in behind someone who goes the same way, when anyone is oncoming, m/s².
        following: f32 = 0.2, 0.0..=20.0;
        /// Keeping to the right when anyone is oncoming, m/s²; negative for the left.
        keep_right: f32 = 0.75, -20.0..=20.0;
        /// Sidestepping someone slower, m/s².
        overtake: f32 = 5.0, 0.0..=20.0;
        /// The random push of a blocked person, which breaks ties, m/s².
        jostling: f32 = 0.66, 0.0..=5.0;
        /// Repulsion from a wall at touching distance, m/s².
        wall_repulsion: f32 = 3.7, 0.0..=20.0;
        /// The gap at which that ends, m.
        wall_range: f32 = 0.18, 0.05..=0.5;
        /// The share by which the time gap grows when brushing a wall.
        wall_caution: f32 = 1.0, 0.0..=5.0;
        /// The share of the speed that a gap allows on the level which it allows on a stair.
        stair_pace: f32 = 0.48, 0.1..=1.0;
        /// The share of the time gap that full panic gives up.
        panic_haste: f32 = 0.1, 0.0..=0.95;
        /// What full panic adds to `creep`, m/s.
        panic_push: f32 = 0.19, 0.0..=3.0;
    }
}

constants! {
    /// Metres of gap gained for each unit of cosine short of `ahead`.
    BEHIND_FADE: f32 = 10.0;
    /// Over the last tenth of the reach, this much gap is gained for each metre: nobody appears suddenly.
    REACH_FADE: f32 = 30.0;
    /// A person squeezed by this much from the front cannot push, m. It bounds the density.
    FULL_SQUEEZE: f32 = 0.15;
    /// Someone oncoming or waiting counts as this far to the left, so both pass on the right, m.
    KEEP_RIGHT: f32 = 0.03;
    /// Anyone else dead ahead counts as up to this far to either side, by chance, m.
    TOSS: f32 = 0.02;
    /// People seek their own lane in full once this many times the oncoming, by nearness, reach 1.
    WARY: f32 = 4.0;
    /// Someone who waits is sidestepped this many times as strongly as a walker who is as slow.
    BERTH: f32 = 3.0;
    /// Being pushed makes nobody faster than this or their own wanted speed, m/s.
    FASTEST_SHOVE: f32 = 1.0;
    /// Someone who has come to a stop before an oncoming person jostles this many times more, until one gets past.
    IMPATIENCE: f32 = 5.0;
    /// Below this speed that begins, m/s.
    STALLED: f32 = 0.35;
    /// The headway of someone alone, m.
    NO_ONE_AHEAD: f32 = 1e3;
    /// The way counts as clear from the first of these effective gaps on, and in full at the second, m.
    CLEAR_FROM: f32 = 2.0;
    CLEAR_AT: f32 = 4.5;
}

impl SocialForce {
    /// As strong as the nearest wall's alone, so that it does not matter how finely a wall is drawn.
    /// Also returns how closely that wall is brushed.
    fn wall_push(&self, me: &Walker, walls: &[Shadow]) -> (Vec2, f32) {
        let (mut sum, mut total, mut strongest) = (Vec2::ZERO, 1e-9, 0.0f32);
        for wall in walls {
            let nearest = wall.nearest();
            let distance = nearest.length().max(1e-4);
            let closeness = (1.0 - (distance - me.body.radius) / self.wall_range).clamp(0.0, 1.5);
            let weight = closeness * closeness;
            (sum, total, strongest) = (sum - weight * nearest / distance, total + weight, strongest.max(weight));
        }
        let push = sum * (self.wall_repulsion * me.heading.length_squared() * strongest / total);
        // Walls steer, and never hold back: a slow walker still enters a narrow door.
        (push - push.dot(me.heading).min(0.0) * me.heading, strongest.sqrt().min(1.0))
    }
}

impl Motion for SocialForce {
    fn reach(&self) -> f32 {
        self.reach
    }

    fn strides(&self, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        self.strides_at(around[0].discs.level, walkers, around, strides);
    }
}
