//! The model for sixteen walkers at once, one to a lane. It follows `definition.rs` term by term.

use super::*;
use crate::model::motion::BATCH;
use crate::model::motion::lanes::{Vec2s, WIDEST, side_by_side};
use crate::model::records::Body;
use fearless_simd::{Level, dispatch, f32x16, prelude::*};
use std::cell::RefCell;

thread_local!(static SLOTS: RefCell<Vec<i32>> = RefCell::default());

struct Walkers<S: Simd> {
    position: Vec2s<S>,
    velocity: Vec2s<S>,
    heading: Vec2s<S>,
    jostle: Vec2s<S>,
    radius: f32x16<S>,
    speed: f32x16<S>,
    per_speed: f32x16<S>,
    panic: f32x16<S>,
    on_stairs: f32x16<S>,
    step: f32,
}

struct Crowding<S: Simd> {
    push: Vec2s<S>,
    carried: Vec2s<S>,
    unfelt: f32x16<S>,
    sidestep: f32x16<S>,
    drift: f32x16<S>,
    oncoming: f32x16<S>,
    overlap: f32x16<S>,
    backing: f32x16<S>,
    headway: f32x16<S>,
}

impl<S: Simd> Walkers<S> {
    #[inline(always)]
    fn of(simd: S, walkers: &[Walker]) -> Self {
        let mut columns = [[0.0; WIDEST]; 7];
        for (lane, me) in walkers.iter().enumerate().take(WIDEST) {
            let row =
                [me.heading.x, me.heading.y, me.jostle.x, me.jostle.y, me.speed, me.body.panic, me.on_stairs.into()];
            columns.iter_mut().zip(row).for_each(|(column, value)| column[lane] = value);
        }
        let [x, y, _, radius, vx, vy, ..] = side_by_side(simd, |lane| walkers[lane.min(walkers.len() - 1)].body);
        let column = |index: usize| f32x16::from_slice(simd, &columns[index]);
        Self {
            position: Vec2s { x, y },
            velocity: Vec2s { x: vx, y: vy },
            heading: Vec2s { x: column(0), y: column(1) },
            jostle: Vec2s { x: column(2), y: column(3) },
            radius,
            speed: column(4),
            per_speed: f32x16::splat(simd, 1.0) / column(4).max(0.01),
            panic: column(5),
            on_stairs: column(6),
            step: walkers[0].step,
        }
    }
}

#[inline(always)]
fn saturate<S: Simd>(value: f32x16<S>) -> f32x16<S> {
    value.max(0.0).min(1.0)
}

impl SocialForce {
    pub(super) fn strides_at(&self, level: Level, walkers: &[Walker], around: &[Surroundings], strides: &mut [Stride]) {
        SLOTS.with_borrow_mut(
            |slots| dispatch!(level, simd => self.strides_with(simd, walkers, around, slots, strides)),
        );
    }

    #[inline(always)]
    fn strides_with<S: Simd>(
        &self,
        simd: S,
        walkers: &[Walker],
        around: &[Surroundings],
        slots: &mut Vec<i32>,
        strides: &mut [Stride],
    ) {
        let (mut starts, mut most) = ([0; BATCH + 1], 0);
        for (index, (me, around)) in walkers.iter().zip(around).enumerate() {
            starts[index + 1] = around.list_near(simd, me, self.reach, slots, starts[index]);
            most = most.max(starts[index + 1] - starts[index]);
        }
        // A lane that has run out of neighbours reads on, and must find slots that exist.
        let end = starts[walkers.len()];
        starts[walkers.len()..].fill(end);
        slots.resize(slots.len().max(end + most), 0);
        slots[end..end + most].fill(0);

        for (first, walkers) in (0..).step_by(WIDEST).zip(walkers.chunks(WIDEST)) {
            let (me, mut walls) = (Walkers::of(simd, walkers), [[0.0; WIDEST]; 3]);
            for (lane, (me, around)) in walkers.iter().zip(&around[first..]).enumerate() {
                if !around.shadows.is_empty() {
                    let (push, brushing) = self.wall_push(me, around.shadows);
                    (walls[0][lane], walls[1][lane], walls[2][lane]) = (push.x, push.y, brushing);
                }
            }
            let crowding = self.crowding(simd, &me, around[0].bodies, slots, &starts[first..][..=WIDEST]);
            let wall = |index: usize| f32x16::from_slice(simd, &walls[index]);
            let velocity = self.velocities(simd, &me, &crowding, Vec2s { x: wall(0), y: wall(1) }, wall(2));
            let (x, y, pressure) =
                (velocity.x.to_array(), velocity.y.to_array(), (crowding.overlap * self.stiffness).to_array());
            for (lane, stride) in strides[first..].iter_mut().enumerate().take(WIDEST) {
                *stride = Stride { velocity: Vec2::new(x[lane], y[lane]), pressure: pressure[lane] };
            }
        }
    }

