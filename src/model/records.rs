//! The per-person state and the constants that both engines share. Lengths are in metres, relative to
//! the site's origin. Equations and tables are those of Xu et al. 2020.

use super::layout::{constants, records};
use glam::{Vec2, Vec4};

constants! {
    /// No triangle, exit, gate or goal.
    NONE: u32 = u32::MAX;
    /// The clock of emotion and strength, in seconds (Xu et al. 2019), whatever the motion step.
    TICK: f32 = 0.25;
    /// People further apart in height than this neither see nor touch each other.
    HEADROOM: f32 = 1.4;
    /// A body with a larger radius is a vehicle, which is binned apart.
    LARGEST_PERSON: f32 = 0.5;
    /// Routes keep this share of a radius clear of walls, since people turn their shoulders in a gap.
    CLEARANCE: f32 = 0.9;
    /// No centre comes nearer to a wall than this share of the radius. It is below `CLEARANCE`, so that
    /// every route can be walked.
    SKIN: f32 = 0.79;
    /// A body up to this radius is someone on foot, who can turn sideways. These two shares then take the others' place,
    /// the first only in a passage that is too narrow otherwise.
    LARGEST_ON_FOOT: f32 = 0.3;
    SIDEWAYS_CLEARANCE: f32 = 0.7;
    SIDEWAYS_SKIN: f32 = 0.66;
    /// The scale of the two stair speeds that `Body::stairs` packs, m/s.
    FASTEST_ON_STAIRS: f32 = 4.0;

    /// Forces on the chest, N (Lee and Hughes 2006): the most that is tolerable, and those that are estimated to kill
    /// within minutes and within seconds.
    TOLERABLE_FORCE: f32 = 800.0;
    DANGEROUS_FORCE: f32 = 1112.0;
    EXTREME_FORCE: f32 = 6227.0;

    SUSCEPTIBLE: u32 = 0;
    INFECTED: u32 = 1;
    EXPRESSIVE: u32 = 2;

    WAITING: u32 = 0;
    INSIDE: u32 = 1;
    TRAPPED: u32 = 2;
    FALLEN: u32 = 3;
    LEFT: u32 = 4;

    LEAVE: u32 = 0;
    STAND: u32 = 1;
    WANDER: u32 = 2;
    /// The routine of someone who stays until a helper comes.
    AWAIT_HELP: u32 = 3;
    /// That of someone who goes from waypoint to waypoint until an alarm.
    ON_A_JOURNEY: u32 = 4;

    /// The activities. Someone who has not set off stands or wanders.
    STANDING: u32 = 0;
    WANDERING: u32 = 1;
    ON_THE_WAY: u32 = 2;
    IN_A_LIFT: u32 = 3;
    /// For a counter, or for room in an area.
    QUEUING: u32 = 4;
    /// From this one on, a person chooses no way. They walk straight to someone whom they are to help;
    FETCHING: u32 = 5;
    /// are with that person;
    HELPING: u32 = 6;
    /// wait in an area, or are served;
    STAYING: u32 = 7;
    /// are in a refuge.
    SHELTERING: u32 = 8;

    /// The bits of `Traits::manner`. The person allows for queues in choosing a way;
    WEIGHS_QUEUES: u32 = 1;
    /// is roused by smoke, hazards and panic;
    PROMPTED: u32 = 2;
    /// is a responder, and no occupant.
    RESPONDS: u32 = 4;

    /// The bits of `Kind::uses`.
    BY_STAIR: u32 = 1;
    BY_RAMP: u32 = 2;
    BY_ESCALATOR: u32 = 4;
    BY_LIFT: u32 = 8;

    /// The goal of those who may take any exit.
    ANY_EXIT: u32 = 0;
    /// The bits of `Mind::journey`. The person has changed their mind about a stair once;
    CHANGED_STAIR: u32 = 1;
    /// is between two flights of a stairwell;
    IN_STAIRWELL: u32 = 2;
    /// stands and waits for a hazard to end;
    HOLDS_BACK: u32 = 4;
    /// has given up their assigned exit.
    GAVE_UP_EXIT: u32 = 8;
    /// The bits from this one up are the number of the person's route preference;
    ROUTE_PREFERENCE: u32 = 16;
    /// and those from this one up say what has cut their alarm or their delay short.
    ROUSED_BY_SMOKE: u32 = 1 << 16;
    ROUSED_BY_HAZARD: u32 = 2 << 16;
    ROUSED_BY_PANIC: u32 = 4 << 16;

    /// `Body::field` of someone who has left and walks on out of the doorway is this, plus the number of the threshold.
    LEAVING: u32 = 1 << 31;
    /// `Body::field` of someone who has passed a bottleneck, and keeps their direction until they next decide.
    PASSED: u32 = u32::MAX - 1;
    /// `Body::field` of someone who rides a lift, or who moves another person and goes where that one does. Such a body has
    /// no radius. Its `heading` and `speed` are the place and the height that it is to have at the next tick.
    CARRIED: u32 = u32::MAX - 2;

    /// The last minute's work is kept in buckets of this many ticks: twelve whole ones and one filling.
    BUCKET_TICKS: u32 = 20;
    BUCKETS: u32 = 13;
    /// Each person has such buckets for all of their work, and then for the part of it that haste adds.
    WORK_KEPT: u32 = 2 * BUCKETS;

    /// The most ticks for which doses are remembered.
    LONGEST_MEMORY: u32 = 40;
    /// The most people and walls that ORCA avoids at once, and the most hazards that ERVO does.
    MOST_NEIGHBOURS: u32 = 16;
    MOST_WALLS: u32 = 6;
    MOST_HAZARDS: u32 = 4;

    /// What a random number is for, so that two draws in one tick differ.
    FOR_DOSE: u32 = 1;
    FOR_JOSTLING: u32 = 3;
    FOR_WANDERING: u32 = 5;
    FOR_RECONSIDERING: u32 = 7;
    FOR_TURNING: u32 = 8;
    FOR_THRESHOLD: u32 = 9;
    FOR_SWITCHING: u32 = 10;
    FOR_SERVICE: u32 = 11;
    FOR_DWELLING: u32 = 12;
    FOR_FOLLOWING: u32 = 14;
    FOR_LANES: u32 = 15;
    /// This one and all above it.
    FOR_SEARCHING: u32 = 16;

    /// In seconds.
    MINUTE: f32 = 60.0;
    /// A speed counts as at least this where a time is worked out from it, m/s.
    SLOWEST_PACE: f32 = 0.05;
    /// A wanted speed counts as at least this where a motion model divides by it, m/s.
    LEAST_SPEED: f32 = 0.01;
    /// A lower threshold of panic would infect a person who feels next to nothing.
    LEAST_THRESHOLD: f32 = 0.01;
    /// A fright is over once the cognitive part of panic has fallen below this, and nothing frightening is felt.
    FRIGHT_OVER: f32 = 0.01;
    /// The exponential of more than this comes near to overflowing.
    LARGEST_EXPONENT: f32 = 60.0;
}

