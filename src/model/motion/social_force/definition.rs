//! The model for one walker and one pair, as plainly as it can be written. The engine's `wide.rs` is tested against it.

use super::walls::Walls;
use super::*;
use crate::model::assert_near;
use crate::model::motion::lanes::Discs;
use crate::model::random::Dice;
use crate::model::records::{Body, pack, unit};
use crate::model::sight::Occluder;
use fearless_simd::Level;

/// The sums over a walker's neighbours.
#[derive(Debug, Clone, Copy, Default)]
struct Crowding {
    /// The neighbours ahead, each weighted by nearness and direction; and of that, what is oncoming.
    ahead: f32,
    against: f32,
    /// Weighted alike: those behind less those ahead, and those ahead on the left less those on the right.
    backing: f32,
    leftward: f32,
    /// The least effective gap ahead.
    headway: f32,
    /// Towards the walker's left.
    sidestep: f32,
    /// The same, towards those ahead who go the same way and from those who do not; and how many do not.
    drift: f32,
    oncoming: f32,
    /// The contacts as vectors, as sizes, and as vectors at twice their angle, so that opposite ones add up.
    push: Vec2,
    squeeze: f32,
    axis: Vec2,
    /// How much stiffer than `stiffness` the contacts have become.
    hardness: f32,
    overlap: f32,
    /// The neighbours' velocities, weighted by overlap.
    carried: Vec2,
}

fn saturate(value: f32) -> f32 {
    value.clamp(0.0, 1.0)
}

fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

fn doubled_angle(direction: Vec2) -> Vec2 {
    direction.rotate(direction)
}

impl SocialForce {
    /// From 0 in the open to 1 between walls that leave room for one only.
    fn in_file(&self, me: &Walker, walls: &Walls) -> f32 {
        saturate((self.open_way - walls.width / me.body.radius) / (self.open_way - self.single_file))
    }

    /// From 0 where both shoulders rub on walls to 1.
    fn free(me: &Walker, walls: &Walls) -> f32 {
        saturate((walls.width / me.body.radius - SHOULDERS_RUB) / (SHOULDERS_FREE - SHOULDERS_RUB))
    }

