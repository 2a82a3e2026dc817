// What a lethal area does to a person's walk. It is part of decide.wgsl, and the Rust twin gives the reasons.

struct Safety {
    overrides: bool,
    // Zero to stand still.
    direction: vec2f,
}

fn is_too_near() -> bool {
    return (situation.sense.noticed & SEES_NEAREST) != 0u && situation.sense.margin < routing.safe_distance;
}

fn safe_direction(choice: Choice, wanted: vec2f) -> Safety {
    let sense = situation.sense;
    let is_cut_off = choice.way != NONE && choice.barred >= LETHAL;
    let was_holding_back = (mind.journey & HOLDS_BACK) != 0u;
    mind.journey &= ~HOLDS_BACK;

    if sense.deadly > 0.0 {
        let metres = max(choice.barred / LETHAL - 1.0, 0.0);
        let survives = mind.exposure + sense.deadly * metres / (DASHING * max(situation.person.speed, SLOWEST_PACE)) < 1.0;
        let steps_back = sense.margin > -STEP_BACK && mind.exposure < STEPPING_BACK;
        let is_near_way_out = metres < 1.0 + KEEP_OUT - sense.margin;
        return Safety(choice.way == NONE || !(is_near_way_out || (survives && !steps_back)), sense.away);
    }
    if is_too_near() {
        let outwards = dot(wanted, sense.away);
        if (is_cut_off || is_zero(wanted)) && outwards <= PLAINLY_OUTWARDS {
            return Safety(true, sense.away);
        }
        let turn = 0.5 + TURNING_AWAY * (1.0 - sense.margin / KEEP_OUT);
        return Safety(sense.margin < KEEP_OUT && outwards < turn, unit(wanted + (turn - outwards) * sense.away));
    }
    let is_held_up = mind.last_speed < HELD_UP * situation.person.speed && time - mind.started_at > 2.0;
    let is_near = sense.margin < max(routing.notice, 2.0 * routing.safe_distance);
    let holds_back = is_cut_off && (was_holding_back || is_held_up || is_near || is_hopeless(choice));
    mind.journey |= select(0u, HOLDS_BACK, holds_back);
    return Safety(holds_back, vec2f(0.0));
}
