//! Scenario files: read, overridden, checked, and written back whole.

pub(crate) mod building;
pub(crate) mod check;
pub(crate) mod crowd;
pub(crate) mod crs;
mod expand;
pub(crate) mod fds;
pub(crate) mod fetching;
pub(crate) mod floor_ref;
pub(crate) mod journey;
pub(crate) mod layers;
pub(crate) mod limits;
pub(crate) mod measure;
mod migrate;
mod openings;
mod overrides;
pub(crate) mod parse;
mod people_file;
pub(crate) mod plan;
pub(crate) mod profile;
mod projection;
pub(crate) mod rate;
mod replay;
mod rings;
pub(crate) mod sanity;
pub(crate) mod schema;
pub(crate) mod set_aside;
pub(crate) mod shape;
pub(crate) mod smoke;
pub(crate) mod source;
pub(crate) mod spec;
pub(crate) mod spelling;
mod storeys;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod times;
pub(crate) mod tracks;
pub(crate) mod unit;
pub(crate) mod value;
mod wkt;

use crate::error::{Error, Fault, Result};
use plan::PlanFile;
use set_aside::SetAside;
use source::Source;
use spec::Spec;
use std::path::{Path, PathBuf};

/// A checked scenario. It holds its plans, and depends on no other file but the output of FDS.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Scenario {
    pub(crate) spec: Spec,
    pub(crate) source: Source,
    pub(crate) warnings: Vec<String>,
    pub(crate) plan_files: Vec<PlanFile>,
    reading: Reading,
}

/// What it takes to read the source again.
#[derive(Debug, Clone)]
struct Reading {
    working_directory: PathBuf,
    folder: PathBuf,
    overrides: Vec<String>,
    /// Those about the text's encoding.
    warnings: Vec<String>,
}

impl Scenario {
    /// Reads a scenario file and the plans that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::load_with(path, &[])
    }

    /// Like [`load`](Self::load), after overrides such as `crowd.0.count=500`.
    pub fn load_with(path: impl AsRef<Path>, overrides: &[String]) -> Result<Self, Error> {
        Self::load_without(path.as_ref(), overrides, SetAside::default(), &mut Vec::new())
    }

    /// `warnings` gets those that there were before an error.
    pub(crate) fn load_without(
        path: &Path,
        overrides: &[String],
        set_aside: SetAside,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let text = text::decode(&text::read_at_most(path, limits::LARGE_FILE_BYTES)?, path, warnings)?;
        let source = Source { set_aside, ..Source::new(path.display().to_string(), text) };
        Self::build(source, path.parent().unwrap_or(Path::new("")), overrides, warnings)
    }

    /// Reads a scenario from TOML text. The files that it names are relative to the working directory.
    pub fn from_toml(text: &str) -> Result<Self, Error> {
        Self::named("scenario", text, &[])
    }

    pub(crate) fn named(name: &str, text: &str, overrides: &[String]) -> Result<Self> {
        Self::build(Source::new(name.into(), text.into()), Path::new(""), overrides, &mut Vec::new())
    }

    /// The same text after further overrides, wherever the working directory is by now.
    pub(crate) fn with(&self, overrides: &[String]) -> Result<Self> {
        let Reading { working_directory, folder, overrides: earlier, mut warnings } = self.reading.clone();
        let has_moved = std::env::current_dir().ok().as_ref() != Some(&working_directory);
        let folder = if has_moved { working_directory.join(folder) } else { folder };
        let source = Source::new(self.source.name.clone(), self.source.text.clone());
        Self::build(source, &folder, &[&earlier, overrides].concat(), &mut warnings)
    }

    /// The scenario with every default and all geometry written out. Running it gives the same result.
    pub fn to_toml(&self) -> String {
        self.spec.to_toml()
    }

    /// The number that a key has, defaults included.
    pub(crate) fn number_at(&self, key: &str) -> Option<f64> {
        self.spec.number_at(key)
    }

    /// For a fault that was found in what it describes.
    pub(crate) fn explain(&self, fault: Fault) -> Error {
        self.source.explain(Fault { ring: fault.ring.or_else(|| self.spec.ring_round(&fault.key)), ..fault })
    }

    /// Its floors with nothing and nobody on them.
    pub(crate) fn bare(&self) -> Self {
        let Spec { geometry, floor, crs, .. } = self.spec.clone();
        Self { spec: Spec { geometry, floor, crs, crowd: vec![Default::default()], ..Spec::default() }, ..self.clone() }
    }

    fn build(mut source: Source, folder: &Path, overrides: &[String], warnings: &mut Vec<String>) -> Result<Self> {
        let reading = Reading {
            working_directory: std::env::current_dir().unwrap_or_default(),
            folder: folder.into(),
            overrides: overrides.into(),
            warnings: warnings.clone(),
        };
        let (mut spec, later) = parse::parse(&mut source, overrides, warnings)?;
        let plan_files = take_in_files(&mut spec, folder, warnings).map_err(|fault| source.explain(fault))?;
        if !later.is_empty() {
            spec = parse::overridden(&mut source, spec.to_value(), &later)?;
            name_everything(&mut spec).map_err(|fault| source.explain(fault))?;
        }
        complete(&mut spec).map_err(|fault| source.explain(fault))?;
        source.origins = expand::expand(&mut spec).map_err(|fault| source.explain(fault))?;
        check::check_sizes(&spec).map_err(|fault| source.explain(fault))?;
        warnings.extend(spec.left_out.iter().map(|note| format!("from the import: {note}")));
        Ok(Self { spec, source, warnings: warnings.clone(), plan_files, reading })
    }
}

impl Spec {
    pub(crate) fn number_at(&self, key: &str) -> Option<f64> {
        overrides::number_at(&self.to_value(), key)
    }
}

fn take_in_files(spec: &mut Spec, folder: &Path, warnings: &mut Vec<String>) -> Result<Vec<PlanFile>, Fault> {
    spec.check_floor_refs()?;
    let mut frame = projection::frame_of(spec, warnings)?;
    let plan_files = plan::inline_files(spec, folder, &mut frame, warnings)?;
    people_file::inline_files(spec, folder, &mut frame, warnings)?;
    spec.crs = frame.working.map(|system| system.name);
    smoke::locate_files(&mut spec.smoke, folder);
    name_everything(spec)?;
    Ok(plan_files)
}

fn name_everything(spec: &mut Spec) -> Result<(), Fault> {
    spec.fill_names()?;
    spec.check_repeats()?;
    spec.fill_floor_refs();
    Ok(())
}

fn complete(spec: &mut Spec) -> Result<(), Fault> {
    spec.check_lines()?;
    openings::check(spec)?;
    check::check(spec)?;
    spec.model.fatigue = Some(spec.model.tires());
    for crowd in &mut spec.crowd {
        crowd.fill_defaults();
    }
    Ok(())
}