    /// Each round takes the next neighbour of every walker. So nothing is spent on those out of reach, and a sum has
    /// the same order at any vector width.
    #[inline(always)]
    fn crowding<S: Simd>(
        &self,
        simd: S,
        me: &Walkers<S>,
        bodies: &[Body],
        slots: &[i32],
        starts: &[usize],
    ) -> Crowding<S> {
        let (zero, one) = (f32x16::<S>::splat(simd, 0.0), f32x16::<S>::splat(simd, 1.0));
        let (my_forward, strength) = (me.velocity.dot(me.heading), me.heading.dot(me.heading) * self.repulsion);
        let (aside, per_range, per_reach) =
            (KEEP_RIGHT.copysign(self.keep_right), 1.0 / self.repulsion_range, 1.0 / self.reach);
        let counts = f32x16::from_fn(simd, |lane| (starts[lane + 1] - starts[lane]) as i32 as f32);
        let (rounds, mut lists) = (counts.reduce_max() as usize, [&slots[..0]; WIDEST]);
        lists.iter_mut().zip(starts).for_each(|(list, &start)| *list = &slots[start..][..rounds]);
        let mut sum = Crowding {
            push: Vec2s { x: zero, y: zero },
            carried: Vec2s { x: zero, y: zero },
            unfelt: zero,
            sidestep: zero,
            drift: zero,
            oncoming: zero,
            overlap: zero,
            backing: zero,
            headway: zero + NO_ONE_AHEAD,
        };
        for round in 0..rounds {
            let [x, y, _, radius, vx, vy, ex, ey] =
                side_by_side(simd, |lane| &bodies[lists[lane][round] as u32 as usize]);
            let (offset, velocity, heading) =
                (Vec2s { x, y } - me.position, Vec2s { x: vx, y: vy }, Vec2s { x: ex, y: ey });
            let (near, radii, squared) =
                (counts.simd_gt(round as i32 as f32), radius + me.radius, offset.dot(offset).max(1e-12));
            let (distance, alike, walking) = (squared.sqrt(), heading.dot(me.heading), heading.dot(heading));
            let (apart, opposed) = (distance - radii, (-alike).max(zero));
            let nearness = near.select(apart.mul_add(-per_reach, one), zero);

            let contact = (radii * opposed.mul_add(-self.squeeze, one)).max(1e-3);
            // One division serves both reciprocals, and does not wait for the square root.
            let per_both = one / (squared * contact);
            let (per_distance, per_contact) = (per_both * (contact * distance), per_both * squared);
            let (gap, left, cosine) =
                (distance - contact, me.heading.perp_dot(offset), offset.dot(me.heading) * per_distance);
            let (overlap, abreast, forward) =
                (near.select((-gap).max(zero), zero), left.abs() * per_contact, velocity.dot(me.heading));

            let closeness = saturate(gap.mul_add(-per_range, one));
            let repulsion = near.select(closeness * closeness * (walking * strength), zero);
            let unminded = repulsion * (0.5 - 0.5 * self.from_behind) * (one - cosine);
            sum.push = offset.mul_add((unminded - overlap.mul_add(self.stiffness, repulsion)) * per_distance, sum.push);
            sum.unfelt -= unminded * cosine;

            let in_front = cosine.max(zero) * nearness;
            let in_the_way = abreast.mul_add(-1.0 / 1.5, one).max(zero) * in_front;
            let slower = saturate(one - forward * me.per_speed) * walking.mul_add(1.0 - BERTH, BERTH);
            let side =
                ((opposed + one - walking).mul_add(aside, me.jostle.x.mul_add(TOSS, left)) * 10.0).max(-one).min(one);
            sum.sidestep -= opposed.mul_add(self.dodge, slower * self.overtake) * side * in_the_way;
            sum.drift = (alike * side).mul_add(in_front, sum.drift);
            sum.oncoming = opposed.mul_add(nearness, sum.oncoming);

            sum.backing -= cosine * (nearness * (one - opposed));
            (sum.overlap, sum.carried) = (sum.overlap + overlap, velocity.mul_add(overlap, sum.carried));
            let mut effective = opposed.mul_add(self.oncoming, gap);
            effective = ((one - opposed) * (forward - my_forward)).mul_add(self.anticipation, effective);
            effective = (apart - 0.9 * self.reach).max(zero).mul_add(REACH_FADE, effective);
            effective = (abreast - self.lane).max(zero).mul_add(self.lane_fade, effective);
            effective = (-cosine + self.ahead).max(zero).mul_add(BEHIND_FADE, effective);
            sum.headway = near.select(sum.headway.min(effective), sum.headway);
        }
        sum
    }

