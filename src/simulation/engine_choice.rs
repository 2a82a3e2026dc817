//! Opens a backend. `auto` takes a GPU only where that is quicker, and once it has passed the probe.

use super::backend::{Backend, Processor, passed_over};
use super::probe;
use super::work::Work;
use crate::engine::gpu::device::{Device, adapters, is_in_a_job_without_gpus, is_software};
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::simulation::Simulation;
use crate::world::World;
use std::sync::Arc;

impl Backend {
    /// `Auto` does not even look for a GPU where the CPU engine would be done sooner.
    pub(crate) fn for_work(self, work: Work) -> Self {
        if self == Self::Auto && !work.is_quicker_on_a_gpu(rayon::current_num_threads()) { Self::Cpu } else { self }
    }
}

impl Processor {
    /// `warnings` gets the reason for each GPU that `Auto` passes over.
    pub fn open(backend: Backend, warnings: &mut Vec<String>) -> Result<Self> {
        match backend {
            Backend::Cpu => Ok(Self::Cpu),
            Backend::Gpu => Device::best().map(Self::Gpu),
            Backend::Auto => {
                let mut hardware = adapters().iter().filter(|adapter| !is_software(&adapter.get_info())).peekable();
                if hardware.peek().is_some() && is_in_a_job_without_gpus() {
                    warnings
                        .push("the GPU is not used, because Slurm gave this job none; ask for one with --gpus".into());
                    return Ok(Self::Cpu);
                }
                Ok(Self::first_sound(hardware.map(Device::open), warnings))
            }
        }
    }

    fn first_sound(devices: impl IntoIterator<Item = Result<Arc<Device>>>, warnings: &mut Vec<String>) -> Self {
        for device in devices {
            match device.and_then(probe::trusted) {
                Ok(device) => return Self::GpuOrCpu(device),
                Err(cause) => warnings.push(passed_over(cause)),
            }
        }
        Self::Cpu
    }

    /// With every other GPU of the same kind. One card is listed once for each graphics interface, so
    /// only those of the same interface count.
    pub fn and_its_like(self, warnings: &mut Vec<String>) -> Vec<Self> {
        let mut all = vec![self.clone()];
        let Some(first) = self.device() else { return all };
        for adapter in adapters().iter().filter(|&adapter| *adapter != first.adapter) {
            let info = adapter.get_info();
            if (info.backend, info.device_type) != (first.info.backend, first.info.device_type) {
                continue;
            }
            let opened = match self {
                Self::GpuOrCpu(_) => Device::open(adapter).and_then(probe::trusted).map(Self::GpuOrCpu),
                _ => Device::open(adapter).map(Self::Gpu),
            };
            all.extend(opened.map_err(|cause| warnings.push(passed_over(cause))));
        }
        all
    }
}

impl World {
    /// Builds it, and meanwhile has the drivers loaded where a GPU is sure to be looked for.
    pub fn build_for(scenario: &Scenario, backend: Backend) -> Result<Self> {
        let is_for_a_gpu = backend.for_work(Work::stated_in(&scenario.spec)) != Backend::Cpu;
        if is_for_a_gpu { rayon::join(|| Self::build(scenario), adapters).0 } else { Self::build(scenario) }
    }
}

impl Simulation {
    /// Meshes the plan, places the people and plans their routes.
    pub fn new(scenario: &Scenario, backend: Backend) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let world = Arc::new(World::build_for(scenario, backend)?);
        let processor = Processor::open(backend.for_work(Work::of(&world)), &mut warnings)?;
        let mut simulation = Self::start(world, &processor)?;
        simulation.warnings.extend(warnings);
        Ok(simulation)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scenario, Simulation};

    fn with_mistake(right: &'static str, wrong: &'static str) -> Result<Arc<Device>> {
        Ok(Device::with(|device| device.mistake = Some((right, wrong))))
    }

    #[test]
    fn auto_passes_over_an_adapter_that_cannot_compile_or_computes_wrongly() {
        let devices = [
            with_mistake("fn motion(", "fn motion(("),
            with_mistake("(grip + 1.0 / relaxation)", "(grip + 1.2 / relaxation)"),
            with_mistake("earlier += block_sum(block);", "earlier += 0u * block_sum(block);"),
            Device::best(),
        ];
        let mut warnings = Vec::new();
        assert!(matches!(Processor::first_sound(devices, &mut warnings), Processor::GpuOrCpu(_)));
        assert_eq!(warnings.len(), 3);
        assert!(warnings[0].contains("fn motion(("), "{}", warnings[0]);
        assert!(warnings[1..].iter().all(|warning| warning.contains("differs from the CPU engine")), "{warnings:?}");
    }

    #[test]
    fn auto_gives_the_cpu_a_scenario_whose_shader_does_not_compile() {
        let world =
            Arc::new(World::build(&Scenario::from_toml(include_str!("../../scenarios/room.toml")).unwrap()).unwrap());
        let device = with_mistake("fn motion(", "fn motion((").unwrap();
        assert!(Simulation::start(world.clone(), &Processor::Gpu(device.clone())).is_err());
        let mut simulation = Simulation::start(world, &Processor::GpuOrCpu(device)).unwrap();
        simulation.advance(1.0).unwrap();
        assert_eq!(simulation.processor.name(), "cpu");
        assert!(simulation.warnings().iter().any(|warning| warning.starts_with("the GPU is not used, because")));
    }
}
