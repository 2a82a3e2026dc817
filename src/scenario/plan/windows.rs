//! The windows of an architect's drawing, which stay shut. Lengths are in metres.

use super::drawing::{Drawing, Figure, Flaw, Form};
use super::geometry::{self, bounds_of, mean_width};
use crate::scenario::layers::Role;
use geo::ConvexHull;
use glam::DVec2;

/// A block is a window by its name if that holds one of the first words and none of the second.
const WORDS_FOR_WINDOW: [&str; 8] = ["window", "glaz", "fenster", "fenêtre", "fenetre", "finestr", "ventana", "окно"];
const WORDS_FOR_DOOR: [&str; 7] = ["door", "tür", "tuer", "porte", "porta", "puerta", "двер"];
/// A larger block is a part of the building, whatever it is called.
const LARGEST_WINDOW: f64 = 6.0;
/// The outline of a window with its sill has a mean width in this range.
const THICKNESSES: std::ops::RangeInclusive<f64> = 0.005..=0.6;
/// A longer stretch without any line is a way between two panes.
const LONGEST_BREAK: f64 = 0.3;

pub fn is_name_of_window(name: &str) -> bool {
    let name = name.to_lowercase();
    let has_any = |words: &[&str]| words.iter().any(|word| name.contains(word));
    has_any(&WORDS_FOR_WINDOW) && !has_any(&WORDS_FOR_DOOR)
}

/// A casement has a swing like a door's, so only the name of its block tells them apart.
pub fn mark_named_windows(drawing: &mut Drawing, of_walls: &dyn Fn(Role) -> bool) {
    for symbol in drawing.symbols.iter().filter(|symbol| symbol.is_named_window) {
        let figures = &mut drawing.figures[symbol.figures.clone()];
        let [low, high] = bounds_of(figures.iter().flat_map(|figure| figure.form.points()));
        if (high - low).max_element() > LARGEST_WINDOW {
            continue;
        }
        for figure in figures.iter_mut().filter(|figure| of_walls(figure.role)) {
            // On a layer of windows that is no surprise.
            if let Some(swing) = figure.swings.iter().find(|swing| swing.fits_a_door() && figure.role != Role::Window) {
                drawing.flaws.push((Flaw::ShutAsWindow, figure.layer, swing.hinge));
            }
            figure.role = Role::Window;
            figure.swings.clear();
        }
    }
}

/// A window is drawn with dozens of lines. They are marked in `is_gone`, and the outlines that stand for them are returned.
pub fn outline_windows(drawing: &Drawing, is_gone: &mut [bool]) -> Vec<Figure> {
    let mut outlines = Vec::new();
    for symbol in drawing.symbols.iter().rev() {
        let figures = &drawing.figures[symbol.figures.clone()];
        if figures.iter().any(|figure| figure.role != Role::Window) || is_gone[symbol.figures.clone()].contains(&true) {
            continue;
        }
        let points: Vec<DVec2> = figures.iter().flat_map(|figure| figure.form.points()).collect();
        let outline = geometry::polygon(&points).convex_hull();
        if THICKNESSES.contains(&mean_width(&outline)) && !has_break(figures, &points) {
            outlines.push(Figure::new(figures[0].layer, Role::Window, Form::Area(vec![outline])));
            is_gone[symbol.figures.clone()].fill(true);
        }
    }
    outlines
}

/// `points` are those of all the figures.
fn has_break(figures: &[Figure], points: &[DVec2]) -> bool {
    let furthest_from = |from: DVec2| {
        points
            .iter()
            .copied()
            .max_by(|a, b| a.distance_squared(from).total_cmp(&b.distance_squared(from)))
            .unwrap_or(from)
    };
    let start = furthest_from(points[0]);
    let along = (furthest_from(start) - start).normalize_or_zero();
    let stretch_of = |figure: &Figure| {
        let [low, high] = bounds_of(figure.form.points().iter().map(|&point| DVec2::splat((point - start).dot(along))));
        [low.x, high.x]
    };
    let mut stretches: Vec<[f64; 2]> = figures.iter().map(stretch_of).collect();
    stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut covered = 0.0;
    for [from, to] in stretches {
        if from - covered > LONGEST_BREAK {
            return true;
        }
        covered = to.max(covered);
    }
    false
}
