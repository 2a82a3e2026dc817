//! One motion step for each body: steer, ask the motion model for a velocity, and walk.

use super::Cpu;
use super::gates::Passages;
use super::route::ground_speed;
use super::scene::{CHUNK, Scene};
use super::walk::{slide, walk};
use crate::engine::State;
use crate::engine::records::CAUGHT;
use crate::model::motion::lanes::Discs;
use crate::model::motion::{BATCH, Footing, Motion, Stride, Surroundings, Walker};
use crate::model::random::Dice;
use crate::model::records::{
    Body, CARRIED, CLEARANCE, FOR_JOSTLING, LEAVING, MOST_HAZARDS, Mind, NONE, PASSED, WANDERING, pack, skin_of, unit,
    unpack,
};
use crate::model::sight::Occluder;
use crate::world::records::{ESCALATOR, LEVEL, STAIR, WALKING, WALL_HEIGHT, Wall};
use fearless_simd::dispatch;
use glam::Vec2;
use rayon::prelude::*;
use std::cell::RefCell;
use std::ops::Range;

#[derive(Default)]
struct Scratch {
    strips: Vec<Range<usize>>,
    occluders: Vec<Occluder>,
    hazards: Vec<Body>,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

struct MotionStep<'a> {
    scene: &'a Scene,
    model: &'a dyn Motion,
    discs: &'a Discs,
    bodies: &'a [Body],
    minds: &'a [Mind],
    starts: &'a [u32],
    passages: Passages<'a>,
    /// Jostling is drawn anew every other tick, whatever the step.
    beat: u32,
    reach_at_rest: f32,
    /// Until the next tick, this one included.
    steps_left: u32,
    /// For a model that avoids them, each hazard that is on: its dangerous area as a body, and how far past that it is felt.
    hazards: Vec<(Body, f32)>,
}

impl Cpu {
    pub(super) fn motion(&mut self) {
        let State { clock, bodies, moved, minds, starts, .. } = &mut self.state;
        let passages = self.scene.passages(&self.tally, clock.step);
        let step = MotionStep {
            scene: &self.scene,
            model: self.scene.world.spec.model.motion(),
            discs: &self.discs,
            bodies,
            minds,
            starts,
            passages,
            reach_at_rest: self.scene.world.spec.model.motion().reach_at_rest(),
            steps_left: self.scene.setup.steps_per_tick - clock.step % self.scene.setup.steps_per_tick,
            hazards: self.scene.hazards_to_avoid(clock.step),
            beat: self.scene.tick(clock.step) / 2,
        };
        moved.resize(bodies.len(), Body::default());
        moved.par_chunks_mut(CHUNK).zip(bodies.par_chunks(CHUNK)).with_max_len(1).for_each(|(moved, bodies)| {
            SCRATCH.with_borrow_mut(|scratch| dispatch!(step.discs.level, _ => step.chunk(bodies, moved, scratch)));
        });
    }
}

impl Scene {
    fn hazards_to_avoid(&self, step: u32) -> Vec<(Body, f32)> {
        let mut avoided = Vec::new();
        for hazard in
            self.world.terrain.hazards.iter().filter(|_| self.world.spec.model.motion().hazard_horizon() > 0.0)
        {
            let danger = hazard.at(self.time(step));
            if danger.intensity > 0.0 && danger.core > 0.0 {
                let (position, height, velocity) = (danger.position, danger.height, hazard.velocity);
                avoided.push((
                    Body { position, height, radius: danger.core, velocity, ..Default::default() },
                    danger.radius,
                ));
            }
        }
        avoided
    }
}

