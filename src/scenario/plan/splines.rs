//! Splines as runs of points.

use glam::{DVec2, DVec3};

/// A circle of four spans then has its area to 0.1%.
const PIECES_PER_SPAN: usize = 24;
/// Spans that are many are short, so a curve has about this many points at most, or two for each span.
const MOST_POINTS: usize = 2000;
/// The highest that AutoCAD draws.
const HIGHEST_DEGREE: usize = 25;

fn pieces_per_span(spans: usize) -> usize {
    (MOST_POINTS / spans.max(1)).clamp(2, PIECES_PER_SPAN)
}

/// A NURBS curve, by de Boor's algorithm. `None` if the numbers do not make one.
pub fn by_control_points(degree: usize, controls: &[DVec2], knots: &[f64], weights: &[f64]) -> Option<Vec<DVec2>> {
    let is_sound = (1..=HIGHEST_DEGREE).contains(&degree)
        && knots.len() == controls.len() + degree + 1
        && knots.is_sorted()
        && (weights.is_empty() || weights.len() == controls.len());
    if !is_sound {
        return None;
    }
    let weighted: Vec<DVec3> =
        (0..controls.len()).map(|index| controls[index].extend(1.0) * weights.get(index).unwrap_or(&1.0)).collect();
    let point_at = |span: usize, parameter: f64| {
        let mut blended = weighted[span - degree..=span].to_vec();
        for round in 1..=degree {
            for index in (round..=degree).rev() {
                let [from, to] = [knots[span - degree + index], knots[span + 1 + index - round]];
                blended[index] = blended[index - 1].lerp(blended[index], (parameter - from) / (to - from));
            }
        }
        blended[degree].truncate() / blended[degree].z
    };
    let pieces = if degree == 1 { 1 } else { pieces_per_span(controls.len()) };
    let mut points = Vec::new();
    for span in (degree..controls.len()).filter(|&span| knots[span + 1] > knots[span]) {
        for piece in usize::from(!points.is_empty())..=pieces {
            points.push(point_at(span, knots[span] + (knots[span + 1] - knots[span]) * piece as f64 / pieces as f64));
        }
    }
    (!points.is_empty()).then_some(points)
}

/// The cubic spline through points, with their distances as its parameter. An end without a tangent has no curvature.
pub fn through(mut fits: Vec<DVec2>, tangents: [Option<DVec2>; 2], closed: bool) -> Option<Vec<DVec2>> {
    fits.dedup();
    if closed && fits.len() > 2 && fits[0] == fits[fits.len() - 1] {
        fits.pop();
    }
    let count = fits.len();
    if count < 2 {
        return None;
    }
    // A closed curve is the middle lap of three, on which the ends have next to no effect.
    let (fits, spans) = if closed { (fits.repeat(3), count..2 * count) } else { (fits, 0..count - 1) };
    let slopes = slopes_at(&fits, tangents);
    let pieces = pieces_per_span(count);
    let mut points = vec![fits[spans.start]];
    for span in spans {
        let from = fits[span];
        let to = fits[span + 1];
        let third = from.distance(to) / 3.0;
        let bezier = [from, from + slopes[span] * third, to - slopes[span + 1] * third, to];
        for share in (1..=pieces).map(|piece| piece as f64 / pieces as f64) {
            let [a, b, c] = [0, 1, 2].map(|index| bezier[index].lerp(bezier[index + 1], share));
            points.push(a.lerp(b, share).lerp(b.lerp(c, share), share));
        }
    }
    Some(points)
}

/// Those that make the curvature continuous: a tridiagonal system, solved by elimination.
fn slopes_at(fits: &[DVec2], tangents: [Option<DVec2>; 2]) -> Vec<DVec2> {
    let last = fits.len() - 1;
    let chord = |span: usize| (fits[span + 1] - fits[span]).normalize_and_length();
    let (mut uppers, mut slopes) = (Vec::<f64>::new(), Vec::<DVec2>::new());
    for index in 0..=last {
        // The factors of the slopes before, at and after the point, and what they add up to.
        let (lower, middle, upper, sum) = match tangents {
            [Some(tangent), _] if index == 0 => (0.0, 1.0, 0.0, tangent),
            [_, Some(tangent)] if index == last => (0.0, 1.0, 0.0, tangent),
            _ if index == 0 => (0.0, 2.0, 1.0, 3.0 * chord(0).0),
            _ if index == last => (1.0, 2.0, 0.0, 3.0 * chord(last - 1).0),
            _ => {
                let [(before, length_before), (after, length_after)] = [chord(index - 1), chord(index)];
                let sum = 3.0 * (before * length_after + after * length_before);
                (length_after, 2.0 * (length_before + length_after), length_before, sum)
            }
        };
        let pivot = middle - lower * uppers.last().unwrap_or(&0.0);
        slopes.push((sum - lower * slopes.last().unwrap_or(&DVec2::ZERO)) / pivot);
        uppers.push(upper / pivot);
    }
    for index in (0..last).rev() {
        slopes[index] = slopes[index] - uppers[index] * slopes[index + 1];
    }
    slopes
}
