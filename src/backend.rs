//! Which engine runs a simulation.

use crate::engine::cpu::Cpu;
use crate::engine::gpu::Gpu;
use crate::engine::gpu::device::{Device, adapters, describe, is_software};
use crate::engine::{Engine, State};
use crate::error::Result;
use crate::world::World;
use std::sync::Arc;

/// Which engine to use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one, else the CPU engine.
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
}

impl Processor {
    pub fn open(backend: Backend) -> Result<Self> {
        match backend {
            Backend::Cpu => Ok(Self::Cpu),
            Backend::Gpu => Device::best().map(Self::Gpu),
            Backend::Auto => {
                let mut hardware = adapters().iter().filter(|adapter| !is_software(&adapter.get_info()));
                Ok(hardware.find_map(|adapter| Device::open(adapter).ok()).map_or(Self::Cpu, Self::Gpu))
            }
        }
    }

    /// With every other GPU of the same kind. One card is listed once for each graphics interface, so
    /// only those of the same interface count.
    pub fn and_its_like(self) -> Vec<Self> {
        let Self::Gpu(first) = &self else { return vec![self] };
        let alike = adapters().iter().filter(|it| {
            (it.get_info().backend, it.get_info().device_type) == (first.info.backend, first.info.device_type)
        });
        [self.clone()]
            .into_iter()
            .chain(alike.skip(1).filter_map(|adapter| Device::open(adapter).ok()).map(Self::Gpu))
            .collect()
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Cpu => "cpu",
            Self::Gpu(_) => "gpu",
        }
    }

    pub fn adapter(&self) -> String {
        match self {
            Self::Cpu => {
                format!("CPU engine, {}", crate::words::count(rayon::current_num_threads(), "thread", "threads"))
            }
            Self::Gpu(device) => describe(&device.info),
        }
    }

    pub fn engine(&self, world: &Arc<World>, state: State) -> Result<Box<dyn Engine>> {
        Ok(match self {
            Self::Cpu => Box::new(Cpu::new(world.clone(), state)),
            Self::Gpu(device) => Box::new(Gpu::new(device.clone(), world, state)?),
        })
    }
}
