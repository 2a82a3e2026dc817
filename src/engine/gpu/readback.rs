//! Copies from the device that the host collects later.

use super::buffers::Address;
use super::device::Device;
use crate::error::Result;
use bytemuck::Pod;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};

/// Staging buffers that have been read, and can be used again.
pub type Spares = Arc<Mutex<Vec<wgpu::Buffer>>>;

/// Parts of several buffers on their way into one that the host can read.
pub struct Readback {
    staging: wgpu::Buffer,
    sizes: Vec<usize>,
    mapped: Receiver<Result<(), wgpu::BufferAsyncError>>,
    submission: Arc<OnceLock<wgpu::SubmissionIndex>>,
    spares: Spares,
}

/// The device's side of a readback.
pub struct Delivery {
    parts: Vec<(Address, usize)>,
    staging: wgpu::Buffer,
    mapped: Option<Sender<Result<(), wgpu::BufferAsyncError>>>,
    submission: Arc<OnceLock<wgpu::SubmissionIndex>>,
}

/// The parts of a readback, in the order in which they were asked for.
pub struct Parts<'a> {
    bytes: &'a [u8],
    sizes: std::slice::Iter<'a, usize>,
}

impl Parts<'_> {
    pub fn next<T: Pod>(&mut self) -> Vec<T> {
        self.next_at_most(usize::MAX)
    }

    pub fn next_at_most<T: Pod>(&mut self, count: usize) -> Vec<T> {
        let (part, rest) = self.bytes.split_at(self.sizes.next().copied().unwrap_or(0));
        self.bytes = rest;
        let part = &part[..part.len().min(count.saturating_mul(size_of::<T>()))];
        bytemuck::try_cast_slice(part).map_or_else(|_| bytemuck::pod_collect_to_vec(part), <[T]>::to_vec)
    }
}

impl Delivery {
    pub fn record(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let mut offset = 0;
        for (from, size) in self.parts.iter().filter(|part| part.1 > 0) {
            encoder.copy_buffer_to_buffer(&from.buffer, from.offset, &self.staging, offset, *size as u64);
            offset += *size as u64;
        }
        if let Some(sender) = self.mapped.take() {
            encoder.map_buffer_on_submit(&self.staging, wgpu::MapMode::Read, .., move |it| drop(sender.send(it)));
        }
    }

    pub fn note_submission(self, submission: wgpu::SubmissionIndex) {
        self.submission.get_or_init(|| submission);
    }
}

impl Readback {
    pub fn new(device: &Device, parts: Vec<(Address, usize)>, spares: Spares) -> (Self, Delivery) {
        let size = parts.iter().map(|part| part.1 as u64).sum::<u64>().max(8);
        let spare = spares.lock().ok().and_then(|mut spares| {
            let fitting = spares.iter().position(|spare| spare.size() == size)?;
            Some(spares.swap_remove(fitting))
        });
        let staging = spare.unwrap_or_else(|| {
            device.buffer("readback", size, wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST)
        });
        let (sender, mapped) = channel();
        let sizes = parts.iter().map(|part| part.1).collect();
        let submission = Arc::<OnceLock<_>>::default();
        let delivery =
            Delivery { parts, staging: staging.clone(), mapped: Some(sender), submission: submission.clone() };
        (Self { staging, sizes, mapped, submission, spares }, delivery)
    }

    pub fn is_submitted(&self) -> bool {
        self.submission.get().is_some()
    }

    /// Waits for the submission with the copies, and returns what `read` makes of them.
    pub fn finish<T>(self, device: &Device, read: impl FnOnce(&mut Parts) -> T) -> Result<T> {
        let submission = self.submission.get().ok_or_else(|| device.failure("an order was not submitted"))?;
        device.wait(Some(submission.clone()))?;
        self.mapped.recv().map_err(|cause| device.failure(cause))?.map_err(|cause| device.failure(cause))?;
        let value = read(&mut Parts {
            bytes: &self.staging.get_mapped_range(..).map_err(|cause| device.failure(cause))?,
            sizes: self.sizes.iter(),
        });
        self.staging.unmap();
        if let Ok(mut spares) = self.spares.lock() {
            spares.push(self.staging);
        }
        Ok(value)
    }
}
