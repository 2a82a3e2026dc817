//! Figures of a sample.

use crate::words::trimmed;

#[derive(Clone, Default)]
pub struct Sample(pub Vec<f64>);

impl FromIterator<f64> for Sample {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        Self(values.into_iter().collect())
    }
}

impl Sample {
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    /// Zero for a single value.
    pub fn deviation(&self) -> f64 {
        let mean = self.mean();
        (self.0.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (self.0.len() as f64 - 1.0).max(1.0)).sqrt()
    }

    pub fn max(&self) -> f64 {
        self.0.iter().copied().fold(f64::NEG_INFINITY, f64::max)
    }

    /// The mean, and the deviation where there is one.
    pub fn shown(&self, decimals: usize) -> String {
        match (self.mean(), trimmed(self.deviation(), decimals)) {
            (mean, _) if !mean.is_finite() => "never".into(),
            (mean, deviation) if deviation == "0" => format!("{mean:.decimals$}"),
            (mean, _) => format!("{mean:.decimals$} ± {:.decimals$}", self.deviation()),
        }
    }
}

/// Whether each mean is above the one before.
pub fn rising(samples: &[Sample]) -> bool {
    samples.windows(2).all(|pair| pair[1].mean() > pair[0].mean() && pair[1].mean().is_finite())
}

pub fn listed(samples: &[Sample], decimals: usize) -> String {
    samples.iter().map(|sample| sample.shown(decimals)).collect::<Vec<_>>().join(", ")
}
