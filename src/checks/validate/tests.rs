use super::*;
use crate::engine::gpu::device::Device;
use crate::scenario::Scenario;
use crate::world::World;
use std::sync::Arc;

const ROOM: &str = r#"
    duration = 4
    geometry.walkable = "POLYGON ((0 0, 12 0, 12 8, 0 8, 0 0), (5 3, 6 3, 6 5, 5 5, 5 3))"
    exit = [{ area = "POLYGON ((11 3, 12 3, 12 5, 11 5, 11 3))" }]
    crowd = [{ count = 120, panic = { min = 0, max = 0.4 } }]
    hazard = [{ position = [1, 4], radius = 6 }]
"#;

fn failure_with(right: &'static str, wrong: &'static str) -> Option<String> {
    let world = Arc::new(World::build(&Scenario::from_toml(ROOM).unwrap()).unwrap());
    let device = Device::with(|device| device.mistake = Some((right, wrong)));
    let gpu = Simulation::start(world, &Processor::Gpu(device.clone())).unwrap();
    assert!(device.has_compiled(wrong), "no shader holds `{right}`");
    Validation::of(gpu, &mut |_| ()).unwrap().failure
}

#[test]
fn the_kernels_as_they_are_pass() {
    assert_eq!(failure_with("fn motion", "fn motion"), None);
}

#[test]
fn a_wrong_kernel_is_caught_and_named() {
    let mistakes = [
        ("motion", "(grip + 1.0 / relaxation)", "(grip + 1.1 / relaxation)"),
        ("bin", "key_of(other, KEY_ID) < body.id", "key_of(other, KEY_ID) > body.id"),
        ("strength", "let kinetic = 0.5 *", "let kinetic = 0.6 *"),
        ("hazard", "exp(-0.5 * spread * spread)", "exp(-0.6 * spread * spread)"),
        ("contagion", "&& !(walled &&", "&& !(false &&"),
        ("emotion", "cognitive_weight * cognitive", "cognitive_weight * cognitive * 0.99"),
        ("decide", "bend * wish.weight", "bend"),
        ("spread", "spreading.turning * rise", "spreading.turning * -rise"),
        ("sample", "length(body.velocity)", "body.speed"),
    ];
    for (stage, right, wrong) in mistakes {
        let failure = failure_with(right, wrong).unwrap_or_else(|| panic!("`{wrong}` passed"));
        assert!(failure.starts_with(&format!("the {stage} stage")) && failure.contains("person "), "{failure}");
    }
}

#[test]
fn exits_that_count_double_are_caught() {
    let failure =
        failure_with("atomicAdd(&tally[counter(gate, way)], 1u)", "atomicAdd(&tally[counter(gate, way)], 2u)");
    assert!(failure.is_some_and(|failure| failure.contains("count")));
}

#[test]
fn a_sum_that_drops_its_carry_is_caught() {
    let failure = failure_with("added.y + u32(low_before + added.x < low_before)", "added.y + 0u * low_before");
    assert!(failure.is_some_and(|failure| failure.contains("timeline")));
}

#[test]
fn contagion_in_the_slices_of_hardware_agrees_with_the_cpu() {
    let world = Arc::new(World::build(&Scenario::from_toml(ROOM).unwrap()).unwrap());
    // 120 people who see 10 m are 4,080 units of work: five slices, and several submissions for each step.
    let device = Device::with(|device| (device.is_software, device.work_per_submission) = (false, 900));
    let mut gpu = Simulation::start(world, &Processor::Gpu(device)).unwrap();
    let laps = gpu.engine.run_timed(&mut [Stage::Contagion].into_iter()).unwrap();
    assert_eq!(laps.iter().find(|lap| lap.kernel == "contagion").unwrap().dispatches, 5);
    assert_eq!(Validation::of(gpu, &mut |_| ()).unwrap().failure, None);
}
