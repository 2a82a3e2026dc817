// Which goal a person is bound for, and which way they take out of the space that they are in. It is part of
// decide.wgsl, and the Rust twin gives the reasons.
#include lanes
#include prospects

fn has_news() -> bool {
    return routing_update.news > 0u && clock.step - routing_update.news <= setup.steps_per_tick;
}

fn is_hopeless(choice: Choice) -> bool {
    let is_barred_for_good = choice.barred >= NEVER || (choice.barred >= LETHAL && routing_update.dangers_stay != 0u);
    return is_barred_for_good && situation.sense.deadly == 0.0;
}

fn is_lost(choice: Choice) -> bool {
    return is_hopeless(choice) && (choice.barred >= NEVER || !is_too_near());
}

fn with_habit(choice: Choice, nearest: Choice) -> Choice {
    let whole_time = choice.cost - nearest.onward + seconds_on_trip();
    let further = saturate((choice.on_foot - nearest.on_foot) / PLAINLY_FURTHER);
    let narrowness = min(nearest.flow / choice.flow, 1.0);
    var raised = choice;
    raised.habit = select(routing.habit * whole_time * further * narrowness * narrowness, 0.0, nearest.way == NONE);
    raised.cost += raised.habit;
    return raised;
}

fn best_of(goal: u32, except: u32, flight: f32, without_queues: bool, nearest: Choice) -> Choice {
    var least = NO_WAY;
    let layers = space_at(space_here()).layers;
    for (var layer = 0u; layer < layers; layer++) {
        let choice = with_habit(weighed(goal, glance(goal, layer)), nearest);
        let is_cheaper = select((choice.cost < least.cost), (choice.on_foot < least.on_foot), without_queues);
        let is_better = choice.barred < least.barred || (choice.barred == least.barred && is_cheaper);
        if is_better && choice.way != except && choice.way != NONE && (flight == NO_FLIGHT || choice.flight == flight) {
            least = choice;
        }
    }
    return least;
}

fn best_by_habit(goal: u32, except: u32, flight: f32) -> Choice {
    let nearest = best_of(goal, except, flight, true, NO_WAY);
    if nearest.cost <= nearest.free && setup.lifts == 0u {
        return nearest;
    }
    var best = best_of(goal, except, flight, false, nearest);
    best.cost -= best.habit;
    best.habit = 0.0;
    return best;
}

fn going_on(goal: u32) -> Choice {
    var back = NONE;
    var flight = NO_FLIGHT;
    if mind.way != NONE && mind.goal == goal {
        let last = way_at(mind.way);
        flight = forecast(goal, mind.way, FLIGHT_AT);
        back = select(NONE, last.back, last.beyond == space_here());
        if space_at(last.space).means != 0u {
            mind.journey = (mind.journey & ~IN_STAIRWELL) | select(IN_STAIRWELL, 0u, flight == NO_FLIGHT);
        }
        if (mind.journey & (IN_STAIRWELL | CHANGED_STAIR)) == 0u {
            flight = NO_FLIGHT;
        }
    }
    let choice = best_by_habit(goal, back, flight);
    if choice.way == NONE && flight != NO_FLIGHT {
        return best_of(goal, back, NO_FLIGHT, true, NO_WAY);
    }
    return choice;
}

fn shown(goal: u32, usual: Choice) -> Choice {
    var way = select(NONE, shown_way(situation, mind), goal == ANY_EXIT);
    if PARTIES && situation.sense.party_way != NONE && goal == mind.goal {
        way = situation.sense.party_way;
    }
    if way == NONE {
        return NO_WAY;
    }
    if way_at(way).space != space_here() {
        return usual;
    }
    let choice = glance(goal, way_at(way).layer);
    let turns_with_party = PARTIES && way == situation.sense.party_way && way != usual.way && usual.way != NONE;
    if turns_with_party && weighed(goal, choice).onward >= weighed(goal, usual).cost {
        return NO_WAY;
    }
    return choice;
}

fn second_thought(goal: u32, taken: Choice, is_new: bool) -> Choice {
    let is_alert = has_news() || (situation.sense.noticed & NOTICES_HAZARD) != 0u;
    let is_unbound = is_alert || (situation.sense.noticed & IN_THICK_SMOKE) != 0u;
    let dice = situation.dice ^ (routing_update.round * 0x9e3779b9u);
    let chance = select(TICK / routing.reconsider, routing_update.chance, routing_update.round > 0u);
    let weighs_queues = is_new || (dice_uniform(dice, FOR_RECONSIDERING) < chance && (is_unbound || time >= mind.committed_until));
    if !(weighs_queues || is_alert || taken.barred >= TOO_NARROW || (STAYS && mind.activity == QUEUING)) {
        return taken;
    }
    var usual = taken;
    if !is_new {
        usual = weighed(goal, taken);
    }
    var nearest = NO_WAY;
    if usual.cost > usual.free {
        nearest = best_of(goal, NONE, NO_FLIGHT, true, NO_WAY);
    }
    usual = with_habit(usual, nearest);
    var best = best_of(goal, NONE, NO_FLIGHT, false, nearest);
    if best.barred < usual.barred {
        return best;
    }
    if (mind.journey & CHANGED_STAIR) != 0u && !is_unbound && best.flight != usual.flight {
        best = best_of(goal, NONE, usual.flight, false, nearest);
    }
    if best.way == usual.way || best.way == NONE {
        return usual;
    }

    let in_common = min(usual.onward, best.onward);
    let has_hardly_set_off = mind.started_at < 0.0 || seconds_on_trip() < min(routing.reconsider, routing.commitment);
    let is_open_minded = has_hardly_set_off || routing_update.round > 0u;
    let share = select(routing.switch_share, 1.0 - SLIGHT_GAIN, is_open_minded);
    let is_worth_it = best.cost + best.spread - in_common + 1.0 / best.flow < share * (usual.cost - in_common);
    let is_safer = is_unbound && best.free + best.spread - in_common < share * (usual.free - in_common);
    let has_turn = dice_uniform(dice, FOR_SWITCHING) * (best.flow + usual.flow) < best.flow;
    if !(is_worth_it && (is_safer || (weighs_queues && has_turn))) {
        return usual;
    }
    if !is_open_minded {
        mind.committed_until = time + routing.commitment;
        mind.journey |= select(0u, CHANGED_STAIR, usual.flight != NO_FLIGHT && best.flight != usual.flight);
    }
    return best;
}

