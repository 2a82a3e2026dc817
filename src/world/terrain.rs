//! Everything about a scenario's world that does not depend on its seed.

use super::exits::outlet::Outlet;
use super::exits::{self, Fringe};
use super::goals::Goals;
use super::landmarks::Landmarks;
use super::lifts::Lifts;
use super::marks::{Mark, Marks};
use super::mesh::Mesh;
use super::mesh::draft::Outlines;
use super::polygons::tidy;
use super::records::{Gate, Hazard, Surface, Threshold, WALL_HEIGHT};
use super::routes::network::Network;
use super::schedule::Schedule;
use super::site::Site;
use super::smoke::SmokeField;
use super::walls::Walls;
use super::ways::targets::Ends;
use super::ways::{Ways, bottlenecks, capacity};
use super::{hazards, narrows, sfpe, sizes};
use crate::error::Fault;
use crate::model::Flows;
use crate::model::emotion::RoutePreference;
use crate::model::records::{Danger, LARGEST_PERSON};
use crate::scenario::crowd::Crowd;
use crate::scenario::limits::{GATES, ROUTE_ENTRIES};
use crate::scenario::spec::Spec;
use geo::{Area, BooleanOps, MultiPolygon};

/// Sight is listed at least this far round each cell, so that long lines take few lookups, m.
const LEAST_SIGHT: f32 = 5.0;

#[derive(Clone)]
pub struct Terrain {
    pub site: Site,
    pub mesh: Mesh,
    pub walls: Walls,
    /// Each patch lists the walls within this distance, m.
    pub wall_reach: f32,
    pub ways: Ways,
    pub network: Network,
    /// Empty where everyone knows the way.
    pub landmarks: Landmarks,
    pub route_preferences: Vec<RoutePreference>,
    pub marks: Marks,
    pub outlets: Vec<Outlet>,
    pub thresholds: Vec<Threshold>,
    pub goals: Goals,
    pub schedule: Schedule,
    pub lifts: Lifts,
    pub hazards: Vec<Hazard>,
    pub smoke: SmokeField,
    /// The patches among seats, in order, each with its block's spread.
    seated: Vec<(u32, f32)>,
    /// The largest radius in each size class, ascending.
    pub class_radii: Vec<f64>,
    /// The largest radius of anyone who is no vehicle.
    pub largest_person: f32,
    pub warnings: Vec<String>,
}

