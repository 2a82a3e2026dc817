//! The kernels of each stage, and how widely each is dispatched.

use super::buffers::Buffers;
use super::device::{Device, Pipeline};
use super::entry_points;
use super::records::GROUP;
use super::shaders::{self, Features};
use crate::engine::records::Setup;
use crate::engine::schema::{EntryPoint, Width};
use crate::engine::{Stage, StageList};
use crate::error::Result;
use crate::model::{EmotionKind, Model, MotionKind};
use crate::world::World;
use std::sync::Arc;

/// All that the kernels' sources depend on. Worlds with the same program can share a batch.
#[derive(PartialEq)]
pub struct Program {
    stages: Vec<Stage>,
    features: Features,
    models: (EmotionKind, MotionKind),
}

pub struct Kernel {
    pub stage: Option<Stage>,
    pub name: &'static str,
    pub width: Width,
    pipeline: Arc<Pipeline>,
    bindings: wgpu::BindGroup,
}

impl Program {
    pub fn of(world: &World, setup: &Setup, device: &Device) -> Self {
        Self {
            stages: StageList::of(world).stages().collect(),
            features: Features::of(world, setup, device.is_software),
            models: (world.spec.model.emotion, world.spec.model.motion),
        }
    }

    /// Those of the stages in the order in which they run, and then those of orders.
    pub fn kernels(&self, device: &Device, buffers: &Buffers, model: &Model) -> Result<Vec<Kernel>> {
        // A compiler for hardware may round two sources differently, so there a run alone has the kernels of a batch. A
        // software adapter rounds them alike, and is much slower with the index.
        let is_indexed = buffers.places > 1 || !device.is_software;
        let build = |&(stage, &EntryPoint { file, name, width, .. }): &(Option<Stage>, &EntryPoint)| {
            let source = shaders::compose(file, model, self.features);
            let pipeline = device.pipeline(source, name, model, is_indexed)?;
            let entry = |(binding, name): &(u32, String)| wgpu::BindGroupEntry {
                binding: *binding,
                resource: buffers.named(name).as_entire_binding(),
            };
            let bindings = device.device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: Some(name),
                layout: &pipeline.pipeline.get_bind_group_layout(0),
                entries: &pipeline.bindings.iter().map(entry).collect::<Vec<_>>(),
            });
            Ok(Kernel { stage, name, width, pipeline, bindings })
        };
        let stages = self.stages.iter().copied().map(Some).chain([None]);
        let entries: Vec<_> = stages.flat_map(|stage| entry_points::all().filter(move |it| it.0 == stage)).collect();
        // Threads of its own, since a worker of a pool might take up another run while it waits, with the batches locked.
        let share = entries.len().div_ceil(rayon::current_num_threads());
        let build_all = |entries: &[_]| entries.iter().map(build).collect::<Result<Vec<_>>>();
        std::thread::scope(|scope| {
            let mut shares = entries.chunks(share);
            let own = shares.next().unwrap_or_default();
            let others: Vec<_> = shares.map(|entries| scope.spawn(move || build_all(entries))).collect();
            let mut kernels = build_all(own)?;
            for other in others {
                kernels.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
            }
            Ok(kernels)
        })
    }
}

impl Kernel {
    /// The most workgroups that it needs for one world.
    pub fn groups(&self, setup: &Setup) -> u32 {
        let threads = match self.width {
            Width::Present | Width::PairsInSight => setup.people,
            Width::OneEach(items) => items(setup),
        };
        threads.div_ceil(GROUP)
    }

    /// For the first `places`. A world that is alone has as many threads as the device itself has counted people.
    pub fn dispatch(&self, pass: &mut wgpu::ComputePass, buffers: &Buffers, groups: u32, places: u32) {
        pass.set_pipeline(&self.pipeline.pipeline);
        pass.set_bind_group(0, &self.bindings, &[]);
        if buffers.places == 1 && !matches!(self.width, Width::OneEach(_)) {
            pass.dispatch_workgroups_indirect(buffers.named("width"), 0);
        } else {
            pass.dispatch_workgroups(groups, places, 1);
        }
    }
}
