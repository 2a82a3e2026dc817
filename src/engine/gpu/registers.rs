//! Compiles the kernels with the compiler of Mesa's driver for AMD's cards, which needs no card, and reads its statistics.

#![allow(unsafe_code)]

use super::entry_points;
use super::shaders::{compose, for_device, parse};
use super::tests::EVERYTHING;
use crate::model::{EmotionKind, Model, MotionKind};
use ash::vk;
use naga::back::spv;
use std::collections::{BTreeMap, HashSet};
use std::ffi::CString;

const FAMILY: (&str, &str) = ("RADV_FORCE_FAMILY", "navi21");
const BUDGETS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/registers.csv");
/// The card hands registers out in eights, and another release of the compiler may need a few more.
const ALLOWED_RISE: u64 = 16;

struct Compiler {
    _library: ash::Entry,
    device: ash::Device,
    executables: ash::khr::pipeline_executable_properties::Device,
}

impl Compiler {
    fn open() -> Self {
        // SAFETY: Each call has the arguments that Vulkan asks for, and what it returns lives until the process ends.
        unsafe {
            let library = ash::Entry::load().unwrap();
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_2);
            let description = vk::InstanceCreateInfo::default().application_info(&application);
            let instance = library.create_instance(&description, None).unwrap();
            let is_amd = |&card: &_| instance.get_physical_device_properties(card).vendor_id == 0x1002;
            let card = instance.enumerate_physical_devices().unwrap().into_iter().find(is_amd);
            let card = card.expect("Mesa's driver for AMD is not installed; on Debian it is in mesa-vulkan-drivers");
            let queues = [vk::DeviceQueueCreateInfo::default().queue_priorities(&[1.0])];
            let extensions = [ash::khr::pipeline_executable_properties::NAME.as_ptr()];
            let features = vk::PhysicalDeviceFeatures::default().robust_buffer_access(true);
            let mut statistics =
                vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default().pipeline_executable_info(true);
            let description = vk::DeviceCreateInfo::default()
                .queue_create_infos(&queues)
                .enabled_extension_names(&extensions)
                .enabled_features(&features)
                .push_next(&mut statistics);
            let device = instance.create_device(card, &description, None).unwrap();
            let executables = ash::khr::pipeline_executable_properties::Device::new(&instance, &device);
            Self { _library: library, device, executables }
        }
    }

    fn statistics(&self, source: &str, entry: &str) -> BTreeMap<String, u64> {
        let (module, info) = parse(source).unwrap();
        let mut options = spv::Options { force_loop_bounding: false, ..Default::default() };
        options.zero_initialize_workgroup_memory = spv::ZeroInitializeWorkgroupMemoryMode::None;
        options.bounds_check_policies.index = naga::proc::BoundsCheckPolicy::Restrict;
        let kernel = spv::PipelineOptions { shader_stage: naga::ShaderStage::Compute, entry_point: entry.into() };
        let words = spv::write_vec(&module, &info, &options, Some(&kernel)).unwrap();
        let binding = |variable: &naga::GlobalVariable| {
            let is_uniform = variable.space == naga::AddressSpace::Uniform;
            let kind = if is_uniform { vk::DescriptorType::UNIFORM_BUFFER } else { vk::DescriptorType::STORAGE_BUFFER };
            let binding = vk::DescriptorSetLayoutBinding::default().binding(variable.binding?.binding);
            Some(binding.descriptor_type(kind).descriptor_count(1).stage_flags(vk::ShaderStageFlags::COMPUTE))
        };
        let bindings: Vec<_> = module.global_variables.iter().filter_map(|(_, variable)| binding(variable)).collect();
        let (device, name) = (&self.device, CString::new(entry).unwrap());
        // SAFETY: As in `open`. All of this driver's statistics are whole numbers.
        unsafe {
            let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [device.create_descriptor_set_layout(&set, None).unwrap()];
            let layout =
                device.create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None);
            let shader = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None);
            let stage = vk::PipelineShaderStageCreateInfo::default().stage(vk::ShaderStageFlags::COMPUTE);
            let description = vk::ComputePipelineCreateInfo::default()
                .flags(vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR)
                .layout(layout.unwrap())
                .stage(stage.module(shader.unwrap()).name(&name));
            let pipeline = device.create_compute_pipelines(vk::PipelineCache::null(), &[description], None).unwrap()[0];
            let executable = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline);
            let statistics = self.executables.get_pipeline_executable_statistics(&executable).unwrap();
            statistics.iter().map(|it| (it.name_as_c_str().unwrap().to_string_lossy().into(), it.value.u64)).collect()
        }
    }
}

