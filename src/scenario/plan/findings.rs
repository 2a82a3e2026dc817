//! What there is to say about a drawing, with places in its own coordinates.

use super::drawing::{Flaw, Layer, counts_in_words};
use crate::words::{count, grouped};
use glam::DVec2;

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
        let (name, mut warnings) = (&self.name, Vec::new());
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
