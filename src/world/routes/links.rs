//! The graph's edges: from passing one way to reaching the next, as the route fields have it.

use crate::model::records::NONE;
use crate::world::mesh::Mesh;
use crate::world::records::Route;
use crate::world::terrain::Terrain;
use crate::world::ways::Place;
use crate::world::ways::bottlenecks::{Edge, across};

/// A route's length is that from its triangle's nearest corner. This makes up for the rest, m.
const LEAST_LINK: f32 = 0.3;

#[derive(Clone, Copy)]
pub struct Link {
    pub to: u32,
    pub metres: f32,
    /// As in a route.
    pub hazard: f32,
    pub barred: f32,
    /// What hazards add at the worst place to come through, s.
    pub spread: f32,
}

/// For one size class, by way.
pub struct Links {
    pub from: Vec<Vec<Link>>,
    pub is_too_narrow: Vec<bool>,
}

/// The triangles that people come to through a bottleneck, and whether it is too narrow for them.
fn landing_behind(mesh: &Mesh, edges: &[Edge], class: usize) -> (Vec<u32>, bool) {
    let fits = |edge: &Edge| mesh.has_room(edge.0, class) && mesh.has_room(across(mesh, *edge), class);
    let is_too_narrow = !edges.iter().any(fits);
    (edges.iter().filter(|edge| is_too_narrow || fits(edge)).map(|&edge| across(mesh, edge)).collect(), is_too_narrow)
}

impl Links {
    pub fn of(terrain: &Terrain, routes: &[Route], class: usize) -> Self {
        let (mesh, ways) = (&terrain.mesh, &terrain.ways);
        let mut links = Self { from: vec![Vec::new(); ways.list.len()], is_too_narrow: vec![false; ways.list.len()] };
        for (number, target) in ways.targets.iter().enumerate() {
            let (landing, is_too_narrow) = match &target.place {
                Place::Bottleneck { edges, .. } => landing_behind(mesh, edges, class),
                Place::Lift { lift, .. } if terrain.fits_into_lift(*lift, class) => {
                    (vec![terrain.lifts.list[*lift].sill_triangle], false)
                }
                _ => continue,
            };
            links.is_too_narrow[number] = is_too_narrow;
            let beyond = &ways.spaces[target.way.beyond as usize];
            for layer in 0..beyond.layers {
                let field = &routes[beyond.field(terrain.first_field_set(class), layer) as usize..];
                let found = landing.iter().map(|&triangle| &field[mesh.triangles[triangle as usize].place as usize]);
                links.from[number].extend(Link::over(found).filter(|link| link.to != target.way.back));
            }
        }
        links
    }
}

impl Link {
    /// People come through all along a bottleneck. The length is the longest, so that whoever has passed it has no more to
    /// walk than they expected, and nobody goes round in circles. They keep to the part from which the way is least barred.
    fn over<'a>(routes: impl Iterator<Item = &'a Route> + Clone) -> Option<Self> {
        let routes = routes.filter(|route| route.way != NONE);
        let best = routes.clone().min_by(|a, b| a.barred().total_cmp(&b.barred()))?;
        let (mut count, mut metres, mut hazards, mut worst) = (0.0, 0.0f32, 0.0, 0.0f32);
        for route in routes.filter(|route| route.way == best.way) {
            count += 1.0;
            metres = metres.max(route.metres);
            hazards += route.hazard;
            worst = worst.max(route.hazard);
        }
        let hazard = hazards / count;
        Some(Self {
            to: best.way(),
            metres: metres + LEAST_LINK,
            hazard,
            barred: best.barred(),
            spread: (worst - hazard).max(0.0),
        })
    }
}