records! {
    /// What a motion step reads and writes. Bodies are kept sorted by grid cell, and by id within one.
    Body {
        position: Vec2,
        height: f32,
        /// Zero once fallen, and while carried: others step over the body.
        radius: f32,
        velocity: Vec2,
        /// The unit direction that the person wants to go in, or zero.
        heading: Vec2,
        id: u32,
        /// `NONE` in the step in which the body is removed.
        triangle: u32,
        /// The first entry of the route field followed; or `NONE`, `PASSED`, `CARRIED` or `LEAVING`.
        field: u32,
        /// The wanted speed on the level (Eq. 31).
        speed: f32,
        /// The wanted speeds up and down stairs, packed.
        stairs: u32,
        /// What emotion and the crowd add to the route's direction, packed.
        bend: u32,
        /// Panic and urgency, packed. The urgency is negative for someone who waits calmly at a closed way.
        mood: u32,
        /// The contact accelerations along the axis on which they squeeze most, m/s².
        pressure: f32,
    }

    /// What never changes about a person. Indexed by id. No record of a person is longer than 112 bytes, so that 1,198,372 of
    /// them fit the 128 MiB that every GPU binds.
    Traits {
        speed: f32,
        max_speed: f32,
        /// The speed at which the person comes in, along their way.
        start_speed: f32,
        stair_speed_up: f32,
        stair_speed_down: f32,
        radius: f32,
        mass: f32,
        age: f32,
        male: u32,
        openness: f32,
        conscientiousness: f32,
        extraversion: f32,
        agreeableness: f32,
        neuroticism: f32,
        training: f32,
        hope: f32,
        urgency: f32,
        /// The heart rate of the routine that the person starts with, which is HR(0) of Eq. 22 as it is published.
        calm_heart_rate: f32,
        routine: u32,
        /// When the person is alarmed, unless something else has done so before.
        alarm: f32,
        delay: f32,
        /// When a person from a source is due.
        due: f32,
        /// The first of a space's sets of route fields for their size class. There is one for each route preference.
        field_set: u32,
        /// Their kind of walker, for which the forecast is made.
        kind: u32,
        manner: u32,
        herding: f32,
        /// The goal of the assigned exit or of the known ones, or `NONE`.
        assigned: u32,
        /// One past the person's last entry in the table of waypoint goals.
        last_leg: u32,
    }

    /// What changes from tick to tick. Indexed by id.
    Mind {
        /// Panic, the part of it that the emotion model gives, and the part from the heart rate (Eq. 11).
        panic: f32,
        cognitive: f32,
        experience: f32,
        state: u32,
        status: u32,
        /// Since entering.
        ticks: u32,
        /// P of Eq. 1, J.
        strength_used: f32,
        heart_rate: f32,
        /// The share of the reserve for hard work that is spent.
        spent: f32,
        /// How fast the person had walked a tick ago, and where they were then.
        last_speed: f32,
        last_position: Vec2,
        /// The direction that the person last had while calm, packed: V_old of Eq. 28.
        calm_heading: u32,
        /// The share of a deadly exposure received.
        exposure: f32,
        /// The next entry in the table of waypoint goals.
        leg: u32,
        /// The waypoint or the exits that the person is bound for; after leaving, the exit taken.
        goal: u32,
        /// Until when a changed mind stays made up.
        committed_until: f32,
        /// Negative until alarmed.
        alarmed_at: f32,
        entered_at: f32,
        /// Negative until the person sets off.
        started_at: f32,
        /// The steps that had been taken when the person left or fell; until then, when they last ended a stay or a journey.
        ended_step: u32,
        group: u32,
        /// A number that is the emotion model's own.
        own: f32,
        /// The way that the person is taking out of the space that they are in, or `NONE`.
        way: u32,
        journey: u32,
        /// A bit for each waypoint that could not be reached, counted from the last.
        missed: u32,
        activity: u32,
        /// For a member of a party, the seconds of walking that are left to the goal.
        to_go: f32,
    }

    /// What a person has been through, of which deciding needs nothing. Indexed by id.
    Strain {
        /// Until the first infection, what is left of the panic from other people, hazards, smoke and pressure.
        frights: Vec4,
        /// What first infected them and when, as in `infection`; the sender who weighed most, and whether that one is yet to be found.
        cause: u32,
        infected_at: f32,
        sender: u32,
        is_untraced: u32,
        /// The force that they have borne, N: the highest, and the mean of late, as far as it frightens.
        peak_force: f32,
        recent_force: f32,
        /// Their seconds over each of the three thresholds of force, and those in queues.
        over_tolerable: f32,
        over_dangerous: f32,
        over_extreme: f32,
        waited: f32,
        /// How high they were a tick ago, and how fast they had climbed to get there, m/s.
        last_height: f32,
        last_climb: f32,
        /// ΔHR of Eq. 22.
        extra_beats: f32,
        peak_panic: f32,
        /// Since the present fright began.
        felt_ticks: u32,
        /// The metres walked.
        distance: f32,
    }

    /// What a person perceives in one tick. In the order of the bodies.
    Sense {
        /// The summed effect of the hazards in sight (Eq. 12), and the deadly exposure per second.
        hazard: f32,
        deadly: f32,
        /// The sum of Eq. 25.
        flee: Vec2,
        /// Sums over the senders in sight: their number, panic and heading (Eq. 26).
        seen: f32,
        panic: f32,
        herd: Vec2,
        /// Four further sums, which a model's own `meet` may use as it likes. Once people have decided, they are free for others.
        extra: Vec2,
        more: Vec2,
        /// How many slices of the contagion kernel have run.
        slices: u32,
        /// The packed direction in which a stay leads the person, where `noticed` says that it does.
        guidance: u32,
        /// Bits for what they perceive of hazards and smoke, whatever the emotion model makes of it, and of their stay.
        noticed: u32,
        /// How near the edge of a lethal area is or soon will be, in sight or not, m; and the direction away from it.
        margin: f32,
        away: Vec2,
        /// Where there are parties: the way that the person's party takes from here or `NONE`, the share of their speed that
        /// keeps them with it, the packed direction back to it, and the id of its first member.
        party_way: u32,
        party_pace: f32,
        bend: u32,
        companion: u32,
        /// Of the smoke round the person, 1/m.
        extinction: f32,
        /// What the crowd adds to the direction of the route that the body follows, packed.
        spreading: u32,
    }

    /// A person whose emotion shows.
    Sender {
        position: Vec2,
        height: f32,
        panic: f32,
        heading: Vec2,
        extra: Vec2,
    }

    /// A group as it was at the last tick.
    Group {
        leader: u32,
        leader_panic: f32,
        leader_extraversion: f32,
        /// The way that the leader is taking.
        way: u32,
        /// The mean over its members.
        panic: f32,
    }

    /// A hazard as it is at one tick.
    Danger {
        position: Vec2,
        height: f32,
        /// The radius of the dangerous area itself.
        core: f32,
        /// How far past that area it is felt, r_s of Eq. 13.
        radius: f32,
        /// Zero unless it is active.
        intensity: f32,
        /// Seconds since it started; negative before.
        age: f32,
        /// The deadly exposure per second inside the core.
        deadly: f32,
    }
}

