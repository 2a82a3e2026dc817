//! The shaders, as far as they can be checked without running; and the adapter's limits.

use super::entry_points;
use super::shaders::{Features, compose, compose_with, for_device, parse, records};
use super::uniforms::{GatheredLayout, MOST_PLACES, ROOMS_AT};
use crate::model::emotion::example::Example;
use crate::model::settings::Settings;
use crate::model::{EmotionKind, Model, MotionKind};
use naga::back::{hlsl, msl, spv};
use naga::{AddressSpace, TypeInner};
use std::collections::BTreeSet;

pub const EVERYTHING: Features = Features {
    several_surfaces: true,
    vehicles: true,
    gate_lines: true,
    stays: true,
    parties: true,
    smoke: true,
    headways: true,
    stairs: true,
    escalators: true,
    plain_sight: true,
    software: false,
};

/// Every different source text that a device is given for these features.
fn sources(features: Features, is_indexed: bool) -> BTreeSet<String> {
    let emotions = EmotionKind::ALL.iter().map(|&emotion| Model { emotion, ..Default::default() });
    let models: Vec<Model> =
        emotions.chain(MotionKind::ALL.iter().map(|&motion| Model { motion, ..Default::default() })).collect();
    let composed = |model| entry_points::all().map(move |(_, entry)| compose(entry.file, model, features));
    let sources: BTreeSet<String> = models.iter().flat_map(composed).collect();
    sources
        .iter()
        .map(|source| for_device(source, &models[0], is_indexed).unwrap_or_else(|error| panic!("{error}")))
        .collect()
}

#[test]
fn the_example_of_an_emotion_model_compiles_into_every_kernel() {
    let constants = Example::default().description().wgsl() + "var<uniform> example: Example;\n";
    let shader = constants + include_str!("../../../shaders/emotion/example.wgsl");
    for (_, entry) in entry_points::all() {
        parse(&compose_with(entry.file, &Model::default(), EVERYTHING, &shader))
            .unwrap_or_else(|error| panic!("{error}"));
    }
}

#[test]
fn naga_lays_every_record_out_as_rust_does() {
    let model = Model::default();
    let (module, _) = parse(&compose("motion", &model, EVERYTHING)).unwrap_or_else(|error| panic!("{error}"));
    let settings: Vec<_> = model.groups().iter().map(|(_, group)| group.description()).collect();
    for record in settings.iter().chain(records().collect::<Vec<_>>()) {
        let found = module.types.iter().find(|(_, it)| it.name.as_deref() == Some(record.name));
        let Some(TypeInner::Struct { members, span }) = found.map(|(_, it)| &it.inner) else {
            panic!("no struct {}", record.name)
        };
        assert_eq!(*span as usize, record.size, "the size of {}", record.name);
        let in_shader: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!(
            in_shader,
            record.fields.iter().map(|field| (field.name, field.offset)).collect::<Vec<_>>(),
            "{}",
            record.name
        );
    }
}

#[test]
fn a_kernel_has_its_small_records_in_one_uniform_that_is_laid_out_as_the_host_writes_it() {
    let gathered = GatheredLayout::of(&Model::default());
    assert_eq!(gathered.most_places(), MOST_PLACES);
    for source in sources(Features { software: true, ..EVERYTHING }, false) {
        let (module, info) = parse(&source).unwrap_or_else(|error| panic!("{error}"));
        for (handle, uniform) in module.global_variables.iter().filter(|(_, it)| it.space == AddressSpace::Uniform) {
            let is_used = (0..module.entry_points.len()).any(|entry| !info.get_entry_point(entry)[handle].is_empty());
            // The last is read only by an index, which the driver's fault does not concern.
            let name = uniform.name.as_deref().unwrap();
            assert!(!is_used || ["gathered", "clock", "hazards", "gates"].contains(&name), "{name}");
        }
        let layout = |name: &str| {
            let found = module.types.iter().find(|(_, it)| it.name.as_deref() == Some(name));
            let Some(TypeInner::Struct { members, span }) = found.map(|(_, it)| &it.inner) else { panic!("no {name}") };
            (members.iter().map(|member| member.offset as usize).collect::<Vec<_>>(), *span as usize)
        };
        assert_eq!(layout("Gathered").0, [0, ROOMS_AT as usize, gathered.first_world]);
        let offsets = gathered.uniforms.iter().map(|uniform| uniform.offset).collect();
        assert_eq!(layout("WorldRecords"), (offsets, gathered.world_bytes));
    }
}

