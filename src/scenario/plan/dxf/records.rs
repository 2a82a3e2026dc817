//! A DXF file, as text or binary, cut into records: a kind, and the group codes and values up to the next kind.
//!
//! The `dxf` crate has no hatches or meshes, and passes over what it does not know without a word. Hence this reader.

use glam::{DVec2, DVec3};

const BINARY_MARK: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";
/// The others hold nothing that is drawn.
const SECTIONS_READ: [&[u8]; 4] = [b"HEADER", b"TABLES", b"BLOCKS", b"ENTITIES"];
/// Comments, and the data of other programs, have codes from this one up.
const FIRST_FOREIGN_CODE: i32 = 999;

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Number(f64),
    Text(&'a [u8]),
}

pub type Tag<'a> = (i32, Value<'a>);

pub struct Record<'a> {
    /// In capitals.
    pub kind: String,
    pub tags: Vec<Tag<'a>>,
}

pub trait Tags<'a> {
    fn numbers(&self, code: i32) -> impl Iterator<Item = f64>;
    fn text(&self, code: i32) -> Option<&'a [u8]>;
    /// Each point whose x has this code. Its y and z have the codes 10 and 20 higher.
    fn points(&self, code: i32) -> Vec<DVec3>;
    /// The runs of tags that each start with this code.
    fn parts(&self, code: i32) -> impl Iterator<Item = &Self>;

    fn number(&self, code: i32, default: f64) -> f64 {
        self.numbers(code).next().unwrap_or(default)
    }

    fn has_flag(&self, code: i32, bit: u32) -> bool {
        self.number(code, 0.0) as u32 & bit != 0
    }

    fn point(&self, code: i32) -> DVec3 {
        DVec3::new(self.number(code, 0.0), self.number(code + 10, 0.0), self.number(code + 20, 0.0))
    }

    fn flat_point(&self, code: i32) -> DVec2 {
        self.point(code).truncate()
    }
}

impl<'a> Tags<'a> for [Tag<'a>] {
    fn numbers(&self, code: i32) -> impl Iterator<Item = f64> {
        self.iter().filter_map(move |&(own, value)| match value {
            Value::Number(number) if own == code => Some(number),
            _ => None,
        })
    }

    fn text(&self, code: i32) -> Option<&'a [u8]> {
        self.iter().find_map(|&(own, value)| match value {
            Value::Text(text) if own == code => Some(text),
            _ => None,
        })
    }

    fn points(&self, code: i32) -> Vec<DVec3> {
        self.parts(code).map(|part| part[..part.len().min(3)].point(code)).collect()
    }

    fn parts(&self, code: i32) -> impl Iterator<Item = &Self> {
        self.chunk_by(move |_, next| next.0 != code).filter(move |part| part[0].0 == code)
    }
}

/// How a value is stored, by its group code.
#[derive(PartialEq)]
enum Storage {
    Text,
    Bytes,
    Double,
    /// Of so many bytes.
    Integer(usize),
}

fn storage_of(code: i32) -> Storage {
    match code {
        10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Storage::Double,
        290..=299 => Storage::Integer(1),
        60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Storage::Integer(2),
        90..=99 | 420..=429 | 440..=459 | 1071 => Storage::Integer(4),
        160..=169 => Storage::Integer(8),
        310..=319 | 1004 => Storage::Bytes,
        _ => Storage::Text,
    }
}

pub fn is_binary(bytes: &[u8]) -> bool {
    bytes.starts_with(&BINARY_MARK[..18])
}

struct Cursor<'a> {
    rest: &'a [u8],
    /// The bytes of a group code, or `None` in a text file.
    code_bytes: Option<usize>,
    line: usize,
}

