//! `throng validate`

use super::flags::{BackendFlag, ScenarioFlags};
use super::print::{note, say, warn_of};
use super::progress::Progress;
use crate::checks::validate::Validation;
use crate::engine::gpu::device::is_software;
use crate::error::{Error, Result};
use crate::simulation::Simulation;
use crate::simulation::backend::Processor;
use crate::world::World;
use std::sync::Arc;

/// People × seconds that a software adapter gets through in about a minute, and the least time to compare.
const ON_SOFTWARE: f64 = 1e6;
const SHORTEST: f64 = 10.0;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let mut world = World::build(&self.scenario.load(None)?)?;
        warn_of(&world.warnings);
        let processor = BackendFlag::Gpu.open()?;
        let affordable = (ON_SOFTWARE / world.people.traits.len() as f64).max(SHORTEST).round();
        if matches!(&processor, Processor::Gpu(device) if is_software(&device.info))
            && self.scenario.duration.is_none()
            && affordable < world.spec.duration
        {
            note(format_args!(
                "on a software adapter only the first {affordable} s are compared; give --duration for more"
            ));
            world.spec.duration = affordable;
        }
        let duration = world.spec.duration;
        let mut progress = Progress::new();
        let validation = Validation::of(Simulation::start(Arc::new(world), &processor)?, &mut |time| {
            progress.show(time / duration, format!("{time} s"))
        })?;
        drop(progress);
        say(validation.in_words());
        validation.failure.map_or(Ok(()), |failure| Err(Error::run(format!("validation failed: {failure}"))))?;
        say("Validation passed.");
        Ok(())
    }
}
