//! Which goal a person is bound for, and which way they take out of the space that they are in.

use super::prospects::{Choice, Decision, NO_FLIGHT, NO_WAY};
use super::stay::Booking;
use crate::engine::records::{
    HAS_PLACE, IN_THICK_SMOKE, IS_LED, NOTICES_HAZARD, PLAINLY_FURTHER, SLIGHT_GAIN, WAITS_TURN,
};
use crate::model::records::*;
use crate::world::records::*;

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

impl Decision<'_> {
    /// Sets the goal, the way and the activity. Each turn of the loop passes a waypoint or gives up a goal: a waypoint that
    /// cannot be reached, an assigned exit that is barred, any exit for a refuge, and that again for an exit. It is one loop so
    /// that a GPU's compiler inlines the choice of a way once.
    pub(super) fn choose(&self, mind: &mut Mind, booking: Booking) -> Choice {
        let person = self.situation.person;
        let refuge = self.scene.setup.refuge_goal;
        if self.has_news {
            mind.committed_until = 0.0;
            mind.journey &= !(CHANGED_STAIR | GAVE_UP_EXIT);
        }
        let is_sheltered = mind.activity == SHELTERING
            && self.prospects(booking.goal, mind).forecast(booking.way)[BARRED_AT as usize] < TOO_NARROW;
        if if mind.activity == SHELTERING { is_sheltered && !self.has_news } else { self.stays_on(mind) } {
            return NO_WAY;
        }
        // Whoever has turned to a refuge keeps to it until something changes.
        let mut seeks_refuge = refuge != NONE && mind.goal == refuge && !self.has_news;
        let mut may_seek_refuge = refuge != NONE;
        let is_going = mind.started_at >= 0.0;
        loop {
            let has_waypoint = mind.leg < person.last_leg;
            let is_assigned = person.assigned != NONE && mind.journey & GAVE_UP_EXIT == 0;
            let goal = match () {
                _ if has_waypoint => self.scene.world.people.legs[mind.leg as usize],
                _ if seeks_refuge => refuge,
                _ if is_assigned => person.assigned,
                _ => ANY_EXIT,
            };
            // A look at the exits costs nobody their place.
            if booking.waypoint != NONE && (goal, mind.leg) == (booking.goal, booking.leg) && mind.goal != goal {
                (mind.goal, mind.way) = (goal, booking.way);
            }
            if is_sheltered && goal == booking.goal {
                mind.activity = SHELTERING;
                return NO_WAY;
            }
            let choice = self.choose_way(goal, mind, self.told_of(booking, mind));
            let told = self.told_of(booking, mind);
            let is_lost = self.is_lost(&choice);
            let has_arrived = is_going && choice.metres == ARRIVED;
            let stay = self.scene.world.people.stays.list.get(self.scene.stay_behind(choice.way) as usize);
            mind.activity = match () {
                _ if !is_going => {
                    if person.routine == WANDER {
                        WANDERING
                    } else {
                        STANDING
                    }
                }
                _ if told & WAITS_TURN != 0 => QUEUING,
                _ if told & IS_LED != 0 && stay.is_some_and(|it| it.kind == LOOKOUT) => FETCHING,
                _ if told & HAS_PLACE != 0 && has_arrived => {
                    if has_waypoint {
                        STAYING
                    } else {
                        SHELTERING
                    }
                }
                _ => ON_THE_WAY,
            };
            if !mind.chooses_ways() {
                return NO_WAY;
            }
            if has_waypoint {
                let is_over = (has_arrived && stay.is_none()) || (mind.activity == QUEUING && self.flees());
                if !(is_going && (is_lost || is_over)) {
                    return choice;
                }
                mind.missed |= u32::from(is_lost) << (person.last_leg - mind.leg - 1).min(31);
                mind.leg += 1;
            } else if seeks_refuge && is_lost {
                seeks_refuge = false;
                may_seek_refuge = false;
            } else if !seeks_refuge && is_assigned && self.gives_up(&choice, mind, stay.is_some()) {
                mind.journey |= GAVE_UP_EXIT;
            } else if is_lost && may_seek_refuge {
                seeks_refuge = true;
            } else {
                return choice;
            }
        }
    }

    /// Whether someone turns from their own exits to any: if those are barred, or to follow others to one that they did not know.
    /// They turn from their own refuge once they find it full, or full of smoke.
    fn gives_up(&self, own: &Choice, mind: &Mind, is_at_refuge: bool) -> bool {
        if is_at_refuge && own.barred >= if mind.activity == QUEUING { CLOSED } else { TOO_NARROW } {
            return true;
        }
        let person = self.situation.person;
        let routing = &self.model.routing;
        let toss = self.situation.dice.uniform(FOR_FOLLOWING) * routing.reconsider / TICK;
        let may_follow = toss < person.herding && person.assigned < self.scene.setup.unassigned_goals;
        if own.barred >= NEVER || !(own.barred >= LETHAL || may_follow) {
            return own.barred >= NEVER;
        }
        let prospects = self.prospects(ANY_EXIT, mind);
        let any = self.best_of(&prospects.all(mind), mind, ALL_WAYS);
        let is_drawn = || any.way != own.way && toss < person.herding * prospects.share_bound_for(any.way, mind);
        any.barred < LETHAL && (own.barred >= LETHAL || is_drawn())
    }

    /// Someone who is only getting clear of a lethal area's edge may have a way after all.
    fn is_lost(&self, choice: &Choice) -> bool {
        self.is_hopeless(choice) && (choice.barred >= NEVER || !self.is_too_near())
    }

    /// Whoever is in a lethal area is still on their way out of it.
    pub(super) fn is_hopeless(&self, choice: &Choice) -> bool {
        let is_barred_for_good =
            choice.barred >= NEVER || (choice.barred >= LETHAL && self.scene.routing_update.dangers_stay != 0);
        is_barred_for_good && self.situation.sense.deadly == 0.0
    }

    /// Adds to the cost of a way that is further than the nearest. The wider it is, the less habit holds people back.
    #[inline(always)]
    fn with_habit(&self, choice: Choice, nearest: &Choice, mind: &Mind) -> Choice {
        if nearest.way == NONE {
            return choice;
        }
        let whole_time = choice.cost - nearest.onward + self.seconds_on_trip(mind);
        let further = ((choice.on_foot - nearest.on_foot) / PLAINLY_FURTHER).clamp(0.0, 1.0);
        let narrowness = (nearest.flow / choice.flow).min(1.0);
        let habit = self.model.routing.habit * whole_time * further * narrowness * narrowness;
        Choice { cost: choice.cost + habit, habit, ..choice }
    }

    /// The least barred, and of those the cheapest.
    fn best_of(&self, ways: &[Choice], mind: &Mind, query: Query) -> Choice {
        let mut best = &NO_WAY;
        let mut barred = NEVER;
        let mut least = 0.0;
        for way in ways {
            let cost =
                if query.without_queues { way.on_foot } else { self.with_habit(*way, &query.nearest, mind).cost };
            let is_better = way.barred < barred || (way.barred == barred && cost < least);
            if is_better && way.way != query.except && (query.flight == NO_FLIGHT || way.flight == query.flight) {
                best = way;
                barred = way.barred;
                least = cost;
            }
        }
        if best.way == NONE { NO_WAY } else { self.with_habit(*best, &query.nearest, mind) }
    }

    /// Behind a long queue all ways are about as good, and without habit people would take any.
    fn best_by_habit(&self, ways: &[Choice], mind: &Mind, query: Query) -> Choice {
        let nearest = self.best_of(ways, mind, Query { without_queues: true, ..query });
        if nearest.cost <= nearest.free && self.scene.setup.lifts == 0 {
            return nearest;
        }
        let best = self.best_of(ways, mind, Query { nearest, ..query });
        Choice { cost: best.cost - best.habit, habit: 0.0, ..best }
    }

    /// What someone who has just come into a space takes without a second thought: not the way back, and their own stair.
    fn going_on(&self, goal: u32, mind: &mut Mind) -> Choice {
        let prospects = self.prospects(goal, mind);
        let choices = prospects.all(mind);
        if mind.way == NONE || mind.goal != goal {
            return self.best_by_habit(&choices, mind, ALL_WAYS);
        }
        let ways = &self.scene.world.terrain.ways;
        let last = &ways.list[mind.way as usize];
        let mut flight = prospects.forecast(mind.way)[FLIGHT_AT as usize];
        let back = if last.beyond == self.scene.triangle(self.body.triangle).space() { last.back } else { NONE };
        if ways.spaces[last.space as usize].means != 0 {
            mind.journey = mind.journey & !IN_STAIRWELL | if flight == NO_FLIGHT { 0 } else { IN_STAIRWELL };
        }
        if mind.journey & (IN_STAIRWELL | CHANGED_STAIR) == 0 {
            flight = NO_FLIGHT;
        }
        let choice = self.best_by_habit(&choices, mind, Query { except: back, flight, ..ALL_WAYS });
        // They have been pushed off their way.
        if choice.way == NONE && flight != NO_FLIGHT {
            self.best_of(&choices, mind, Query { except: back, without_queues: true, ..ALL_WAYS })
        } else {
            choice
        }
    }

    /// Nobody gives up a place, or one in a line that moves, for a quicker way.
    fn choose_way(&self, goal: u32, mind: &mut Mind, told: u32) -> Choice {
        let ways = &self.scene.world.terrain.ways.list;
        let is_new = mind.way == NONE || mind.goal != goal || self.body.field == PASSED;
        let usual = if is_new {
            self.going_on(goal, mind)
        } else {
            self.prospects(goal, mind).glance(ways[mind.way as usize].layer)
        };
        let is_booked =
            (told & HAS_PLACE != 0 && usual.barred < TOO_NARROW) || (told & WAITS_TURN != 0 && usual.barred == 0.0);
        let kept = if is_booked && !is_new { Some(usual) } else { self.shown(goal, mind, usual) };
        let choice = kept.unwrap_or_else(|| self.second_thought(goal, mind, usual, is_new));
        let choice =
            if self.is_a_lane(&usual) && self.is_a_lane(&choice) { self.best_lane(goal, mind, usual) } else { choice };
        mind.goal = goal;
        mind.way = choice.way;
        choice
    }

    /// A party keeps to its way. A follower takes that of a leader in the same space, and otherwise keeps to their `usual`
    /// one. Both do so while it is open.
    fn shown(&self, goal: u32, mind: &Mind, usual: Choice) -> Option<Choice> {
        let setup = &self.scene.setup;
        let party_way = self.situation.sense.party_way;
        let way = if setup.parties > 0 && party_way != NONE && goal == mind.goal {
            party_way
        } else if setup.groups > 0 && goal == ANY_EXIT {
            self.model.emotion().shown_way(&self.situation)
        } else {
            return None;
        };
        let turns_with_party = setup.parties > 0 && way == party_way && way != usual.way && usual.way != NONE;
        let way = self.scene.world.terrain.ways.list.get(way as usize)?;
        let is_here = way.space == self.scene.triangle(self.body.triangle).space();
        let prospects = self.prospects(goal, mind);
        let choice = if is_here { prospects.glance(way.layer) } else { usual };
        // A way that the party chose before some change may now lead back, and round in circles.
        let leads_back = is_here
            && turns_with_party
            && prospects.weighed(mind, choice).onward >= prospects.weighed(mind, usual).cost;
        (choice.barred == 0.0 && !leads_back).then_some(choice)
    }

    fn second_thought(&self, goal: u32, mind: &mut Mind, usual: Choice, is_new: bool) -> Choice {
        let routing = &self.model.routing;
        let routing_update = &self.scene.routing_update;
        let is_alert = self.has_news || self.situation.sense.noticed & NOTICES_HAZARD != 0;
        let is_unbound = is_alert || self.situation.sense.noticed & IN_THICK_SMOKE != 0;
        // Second thoughts come at random, or a whole queue would turn at once.
        let dice = self.situation.dice.in_round(routing_update.round);
        let chance = if routing_update.round > 0 { routing_update.chance } else { TICK / routing.reconsider };
        let weighs_queues =
            is_new || (dice.uniform(FOR_RECONSIDERING) < chance && (is_unbound || self.time >= mind.committed_until));
        if !(weighs_queues || is_alert || usual.barred >= TOO_NARROW || mind.activity == QUEUING) {
            return usual;
        }
        let prospects = self.prospects(goal, mind);
        let usual = if is_new { usual } else { prospects.weighed(mind, usual) };
        let choices = prospects.all(mind);
        let has_queue = usual.cost > usual.free;
        let nearest =
            if has_queue { self.best_of(&choices, mind, Query { without_queues: true, ..ALL_WAYS }) } else { NO_WAY };
        let usual = self.with_habit(usual, &nearest, mind);
        let mut best = self.best_of(&choices, mind, Query { nearest, ..ALL_WAYS });
        if best.barred < usual.barred {
            return best;
        }
        if mind.journey & CHANGED_STAIR != 0 && !is_unbound && best.flight != usual.flight {
            best = self.best_of(&choices, mind, Query { flight: usual.flight, nearest, ..ALL_WAYS });
        }
        if best.way == usual.way || best.way == NONE {
            return usual;
        }

        // What both ways have still to walk beyond here is no reason to stay.
        let in_common = usual.onward.min(best.onward);
        let has_hardly_set_off =
            mind.started_at < 0.0 || self.seconds_on_trip(mind) < routing.reconsider.min(routing.commitment);
        let is_open_minded = has_hardly_set_off || routing_update.round > 0;
        let share = if is_open_minded { 1.0 - SLIGHT_GAIN } else { routing.switch_share };
        let is_worth_it = best.cost + best.spread - in_common + 1.0 / best.flow < share * (usual.cost - in_common);
        let is_safer = is_unbound && best.free + best.spread - in_common < share * (usual.free - in_common);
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