    #[inline(always)]
    fn velocities<S: Simd>(
        &self,
        simd: S,
        me: &Walkers<S>,
        crowding: &Crowding<S>,
        off_walls: Vec2s<S>,
        brushing: f32x16<S>,
    ) -> Vec2s<S> {
        let (one, headway, per_relaxation) = (f32x16::<S>::splat(simd, 1.0), crowding.headway, 1.0 / self.relaxation);
        let urged = crowding.backing.min(self.most_urging).max(-self.most_urging) * self.urging;
        let time_gap = (one - me.panic * self.panic_haste) * (one + brushing * self.wall_caution) * self.time_gap;
        let following = (headway - self.standoff + urged) / time_gap;
        let pushing = (me.panic * self.panic_push + self.creep) * saturate(one + headway * (1.0 / FULL_SQUEEZE));
        let speed = me.speed.min(following.max(pushing) * (one + me.on_stairs * (self.stair_pace - 1.0)));

        let blocked = (me.speed - speed) * me.per_speed;
        let clear = saturate((headway - CLEAR_FROM) * (1.0 / (CLEAR_AT - CLEAR_FROM)));
        let veering = me.heading.perp_dot(me.velocity) * (1.0 / self.turning - per_relaxation).max(0.0);
        let (wary, stalled) =
            ((crowding.oncoming * WARY).min(1.0), (one - me.velocity.dot(me.heading).abs() * (1.0 / STALLED)).max(0.0));
        let seeking_lane = (crowding.drift * self.following - self.keep_right) * wary;
        let acceleration = me.heading * (speed * per_relaxation).max(crowding.unfelt)
            - me.velocity * (one * per_relaxation)
            + crowding.push
            + me.heading.perp() * (crowding.sidestep - clear * veering + seeking_lane)
            + me.jostle * (blocked * self.jostling * (one + wary * stalled * IMPATIENCE))
            + crowding.carried * (one * self.friction)
            + off_walls;
        let velocity = (me.velocity + acceleration * (one * me.step))
            * (one / (one + crowding.overlap * (self.friction * me.step)));
        velocity * (me.speed.max(FASTEST_SHOVE) / velocity.dot(velocity).sqrt().max(1e-6)).min(1.0)
    }
}
