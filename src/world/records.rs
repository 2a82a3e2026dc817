//! The fixed world as both engines read it.

pub use super::route_records::*;
pub use super::service_records::*;
use crate::model::layout::{constants, records};
use crate::model::records::{Danger, TICK};
use crate::model::sight::Occluder;
use glam::{DVec2, Vec2};

constants! {
    LEVEL: u32 = 0;
    STAIR: u32 = 1;
    RAMP: u32 = 2;
    ESCALATOR: u32 = 3;

    /// The height of a layer of the grids, m. It is more than twice `HEADROOM`.
    SLAB: f32 = 3.0;
    /// A wall blocks the sight of those within this height of its floor, m.
    WALL_HEIGHT: f32 = 1.5;

    /// `Triangle::space` holds the space above this many bits, one for each edge that is part of a bottleneck.
    EDGE_BITS: u32 = 3;

    /// The rise per metre of a usual stair: risers of 0.178 m and treads of 0.279 m.
    USUAL_SLOPE: f32 = 0.638;

    /// The bits of `Gate::rules`. An exit takes only those who are assigned to it;
    ASSIGNED_ONLY: u32 = 1;
    /// a door lets nobody pass backward;
    ONE_WAY: u32 = 2;
    /// it lets people pass forward even when it is closed, as out of a stairwell;
    ESCAPE: u32 = 4;
    /// people wait their turn at it;
    SERVED: u32 = 8;
    /// an exit is known to have taken all whom it can.
    FULL: u32 = 16;

    /// Tobler's hiking function: how fast speed falls with the slope, and the downward slope at which it is highest.
    TOBLER_RATE: f32 = 3.5;
    EASIEST_DESCENT: f32 = 0.05;
}

