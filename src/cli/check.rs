//! `throng check`

use super::flags::ScenarioFlags;
use crate::error::Result;
use crate::results::{folder, maps};
use crate::world::World;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Draw the plan and its people into this file
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
}

impl Args {
    pub fn run(self) -> Result<()> {
        let world = World::build(&self.scenario.load(None)?)?;
        super::warn_of(&world.warnings);
        let (spec, site, agents) = (&world.spec, &world.terrain.site, world.people.traits.len());
        let (area, line) = (world.area(), world.in_words());
        if let Some(path) = &self.png {
            folder::write_png(path, maps::start(&world, &self.scenario.name(), &line).png())?;
        }
        if !self.json {
            super::say(format_args!("{} is sound: {line}", self.scenario.path.display()));
            world.terrain.smoke.sources.iter().for_each(super::say);
            return Ok(());
        }
        super::say_json(&json!({
            "agents": agents,
            "crowds": world.crowds().iter().map(|(crowd, ids)| json!({ "name": crowd.name, "agents": ids.len() })).collect::<Vec<_>>(),
            "area": area,
            "floors": site.storeys,
            "exits": spec.exit.len(),
            "hazards": spec.hazard.len(),
            "smoke_sources": world.terrain.smoke.sources,
            "triangles": world.terrain.mesh.triangles.len(),
            "warnings": world.warnings,
        }));
        Ok(())
    }
}
