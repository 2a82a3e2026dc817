//! How long each kernel takes, and how fast the device copies.

use super::Gpu;
use super::device::Device;
use super::readback::Readback;
use crate::engine::{Engine, Lap, Stage};
use crate::error::Result;
use std::time::Instant;
use wgpu::BufferUsages;

impl Gpu {
    /// Runs the stages as `run` does, but with one submission for each kernel.
    pub(super) fn time_kernels(&mut self, stages: impl Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        let device = self.device.clone();
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let queries = device
            .device
            .features()
            .contains(wgpu::Features::TIMESTAMP_QUERY)
            .then(|| device.device.create_query_set(&descriptor));
        let resolved = device.buffer("timestamps", 16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let mut laps = Vec::new();
        self.wait()?;
        for stage in stages {
            for kernel in self.kernels_of(Some(stage)) {
                let writes = |query_set| wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(0),
                    end_of_pass_write_index: Some(1),
                };
                let mut encoder = self.encoder();
                let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                    label: None,
                    timestamp_writes: queries.as_ref().map(writes),
                });
                for kernel in kernel.repeated() {
                    kernel.dispatch(&mut pass, self.buffers.named("width"));
                }
                drop(pass);
                if let Some(queries) = &queries {
                    encoder.resolve_query_set(queries, 0..2, &resolved, 0);
                }
                let started = Instant::now();
                let readback = Readback::record(&device, &mut encoder, &[(&resolved, 16)], Default::default());
                let stamps = readback.finish(&device, device.submit(encoder)?, |parts| parts.next::<u64>())?;
                let stamped = (stamps[0] > 0 && stamps[1] > stamps[0])
                    .then(|| (stamps[1] - stamps[0]) as f64 * f64::from(device.queue.get_timestamp_period()) * 1e-9);
                laps.push(Lap {
                    kernel: kernel.name.into(),
                    dispatches: kernel.repeats,
                    seconds: stamped.unwrap_or(started.elapsed().as_secs_f64()),
                    from_timestamps: stamped.is_some(),
                });
            }
            self.step += u32::from(stage == Stage::Bin);
        }
        Ok(laps)
    }
}

/// Bytes read and written a second in copies between two buffers too large for a cache.
pub fn copy_rate(device: &Device) -> Result<f64> {
    const SIZE: u64 = 128 << 20;
    const COPIES: u64 = 8;
    let [from, to] = [(); 2].map(|()| device.buffer("copy", SIZE, BufferUsages::COPY_SRC | BufferUsages::COPY_DST));
    let mut seconds = 0.0;
    // The first round only touches the memory.
    for copies in [1, COPIES] {
        let mut encoder = device.device.create_command_encoder(&Default::default());
        let started = Instant::now();
        for _ in 0..copies {
            encoder.copy_buffer_to_buffer(&from, 0, &to, 0, SIZE);
        }
        device.wait(Some(device.submit(encoder)?))?;
        seconds = started.elapsed().as_secs_f64();
    }
    Ok((2 * SIZE * COPIES) as f64 / seconds)
}
