//! A scenario's text, kept to point at the line of a fault.

use crate::error::{Error, Fault};
use toml::de::{DeTable, DeValue};

#[derive(Debug, Clone)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// The keys that were overridden, with names resolved to indices, and the overrides as typed.
    pub overrides: Vec<(String, String)>,
}

impl Source {
    pub fn explain(&self, fault: Fault) -> Error {
        let related = |key: &str| {
            format!("{}.", fault.key).starts_with(&format!("{key}.")) || key.starts_with(&format!("{}.", fault.key))
        };
        let message = format!("{}: {}", fault.key, fault.message);
        if let Some((_, typed)) = self.overrides.iter().rfind(|(key, _)| related(key)) {
            return Error::input(format!("{}, with {typed}: {message}", self.name));
        }
        match self.offset_of(&fault.key) {
            Some(offset) => self.point_at(offset, &message),
            None => Error::input(format!("{}: {message}", self.name)),
        }
    }

    pub fn point_at(&self, offset: usize, message: &str) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let start = before.rfind('\n').map_or(0, |newline| newline + 1);
        let (line, column) = (before.matches('\n').count() + 1, before[start..].chars().count());
        let skipped = column.saturating_sub(60);
        let shown: String = self.text[start..].chars().take_while(|&c| c != '\n').skip(skipped).take(100).collect();
        let caret = " ".repeat(column - skipped);
        Error::input(format!("{}:{line}:{}: {message}\n{line:>5} | {shown}\n      | {caret}^", self.name, column + 1))
    }

    /// Where the key is written, or else the nearest table that would hold it.
    fn offset_of(&self, key: &str) -> Option<usize> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let (mut value, mut offset) = (&root, None);
        for part in key.split('.') {
            let Some(inner) = part.parse::<usize>().map_or_else(|_| value.get(part), |index| value.get(index)) else {
                break;
            };
            (value, offset) = (inner.get_ref(), Some(inner.span().start));
        }
        offset
    }
}

/// The end of a message about a wrong name: the nearest right one, and the others.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let known: Vec<&str> = known.into_iter().collect();
    let Some(nearest) = nearest(wrong, &known) else { return "there are none".into() };
    let more = if known.len() > 40 { ", …" } else { "" };
    format!("did you mean `{nearest}`? Allowed: {}{more}", known[..known.len().min(40)].join(", "))
}

pub fn nearest<'a>(wrong: &str, known: &[&'a str]) -> Option<&'a str> {
    let wrong: String = wrong.to_lowercase().chars().take(100).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&wrong, &name.to_lowercase());
    known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}
