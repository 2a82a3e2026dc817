//! The graph's edges: from passing one way to reaching the next, as the route fields have it.

use crate::model::records::NONE;
use crate::world::Terrain;
use crate::world::records::{Route, WALKING};
use crate::world::ways::Place;
use crate::world::ways::bottlenecks::across;

#[derive(Clone, Copy)]
pub struct Link {
    pub to: u32,
    pub metres: f32,
    /// As in a route.
    pub hazard: f32,
    pub barred: f32,
    /// What the worst place to come through adds, s.
    pub spread: f32,
}

/// For one size class, by way.
pub struct Links {
    pub from: Vec<Vec<Link>>,
    pub is_too_narrow: Vec<bool>,
}

impl Links {
    pub fn of(terrain: &Terrain, routes: &[Route], class: usize) -> Self {
        let (mesh, ways) = (&terrain.mesh, &terrain.ways);
        let mut links = Self { from: vec![Vec::new(); ways.list.len()], is_too_narrow: vec![false; ways.list.len()] };
        for (number, target) in ways.targets.iter().enumerate() {
            let Place::Bottleneck { edges, .. } = &target.place else { continue };
            let fitting =
                edges.iter().filter(|&&edge| mesh.has_room(edge.0, class) && mesh.has_room(across(mesh, edge), class));
            let mut landing: Vec<u32> = fitting.map(|&edge| across(mesh, edge)).collect();
            if landing.is_empty() {
                links.is_too_narrow[number] = true;
                landing = edges.iter().map(|&edge| across(mesh, edge)).collect();
            }
            let beyond = &ways.spaces[target.way.beyond as usize];
            for layer in 0..beyond.layers {
                let field = &routes[beyond.field(terrain.field_set(class, 0), layer) as usize..];
                let found = landing.iter().map(|&triangle| &field[mesh.triangles[triangle as usize].place as usize]);
                links.from[number].extend(Link::mean_of(found).filter(|link| link.to != target.way.back));
            }
        }
        links
    }
}

impl Link {
    /// People come through all along a bottleneck, but keep to the part from which the way is least barred.
    fn mean_of<'a>(routes: impl Iterator<Item = &'a Route> + Clone) -> Option<Self> {
        let routes = routes.filter(|route| route.way != NONE);
        let best = routes.clone().min_by(|a, b| a.barred().total_cmp(&b.barred()))?;
        let (mut count, mut metres, mut hazard, mut worst) = (0.0, 0.0, 0.0, 0.0f32);
        for route in routes.filter(|route| route.way == best.way) {
            worst = worst.max(route.metres / WALKING + route.hazard);
            count += 1.0;
            metres += route.metres.max(0.0);
            hazard += route.hazard;
        }
        let (metres, hazard) = (metres / count, hazard / count);
        Some(Self {
            to: best.way(),
            metres,
            hazard,
            barred: best.barred(),
            spread: (worst - metres / WALKING - hazard).max(0.0),
        })
    }
}