#[test]
fn every_kernel_translates_and_keeps_within_the_default_limits() {
    let limits = wgpu::Limits::default();
    for source in sources(EVERYTHING, true) {
        let (module, info) = parse(&source).unwrap_or_else(|error| panic!("{error}"));
        assert!(!spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap().is_empty());
        let (_, metal) = msl::write_string(
            &module,
            &info,
            &msl::Options { lang_version: (2, 1), ..Default::default() },
            &Default::default(),
        )
        .unwrap();
        assert!(metal.entry_point_names.iter().all(Result::is_ok));
        let direct = hlsl::Writer::new(&mut String::new(), &Default::default(), &Default::default())
            .write(&module, &info, None)
            .unwrap();
        assert!(direct.entry_point_names.iter().all(Result::is_ok));

        for (index, entry) in module.entry_points.iter().enumerate() {
            let used = || {
                module
                    .global_variables
                    .iter()
                    .filter(|&(handle, _)| !info.get_entry_point(index)[handle].is_empty())
                    .map(|(_, it)| it)
            };
            let sizes = |space| {
                used()
                    .filter(|it| it.space == space)
                    .map(|it| module.types[it.ty].inner.size(module.to_ctx()))
                    .collect::<Vec<_>>()
            };
            let storage = used().filter(|it| matches!(it.space, AddressSpace::Storage { .. })).count();
            assert!(
                storage as u32 <= limits.max_storage_buffers_per_shader_stage,
                "{} binds {storage} storage buffers",
                entry.name
            );
            assert!(
                sizes(AddressSpace::Uniform).len() as u32 <= limits.max_uniform_buffers_per_shader_stage,
                "{}",
                entry.name
            );
            assert!(
                sizes(AddressSpace::Uniform)
                    .iter()
                    .all(|&size| u64::from(size) <= limits.max_uniform_buffer_binding_size),
                "{}",
                entry.name
            );
            assert!(
                sizes(AddressSpace::WorkGroup).iter().sum::<u32>() <= limits.max_compute_workgroup_storage_size,
                "{}",
                entry.name
            );
            assert!(entry.workgroup_size[0] <= limits.max_compute_invocations_per_workgroup);
            assert!(
                crate::scenario::limits::PEOPLE as u32 / entry.workgroup_size[0]
                    < limits.max_compute_workgroups_per_dimension
            );
        }
    }
}

#[test]
fn a_crowd_too_large_for_the_adapter_is_refused_with_the_largest_that_fits() {
    use crate::{Scenario, Simulation, simulation::backend::Processor, world::World};
    let limits = wgpu::Limits { max_storage_buffer_binding_size: 1 << 20, ..Default::default() };
    let processor = Processor::Gpu(super::device::Device::with_limits(&super::device::adapters()[0], limits).unwrap());
    let start = |people: usize| {
        let text =
            format!("geometry.walkable = 'POLYGON ((0 0, 42 0, 42 32, 0 32, 0 0))'\ncrowd = [{{ count = {people} }}]");
        Simulation::start(World::build(&Scenario::from_toml(&text).unwrap()).unwrap().into(), &processor)
    };
    let most = (1 << 20) / size_of::<crate::model::records::Mind>();
    assert!(start(most + 1).is_err_and(|error| error.to_string().contains(&format!("at most {most} fit"))));
    start(most).unwrap().advance(0.25).unwrap();
}

#[test]
fn the_default_limits_take_as_many_people_as_in_release_1() {
    use crate::{Scenario, engine::records::Setup, world::World};
    let everything = Scenario::load("tests/data/everything.toml").unwrap();
    let world = World::build(&everything).unwrap();
    let few = Setup::of(&world).0;
    let most = wgpu::Limits::default().max_storage_buffer_binding_size as usize;
    let setup = Setup { people: 1_198_372, doses: 1_198_372, riders: 1_198_372, cares: 1_198_372, ..few };
    for list in crate::engine::LISTS {
        assert!((list.room)(&setup, &world) * list.item_bytes <= most, "{}", list.name);
    }
    assert!(setup.people as usize * size_of::<crate::model::records::Traits>() <= most);
}

#[test]
fn nobody_stops_on_an_edge_that_both_its_triangles_reject() {
    use crate::{Scenario, Simulation, simulation::backend::Processor, world::World};
    const PAST: &str = "(weights(triangle, to) < vec3f(0.0)) & (across != vec3u(previous))";
    let field = "
        geometry.walkable = 'POLYGON ((0 0, 60 0, 60 40, 0 40, 0 0))'
        exit = [{ area = 'POLYGON ((59 0, 60 0, 60 40, 59 40, 59 0))' }]
        crowd = [{ area = 'POLYGON ((2 2, 40 2, 40 38, 2 38, 2 2))', count = 60, speed = 1.3 }]";
    let world = std::sync::Arc::new(World::build(&Scenario::from_toml(field).unwrap()).unwrap());
    let walked = |past: &'static str| {
        let device = super::device::Device::with(|device| device.mistake = Some((PAST, past)));
        let mut simulation = Simulation::start(world.clone(), &Processor::Gpu(device)).unwrap();
        simulation.advance(5.0).unwrap();
        simulation.snapshot().unwrap().people
    };
    let exact = walked(PAST);
    let held_back = |past| walked(past).iter().zip(&exact).filter(|(now, exact)| exact.x - now.x > 0.05).count();
    // Here both reject a band of half a millimetre. One much wider would often hold a vertex, round which a walk goes in circles.
    assert_eq!(held_back("(weights(triangle, to) < vec3f(0.0005)) & (across != vec3u(previous))"), 0);
    assert!(held_back("weights(triangle, to) < vec3f(0.0005)") > 5);
}
