//! Which engine runs a simulation.

use crate::engine::cpu::Cpu;
use crate::engine::gpu::Gpu;
use crate::engine::gpu::batch::Batches;
use crate::engine::gpu::device::{Device, describe};
use crate::engine::{Engine, State};
use crate::error::{Error, Result};
use crate::world::World;
use std::sync::Arc;

/// Which engine to use.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A hardware GPU if there is one that works and the crowd is large enough to gain by it, else the CPU engine.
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
    /// Either of those, for runs on several threads that share their dispatches.
    Batched {
        batches: Arc<Batches>,
        cpu_stands_in: bool,
    },
}

/// An engine that is ready.
pub(crate) struct Started {
    pub engine: Box<dyn Engine>,
    pub processor: Processor,
    /// Why it is not the one that was opened.
    pub warning: Option<String>,
}

pub(crate) fn passed_over(cause: Error) -> String {
    let cause = cause.to_string();
    format!("the GPU is not used, because {}", cause.rsplit_once("; ").map_or(&*cause, |(cause, _cure)| cause))
}

impl Processor {
    pub fn device(&self) -> Option<&Arc<Device>> {
        match self {
            Self::Cpu => None,
            Self::Gpu(device) | Self::GpuOrCpu(device) => Some(device),
            Self::Batched { batches, .. } => Some(&batches.device),
        }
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

    /// The same, but up to `places` of its runs share each dispatch.
    pub fn in_batches_of(&self, places: usize) -> Self {
        let Some(device) = self.device() else { return Self::Cpu };
        Self::Batched { batches: Arc::new(Batches::new(device.clone(), places)), cpu_stands_in: self.cpu_stands_in() }
    }

    pub fn cpu_stands_in(&self) -> bool {
        matches!(self, Self::GpuOrCpu(_) | Self::Batched { cpu_stands_in: true, .. })
    }

    pub fn start(&self, world: &Arc<World>, state: State) -> Result<Started> {
        let mut warning = None;
        if let Some(device) = self.device() {
            let started = match self {
                Self::Batched { batches, .. } => Gpu::new(batches, world, &state),
                _ => Gpu::new(&Batches::new(device.clone(), 1), world, &state),
            };
            match started {
                Ok(gpu) => return Ok(Started { engine: Box::new(gpu), processor: self.clone(), warning }),
                Err(cause) if self.cpu_stands_in() => warning = Some(passed_over(cause)),
                Err(cause) => return Err(cause),
            }
        }
        Ok(Started { engine: Box::new(Cpu::new(world.clone(), state)), processor: Self::Cpu, warning })
    }
}
