//! `throng devices`

use super::print::{say, warn_of};
use crate::engine::gpu::device::{adapters, describe};
use crate::error::Result;
use crate::simulation::backend::{Backend, Processor};

pub fn run() -> Result<()> {
    for info in adapters().iter().map(wgpu::Adapter::get_info) {
        say(format_args!("{}: {:?}, driver {} {}", describe(&info), info.device_type, info.driver, info.driver_info));
    }
    let gpu = adapters()
        .first()
        .map_or("fails, since there is no adapter".into(), |best| format!("takes {}", describe(&best.get_info())));
    let mut warnings = Vec::new();
    let auto = Processor::open(Backend::Auto, &mut warnings)?;
    warn_of(&warnings);
    let unless =
        if auto.device().is_some() { ", unless there is so little work that the CPU engine is quicker" } else { "" };
    say(format_args!("--backend gpu {gpu}\n--backend auto takes {}: {}{unless}", auto.name(), auto.adapter()));
    Ok(())
}
