//! Puts a kernel's source together: a prelude generated from the Rust definitions, then its file with
//! the includes resolved and the bindings numbered.

use super::rewriting::{self, Edits};
use super::uniforms::{GatheredLayout, MOST_BYTES};
use super::{entry_points, wide_records, world_index};
use crate::engine::records::Setup;
use crate::model::layout::Description;
use crate::model::{self, Model};
use crate::world::records::{
    Cover, Fetch, Gate, Hazard, Kind, Landmark, Lift, Quota, Space, Stay, Stop, Surface, Threshold, Tile, Wall, Way,
    Zone,
};
use crate::world::routes::{Count, SPEED_SCALE};
use crate::world::smoke::records::Probe;
use crate::world::{self, World};

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../shaders/", $name, ".wgsl")))),*] };
}

/// The files without an entry point.
#[rustfmt::skip]
const SHARED_FILES: &[(&str, &str)] = files![
    "choose", "common", "danger", "desk", "detour", "effort", "emotion/bosse", "emotion/defaults", "emotion/doses", "emotion/mod", "grid",
    "infection", "keys", "lanes", "motion/half_planes", "motion/mod", "motion/reciprocal", "neighbours", "plain_sight", "prospects", "random", "room", "route",
    "safety", "scan", "sight", "smoke_laws", "spreading", "stamina", "stay", "tables", "tally", "tiles", "view", "walk", "walls",
    "ways"
];

/// The records that kernels read out of `tables`.
const IN_TABLES: [Description; 16] = [
    Cover::DESCRIPTION,
    Fetch::DESCRIPTION,
    Kind::DESCRIPTION,
    Landmark::DESCRIPTION,
    Lift::DESCRIPTION,
    Probe::DESCRIPTION,
    Quota::DESCRIPTION,
    Surface::DESCRIPTION,
    Space::DESCRIPTION,
    Stay::DESCRIPTION,
    Stop::DESCRIPTION,
    Threshold::DESCRIPTION,
    Tile::DESCRIPTION,
    Wall::DESCRIPTION,
    Way::DESCRIPTION,
    Zone::DESCRIPTION,
];

/// What a scenario uses. The compiler drops the code of what it does not.
#[derive(Clone, Copy, PartialEq)]
pub struct Features {
    pub several_surfaces: bool,
    pub vehicles: bool,
    pub gate_lines: bool,
    pub stays: bool,
    pub parties: bool,
    pub smoke: bool,
    pub headways: bool,
    pub stairs: bool,
    pub escalators: bool,
    pub plain_sight: bool,
    pub software: bool,
}

impl Features {
    pub fn of(world: &World, setup: &Setup, software: bool) -> Self {
        let terrain = &world.terrain;
        Self {
            several_surfaces: terrain.mesh.surfaces.len() > 1,
            vehicles: setup.has_vehicles != 0,
            gate_lines: !terrain.marks.lines.is_empty(),
            stays: setup.stays > 0,
            parties: setup.parties > 0,
            smoke: setup.doses > 0,
            headways: !world.people.headways.is_empty(),
            stairs: !terrain.of_stairs.is_empty(),
            escalators: !terrain.of_escalators.is_empty(),
            plain_sight: world.spec.model.emotion().sight().is_none_or(|sight| sight.plain),
            software,
        }
    }
}

pub fn records() -> impl Iterator<Item = &'static Description> {
    [
        model::records::RECORDS,
        world::records::RECORDS,
        world::route_records::RECORDS,
        world::service_records::RECORDS,
        world::smoke::records::RECORDS,
        crate::engine::service_records::RECORDS,
        crate::engine::stay_records::RECORDS,
        crate::engine::records::RECORDS,
        super::records::RECORDS,
        &[Count::DESCRIPTION],
    ]
    .into_iter()
    .flatten()
}

