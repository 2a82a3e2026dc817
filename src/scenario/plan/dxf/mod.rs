//! DXF plans: the model space, with its blocks put in place.

mod document;
mod drawn;
mod entities;
mod hatch;
mod meshes;
mod records;

pub use records::is_binary;

use super::drawing::{Drawing, Figure, Flaw, Symbol};
use super::geometry;
use super::windows::is_name_of_window;
use crate::scenario::layers::{Layers, Role};
use crate::scenario::limits::{ENTITIES, NESTING, VERTICES};
use crate::scenario::sanity;
use crate::scenario::unit::Unit;
use document::{Document, Entity, Visibility};
use glam::{DAffine3, DVec3};
use records::{Record, Sections, Tags};
use std::collections::HashMap;

struct Reader<'d, 'r, 'a> {
    document: &'d Document<'r, 'a>,
    layers: &'d Layers,
    drawing: Drawing,
    /// The number of each layer by its name as it is stored, and its visibility by that number.
    numbers: HashMap<&'a [u8], usize>,
    visibility: Vec<Visibility>,
    /// Vertices kept and entities visited. Blocks multiply both.
    vertices: usize,
    visits: usize,
}

/// Where the entities of a block are put.
#[derive(Clone, Copy)]
struct Insertion {
    place: DAffine3,
    /// Inside a block, an entity on layer 0 is on the layer of the insertion.
    layer: Option<usize>,
    is_hidden: bool,
    depth: usize,
}

pub fn read(bytes: &[u8], layers: &Layers, stated: Option<Unit>) -> Result<Drawing, String> {
    let Sections { sections, clipped_blocks } = records::sections(bytes)
        .map_err(|cause| format!("this is not valid DXF ({cause}); save it again from the CAD program"))?;
    let document = Document::of(&sections);
    let unit = match document.unit() {
        Ok(unit) => unit,
        Err(_) if stated.is_some() => None,
        Err(code) => {
            return Err(format!(
                "it declares the unit number {code}, which is not supported; state the `unit` that it is drawn in beside `file`"
            ));
        }
    };
    let mut reader = Reader {
        document: &document,
        layers,
        drawing: Drawing { unit, is_cad: true, ..Default::default() },
        numbers: HashMap::new(),
        visibility: Vec::new(),
        vertices: 0,
        visits: 0,
    };
    let model_space = Insertion { place: DAffine3::IDENTITY, layer: None, is_hidden: false, depth: 0 };
    for entity in document.entities.iter().filter(|entity| !entity[0].tags.has_flag(67, 1)) {
        reader.take(entity, model_space)?;
    }
    if clipped_blocks > 0 {
        reader.drawing.warnings.push(format!(
            "{} clipped in the CAD program (XCLIP), and read whole here; if that adds walls, explode and trim them",
            crate::words::count(clipped_blocks, "block is", "blocks are")
        ));
    }
    Ok(reader.drawing)
}

impl<'a> Reader<'_, '_, 'a> {
    fn visit(&mut self) -> Result<(), String> {
        self.visits += 1;
        if self.vertices > VERTICES {
            return Err(sanity::too_many_vertices());
        }
        if self.visits > ENTITIES {
            return Err(format!(
                "with its blocks put in place, it is past the limit of {ENTITIES} entities; simplify it"
            ));
        }
        Ok(())
    }

    fn layer_of(&mut self, record: &Record<'a>, inherited: Option<usize>) -> usize {
        let stored = record.tags.text(8).unwrap_or(b"0");
        if let Some(known) = inherited.filter(|_| stored == b"0").or_else(|| self.numbers.get(stored).copied()) {
            return known;
        }
        let name = self.document.decoded(stored);
        let visibility = self.document.visibility.get(&name.to_uppercase()).copied().unwrap_or_default();
        let number = self.drawing.add_layer(&name, self.layers.role_of(&name));
        self.drawing.layers[number].is_off = visibility != Visibility::On;
        // A layer that the scenario asks for is read however it was last shown, and there is no plan without the floor.
        let is_wanted = self.layers.names(&name) || self.drawing.layers[number].role == Some(Role::Walkable);
        self.visibility.push(if is_wanted { Visibility::On } else { visibility });
        self.numbers.insert(stored, number);
        number
    }