    fn crowding_among<'a>(&self, me: &Walker, walls: &Walls, others: impl IntoIterator<Item = &'a Body>) -> Crowding {
        let mut sum = Crowding { headway: NO_ONE_AHEAD, ..Default::default() };
        let lane = self.lane + self.wall_lane * self.in_file(me, walls);
        for other in others {
            self.add_pair(&mut sum, me, lane, other);
        }
        sum
    }

    fn add_pair(&self, sum: &mut Crowding, me: &Walker, lane: f32, other: &Body) {
        let (offset, radii) = (other.position - me.body.position, me.body.radius + other.radius);
        let distance = offset.length();
        if distance - radii >= self.reach {
            return;
        }
        let towards = offset / distance;
        let alike = me.heading.dot(other.heading);
        let opposed = (-alike).max(0.0);
        // Someone who has not set off has no heading.
        let walking = other.heading.length_squared();
        let nearness = 1.0 - (distance - radii) / self.reach;
        let contact = radii * (1.0 - self.squeeze * opposed);
        let gap = distance - contact;
        let left = me.heading.perp_dot(offset);
        let (cosine, sine) = (me.heading.dot(towards), left / distance);
        let facing = -other.heading.dot(towards);
        let abreast = left.abs() / contact;
        let forward = other.velocity.dot(me.heading);

        let in_front = cosine.max(0.0) * nearness;
        sum.ahead += in_front;
        sum.against += in_front * opposed;
        sum.backing -= cosine * nearness * (1.0 - opposed);
        sum.leftward += in_front * sine;

        // Of two whose ways join, only the one who is further back yields.
        let not_ahead = (self.ahead - cosine).max((facing - cosine) * (1.0 - opposed)).max(0.0);
        let effective = gap
            + self.oncoming * opposed
            + self.anticipation * (1.0 - opposed) * (forward - me.body.velocity.dot(me.heading))
            + self.lane_fade * (abreast - lane).max(0.0)
            + BEHIND_FADE * not_ahead
            + REACH_FADE * (distance - radii - 0.9 * self.reach).max(0.0);
        sum.headway = sum.headway.min(effective);

        let closeness = saturate(1.0 - gap / self.repulsion_range);
        let minded = 1.0 - (1.0 - self.from_behind) * 0.5 * (1.0 - cosine);
        // Two who pass on either side of a stair's well are opposed, and do not meet.
        let meeting = opposed * saturate(2.0 * cosine.min(facing));
        let in_the_way = (1.0 - abreast / 1.5).max(0.0) * in_front;
        let slower = (BERTH - (BERTH - 1.0) * walking) * saturate(1.0 - forward / me.speed.max(0.01));
        let aside = KEEP_RIGHT.copysign(self.keep_right);
        let side = ((left + aside * (opposed + 1.0 - walking) + TOSS * me.jostle.x) * 10.0).clamp(-1.0, 1.0);
        sum.sidestep -= self.repulsion * walking * closeness * closeness * minded * sine
            + (self.dodge * meeting + self.overtake * slower) * in_the_way * side;
        sum.drift += alike * side * in_front;
        sum.oncoming += meeting * nearness;

        if gap < 0.0 {
            let overlap = (-gap).min(DEEPEST * contact);
            let strain = overlap / (contact * self.softness);
            let force = self.stiffness * overlap * (1.0 + strain * strain);
            sum.push -= force * towards;
            sum.squeeze += force;
            sum.axis += force * doubled_angle(towards);
            sum.hardness += 3.0 * self.stiffness * strain * strain;
            sum.overlap += overlap;
            sum.carried += overlap * other.velocity;
        }
    }

    /// The speed that a density allows, of which `oncoming` people/m² are oncoming.
    fn speed_in_density(&self, me: &Walker, own: f32, density: f32, oncoming: f32) -> f32 {
        let (urgency, patience) = (me.body.urgency().max(0.0), (-me.body.urgency()).max(0.0));
        let for_haste =
            self.urgent_tolerance * urgency * (density.min(self.urgent_density) - self.tolerated_density).max(0.0);
        let tolerated = (self.tolerated_density + for_haste) * (1.0 - WAITING_ROOM * patience) * self.room(me);
        let fullness = density / tolerated;
        let for_excess = self.jamming * (density - tolerated).max(0.0) * fullness;
        let for_oncoming = self.oncoming_hindrance * oncoming.min(self.most_oncoming);
        // The seconds that the crowd adds to a metre.
        let delay = self.care(me) * (self.hindrance * density + for_excess + for_oncoming);
        saturate((JAM - fullness) / JAM_FADE) * own / (1.0 + own * delay)
    }

    /// From 1 for someone who is not pressed to 0 at the force at which they stop pressing on.
    fn willing(&self, me: &Walker) -> f32 {
        let bearable = mix(CALM_FORCE, self.breathless, me.body.urgency().max(0.0).powi(2));
        saturate(1.0 - me.body.pressure * self.newtons_per_pressure() / bearable)
    }

    /// The speed that the person ahead allows, or at which the walker presses on regardless.
    fn speed_behind(&self, me: &Walker, headway: f32, walls: &Walls) -> f32 {
        let (urgency, patience) = (me.body.urgency().max(0.0), (-me.body.urgency()).max(0.0));
        let for_pace = 1.0 - (self.briskness * (me.speed - USUAL_SPEED)).clamp(-BRISKEST, BRISKEST);
        let for_urgency = 1.0 + urgency * mix(self.wedging, -self.panic_haste, Self::free(me, walls));
        let for_walls = 1.0 + self.wall_caution * self.in_file(me, walls);
        let time_gap = self.time_gap * self.care(me) * for_pace * for_urgency * for_walls;
        let following = (headway - self.standoff - WAITING_GAP * patience) / time_gap;
        let nudging = self.creep * (1.0 - patience) * saturate(1.0 + headway / NUDGE);
        let pressing = self.panic_push * urgency * mix(WEDGED_PUSH, 1.0, Self::free(me, walls));
        following.max(self.willing(me) * (nudging + pressing))
    }

    /// The velocity that the walker wants.
    fn wish(&self, me: &Walker, crowding: &Crowding, walls: &Walls) -> Vec2 {
        let (urgency, patience) = (me.body.urgency().max(0.0), (-me.body.urgency()).max(0.0));
        let wary = (WARY * crowding.oncoming).min(1.0);

        // The weights of `ahead` add up to about sight³ / (3 reach) over an even crowd of 1/m².
        let sight = self.reach + 2.0 * me.body.radius;
        let per_area = 3.0 * self.reach / sight.powi(3);
        let in_view = 1.0 - self.wall_crowding * (walls.hidden_left + walls.hidden_right);
        let per_view = per_area / in_view.max(mix(self.least_view, self.urgent_view, urgency * Self::free(me, walls)));
        // Where a crowd thins out ahead, as at a door, people close up. In an even crowd this cancels.
        let urged = self.urging * crowding.backing.clamp(-self.most_urging, self.most_urging);
        let in_front = crowding.ahead - (1.0 - self.oncoming_share) * crowding.against;
        let density = (in_front * per_view - urged * per_area).max(0.0);

        let own =
            me.speed.min(self.sideways_speed + self.unturning * (walls.width - BODY_DEPTH * me.body.radius).max(0.0));
        // However dense it is, people edge on among the oncoming, or two streams would lock.
        let flowing =
            self.speed_in_density(me, own, density, crowding.against * per_view).max(own.min(wary * self.creep));
        // A calm person who is pressed does not shoulder their way: first not sideways, and then not ahead either.
        // Between near walls there is no other way to get through.
        let shouldering = self.willing(me).max(urgency).max(self.in_file(me, walls));
        let speed = saturate(2.0 * shouldering) * flowing.min(self.speed_behind(me, crowding.headway, walls));

        let emptier = crowding.leftward * per_area + (walls.hidden_left - walls.hidden_right) * density * HIDDEN_SINE;
        let seeking_lane = (self.following * crowding.drift - self.keep_right) * wary;
        let steering = crowding.sidestep + walls.sidestep + seeking_lane - self.spreading * emptier;
        // Nobody steps aside faster than they could walk, so a crowd that stands is still.
        let nimble = shouldering * mix(flowing, speed, patience).max(own.min(wary * DODGING));
        let sideways = (steering * self.relaxation).clamp(-nimble, nimble);

        let stalled = (1.0 - me.body.velocity.dot(me.heading).abs() / STALLED).max(0.0);
        let restless = shouldering * (flowing - speed) * (1.0 - patience)
            + shouldering * IMPATIENCE * wary * stalled * own.min(1.0)
            + urgency * (own - speed) / me.speed.max(0.01);
        let wanted =
            speed * me.heading + sideways * me.heading.perp() + self.jostling * self.relaxation * restless * me.jostle;
        wanted.clamp_length_max(own) * saturate(wanted.length() / SLOWEST - 1.0)
    }

    fn move_body(&self, me: &Walker, crowding: &Crowding, walls: &Walls, wanted: Vec2) -> Stride {
        let relaxation = self.relaxation * (1.0 - (self.quickness * (me.speed - USUAL_SPEED)).clamp(0.0, BRISKEST));
        let lag = wanted - me.body.velocity;
        // Like dry friction, the push of the feet hardly depends on the lag.
        let grip = me.body.urgency().max(0.0).powi(2) * self.strength / BODY_MASS / lag.length().max(FULL_PUSH_SPEED);
        let clear = saturate((crowding.headway - CLEAR_FROM) / (CLEAR_AT - CLEAR_FROM));
        let veering = me.heading.perp_dot(me.body.velocity) * (1.0 / self.turning - 1.0 / relaxation).max(0.0);
        let feet = lag * (grip + 1.0 / relaxation) - clear * veering * me.heading.perp();
        let friction = self.friction * (crowding.carried - crowding.overlap * me.body.velocity);
        // The stiff terms are taken implicitly. That is stable at any overlap, and leaves a balance of forces as it is.
        let damping = self.friction * crowding.overlap + grip + 0.5 * crowding.hardness * me.step;
        let velocity = me.body.velocity + (feet + crowding.push + friction) * me.step / (1.0 + damping * me.step);
        let unaided = (me.body.velocity + lag * me.step / relaxation).length();
        let fastest = mix(unaided.max(WEDGED_SHOVE), me.speed.max(FASTEST_SHOVE), Self::free(me, walls));

        let (mut squeeze, mut axis, mut unbalanced) =
            (crowding.squeeze, crowding.axis, feet + crowding.push + friction);
        for leaning in walls.leaning {
            // A wall gives back what the body is pressed against it with. One's own feet press nobody against it.
            let pressed = crowding.push.dot(leaning);
            let from_wall = (pressed + feet.dot(leaning)).min(2.0 * pressed).max(0.0);
            squeeze += from_wall * leaning.length_squared();
            axis += from_wall * doubled_angle(leaning);
            unbalanced -= from_wall * leaning;
        }
        // The larger eigenvalue of the sum of force × direction × direction over the contacts, less what only throws the
        // body aside.
        let now = (0.5 * (squeeze + axis.length()) - unbalanced.length()).max(0.0);
        let pressure = me.body.pressure + (now - me.body.pressure) * me.step / FORCE_MEMORY;
        Stride {
            velocity: velocity.clamp_length_max(fastest),
            pressure: if pressure > FAINTEST { pressure } else { 0.0 },
        }
    }
}

