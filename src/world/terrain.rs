//! Everything about a scenario's world that does not depend on its seed.

use super::goals::{Goal, Goals};
use super::landmarks::Landmarks;
use super::marks::{Mark, Marks, Room};
use super::mesh::{Mesh, Outlines};
use super::polygons::offset;
use super::records::{ESCALATOR, Gate, Hazard, WALL_HEIGHT};
use super::routes::Network;
use super::schedule::Schedule;
use super::site::Site;
use super::walls::Walls;
use crate::error::Fault;
use crate::model::records::{CLEARANCE, Danger, LARGEST_PERSON, NONE, TICK};
use crate::scenario::limits::{EXTENT, ROUTE_ENTRIES};
use crate::scenario::spec::Spec;
use geo::{Distance, Euclidean, MultiPolygon, Simplify};
use rayon::prelude::*;

/// Each size class has its own routes.
const MOST_CLASSES: usize = 4;
/// Sight is listed at least this far round each cell, so that long lines take few lookups, m.
const LEAST_SIGHT: f32 = 5.0;

pub struct Terrain {
    pub site: Site,
    pub mesh: Mesh,
    pub walls: Walls,
    pub network: Network,
    /// Empty where everyone knows the way.
    pub landmarks: Landmarks,
    /// For each temper, what its routes multiply the cost of crowding by.
    pub tempers: Vec<f32>,
    pub marks: Marks,
    pub goals: Goals,
    pub schedule: Schedule,
    pub hazards: Vec<Hazard>,
    /// The largest radius in each size class, ascending.
    pub class_radii: Vec<f64>,
    /// The largest radius of anyone who is no vehicle.
    pub largest_person: f32,
    pub warnings: Vec<String>,
}

impl Terrain {
    pub fn build(spec: &Spec) -> Result<Self, Fault> {
        let (site, mut warnings) = (Site::build(spec)?, Vec::new());
        let radii: Vec<(f64, f64)> = spec.crowd.iter().map(|crowd| crowd.attributes().radius.bounds()).collect();
        let limit = f64::from(LARGEST_PERSON);
        let largest_person =
            radii.iter().filter(|(least, _)| *least <= limit).map(|(_, most)| most.min(limit)).fold(0.05, f64::max)
                as f32;
        let class_radii = size_classes(radii.iter().map(|&(_, most)| most).collect());
        let clearances: Vec<f64> = class_radii.iter().map(|radius| radius * f64::from(CLEARANCE)).collect();

        let eroded = |walk: &MultiPolygon| {
            clearances.par_iter().map(|&clearance| offset(walk, -clearance).simplify(0.002)).collect()
        };
        let mut outlines: Vec<Outlines> =
            site.floors.par_iter().map(|floor| Outlines { cores: eroded(&floor.walk), marks: Vec::new() }).collect();
        let person = class_radii.iter().rposition(|&radius| radius <= limit).unwrap_or(0);
        let room =
            Room { cores: outlines.iter().map(|floor| &floor.cores[person]).collect(), clearance: clearances[person] };
        let mut marks = Marks::build(spec, &site, &room, &mut warnings)?;
        let (goals, hazards) = (Goals::of(spec, &marks)?, hazards(spec, &site, &mut warnings)?);
        marks.meshed().for_each(|mark| outlines[mark.floor].marks.push(mark.area.clone()));

        let mut mesh = Mesh::build(&site, &outlines, &clearances)?;
        marks.meshed().for_each(|mark| mark.triangles = mesh.inside(mark.floor, &mark.area));
        for (number, exit) in marks.exits.iter().enumerate().rev() {
            exit.triangles.iter().for_each(|&triangle| mesh.triangles[triangle as usize].exit = number as u32);
        }
        let tempers = spec.model.emotion().tempers();
        let entries = mesh.triangles.len() * goals.list.len() * class_radii.len() * tempers.len();
        if entries > ROUTE_ENTRIES {
            let message = format!(
                "triangles × goals × body sizes come to {entries}, past the route limit of {ROUTE_ENTRIES}; use fewer waypoints, assigned exits or radii"
            );
            return Err(Fault::at("crowd", message));
        }
        let reach =
            (spec.model.motion().reach() + 2.0 * largest_person).max(class_radii[class_radii.len() - 1] as f32 + 1.0);
        let sight = spec.model.emotion().sight().map_or(0.0, |it| it.radius).max(LEAST_SIGHT);
        let walls = Walls::build(&site, &mut mesh, &marks.lines, reach, sight);
        let schedule = Schedule::of(spec, &goals);
        let strangers = spec.crowd.iter().any(|crowd| crowd.attributes().familiar.bounds().0 < 1.0);
        let landmarks =
            if strangers { Landmarks::of(&mesh, &walls, &spec.model.wayfinding) } else { Landmarks::default() };
        Ok(Self {
            landmarks,
            tempers,
            network: Network::of(spec, &site, &mesh, &marks),
            site,
            mesh,
            walls,
            marks,
            goals,
            schedule,
            hazards,
            class_radii,
            largest_person,
            warnings,
        })
    }

    pub fn route_entries(&self) -> usize {
        self.mesh.triangles.len() * self.goals.list.len() * self.class_radii.len() * self.tempers.len()
    }

    pub fn class_of(&self, radius: f64) -> usize {
        self.class_radii.partition_point(|&largest| largest < radius - 1e-6).min(self.class_radii.len() - 1)
    }

