// Staying in a waiting area, in a refuge, or with someone who is fetched. It is part of decide.wgsl, and the Rust twin gives
// the reasons.

fn lot_of_stay(purpose: u32) -> u32 {
    let lot = dice_for(select(body.id, situation.sense.companion, PARTIES), NONE);
    return mix_bits((lot ^ (mind.leg * 0x9e3779b9u)) + purpose);
}

fn end_of_stay() -> f32 {
    if !STAYS {
        return 0.0;
    }
    let stay = stay_of(mind);
    if stay.charge != NONE {
        return NEVER;
    }
    var end = time;
    if stay.first_dwell != NONE {
        end += table_number(offsets.stay_times + stay.first_dwell + lot_of_stay(FOR_DWELLING) % QUANTILES);
    }
    for (var index = 0u; index < stay.releases; index++) {
        let release = table_number(offsets.stay_times + stay.first_release + index);
        if release >= end {
            return release;
        }
    }
    return end;
}

fn stays_on() -> bool {
    let flees = (situation.sense.noticed & (NOTICES_HAZARD | IN_THICK_SMOKE)) != 0u && mind.stays_until < NEVER;
    if time < mind.stays_until && !flees {
        return true;
    }
    if mind.stays_until > 0.0 {
        mind.stays_until = 0.0;
        mind.way = NONE;
    }
    return false;
}

fn place_at(stay: Stay, place: u32) -> vec2f {
    return table_point(offsets.stay_places + 2u * (stay.first_place + place));
}

fn pick_place() {
    if !STAYS {
        return;
    }
    let stay = stay_of(mind);
    var furthest = -1.0;
    for (var draw = 0u; draw < stay.draws && stay.places > 0u; draw++) {
        let place = lot_of_stay(FOR_SEARCHING + draw) % stay.places;
        let metres = floor(distance(place_at(stay, place), body.position));
        if metres > furthest {
            furthest = metres;
            mind.to_go = f32(place);
        }
    }
}

fn towards_place() -> vec2f {
    let stay = stay_of(mind);
    if stay.places == 0u {
        return vec2f(0.0);
    }
    let way = place_at(stay, u32(mind.to_go) % stay.places) - body.position;
    let is_slow = mind.last_speed < HELD_UP * situation.person.speed;
    return select(unit(way), vec2f(0.0), length(way) < select(AT_PLACE, NEAR_PLACE, is_slow || body.speed == 0.0));
}
