// Durupinar et al.'s contagion, as the baseline of Xu et al. 2020.
#include emotion/doses

fn doses() -> Durupinar {
    return durupinar;
}