records! {
    /// A piece of floor. Its corners run anticlockwise, and each neighbour lies opposite the corner of
    /// the same letter; `NONE` is a wall.
    Triangle {
        a: Vec2,
        b: Vec2,
        c: Vec2,
        across_a: u32,
        across_b: u32,
        across_c: u32,
        surface: u32,
        /// Entries in the list of walls, doors and lines that are within reach.
        first_wall: u32,
        last_wall: u32,
        patch_index: u32,
        /// The threshold of the exit that it is part of, or `NONE`.
        threshold: u32,
        space: u32,
        /// Its number among the triangles of its space.
        place: u32,
    }

    /// Where people leave by an exit. In a doorway they walk on, so that those behind them follow as through a door.
    Threshold {
        /// The direction in which they walk on, and the coordinate along it at which they vanish. Both may be zero.
        outward: Vec2,
        end: f32,
        exit: u32,
        /// It takes only bodies of a larger radius, for whom the exit itself is too close to a wall.
        least_radius: f32,
        /// Where exits overlap, the threshold of the next; or `NONE`.
        next: u32,
        /// Or `NONE` on open floor.
        opening: u32,
        unused: u32,
    }

    /// A floor or a flight: a plane that triangles lie on, or a spiral.
    Surface {
        /// A point at its start, or a spiral's centre.
        anchor: Vec2,
        /// Rise per metre; or the direction from a spiral's centre to its middle.
        gradient: Vec2,
        /// An escalator's velocity.
        belt: Vec2,
        /// The heights and floors at the anchor and at the other end.
        start_height: f32,
        end_height: f32,
        start_floor: u32,
        end_floor: u32,
        /// The floors that the results put people on near its two ends. A stairwell belongs to the storey above it.
        start_storey: u32,
        end_storey: u32,
        kind: u32,
        /// A spiral's rise for each radian anticlockwise; else zero.
        twist: f32,
        /// The least share of their speed on stairs that people keep near a spiral's centre.
        least_pace: f32,
        unused: u32,
    }

    /// A wall, with its floor on the left; or the line of a gate.
    Wall {
        start: Vec2,
        end: Vec2,
        height: f32,
        gate: u32,
    }

    /// The connected floor within one square of a grid, over which people are counted.
    Tile {
        area: f32,
        /// Its area and half of its neighbours'.
        wide_area: f32,
        first_neighbour: u32,
        last_neighbour: u32,
    }

    /// The squares that a triangle's bounds meet. Each has an entry, which is the tile that the triangle is part of there.
    Cover {
        /// The lowest square, in sides.
        corner: Vec2,
        first: u32,
        /// The columns, and above 16 bits the rows.
        counts: u32,
    }

    /// An exit, a door, a lift or a counting line, as its schedule has it now.
    Gate {
        open: u32,
        /// People allowed through in a step; zero for no limit.
        per_step: f32,
        /// For an exit, the goal of those assigned to it or else `NONE`.
        goal: u32,
        rules: u32,
    }

    /// What else limits a gate.
    Quota {
        /// The most people that an exit takes each time that it opens, or `NONE`.
        capacity: u32,
        /// Where a door's service times start, as shares of their mean; or `NONE`.
        first_service: u32,
        /// Where its slots start in the tally. Each person bids in one of them, and each can hold a permit.
        first_slot: u32,
        slots: u32,
        /// What a self-closing door takes to open, or zero.
        opening_steps: u32,
    }

    /// A place where the people of a source appear, and its part of the table of queued ids.
    Spot {
        position: Vec2,
        height: f32,
        triangle: u32,
        next: u32,
        last: u32,
        /// Someone may enter once everyone is this share of the two radii away.
        room: f32,
        unused: u32,
    }

    /// An area in which people are counted.
    Zone {
        low: Vec2,
        high: Vec2,
        floor: u32,
        first_band: u32,
        bands: u32,
        bands_per_metre: f32,
    }

    /// A navigation point.
    Landmark {
        position: Vec2,
        triangle: u32,
        /// About how far it is from the nearest wall, m.
        room: f32,
    }

    Hazard {
        position: Vec2,
        velocity: Vec2,
        height: f32,
        core: f32,
        growth: f32,
        max_core: f32,
        radius: f32,
        intensity: f32,
        start: f32,
        end: f32,
        deadly: f32,
        floor: u32,
        /// Seconds over which its intensity rises at the start, and fades before the end.
        rise: f32,
        fade: f32,
    }

    /// Cells in rows and slabs.
    Grid {
        corner: Vec2,
        /// Columns and rows in a metre.
        per_metre: Vec2,
        bottom: f32,
        columns: u32,
        rows: u32,
        slabs: u32,
        /// Rows past this many share the memory of earlier ones, so an empty site costs little.
        stored_rows: u32,
        unused: u32,
    }
}

impl Triangle {
    pub fn corners(&self) -> [Vec2; 3] {
        [self.a, self.b, self.c]
    }

    pub fn neighbours(&self) -> [u32; 3] {
        [self.across_a, self.across_b, self.across_c]
    }

    #[inline(always)]
    pub fn space(&self) -> u32 {
        self.space >> EDGE_BITS
    }

    /// Whether the step to a neighbour passes a bottleneck.
    #[inline(always)]
    pub fn has_bottleneck_to(&self, neighbour: u32) -> bool {
        let [a, b, c] = self.neighbours().map(|across| u32::from(across == neighbour));
        self.space & (a | b << 1 | c << 2) != 0
    }

    pub fn centre(&self) -> Vec2 {
        (self.a + self.b + self.c) / 3.0
    }

    pub fn nearest_to(&self, point: Vec2) -> Vec2 {
        if self.weights(point).iter().all(|&weight| weight >= 0.0) {
            return point;
        }
        let sides = [(self.a, self.b), (self.b, self.c), (self.c, self.a)];
        let offsets = sides.map(|(from, to)| Occluder { from: from - point, to: to - point }.nearest());
        point + offsets.into_iter().min_by(|a, b| a.length_squared().total_cmp(&b.length_squared())).unwrap_or_default()
    }

    pub fn area(&self) -> f32 {
        0.5 * (self.b - self.a).perp_dot(self.c - self.a).max(0.0)
    }

