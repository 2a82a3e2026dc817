//! A social force model in which the gap ahead sets the wanted speed. The terms are accelerations.

use super::lanes::Blocks;
use super::{BATCH, Motion, Stride, Surroundings, Walker};
use crate::model::layout::constants;
use crate::model::records::HEADROOM;
use crate::model::settings::settings;
use crate::model::sight::Shadow;
use fearless_simd::{dispatch, f32x16, prelude::*};
use glam::Vec2;

settings! {
    /// Walking. The values are ours, fitted to measured door flows and speeds against density.
    SocialForce {
        /// The widest gap between two bodies that affect each other, m.
        reach: f32 = 1.2, 0.5..=5.0;
        /// Seconds to take up the wanted velocity.
        relaxation: f32 = 0.55, 0.1..=5.0;
        /// Seconds to take up a new direction where the way is clear, so that a bend is not overshot.
        turning: f32 = 0.12, 0.1..=5.0;
        /// Seconds kept to the person ahead.
        time_gap: f32 = 0.34, 0.05..=5.0;
        /// The gap at which that rule asks for a stop, m.
        standoff: f32 = 0.071, -0.3..=1.0;
        /// Half the width of a person's lane, as a share of the two radii.
        lane: f32 = 0.91, 0.0..=2.0;
        /// The gap gained by a neighbour who is one such sum outside the lane, m.
        lane_fade: f32 = 1.6, 0.0..=50.0;
        /// The cosine of the angle within which a neighbour counts as ahead.
        ahead: f32 = 0.61, 0.0..=1.0;
        /// The gap gained by someone oncoming, who is expected to give way, m.
        oncoming: f32 = 0.37, -1.0..=2.0;
        /// The gap gained for each neighbour more behind than ahead, m.
        urging: f32 = 0.29, 0.0..=1.0;
        /// The most such neighbours that count, so that a larger crowd behind urges no more.
        most_urging: f32 = 0.56, 0.0..=10.0;
        /// The speed at which a blocked person still edges forward, m/s.
        creep: f32 = 0.29, 0.0..=1.0;
        /// Repulsion at touching distance, m/s².
        repulsion: f32 = 4.0, 0.0..=20.0;
        /// The gap at which repulsion ends, m.
        repulsion_range: f32 = 0.3, 0.05..=0.5;
        /// The share of repulsion felt from behind. Below 1, a push fades from row to row, so that the flow at a
        /// door does not grow with the crowd behind it.
        from_behind: f32 = 0.69, 0.0..=1.0;
        /// The backward speed at which those behind are minded in full, so that a packed crowd does not back away, m/s.
        retreat: f32 = 0.11, 0.01..=100.0;
        /// Contact force for each metre of overlap, 1/s².
        stiffness: f32 = 80.0, 0.0..=150.0;
        /// Friction for each metre of overlap, 1/(m s).
        friction: f32 = 24.0, 0.0..=1000.0;
        /// How much narrower two opposed people make themselves, as a share.
        squeeze: f32 = 0.32, 0.0..=0.6;
        /// Sidestepping someone oncoming, m/s².
        dodge: f32 = 4.5, 0.0..=20.0;
        /// Falling in behind someone who goes the same way, when anyone is oncoming, m/s².
        following: f32 = 0.1, 0.0..=20.0;
        /// Keeping to the right when anyone is oncoming, m/s²; negative for the left.
        keep_right: f32 = 0.4, -20.0..=20.0;
        /// Sidestepping someone slower, m/s².
        overtake: f32 = 3.3, 0.0..=20.0;
        /// The random push of a blocked person, which breaks ties, m/s².
        jostling: f32 = 0.6, 0.0..=5.0;
        /// Repulsion from a wall at touching distance, m/s².
        wall_repulsion: f32 = 2.5, 0.0..=20.0;
        /// The gap at which that ends, m.
        wall_range: f32 = 0.17, 0.05..=0.5;
        /// The share by which the time gap grows when brushing a wall.
        wall_caution: f32 = 0.94, 0.0..=5.0;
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
    /// The way counts as clear from the first of these effective gaps on, and in full at the second, m.
    CLEAR_FROM: f32 = 2.0;
    CLEAR_AT: f32 = 4.5;
}

/// The sums over a walker's neighbours.
#[derive(Debug, Clone, Copy)]
struct Crowding {
    push: Vec2,
    /// Towards the walker's left.
    sidestep: f32,
    /// The same, towards those ahead who go the same way and from those who do not; and how many do not.
    drift: f32,
    oncoming: f32,
    overlap: f32,
    /// The neighbours' velocities, weighted by overlap.
    carried: Vec2,
    /// The neighbours behind less those ahead, each weighted by nearness and direction.
    backing: f32,
    /// The least effective gap ahead.
    headway: f32,
}

impl Crowding {
    const ALONE: Self = Self {
        push: Vec2::ZERO,
        sidestep: 0.0,
        drift: 0.0,
        oncoming: 0.0,
        overlap: 0.0,
        carried: Vec2::ZERO,
        backing: 0.0,
        headway: 1e3,
    };
}

impl SocialForce {
    /// The share of repulsion that is not felt from straight behind.
    #[inline(always)]
    fn unminded(&self, me: &Walker) -> f32 {
        (1.0 - self.from_behind) * (1.0 + me.body.velocity.dot(me.heading) / self.retreat).clamp(0.0, 1.0)
    }

    /// What one neighbour adds. This is the definition; `crowding` is tested against it.
    #[cfg(test)]
    fn pair(&self, me: &Walker, other: &crate::model::records::Body) -> Crowding {
        let (offset, radii) = (other.position - me.body.position, me.body.radius + other.radius);
        let distance = offset.length();
        if distance - radii >= self.reach {
            return Crowding::ALONE;
        }
        let (alike, opposed) = (me.heading.dot(other.heading), (-me.heading.dot(other.heading)).max(0.0));
        let contact = radii * (1.0 - self.squeeze * opposed);
        let (gap, cosine, left) = (distance - contact, me.heading.dot(offset) / distance, me.heading.perp_dot(offset));
        let (overlap, abreast, forward) = ((-gap).max(0.0), left.abs() / contact, other.velocity.dot(me.heading));

        let closeness = (1.0 - gap / self.repulsion_range).clamp(0.0, 1.0);
        let attention = 1.0 - self.unminded(me) * 0.5 * (1.0 - cosine);
        // Someone who waits neither repels nor is repelled, so a walker can always nudge past them.
        let walking = me.heading.length_squared() * other.heading.length_squared();
        let repulsion = self.repulsion * walking * closeness * closeness * attention;

        let in_the_way = (1.0 - abreast / 1.5).max(0.0) * cosine.max(0.0) * (1.0 - (distance - radii) / self.reach);
        let berth = BERTH - (BERTH - 1.0) * other.heading.length_squared();
        let slower = berth * (1.0 - forward / me.speed.max(0.01)).clamp(0.0, 1.0);
        let aside = KEEP_RIGHT.copysign(self.keep_right);
        let side = ((left + aside * (opposed + 1.0 - other.heading.length_squared()) + TOSS * me.jostle.x) * 10.0)
            .clamp(-1.0, 1.0);
        Crowding {
            push: -(repulsion + self.stiffness * overlap) * offset / distance,
            sidestep: -(self.dodge * opposed + self.overtake * slower) * in_the_way * side,
            drift: alike * cosine.max(0.0) * side * (1.0 - (distance - radii) / self.reach),
            oncoming: opposed * (1.0 - (distance - radii) / self.reach),
            overlap,
            carried: overlap * other.velocity,
            backing: -cosine * (1.0 - (distance - radii) / self.reach) * (1.0 - opposed),
            headway: gap
                + self.oncoming * opposed
                + self.lane_fade * (abreast - self.lane).max(0.0)
                + BEHIND_FADE * (self.ahead - cosine).max(0.0)
                + REACH_FADE * (distance - radii - 0.9 * self.reach).max(0.0),
        }
    }

    #[inline(always)]
    fn crowding<S: Simd>(&self, simd: S, me: &Walker, around: &Surroundings) -> Crowding {
        let (zero, one) = (f32x16::<S>::splat(simd, 0.0), f32x16::<S>::splat(simd, 1.0));
        let [mut push_x, mut push_y, mut sidestep, mut overlaps, mut carried_x, mut carried_y, mut backing] = [zero; 7];
        let (mut drift, mut oncoming) = (zero, zero);
        let mut headway = f32x16::<S>::splat(simd, Crowding::ALONE.headway);
        let (body, e, lanes) = (me.body, me.heading, around.lanes);
        let (strength, unminded) = (self.repulsion * e.length_squared(), self.unminded(me));
        let aside = KEEP_RIGHT.copysign(self.keep_right);
        let (per_range, per_reach, per_speed) =
            (1.0 / self.repulsion_range, 1.0 / self.reach, 1.0 / me.speed.max(0.01));
        let mut blocks = Blocks::of(around.strips);
        while let Some(two) = blocks.next_two() {
            let load = |column| two.load(simd, lanes, column);
            let (x, y) = (load(0) - body.position.x, load(1) - body.position.y);
            let (squared, radius) = (x * x + y * y, load(3));
            let (distance, radii) = (squared.max(1e-12).sqrt(), radius + body.radius);
            let apart = distance - radii;
            let mut near = two.filled(simd)
                & squared.min(radius).simd_gt(zero)
                & apart.simd_lt(self.reach)
                & (load(2) - body.height).abs().simd_lt(HEADROOM);
            for shadow in around.shadows {
                near &= !shadow.hides_lanes(simd, x, y);
            }
            let (vx, vy) = (load(4), load(5));
            let (ex, ey) = (load(6), load(7));
            let (alike, walking) = (ex * e.x + ey * e.y, ex * ex + ey * ey);
            let (opposed, nearness) = ((-alike).max(zero), near.select(one - apart * per_reach, zero));

            let contact = radii * (one - opposed * self.squeeze);
            // One division serves both reciprocals, and does not wait for the square root.
            let per_both = one / (squared.max(1e-12) * contact);
            let (per_distance, per_contact) = (per_both * contact * distance, per_both * squared.max(1e-12));
            let (gap, cosine, left) = (distance - contact, (x * e.x + y * e.y) * per_distance, y * e.x - x * e.y);
            let overlap = near.select((-gap).max(zero), zero);
            let (abreast, forward) = (left.abs() * per_contact, vx * e.x + vy * e.y);

            let closeness = (one - gap * per_range).max(zero).min(one);
            let attention = cosine * (0.5 * unminded) + (1.0 - 0.5 * unminded);
            let push = near.select(
                (closeness * closeness * attention * (walking * strength) + overlap * self.stiffness) * per_distance,
                zero,
            );
            push_x -= push * x;
            push_y -= push * y;

            let in_the_way = (one - abreast * (1.0 / 1.5)).max(zero) * cosine.max(zero) * nearness;
            let slower = (one - forward * per_speed).max(zero).min(one) * (walking * (1.0 - BERTH) + BERTH);
            let side = ((left + (opposed + one - walking) * aside + TOSS * me.jostle.x) * 10.0).max(-one).min(one);
            sidestep -= (opposed * self.dodge + slower * self.overtake) * in_the_way * side;
            drift += alike * cosine.max(zero) * nearness * side;
            oncoming += opposed * nearness;

            backing -= cosine * nearness * (one - opposed);
            overlaps += overlap;
            carried_x += overlap * vx;
            carried_y += overlap * vy;
            let effective = gap
                + opposed * self.oncoming
                + (abreast - self.lane).max(zero) * self.lane_fade
                + (-cosine + self.ahead).max(zero) * BEHIND_FADE
                + (apart - 0.9 * self.reach).max(zero) * REACH_FADE;
            headway = near.select(headway.min(effective), headway);
        }
        let touching = overlaps.simd_gt(zero).any_true();
        Crowding {
            push: Vec2::new(push_x.reduce_sum(), push_y.reduce_sum()),
            sidestep: sidestep.reduce_sum(),
            drift: drift.reduce_sum(),
            oncoming: oncoming.reduce_sum(),
            overlap: if touching { overlaps.reduce_sum() } else { 0.0 },
            carried: if touching { Vec2::new(carried_x.reduce_sum(), carried_y.reduce_sum()) } else { Vec2::ZERO },
            backing: backing.reduce_sum(),
            headway: headway.reduce_min(),
        }
    }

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

    /// `brushing` goes from 0, clear of walls, to 1.
    #[inline(always)]
    fn speed_in_crowd(&self, me: &Walker, crowding: &Crowding, brushing: f32) -> f32 {
        // Where a crowd thins out ahead, as at a door, people close up. In an even crowd this cancels.
        let (headway, urged) =
            (crowding.headway, self.urging * crowding.backing.min(self.most_urging).max(-self.most_urging));
        let time_gap = self.time_gap * (1.0 - self.panic_haste * me.body.panic) * (1.0 + self.wall_caution * brushing);
        let following = (headway - self.standoff + urged) / time_gap;
        let pushing = (self.creep + self.panic_push * me.body.panic) * (1.0 + headway / FULL_SQUEEZE).clamp(0.0, 1.0);
        me.speed.min(following.max(pushing))
    }

    /// In two loops, so that nobody's stride has to wait for the sums just before it.
    #[inline(always)]
    fn strides_with<S: Simd>(&self, simd: S, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        let mut sums = [Crowding::ALONE; BATCH];
        for ((sum, me), around) in sums.iter_mut().zip(walkers).zip(around) {
            *sum = self.crowding(simd, me, around);
        }
        for (((stride, sum), me), around) in strides.iter_mut().zip(&sums).zip(walkers).zip(around) {
            *stride = self.stride_in(sum, me, around);
        }
    }

    #[inline(always)]
    fn stride_in(&self, crowding: &Crowding, me: &Walker, around: &Surroundings) -> Stride {
        let (off_walls, brushing) =
            if around.shadows.is_empty() { (Vec2::ZERO, 0.0) } else { self.wall_push(me, around.shadows) };
        let speed = self.speed_in_crowd(me, crowding, brushing);
        let blocked = (me.speed - speed) / me.speed.max(0.01);
        let clear = ((crowding.headway - CLEAR_FROM) * (1.0 / (CLEAR_AT - CLEAR_FROM))).clamp(0.0, 1.0);
        let veering = me.heading.perp_dot(me.body.velocity) * (1.0 / self.turning - 1.0 / self.relaxation).max(0.0);
        let acceleration = (speed * me.heading - me.body.velocity) / self.relaxation
            + crowding.push
            + (crowding.sidestep - clear * veering
                + (self.following * crowding.drift - self.keep_right) * (WARY * crowding.oncoming).min(1.0))
                * me.heading.perp()
            + self.jostling * blocked * me.jostle
            + self.friction * crowding.carried
            + off_walls;
        // Friction is taken implicitly, which is stable at any overlap.
        let velocity = (me.body.velocity + acceleration * me.step) / (1.0 + self.friction * crowding.overlap * me.step);
        Stride {
            velocity: velocity.clamp_length_max(me.speed.max(FASTEST_SHOVE)),
            pressure: self.stiffness * crowding.overlap,
        }
    }
}

impl Motion for SocialForce {
    fn reach(&self) -> f32 {
        self.reach
    }

    fn stride(&self, me: &Walker, around: &Surroundings) -> Stride {
        self.stride_in(&dispatch!(around.lanes.level, simd => self.crowding(simd, me, around)), me, around)
    }

    fn strides(&self, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        dispatch!(around[0].lanes.level, simd => self.strides_with(simd, walkers, around, strides));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::assert_near;
    use crate::model::motion::lanes::Lanes;
    use crate::model::random::Dice;
    use crate::model::records::{Body, unit};

    fn walker(body: &Body) -> Walker<'_> {
        Walker { body, heading: body.heading, speed: 1.3, jostle: Vec2::ZERO, step: 0.05 }
    }

    #[test]
    fn the_gap_ahead_sets_the_speed_and_panic_shortens_it() {
        let model = SocialForce { time_gap: 0.8, standoff: 0.0, urging: 0.0, panic_haste: 0.5, ..Default::default() };
        let calm = Body { radius: 0.2, heading: Vec2::X, ..Default::default() };
        let headway = &model.pair(&walker(&calm), &Body { position: Vec2::new(0.8, 0.0), ..calm });
        assert_near(model.speed_in_crowd(&walker(&calm), headway, 0.0), 0.5, 1e-6);
        assert_near(model.speed_in_crowd(&walker(&Body { panic: 1.0, ..calm }), headway, 0.0), 1.0, 1e-6);
    }

    #[test]
    fn every_vector_width_agrees_with_the_sum_over_all_pairs() {
        let model = SocialForce::default();
        let bodies: Vec<Body> = (0..61)
            .map(|id| Dice::new(3, id, 0))
            .map(|dice| Body {
                position: dice.square(0) * 2.0,
                velocity: dice.square(2),
                heading: unit(dice.square(4)),
                radius: 0.15 + 0.1 * dice.uniform(6),
                ..Default::default()
            })
            .collect();
        let mut lanes = Lanes::with_room_for(bodies.len());
        bodies.iter().enumerate().for_each(|(slot, body)| lanes.set(slot, Lanes::row_of(body)));
        for level in [fearless_simd::Level::new(), fearless_simd::Level::baseline()] {
            for body in &bodies {
                let me = walker(body);
                let shadows: Vec<Shadow> =
                    Shadow::of(Vec2::new(0.5, -1.0) - body.position, Vec2::new(0.5, 1.0) - body.position, true)
                        .into_iter()
                        .collect();
                let seen =
                    bodies.iter().filter(|other| *other != body && !shadows[0].hides(other.position - body.position));
                let pairs: Vec<Crowding> = seen.map(|other| model.pair(&me, other)).collect();
                let around =
                    Surroundings { lanes: &lanes, bodies: &bodies, strips: &[0..7, 7..7, 7..61], shadows: &shadows };
                let fast = dispatch!(level, simd => model.crowding(simd, &me, &around));
                let terms: [fn(&Crowding) -> f32; 9] = [
                    |c| c.drift,
                    |c| c.oncoming,
                    |c| c.push.x,
                    |c| c.push.y,
                    |c| c.sidestep,
                    |c| c.overlap,
                    |c| c.carried.x,
                    |c| c.carried.y,
                    |c| c.backing,
                ];
                for term in terms {
                    assert_near(term(&fast), pairs.iter().map(|pair| f64::from(term(pair))).sum::<f64>() as f32, 1e-4);
                }
                assert_near(fast.headway, pairs.iter().map(|pair| pair.headway).fold(1e3, f32::min), 1e-4);
            }
        }
    }
}