fn walker(body: &Body) -> Walker<'_> {
    let footing = [Footing::Level, Footing::Level, Footing::Level, Footing::Stair, Footing::Escalator];
    let jostle = Dice::new(4, body.id, 0).square(0);
    Walker {
        body,
        heading: body.heading,
        speed: [1.3, 0.7, 1.5, 3.0][body.id as usize % 4],
        footing: footing[body.id as usize % 5],
        jostle,
        step: 0.05,
    }
}

#[test]
fn the_gap_ahead_sets_the_speed_and_urgency_shortens_it() {
    let model = SocialForce {
        time_gap: 0.8,
        standoff: 0.0,
        hindrance: 0.0,
        briskness: 0.0,
        panic_haste: 0.5,
        panic_push: 0.0,
        jostling: 0.0,
        ..Default::default()
    };
    for (urgency, expected) in [(0.0, 0.5), (1.0, 1.0)] {
        let me = Body { radius: 0.2, heading: Vec2::X, mood: pack(Vec2::new(0.0, urgency)), ..Default::default() };
        let crowding =
            model.crowding_among(&walker(&me), &Walls::NONE, [&Body { position: Vec2::new(0.8, 0.0), ..me }]);
        assert_near(model.wish(&walker(&me), &crowding, &Walls::NONE).x, expected, 1e-6);
    }
}