fn prelude(model: &Model, features: Features) -> String {
    let Features {
        several_surfaces,
        vehicles,
        gate_lines,
        stays,
        parties,
        smoke,
        headways,
        stairs,
        escalators,
        plain_sight,
        software,
    } = features;
    let (hazards, gates) = (MOST_BYTES / size_of::<Hazard>(), MOST_BYTES / size_of::<Gate>());
    let uniforms = GatheredLayout::of(model).declarations();
    let mut text = [
        model::records::wgsl_constants(),
        model::motion::half_planes::wgsl_constants(),
        model::motion::social_force::wgsl_constants(),
        model::motion::sph::wgsl_constants(),
        model::emotion::hope_fear::wgsl_constants(),
        world::records::wgsl_constants(),
        world::route_records::wgsl_constants(),
        world::service_records::wgsl_constants(),
        world::smoke::records::wgsl_constants(),
        model::effort::wgsl_constants(),
        model::stamina::wgsl_constants(),
        model::infection::wgsl_constants(),
        model::smoke::wgsl_constants(),
        model::spreading::wgsl_constants(),
        crate::engine::service_records::wgsl_constants(),
        crate::engine::stay_records::wgsl_constants(),
        crate::engine::records::wgsl_constants(),
        super::records::wgsl_constants(),
    ]
    .concat();
    text.extend(records().map(Description::wgsl));
    text += &format!(
        "const SPEED_SCALE = {SPEED_SCALE:?};
const SEVERAL_SURFACES = {several_surfaces};
const VEHICLES = {vehicles};
const GATE_LINES = {gate_lines};
const STAYS = {stays};
const PARTIES = {parties};
const SMOKE = {smoke};
const HEADWAYS = {headways};
const STAIRS = {stairs};
const ESCALATORS = {escalators};
const SOFTWARE = {software};
const PLAIN_SIGHT = {plain_sight};
{uniforms}var<uniform> clock: Clock;
var<uniform> hazards: array<Hazard, {hazards}>;
var<uniform> gates: array<Gate, {gates}>;
"
    );
    text.extend(model.groups().iter().map(|(_, group)| group.description().wgsl()));
    text
}

fn file_named(name: &str) -> &'static str {
    let mut files = SHARED_FILES.iter().copied().chain(entry_points::all().map(|(_, entry)| (entry.file, entry.text)));
    files.find(|file| file.0 == name).unwrap_or_else(|| panic!("shaders/{name}.wgsl is not listed")).1
}

/// An emotion model's shader, with each default function that it does not define itself.
fn with_defaults(shader: &str) -> String {
    let defaults = file_named("emotion/defaults").split("\nfn ").skip(1);
    let missing = defaults
        .filter(|function| !shader.contains(&format!("fn {}(", function.split('(').next().unwrap_or_default())));
    missing.fold(format!("#include emotion/mod\n{shader}"), |text, function| text + "\nfn " + function)
}

pub fn compose(file: &str, model: &Model, features: Features) -> String {
    compose_with(file, model, features, model.emotion.shader())
}

pub fn compose_with(file: &str, model: &Model, features: Features, emotion_shader: &str) -> String {
    let text_of = |name: &str| match name {
        "emotion-model" => with_defaults(emotion_shader),
        "motion-model" => format!("#include motion/mod\n{}", model.motion.shader()),
        "table-readers" => IN_TABLES.iter().map(Description::wgsl_reader).collect(),
        _ => file_named(name).into(),
    };
    // The order of declarations does not matter in WGSL.
    let mut names = vec!["common".to_string(), file.to_string()];
    let mut texts = vec![prelude(model, features)];
    while let Some(text) = names.get(texts.len() - 1).map(|name| text_of(name)) {
        for name in text.lines().filter_map(|line| line.strip_prefix("#include ")) {
            if !names.iter().any(|known| known == name) {
                names.push(name.to_string());
            }
        }
        texts.push(text);
    }
    let mut binding = 0..;
    let numbered = |line: &str| match line.starts_with("var<storage") || line.starts_with("var<uniform") {
        true => format!("@group(0) @binding({}) {line}\n", binding.next().unwrap_or(0)),
        false => format!("{line}\n"),
    };
    let lines = texts.iter().flat_map(|text| text.lines()).filter(|line| !line.starts_with("#include "));
    lines.map(numbered).collect()
}

/// What is compiled of a composed source. It has a world index if `is_indexed`.
pub fn for_device(source: &str, model: &Model, is_indexed: bool) -> Result<String, String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    if source.matches(world_index::ENTRY).count() != module.entry_points.len() {
        return Err(format!("each kernel must have the one parameter of `{}`", world_index::ENTRY));
    }
    let uses = rewriting::uses(&module, source)?;
    let mut edits = Edits::default();
    world_index::turn_to_worlds(&uses, &GatheredLayout::of(model), is_indexed, &mut edits);
    wide_records::widen(source, &uses, records(), &mut edits);
    Ok(edits.applied_to(source))
}

pub fn parse(source: &str) -> Result<(naga::Module, naga::valid::ModuleInfo), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    let mut validator =
        naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
    let info = validator.validate(&module).map_err(|error| error.emit_to_string(source))?;
    Ok((module, info))
}

/// A variable is bound to the buffer of its name, so no binding is listed twice.
pub fn bindings_used(source: &str, entry: &str) -> Result<Vec<(u32, String)>, String> {
    let (module, info) = parse(source)?;
    let uses = info.get_entry_point(
        module.entry_points.iter().position(|it| it.name == entry).ok_or(format!("no kernel is named {entry}"))?,
    );
    let used = module.global_variables.iter().filter(|&(handle, _)| !uses[handle].is_empty());
    Ok(used.filter_map(|(_, variable)| Some((variable.binding?.binding, variable.name.clone()?))).collect())
}
