//! Which goal a person is bound for, and which way they take out of the space that they are in.

use super::Scene;
use super::decide::Decision;
use super::queues::pace;
use crate::engine::records::{NOTICES_HAZARD, PLAINLY_FURTHER, SLIGHT_GAIN, UNUSABLE};
use crate::model::records::*;
use crate::world::records::*;

/// One way out of a space, as one person sees it from where they are.
#[derive(Clone, Copy)]
pub struct Choice {
    pub way: u32,
    pub field: u32,
    pub barred: f32,
    pub metres: f32,
    /// Seconds to the goal, with walking weighted and hazards added; the same without queues; and that from the way on.
    cost: f32,
    free: f32,
    onward: f32,
    /// As in the forecast.
    flow: f32,
    flight: f32,
    spread: f32,
    /// The part of its cost that habit has added.
    habit: f32,
}

/// Which of a space's ways to look at, and how to weigh them.
#[derive(Clone, Copy)]
struct Query {
    except: u32,
    /// Only the ways to this flight, if it is one.
    flight: f32,
    without_queues: bool,
    /// The way of habit, if it is one.
    nearest: Choice,
}

const ALL_WAYS: Query = Query { except: NONE, flight: NO_FLIGHT, without_queues: false, nearest: NO_WAY };

const NO_FLIGHT: f32 = -1.0;
const NO_WAY: Choice = Choice {
    way: NONE,
    field: NONE,
    barred: NEVER,
    metres: 0.0,
    cost: 0.0,
    free: 0.0,
    onward: 0.0,
    flow: 1.0,
    flight: NO_FLIGHT,
    spread: 0.0,
    habit: 0.0,
};

impl Scene {
    /// The row of the forecast, and of the count of queues.
    pub(super) fn row(&self, person: &Traits, goal: u32, way: u32) -> usize {
        (person.first_forecast + goal) as usize * self.setup.ways as usize + way as usize
    }
}

