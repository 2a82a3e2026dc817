//! The site as a graph: spaces, and the ways between them through doors, gaps and the ends of flights.

pub mod bottlenecks;
pub mod capacity;
mod gaps;
pub mod landings;
mod rows;
mod spaces;
pub mod targets;

pub use targets::{Place, Target};

use super::goals::Goals;
use super::mesh::Mesh;
use super::polygons::length;
use super::records::{ESCALATOR, RAMP, STAIR, Space, Way};
use crate::model::records::{BY_ESCALATOR, BY_LIFT, BY_RAMP, BY_STAIR, NONE};
use crate::scenario::spec::Spec;
use bottlenecks::{Bottleneck, Cause};
use glam::Vec2;
use targets::Ends;

/// Gaps are left out, the widest first, until the route fields of one size of body have at most so many entries for each
/// person, within these bounds.
const ENTRIES_A_PERSON: f64 = 1000.0;
const AFFORDABLE_ENTRIES: [f64; 2] = [8e5, 3e6];
/// The exits of one space share fields once they would have more entries than this, but have at least so many fields.
const EXIT_ENTRIES: usize = 1_500_000;
const LEAST_EXIT_LAYERS: usize = 12;

/// One route field of a space. It leads to the nearest of its ways, which are several only among very many exits.
#[derive(Clone, PartialEq)]
pub struct Layer {
    pub space: u32,
    pub ways: Vec<u32>,
}

#[derive(Clone)]
pub struct Ways {
    pub spaces: Vec<Space>,
    /// Both by the number of the way.
    pub list: Vec<Way>,
    pub targets: Vec<Target>,
    /// Space by space.
    pub layers: Vec<Layer>,
    pub bottlenecks: Vec<Bottleneck>,
    /// Of all route fields.
    pub entries: usize,
}

impl Ways {
    /// The bit of `Traits::uses` that it takes to go on through a way, or zero.
    pub fn means_beyond(&self, way: &Way) -> u32 {
        if way.stop == NONE { self.spaces.get(way.beyond as usize).map_or(0, |space| space.means) } else { BY_LIFT }
    }

    /// `sets` is the number of fields that each layer has, for sizes of body and route preferences.
    pub fn build(mesh: &mut Mesh, mut bottlenecks: Vec<Bottleneck>, ends: &Ends, sets: usize, people: f64) -> Self {
        let affordable = (ENTRIES_A_PERSON * people).clamp(AFFORDABLE_ENTRIES[0], AFFORDABLE_ENTRIES[1]) as usize;
        loop {
            let ways = Self::through(mesh, bottlenecks, ends, sets);
            let is_gap = |bottleneck: &Bottleneck| matches!(bottleneck.cause, Cause::Gap { .. });
            if ways.entries <= affordable * sets || !ways.bottlenecks.iter().any(is_gap) {
                return ways;
            }
            bottlenecks = ways.with_fewer_gaps(mesh);
        }
    }

    fn through(mesh: &mut Mesh, bottlenecks: Vec<Bottleneck>, ends: &Ends, sets: usize) -> Self {
        let parts = spaces::part(mesh, &bottlenecks);
        let mut targets = targets::through(mesh, &bottlenecks, ends);
        targets.extend(targets::into_exits(mesh, ends));
        targets.extend(targets::to_waypoints(mesh, ends));
        targets.extend(targets::into_lifts(mesh, ends));
        let mut targets = targets::without_dead_ends(targets, parts.len());

        let by_space = by_space(&targets, parts.len());
        for way in 0..targets.len() {
            targets[way].way.waits_for = targets::gate_at(&targets[way], &targets, &by_space, mesh);
        }
        let space = |part: &spaces::Part| {
            let means = match mesh.surfaces[part.surface as usize].kind {
                STAIR => BY_STAIR,
                RAMP => BY_RAMP,
                ESCALATOR => BY_ESCALATOR,
                _ => 0,
            };
            Space {
                triangles: part.triangles as u32,
                means,
                is_single_file: part.is_single_file().into(),
                ..Default::default()
            }
        };
        let spaces = parts.iter().map(space).collect();
        let mut ways = Self { spaces, list: Vec::new(), targets, layers: Vec::new(), bottlenecks, entries: 0 };
        ways.lay_out_fields(mesh, ends.spec, ends.goals, sets);
        ways
    }

