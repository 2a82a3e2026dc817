//! What the contagion stage looks through.

use super::scene::Scene;
use super::workspace::Senders;
use crate::model::records::Sense;

/// All that people look at.
pub struct View<'a> {
    pub scene: &'a Scene,
    pub starts: &'a [u32],
    pub senders: &'a Senders,
}

impl View<'_> {
    #[inline(always)]
    pub fn sight_of(&self, sense: &Sense) -> f32 {
        self.scene.world.spec.model.smoke.sight(self.scene.setup.perception, sense.extinction)
    }
}
