//! From TOML text and overrides to a `Spec`.

use super::FORMAT;
use super::crowd::too_many_listed;
use super::limits::LISTED;
use super::source::{Source, suggest};
use super::spec::Spec;
use crate::error::{Error, Fault, Result};
use toml::{Table, Value};

/// Setting one key of a row takes the others away.
const ALTERNATIVES: [&[&str]; 2] = [&["count", "density", "positions", "file", "trajectories"], &["walkable", "file"]];

pub fn parse(source: &mut Source, overrides: &[String]) -> Result<Spec> {
    // Parsed, a position takes a hundred times its text, so the limit is checked first.
    if let Some((offset, _)) = source.text.match_indices('[').nth(LISTED + LISTED / 10) {
        return Err(source.point_at(offset, &too_many_listed()));
    }
    let table: Table = source.text.parse().map_err(|error: toml::de::Error| {
        source.point_at(
            error.span().map_or(0, |span| span.start),
            &format!("this is not valid TOML: {}", error.message()),
        )
    })?;
    let mut root = Value::Table(table);
    for typed in overrides {
        let key =
            apply(&mut root, typed).map_err(|cause| Error::input(format!("{}, with {typed}: {cause}", source.name)))?;
        source.overrides.push((key, typed.clone()));
    }
    whole_numbers_as_integers(&mut root);
    // Before the keys, since a newer format may have new ones.
    if let Some(format) = root.get("format").and_then(Value::as_integer).filter(|&format| format != i64::from(FORMAT)) {
        let cure = if format > i64::from(FORMAT) { "install a newer Throng" } else { "write format = 1" };
        return Err(
            source.explain(Fault::at("format", format!("this version reads format {FORMAT}, not {format}; {cure}")))
        );
    }
    serde_path_to_error::deserialize(root).map_err(|error| {
        let key = error.path().to_string().replace('[', ".").replace(']', "");
        source.explain(Fault::at(key, in_plain_words(error.inner().message())))
    })
}

/// So that `count = 200.0` reads as `duration = 300` does. A key that takes a fraction takes an integer too.
fn whole_numbers_as_integers(value: &mut Value) {
    match value {
        Value::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => *value = Value::Integer(*number as i64),
        Value::Array(items) => items.iter_mut().for_each(whole_numbers_as_integers),
        Value::Table(table) => table.iter_mut().for_each(|(_, value)| whole_numbers_as_integers(value)),
        _ => {}
    }
}

fn in_plain_words(message: &str) -> String {
    let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
    for (start, what) in [("unknown field", "key"), ("unknown variant", "value")] {
        if let (true, [wrong, known @ ..]) = (message.starts_with(start), quoted.as_slice()) {
            return format!("unknown {what} `{wrong}`; {}", suggest(wrong, known.iter().copied()));
        }
    }
    let whole = "a whole number, 0 or more";
    let words = [
        ("f32", "a number"),
        ("f64", "a number"),
        ("u32", whole),
        ("u64", whole),
        ("usize", whole),
        ("a sequence", "a list, or [[double brackets]] round a table's name"),
        ("unit variant", "a name in quotes"),
    ];
    let plain = message
        .replace("missing field", "add the key")
        .replace("invalid type: ", "found ")
        .replace("invalid value: ", "found ");
    words
        .iter()
        .fold(plain, |text, (term, word)| text.replace(&format!("expected {term}"), &format!("expected {word}")))
}

/// Applies `KEY=VALUE`, and returns the key with names turned into indices.
fn apply(root: &mut Value, typed: &str) -> Result<String, String> {
    let (key, text) = typed.split_once('=').ok_or("write KEY=VALUE, such as crowd.0.count=500")?;
    let parts: Vec<&str> = key.trim().split('.').collect();
    let (mut place, mut resolved) = (root, Vec::new());
    for (depth, &part) in parts.iter().enumerate() {
        place = match place {
            Value::Table(table) => {
                for row in ALTERNATIVES.iter().filter(|row| depth + 1 == parts.len() && row.contains(&part)) {
                    table.retain(|key, _| key == part || !row.contains(&key));
                }
                resolved.push(part.to_string());
                // Setting `speed.mean` where `speed` is left out keeps the default deviation.
                let default = || {
                    super::crowd::Crowd::default_of(part)
                        .filter(|_| depth == 2 && parts[0] == "crowd" && parts.len() > 3)
                };
                table.entry(part).or_insert_with(|| default().unwrap_or_else(|| Table::new().into()))
            }
            Value::Array(items) => {
                let index = index_in(items, part)?;
                resolved.push(index.to_string());
                &mut items[index]
            }
            other => return Err(format!("{} is {other}, which has no `{part}`; set it whole", resolved.join("."))),
        };
    }
    // Quotes are optional round text, and a name may look like a number.
    let text = text.trim();
    *place = text.parse().ok().filter(|value: &Value| value.is_str() || !place.is_str()).unwrap_or_else(|| text.into());
    Ok(resolved.join("."))
}

fn index_in(items: &[Value], part: &str) -> Result<usize, String> {
    fn name(item: &Value) -> Option<&str> {
        item.get("name")?.as_str()
    }
    let by_index = part.parse().ok().filter(|&index| index < items.len());
    by_index.or_else(|| items.iter().position(|item| name(item) == Some(part))).ok_or_else(|| {
        let indices: Vec<String> = (0..items.len()).map(|index| index.to_string()).collect();
        format!(
            "the list has no entry `{part}`; {}",
            suggest(part, items.iter().filter_map(name).chain(indices.iter().map(String::as_str)))
        )
    })
}

pub fn number_at(root: &Value, key: &str) -> Option<f64> {
    let value = key.split('.').try_fold(root, |place, part| {
        place.as_array().map_or_else(|| place.get(part), |items| items.get(index_in(items, part).ok()?))
    })?;
    value.as_float().or(value.as_integer().map(|whole| whole as f64))
}