    fn take(&mut self, entity: Entity<'_, 'a>, within: Insertion) -> Result<(), String> {
        self.visit()?;
        let record = &entity[0];
        let layer = self.layer_of(&entity[0], within.layer);
        let is_hidden = within.is_hidden || record.tags.has_flag(60, 1);
        if record.kind == "INSERT" {
            let is_hidden = is_hidden || self.visibility[layer] == Visibility::Frozen;
            return self.insert(record, Insertion { layer: Some(layer), is_hidden, ..within });
        }
        let entry = &mut self.drawing.layers[layer];
        entry.count(&record.kind);
        let Some(role) = entry.role else { return Ok(()) };
        if is_hidden || self.visibility[layer] != Visibility::On {
            entry.hidden += 1;
            return Ok(());
        }
        let drawn = crate::guard::guarded(|| entities::drawn_by(entity, within.place)).flatten();
        let Some(drawn) = drawn.filter(|drawn| !drawn.forms.is_empty() || !drawn.broken.is_empty()) else {
            entry.count_unread(&record.kind);
            return Ok(());
        };
        let mut swings = drawn.swings;
        for form in drawn.forms {
            let points = form.points();
            if !geometry::are_finite(&points) {
                return Err(format!(
                    "a coordinate on layer {} is not a finite number below 1e12; correct it",
                    entry.name
                ));
            }
            if role.is_solid() && swings.is_empty() && self.document.is_dashed(record) {
                self.drawing.flaws.extend(points.first().map(|&place| (Flaw::Dashed, layer, place)));
            }
            self.vertices += points.len();
            self.drawing.figures.push(Figure { swings: std::mem::take(&mut swings), ..Figure::new(layer, role, form) });
        }
        self.drawing.flaws.extend(drawn.broken.into_iter().map(|place| (Flaw::OpenHatch, layer, place)));
        Ok(())
    }

    fn insert(&mut self, insert: &Record, at: Insertion) -> Result<(), String> {
        let name = self.document.name_in(insert);
        let tags = &insert.tags[..];
        let document = self.document;
        if at.depth == NESTING {
            return Err(format!(
                "block {name} is past the nesting limit of {NESTING} blocks, or holds itself; explode it"
            ));
        }
        let is_external = |head: &Record| head.tags.text(1).is_some_and(|path| !path.is_empty());
        let Some(block) = document.blocks.get(&name.to_uppercase()).filter(|block| !is_external(block.head)) else {
            let layer = &mut self.drawing.layers[at.layer.unwrap_or(0)];
            if layer.role.is_some() && !at.is_hidden && !self.layers.takes_all {
                let cure = "bind the external reference, or remove it";
                return Err(format!("block {name} on layer {} is not in the file; {cure}", layer.name));
            }
            layer.count("external block");
            return Ok(());
        };
        let placed = at.place
            * entities::own_axes(tags)
            * DAffine3::from_translation(tags.point(10))
            * DAffine3::from_rotation_z(tags.number(50, 0.0).to_radians());
        let sized = DAffine3::from_scale([41, 42, 43].map(|code| tags.number(code, 1.0)).into())
            * DAffine3::from_translation(-block.head.tags.point(10));
        let [columns, rows] = [70, 71].map(|code| (tags.number(code, 1.0) as u32).max(1));
        for row in 0..rows {
            for column in 0..columns {
                self.visit()?;
                let shift =
                    DVec3::new(f64::from(column) * tags.number(44, 0.0), f64::from(row) * tags.number(45, 0.0), 0.0);
                let within =
                    Insertion { place: placed * DAffine3::from_translation(shift) * sized, depth: at.depth + 1, ..at };
                let first = self.drawing.figures.len();
                for entity in &block.entities {
                    self.take(entity, within)?;
                }
                if self.drawing.figures.len() > first {
                    let is_named_window = is_name_of_window(&name);
                    self.drawing.symbols.push(Symbol { figures: first..self.drawing.figures.len(), is_named_window });
                }
            }
        }
        Ok(())
    }
}
