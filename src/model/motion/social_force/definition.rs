//! The model for one walker and one pair, as plainly as it can be written. The engine's `wide.rs` is tested against it.

use super::*;
use crate::model::assert_near;
use crate::model::motion::lanes::Discs;
use crate::model::random::Dice;
use crate::model::records::{Body, unit};
use fearless_simd::Level;

/// The sums over a walker's neighbours.
#[derive(Debug, Clone, Copy)]
struct Crowding {
    push: Vec2,
    /// The forward push that `push` lacks, since those behind are minded less.
    unfelt: f32,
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
        unfelt: 0.0,
        sidestep: 0.0,
        drift: 0.0,
        oncoming: 0.0,
        overlap: 0.0,
        carried: Vec2::ZERO,
        backing: 0.0,
        headway: NO_ONE_AHEAD,
    };
}

impl Crowding {
    /// In double precision.
    fn sum_of(pairs: &[Self]) -> Self {
        let sum = |term: fn(&Self) -> f32| pairs.iter().map(|pair| f64::from(term(pair))).sum::<f64>() as f32;
        Self {
            push: Vec2::new(sum(|it| it.push.x), sum(|it| it.push.y)),
            unfelt: sum(|it| it.unfelt),
            sidestep: sum(|it| it.sidestep),
            drift: sum(|it| it.drift),
            oncoming: sum(|it| it.oncoming),
            overlap: sum(|it| it.overlap),
            carried: Vec2::new(sum(|it| it.carried.x), sum(|it| it.carried.y)),
            backing: sum(|it| it.backing),
            headway: pairs.iter().map(|it| it.headway).fold(NO_ONE_AHEAD, f32::min),
        }
    }
}

impl SocialForce {
    /// What one neighbour adds.
    fn pair(&self, me: &Walker, other: &Body) -> Crowding {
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
        let unminded = (1.0 - self.from_behind) * 0.5 * (1.0 - cosine);
        // Someone who waits neither repels nor is repelled, so a walker can always nudge past them.
        let walking = me.heading.length_squared() * other.heading.length_squared();
        let repulsion = self.repulsion * walking * closeness * closeness;

        let in_the_way = (1.0 - abreast / 1.5).max(0.0) * cosine.max(0.0) * (1.0 - (distance - radii) / self.reach);
        let berth = BERTH - (BERTH - 1.0) * other.heading.length_squared();
        let slower = berth * (1.0 - forward / me.speed.max(0.01)).clamp(0.0, 1.0);
        let aside = KEEP_RIGHT.copysign(self.keep_right);
        let side = ((left + aside * (opposed + 1.0 - other.heading.length_squared()) + TOSS * me.jostle.x) * 10.0)
            .clamp(-1.0, 1.0);
        Crowding {
            push: -(repulsion * (1.0 - unminded) + self.stiffness * overlap) * offset / distance,
            unfelt: -repulsion * unminded * cosine,
            sidestep: -(self.dodge * opposed + self.overtake * slower) * in_the_way * side,
            drift: alike * cosine.max(0.0) * side * (1.0 - (distance - radii) / self.reach),
            oncoming: opposed * (1.0 - (distance - radii) / self.reach),
            overlap,
            carried: overlap * other.velocity,
            backing: -cosine * (1.0 - (distance - radii) / self.reach) * (1.0 - opposed),
            headway: gap
                + self.oncoming * opposed
                + self.anticipation * (1.0 - opposed) * (forward - me.body.velocity.dot(me.heading))
                + self.lane_fade * (abreast - self.lane).max(0.0)
                + BEHIND_FADE * (self.ahead - cosine).max(0.0)
                + REACH_FADE * (distance - radii - 0.9 * self.reach).max(0.0),
        }
    }

