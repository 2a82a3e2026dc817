//! Holds a GPU against the CPU engine for a few steps, before `auto` trusts it.

use super::backend::Processor;
use crate::engine::gpu::device::{Device, describe};
use crate::engine::records::Sample;
use crate::error::{Error, Result};
use crate::scenario::Scenario;
use crate::simulation::Simulation;
use crate::world::World;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

/// It has walls, contact, contagion and an exit, and more people and cells than one block of a scan holds.
const HALL: &str = "
    geometry.walkable = 'POLYGON ((0 0, 60 0, 60 30, 0 30, 0 0), (14 14, 16 14, 16 16, 14 16, 14 14))'
    exit = [{ area = 'POLYGON ((0 12, 1 12, 1 18, 0 18, 0 12))' }]
    crowd = [{ area = 'POLYGON ((1 0, 31 0, 31 30, 1 30, 1 0))', count = 2200, panic = { min = 0, max = 0.4 } }]
    hazard = [{ position = [30, 15], radius = 6 }]
";
/// Until contagion has acted. Much later, rounding alone would part two runs.
const SECONDS: f64 = 1.25;
/// m, and a share of full panic.
const TOLERANCE: f32 = 0.01;
/// Someone exactly at a threshold may fall either way, and so move their neighbours too. One in this many may differ.
const BORDERLINE: usize = 50;

/// An adapter that has passed is not tried again in this process, nor hardware until its driver or Throng changes.
pub fn trusted(device: Arc<Device>) -> Result<Arc<Device>> {
    static PASSED: Mutex<Vec<wgpu::Adapter>> = Mutex::new(Vec::new());
    if !PASSED.lock().is_ok_and(|passed| passed.contains(&device.adapter)) {
        let cache = dirs::cache_dir().filter(|_| !device.is_software);
        probe_unless_passed(&device, cache.as_deref())?;
        if let Ok(mut passed) = PASSED.lock() {
            passed.push(device.adapter.clone());
        }
    }
    Ok(device)
}

/// The file that says so once an adapter has passed, and its text.
fn verdict(cache: &Path, info: &wgpu::AdapterInfo) -> (PathBuf, String) {
    let text = format!("Throng {} has found this adapter sound.\n{info:#?}\n", env!("CARGO_PKG_VERSION"));
    (cache.join("throng").join(format!("probe-{:08x}.txt", crc32fast::hash(text.as_bytes()))), text)
}

fn probe_unless_passed(device: &Arc<Device>, cache: Option<&Path>) -> Result<()> {
    let Some((path, text)) = cache.map(|cache| verdict(cache, &device.info)) else { return probe(device) };
    if std::fs::read_to_string(&path).is_ok_and(|kept| kept == text) {
        return Ok(());
    }
    probe(device)?;
    // Where it cannot be kept, the next run only probes again.
    path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::write(&path, text)).ok();
    Ok(())
}

fn probe(device: &Arc<Device>) -> Result<()> {
    let world = Arc::new(World::build(&Scenario::from_toml(HALL)?)?);
    let run_on = |processor: Processor| {
        let mut simulation = Simulation::start(world.clone(), &processor)?;
        simulation.advance(SECONDS)?;
        Ok::<_, Error>(simulation.reading()?.samples)
    };
    let on_gpu = run_on(Processor::Gpu(device.clone()))?;
    let on_cpu = run_on(Processor::Cpu)?;
    let agree = |gpu: &Sample, cpu: &Sample| {
        gpu.position.distance(cpu.position) < TOLERANCE && (gpu.panic - cpu.panic).abs() < TOLERANCE
    };
    let differing = on_gpu.iter().zip(&on_cpu).filter(|(gpu, cpu)| !agree(gpu, cpu)).count();
    if differing > on_cpu.len() / BORDERLINE {
        return Err(Error::run(format!(
            "{} differs from the CPU engine for {differing} of {} people after {SECONDS} s; update its driver",
            describe(&device.info),
            on_cpu.len()
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_pass_is_kept_and_only_for_that_driver() {
        let cache = tempfile::tempdir().unwrap();
        let broken = |driver: &str| {
            Device::with(|device| {
                device.mistake = Some(("fn motion(", "fn motion(("));
                device.info.driver_info += driver;
            })
        };
        let passes = |device: Arc<Device>| probe_unless_passed(&device, Some(cache.path())).is_ok();
        assert!(!passes(broken("")) && !passes(broken("")));
        assert!(passes(Device::best().unwrap()));
        assert!(passes(broken("")), "it is not tried again");
        assert!(!passes(broken(", updated")));
    }
}
