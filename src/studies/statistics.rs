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

/// Intervals are at 95% confidence.
impl Sample {
    fn sorted(&self) -> Vec<f64> {
        let mut values = self.0.clone();
        values.sort_by(f64::total_cmp);
        values
    }

    /// Interpolated between the two nearest values, as spreadsheets and NumPy do.
    pub fn percentile(&self, share: f64) -> Option<f64> {
        let sorted = self.sorted();
        let place = share * (self.0.len().checked_sub(1)? as f64);
        Some(sorted[place as usize] + place.fract() * (sorted[place.ceil() as usize] - sorted[place as usize]))
    }

    /// Half the width of Student's interval.
    pub fn margin_of_mean(&self) -> Option<f64> {
        let freedom = self.0.len().checked_sub(1).filter(|&freedom| freedom > 0)?;
        // From six degrees of freedom on, the Cornish–Fisher series is within 0.1%.
        let series = |n: f64| 1.95996 + 2.37227 / n + 2.8225 / (n * n) + 2.5558 / (n * n * n);
        let t =
            [12.706, 4.303, 3.182, 2.776, 2.571].get(freedom - 1).copied().unwrap_or_else(|| series(freedom as f64));
        Some(t * self.deviation() / (self.0.len() as f64).sqrt())
    }

    /// The sorted values between which a percentile lies, whatever the distribution. An end is `None`
    /// where there are too few.
    pub fn percentile_interval(&self, share: f64) -> (Option<f64>, Option<f64>) {
        let sorted = self.sorted();
        let n = self.0.len() as f64;
        let mut log_chance = n * (1.0 - share).ln();
        let mut at_most = 0.0;
        let mut low = None;
        // `at_most` is the chance that at most `below` values lie under the percentile.
        for (below, &value) in sorted.iter().enumerate() {
            at_most += log_chance.exp();
            low = if at_most <= 0.025 { Some(value) } else { low };
            if at_most >= 0.975 {
                return (low, Some(value));
            }
            log_chance += ((n - below as f64) / (below as f64 + 1.0) * share / (1.0 - share)).ln();
        }
        (low, None)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn one_to(n: u32) -> Sample {
        (1..=n).rev().map(f64::from).collect()
    }

    #[test]
    fn intervals_match_the_tables() {
        // t is 2.262 for nine degrees of freedom, and 1 to 10 have a deviation of 3.0277.
        assert!((one_to(10).margin_of_mean().unwrap() - 2.262 * 3.0277 / 10f64.sqrt()).abs() < 1e-3);
        assert_eq!(one_to(21).percentile(0.95), Some(20.0));
        // The binomial table gives ranks 40 and 61 for the median of 100, and 90 and 100 for its 95th percentile.
        assert_eq!(one_to(100).percentile_interval(0.5), (Some(40.0), Some(61.0)));
        assert_eq!(one_to(100).percentile_interval(0.95), (Some(90.0), Some(100.0)));
        assert_eq!(
            (one_to(71).percentile_interval(0.95).1, one_to(72).percentile_interval(0.95).1),
            (None, Some(72.0))
        );
    }
}
