// Which of a bank's lanes someone queues for. It is part of decide.wgsl, and the Rust twin gives the reasons.

fn is_a_lane(choice: Choice) -> bool {
    if !GATE_LINES || choice.way == NONE || choice.metres >= QUEUE_LENGTH || choice.barred != 0.0 {
        return false;
    }
    let gate = way_at(choice.way).waits_for;
    return gate != NONE && (gates[gate].rules & SERVED) != 0u;
}

fn best_lane(goal: u32, usual: Choice) -> Choice {
    if dice_uniform(situation.dice ^ (routing_update.round * 0x9e3779b9u), FOR_LANES) >= select(TICK / EYEING_LANES, routing_update.chance, routing_update.round > 0u) {
        return usual;
    }
    let per_metre = THROUGH_A_QUEUE * saturate(1.0 - mind.last_speed / max(situation.person.speed, SLOWEST_PACE));
    var best = usual;
    var least = NEVER;
    for (var layer = 0u; layer < space_at(space_here()).layers; layer++) {
        let lane = glance(goal, layer);
        if is_a_lane(lane) {
            let cost = weighed(goal, lane).cost + per_metre * lane.metres + select(WORTH_A_LANE, 0.0, lane.way == usual.way);
            if cost < least {
                best = lane;
                least = cost;
            }
        }
    }
    return best;
}
