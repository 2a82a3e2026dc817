//! Which engine runs a simulation.

mod probe;

use crate::engine::cpu::Cpu;
use crate::engine::gpu::Gpu;
use crate::engine::gpu::device::{Device, adapters, describe, is_in_a_job_without_gpus, is_software};
use crate::engine::{Engine, State};
use crate::error::{Error, Result};
use crate::world::World;
use std::sync::Arc;

/// Which engine to use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one that works, else the CPU engine.
    #[default]
    Auto,
    /// The WGSL kernels on the best adapter, a software one included.
    Gpu,
    /// The CPU engine, which needs no graphics driver.
    Cpu,
}

/// A backend, opened.
#[derive(Clone)]
pub(crate) enum Processor {
    Cpu,
    Gpu(Arc<Device>),
    /// The CPU engine stands in for it where it cannot take a scenario.
    GpuOrCpu(Arc<Device>),
}

/// An engine that is ready.
pub(crate) struct Started {
    pub engine: Box<dyn Engine>,
    pub processor: Processor,
    /// Why it is not the one that was opened.
    pub warning: Option<String>,
}

fn passed_over(cause: Error) -> String {
    let cause = cause.to_string();
    format!("the GPU is not used, because {}", cause.rsplit_once("; ").map_or(&*cause, |(cause, _cure)| cause))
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

    pub fn device(&self) -> Option<&Arc<Device>> {
        match self {
            Self::Cpu => None,
            Self::Gpu(device) | Self::GpuOrCpu(device) => Some(device),
        }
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

    pub fn name(&self) -> &'static str {
        if self.device().is_some() { "gpu" } else { "cpu" }
    }

    pub fn adapter(&self) -> String {
        match self.device() {
            None => format!("CPU engine, {}", crate::words::count(rayon::current_num_threads(), "thread", "threads")),
            Some(device) => describe(&device.info),
        }
    }

    pub fn start(&self, world: &Arc<World>, state: State) -> Result<Started> {
        let mut warning = None;
        if let Some(device) = self.device() {
            match Gpu::new(device.clone(), world, &state) {
                Ok(gpu) => return Ok(Started { engine: Box::new(gpu), processor: self.clone(), warning }),
                Err(cause) if matches!(self, Self::GpuOrCpu(_)) => warning = Some(passed_over(cause)),
                Err(cause) => return Err(cause),
            }
        }
        Ok(Started { engine: Box::new(Cpu::new(world.clone(), state)), processor: Self::Cpu, warning })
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
            with_mistake("earlier += block_sums[block];", "earlier += 0u * block_sums[block];"),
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
            Arc::new(World::build(&Scenario::from_toml(include_str!("../scenarios/room.toml")).unwrap()).unwrap());
        let device = with_mistake("fn motion(", "fn motion((").unwrap();
        assert!(Simulation::start(world.clone(), &Processor::Gpu(device.clone())).is_err());
        let mut simulation = Simulation::start(world, &Processor::GpuOrCpu(device)).unwrap();
        simulation.advance(1.0).unwrap();
        assert_eq!(simulation.processor.name(), "cpu");
        assert!(simulation.warnings().iter().any(|warning| warning.starts_with("the GPU is not used, because")));
    }
}
