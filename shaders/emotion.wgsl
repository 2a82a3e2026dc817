// Updates each person's panic from what they perceived, and fells those whom a hazard has overcome.
#include effort
#include emotion-model
#include infection

var<storage, read> bodies: array<Body>;
var<storage, read> traits: array<Traits>;
var<storage, read> senses: array<Sense>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> strains: array<Strain>;

fn fright_of_pressure(recent_force: f32, urgency: f32) -> f32 {
    let borne = pressure.borne * (1.0 + pressure.borne_by_urgency * urgency * urgency);
    return select(0.0, pressure.fright * saturate((recent_force - borne) / pressure.span), setup.fears_pressure != 0u);
}

// Times the fright, and adds the part from the heart rate (Eq. 11). As published, a fright never ends.
fn add_experience(mind: ptr<function, Mind>, strain: ptr<function, Strain>, is_fed: bool) {
    let as_published = setup.as_published != 0u;
    let is_frightened = select(is_fed || (*mind).cognitive >= FRIGHT_OVER, (*strain).felt_ticks > 0u || (*mind).cognitive > 0.0, as_published);
    (*strain).felt_ticks = select(0u, (*strain).felt_ticks + 1u, is_frightened);
    if setup.tires == 0u {
        (*mind).panic = (*mind).cognitive;
        return;
    }
    if !as_published {
        (*mind).experience = saturate(experience_of((*strain).extra_beats));
    } else if is_frightened {
        (*mind).experience = saturate(summed_experience((*mind).experience, (*strain).extra_beats));
    }
    (*mind).panic = whole_panic((*mind).cognitive, (*mind).experience);
}

fn leader_of(id: u32, mind: Mind) -> u32 {
    if setup.groups == 0u || groups[mind.group].leader == id {
        return NONE;
    }
    return groups[mind.group].leader;
}

fn updated(before: Mind, sensed: Situation) -> Mind {
    var mind = before;
    var situation = sensed;
    mind.exposure += situation.sense.deadly * TICK;
    if mind.exposure > FULL_EXPOSURE {
        mind.status = FALLEN;
        mind.ended_step = clock.step;
        return mind;
    }
    let id = situation.id;
    let sense = situation.sense;
    var strain = strains[id];
    situation.felt_ticks = strain.felt_ticks;
    let pressed = fright_of_pressure(strain.recent_force, situation.person.urgency);
    let felt = feel(situation, &mind);
    mind.cognitive = saturate(felt + pressed);
    let rise = mind.cognitive - before.cognitive;
    add_experience(&mind, &strain, rise > 0.0 || sense.hazard + pressed > 0.0);
    strain.peak_panic = max(strain.peak_panic, mind.panic);
    mind.state = state_of(mind.panic, thresholds(situation.person, situation.lot));

    let is_infected = mind.state != SUSCEPTIBLE;
    if strain.cause == NOT_INFECTED && rise < 0.0 {
        strain.frights *= mind.cognitive / before.cognitive;
    }
    if strain.cause == NOT_INFECTED && (rise > 0.0 || is_infected) {
        var frights = Frights(pressed, direct_fright(situation, before), 0.0, sense.panic > 0.0);
        if SMOKE {
            frights.smoky = min(fright_of_smoke(sense.extinction) / max(sense.hazard, 1e-12), 1.0);
        }
        strain = note_frights(strain, shares_of(frights, rise), is_infected, leader_of(id, before), time_at(clock.step));
    }
    strains[id] = strain;
    return mind;
}

@compute @workgroup_size(GROUP)
fn update_panic(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let id = bodies[thread.x].id;
    if minds[id].status != FALLEN {
        minds[id] = updated(minds[id], situation_of(id, traits[id], senses[thread.x]));
    }
}
