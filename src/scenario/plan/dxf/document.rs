//! The parts of a DXF file that bear on a plan: its unit, layers, blocks and entities.

use super::records::{Record, Tags};
use crate::scenario::unit::Unit;
use encoding_rs::Encoding;
use std::collections::{HashMap, HashSet};

/// Its own record, and then those of its vertices or attributes.
pub type Entity<'r, 'a> = &'r [Record<'a>];

pub struct Block<'r, 'a> {
    pub head: &'r Record<'a>,
    pub entities: Vec<Entity<'r, 'a>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Visibility {
    #[default]
    On,
    Off,
    /// Unlike a layer that is off, it hides whole blocks that are inserted on it.
    Frozen,
}

pub struct Document<'r, 'a> {
    /// `$INSUNITS`.
    unit_code: u32,
    code_page: &'static Encoding,
    /// Both by the name in capitals.
    pub visibility: HashMap<String, Visibility>,
    pub blocks: HashMap<String, Block<'r, 'a>>,
    pub entities: Vec<Entity<'r, 'a>>,
    /// The names of the line types that have gaps, in capitals.
    dashed: HashSet<Vec<u8>>,
}

fn entities_of<'r, 'a>(records: &'r [Record<'a>]) -> impl Iterator<Item = Entity<'r, 'a>> {
    records.chunk_by(|_, next| matches!(&*next.kind, "VERTEX" | "ATTRIB" | "SEQEND"))
}

/// From `$DWGCODEPAGE`, such as `ANSI_1251`.
fn code_page_named(name: &[u8]) -> Option<&'static Encoding> {
    let name = String::from_utf8_lossy(name).to_lowercase();
    match name.trim_start_matches("ansi_").trim_start_matches("dos") {
        "932" => Some(encoding_rs::SHIFT_JIS),
        "936" => Some(encoding_rs::GBK),
        "949" => Some(encoding_rs::EUC_KR),
        "950" => Some(encoding_rs::BIG5),
        "866" => Some(encoding_rs::IBM866),
        number => Encoding::for_label(format!("windows-{number}").as_bytes()).or(Encoding::for_label(name.as_bytes())),
    }
}

/// The character that `\U+58C1` stands for, or `\M+195C7` in one of five Asian code pages; and the escape's length.
fn escaped(text: &str) -> Option<(String, usize)> {
    let hex = |from: usize| u16::from_str_radix(text.get(from..from + 4)?, 16).ok();
    match &*text.get(..3)?.to_uppercase() {
        "\\U+" => Some((char::from_u32(hex(3)?.into())?.to_string(), 7)),
        "\\M+" => {
            let page = [("1", "932"), ("2", "950"), ("3", "949"), ("5", "936")]
                .into_iter()
                .find(|it| Some(it.0) == text.get(3..4))?;
            Some((code_page_named(page.1.as_bytes())?.decode_without_bom_handling(&hex(4)?.to_be_bytes()).0.into(), 8))
        }
        _ => None,
    }
}

impl<'r, 'a> Document<'r, 'a> {
    pub fn of(sections: &'r [Vec<Record<'a>>]) -> Self {
        let section = |name: &'static [u8]| {
            let is_named =
                move |it: &&Vec<Record>| it[0].tags.text(2).is_some_and(|own| own.eq_ignore_ascii_case(name));
            sections.iter().filter(is_named)
        };
        let variable = |name: &[u8]| {
            let mut variables = section(b"HEADER").flat_map(|header| header[0].tags.parts(9));
            variables.find(|tags| tags.text(9).is_some_and(|own| own.eq_ignore_ascii_case(name))).unwrap_or_default()
        };
        let mut document = Self {
            unit_code: variable(b"$INSUNITS").number(70, 0.0) as u32,
            code_page: variable(b"$DWGCODEPAGE").text(3).and_then(code_page_named).unwrap_or(encoding_rs::WINDOWS_1252),
            visibility: HashMap::new(),
            blocks: HashMap::new(),
            dashed: HashSet::new(),
            entities: section(b"ENTITIES").flat_map(|records| entities_of(&records[1..])).collect(),
        };
        for layer in section(b"TABLES").flatten().filter(|record| record.kind == "LAYER") {
            let visibility = if layer.tags.has_flag(70, 1) {
                Visibility::Frozen
            } else if layer.tags.number(62, 7.0) < 0.0 {
                Visibility::Off
            } else {
                Visibility::On
            };
            document.visibility.insert(document.name_in(layer).to_uppercase(), visibility);
        }
        for line_type in section(b"TABLES").flatten().filter(|record| record.kind == "LTYPE") {
            if line_type.tags.numbers(49).any(|dash| dash < 0.0) {
                document.dashed.extend(line_type.tags.text(2).map(<[u8]>::to_ascii_uppercase));
            }
        }
        for records in section(b"BLOCKS").flat_map(|records| records[1..].chunk_by(|_, next| next.kind != "BLOCK")) {
            let entities = entities_of(&records[1..]).filter(|entity| entity[0].kind != "ENDBLK").collect();
            document.blocks.insert(document.name_in(&records[0]).to_uppercase(), Block { head: &records[0], entities });
        }
        document
    }

    /// By its own line type, and not its layer's.
    pub fn is_dashed(&self, entity: &Record) -> bool {
        entity.tags.text(6).is_some_and(|name| self.dashed.contains(&name.to_ascii_uppercase()))
    }

    /// That of a layer or a block, or of the block that is inserted.
    pub fn name_in(&self, record: &Record) -> String {
        self.decoded(record.tags.text(2).unwrap_or_default())
    }

    /// Since 2007 names are UTF-8. Older files use their code page, which is hardly ever valid as UTF-8.
    pub fn decoded(&self, bytes: &[u8]) -> String {
        let text =
            str::from_utf8(bytes).map_or_else(|_| self.code_page.decode_without_bom_handling(bytes).0, Into::into);
        let mut name = String::new();
        let mut rest = &*text;
        while let Some(first) = rest.chars().next() {
            let escape = if first == '\\' { escaped(rest) } else { None };
            let (part, length) = escape.unwrap_or_else(|| (first.to_string(), first.len_utf8()));
            name += &part;
            rest = &rest[length..];
        }
        name
    }

    /// An error holds the code of a unit that no plan is drawn in.
    pub fn unit(&self) -> Result<Option<Unit>, u32> {
        Ok(Some(match self.unit_code {
            0 => return Ok(None),
            1 => Unit::Inch,
            2 => Unit::Foot,
            4 => Unit::Millimetre,
            5 => Unit::Centimetre,
            6 => Unit::Metre,
            14 => Unit::Decimetre,
            21 => Unit::SurveyFoot,
            other => return Err(other),
        }))
    }
}