#[test]
fn a_body_between_two_others_bears_the_force_of_one() {
    // An overlap of 0.04 m is a strain of 1: 70 kg × 80/s² × 0.04 m × (1 + 1²) = 448 N.
    let model = SocialForce { stiffness: 80.0, softness: 0.1, ..Default::default() };
    let me = Body { radius: 0.2, ..Default::default() };
    let others = [-0.36, 0.36].map(|along| Body { position: along * Vec2::new(0.6, 0.8), ..me });
    let at_rest = Walker { step: FORCE_MEMORY, ..walker(&me) };
    let stride =
        model.move_body(&at_rest, &model.crowding_among(&at_rest, &Walls::NONE, &others), &Walls::NONE, Vec2::ZERO);
    assert_near(stride.pressure * model.newtons_per_pressure(), 448.0, 0.05);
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
            mood: pack(dice.square(7)),
            pressure: 5.0 * dice.uniform(9),
            ..Default::default()
        };
        let bodies: Vec<Body> = (0..61).map(|id| (id, Dice::new(3, id, 0))).map(body).collect();
        let (mut discs, mut strides) = (Discs::with_room_for(bodies.len()), [Stride::default(); 61]);
        discs.fill(&bodies);
        let passage = |body: &Body| {
            [0.0, 0.58].map(|x| {
                Occluder::of(Vec2::new(x, -1.0) - body.position, Vec2::new(x, 1.0) - body.position, true).unwrap()
            })
        };
        let some_at_rest = |id: u32, body| Walker {
            speed: if id.is_multiple_of(18) { 0.0 } else { walker(body).speed },
            ..walker(body)
        };
        let (walkers, occluders): (Vec<Walker>, Vec<_>) =
            bodies.iter().map(|it| (some_at_rest(it.id, it), passage(it))).unzip();
        let around: Vec<Surroundings> = occluders
            .iter()
            .map(|occluders| Surroundings { discs: &discs, bodies: &bodies, strips: &[0..7, 7..7, 7..61], occluders })
            .collect();
        model.strides_at(level, &walkers, &around, &mut strides);
        for ((me, around), fast) in walkers.iter().zip(&around).zip(strides) {
            let is_hidden =
                |other: &Body| around.occluders.iter().any(|it| it.hides(other.position - me.body.position));
            let walls = model.walls(me, around.occluders);
            let crowding =
                model.crowding_among(me, &walls, bodies.iter().filter(|it| *it != me.body && !is_hidden(it)));
            let plain = model.move_body(me, &crowding, &walls, model.wish(me, &crowding, &walls));
            assert_near(fast.velocity.distance(plain.velocity), 0.0, 2e-5);
            assert_near(fast.pressure, plain.pressure, 1e-4);
        }
    }
}
