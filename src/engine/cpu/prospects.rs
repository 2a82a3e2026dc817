//! What each way out of a space would cost one person.

use super::queues::pace;
use super::scene::Scene;
use crate::engine::records::UNUSABLE;
use crate::model::Model;
use crate::model::emotion::Situation;
use crate::model::records::{SLOWEST_PACE, *};
use crate::world::records::*;

/// One way out of a space, as one person sees it from where they are.
#[derive(Clone, Copy)]
pub struct Choice {
    pub way: u32,
    pub field: u32,
    pub barred: f32,
    pub metres: f32,
    /// Seconds to the goal, with walking weighted and hazards added; the same without queues; and that from the way on.
    pub cost: f32,
    pub free: f32,
    pub onward: f32,
    /// `free` without lifts, unless the way leads to one as the queues are. Habit goes by it.
    pub on_foot: f32,
    /// As in the forecast.
    pub flow: f32,
    pub flight: f32,
    pub spread: f32,
    /// The part of its cost that habit has added.
    pub habit: f32,
}

pub const NO_FLIGHT: f32 = -1.0;
pub const NO_WAY: Choice = Choice {
    way: NONE,
    field: NONE,
    barred: NEVER,
    metres: 0.0,
    cost: 0.0,
    free: 0.0,
    onward: 0.0,
    on_foot: 0.0,
    flow: 1.0,
    flight: NO_FLIGHT,
    spread: 0.0,
    habit: 0.0,
};

impl Scene {
    /// The row of the forecast, and of the count of queues.
    pub(super) fn row(&self, person: &Traits, goal: u32, way: u32) -> usize {
        (person.kind * self.setup.goals + goal) as usize * self.setup.ways as usize + way as usize
    }
}

/// One person's view of the ways to one goal.
pub struct Prospects<'a> {
    decision: &'a Decision<'a>,
    space: &'a Space,
    kind: &'a Kind,
    place: u32,
    field_set: u32,
    /// The forecast from the goal's first row on.
    rows: &'a [f32],
}

/// What weighs alike on all of a person's ways.
struct Scale {
    waiting: f32,
    slowness: f32,
    /// The way for which the person is counted among its walkers, or `NONE`.
    own_way: u32,
}

/// What one person decides from, at one tick.
pub struct Decision<'a> {
    pub scene: &'a Scene,
    pub model: &'a Model,
    pub situation: Situation<'a>,
    pub body: &'a Body,
    pub time: f32,
    /// Whether a gate or a hazard has changed since the last tick.
    pub has_news: bool,
}

impl Decision<'_> {
    #[inline(always)]
    pub(super) fn prospects(&self, goal: u32, mind: &Mind) -> Prospects<'_> {
        let scene = self.scene;
        let person = self.situation.person;
        Prospects {
            decision: self,
            space: self.space(),
            kind: scene.world.people.kind_of(person),
            place: scene.triangle(self.body.triangle).place,
            field_set: mind.field_set(person),
            rows: scene.forecast.get(scene.row(person, goal, 0) * FORECAST_ROW as usize..).unwrap_or_default(),
        }
    }
}

