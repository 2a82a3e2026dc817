//! A page of sections in one file that works offline. The template escapes all text.

use crate::picture::Picture;
use crate::picture::chart::Chart;
use base64::Engine;
use serde::Serialize;

#[derive(Serialize)]
#[serde(tag = "kind", content = "content", rename_all = "snake_case")]
pub enum Block {
    Text(String),
    /// A label and a value each.
    Figures(Vec<(String, String)>),
    Warnings(Vec<String>),
    List(Vec<String>),
    /// The first row is the header.
    Table(Vec<Vec<String>>),
    /// SVG, which the chart library has escaped.
    Charts(Vec<String>),
    /// What it shows, and a PNG in base 64.
    Picture(String, String),
    /// A summary, and text that opens under it.
    Folded(String, String),
    /// JSON that holds no `<`.
    Replay(String),
}

#[derive(Serialize)]
pub struct Page {
    title: String,
    subtitle: String,
    /// Each with its title, and whether it is printed.
    sections: Vec<(String, Vec<Block>, bool)>,
}

pub fn base64(bytes: &[u8]) -> String {
    base64::engine::general_purpose::STANDARD.encode(bytes)
}

impl Block {
    pub fn charts(charts: impl IntoIterator<Item = Chart>) -> Self {
        Self::Charts(charts.into_iter().map(|chart| chart.svg()).collect())
    }

    pub fn picture(what: &str, picture: &Picture) -> Self {
        Self::png(what, &picture.png())
    }

    pub fn png(what: &str, png: &[u8]) -> Self {
        Self::Picture(what.into(), base64(png))
    }

    pub fn warnings(all: &[String], most: usize) -> Self {
        let more = (all.len() > most).then(|| format!("… and {} more in summary.json", all.len() - most));
        Self::Warnings(all.iter().take(most).cloned().chain(more).collect())
    }

    /// At most `most` rows under the header, and a last one that says where the rest are.
    pub fn table(mut rows: Vec<Vec<String>>, most: usize, file: &str) -> Self {
        if rows.len() > most + 1 {
            let more = rows.split_off(most + 1).len();
            rows.push(vec![format!("… and {} more in {file}", crate::words::grouped(more))]);
        }
        Self::Table(rows)
    }
}

impl Page {
    pub fn new(title: String, subtitle: String) -> Self {
        Self { title, subtitle, sections: Vec::new() }
    }

    /// A section without blocks is left out.
    pub fn section(&mut self, title: &str, blocks: impl IntoIterator<Item = Block>) {
        let blocks: Vec<Block> = blocks.into_iter().collect();
        if !blocks.is_empty() {
            self.sections.push((title.into(), blocks, true));
        }
    }

    /// One that is of no use on paper.
    pub fn section_on_screen(&mut self, title: &str, blocks: impl IntoIterator<Item = Block>) {
        let before = self.sections.len();
        self.section(title, blocks);
        for section in &mut self.sections[before..] {
            section.2 = false;
        }
    }

    pub fn html(&self) -> String {
        let context = minijinja::context! { page => minijinja::value::Serde(self), style => include_str!("page.css"), script => include_str!("replay.js") };
        minijinja::Environment::new()
            .render_named_str("page.html", include_str!("page.html"), context)
            .expect("the template is sound")
    }
}

pub const MOST_ROWS: usize = 120;
