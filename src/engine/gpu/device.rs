//! Finding an adapter, and the device that runs on it share.

use super::grant::Grant;
use crate::error::{Error, Result};
use crate::guard::guarded;
use crate::model::Model;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use wgpu::{AdapterInfo, DeviceType};

/// People × dispatches. Windows resets a GPU that is busy with one submission for about 2 s.
const WORK_PER_SUBMISSION: usize = 20_000_000;

/// Every adapter, the best first. `WGPU_BACKEND`, `WGPU_ADAPTER_NAME` and what Slurm has given narrow the list.
pub fn adapters() -> &'static [wgpu::Adapter] {
    static ADAPTERS: OnceLock<Vec<wgpu::Adapter>> = OnceLock::new();
    ADAPTERS.get_or_init(|| {
        // Without the flags, wgpu would add a validating dispatch to each indirect one.
        let descriptor = wgpu::InstanceDescriptor {
            flags: wgpu::InstanceFlags::empty(),
            ..wgpu::InstanceDescriptor::new_without_display_handle_from_env()
        };
        let backends = descriptor.backends;
        let wanted = std::env::var("WGPU_ADAPTER_NAME").unwrap_or_default().to_lowercase();
        let mut adapters = pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends));
        let order = [
            DeviceType::DiscreteGpu,
            DeviceType::IntegratedGpu,
            DeviceType::VirtualGpu,
            DeviceType::Other,
            DeviceType::Cpu,
        ];
        adapters.sort_by_cached_key(|adapter| {
            let info = adapter.get_info();
            (order.iter().position(|&kind| kind == info.device_type), info.device_pci_bus_id)
        });
        let is_card = |adapter: &wgpu::Adapter| adapter.get_info().device_type == DeviceType::DiscreteGpu;
        let grant = Grant::of_this_process();
        let cards = adapters.iter().filter(|adapter| is_card(adapter)).count();
        let is_ours = |(number, adapter): &(usize, wgpu::Adapter)| {
            (!is_card(adapter) || grant.includes(*number, cards))
                && adapter.get_info().name.to_lowercase().contains(&wanted)
        };
        adapters.into_iter().enumerate().filter(is_ours).map(|(_, adapter)| adapter).collect()
    })
}

/// Then the cards that this process sees are other jobs'.
pub fn is_in_a_job_without_gpus() -> bool {
    Grant::of_this_process() == Grant::Nothing
}

pub fn is_software(info: &AdapterInfo) -> bool {
    info.device_type == DeviceType::Cpu
}

pub fn describe(info: &AdapterInfo) -> String {
    format!("{} ({}{})", info.name, info.backend, if is_software(info) { ", software" } else { "" })
}

pub struct Device {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub adapter: wgpu::Adapter,
    pub info: AdapterInfo,
    pub is_software: bool,
    pub work_per_submission: usize,
    /// A mistake to put into the shaders: the right text, and the wrong one.
    #[cfg(test)]
    pub mistake: Option<(&'static str, &'static str)>,
    /// The first error that the driver reported.
    fault: Arc<OnceLock<String>>,
    /// So that the runs of a sweep compile nothing again.
    pipelines: Mutex<HashMap<PipelineKey, Arc<Pipeline>>>,
    dispatches: AtomicU64,
    submissions: AtomicU64,
}