impl Body {
    #[inline(always)]
    pub fn panic(&self) -> f32 {
        unpack(self.mood).x
    }

    #[inline(always)]
    pub fn urgency(&self) -> f32 {
        unpack(self.mood).y
    }

    #[inline(always)]
    pub fn follows_route(&self) -> bool {
        self.field < LEAVING
    }

    /// Takes the body out of the crowd, to be at a place and a height by the next tick.
    pub fn carry_to(&mut self, place: Vec2, height: f32) {
        self.field = CARRIED;
        self.radius = 0.0;
        self.heading = place;
        self.speed = height;
        self.mood = pack(Vec2::new(self.panic(), -1.0));
    }

    /// Puts a carried body back into the crowd. It walks in a direction until it next decides.
    pub fn set_down(&mut self, person: &Traits, direction: Vec2) {
        self.field = PASSED;
        self.radius = person.radius;
        self.heading = direction;
        self.speed = person.speed;
        (self.velocity, self.bend, self.mood) =
            (direction * person.speed, pack(direction), pack(Vec2::X * self.panic()));
    }

    /// Such a body is no person any more to anything but its neighbours' steps.
    #[inline(always)]
    pub fn is_leaving(&self) -> bool {
        (LEAVING..CARRIED).contains(&self.field)
    }