    /// The patches in a hazard's reach and sight, each with its distance from the dangerous area: negative inside it.
    pub fn exposed(&self, danger: &Danger, gates: &[Gate]) -> impl Iterator<Item = (u32, f32)> {
        let (mesh, reach) = (&self.mesh, danger.core + danger.radius);
        mesh.patches_near(danger.position - reach, danger.position + reach).filter_map(move |patch| {
            let centre = mesh.centre_of(patch);
            let (height, distance) =
                (mesh.sheets[mesh.sheet_of(patch) as usize].height_at(centre), centre.distance(danger.position));
            let near = distance < reach && (height - danger.height).abs() < WALL_HEIGHT;
            (near && self.walls.reaches(gates, danger.position, centre, height))
                .then_some((patch, distance - danger.core))
        })
    }

    /// The patch of a recorded person, who may be on a flight that meets their floor.
    pub fn patch_under(&self, floor: u32, place: glam::DVec2) -> Option<u32> {
        let (mesh, point) = (&self.mesh, (place - self.site.origin).as_vec2());
        let sheets = (0..).zip(&mesh.sheets).filter(|(_, sheet)| sheet.floor_at(sheet.height_at(point)) == floor);
        sheets
            .into_iter()
            .find_map(|(sheet, _)| mesh.locate(sheet, point))
            .map(|triangle| mesh.triangles[triangle as usize].patch_index)
    }

    /// The areas of a goal, each with its exit's number, if it is one.
    pub fn marks_of(&self, goal: &Goal) -> Vec<(Option<usize>, &Mark)> {
        match goal {
            Goal::Exits(exits) => exits.iter().map(|&exit| (Some(exit), &self.marks.exits[exit])).collect(),
            &Goal::Waypoint(waypoint) => vec![(None, &self.marks.waypoints[waypoint])],
        }
    }

    /// For each triangle, whether a size class has room there and can get to one of `goals`, were every
    /// gate open.
    pub fn connected(&self, class: usize, goals: &[Goal]) -> Vec<bool> {
        let mesh = &self.mesh;
        let mut reached = vec![false; mesh.triangles.len()];
        let mut open: Vec<u32> = goals
            .iter()
            .flat_map(|goal| self.marks_of(goal))
            .flat_map(|(_, mark)| mark.triangles.iter().copied())
            .collect();
        while let Some(index) = open.pop() {
            if !mesh.has_room(index, class) || std::mem::replace(&mut reached[index as usize], true) {
                continue;
            }
            let here = &mesh.triangles[index as usize];
            // The search runs against the walkers, so it boards an escalator at its end.
            let rideable = |&next: &u32| {
                let there = mesh.triangles[next as usize].sheet;
                let sheet = &mesh.sheets[there as usize];
                there == here.sheet || sheet.kind != ESCALATOR || sheet.end_floor == here.sheet
            };
            open.extend(here.neighbours().into_iter().filter(|&next| next != NONE).filter(rideable));
        }
        reached
    }
}

/// Merges the most alike radii until few enough are left.
fn size_classes(mut radii: Vec<f64>) -> Vec<f64> {
    radii.sort_by(f64::total_cmp);
    radii.dedup();
    while let Some(nearest) =
        (1..radii.len()).min_by(|&a, &b| (radii[a] / radii[a - 1]).total_cmp(&(radii[b] / radii[b - 1])))
    {
        if radii.len() <= MOST_CLASSES && radii[nearest] - radii[nearest - 1] > 0.0099 {
            break;
        }
        radii.remove(nearest - 1);
    }
    radii
}

fn hazards(spec: &Spec, site: &Site, warnings: &mut Vec<String>) -> Result<Vec<Hazard>, Fault> {
    let mut hazards = Vec::new();
    for (index, hazard) in spec.hazard.iter().enumerate() {
        let floor = spec.floor_number(&hazard.floor, format_args!("hazard.{index}.floor"))?;
        let position = site.point(hazard.position.0).as_vec2();
        let beyond =
            Euclidean.distance(&geo::Point::new(position.x.into(), position.y.into()), &site.floors[floor].sight);
        if beyond > hazard.radius + hazard.core && hazard.growth + hazard.velocity.0.length() == 0.0 {
            warnings.push(format!(
                "hazard `{}` is {beyond:.1} m from the nearest floor, beyond its radius, so nobody can feel it",
                hazard.name
            ));
        }
        hazards.push(Hazard {
            position,
            velocity: hazard.velocity.0.as_vec2(),
            height: site.floors[floor].elevation,
            core: hazard.core as f32,
            growth: hazard.growth as f32,
            max_core: hazard.max_core.unwrap_or(EXTENT) as f32,
            radius: hazard.radius as f32,
            intensity: hazard.intensity as f32,
            start: hazard.start as f32,
            // However brief, a hazard is felt for one tick.
            end: hazard.end.unwrap_or(1e9).max(hazard.start + 1e-3 * f64::from(TICK).max(hazard.start * 1e-3)) as f32,
            deadly: hazard.lethal_after.map_or(0.0, |seconds| 1.0 / (seconds as f32).max(TICK)),
            floor: floor as u32,
            rise: hazard.rise as f32,
            fade: hazard.fade as f32,
        });
    }
    Ok(hazards)
}