/// The source text, the entry point, and whether it has a world index.
type PipelineKey = (String, &'static str, bool);

/// What a device has been given since it was opened.
#[derive(Clone, Copy)]
pub struct Traffic {
    pub dispatches: u64,
    pub submissions: u64,
}

pub struct Pipeline {
    pub pipeline: wgpu::ComputePipeline,
    /// The number and the name of each binding that the entry point uses.
    pub bindings: Vec<(u32, String)>,
}

impl Device {
    pub fn best() -> Result<Arc<Self>> {
        let none = "no GPU adapter was found; install a Vulkan, Metal or DirectX 12 driver (on Debian, mesa-vulkan-drivers has a software one), or use --backend cpu";
        Self::open(adapters().first().ok_or_else(|| Error::run(none))?)
    }

    pub fn open(adapter: &wgpu::Adapter) -> Result<Arc<Self>> {
        // The default limits, but for the size of a buffer, which large crowds need raised.
        let wgpu::Limits { max_buffer_size, max_storage_buffer_binding_size, .. } = adapter.limits();
        Self::with_limits(
            adapter,
            wgpu::Limits { max_buffer_size, max_storage_buffer_binding_size, ..Default::default() },
        )
    }

    pub fn with_limits(adapter: &wgpu::Adapter, required_limits: wgpu::Limits) -> Result<Arc<Self>> {
        let info = adapter.get_info();
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let request = adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits,
            required_features,
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        });
        let (device, queue) = pollster::block_on(request).map_err(|cause| {
            Error::run(format!("cannot open {}: {cause}; update its driver, or use --backend cpu", describe(&info)))
        })?;
        let fault = Arc::new(OnceLock::new());
        let (on_error, on_loss) = (fault.clone(), fault.clone());
        device.on_uncaptured_error(Arc::new(move |error| {
            on_error.get_or_init(|| {
                if matches!(error, wgpu::Error::OutOfMemory { .. }) {
                    "it ran out of memory".into()
                } else {
                    error.to_string()
                }
            });
        }));
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| format!("the device was lost ({reason:?}) {message}").trim().into());
        });
        Ok(Arc::new(Self {
            device,
            queue,
            adapter: adapter.clone(),
            is_software: is_software(&info),
            info,
            work_per_submission: WORK_PER_SUBMISSION,
            #[cfg(test)]
            mistake: None,
            fault,
            pipelines: Mutex::default(),
            dispatches: AtomicU64::new(0),
            submissions: AtomicU64::new(0),
        }))
    }

    /// The best one, changed for a test.
    #[cfg(test)]
    pub fn with(change: impl FnOnce(&mut Self)) -> Arc<Self> {
        let mut device = Self::best().unwrap();
        change(Arc::get_mut(&mut device).unwrap());
        device
    }

    #[cfg(test)]
    pub fn has_compiled(&self, text: &str) -> bool {
        self.pipelines.lock().unwrap().keys().any(|(source, ..)| source.contains(text))
    }

    pub fn buffer(&self, name: &str, size: u64, usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer(&wgpu::BufferDescriptor { label: Some(name), size, usage, mapped_at_creation: false })
    }

    pub fn failure(&self, cause: impl std::fmt::Display) -> Error {
        let cause = self.fault.get().cloned().unwrap_or_else(|| cause.to_string());
        Error::run(format!("the GPU failed on {}: {cause}; try again, or use --backend cpu", describe(&self.info)))
    }

    pub fn check(&self) -> Result<()> {
        self.fault.get().map_or(Ok(()), |fault| Err(self.failure(fault)))
    }

    pub fn count_dispatch(&self) {
        self.dispatches.fetch_add(1, Relaxed);
    }

    pub fn traffic(&self) -> Traffic {
        Traffic { dispatches: self.dispatches.load(Relaxed), submissions: self.submissions.load(Relaxed) }
    }

    pub fn submit(&self, encoder: wgpu::CommandEncoder) -> Result<wgpu::SubmissionIndex> {
        self.submissions.fetch_add(1, Relaxed);
        let submission = self.queue.submit([encoder.finish()]);
        self.check()?;
        submission.ok_or_else(|| self.failure("it refused a submission"))
    }

    /// Waits for one submission, or for all.
    pub fn wait(&self, submission_index: Option<wgpu::SubmissionIndex>) -> Result<()> {
        self.check()?;
        // wgpu panics where a device is lost during the wait.
        guarded(|| self.device.poll(wgpu::PollType::Wait { submission_index, timeout: None }))
            .ok_or_else(|| self.failure("the device was lost"))?
            .map_err(|cause| self.failure(cause))?;
        self.check()
    }

    /// The most bytes that a kernel can bind at once.
    pub fn largest_binding(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_buffer_size.min(limits.max_storage_buffer_binding_size)
    }

    /// Without the 64-bit counter that wgpu adds to every loop of a shader. Indices are still checked.
    #[allow(unsafe_code)]
    fn module(&self, label: &str, source: &str) -> wgpu::ShaderModule {
        let descriptor =
            wgpu::ShaderModuleDescriptor { label: Some(label), source: wgpu::ShaderSource::Wgsl(source.into()) };
        let checks = wgpu::ShaderRuntimeChecks { force_loop_bounding: false, ..wgpu::ShaderRuntimeChecks::checked() };
        // SAFETY: The counter guards against loops that never end. The sources are those in `shaders`, into which no
        // scenario puts any text, and each of their loops counts whole numbers towards a bound, clears the bits of a word,
        // or gives up one of a person's goals in each turn.
        unsafe { self.device.create_shader_module_trusted(descriptor, checks) }
    }

    pub fn pipeline(
        &self,
        source: String,
        entry: &'static str,
        model: &Model,
        is_indexed: bool,
    ) -> Result<Arc<Pipeline>> {
        #[cfg(test)]
        let source = self.mistake.iter().fold(source, |source, (right, wrong)| source.replace(right, wrong));
        let key = (source, entry, is_indexed);
        let pipelines = || self.pipelines.lock().map_err(|cause| self.failure(cause));
        if let Some(known) = pipelines()?.get(&key) {
            return Ok(known.clone());
        }
        let source = super::shaders::for_device(&key.0, model, is_indexed).map_err(|cause| self.failure(cause))?;
        let bindings = super::shaders::bindings_used(&source, entry).map_err(|cause| self.failure(cause))?;
        let module = self.module(entry, &source);
        // The scans write their shared memory before they read it.
        let compilation_options =
            wgpu::PipelineCompilationOptions { zero_initialize_workgroup_memory: false, ..Default::default() };
        let descriptor = wgpu::ComputePipelineDescriptor {
            label: Some(entry),
            layout: None,
            module: &module,
            entry_point: Some(entry),
            compilation_options,
            cache: None,
        };
        let pipeline = Arc::new(Pipeline { pipeline: self.device.create_compute_pipeline(&descriptor), bindings });
        self.check()?;
        Ok(pipelines()?.entry(key).or_insert(pipeline).clone())
    }
}
