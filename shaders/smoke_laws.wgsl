// What smoke does to people. Its twin is src/model/smoke.rs.

alias Air = array<f32, 5>;

fn slowed_by_smoke(speed: f32, extinction: f32) -> f32 {
    if smoke.law == FRIDOLF {
        let visibility = REFLECTING / max(extinction, LEAST_EXTINCTION);
        return min(speed, max(speed - LOST_PER_METRE * (AMPLE_VISIBILITY - visibility), GROPING_SPEED));
    }
    return speed * max(1.0 - SPEED_LOST / CLEAR_SPEED * extinction, LEAST_SHARE);
}

fn sight_in_smoke(furthest: f32, extinction: f32) -> f32 {
    return select(furthest, smoke.visibility_factor / extinction, extinction * furthest > smoke.visibility_factor);
}

fn toxic_rate(air: Air) -> f32 {
    var a_minute = 0.0;
    if air[CO] > 0.0 {
        let hyperventilation = select(1.0, exp(BREATH_SLOPE * air[CO2] + BREATH_OFFSET) / RESTING_BREATH, air[CO2] > 0.0);
        a_minute = CO_FACTOR * pow(air[CO], CO_POWER) * hyperventilation;
    }
    if air[O2] < LOW_O2 {
        a_minute += exp(HYPOXIA_SLOPE * (FRESH_O2 - air[O2]) - HYPOXIA_OFFSET);
    }
    return a_minute / MINUTE;
}

fn heat_rate(air: Air) -> f32 {
    if air[TEMPERATURE] <= WARM {
        return 0.0;
    }
    if smoke.clothed != 0u {
        return pow(air[TEMPERATURE], CLOTHED_POWER) / (MINUTE * CLOTHED_MINUTES);
    }
    return pow(air[TEMPERATURE], UNCLOTHED_POWER) / (MINUTE * UNCLOTHED_MINUTES);
}
