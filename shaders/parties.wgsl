// Keeps each party together. Whoever is first in a space chooses the way out of it for all, and those ahead slow down.
#include route
#include ways

var<storage, read> bodies: array<Body>;
var<storage, read_write> minds: array<Mind>;
var<storage, read_write> senses: array<Sense>;
var<storage, read_write> parties: array<Party>;

var<private> party: Party;

fn is_under_way(mind: Mind) -> bool {
    return mind.status == INSIDE && mind.way != NONE && chooses_ways(mind);
}

// Which of the party's ways leads out of a space, or NONE.
fn entry_for(space: u32) -> u32 {
    for (var entry = 0u; entry < 4u; entry++) {
        if party.ways[entry] != NONE && way_at(party.ways[entry]).space == space {
            return entry;
        }
    }
    return NONE;
}

fn follow(id: u32, leader: Mind) {
    if party.leg != leader.leg || party.goal != leader.goal {
        party.ways = vec4u(NONE);
    }
    party.leader = id;
    party.leg = leader.leg;
    party.goal = leader.goal;
    let entry = entry_for(way_at(leader.way).space);
    if entry == NONE {
        party.ways = vec4u(leader.way, party.ways.xyz);
    } else {
        party.ways = select(party.ways, vec4u(leader.way), vec4u(0u, 1u, 2u, 3u) == vec4u(entry));
    }
}

@compute @workgroup_size(GROUP)
fn muster_parties(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= setup.parties {
        return;
    }
    party = parties[thread.x];
    if is_under_way(minds[party.leader]) {
        follow(party.leader, minds[party.leader]);
    }
    for (var id = party.first; id < party.first + party.members; id++) {
        let mind = minds[id];
        if !is_under_way(mind) {
            continue;
        }
        let leader = minds[party.leader];
        var is_ahead = leader.status != LEFT;
        if is_under_way(leader) {
            is_ahead = entry_for(way_at(mind.way).space) == NONE && mind.to_go < leader.to_go;
        }
        if mind.leg > party.leg || (mind.leg == party.leg && is_ahead) {
            follow(id, mind);
        }
    }
    party.rear = 0.0;
    party.journey = 0u;
    for (var id = party.first; id < party.first + party.members; id++) {
        let mind = minds[id];
        if mind.status == INSIDE || mind.status == TRAPPED {
            party.news |= (ALARMED * u32(mind.alarmed_at >= 0.0)) | (STARTED * u32(mind.started_at >= 0.0));
            party.journey |= mind.journey & GAVE_UP_EXIT;
        }
        if is_under_way(mind) {
            party.rear = max(party.rear, select(mind.to_go, NEVER, mind.leg < party.leg));
        }
    }
    parties[thread.x] = party;
}

fn keep_with(body: Body, sense: ptr<function, Sense>) {
    let way_back = minds[party.first].last_position - body.position;
    (*sense).companion = party.first;
    if length(way_back) > STRAYING && body.id != party.first && minds[party.first].status == INSIDE {
        (*sense).bend = pack2x16snorm(unit(way_back));
    }
    if minds[body.id].leg != party.leg || minds[body.id].goal != party.goal {
        return;
    }
    let slack = PARTY_SLACK + MEMBER_SLACK * f32(party.members);
    let triangle = triangles[body.triangle];
    var slowest = select(DAWDLING_BY_WALLS, DAWDLING, triangle.first_wall == triangle.last_wall);
    if space_at(triangle.space >> EDGE_BITS).means != 0u {
        slowest = 1.0;
    }
    (*sense).party_pace = clamp(1.0 - (party.rear - minds[body.id].to_go - slack) / SLOWING, slowest, 1.0);
    let entry = entry_for(triangle.space >> EDGE_BITS);
    if entry != NONE && body.id != party.leader {
        (*sense).party_way = party.ways[entry];
    }
}

@compute @workgroup_size(GROUP)
fn keep_together(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= clock.present || is_leaving(bodies[thread.x].field) {
        return;
    }
    let body = bodies[thread.x];
    var sense = senses[thread.x];
    sense.party_way = NONE;
    sense.party_pace = 1.0;
    sense.bend = 0u;
    sense.companion = body.id;
    let number = tables[offsets.party_numbers + body.id];
    if number != NONE {
        party = parties[number];
        keep_with(body, &sense);
        minds[body.id].journey |= party.journey;
        if (party.news & ALARMED) != 0u && minds[body.id].alarmed_at < 0.0 {
            minds[body.id].alarmed_at = time_at(clock.step);
        }
        if (party.news & STARTED) != 0u && minds[body.id].started_at < 0.0 {
            minds[body.id].started_at = time_at(clock.step);
        }
    }
    senses[thread.x] = sense;
}