impl Terrain {
    pub fn build(spec: &Spec) -> Result<Self, Fault> {
        let mut site = Site::build(spec)?;
        let mut warnings = std::mem::take(&mut site.warnings);
        let mut marks = Marks::build(spec, &site)?;
        let goals = Goals::of(spec)?;
        let hazards = hazards::of(spec, &site, &mut warnings)?;
        let doors: Vec<_> = marks.doors().map(|door| (door.floor, door.line)).collect();
        let outlets = exits::fit(spec, &mut site, &mut marks.exits, &doors);

        let class_radii = sizes::class_radii(spec);
        let clearances = sizes::clearances(&class_radii);
        let mut cores = sizes::cores(&site, &clearances);
        let narrows = narrows::join_to(&mut cores, &site, &class_radii);
        let mut fringes = exits::fringes(&site, &marks.exits, &outlets, &class_radii, &cores);
        warnings.extend(fringes.chunk_by(|a, b| a.exit == b.exit).map(|of_exit| of_exit[0].warning(spec)));
        let broadest = class_radii.iter().rposition(|&radius| radius <= LARGEST_PERSON.into()).unwrap_or(0);
        for (mark, waypoint) in marks.waypoints.iter_mut().zip(&spec.waypoint) {
            if let Some(area) = exits::grown(mark, &site, &cores[mark.floor][broadest], clearances[broadest]) {
                mark.area = area;
                let name = &waypoint.name;
                let growth = exits::GROWTH * clearances[broadest];
                warnings.push(format!("waypoint `{name}` is too close to a wall for anyone's centre to enter it, so it was grown by {growth:.2} m"));
            }
        }
        let mut mesh = mesh_along(spec, &site, cores, &clearances, &mut marks, &mut fringes)?;
        let thresholds = exits::thresholds(&mut mesh, &marks.exits, &outlets, &fringes, &class_radii);

        let route_preferences = spec.model.emotion().route_preferences();
        let people = rough_head_count(spec, &site);
        let mut bottlenecks =
            bottlenecks::find(&site, &mesh, &marks, narrows::least_width(class_radii[0])..widest_bottleneck(people));
        if spec.model.flows == Flows::Sfpe {
            warnings.extend(sfpe::hold(spec, &mut marks, &mut bottlenecks, &outlets));
        }
        let gates = marks.gates() as usize - site.flights.len();
        if gates > GATES {
            let message = format!(
                "{gates} exits, doors, doorways, lifts and lines are past the limit of {GATES}; merge or remove some"
            );
            return Err(Fault::at("floor", message));
        }
        let schedule = Schedule::of(spec, &goals, &marks);
        let lifts = Lifts::of(spec, &site, &mesh, &marks)?;
        let ends = Ends {
            spec,
            marks: &marks,
            schedule: &schedule,
            lifts: &lifts,
            goals: &goals,
            thresholds: &thresholds,
            outlets: &outlets,
        };
        let ways = Ways::build(&mut mesh, bottlenecks, &ends, class_radii.len() * route_preferences.len(), people);
        if ways.entries > ROUTE_ENTRIES {
            let message = format!(
                "triangles × ways × body sizes come to {}, past the route limit of {ROUTE_ENTRIES}; use fewer waypoints, doors, assigned exits or radii",
                ways.entries
            );
            return Err(Fault::at("crowd", message));
        }

        let limit = f64::from(LARGEST_PERSON);
        let radii = spec.crowd.iter().map(|crowd| crowd.attributes().radius.bounds());
        let largest_person =
            radii.filter(|(least, _)| *least <= limit).map(|(_, most)| most.min(limit)).fold(0.05, f64::max) as f32;
        let wall_reach =
            (spec.model.motion().reach() + 2.0 * largest_person).max(class_radii[class_radii.len() - 1] as f32 + 1.0);
        let sight = spec.model.emotion().sight().map_or(0.0, |it| it.radius).max(LEAST_SIGHT);
        let walls = Walls::build(&site, &mut mesh, &marks.lines, &outlets, wall_reach, sight);
        let strangers = spec.crowd.iter().any(|crowd| crowd.attributes().familiar.bounds().0 < 1.0);
        let landmarks =
            if strangers { Landmarks::of(&mesh, &walls, &spec.model.wayfinding) } else { Landmarks::default() };
        Ok(Self {
            smoke: SmokeField::of(spec, &site, &mesh, &mut warnings)?,
            network: Network::of(&site, &mesh, &narrows),
            seated: spread_over_seats(&site, &mut mesh),
            schedule,
            lifts,
            site,
            mesh,
            walls,
            wall_reach,
            ways,
            landmarks,
            route_preferences,
            marks,
            outlets,
            thresholds,
            goals,
            hazards,
            class_radii,
            largest_person,
            warnings,
        })
    }

    /// Which of a space's sets of route fields is that of a size class and the first route preference.
    pub fn first_field_set(&self, class: usize) -> u32 {
        (class * self.route_preferences.len()) as u32
    }

    /// Whether a size class has room in a triangle of an exit, and is taken there.
    pub fn takes(&self, triangle: u32, class: usize) -> bool {
        let threshold = &self.thresholds[self.mesh.triangles[triangle as usize].threshold as usize];
        self.mesh.has_room(triangle, class) && f64::from(threshold.least_radius) < self.class_radii[class]
    }

    /// A patch's floor area over the part that can be walked on, which is 1 away from seats.
    pub fn spread_by_seats(&self, patch: u32) -> f32 {
        self.seated.binary_search_by_key(&patch, |it| it.0).map_or(1.0, |index| self.seated[index].1)
    }

    /// Vehicles take no lift.
    pub fn fits_into_lift(&self, lift: usize, class: usize) -> bool {
        let radius = self.class_radii[class];
        radius <= LARGEST_PERSON.into() && narrows::least_width(radius) <= self.site.hoistways[lift].door_width()
    }

    pub fn class_of(&self, radius: f64) -> usize {
        self.class_radii.partition_point(|&largest| largest < radius - 1e-6).min(self.class_radii.len() - 1)
    }