    /// The neighbour through which the straight line leaves on its way to `to`; `None` once it has arrived.
    #[inline(always)]
    pub fn towards(&self, from: Vec2, to: Vec2) -> Option<u32> {
        let [a, b, c] = self.weights(to);
        // Past two edges, the line leaves on its own side of the corner between them.
        let by =
            |corner: Vec2, right: u32, left: u32| if (to - from).perp_dot(corner - from) > 0.0 { right } else { left };
        Some(match (a < 0.0, b < 0.0, c < 0.0) {
            (false, false, false) => return None,
            (true, true, _) => by(self.c, self.across_a, self.across_b),
            (_, true, true) => by(self.a, self.across_b, self.across_c),
            (true, _, true) => by(self.b, self.across_c, self.across_a),
            (true, _, _) => self.across_a,
            (_, true, _) => self.across_b,
            (_, _, true) => self.across_c,
        })
    }

    /// Twice the area between `point` and the edge opposite each corner: negative outside that edge.
    #[inline]
    pub fn weights(&self, point: Vec2) -> [f32; 3] {
        let (a, b, c) = (self.a - point, self.b - point, self.c - point);
        [b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)]
    }
}

impl Surface {
    /// The shape of one that rises while it winds anticlockwise by `angle` radians from `start`.
    pub fn spiral(centre: DVec2, start: DVec2, angle: f64, rise: f64) -> Self {
        let to_middle = (start - centre).normalize().rotate(DVec2::from_angle(angle / 2.0));
        Self {
            anchor: centre.as_vec2(),
            gradient: to_middle.as_vec2(),
            twist: (rise / angle) as f32,
            ..Self::default()
        }
    }

    #[inline]
    pub fn height_at(&self, point: Vec2) -> f32 {
        let offset = point - self.anchor;
        let height = if self.twist == 0.0 {
            self.start_height + self.gradient.dot(offset)
        } else {
            let angle = self.gradient.perp_dot(offset).atan2(self.gradient.dot(offset));
            0.5 * (self.start_height + self.end_height) + self.twist * angle
        };
        height.max(self.start_height.min(self.end_height)).min(self.start_height.max(self.end_height))
    }

    /// The rise per metre at a point.
    #[inline]
    pub fn gradient_at(&self, point: Vec2) -> Vec2 {
        if self.twist == 0.0 {
            return self.gradient;
        }
        let offset = point - self.anchor;
        self.twist * offset.perp() / offset.length_squared().max(1e-6)
    }

    /// The storey that someone at a height counts as being on.
    pub fn floor_at(&self, height: f32) -> u32 {
        if (height - self.start_height).abs() <= (height - self.end_height).abs() {
            self.start_storey
        } else {
            self.end_storey
        }
    }
}

impl Gate {
    /// Whether it blocks walking and sight.
    #[inline]
    pub fn is_shut(&self) -> bool {
        self.open == 0 && self.rules & ESCAPE == 0
    }
}

impl Hazard {
    /// How fast the edge of the dangerous area can come nearer at `time`, m/s.
    pub fn advance(&self, time: f32) -> f32 {
        let grows = self.core + self.growth * (time - self.start) < self.max_core;
        self.velocity.length() + if grows { self.growth } else { 0.0 }
    }

    /// The hazard over the tick that ends at `time`.
    pub fn at(&self, time: f32) -> Danger {
        let age = time - self.start;
        let active = age > 0.0 && time - TICK < self.end;
        let strength = (age / self.rise.max(1e-6)).min((self.end - time + TICK) / self.fade.max(1e-6)).min(1.0);
        Danger {
            position: self.position + self.velocity * age.max(0.0),
            height: self.height,
            core: (self.core + self.growth * age.max(0.0)).min(self.max_core),
            radius: self.radius,
            intensity: if active { self.intensity * strength } else { 0.0 },
            age,
            deadly: if active { self.deadly } else { 0.0 },
        }
    }
}
