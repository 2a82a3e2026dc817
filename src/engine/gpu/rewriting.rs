//! Edits of a shader's text at the places where it uses a buffer. The parser tells those from locals and fields of the
//! same name.

use naga::{AddressSpace, Expression, Module, TypeInner};

/// One naming of a variable that is bound to a buffer.
pub struct Use<'a> {
    pub name: &'a str,
    pub start: usize,
    pub item: Option<Item<'a>>,
}

/// What is taken out of a list.
pub struct Item<'a> {
    /// The name of its type, if that has one.
    pub kind: Option<&'a str>,
    pub bytes: u32,
    /// Of the brackets round the index.
    pub opening: usize,
    pub closing: usize,
}

/// Where two insertions meet, what belongs to the text before them comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    After,
    Before,
}

#[derive(Default)]
pub struct Edits {
    insertions: Vec<(usize, Side, String)>,
    replacements: Vec<(String, String)>,
    appendix: String,
}

impl Edits {
    pub fn insert_before(&mut self, at: usize, text: impl Into<String>) {
        self.insertions.push((at, Side::Before, text.into()));
    }

    /// After the text that ends at `end`.
    pub fn insert_after(&mut self, end: usize, text: impl Into<String>) {
        self.insertions.push((end, Side::After, text.into()));
    }

    pub fn replace(&mut self, old: impl Into<String>, new: impl Into<String>) {
        self.replacements.push((old.into(), new.into()));
    }

    pub fn append(&mut self, text: &str) {
        self.appendix += text;
    }

    pub fn applied_to(mut self, source: &str) -> String {
        self.insertions.sort_by_key(|insertion| (insertion.0, insertion.1));
        let (mut text, mut done) = (String::new(), 0);
        for (at, _, insertion) in &self.insertions {
            text += &source[done..*at];
            text += insertion;
            done = *at;
        }
        text += &source[done..];
        for (old, new) in &self.replacements {
            text = text.replace(old, new);
        }
        text + &self.appendix
    }
}

/// In the order of the text.
pub fn uses<'a>(module: &'a Module, source: &str) -> Result<Vec<Use<'a>>, String> {
    let entries = module.entry_points.iter().map(|entry| &entry.function);
    let mut uses = Vec::new();
    for function in module.functions.iter().map(|(_, function)| function).chain(entries) {
        for (handle, expression) in function.expressions.iter() {
            let Expression::GlobalVariable(global) = *expression else { continue };
            let variable = &module.global_variables[global];
            if !matches!(variable.space, AddressSpace::Uniform | AddressSpace::Storage { .. }) {
                continue;
            }
            let name = variable.name.as_deref().unwrap_or_default();
            let span = function.expressions.get_span(handle).to_range().filter(|span| source[span.clone()] == *name);
            let span = span.ok_or(format!("a use of `{name}` is not found in the text"))?;
            let mut item = None;
            if let TypeInner::Array { base, stride, .. } = module.types[variable.ty].inner {
                let closing = closing_bracket(source, span.end).ok_or(format!("`{name}` is used without an index"))?;
                item =
                    Some(Item { kind: module.types[base].name.as_deref(), bytes: stride, opening: span.end, closing });
            }
            uses.push(Use { name, start: span.start, item });
        }
    }
    uses.sort_by_key(|it| it.start);
    uses.dedup_by_key(|it| it.start);
    Ok(uses)
}

fn closing_bracket(source: &str, opening: usize) -> Option<usize> {
    let mut depth = 0;
    for (at, byte) in source.bytes().enumerate().skip(opening) {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        if depth == 0 {
            return (at > opening).then_some(at);
        }
    }
    None
}
