//! Keeps each party together. Whoever is first in a space chooses the way out of it for all, and those ahead slow down.

use super::Cpu;
use super::scene::Scene;
use crate::engine::State;
use crate::engine::records::{
    ALARMED, DAWDLING, DAWDLING_BY_WALLS, MEMBER_SLACK, PARTY_SLACK, Party, SLOWING, STARTED, STRAYING,
};
use crate::model::records::{Body, GAVE_UP_EXIT, INSIDE, LEFT, Mind, NONE, Sense, TRAPPED, pack, unit};
use crate::world::records::NEVER;
use glam::UVec4;

impl Cpu {
    pub(super) fn parties(&mut self) {
        let State { clock, bodies, minds, senses, parties, .. } = &mut self.state;
        let scene = &self.scene;
        for party in parties.iter_mut() {
            scene.muster_party(party, minds);
        }
        for (body, sense) in bodies.iter().zip(senses).filter(|(body, _)| !body.is_leaving()) {
            *sense = Sense { party_way: NONE, party_pace: 1.0, bend: 0, companion: body.id, ..*sense };
            if let Some(party) = scene.world.people.party_of(body.id).map(|number| &parties[number]) {
                scene.keep_with(party, body, minds, sense);
                party.pass_on_news(&mut minds[body.id as usize], scene.time(clock.step));
            }
        }
    }
}

/// Neither a rider nor someone who stays anywhere is.
fn is_under_way(mind: &Mind) -> bool {
    mind.status == INSIDE && mind.way != NONE && mind.chooses_ways()
}

impl Party {
    fn pass_on_news(&self, mind: &mut Mind, time: f32) {
        mind.journey |= self.journey;
        if self.news & ALARMED != 0 && mind.alarmed_at < 0.0 {
            mind.alarmed_at = time;
        }
        if self.news & STARTED != 0 && mind.started_at < 0.0 {
            mind.started_at = time;
        }
    }
}

impl Scene {
    /// Which of a party's ways leads out of a space.
    fn entry_for(&self, party: &Party, space: u32) -> Option<usize> {
        let ways = &self.world.terrain.ways.list;
        party.ways.to_array().iter().position(|&way| way != NONE && ways[way as usize].space == space)
    }

    fn follow(&self, party: &mut Party, id: u32, leader: &Mind) {
        if (party.leg, party.goal) != (leader.leg, leader.goal) {
            party.ways = UVec4::splat(NONE);
        }
        party.leader = id;
        party.leg = leader.leg;
        party.goal = leader.goal;
        match self.entry_for(party, self.world.terrain.ways.list[leader.way as usize].space) {
            Some(entry) => party.ways[entry] = leader.way,
            None => party.ways = UVec4::new(leader.way, party.ways.x, party.ways.y, party.ways.z),
        }
    }

    fn muster_party(&self, party: &mut Party, minds: &[Mind]) {
        let members = (party.first..party.first + party.members).map(|id| (id, &minds[id as usize]));
        if is_under_way(&minds[party.leader as usize]) {
            self.follow(party, party.leader, &minds[party.leader as usize]);
        }
        for (id, mind) in members.clone().filter(|(_, mind)| is_under_way(mind)) {
            let leader = &minds[party.leader as usize];
            let is_in_new_space =
                self.entry_for(party, self.world.terrain.ways.list[mind.way as usize].space).is_none();
            // Once the leader has left, the rest follow to the same exit.
            let is_ahead =
                if is_under_way(leader) { is_in_new_space && mind.to_go < leader.to_go } else { leader.status != LEFT };
            if mind.leg > party.leg || (mind.leg == party.leg && is_ahead) {
                self.follow(party, id, mind);
            }
        }
        (party.rear, party.journey) = (0.0, 0);
        for (_, mind) in members.filter(|(_, mind)| matches!(mind.status, INSIDE | TRAPPED)) {
            party.news |= (ALARMED * u32::from(mind.alarmed_at >= 0.0)) | (STARTED * u32::from(mind.started_at >= 0.0));
            party.journey |= mind.journey & GAVE_UP_EXIT;
            if is_under_way(mind) {
                party.rear = party.rear.max(if mind.leg < party.leg { NEVER } else { mind.to_go });
            }
        }
    }

    fn keep_with(&self, party: &Party, body: &Body, minds: &[Mind], sense: &mut Sense) {
        let mind = &minds[body.id as usize];
        let way_back = minds[party.first as usize].last_position - body.position;
        sense.companion = party.first;
        if way_back.length() > STRAYING && body.id != party.first && minds[party.first as usize].status == INSIDE {
            sense.bend = pack(unit(way_back));
        }
        if (mind.leg, mind.goal) != (party.leg, party.goal) {
            return;
        }
        let slack = PARTY_SLACK + MEMBER_SLACK * party.members as f32;
        let triangle = self.triangle(body.triangle);
        let slowest = if self.world.terrain.ways.spaces[triangle.space() as usize].means != 0 {
            1.0
        } else if triangle.first_wall == triangle.last_wall {
            DAWDLING
        } else {
            DAWDLING_BY_WALLS
        };
        sense.party_pace = (1.0 - (party.rear - mind.to_go - slack) / SLOWING).clamp(slowest, 1.0);
        if let Some(entry) = self.entry_for(party, triangle.space())
            && body.id != party.leader
        {
            sense.party_way = party.ways[entry];
        }
    }
}
