//! Musters each group: its mean panic, and who leads it. A leader who has left or fallen is followed by the
//! member with the smallest id. Then each follower looks for their leader, who may be further off than anyone else is seen.

use super::Cpu;
use super::workspace::Muster;
use crate::engine::State;
use crate::engine::records::{INCUMBENT, PANIC_SCALE};
use crate::model::records::{Body, Group, HEADROOM, NONE, pack, unpack};

impl Cpu {
    pub(super) fn groups(&mut self) {
        self.elect();
        self.see_leaders();
    }

    fn elect(&mut self) {
        let State { bodies, minds, groups, .. } = &mut self.state;
        self.musters.clear();
        self.musters.resize(groups.len(), Muster::default());
        for body in bodies.iter().filter(|body| body.is_in_crowd()) {
            let mind = &minds[body.id as usize];
            let muster = &mut self.musters[mind.group as usize];
            muster.claim = muster
                .claim
                .max(!body.id & if groups[mind.group as usize].leader == body.id { NONE } else { !INCUMBENT });
            muster.members += 1;
            muster.panic += (mind.panic * PANIC_SCALE + 0.5) as u32;
        }
        for (group, &Muster { claim, members, panic, .. }) in
            groups.iter_mut().zip(&self.musters).filter(|(_, muster)| muster.members > 0)
        {
            let leader = !(claim | INCUMBENT);
            let mind = &minds[leader as usize];
            let person = &self.scene.world.people.traits[leader as usize];
            *group = Group {
                leader,
                leader_panic: mind.panic,
                leader_extraversion: person.extraversion,
                way: mind.way,
                panic: panic as f32 / PANIC_SCALE / members as f32,
            };
        }
    }

    /// Eq. 2 and 3 of Mao et al. 2019.
    fn see_leaders(&mut self) {
        let State { bodies, minds, groups, senses, .. } = &mut self.state;
        let (world, gates) = (&self.scene.world, &self.scene.gates);
        let group_of = |body: &Body| minds[body.id as usize].group as usize;
        for body in bodies.iter().filter(|body| body.is_in_crowd()) {
            let leader = groups[group_of(body)].leader;
            let muster = &mut self.musters[group_of(body)];
            muster.furthest = muster.furthest.max(body.position.distance(minds[leader as usize].last_position));
            if body.id == leader {
                muster.height = body.height;
                // Rounded as on a GPU, which keeps it in one word.
                muster.heading = unpack(pack(body.heading));
            }
        }
        for (body, sense) in bodies.iter().zip(senses).filter(|(body, _)| body.is_in_crowd()) {
            let group = &groups[group_of(body)];
            let muster = &self.musters[group_of(body)];
            let leader = &minds[group.leader as usize];
            let is_in_sight = body.id != group.leader
                && (muster.height - body.height).abs() < HEADROOM
                && world.terrain.walls.reaches(gates, leader.last_position, body.position, body.height);
            if is_in_sight {
                let distance = body.position.distance(leader.last_position);
                let nearness = world.spec.model.leader_follower.nearness(distance, muster.furthest);
                sense.seen = 1.0;
                sense.panic = nearness * group.leader_panic;
                sense.more = muster.heading;
            }
        }
    }
}
