//! A run's doses, and the time that it had to spare.

use super::outcome::Outcome;
use super::summary::Summary;
use crate::model::records::FALLEN;
use crate::words::{people, rounded, trimmed};

/// A dose that overcomes about a tenth of people, and is a usual limit in design.
pub const NOTABLE_DOSE: f32 = 0.3;
/// The moments of a run that a map of visibility is taken at, at most.
const MOST_MOMENTS: f64 = 300.0;

/// Whole seconds from the start to an end.
pub fn moments_of_run(end: f64) -> Vec<f64> {
    (0..=end as usize).step_by((end / MOST_MOMENTS).ceil().max(1.0) as usize).map(|second| second as f64).collect()
}

impl Outcome {
    /// By tile, the seconds from when an occupant was last there until conditions turn. It is NaN where nobody was.
    pub fn margins(&self) -> Vec<f32> {
        let margin = |(tile, aset): (u32, &f32)| {
            // Between two counts people pass tiles that they are never seen in, so those beside it count too.
            let near = self.world.terrain.tiling.neighbours_of(tile).iter().chain([&tile]);
            let used = near
                .map(|&tile| &self.peaks[tile as usize])
                .filter(|peak| peak.density > 0.0 && peak.last_used_at >= 0.0);
            aset - used.map(|peak| peak.last_used_at).fold(f32::NAN, f32::max)
        };
        (0..).zip(&self.aset).map(margin).collect()
    }

    pub fn is_overcome_by_smoke(&self, id: usize) -> bool {
        let threshold = self.world.spec.model.smoke.threshold;
        self.minds[id].status == FALLEN && self.doses.get(id).is_some_and(|dose| dose.fed() >= threshold)
    }
}

fn least(values: &[f32]) -> Option<f64> {
    values.iter().copied().filter(|value| value.is_finite()).reduce(f32::min).map(f64::from)
}

impl Summary {
    pub(super) fn add_smoke(&mut self, outcome: &Outcome) {
        let field = &outcome.world.terrain.smoke;
        let doses = || outcome.occupants().map(|id| outcome.doses[id].fed());
        if !field.is_present() {
            return;
        }
        self.peak_fed = Some(rounded(doses().fold(0.0, f32::max).into()));
        self.mean_fed = Some(rounded(doses().map(f64::from).sum::<f64>() / doses().count().max(1) as f64));
        self.fed_over_0_3 = Some(doses().filter(|&dose| dose > NOTABLE_DOSE).count());
        self.aset = least(&outcome.aset);
        self.margin = least(&outcome.margins());
        self.smoke_sources = field.sources.clone();
        self.smoke_checksum = field.checksum;
        for (name, end) in field.ends.iter().filter(|(_, end)| end + 1.0 < self.simulated_seconds) {
            self.warnings.push(format!(
                "smoke `{name}` ends at {} s, before the run does; its last frame is kept, so later doses may be too low; let FDS run for longer",
                trimmed(*end, 1)
            ));
        }
    }

    /// Lines for the terminal, or none.
    pub(super) fn smoke_in_words(&self) -> String {
        const MOST_SOURCES: usize = 8;
        let Some((dose, over)) = self.peak_fed.zip(self.fed_over_0_3) else { return String::new() };
        let mut text: String = self.smoke_sources.iter().take(MOST_SOURCES).map(|line| format!("{line}\n")).collect();
        if self.smoke_sources.len() > MOST_SOURCES {
            text += "… and more such in summary.json\n";
        }
        let margin = self
            .margin
            .map_or("conditions turn nowhere that anyone was".into(), |it| format!("least margin {it:.0} s"));
        text + &format!("Highest dose {dose:.3}, {} over {NOTABLE_DOSE}; {margin}\n", people(over))
    }
}