impl Prospects<'_> {
    #[inline(always)]
    pub fn forecast(&self, way: u32) -> &[f32] {
        &self.rows[way as usize * FORECAST_ROW as usize..][..FORECAST_ROW as usize]
    }

    #[inline(always)]
    fn route(&self, field: u32) -> &Route {
        &self.decision.scene.routes[(field + self.place) as usize]
    }

    /// Where a way leads and what bars it, without its costs. Most ticks need no more.
    #[inline(always)]
    pub fn glance(&self, layer: u32) -> Choice {
        let field = self.space.field(self.field_set, layer);
        let route = self.route(field);
        if route.way == NONE {
            return NO_WAY;
        }
        let barred = self.forecast(route.way())[BARRED_AT as usize];
        if barred >= NEVER {
            return NO_WAY;
        }
        Choice { way: route.way(), field, barred: route.barred() + barred, metres: route.metres, ..NO_WAY }
    }

    pub fn weighed(&self, mind: &Mind, choice: Choice) -> Choice {
        if choice.way == NONE { choice } else { self.with_costs(choice, &self.scale(mind)) }
    }

    /// Every way that leads to the goal, weighed.
    pub fn all(&self, mind: &Mind) -> Vec<Choice> {
        let layers = 0..self.space.layers;
        let scale = self.scale(mind);
        // Each layer's route lies far from the last. In a loop so short, the cache misses overlap.
        let way_in = |layer: u32| self.route(self.space.field(self.field_set, layer)).way;
        std::hint::black_box(layers.clone().fold(0, |sum, layer| sum ^ way_in(layer)));
        let mut choices = Vec::with_capacity(layers.len());
        for layer in layers {
            let choice = self.glance(layer);
            if choice.way != NONE {
                choices.push(self.with_costs(choice, &scale));
            }
        }
        choices
    }

    #[inline(always)]
    fn scale(&self, mind: &Mind) -> Scale {
        let Decision { scene, situation, body, time, .. } = self.decision;
        let person = situation.person;
        let waiting = scene.seconds_to_start(mind, situation.person, *time);
        Scale {
            waiting: if waiting < NEVER { waiting } else { 0.0 },
            slowness: self.kind.speed / person.speed.max(body.speed).max(SLOWEST_PACE),
            own_way: if mind.started_at >= 0.0 { mind.way } else { NONE },
        }
    }

    /// The share of the others in this space who walk to a way. `None` where there are no others.
    fn popularity(&self, way: u32, own_way: u32) -> Option<f32> {
        let row = self.forecast(way);
        let others = row[ALL_WALKERS_AT as usize] - f32::from(own_way != NONE);
        (others >= 1.0).then(|| ((row[WALKERS_AT as usize] - f32::from(way == own_way)) / others).clamp(0.0, 1.0))
    }

    pub fn share_bound_for(&self, way: u32, mind: &Mind) -> f32 {
        self.popularity(way, self.scale(mind).own_way).unwrap_or(0.0)
    }

    /// What it costs someone who herds that the others go elsewhere, s.
    #[inline(always)]
    fn loneliness(&self, way: u32, scale: &Scale) -> f32 {
        let herding = self.decision.situation.person.herding;
        let model = self.decision.model;
        if herding == 0.0 {
            return 0.0;
        }
        herding * model.routing.sway * (1.0 - self.popularity(way, scale.own_way).unwrap_or(1.0))
    }

    #[inline(always)]
    fn with_costs(&self, choice: Choice, scale: &Scale) -> Choice {
        let Scale { waiting, slowness, .. } = *scale;
        let Decision { scene, situation, body, .. } = self.decision;
        let person = situation.person;
        let route = self.route(choice.field);
        let row = self.forecast(choice.way);
        let way = &scene.world.terrain.ways.list[choice.way as usize];
        let metres = route.metres.max(0.0);
        let queueing = between_knots(row, metres * pace(way, body, person) + waiting) - row[FREE_AT as usize];
        let queueing = if person.manner & WEIGHS_QUEUES != 0 { queueing } else { 0.0 };
        // The walk to the way and that from it on are weighed alike, or a slow person would gain by passing any bottleneck.
        let usual_pace = self.kind.pace_to(way);
        let seconds = metres * if self.space.means & !self.kind.uses != 0 { UNUSABLE } else { usual_pace };
        let free =
            slowness * (self.decision.model.routing.walking_weight * seconds + route.hazard + row[FREE_AT as usize]);
        Choice {
            // In single file all must part at one point, or two would meet head on.
            cost: if self.space.is_single_file != 0 {
                free
            } else {
                free + queueing + self.loneliness(choice.way, scale)
            },
            free,
            onward: slowness * row[FREE_AT as usize],
            on_foot: free + slowness * row[WITHOUT_LIFTS_AT as usize],
            flow: row[FLOW_AT as usize],
            flight: row[FLIGHT_AT as usize],
            spread: row[SPREAD_AT as usize],
            ..choice
        }
    }
}