    /// `brushing` goes from 0, clear of walls, to 1.
    fn speed_in_crowd(&self, me: &Walker, crowding: &Crowding, brushing: f32) -> f32 {
        // Where a crowd thins out ahead, as at a door, people close up. In an even crowd this cancels.
        let (headway, urged) =
            (crowding.headway, self.urging * crowding.backing.min(self.most_urging).max(-self.most_urging));
        let time_gap = self.time_gap * (1.0 - self.panic_haste * me.body.panic) * (1.0 + self.wall_caution * brushing);
        let following = (headway - self.standoff + urged) / time_gap;
        let pushing = (self.creep + self.panic_push * me.body.panic) * (1.0 + headway / FULL_SQUEEZE).clamp(0.0, 1.0);
        me.speed.min(following.max(pushing) * if me.on_stairs { self.stair_pace } else { 1.0 })
    }

    fn stride_in(&self, crowding: &Crowding, me: &Walker, around: &Surroundings) -> Stride {
        let (off_walls, brushing) = self.wall_push(me, around.shadows);
        let speed = self.speed_in_crowd(me, crowding, brushing);
        let blocked = (me.speed - speed) / me.speed.max(0.01);
        let clear = ((crowding.headway - CLEAR_FROM) / (CLEAR_AT - CLEAR_FROM)).clamp(0.0, 1.0);
        let veering = me.heading.perp_dot(me.body.velocity) * (1.0 / self.turning - 1.0 / self.relaxation).max(0.0);
        // Not minding those behind may cancel the drive, and no more, or a packed crowd would back away.
        let drive = (speed / self.relaxation).max(crowding.unfelt);
        let (wary, stalled) =
            ((WARY * crowding.oncoming).min(1.0), (1.0 - me.body.velocity.dot(me.heading).abs() / STALLED).max(0.0));
        let acceleration = drive * me.heading - me.body.velocity / self.relaxation
            + crowding.push
            + (crowding.sidestep - clear * veering + (self.following * crowding.drift - self.keep_right) * wary)
                * me.heading.perp()
            + self.jostling * blocked * (1.0 + IMPATIENCE * wary * stalled) * me.jostle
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

fn walker(body: &Body) -> Walker<'_> {
    let (on_stairs, jostle) = (body.id % 5 == 4, Dice::new(4, body.id, 0).square(0));
    Walker { body, heading: body.heading, speed: 1.3, on_stairs, jostle, step: 0.05 }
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
fn every_vector_width_agrees_with_the_definition_over_all_pairs() {
    let model = SocialForce::default();
    for (spread, level) in [1.8, 3.0, 6.0].into_iter().flat_map(|it| [(it, Level::new()), (it, Level::baseline())]) {
        let body = |(id, dice): (u32, Dice)| Body {
            id,
            position: dice.square(0) * spread,
            velocity: dice.square(2),
            heading: if id % 9 == 0 { Vec2::ZERO } else { unit(dice.square(4) + 0.7) },
            radius: 0.15 + 0.1 * dice.uniform(6),
            panic: dice.uniform(7),
            ..Default::default()
        };
        let bodies: Vec<Body> = (0..61).map(|id| (id, Dice::new(3, id, 0))).map(body).collect();
        let (mut discs, mut strides) = (Discs::with_room_for(bodies.len()), [Stride::default(); 61]);
        discs.fill(&bodies);
        let partition = |body: &Body| {
            [Shadow::of(Vec2::new(0.5, -1.0) - body.position, Vec2::new(0.5, 1.0) - body.position, true).unwrap()]
        };
        let (walkers, shadows): (Vec<Walker>, Vec<_>) = bodies.iter().map(|it| (walker(it), partition(it))).unzip();
        let around: Vec<Surroundings> = shadows
            .iter()
            .map(|shadows| Surroundings { discs: &discs, bodies: &bodies, strips: &[0..7, 7..7, 7..61], shadows })
            .collect();
        model.strides_at(level, &walkers, &around, &mut strides);
        for ((me, around), fast) in walkers.iter().zip(&around).zip(strides) {
            let seen = |it: &&Body| *it != me.body && !around.shadows[0].hides(it.position - me.body.position);
            let pairs: Vec<Crowding> = bodies.iter().filter(seen).map(|other| model.pair(me, other)).collect();
            let plain = model.stride_in(&Crowding::sum_of(&pairs), me, around);
            assert_near(fast.velocity.distance(plain.velocity), 0.0, 2e-5);
            assert_near(fast.pressure, plain.pressure, 1e-4);
        }
    }
}