    /// Neither fallen, carried nor gone.
    #[inline(always)]
    pub fn is_in_crowd(&self) -> bool {
        self.radius > 0.0 && !self.is_leaving()
    }
}

impl Traits {
    /// Whether an alarm at this time is news. Someone who waits for a helper stays whatever they hear.
    pub fn hears_alarm_at(&self, time: f32) -> bool {
        self.alarm > time && self.routine != AWAIT_HELP
    }
}

impl Mind {
    /// Which of a space's sets of route fields the person follows.
    #[inline(always)]
    pub fn field_set(&self, person: &Traits) -> u32 {
        person.field_set + self.journey % ROUSED_BY_SMOKE / ROUTE_PREFERENCE
    }

    #[inline(always)]
    pub fn chooses_ways(&self) -> bool {
        self.activity < FETCHING
    }
}

impl Strain {
    /// Adds a tick under this force.
    #[inline]
    pub fn bear(&mut self, force: f32) {
        let over = |threshold: f32| if force > threshold { TICK } else { 0.0 };
        self.peak_force = self.peak_force.max(force);
        self.over_tolerable += over(TOLERABLE_FORCE);
        self.over_dangerous += over(DANGEROUS_FORCE);
        self.over_extreme += over(EXTREME_FORCE);
    }
}

/// How near to a wall the centre of a body can come.
#[inline(always)]
pub fn skin_of(radius: f32) -> f32 {
    radius * if radius <= LARGEST_ON_FOOT { SIDEWAYS_SKIN } else { SKIN }
}

/// Twins of WGSL's `pack2x16snorm` and `unpack2x16snorm`.
#[inline]
pub fn pack(v: Vec2) -> u32 {
    // Shifted above zero, a cast rounds down, and is much faster than `floor`.
    let half = |x: f32| ((x.clamp(-1.0, 1.0) * 32767.0 + 32768.5) as i32 - 32768) as u32 & 0xffff;
    half(v.x) | half(v.y) << 16
}

#[inline]
pub fn unpack(bits: u32) -> Vec2 {
    Vec2::new(f32::from(bits as i16), f32::from((bits >> 16) as i16)) * (1.0 / 32767.0)
}

/// The direction of `v`, or zero where it is too short to have one.
#[inline]
pub fn unit(v: Vec2) -> Vec2 {
    let squared = v.length_squared();
    if squared > 1e-8 { v / squared.sqrt() } else { Vec2::ZERO }
}
