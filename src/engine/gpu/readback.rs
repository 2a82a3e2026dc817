//! Copies from the device that the host collects later.

use super::device::Device;
use crate::error::Result;
use bytemuck::Pod;
use std::sync::mpsc::{Receiver, channel};

/// Parts of several buffers on their way into one that the host can read.
pub struct Readback {
    staging: wgpu::Buffer,
    sizes: Vec<usize>,
    submission: wgpu::SubmissionIndex,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
}

/// The parts of a readback, in the order in which they were asked for.
pub struct Parts<'a> {
    bytes: &'a [u8],
    sizes: std::slice::Iter<'a, usize>,
}

impl Parts<'_> {
    pub fn next<T: Pod>(&mut self) -> Vec<T> {
        let (part, rest) = self.bytes.split_at(self.sizes.next().copied().unwrap_or(0));
        self.bytes = rest;
        bytemuck::pod_collect_to_vec(part)
    }
}

impl Readback {
    /// Submits `encoder` with the copies at its end. `spare` is a staging buffer to use again.
    pub fn start(
        device: &Device,
        mut encoder: wgpu::CommandEncoder,
        parts: &[(&wgpu::Buffer, usize)],
        spare: Option<wgpu::Buffer>,
    ) -> Result<Self> {
        let (size, usage) = (
            parts.iter().map(|part| part.1 as u64).sum::<u64>().max(8),
            wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        );
        let fresh = || {
            device.device.create_buffer(&wgpu::BufferDescriptor {
                label: Some("readback"),
                size,
                usage,
                mapped_at_creation: false,
            })
        };
        let (staging, mut offset) = (spare.filter(|spare| spare.size() >= size).unwrap_or_else(fresh), 0);
        for &(source, size) in parts {
            encoder.copy_buffer_to_buffer(source, 0, &staging, offset, size as u64);
            offset += size as u64;
        }
        let (submission, (sender, mapped)) = (device.submit(encoder)?, channel());
        staging.map_async(wgpu::MapMode::Read, .., move |result| drop(sender.send(result)));
        Ok(Self { staging, sizes: parts.iter().map(|part| part.1).collect(), submission, mapped })
    }

    /// Waits for the copies, and returns what `read` makes of them, and the staging buffer.
    pub fn finish<T>(self, device: &Device, read: impl FnOnce(&mut Parts) -> T) -> Result<(T, wgpu::Buffer)> {
        device.wait(Some(self.submission))?;
        self.mapped.recv().map_err(|cause| device.failure(cause))?.map_err(|cause| device.failure(cause))?;
        let value = read(&mut Parts {
            bytes: &self.staging.get_mapped_range(..).map_err(|cause| device.failure(cause))?,
            sizes: self.sizes.iter(),
        });
        self.staging.unmap();
        Ok((value, self.staging))
    }
}