impl<'a> Cursor<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn integer(&mut self, bytes: usize) -> Option<i64> {
        let mut wide = [0; 8];
        wide[8 - bytes..].copy_from_slice(self.take(bytes)?);
        Some(i64::from_le_bytes(wide) >> (64 - 8 * bytes))
    }

    fn binary_tag(&mut self, code_bytes: usize) -> Option<Tag<'a>> {
        let mut code = self.integer(code_bytes)? as i32;
        if code_bytes == 1 {
            // Release 12 writes a code in one byte, or 255 and then the code in two.
            code = if code == -1 { self.integer(2)? as i32 } else { code & 0xff };
        }
        let value = match storage_of(code) {
            Storage::Double => Value::Number(f64::from_bits(self.integer(8)? as u64)),
            Storage::Integer(bytes) => Value::Number(self.integer(bytes)? as f64),
            Storage::Bytes => {
                let length = self.take(1)?[0];
                Value::Text(self.take(length.into())?)
            }
            Storage::Text => {
                let length = self.rest.iter().position(|&byte| byte == 0)?;
                Value::Text(&self.take(length + 1)?[..length])
            }
        };
        Some((code, value))
    }

    fn next_line(&mut self) -> Option<&'a [u8]> {
        if self.rest.is_empty() {
            return None;
        }
        let length = self.rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(self.rest.len());
        let line = self.take(length)?;
        // A file that was converted twice ends its lines with \r\r\n.
        let end = [&b"\r\r\n"[..], b"\r\n"].into_iter().find(|end| self.rest.starts_with(end));
        self.take(end.map_or(1, <[u8]>::len));
        self.line += 1;
        Some(line.trim_ascii())
    }

    /// `None` at the end of the file. Only where `is_wanted` must a number be one.
    fn tag(&mut self, is_wanted: bool) -> Result<Option<Tag<'a>>, String> {
        if let Some(code_bytes) = self.code_bytes {
            return Ok(self.binary_tag(code_bytes));
        }
        let (Some(code), Some(value)) = (self.next_line(), self.next_line()) else { return Ok(None) };
        let shown = |text: &[u8]| String::from_utf8_lossy(&text[..text.len().min(30)]).into_owned();
        let code: i32 =
            parsed(code).ok_or_else(|| format!("line {} is `{}`, and no group code", self.line - 1, shown(code)))?;
        if !is_wanted || code >= FIRST_FOREIGN_CODE || matches!(storage_of(code), Storage::Text | Storage::Bytes) {
            return Ok(Some((code, Value::Text(value))));
        }
        let number = parsed(value).ok_or_else(|| format!("line {} is `{}`, and no number", self.line, shown(value)))?;
        Ok(Some((code, Value::Number(number))))
    }
}

fn parsed<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}

pub struct Sections<'a> {
    /// Each section that is read: a record `SECTION` with its name and any variables, and then its own records.
    pub sections: Vec<Vec<Record<'a>>>,
    /// How many insertions show only a part of their block.
    pub clipped_blocks: usize,
}

pub fn sections(bytes: &[u8]) -> Result<Sections<'_>, String> {
    let mut cursor = Cursor { rest: bytes.trim_ascii_start(), code_bytes: None, line: 0 };
    if is_binary(bytes) {
        cursor.rest = bytes.get(BINARY_MARK.len()..).unwrap_or_default();
        cursor.code_bytes = Some(if cursor.rest.starts_with(&[0, 0]) { 2 } else { 1 });
    }
    let mut sections = Vec::new();
    let mut records = Vec::<Record>::new();
    let mut is_wanted = true;
    let mut clipped_blocks = 0;
    while let Some((code, value)) = cursor.tag(is_wanted)? {
        match (code, value) {
            (0, Value::Text(kind)) if kind.eq_ignore_ascii_case(b"EOF") => break,
            (0, Value::Text(kind)) if kind.eq_ignore_ascii_case(b"ENDSEC") => {
                let section = std::mem::take(&mut records);
                if is_wanted && !section.is_empty() {
                    sections.push(section);
                }
                is_wanted = true;
            }
            (0, Value::Text(kind)) if kind.eq_ignore_ascii_case(b"SPATIAL_FILTER") => clipped_blocks += 1,
            _ if !is_wanted || code >= FIRST_FOREIGN_CODE => {}
            (0, Value::Text(kind)) => {
                let kind = String::from_utf8_lossy(kind).to_uppercase();
                if (kind == "SECTION") != records.is_empty() {
                    return Err(format!(
                        "its {kind} is out of place, since a section does not start or end where it should"
                    ));
                }
                records.push(Record { kind, tags: Vec::new() });
            }
            _ => {
                if let ([section], (2, Value::Text(name))) = (&records[..], (code, value)) {
                    is_wanted =
                        !section.tags.is_empty() || SECTIONS_READ.iter().any(|it| it.eq_ignore_ascii_case(name));
                }
                if let Some(record) = records.last_mut() {
                    record.tags.push((code, value));
                }
            }
        }
    }
    if is_wanted && !records.is_empty() {
        return Err("it is cut off in the middle of a section".into());
    }
    Ok(Sections { sections, clipped_blocks })
}
