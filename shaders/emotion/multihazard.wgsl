// Xu et al. 2019: panic from several hazards, passed on by doses.
#include emotion/doses

fn dose_settings() -> Multihazard {
    return multihazard;
}

fn is_open_to_doses(mind: Mind) -> bool {
    return true;
}

// Eq. 12 and 13.
fn desired_motion(situation: Situation, mind: Mind, original: vec2f, heading: vec2f) -> DesiredMotion {
    let safety = select(original, unit(situation.sense.flee), situation.sense.hazard > 0.0);
    let direction = unit(mind.panic * safety + (1.0 - mind.panic) * unit(situation.sense.herd));
    return DesiredMotion(desired_speed(situation.person, multihazard.haste * mind.panic), direction, mind.panic);
}