/// The vector registers and the bytes of scratch memory of each kernel, with the default models and at most with any.
fn needs() -> BTreeMap<&'static str, [u64; 4]> {
    let compiler = Compiler::open();
    let emotions = EmotionKind::ALL.iter().map(|&emotion| Model { emotion, ..Default::default() });
    let motions = MotionKind::ALL.iter().map(|&motion| Model { motion, ..Default::default() });
    let (mut needs, mut compiled) = (BTreeMap::new(), HashSet::new());
    for model in [Model::default()].into_iter().chain(emotions).chain(motions) {
        for (_, entry) in entry_points::all() {
            let source = compose(entry.file, &model, EVERYTHING);
            if !compiled.insert((source.clone(), entry.name)) {
                continue;
            }
            let statistics = compiler.statistics(&for_device(&source, &model, true).unwrap(), entry.name);
            let (registers, scratch) = (statistics["VGPRs"], statistics["Scratch size"]);
            assert_eq!(
                statistics["Spilled VGPRs"],
                0,
                "{} spills with {:?}",
                entry.name,
                (model.emotion, model.motion)
            );
            let need: &mut [u64; 4] = needs.entry(entry.name).or_insert([registers, scratch, 0, 0]);
            (need[2], need[3]) = (need[2].max(registers), need[3].max(scratch));
        }
    }
    needs
}

#[test]
#[ignore = "needs Mesa's driver for AMD; .ci/run runs it"]
fn no_kernel_spills_or_needs_many_more_registers_than_it_did() {
    // The driver reads the variable when it is loaded, and other tests must not see it.
    if std::env::var(FAMILY.0).is_err() {
        let mut again = std::process::Command::new(std::env::current_exe().unwrap());
        let said = again.args(["--ignored", "no_kernel_spills"]).env(FAMILY.0, FAMILY.1).output().unwrap();
        let out = String::from_utf8_lossy(&said.stdout);
        assert!(out.contains("1 passed"), "{out}{}", String::from_utf8_lossy(&said.stderr));
        return;
    }
    let needs = needs();
    if std::env::var("UPDATE_DOCS").is_ok() {
        let row = |(name, [a, b, c, d]): (&&str, &[u64; 4])| format!("{name},{a},{b},{c},{d}\n");
        let header = "kernel,registers,scratch,most_registers,most_scratch\n".to_string();
        std::fs::write(BUDGETS, header + &needs.iter().map(row).collect::<String>()).unwrap();
    }
    let rows = csv::Reader::from_path(BUDGETS).unwrap().into_deserialize::<(String, [u64; 4])>();
    let budgets: BTreeMap<String, [u64; 4]> = rows.map(Result::unwrap).collect();
    for (name, need) in needs {
        // A new kernel may have as many as leave the card fully occupied.
        let budget = budgets.get(name).copied().unwrap_or([64 - ALLOWED_RISE, 0, 64 - ALLOWED_RISE, 0]);
        let allowed = [budget[0] + ALLOWED_RISE, budget[1], budget[2] + ALLOWED_RISE, budget[3]];
        assert!(
            need.iter().zip(allowed).all(|(need, allowed)| *need <= allowed),
            "{name} needs {need:?}, and had {budget:?}; if that is meant, run this test with UPDATE_DOCS=1"
        );
    }
}
