// Durupinar et al.'s contagion, as the baseline of Xu et al. 2020.
#include emotion/doses

fn dose_settings() -> Durupinar {
    return durupinar;
}

fn is_open_to_doses(mind: Mind) -> bool {
    return mind.state == SUSCEPTIBLE || durupinar.dose_everyone != 0u;
}
