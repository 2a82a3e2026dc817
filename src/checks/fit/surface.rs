//! How each figure depends on the constants, as a plane through the trials so far, and the best point on those planes.
//! Every trial gives every figure, so this needs far fewer trials than a search that sees only their sum.

use super::targets::Figure;
use nalgebra::{DMatrix, DVector};

/// A trial counts this much less for each round of its age.
const FADING: f64 = 0.65;
/// A figure that is further off than this many units, as in a deadlock, counts as that far.
const FURTHEST: f64 = 12.0;
/// Keeps slopes that the trials do not show near zero, in trials.
const RIDGE: f64 = 1.0;
/// The misfit that a step of one spread in one constant must gain.
const CAUTION: f64 = 1.2;

pub struct Probe {
    pub round: usize,
    /// In spreads of each constant.
    pub point: DVector<f64>,
    pub figures: Vec<Figure>,
}

/// A row for the value at `centre`, and one for each constant's slope; a column for each figure.
fn planes(probes: &[Probe], centre: &DVector<f64>) -> Option<DMatrix<f64>> {
    let latest = probes.last()?;
    let terms = centre.len() + 1;
    let weight = |probe: usize| FADING.powi((latest.round - probes[probe].round) as i32).sqrt();
    let inputs = DMatrix::from_fn(probes.len(), terms, |probe, term| {
        weight(probe) * if term == 0 { 1.0 } else { probes[probe].point[term - 1] - centre[term - 1] }
    });
    let outputs = DMatrix::from_fn(probes.len(), latest.figures.len(), |probe, figure| {
        let Figure { simulated, low, high, unit, .. } = probes[probe].figures[figure];
        weight(probe) * simulated.max(low - FURTHEST * unit).min(high + FURTHEST * unit)
    });
    let ridge = DMatrix::from_fn(terms, terms, |row, column| if row == column && row > 0 { RIDGE } else { 0.0 });
    Some((inputs.tr_mul(&inputs) + ridge).cholesky()?.solve(&inputs.tr_mul(&outputs)))
}

/// The point within `bounds` with the least squared misfit on the planes, found one constant at a time.
pub fn best_point(probes: &[Probe], centre: &DVector<f64>, bounds: &[[f64; 2]]) -> Option<DVector<f64>> {
    let planes = planes(probes, centre)?;
    let figures = &probes.last()?.figures;
    let mut point = centre.clone();
    let mut values = planes.row(0).into_owned();
    for _ in 0..2000 {
        for (constant, [low, high]) in bounds.iter().enumerate() {
            let slopes = planes.row(constant + 1);
            let mut gradient = CAUTION * (point[constant] - centre[constant]);
            let mut curvature = CAUTION;
            for (index, figure) in figures.iter().enumerate() {
                let slope = slopes[index] / figure.unit;
                gradient += slope * figure.misfit_of(values[index]);
                curvature += slope * slope;
            }
            let next = (point[constant] - gradient / curvature).clamp(*low, *high);
            values += slopes * (next - point[constant]);
            point[constant] = next;
        }
    }
    Some(point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_equations_are_solved_and_a_bound_is_kept() {
        // x + y = 3 and x − y = 1 meet at (2, 1). With x at most 1.5, the two misfits are still least at y = 1.
        let figure = |simulated: f64, measured: f64| Figure {
            what: String::new(),
            simulated,
            low: measured,
            high: measured,
            unit: 0.01,
            held_out: false,
        };
        let probe = |index: u32| {
            let [x, y] =
                [2.0 + 0.05 * f64::from(index % 2 * 2) - 0.05, 1.0 + 0.05 * f64::from(index / 2 % 2 * 2) - 0.05];
            Probe {
                round: 0,
                point: DVector::from_vec(vec![x, y]),
                figures: vec![figure(x + y, 3.0), figure(x - y, 1.0)],
            }
        };
        let (probes, centre): (Vec<Probe>, _) = ((0..40_000).map(probe).collect(), DVector::from_vec(vec![1.4, 0.8]));
        for (most, expected) in [(9.0, [2.0, 1.0]), (1.5, [1.5, 1.0])] {
            let best = best_point(&probes, &centre, &[[0.0, most], [0.0, 9.0]]).unwrap();
            assert!((best - DVector::from_vec(expected.into())).norm() < 0.01);
        }
    }
}
