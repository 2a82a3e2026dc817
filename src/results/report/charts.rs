//! Charts of the timeline.

use super::page::Block;
use crate::picture::chart::{Chart, MOST_SERIES};
use crate::results::timeline::Timeline;

/// One kind of thing gets at most this many charts.
const MOST_CHARTS: usize = 4;

pub type Series = (String, Vec<f64>);

/// For a few series.
pub fn over_time(timeline: &Timeline, title: &str, unit: &str, series: impl IntoIterator<Item = Series>) -> Chart {
    let times = timeline.column("time");
    let mut chart = Chart::new(title, "time, s", unit);
    for (name, values) in series {
        chart = chart.line(&name, times.iter().copied().zip(values));
    }
    chart
}

/// Charts of any number of series. They are shared out over several, and a note names the number that had no room.
#[derive(Default)]
pub struct Charts {
    list: Vec<Chart>,
    notes: Vec<Block>,
}

impl Charts {
    /// `names` come in the order of their importance.
    pub fn add(
        &mut self,
        timeline: &Timeline,
        title: &str,
        unit: &str,
        names: &[&str],
        values: impl Fn(&str) -> Vec<f64>,
    ) {
        let shown = &names[..names.len().min(MOST_CHARTS * MOST_SERIES)];
        let charts = shown.len().div_ceil(MOST_SERIES);
        for (number, names) in (1..).zip(shown.chunks(shown.len().div_ceil(charts.max(1)).max(1))) {
            let title = if charts > 1 { format!("{title} ({number} of {charts})") } else { title.into() };
            self.list.push(over_time(timeline, &title, unit, names.iter().map(|&name| (name.into(), values(name)))));
        }
        if names.len() > shown.len() {
            let (shown, all) = (shown.len(), names.len());
            self.notes.push(Block::Text(format!(
                "{title}: the charts show the busiest {shown} of {all}. All are in timeline.csv."
            )));
        }
    }

    pub fn blocks(self) -> Vec<Block> {
        (!self.list.is_empty()).then(|| Block::charts(self.list)).into_iter().chain(self.notes).collect()
    }
}
