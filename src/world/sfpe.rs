//! The flows of the SFPE hand method, and the gates that hold a site to them.

use super::exits::outlet::Outlet;
use super::marks::{LineKind, Marks};
use super::polygons::length;
use super::records::{RAMP, STAIR};
use super::ways::bottlenecks::{Bottleneck, Cause};
use crate::scenario::spec::Spec;

/// People/s for each metre of effective width: of a door or a ramp, and of a usual stair.
const LEVEL_FLOW: f64 = 1.3;
const STAIR_FLOW: f64 = 1.01;
/// The boundary layers of both sides, m.
const BOUNDARY: f64 = 0.3;
/// A narrower gap is the end of a row of seats, to which the method gives no boundary layer, m.
const NARROWEST_DOOR: f64 = 0.59;
/// A gate passes one person in a step, so a wider opening gets several side by side, m.
const WIDEST_GATE: f64 = 4.0;

fn effective(width: f64) -> f64 {
    (width - BOUNDARY).max(width / 2.0)
}

pub fn of_flight(kind: u32, width: f64) -> Option<f64> {
    match kind {
        STAIR => Some(STAIR_FLOW * effective(width)),
        RAMP => Some(LEVEL_FLOW * effective(width)),
        _ => None,
    }
}

pub fn least(first: Option<f64>, second: Option<f64>) -> Option<f64> {
    first.into_iter().chain(second).reduce(f64::min)
}

/// Limits the doors and the exits, and puts a limited gate into every other doorway. Returns warnings of what it cannot hold.
pub fn hold(spec: &Spec, marks: &mut Marks, bottlenecks: &mut [Bottleneck], outlets: &[Outlet]) -> Vec<String> {
    let mut flows = vec![0.0; marks.gates() as usize];
    for outlet in outlets {
        flows[outlet.exit] += LEVEL_FLOW * effective(outlet.width());
    }
    let causes: Vec<Cause> = bottlenecks.iter().map(|bottleneck| bottleneck.cause).collect();
    for bottleneck in bottlenecks {
        let width = length(bottleneck.line);
        let [a, b] = bottleneck.line;
        let flow = LEVEL_FLOW * effective(width);
        let is_door = matches!(bottleneck.cause, Cause::Door(_));
        // A door's own gate would let all of its openings' flow through any one of them.
        let is_whole = || width <= WIDEST_GATE && causes.iter().filter(|&&it| it == bottleneck.cause).count() == 1;
        if let Cause::Door(gate) = bottleneck.cause
            && is_whole()
        {
            flows[gate as usize] = flow;
        } else if is_door || (bottleneck.cause == Cause::Gap && width >= NARROWEST_DOOR) {
            bottleneck.max_flow = least(bottleneck.max_flow, Some(flow));
            let gates = (width / WIDEST_GATE).ceil();
            for piece in 0..gates as u32 {
                let line = [piece, piece + 1].map(|end| a.lerp(b, f64::from(end) / gates));
                marks.add_gate_line(
                    bottleneck.floor,
                    vec![bottleneck.floor as u32],
                    line,
                    LineKind::Opening,
                    Some(flow / gates),
                );
            }
        }
    }
    for (limit, &flow) in marks.max_flows.iter_mut().zip(&flows).filter(|(_, flow)| **flow > 0.0) {
        *limit = least(*limit, Some(flow));
    }
    let mut warnings = Vec::new();
    let most = f64::from(spec.model.steps_per_second());
    for (exit, limit) in spec.exit.iter().zip(&marks.max_flows) {
        let name = &exit.name;
        match limit {
            None => warnings.push(format!(
                "exit `{name}` lies on open floor and has no width, so flows = \"sfpe\" does not limit it; put it into an opening in the wall, or give it a `max_flow`"
            )),
            Some(limit) if *limit > most => warnings.push(format!(
                "the hand method allows exit `{name}` {limit:.0} people a second, but a limited exit passes at most {most}; draw it as several exits side by side"
            )),
            Some(_) => {}
        }
    }
    warnings
}
