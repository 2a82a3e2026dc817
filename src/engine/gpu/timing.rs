//! How long each kernel takes, and how fast the device copies.

use super::Gpu;
use super::buffers::Address;
use super::device::Device;
use super::readback::{Readback, Spares};
use crate::engine::{Engine, Lap, Stage};
use crate::error::Result;
use std::time::Instant;
use wgpu::BufferUsages;

impl Gpu {
    /// Runs the stages as `run` does, but with one submission for each kernel. The world must be alone.
    pub(super) fn time_kernels(&mut self, stages: impl Iterator<Item = Stage>) -> Result<Vec<Lap>> {
        let batch = self.place.batch.clone();
        let device = &batch.device;
        let descriptor = wgpu::QuerySetDescriptor { label: None, ty: wgpu::QueryType::Timestamp, count: 2 };
        let queries = device
            .device
            .features()
            .contains(wgpu::Features::TIMESTAMP_QUERY)
            .then(|| device.device.create_query_set(&descriptor));
        let resolved = device.buffer("timestamps", 16, BufferUsages::QUERY_RESOLVE | BufferUsages::COPY_SRC);
        let (mut laps, spares) = (Vec::new(), Spares::default());
        self.wait()?;
        for stage in stages {
            let dispatches: Vec<_> = self.dispatches_of(Some(stage)).collect();
            for slices in dispatches.chunk_by(|a, b| a.kernel == b.kernel) {
                let kernel = &batch.kernels[slices[0].kernel];
                let writes = |query_set| wgpu::ComputePassTimestampWrites {
                    query_set,
                    beginning_of_pass_write_index: Some(0),
                    end_of_pass_write_index: Some(1),
                };
                let mut encoder = device.device.create_command_encoder(&Default::default());
                let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
                    label: None,
                    timestamp_writes: queries.as_ref().map(writes),
                });
                for slice in slices {
                    kernel.dispatch(&mut pass, &batch.buffers, slice.groups, 1);
                }
                drop(pass);
                if let Some(queries) = &queries {
                    encoder.resolve_query_set(queries, 0..2, &resolved, 0);
                }
                let started = Instant::now();
                let from = Address { buffer: resolved.clone(), offset: 0 };
                let (readback, mut delivery) = Readback::new(device, vec![(from, 16)], spares.clone());
                delivery.record(&mut encoder);
                delivery.note_submission(device.submit(encoder)?);
                let stamps = readback.finish(device, |parts| parts.next::<u64>())?;
                let stamped = (stamps[0] > 0 && stamps[1] > stamps[0])
                    .then(|| (stamps[1] - stamps[0]) as f64 * f64::from(device.queue.get_timestamp_period()) * 1e-9);
                laps.push(Lap {
                    kernel: kernel.name.into(),
                    dispatches: slices.len() as u32,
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
    /// Rounds double until one takes this long, so that the submission itself counts for little.
    const LEAST_SECONDS: f64 = 0.05;
    let [from, to] = [(); 2].map(|()| device.buffer("copy", SIZE, BufferUsages::COPY_SRC | BufferUsages::COPY_DST));
    let mut copies = 1;
    loop {
        let mut encoder = device.device.create_command_encoder(&Default::default());
        let started = Instant::now();
        for _ in 0..copies {
            encoder.copy_buffer_to_buffer(&from, 0, &to, 0, SIZE);
        }
        device.wait(Some(device.submit(encoder)?))?;
        let seconds = started.elapsed().as_secs_f64();
        // The first round only touches the memory.
        if copies > 2 && seconds > LEAST_SECONDS {
            return Ok((2 * SIZE * copies) as f64 / seconds);
        }
        copies *= 2;
    }
}
