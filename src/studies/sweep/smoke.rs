//! The spread of dose and margin over a sweep's runs.

use super::gather::{Design, Gathered};
use crate::results::summary::Summary;
use crate::studies::statistics::Sample;
use crate::words::{or_dash, row};
use std::collections::BTreeSet;

impl Design {
    /// In the order of `COLUMNS`. Those of the margin are of the runs that have one.
    pub fn figures_of_smoke(&self) -> [Option<f64>; 9] {
        let sample =
            |of: fn(&Summary) -> Option<f64>| self.summaries().filter_map(|(_, it)| of(it)).collect::<Sample>();
        let doses = sample(|it| it.peak_fed);
        let over = sample(|it| it.fed_over_0_3.map(|people| people as f64));
        let margins = sample(|it| it.margin);
        let mean = |sample: &Sample| (!sample.0.is_empty()).then(|| sample.mean());
        let deviation = |sample: &Sample| (sample.0.len() > 1).then(|| sample.deviation());
        [
            mean(&doses),
            deviation(&doses),
            doses.percentile(0.95),
            doses.0.iter().copied().reduce(f64::max),
            mean(&over),
            mean(&margins),
            deviation(&margins),
            margins.percentile(0.05),
            margins.0.iter().copied().reduce(f64::min),
        ]
    }
}

impl Gathered {
    pub fn has_smoke(&self) -> bool {
        self.designs.iter().flat_map(Design::summaries).any(|(_, summary)| summary.peak_fed.is_some())
    }

    pub fn rows_of_smoke(&self) -> Vec<Vec<String>> {
        let mut rows = vec![row![
            "smoke",
            "highest dose: mean",
            "deviation",
            "95th percentile",
            "most",
            "people over 0.3",
            "least margin, s: mean",
            "deviation",
            "5th percentile",
            "least"
        ]];
        for design in &self.designs {
            let figures = design.figures_of_smoke().into_iter().zip([3, 3, 3, 3, 1, 1, 1, 1, 1]);
            rows.push_mut(row![design.label]).extend(figures.map(|(figure, decimals)| or_dash(figure, decimals)));
        }
        rows
    }

    pub fn warning_of_changed_smoke(&self) -> Option<String> {
        let checksums =
            |design: &Design| design.summaries().map(|(_, it)| it.smoke_checksum).collect::<BTreeSet<_>>().len();
        (self.designs.iter().any(|design| checksums(design) > 1))
            .then(|| "the smoke's files have changed between runs; give --force to make all runs anew".into())
    }
}