impl Decision<'_> {
    /// Sets the goal and the way. Waypoints that cannot be reached and an assigned exit that is barred are given up.
    pub(super) fn choose(&self, mind: &mut Mind) -> Choice {
        let person = self.moment.person;
        if self.has_news {
            mind.committed_until = 0.0;
            mind.journey &= !(CHANGED_STAIR | GAVE_UP_EXIT);
        }
        while mind.leg < person.last_leg {
            let choice = self.choose_way(self.scene.world.people.legs[mind.leg as usize], mind);
            // Someone who is only getting clear of a lethal area's edge may have a way after all.
            let is_lost = self.is_hopeless(&choice) && (choice.barred >= NEVER || !self.is_too_near());
            if mind.started_at < 0.0 || !(is_lost || choice.metres == ARRIVED) {
                return choice;
            }
            mind.leg += 1;
            mind.missed |= u32::from(is_lost) << (person.last_leg - mind.leg).min(31);
        }
        if person.assigned != NONE && mind.journey & GAVE_UP_EXIT == 0 {
            let choice = self.choose_way(person.assigned, mind);
            if choice.barred < LETHAL || (choice.barred < NEVER && self.best(ANY_EXIT, mind, ALL_WAYS).barred >= LETHAL)
            {
                return choice;
            }
            mind.journey |= GAVE_UP_EXIT;
        }
        self.choose_way(ANY_EXIT, mind)
    }

    /// Whoever is in a lethal area is still on their way out of it.
    pub(super) fn is_hopeless(&self, choice: &Choice) -> bool {
        let is_barred_for_good =
            choice.barred >= NEVER || (choice.barred >= LETHAL && self.scene.bulletin.dangers_stay != 0);
        is_barred_for_good && self.moment.sense.deadly == 0.0
    }

    fn forecast(&self, goal: u32, way: u32) -> &[f32] {
        &self.scene.forecast[self.scene.row(self.moment.person, goal, way) * FORECAST_ROW as usize..]
            [..FORECAST_ROW as usize]
    }

    /// Where a way leads and what bars it, without its costs. Most ticks need no more.
    #[inline]
    fn glance(&self, goal: u32, mind: &Mind, layer: u32) -> Choice {
        let field = self.space().field(mind.field_set(self.moment.person), layer);
        let route = self.scene.route(field, self.body.triangle);
        if route.way == NONE {
            return NO_WAY;
        }
        let barred = self.forecast(goal, route.way())[BARRED_AT as usize];
        if barred >= NEVER {
            return NO_WAY;
        }
        Choice { way: route.way(), field, barred: route.barred() + barred, metres: route.metres, ..NO_WAY }
    }

    #[inline]
    fn weighed(&self, goal: u32, mind: &Mind, choice: Choice) -> Choice {
        if choice.way == NONE {
            return choice;
        }
        let (person, space) = (self.moment.person, self.space());
        let (route, row) = (self.scene.route(choice.field, self.body.triangle), self.forecast(goal, choice.way));
        let way = &self.scene.world.terrain.ways.list[choice.way as usize];
        let metres = route.metres.max(0.0);
        let waiting = self.scene.seconds_to_start(mind, person, self.time);
        let due = metres * pace(way, self.body, person) + if waiting < NEVER { waiting } else { 0.0 };
        let queueing = between_knots(row, due) - row[FREE_AT as usize];
        // The walk to the way and that from it on are weighed alike, or a slow person would gain by passing any bottleneck.
        let usual_pace = way.pace(person.kind_speed, person.kind_speed_up, person.kind_speed_down);
        let seconds = metres * if space.means & !person.uses != 0 { UNUSABLE } else { usual_pace };
        let slowness = person.kind_speed / person.speed.max(self.body.speed).max(0.05);
        let free =
            slowness * (self.moment.model.routing.walking_weight * seconds + route.hazard + row[FREE_AT as usize]);
        Choice {
            cost: free + person.queue_weight * queueing,
            free,
            onward: slowness * row[FREE_AT as usize],
            flow: row[FLOW_AT as usize],
            flight: row[FLIGHT_AT as usize],
            spread: row[SPREAD_AT as usize],
            ..choice
        }
    }

    /// Adds to the cost of a way that is further than the nearest. The wider it is, the less habit holds people back.
    fn with_habit(&self, choice: Choice, nearest: &Choice, mind: &Mind) -> Choice {
        if nearest.way == NONE {
            return choice;
        }
        let whole_time =
            choice.cost - nearest.onward + if mind.started_at >= 0.0 { self.time - mind.started_at } else { 0.0 };
        let further = ((choice.free - nearest.free) / PLAINLY_FURTHER).clamp(0.0, 1.0);
        let narrowness = (nearest.flow / choice.flow).min(1.0);
        let habit = self.moment.model.routing.habit * whole_time * further * narrowness * narrowness;
        Choice { cost: choice.cost + habit, habit, ..choice }
    }

    /// The least barred, and of those the cheapest.
    fn best(&self, goal: u32, mind: &Mind, query: Query) -> Choice {
        let mut best = NO_WAY;
        for layer in 0..self.space().layers {
            let choice =
                self.with_habit(self.weighed(goal, mind, self.glance(goal, mind, layer)), &query.nearest, mind);
            let is_cheaper = if query.without_queues { choice.free < best.free } else { choice.cost < best.cost };
            let is_better = choice.barred < best.barred || (choice.barred == best.barred && is_cheaper);
            if is_better
                && choice.way != query.except
                && choice.way != NONE
                && (query.flight == NO_FLIGHT || choice.flight == query.flight)
            {
                best = choice;
            }
        }
        best
    }

    /// Behind a long queue all ways are about as good, and without habit people would take any.
    fn best_by_habit(&self, goal: u32, mind: &Mind, query: Query) -> Choice {
        let nearest = self.best(goal, mind, Query { without_queues: true, ..query });
        if nearest.cost <= nearest.free {
            return nearest;
        }
        let best = self.best(goal, mind, Query { nearest, ..query });
        Choice { cost: best.cost - best.habit, habit: 0.0, ..best }
    }

    /// What someone who has just come into a space takes without a second thought: not the way back, and their own stair.
    fn going_on(&self, goal: u32, mind: &mut Mind) -> Choice {
        if mind.way == NONE || mind.goal != goal {
            return self.best_by_habit(goal, mind, ALL_WAYS);
        }
        let ways = &self.scene.world.terrain.ways;
        let (last, mut flight) = (&ways.list[mind.way as usize], self.forecast(goal, mind.way)[FLIGHT_AT as usize]);
        let back = if last.beyond == self.scene.triangle(self.body.triangle).space() { last.back } else { NONE };
        if ways.spaces[last.space as usize].means != 0 {
            mind.journey = mind.journey & !IN_STAIRWELL | if flight == NO_FLIGHT { 0 } else { IN_STAIRWELL };
        }
        if mind.journey & (IN_STAIRWELL | CHANGED_STAIR) == 0 {
            flight = NO_FLIGHT;
        }
        let choice = self.best_by_habit(goal, mind, Query { except: back, flight, ..ALL_WAYS });
        // They have been pushed off their way.
        if choice.way == NONE && flight != NO_FLIGHT {
            self.best(goal, mind, Query { except: back, without_queues: true, ..ALL_WAYS })
        } else {
            choice
        }
    }

    fn choose_way(&self, goal: u32, mind: &mut Mind) -> Choice {
        let ways = &self.scene.world.terrain.ways.list;
        let is_new = mind.way == NONE || mind.goal != goal || self.body.field == PASSED;
        let usual =
            if is_new { self.going_on(goal, mind) } else { self.glance(goal, mind, ways[mind.way as usize].layer) };
        let choice = self.shown(goal, mind, usual).unwrap_or_else(|| self.second_thought(goal, mind, usual, is_new));
        (mind.goal, mind.way) = (goal, choice.way);
        choice
    }

    /// A follower takes the way of a leader in the same space, and otherwise keeps to their `usual` one, while it is open.
    fn shown(&self, goal: u32, mind: &Mind, usual: Choice) -> Option<Choice> {
        if self.scene.setup.groups == 0 || goal != ANY_EXIT {
            return None;
        }
        let way =
            self.scene.world.terrain.ways.list.get(self.moment.model.emotion().shown_way(&self.moment) as usize)?;
        let is_here = way.space == self.scene.triangle(self.body.triangle).space();
        let choice = if is_here { self.glance(goal, mind, way.layer) } else { usual };
        (choice.barred == 0.0).then_some(choice)
    }

    fn second_thought(&self, goal: u32, mind: &mut Mind, usual: Choice, is_new: bool) -> Choice {
        let (routing, bulletin) = (&self.moment.model.routing, &self.scene.bulletin);
        let is_alert = self.has_news || self.moment.sense.noticed & NOTICES_HAZARD != 0;
        // Second thoughts come at random, or a whole queue would turn at once.
        let dice = self.moment.dice.in_round(bulletin.round);
        let chance = if bulletin.round > 0 { bulletin.chance } else { TICK / routing.reconsider };
        let weighs_queues =
            is_new || (dice.uniform(FOR_RECONSIDERING) < chance && (is_alert || self.time >= mind.committed_until));
        if !(weighs_queues || is_alert || usual.barred >= TOO_NARROW) {
            return usual;
        }
        let usual = if is_new { usual } else { self.weighed(goal, mind, usual) };
        let has_queue = usual.cost > usual.free;
        let nearest =
            if has_queue { self.best(goal, mind, Query { without_queues: true, ..ALL_WAYS }) } else { NO_WAY };
        let usual = self.with_habit(usual, &nearest, mind);
        let mut best = self.best(goal, mind, Query { nearest, ..ALL_WAYS });
        if best.barred < usual.barred {
            return best;
        }
        if mind.journey & CHANGED_STAIR != 0 && !is_alert && best.flight != usual.flight {
            best = self.best(goal, mind, Query { flight: usual.flight, nearest, ..ALL_WAYS });
        }
        if best.way == usual.way || best.way == NONE {
            return usual;
        }

        // What both ways have still to walk beyond here is no reason to stay.
        let in_common = usual.onward.min(best.onward);
        let has_hardly_set_off =
            mind.started_at < 0.0 || self.time - mind.started_at < routing.reconsider.min(routing.commitment);
        let is_open_minded = has_hardly_set_off || bulletin.round > 0;
        let share = if is_open_minded { 1.0 - SLIGHT_GAIN } else { routing.switch_share };
        let is_worth_it = best.cost + best.spread - in_common + 1.0 / best.flow < share * (usual.cost - in_common);
        let is_safer = is_alert && best.free + best.spread - in_common < share * (usual.free - in_common);
        // Of those who gain, as many turn as the other way can take.
        let has_turn = dice.uniform(FOR_SWITCHING) * (best.flow + usual.flow) < best.flow;
        if !(is_worth_it && (is_safer || (weighs_queues && has_turn))) {
            return usual;
        }
        if !is_open_minded {
            mind.committed_until = self.time + routing.commitment;
            mind.journey |= if usual.flight != NO_FLIGHT && best.flight != usual.flight { CHANGED_STAIR } else { 0 };
        }
        best
    }
}
