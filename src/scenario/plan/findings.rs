//! What there is to say about a drawing, with places in its own coordinates.

use super::drawing::{Flaw, Layer, counts_in_words};
use crate::scenario::layers::{BUILDINGS, plain};
use crate::words::{count, grouped};
use glam::DVec2;
use std::collections::BTreeSet;

/// More places than this are counted, and not listed.
const MOST_PLACES: usize = 5;
/// These say something about a plan, and are no part of it.
const ANNOTATIONS: [&str; 14] = [
    "TEXT",
    "MTEXT",
    "ATTDEF",
    "DIMENSION",
    "ARC_DIMENSION",
    "LEADER",
    "MULTILEADER",
    "MLEADER",
    "TOLERANCE",
    "POINT",
    "ACAD_TABLE",
    "VIEWPORT",
    "XLINE",
    "RAY",
];

pub struct Findings<'a> {
    pub layers: &'a [Layer],
    /// From metres to the file's coordinates, as text.
    pub describe: &'a dyn Fn(DVec2) -> String,
    /// Each with its layer and its place.
    pub flaws: Vec<(Flaw, usize, DVec2)>,
    pub warnings: Vec<String>,
}

impl Layer {
    pub fn has_shapes(&self) -> bool {
        self.contents.keys().any(|kind| !ANNOTATIONS.contains(&kind.as_str()))
    }

    /// Whatever lies on a layer that is used, and is not in the plan.
    pub fn warnings(&self) -> Vec<String> {
        let name = &self.name;
        let mut warnings = Vec::new();
        if !self.unread.is_empty() {
            let is_harmless = self.unread.keys().all(|kind| ANNOTATIONS.contains(&kind.as_str()));
            let cure =
                if is_harmless { "" } else { "; if any is part of the plan, explode it or draw it as a polyline" };
            warnings.push(format!("on layer `{name}`, these are not read: {}{cure}", counts_in_words(&self.unread)));
        }
        let hidden = count(self.hidden, "entity", "entities");
        match (self.is_off, self.hidden > 0) {
            (true, true) => warnings.push(format!(
                "layer `{name}` is off or frozen, so {hidden} on it went unread; to use it all the same, name it in `layers`"
            )),
            (true, false) if self.role.is_some() && self.has_shapes() => {
                warnings.push(format!("layer `{name}` is off or frozen in the drawing, and is used all the same"));
            }
            (false, true) => warnings.push(format!("on layer `{name}`, {hidden} went unread for being invisible, or in a block on a frozen layer; to use any, show it in the CAD program")),
            _ => {}
        }
        warnings
    }
}

impl Findings<'_> {
    pub fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }

    pub fn mended(&mut self, flaw: Flaw, layer: usize, place: DVec2) {
        self.flaws.push((flaw, layer, place));
    }

    pub fn place(&self, point: DVec2) -> String {
        (self.describe)(point)
    }

    pub fn layer(&self, number: usize) -> String {
        let named = self.layers.get(number).filter(|layer| !layer.name.is_empty());
        named.map_or("the floor".into(), |layer| format!("layer `{}`", layer.name))
    }

    /// One warning for each kind of flaw on each layer. Returns the places of all.
    pub fn warn_of_flaws(&mut self) -> Vec<DVec2> {
        let mut flaws = std::mem::take(&mut self.flaws);
        flaws.sort_by_key(|&(flaw, layer, _)| (layer, flaw));
        for alike in flaws.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let mut places: Vec<String> = alike.iter().take(MOST_PLACES).map(|it| self.place(it.2)).collect();
            if alike.len() > MOST_PLACES {
                places.push(format!("and {} more", grouped(alike.len() - MOST_PLACES)));
            }
            let (flaw, layer, _) = alike[0];
            self.warn(format!("on {}, {} at {}", self.layer(layer), flaw.in_words(), places.join(", ")));
        }
        flaws.into_iter().map(|(_, _, place)| place).collect()
    }
}

/// A warning about layers whose shapes are left out. JuPedSim's journeys are no part of a plan.
pub fn unused(layers: &[Layer]) -> Option<String> {
    let is_unused = |layer: &&Layer| layer.role.is_none() && layer.has_shapes() && plain(&layer.name) != "journeys";
    let unused: BTreeSet<&str> = layers.iter().filter(is_unused).map(|layer| layer.name.as_str()).collect();
    let first = unused.first()?;
    // Naming a map's other features alone would lose its buildings.
    let buildings = layers.iter().filter(|layer| layer.name == BUILDINGS && layer.role.is_some());
    let example: Vec<&str> = buildings.map(|layer| layer.name.as_str()).chain([*first]).collect();
    Some(format!(
        "the shapes on these layers are not used: {}; to use one, name it, as in layers.obstacles = [\"{}\"]",
        some_of(unused.iter().copied()),
        example.join("\", \"")
    ))
}

fn some_of<'a>(names: impl ExactSizeIterator<Item = &'a str>) -> String {
    const MOST: usize = 40;
    let more = if names.len() > MOST { format!(" and {} more", names.len() - MOST) } else { String::new() };
    names.take(MOST).collect::<Vec<_>>().join(", ") + &more
}

pub fn no_floor_among(drawn: &BTreeSet<String>) -> String {
    format!(
        "no layer holds a walkable area; name one in layers.walkable, or name the walls that enclose it in layers.walls, or give `walkable` beside `file`. `throng check FILE --png layers.png` shows the layers: {}",
        if drawn.is_empty() { "none".into() } else { some_of(drawn.iter().map(String::as_str)) }
    )
}
