//! Judging a paper's claim, and looking for the cause of a miss.

use crate::checks::experiment::Runner;
use crate::checks::findings::{Finding, Findings};
use crate::error::Result;
use crate::studies::statistics::{Sample, listed};

/// The figures of a row, and whether they bear its claim out.
pub struct Verdict {
    samples: Vec<Sample>,
    decimals: usize,
    holds: bool,
}

/// What may cause a miss, and the one override that takes it away.
#[derive(Clone, Copy)]
pub struct Suspect {
    pub cause: &'static str,
    pub change: &'static str,
}

/// Whether the mean of `more` is above that of `less` by over twice the standard error of the difference.
pub fn exceeds(more: &Sample, less: &Sample) -> bool {
    let variance = |sample: &Sample| sample.deviation().powi(2) / sample.0.len() as f64;
    // One run has no spread to judge by.
    more.0.len().min(less.0.len()) > 1 && more.mean() - less.mean() > 2.0 * (variance(more) + variance(less)).sqrt()
}

impl Verdict {
    pub fn of(samples: impl Into<Vec<Sample>>, decimals: usize, holds: impl Fn(&[Sample]) -> bool) -> Self {
        let samples = samples.into();
        Self { holds: holds(&samples), samples, decimals }
    }

    /// It holds if each figure is clearly above the next.
    pub fn falling(samples: impl Into<Vec<Sample>>, decimals: usize) -> Self {
        Self::of(samples, decimals, |samples| samples.windows(2).all(|pair| exceeds(&pair[0], &pair[1])))
    }

    pub fn rising(samples: impl Into<Vec<Sample>>, decimals: usize) -> Self {
        Self::of(samples, decimals, |samples| samples.windows(2).all(|pair| exceeds(&pair[1], &pair[0])))
    }
}

impl Findings {
    pub(super) fn claim(&mut self, what: impl ToString, expected: impl ToString, verdict: Verdict) -> &mut Finding {
        self.add(what, expected, listed(&verdict.samples, verdict.decimals), verdict.holds).of(&verdict.samples)
    }

    /// A row whose runs serve nothing else. `suspect` is tried if it does not hold.
    pub(super) fn judge(
        &mut self,
        runner: &Runner,
        [what, expected]: [&str; 2],
        suspect: Suspect,
        verdict: impl Fn(&Runner) -> Result<Verdict>,
    ) -> Result<()> {
        self.claim(what, expected, verdict(runner)?).if_missed_try(runner, suspect, verdict)
    }
}

impl Finding {
    /// If the row does not hold, `verdict` is taken again with the suspect's change. Its cause is given only if that holds.
    pub(super) fn if_missed_try(
        &mut self,
        runner: &Runner,
        suspect: Suspect,
        verdict: impl FnOnce(&Runner) -> Result<Verdict>,
    ) -> Result<()> {
        if self.holds == Some(false) {
            self.explain(suspect, verdict(&runner.with(suspect.change))?);
        }
        Ok(())
    }

    /// `changed` is the verdict with the suspect's change.
    pub(super) fn explain(&mut self, Suspect { cause, change }: Suspect, changed: Verdict) {
        let change = if change.contains('=') { format!("`{change}`") } else { change.into() };
        let figures = listed(&changed.samples, changed.decimals);
        self.reason = if changed.holds {
            format!("{cause}; with {change} it holds, at {figures}")
        } else {
            format!("the cause is not known; with {change} it fails too, at {figures}")
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_counts_above_twice_its_standard_error() {
        // Each sample's mean has a variance of 1, so the bound is 2 √2.
        let about = |mean: f64| Sample(vec![mean - 1.0, mean + 1.0]);
        assert!(Verdict::falling([about(5.8), about(2.9), about(0.0)], 0).holds);
        assert!(!Verdict::falling([about(5.8), about(2.8), about(0.0)], 0).holds);
        assert!(!Verdict::rising([Sample(vec![0.0]), Sample(vec![9.0])], 0).holds);
    }
}
