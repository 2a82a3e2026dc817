// Xu et al. 2019: panic from several hazards, passed on by doses.
#include emotion/doses

fn dose_settings() -> Multihazard {
    return multihazard;
}

fn is_open_to_doses(mind: Mind) -> bool {
    return true;
}

// Eq. 12 and 13.
fn urge(moment: Moment, mind: Mind, original: vec2f, heading: vec2f) -> Urge {
    let safety = select(original, unit(moment.sense.flee), moment.sense.hazard > 0.0);
    let direction = unit(mind.panic * safety + (1.0 - mind.panic) * unit(moment.sense.herd));
    return Urge(desired_speed(moment.person, multihazard.haste * mind.panic), direction, mind.panic);
}