    /// Gives each way its layer, and each space the place of its fields. The numbers of the ways stay as they are.
    pub fn lay_out_fields(&mut self, mesh: &Mesh, spec: &Spec, goals: &Goals, sets: usize) {
        let is_named = |exit: usize| goals.list[1..].iter().any(|goal| goal.includes_exit(spec, exit));
        self.layers.clear();
        self.entries = 0;
        for (number, ways) in (0..).zip(by_space(&self.targets, self.spaces.len())) {
            let space = &mut self.spaces[number as usize];
            let most = (EXIT_ENTRIES / space.triangles as usize).max(LEAST_EXIT_LAYERS);
            let groups = into_layers(ways, &self.targets, mesh, &is_named, most);
            space.first_field = self.entries as u32;
            space.layers = groups.len() as u32;
            self.entries += sets * groups.len() * space.triangles as usize;
            for (layer, ways) in (0..).zip(groups) {
                for &way in &ways {
                    self.targets[way as usize].way.layer = layer;
                }
                self.layers.push(Layer { space: number, ways });
            }
        }
        self.list = self.targets.iter().map(|target| target.way).collect();
    }

    /// Whether an exit's field leads to others too.
    pub fn shares_field(&self, exit: usize) -> bool {
        let is_of_exit =
            |&way: &u32| matches!(self.targets[way as usize].place, Place::Exit { exit: it, .. } if it == exit);
        self.layers.iter().any(|layer| layer.ways.len() > 1 && layer.ways.iter().any(is_of_exit))
    }

    /// Without the wider half of the gaps at the spaces whose fields are the largest. Those of about one width go together,
    /// or the rest of a row of gates would seem to have no queue. Gates go only when no other gap is left there.
    fn with_fewer_gaps(self, mesh: &Mesh) -> Vec<Bottleneck> {
        let size = |triangle: u32| {
            let space = &self.spaces[mesh.triangles[triangle as usize].space() as usize];
            space.layers as usize * space.triangles as usize
        };
        let size_at = |gap: &Bottleneck| {
            let sides = gap.edges.iter().map(|&edge| size(edge.0).max(size(bottlenecks::across(mesh, edge))));
            if matches!(gap.cause, Cause::Gap { .. }) { sides.max() } else { None }
        };
        let sizes: Vec<Option<usize>> = self.bottlenecks.iter().map(size_at).collect();
        let large = sizes.iter().flatten().max().map_or(0, |largest| largest / 2);
        let mut at_large: Vec<usize> =
            (0..sizes.len()).filter(|&gap| sizes[gap].is_some_and(|size| size >= large)).collect();
        let is_no_gate = |gap: &usize| self.bottlenecks[*gap].cause == Cause::Gap { is_gate: false };
        if at_large.iter().any(is_no_gate) {
            at_large.retain(is_no_gate);
        }
        let widths: Vec<f64> = self.bottlenecks.iter().map(|gap| length(gap.line)).collect();
        let widest_kept = 0.7 * widths[at_large[at_large.len() / 2]];
        let is_kept = |gap: usize| widths[gap] < widest_kept || at_large.binary_search(&gap).is_err();
        self.bottlenecks.into_iter().enumerate().filter(|it| is_kept(it.0)).map(|it| it.1).collect()
    }
}

/// The numbers of the ways out of each space.
fn by_space(targets: &[Target], spaces: usize) -> Vec<Vec<u32>> {
    let mut by_space = vec![Vec::new(); spaces];
    for (number, target) in (0..).zip(targets) {
        by_space[target.way.space as usize].push(number);
    }
    by_space
}

/// A layer for each way. But exits that no crowd names get at most `most`, with neighbours in different ones,
/// so that they stay alternatives.
fn into_layers(
    ways: Vec<u32>,
    targets: &[Target],
    mesh: &Mesh,
    is_named: &dyn Fn(usize) -> bool,
    most: usize,
) -> Vec<Vec<u32>> {
    let shared_at = |way: u32| match &targets[way as usize].place {
        Place::Exit { exit, triangles } if !is_named(*exit) => Some(mesh.triangles[triangles[0] as usize].centre()),
        _ => None,
    };
    let mut layers: Vec<Vec<u32>> =
        ways.iter().filter(|&&way| shared_at(way).is_none()).map(|&way| vec![way]).collect();
    let first_shared = layers.len();
    for (way, centre) in ways.iter().filter_map(|&way| Some((way, shared_at(way)?))) {
        let apart = |layer: &[u32]| {
            layer.iter().filter_map(|&it| shared_at(it)).map(|it: Vec2| it.distance(centre)).fold(f32::MAX, f32::min)
        };
        let is_full = layers.len() - first_shared >= most;
        if is_full && let Some(layer) = layers[first_shared..].iter_mut().max_by(|a, b| apart(a).total_cmp(&apart(b))) {
            layer.push(way);
        } else {
            layers.push(vec![way]);
        }
    }
    layers
}