impl MotionStep<'_> {
    #[inline(always)]
    fn chunk(&self, bodies: &[Body], moved: &mut [Body], scratch: &mut Scratch) {
        let mut stirring = [&bodies[0]; CHUNK];
        let mut indices = [0; CHUNK];
        let mut count = 0;
        for (index, body) in bodies.iter().enumerate() {
            if self.stays_put(body) {
                moved[index] = *body;
            } else {
                (stirring[count], indices[count]) = (body, index);
                count += 1;
            }
        }
        for (bodies, indices) in stirring[..count].chunks(BATCH).zip(indices.chunks(BATCH)) {
            self.batch(bodies, indices, moved, scratch);
        }
    }

    /// Whether a step would leave a body as it is: it wants nothing, is still, and neither ground, wall nor body moves it.
    #[inline(always)]
    fn stays_put(&self, body: &Body) -> bool {
        let is_idle = body.speed == 0.0 && body.field == NONE && body.bend == 0 && body.heading == Vec2::ZERO;
        if !(is_idle && body.velocity == Vec2::ZERO && body.pressure == 0.0 && self.reach_at_rest == 0.0) {
            return false;
        }
        let scene = self.scene;
        let mut is_free = scene.surface_at(body.triangle).kind == LEVEL
            && scene.triangle(body.triangle).threshold == NONE
            && self.walls_near(body).all(|wall| wall.distance_to(body.position) > 2.0 * CAUGHT);
        let span = scene.grid.span(body.position, body.radius + scene.setup.largest_person);
        scene.strips_in(self.starts, span, body.height, |strip| {
            for other in &self.bodies[strip] {
                let contact = body.radius + other.radius;
                is_free &= (other.position.distance_squared(body.position) > contact * contact) | (other.id == body.id);
            }
        });
        is_free
    }

    /// Each part runs for the whole batch before the next. Its loop is then short enough for the processor
    /// to work on several people at once, and to wait for their triangles together.
    #[inline(always)]
    fn batch(&self, bodies: &[&Body], indices: &[usize], moved: &mut [Body], scratch: &mut Scratch) {
        std::hint::black_box(bodies.iter().fold(0, |sum, body| sum ^ self.scene.fetch_ground(body)));
        let mut walkers = [Walker::idle(bodies[0]); BATCH];
        let mut strides = [Stride::default(); BATCH];
        let jostles = self.jostles(bodies);
        for ((walker, body), jostle) in walkers.iter_mut().zip(bodies).zip(jostles) {
            *walker = self.steer(body, jostle);
        }

        let Scratch { strips, occluders, hazards } = scratch;
        strips.clear();
        occluders.clear();
        let mut spans = [[0; 4]; BATCH];
        let mut ends = [(0, 0); BATCH + 1];
        for (span, walker) in spans.iter_mut().zip(&walkers[..bodies.len()]) {
            let setup = &self.scene.setup;
            let body = walker.body;
            let reach = if walker.is_at_rest() { self.reach_at_rest } else { setup.reach };
            *span = self.scene.grid.span(body.position, reach + body.radius + setup.largest_person);
        }
        for ((body, span), end) in bodies.iter().zip(spans).zip(&mut ends[1..]) {
            self.scene.strips_in(self.starts, span, body.height, |strip| strips.push(strip));
            self.find_walls(body, occluders);
            *end = (strips.len(), occluders.len());
        }
        let mut around =
            [Surroundings { discs: self.discs, bodies: self.bodies, strips: &[], occluders: &[], hazards: &[] }; BATCH];
        for (around, ends) in around.iter_mut().zip(ends[..=bodies.len()].windows(2)) {
            around.strips = &strips[ends[0].0..ends[1].0];
            around.occluders = &occluders[ends[0].1..ends[1].1];
        }
        if !self.hazards.is_empty() {
            hazards.clear();
            let mut ends = [0; BATCH + 1];
            for (body, end) in bodies.iter().zip(&mut ends[1..]) {
                hazards.extend(self.hazards_felt_by(body).take(MOST_HAZARDS as usize));
                *end = hazards.len();
            }
            for (around, ends) in around.iter_mut().zip(ends[..=bodies.len()].windows(2)) {
                around.hazards = &hazards[ends[0]..ends[1]];
            }
        }

        self.model.strides(&walkers[..bodies.len()], &around, &mut strides);
        for (lane, &index) in indices[..bodies.len()].iter().enumerate() {
            self.take(&walkers[lane], strides[lane], around[lane].occluders, &mut moved[index]);
        }
    }

    fn hazards_felt_by(&self, body: &Body) -> impl Iterator<Item = Body> {
        let is_felt = |(area, reach): &&(Body, f32)| {
            (body.radius..*reach).contains(&(area.position.distance(body.position) - area.radius))
                && (area.height - body.height).abs() < WALL_HEIGHT
                && self.scene.world.terrain.walls.reaches(&self.scene.gates, area.position, body.position, body.height)
        };
        self.hazards.iter().filter(is_felt).map(|hazard| hazard.0)
    }

    #[inline(always)]
    fn jostles(&self, bodies: &[&Body]) -> [Vec2; BATCH] {
        let mut ids = [0; BATCH];
        let mut jostles = [Vec2::ZERO; BATCH];
        for (id, body) in ids.iter_mut().zip(bodies) {
            *id = body.id;
        }
        // On its own and of a fixed length, this loop is vectorised by the compiler.
        for (jostle, id) in jostles.iter_mut().zip(ids) {
            *jostle = Dice::new(self.scene.setup.seed, id, self.beat).square(FOR_JOSTLING);
        }
        jostles
    }

    #[inline(always)]
    fn steer<'a>(&self, body: &'a Body, jostle: Vec2) -> Walker<'a> {
        let scene = self.scene;
        let bend = unpack(body.bend);
        let surface = scene.surface_at(body.triangle);
        let heading = match body.field {
            _ if surface.kind == ESCALATOR => unit(surface.belt),
            _ if !body.follows_route() => unit(bend),
            field if body.bend == 0 => scene.route_direction(field, body),
            field => unit(scene.route_direction(field, body) + bend),
        };
        Walker {
            body,
            heading,
            speed: ground_speed(body, surface, heading),
            footing: match surface.kind {
                STAIR => Footing::Stair,
                ESCALATOR => Footing::Escalator,
                _ => Footing::Level,
            },
            is_at_stair: scene.is_at_stair(body),
            is_between_rails: scene.world.terrain.of_escalators.get(body.triangle as usize).is_some_and(|&it| it != 0),
            headway: scene.headway_of(body),
            jostle,
            step: scene.setup.step,
        }
    }

    #[inline(always)]
    fn walls_near(&self, body: &Body) -> impl Iterator<Item = &Wall> {
        let triangle = self.scene.triangle(body.triangle);
        self.scene.world.terrain.walls.listed(triangle.first_wall..triangle.last_wall)
    }

    #[inline(always)]
    fn find_walls(&self, body: &Body, occluders: &mut Vec<Occluder>) {
        let scene = self.scene;
        let setup = &self.scene.setup;
        let reach = setup.reach + body.radius + setup.largest_person;
        for occluder in self.walls_near(body).filter_map(|wall| wall.occluder(&scene.gates, body.position)) {
            if occluder.nearest().length_squared() < reach * reach {
                occluders.push(occluder);
            }
        }
    }

    /// It writes the fields in place. A body that is put together first and then copied has to wait for its parts.
    #[inline(always)]
    fn take(&self, walker: &Walker, stride: Stride, occluders: &[Occluder], moved: &mut Body) {
        let Walker { body, heading, step, .. } = *walker;
        *moved = *body;
        if body.radius == 0.0 {
            if body.field == CARRIED {
                return self.carry(moved);
            }
            moved.triangle = if body.is_leaving() { NONE } else { body.triangle };
            moved.velocity = Vec2::ZERO;
            moved.heading = Vec2::ZERO;
            moved.pressure = 0.0;
            return;
        }
        let terrain = &self.scene.world.terrain;
        let mut movement = slide(stride.velocity * step, skin_of(body.radius), occluders);
        let has_lines = !terrain.marks.lines.is_empty();
        if has_lines && !self.passages.doors_let_pass(body, movement, self.walls_near(body)) {
            movement = Vec2::ZERO;
        }
        let mut end = walk(&terrain.mesh.triangles, body.triangle, body.position, body.position + movement);
        if end.blocked && body.is_leaving() {
            // They walk on where the plan ends.
            end.position = body.position + movement;
            end.blocked = false;
        }
        if has_lines {
            self.passages.count_crossings(body.position, end.position, heading, self.walls_near(body));
        }
        moved.position = end.position;
        moved.triangle = end.triangle;
        moved.heading = heading;
        moved.velocity = if end.blocked { Vec2::ZERO } else { movement * (1.0 / step) };
        moved.pressure = stride.pressure;
        if !terrain.site.flights.is_empty() {
            moved.height = self.scene.surface_at(end.triangle).height_at(end.position);
        }
        if !body.is_leaving() {
            if end.passed_bottleneck {
                moved.field = PASSED;
                moved.bend = pack(heading);
            }
            if end.threshold != NONE {
                self.leave_if_taken(end.threshold, moved);
            }
        }
        if moved.is_leaving() {
            let threshold = &terrain.thresholds[(moved.field - LEAVING) as usize];
            moved.bend = pack(clear_of_walls(threshold.outward, body.radius, occluders));
            moved.triangle = if moved.position.dot(threshold.outward) >= threshold.end { NONE } else { moved.triangle };
        }
    }

    /// A carried body passes through everything, and is in its place at the end of the tick.
    fn carry(&self, body: &mut Body) {
        let share = 1.0 / self.steps_left as f32;
        let way = body.heading - body.position;
        body.velocity = way * share / self.scene.setup.step;
        body.pressure = 0.0;
        body.position = body.heading - way * (1.0 - share);
        body.height = body.speed - (body.speed - body.height) * (1.0 - share);
    }

    /// Someone who wanders does not mean to leave.
    fn leave_if_taken(&self, mut number: u32, body: &mut Body) {
        if self.minds[body.id as usize].activity == WANDERING {
            return;
        }
        while let Some(threshold) = self.scene.world.terrain.thresholds.get(number as usize) {
            if body.radius > threshold.least_radius
                && self.passages.exit_takes(threshold.exit, body.id, self.minds[body.id as usize].goal)
            {
                body.field = LEAVING + number;
                body.bend = pack(threshold.outward);
                // Someone who has waited in the exit sets off again.
                body.speed = if body.speed > 0.0 { body.speed } else { WALKING };
                return;
            }
            number = threshold.next;
        }
    }
}

/// The direction of someone who has left. Like a route, it leads back from the margin of a wall.
fn clear_of_walls(outward: Vec2, radius: f32, occluders: &[Occluder]) -> Vec2 {
    let mut deepest = 0.0;
    let mut away = Vec2::ZERO;
    for (towards, distance) in occluders.iter().map(Occluder::bearing) {
        let depth = 1.0 - distance / (CLEARANCE * radius);
        if depth > deepest {
            deepest = depth;
            away = -towards;
        }
    }
    outward.lerp(away, deepest)
}