fn choose_way(goal: u32, told: u32) -> Choice {
    let is_new = mind.way == NONE || mind.goal != goal || body.field == PASSED;
    var usual: Choice;
    if is_new {
        usual = going_on(goal);
    } else {
        usual = glance(goal, way_at(mind.way).layer);
    }
    let is_booked = ((told & HAS_PLACE) != 0u && usual.barred < TOO_NARROW) || ((told & WAITS_TURN) != 0u && usual.barred == 0.0);
    var choice = usual;
    if !is_booked || is_new {
        choice = shown(goal, usual);
        if choice.barred != 0.0 {
            choice = second_thought(goal, usual, is_new);
        }
    }
    if is_a_lane(usual) && is_a_lane(choice) {
        choice = best_lane(goal, usual);
    }
    mind.goal = goal;
    mind.way = choice.way;
    return choice;
}

fn gives_up(own: Choice, is_at_refuge: bool) -> bool {
    if is_at_refuge && own.barred >= select(TOO_NARROW, CLOSED, mind.activity == QUEUING) {
        return true;
    }
    let person = situation.person;
    let toss = dice_uniform(situation.dice, FOR_FOLLOWING) * routing.reconsider / TICK;
    let may_follow = toss < person.herding && person.assigned < setup.unassigned_goals;
    if own.barred >= NEVER || !(own.barred >= LETHAL || may_follow) {
        return own.barred >= NEVER;
    }
    let other = best_of(ANY_EXIT, NONE, NO_FLIGHT, false, NO_WAY);
    if other.barred >= LETHAL {
        return false;
    }
    return own.barred >= LETHAL || (other.way != own.way && toss < person.herding * popularity(ANY_EXIT, other.way, 0.0));
}

fn choose() -> Choice {
    let person = situation.person;
    let refuge = select(NONE, setup.refuge_goal, STAYS);
    if has_news() {
        mind.committed_until = 0.0;
        mind.journey &= ~(CHANGED_STAIR | GAVE_UP_EXIT);
    }
    let is_sheltered = STAYS && mind.activity == SHELTERING && forecast(booking.goal, booking.way, BARRED_AT) < TOO_NARROW;
    if STAYS && select(stays_on(), is_sheltered && !has_news(), mind.activity == SHELTERING) {
        return NO_WAY;
    }
    var choice = NO_WAY;
    var seeks_refuge = refuge != NONE && mind.goal == refuge && !has_news();
    var may_seek_refuge = refuge != NONE;
    let is_going = mind.started_at >= 0.0;
    loop {
        let has_waypoint = mind.leg < person.last_leg;
        let is_assigned = person.assigned != NONE && (mind.journey & GAVE_UP_EXIT) == 0u;
        var goal = select(select(ANY_EXIT, person.assigned, is_assigned), refuge, seeks_refuge);
        if has_waypoint {
            goal = tables[offsets.legs + mind.leg];
        }
        if STAYS && booking.waypoint != NONE && goal == booking.goal && mind.leg == booking.leg && mind.goal != goal {
            mind.goal = goal;
            mind.way = booking.way;
        }
        if is_sheltered && goal == booking.goal {
            mind.activity = SHELTERING;
            return NO_WAY;
        }
        choice = choose_way(goal, told_of_booking());
        let told = told_of_booking();
        let lost = is_lost(choice);
        let has_arrived = is_going && choice.metres == ARRIVED;
        let waypoint = stay_behind(choice.way);
        if !is_going {
            mind.activity = select(STANDING, WANDERING, person.routine == WANDER);
        } else if (told & WAITS_TURN) != 0u {
            mind.activity = QUEUING;
        } else if (told & IS_LED) != 0u && read_Stay(offsets.stays, waypoint).kind == LOOKOUT {
            mind.activity = FETCHING;
        } else if (told & HAS_PLACE) != 0u && has_arrived {
            mind.activity = select(SHELTERING, STAYING, has_waypoint);
        } else {
            mind.activity = ON_THE_WAY;
        }
        if !chooses_ways(mind) {
            return NO_WAY;
        }
        if has_waypoint {
            let is_over = (has_arrived && waypoint == NONE) || (mind.activity == QUEUING && flees());
            if !(is_going && (lost || is_over)) {
                break;
            }
            mind.missed |= u32(lost) << min(person.last_leg - mind.leg - 1u, 31u);
            mind.leg++;
        } else if seeks_refuge && lost {
            seeks_refuge = false;
            may_seek_refuge = false;
        } else if !seeks_refuge && is_assigned && gives_up(choice, waypoint != NONE) {
            mind.journey |= GAVE_UP_EXIT;
        } else if lost && may_seek_refuge {
            seeks_refuge = true;
        } else {
            break;
        }
    }
    return choice;
}
