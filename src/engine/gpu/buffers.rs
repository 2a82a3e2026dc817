//! The device's memory, by the names that the shaders use. Each buffer has the same room for each world of a batch.

use super::contents::{Contents, Part};
use super::device::{Device, describe};
use super::uniforms::{self, GATHERED, GatheredLayout};
use crate::error::{Error, Result};
use std::collections::HashMap;
use wgpu::BufferUsages;

/// Some bytes into a buffer.
#[derive(Clone)]
pub struct Address {
    pub buffer: wgpu::Buffer,
    pub offset: u64,
}

pub struct Buffers {
    /// With the room of one world, in bytes.
    by_name: HashMap<&'static str, (wgpu::Buffer, usize)>,
    gathered: GatheredLayout,
    gathered_buffer: wgpu::Buffer,
    /// The worlds that there is room for.
    pub places: usize,
}

/// The most bytes that all worlds together can have of a part.
fn most_bytes(part: &Part, device: &Device) -> usize {
    if part.is_uniform { uniforms::MOST_BYTES } else { device.largest_binding() as usize }
}

/// Seeds differ a little in their people and their tables, so a part of a batch has an eighth to spare.
fn room_for(part: &Part, is_shared: bool) -> usize {
    let items = if is_shared && !part.is_uniform { part.items + part.items / 8 + 16 } else { part.items.max(1) };
    (items * part.item_bytes).next_multiple_of(if part.item_bytes.is_multiple_of(16) {
        16
    } else {
        4 * part.item_bytes
    })
}

impl Buffers {
    /// For as many worlds like that of `contents` as fit, up to `most_places`.
    pub fn new(device: &Device, contents: &Contents, gathered: GatheredLayout, most_places: usize) -> Result<Self> {
        let fitting = contents.parts.iter().map(|part| most_bytes(part, device) / room_for(part, true));
        let places = fitting.fold(most_places.min(gathered.most_places()), usize::min).max(1);
        let usage = BufferUsages::STORAGE
            | BufferUsages::UNIFORM
            | BufferUsages::INDIRECT
            | BufferUsages::COPY_SRC
            | BufferUsages::COPY_DST;
        let mut by_name = HashMap::new();
        for part in &contents.parts {
            let (room, most) = (room_for(part, places > 1), most_bytes(part, device));
            if room > most {
                return Err(Error::input(format!(
                    "the plan's {} take {} MiB, and {} binds at most {} MiB; simplify the plan, or use --backend cpu",
                    part.name,
                    room >> 20,
                    describe(&device.info),
                    most >> 20
                )));
            }
            // A shader declares a uniform at its full length, and a script may add to what a lone world has in it.
            let size = if part.is_uniform { most } else { room * places };
            let room = if places == 1 { size } else { room };
            by_name.insert(part.name, (device.buffer(part.name, size as u64, usage), room));
            device.check()?;
        }
        let gathered_buffer = device.buffer(GATHERED, uniforms::MOST_BYTES as u64, usage);
        let words = |name: &str| by_name.get(name).map_or(0, |(_, room)| (room / 4) as u32);
        let rooms: Vec<u32> = uniforms::lists().map(words).collect();
        device.queue.write_buffer(&gathered_buffer, uniforms::ROOMS_AT, bytemuck::cast_slice(&rooms));
        Ok(Self { by_name, gathered, gathered_buffer, places })
    }

    /// In a batch of several.
    pub fn bytes_of_a_place(contents: &Contents) -> usize {
        contents.parts.iter().map(|part| room_for(part, true)).sum()
    }

    pub fn bytes(&self) -> usize {
        self.by_name.values().map(|(_, room)| room * self.places).sum()
    }

    pub fn have_room_for(&self, contents: &Contents) -> bool {
        let fits = |part: &Part| self.by_name.get(part.name).is_some_and(|it| part.items * part.item_bytes <= it.1);
        contents.parts.iter().all(fits)
    }

    /// A kernel that writes what others read as a uniform knows it as `next_…`.
    pub fn named(&self, name: &str) -> &wgpu::Buffer {
        if name == GATHERED { &self.gathered_buffer } else { &self.by_name[name.trim_start_matches("next_")].0 }
    }

    /// Where a world's list or record starts.
    pub fn address(&self, name: &str, place: usize) -> Address {
        match self.by_name.get(name) {
            Some((buffer, room)) => Address { buffer: buffer.clone(), offset: (place * room) as u64 },
            None => Address { buffer: self.gathered_buffer.clone(), offset: self.gathered.offset(name, place) },
        }
    }

    /// Of the bits that say which worlds take part in a dispatch.
    pub fn address_of_members(&self) -> Address {
        Address { buffer: self.gathered_buffer.clone(), offset: 0 }
    }

    pub fn clear(&self, place: usize, encoder: &mut wgpu::CommandEncoder) {
        for (buffer, room) in self.by_name.values() {
            encoder.clear_buffer(buffer, (place * room) as u64, Some(*room as u64));
        }
    }
}