    /// The patches in a hazard's reach and sight, each with its distance from the dangerous area: negative inside it.
    pub fn exposed(&self, danger: &Danger, gates: &[Gate]) -> impl Iterator<Item = (u32, f32)> {
        let mesh = &self.mesh;
        let reach = danger.core + danger.radius;
        mesh.patches_near(danger.position - reach, danger.position + reach).filter_map(move |patch| {
            let centre = mesh.centre_of(patch);
            let height = mesh.surfaces[mesh.surface_of(patch) as usize].height_at(centre);
            let distance = centre.distance(danger.position);
            let near = distance < reach && (height - danger.height).abs() < WALL_HEIGHT;
            (near && self.walls.reaches(gates, danger.position, centre, height))
                .then_some((patch, distance - danger.core))
        })
    }

    /// The patch of a recorded person, who may be on a flight that meets their floor.
    pub fn patch_under(&self, floor: u32, place: glam::DVec2) -> Option<u32> {
        let mesh = &self.mesh;
        let point = (place - self.site.origin).as_vec2();
        let is_of_floor = |surface: &Surface| {
            [surface.start_storey, surface.end_storey].contains(&floor)
                && surface.floor_at(surface.height_at(point)) == floor
        };
        let surfaces = (0..).zip(&mesh.surfaces).filter(|(_, surface)| is_of_floor(surface));
        surfaces
            .into_iter()
            .find_map(|(surface, _)| mesh.locate(surface, point))
            .map(|triangle| mesh.triangles[triangle as usize].patch_index)
    }
}

/// The density in a row of seats is over its whole pitch, as it is in a design.
fn spread_over_seats(site: &Site, mesh: &mut Mesh) -> Vec<(u32, f32)> {
    let mut seated = Vec::new();
    for block in &site.blocks {
        let inside = mesh.inside(block.floor, &block.area).into_iter();
        seated.extend(inside.map(|triangle| (mesh.triangles[triangle as usize].patch_index, block.spread)));
    }
    seated.sort_by_key(|it| it.0);
    seated.dedup_by_key(|it| it.0);
    for &(patch, spread) in &seated {
        mesh.patches[patch as usize].wide_area *= spread;
    }
    seated
}

/// A gap that everyone could pass in less time than this holds nobody up for long, s.
const SHORTEST_WAIT: f64 = 6.0;
/// Nor does one that is wider than this, m.
const WIDEST_BOTTLENECK: f64 = 16.0;

/// Before they are placed, so a crowd with a density counts with all of its area.
fn rough_head_count(spec: &Spec, site: &Site) -> f64 {
    let whole: f64 = site.floors.iter().map(|floor| floor.walk.unsigned_area()).sum();
    let size = |crowd: &Crowd| {
        let area = crowd.area.as_ref().map_or(whole, |area| site.area([area]).unsigned_area());
        let seats = spec.seats.iter().zip(&site.blocks).find(|(it, _)| Some(&it.name) == crowd.seats.as_ref());
        crowd
            .stated_size()
            .or(seats.map(|(_, block)| block.seats.len()))
            .map_or(crowd.density.unwrap_or(0.0) * area, |size| size as f64)
    };
    spec.crowd.iter().map(size).sum()
}

/// The width up to which a gap can hold a queue of so many people, m.
fn widest_bottleneck(people: f64) -> f64 {
    (people / SHORTEST_WAIT / f64::from(capacity::of_opening(1.0))).min(WIDEST_BOTTLENECK)
}

fn mesh_along(
    spec: &Spec,
    site: &Site,
    cores: Vec<Vec<MultiPolygon>>,
    clearances: &[f64],
    marks: &mut Marks,
    fringes: &mut [Fringe],
) -> Result<Mesh, Fault> {
    let mut outlines: Vec<Outlines> = cores.into_iter().map(Outlines::of).collect();
    for door in marks.doors() {
        outlines[door.floor].doors.push(door.line);
    }
    let mut meshed: Vec<&mut Mark> = marks.exits.iter_mut().chain(&mut marks.waypoints).collect();
    meshed.extend(fringes.iter_mut().map(|it| &mut it.mark).chain(marks.sills.iter_mut().map(|it| &mut it.mark)));
    for mark in &meshed {
        outlines[mark.floor].marks.push(mark.area.clone());
    }
    for (index, smoke) in spec.smoke.iter().enumerate() {
        let Some(area) = &smoke.area else { continue };
        for floor in smoke.floors(spec, index)? {
            outlines[floor].marks.push(tidy(site.area([area]).intersection(&site.floors[floor].walk)));
        }
    }
    let mesh = Mesh::build(site, &outlines, clearances)?;
    for mark in &mut meshed {
        mark.triangles = mesh.inside(mark.floor, &mark.area);
    }
    Ok(mesh)
}
