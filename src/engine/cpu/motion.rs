//! One motion step for each body: steer, ask the motion model for a velocity, and walk.

use super::gates::Passages;
use super::route::ground_speed;
use super::walk::{slide, walk};
use super::{CHUNK, Cpu, Scene};
use crate::engine::State;
use crate::model::motion::lanes::Lanes;
use crate::model::motion::{Motion, Surroundings, Walker};
use crate::model::random::Dice;
use crate::model::records::{Body, FOR_JOSTLING, NONE, SKIN, unit, unpack};
use crate::model::sight::Shadow;
use crate::world::records::ESCALATOR;
use glam::Vec2;
use rayon::prelude::*;
use std::cell::RefCell;
use std::ops::Range;

#[derive(Default)]
struct Scratch {
    strips: Vec<Range<usize>>,
    shadows: Vec<Shadow>,
}

thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());

struct Step<'a> {
    scene: &'a Scene,
    model: &'a dyn Motion,
    lanes: &'a Lanes,
    starts: &'a [u32],
    passages: Passages<'a>,
    /// Jostling is drawn anew every other tick, whatever the step.
    beat: u32,
}

impl Cpu {
    pub(super) fn motion(&mut self) {
        let State { clock, bodies, moved, starts, permits, .. } = &mut self.state;
        let passages = Passages { gates: &self.scene.gates, permits, tally: &self.tally, step: clock.step + 1 };
        let step = Step {
            scene: &self.scene,
            model: self.scene.world.spec.model.motion(),
            lanes: &self.lanes,
            starts,
            passages,
            beat: self.scene.tick(clock.step) / 2,
        };
        moved.resize(bodies.len(), Body::default());
        moved.par_chunks_mut(CHUNK).zip(bodies.par_chunks(CHUNK)).for_each(|(moved, bodies)| {
            SCRATCH.with_borrow_mut(|scratch| {
                moved.iter_mut().zip(bodies).for_each(|(moved, body)| *moved = step.of(body, scratch))
            });
        });
    }
}

impl Step<'_> {
    #[inline]
    fn steer<'a>(&self, body: &'a Body) -> Walker<'a> {
        let (scene, bend) = (self.scene, unpack(body.bend));
        let sheet = scene.sheet(scene.triangle(body.triangle));
        let heading = match body.field {
            _ if sheet.kind == ESCALATOR => unit(sheet.belt),
            NONE => unit(bend),
            field if body.bend == 0 => scene.route_direction(field, body),
            field => unit(scene.route_direction(field, body) + bend),
        };
        let jostle = Dice::new(scene.setup.seed, body.id, self.beat).square(FOR_JOSTLING);
        Walker { body, heading, speed: ground_speed(body, sheet, heading), jostle, step: scene.setup.step }
    }

    #[inline]
    fn of(&self, body: &Body, Scratch { strips, shadows }: &mut Scratch) -> Body {
        if body.radius == 0.0 {
            return Body { velocity: Vec2::ZERO, heading: Vec2::ZERO, pressure: 0.0, ..*body };
        }
        let (scene, setup, triangle) = (self.scene, &self.scene.setup, self.scene.triangle(body.triangle));
        let (walker, reach) = (self.steer(body), setup.reach + body.radius + setup.largest_person);
        let walls = || scene.world.terrain.walls.listed(triangle.first_wall..triangle.last_wall);
        strips.clear();
        scene.strips(self.starts, body.position, body.height, reach, false, |strip| strips.push(strip));
        shadows.clear();
        shadows.extend(
            walls()
                .filter_map(|wall| wall.shadow(&scene.gates, body.position))
                .filter(|shadow| shadow.nearest().length_squared() < reach * reach),
        );

        let stride = self.model.stride(&walker, &Surroundings { lanes: self.lanes, strips, shadows });
        let mut movement = slide(stride.velocity * setup.step, SKIN * body.radius, shadows);
        if !self.passages.doors_let_pass(body, movement, walls()) {
            movement = Vec2::ZERO;
        }
        let end = walk(&scene.world.terrain.mesh.triangles, body.triangle, body.position, body.position + movement);
        self.passages.count_crossings(body.position, end.position, walls());

        let velocity = if end.blocked { Vec2::ZERO } else { movement * (1.0 / setup.step) };
        let height = scene.sheet(scene.triangle(end.triangle)).height_at(end.position);
        let moved = Body {
            position: end.position,
            height,
            velocity,
            heading: walker.heading,
            triangle: end.triangle,
            pressure: stride.pressure,
            ..*body
        };
        if end.exit != NONE && self.passages.exit_takes(end.exit, body.id) {
            Body { triangle: NONE, field: end.exit, ..moved }
        } else {
            moved
        }
    }
}
