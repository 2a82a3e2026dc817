//! Musters each group: its mean panic, and who leads it. A leader who has left or fallen is followed by the
//! member with the smallest id.

use super::Cpu;
use crate::engine::State;
use crate::engine::records::{INCUMBENT, PANIC_SCALE};
use crate::model::records::{Group, NONE};

#[derive(Clone, Copy, Default)]
pub struct Muster {
    /// The best claim to lead: the complement of an id, above all others for the incumbent.
    claim: u32,
    members: u32,
    /// Summed as whole numbers, which gives the same sum in any order.
    panic: u32,
}

impl Cpu {
    pub(super) fn groups(&mut self) {
        let State { bodies, minds, groups, .. } = &mut self.state;
        self.musters.resize(groups.len(), Muster::default());
        for body in bodies.iter().filter(|body| body.radius > 0.0 && !body.is_leaving()) {
            let mind = &minds[body.id as usize];
            let muster = &mut self.musters[mind.group as usize];
            muster.claim = muster
                .claim
                .max(!body.id & if groups[mind.group as usize].leader == body.id { NONE } else { !INCUMBENT });
            muster.members += 1;
            muster.panic += (mind.panic * PANIC_SCALE + 0.5) as u32;
        }
        for (group, Muster { claim, members, panic }) in
            groups.iter_mut().zip(self.musters.drain(..)).filter(|(_, muster)| muster.members > 0)
        {
            let leader = !(claim | INCUMBENT);
            let (mind, person) = (&minds[leader as usize], &self.scene.world.people.traits[leader as usize]);
            *group = Group {
                leader,
                leader_panic: mind.panic,
                leader_extraversion: person.extraversion,
                way: mind.way,
                panic: panic as f32 / PANIC_SCALE / members as f32,
            };
        }
    }
}
