//! Moves records 16 bytes at a time. A driver that checks each index reads a record field by field, and neighbouring
//! threads then ask the cache for the same lines four times as often.

use super::rewriting::{Edits, Item, Use};
use crate::model::layout::{Description, Field};

const WIDE: usize = 16;

enum Access {
    Read,
    /// The whole item is assigned the text from here to the semicolon.
    Store(usize),
    /// One of its fields is assigned, or it is pointed to.
    Other,
}

fn access(source: &str, start: usize, item: &Item) -> Access {
    let after = &source[item.closing + 1..];
    let past_fields = after.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "._".contains(it));
    let operator = past_fields.trim_start().split(' ').next().unwrap_or_default();
    let assigns = ["=", "+=", "-=", "*=", "/=", "|=", "&=", "^=", "++;", "--;"].contains(&operator);
    if after.starts_with(" = ") {
        Access::Store(item.closing + 1 + " = ".len())
    } else if assigns || source[..start].ends_with('&') {
        Access::Other
    } else {
        Access::Read
    }
}

/// It leaves a list alone where the shader writes single fields of it, which may be to spare those that others write.
pub fn widen<'a>(source: &str, uses: &[Use], records: impl Iterator<Item = &'a Description>, edits: &mut Edits) {
    for record in records.filter(|record| record.size.is_multiple_of(WIDE) && record.size > WIDE) {
        let kind = record.name;
        let mut of_kind: Vec<(&Use, &Item)> =
            uses.iter().filter_map(|it| Some((it, it.item.as_ref().filter(|item| item.kind == Some(kind))?))).collect();
        of_kind.sort_by_key(|(it, _)| it.name);
        let mut is_needed = false;
        for of_list in of_kind.chunk_by(|a, b| a.0.name == b.0.name) {
            let declared = format!("> {}: array<{kind}>;", of_list[0].0.name);
            let is_whole = |(it, item): &(&Use, &Item)| !matches!(access(source, it.start, item), Access::Other);
            if !source.contains(&declared) || !of_list.iter().all(is_whole) {
                continue;
            }
            is_needed = true;
            edits.replace(&declared, declared.replace("array<", "array<Wide"));
            for (it, item) in of_list {
                if let Access::Store(value) = access(source, it.start, item) {
                    edits.insert_after(value, format!("widened_{kind}("));
                    edits.insert_before(value + source[value..].find(';').unwrap_or(0), ")");
                } else {
                    edits.insert_before(it.start, format!("narrowed_{kind}("));
                    edits.insert_after(item.closing + 1, ")");
                }
            }
        }
        if is_needed {
            edits.append(&conversions(record));
        }
    }
}

/// The record as vectors of words, and the functions there and back.
fn conversions(record: &Description) -> String {
    let kind = record.name;
    let words_in =
        |field: &Field| field.wgsl_type.strip_prefix("vec").map_or(1, |rest| usize::from(rest.as_bytes()[0] - b'0'));
    let narrowed = |field: &Field| {
        let lanes = &"xyzw"[field.offset % WIDE / 4..][..words_in(field)];
        format!("bitcast<{}>(wide.part_{}.{lanes})", field.wgsl_type, field.offset / WIDE)
    };
    let widened = |field: &Field| match words_in(field) {
        1 => format!("bitcast<u32>(record.{})", field.name),
        words => format!("bitcast<vec{words}u>(record.{})", field.name),
    };
    let part = |fields: &[Field]| format!("vec4u({})", fields.iter().map(widened).collect::<Vec<_>>().join(", "));
    let members: String = (0..record.size / WIDE).map(|part| format!("    part_{part}: vec4u,\n")).collect();
    let fields = record.fields.iter().map(narrowed).collect::<Vec<_>>().join(", ");
    let parts =
        record.fields.chunk_by(|a, b| a.offset / WIDE == b.offset / WIDE).map(part).collect::<Vec<_>>().join(", ");
    format!(
        "struct Wide{kind} {{\n{members}}}
fn narrowed_{kind}(wide: Wide{kind}) -> {kind} {{\n    return {kind}({fields});\n}}
fn widened_{kind}(record: {kind}) -> Wide{kind} {{\n    return Wide{kind}({parts});\n}}\n"
    )
}
