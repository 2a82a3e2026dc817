// What smoke does to people. Its twin is src/model/smoke.rs.

alias Air = array<f32, 5>;

fn slowed_by_smoke(speed: f32, extinction: f32) -> f32 {
    if smoke.law == FRIDOLF {
        return min(speed, max(speed - 0.34 * (3.0 - 2.0 / max(extinction, 0.01)), 0.2));
    }
    return speed * max(1.0 - 0.057 / 0.706 * extinction, 0.1);
}

fn sight_in_smoke(furthest: f32, extinction: f32) -> f32 {
    return select(furthest, smoke.visibility_factor / extinction, extinction * furthest > smoke.visibility_factor);
}

fn toxic_rate(air: Air) -> f32 {
    var a_minute = 0.0;
    if air[CO] > 0.0 {
        let hyperventilation = select(1.0, exp(0.1903 * air[CO2] + 2.0004) / 7.1, air[CO2] > 0.0);
        a_minute = 2.764e-5 * pow(air[CO], 1.036) * hyperventilation;
    }
    if air[O2] < 20.0 {
        a_minute += exp(0.54 * (FRESH_O2 - air[O2]) - 8.13);
    }
    return a_minute / 60.0;
}

fn heat_rate(air: Air) -> f32 {
    if air[TEMPERATURE] <= WARM {
        return 0.0;
    }
    if smoke.clothed != 0u {
        return pow(air[TEMPERATURE], 3.61) / (60.0 * 4.1e8);
    }
    return pow(air[TEMPERATURE], 3.4) / (60.0 * 5e7);
}
