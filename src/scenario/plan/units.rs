//! A plan's unit of length, and plans that look as if it were another.

use crate::scenario::limits::EXTENT;
use crate::scenario::shape::Area;
use crate::scenario::spec::Exit;
use crate::scenario::unit::Unit;
use crate::words::trimmed;
use geo::{BoundingRect, LinesIter, Polygon, Rect};
use glam::DVec2;

/// A plan at least this wide, with no edge shorter than the second, is taken for a small one in a small unit.
const SUSPICIOUS_WIDTH: f64 = 2000.0;
const SUSPICIOUS_EDGE: f64 = 20.0;
/// No plan is shorter than this, m.
const SHORTEST: f64 = 1.0;

fn bounds(polygons: &[Polygon]) -> Option<Rect> {
    let corners: geo::MultiPoint =
        polygons.iter().filter_map(Polygon::bounding_rect).flat_map(|bounds| [bounds.min(), bounds.max()]).collect();
    corners.bounding_rect()
}

fn size(bounds: Rect, metres: f64) -> String {
    format!("{} by {}", trimmed(bounds.width() * metres, 5), trimmed(bounds.height() * metres, 5))
}

pub fn looks_like_degrees([low, high]: [DVec2; 2]) -> Result<(), String> {
    let bounds = Rect::new(low.to_array(), high.to_array());
    let centre = bounds.center();
    let longest = bounds.width().max(bounds.height());
    if longest < 0.2 && centre.x.abs().max(centre.y.abs()) <= 180.0 && centre.x.hypot(centre.y) > 2.0 * longest {
        let place = format!("({}, {})", trimmed(centre.x, 4), trimmed(centre.y, 4));
        return Err(format!(
            "it is {} across, near {place}, which looks like longitude and latitude; if it is, write crs = \"EPSG:4326\" at the top of the scenario",
            size(bounds, 1.0)
        ));
    }
    Ok(())
}

fn has_no_edge_below(polygons: &[Polygon], shortest: f64) -> bool {
    let mut lengths = polygons.iter().flat_map(LinesIter::lines_iter).map(|edge| edge.dx().hypot(edge.dy()));
    lengths.all(|length| length == 0.0 || length >= shortest)
}

fn looks_like_millimetres(polygons: &[Polygon], bounds: Rect) -> bool {
    bounds.width().max(bounds.height()) > EXTENT
        || (bounds.width().min(bounds.height()) >= SUSPICIOUS_WIDTH && has_no_edge_below(polygons, SUSPICIOUS_EDGE))
}

/// A plan in centimetres is too like a large site in metres to be refused.
pub fn warning_if_coarse(walkable: &[Polygon]) -> Option<String> {
    let bounds = bounds(walkable).filter(|it| it.width().min(it.height()) >= SUSPICIOUS_WIDTH / 5.0)?;
    has_no_edge_below(walkable, SUSPICIOUS_EDGE / 4.0).then(|| {
        format!(
            "it is {} m with no fine detail; if it is drawn in centimetres, add unit = \"cm\" beside `file`",
            size(bounds, 1.0)
        )
    })
}

/// A drawing often declares the unit of the template that it was begun with.
pub fn warning_if_misdeclared(walkable: &[Polygon], declared: Unit) -> Option<String> {
    let metres = declared.metres();
    let bounds = bounds(walkable).filter(|it| it.width().min(it.height()) * metres >= SUSPICIOUS_WIDTH / 10.0)?;
    has_no_edge_below(walkable, SUSPICIOUS_EDGE / 4.0 / metres).then(|| {
        format!(
            "it is {} m with no fine detail; if it is not drawn in {}, as it declares, state the `unit` beside `file`",
            size(bounds, metres),
            declared.name()
        )
    })
}

/// The metres in one unit of a plan file. The scenario's word comes before the file's.
pub fn scale(walkable: &[Polygon], stated: Option<Unit>, declared: Option<Unit>) -> Result<f64, String> {
    let Some(bounds) = bounds(walkable) else {
        return Err("it has no walkable area; draw the floor as a closed outline".into());
    };
    let unit = stated.or(declared).unwrap_or(Unit::Metre);
    if stated.is_none() && unit == Unit::Metre && looks_like_millimetres(walkable, bounds) {
        let cure = format!(
            "add unit = \"mm\" beside `file`, or unit = \"m\" if it really is that large (the extent limit is {EXTENT} m)"
        );
        return Err(format!("it is {} m, which looks like millimetres; {cure}", size(bounds, 1.0)));
    }
    if stated.is_none() && unit != Unit::Metre && bounds.width().max(bounds.height()) * unit.metres() < SHORTEST {
        let cure = "if it is drawn in metres, add unit = \"m\" beside `file`";
        return Err(format!(
            "it declares {} as its unit, which makes it only {} m; {cure}",
            unit.name(),
            size(bounds, unit.metres())
        ));
    }
    Ok(unit.metres())
}

/// A wide open floor is plausible in a scenario; one whose every exit is 100 m deep is not.
pub fn check_inline(walkable: &Area, stated: Option<Unit>, exits: &[Exit]) -> Result<(), String> {
    let Some(outline) = bounds(&walkable.0) else { return Ok(()) };
    let huge = |exit: &Exit| bounds(&exit.area.0).is_some_and(|bounds| bounds.width().min(bounds.height()) >= 100.0);
    if stated.is_none() && !exits.is_empty() && exits.iter().all(huge) && looks_like_millimetres(&walkable.0, outline) {
        let cure = format!(
            "write every length in metres, or add unit = \"m\" if it really is that large (the extent limit is {EXTENT} m)"
        );
        return Err(format!("it is {} m, which looks like millimetres; {cure}", size(outline, 1.0)));
    }
    looks_like_degrees([outline.min(), outline.max()].map(|corner| DVec2::new(corner.x, corner.y)))
}
