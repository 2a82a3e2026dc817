//! Everything about a scenario's world that does not depend on its seed.

use super::design_flows::Guide;
use super::exits::{self, Opening};
use super::fringes::{self, Fringe};
use super::goals::Goals;
use super::landmarks::Landmarks;
use super::lifts::Lifts;
use super::marks::{LineKind, Mark, Marks};
use super::mesh::Mesh;
use super::mesh::draft::Outlines;
use super::polygons::{length, tidy};
use super::records::{Gate, Hazard, Surface, Threshold, WALL_HEIGHT};
use super::routes::network::Network;
use super::schedule::Schedule;
use super::site::Site;
use super::smoke::SmokeField;
use super::tiling::Tiling;
use super::walls::Walls;
use super::ways::targets::Ends;
use super::ways::{Ways, bottlenecks, capacity, landings};
use super::{hazards, narrows, openness, sizes};
use crate::error::Fault;
use crate::model::MotionKind;
use crate::model::emotion::RoutePreference;
use crate::model::records::{Danger, LARGEST_ON_FOOT, LARGEST_PERSON};
use crate::scenario::crowd::Crowd;
use crate::scenario::limits::{GATES, ROUTE_ENTRIES};
use crate::scenario::spec::Spec;
use geo::{Area, BooleanOps, MultiPolygon};
use glam::Vec2;

/// Sight is listed at least this far round each cell, so that long lines take few lookups, m.
const LEAST_SIGHT: f32 = 5.0;
/// The side of a tile and of a coarse one, m, and how many of each a site has before they grow.
const TILES: (f32, f32) = (1.0, 1.5e6);
const COARSE_TILES: (f32, f32) = (2.0, 4e5);

#[derive(Clone)]
pub struct Terrain {
    pub site: Site,
    pub mesh: Mesh,
    /// For the counts that results give, and for those that crowds spread by.
    pub tiling: Tiling,
    pub coarse_tiling: Tiling,
    /// By coarse tile: how far crowds follow the soft field there, from 0 to 1.
    pub openness: Vec<f32>,
    pub walls: Walls,
    /// Each patch lists the walls within this distance, m.
    pub wall_reach: f32,
    pub ways: Ways,
    /// By triangle: whether it is of a stair or its landing. It is empty where there is no stair.
    pub of_stairs: Vec<u32>,
    /// The same for escalators.
    pub of_escalators: Vec<u32>,
    pub network: Network,
    /// Empty where everyone knows the way.
    pub landmarks: Landmarks,
    pub route_preferences: Vec<RoutePreference>,
    pub marks: Marks,
    pub openings: Vec<Opening>,
    pub thresholds: Vec<Threshold>,
    pub goals: Goals,
    pub schedule: Schedule,
    pub lifts: Lifts,
    pub hazards: Vec<Hazard>,
    pub smoke: SmokeField,
    /// The tiles among seats, in order, each with its block's spread.
    seated: Vec<(u32, f32)>,
    /// The largest radius in each size class, ascending.
    pub class_radii: Vec<f64>,
    /// The largest radius of anyone who is no vehicle.
    pub largest_person: f32,
    pub warnings: Vec<String>,
}

impl Terrain {
    pub fn build(spec: &Spec) -> Result<Self, Fault> {
        let goals = Goals::of(spec)?;
        let mut site = Site::build(spec)?;
        let mut warnings = std::mem::take(&mut site.warnings);
        let mut marks = Marks::build(spec, &site)?;
        let hazards = hazards::of(spec, &site, &mut warnings)?;
        let doors: Vec<_> = marks.doors().map(|door| (door.floor, door.line)).collect();
        let openings = exits::fit(spec, &mut site, &mut marks.exits, &doors);

        let class_radii = sizes::class_radii(spec);
        let clearances = sizes::clearances(&class_radii);
        let mut cores = sizes::cores(&site, &clearances);
        let narrows = narrows::join_to(&mut cores, &site, &class_radii);
        let mut fringes = fringes::of_exits(&site, &marks.exits, &openings, &class_radii, &cores);
        warnings.extend(fringes.chunk_by(|a, b| a.exit == b.exit).map(|of_exit| of_exit[0].warning(spec)));
        warnings.extend(fringes::grow_waypoints(spec, &site, &mut marks.waypoints, &class_radii, &cores));
        let sizes = rough_sizes(spec, &site);
        let people: f64 = sizes.iter().sum();
        let (mesh, narrowings) = rayon::join(
            || mesh_along(spec, &site, cores, &clearances, &mut marks, &mut fringes),
            || bottlenecks::narrowings(&site, narrows::least_width(class_radii[0])..widest_bottleneck(people)),
        );
        let mut mesh = mesh?;
        let thresholds = exits::thresholds(&mut mesh, &marks.exits, &openings, &fringes, &class_radii);

        let route_preferences = spec.model.emotion().route_preferences();
        let mut bottlenecks = bottlenecks::find(&site, &mesh, &marks, narrowings);
        if let Some(guide) = Guide::of(spec.model.flows) {
            warnings.extend(guide.hold(spec, &mut marks, &mut bottlenecks, &openings));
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
            openings: &openings,
            headway: mean_headway(spec, &sizes),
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
        let walls = Walls::build(&site, &mut mesh, &marks.lines, &openings, wall_reach, sight);
        let strangers = spec.crowd.iter().any(|crowd| crowd.attributes().familiar.bounds().0 < 1.0);
        let landmarks = if strangers || spec.model.emotion().goes_by_points() {
            Landmarks::of(&mesh, &walls, &spec.model.wayfinding)
        } else {
            Landmarks::default()
        };
        let tiled = |(side, most)| Tiling::of(&mesh, side, most);
        let (mut tiling, coarse_tiling) = rayon::join(|| tiled(TILES), || tiled(COARSE_TILES));
        // Only the coarse tiles are smoothed across their borders.
        tiling.borders = Vec::new();
        Ok(Self {
            smoke: SmokeField::of(spec, &site, &mesh, &mut warnings)?,
            of_stairs: landings::of_stairs(&mesh, &ways.bottlenecks),
            of_escalators: landings::of_escalators(&mesh, &ways.bottlenecks),
            network: Network::of(&mesh, &narrows),
            seated: spread_over_seats(&site, &mesh, &mut tiling),
            openness: openness::of(&site, &coarse_tiling),
            tiling,
            coarse_tiling,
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
            openings,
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

    /// A tile's floor area over the part that can be walked on, which is 1 away from seats.
    pub fn spread_by_seats(&self, tile: u32) -> f32 {
        self.seated.binary_search_by_key(&tile, |it| it.0).map_or(1.0, |index| self.seated[index].1)
    }

    /// The floor that a gate spans, m. A lift has none, and nor has an exit that is in no opening.
    pub fn clear_width(&self, gate: u32) -> Option<f64> {
        let width: f64 = match self.marks.lines.iter().find(|line| line.gate == gate) {
            None => self.openings.iter().filter(|opening| opening.exit == gate as usize).map(|it| it.width).sum(),
            Some(line) if line.kind == LineKind::Stair => {
                self.site.flights[line.surfaces[0] as usize - self.site.floors.len()].least_width()
            }
            Some(line) => bottlenecks::openings_along(line, &self.site).into_iter().map(length).sum(),
        };
        (width > 0.0).then_some(width)
    }

    /// Vehicles take no lift.
    pub fn fits_into_lift(&self, lift: usize, class: usize) -> bool {
        let radius = self.class_radii[class];
        let car = &self.lifts.list[lift];
        let has_places = radius <= LARGEST_ON_FOOT.into() || car.wheelchair_places <= car.capacity;
        has_places
            && radius <= LARGEST_PERSON.into()
            && narrows::least_width(radius) <= self.site.hoistways[lift].door_width()
    }

    pub fn class_of(&self, radius: f64) -> usize {
        self.class_radii.partition_point(|&largest| largest < radius - 1e-6).min(self.class_radii.len() - 1)
    }

    /// The distance from a hazard's dangerous area, negative inside it, of a point that is in its reach and sight.
    pub fn exposure_of(&self, danger: &Danger, gates: &[Gate], surface: u32, point: Vec2) -> Option<f32> {
        let height = self.mesh.surfaces[surface as usize].height_at(point);
        let distance = point.distance(danger.position) - danger.core;
        let near = distance < danger.radius && (height - danger.height).abs() < WALL_HEIGHT;
        (near && self.walls.reaches(gates, danger.position, point, height)).then_some(distance)
    }

    /// The storey that a tile is on. On a flight it is the nearer in height.
    pub fn floor_of(&self, tile: u32) -> u32 {
        let place = &self.tiling.places[tile as usize];
        let surface = &self.mesh.surfaces[place.surface as usize];
        surface.floor_at(surface.height_at(place.position))
    }

    /// The tile of a recorded person, who may be on a flight that meets their floor.
    pub fn tile_under(&self, floor: u32, place: glam::DVec2) -> Option<u32> {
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
            .map(|triangle| self.tiling.at(triangle, point))
    }
}

/// The density in a row of seats is over its whole pitch, as it is in a design.
fn spread_over_seats(site: &Site, mesh: &Mesh, tiling: &mut Tiling) -> Vec<(u32, f32)> {
    let mut seated = Vec::new();
    for block in &site.blocks {
        for triangle in mesh.inside(block.floor, &block.area) {
            seated.extend(tiling.under(triangle as usize).iter().map(|&tile| (tile, block.spread)));
        }
    }
    seated.sort_by_key(|it| it.0);
    seated.dedup_by_key(|it| it.0);
    for &(tile, spread) in &seated {
        tiling.tiles[tile as usize].wide_area *= spread;
    }
    seated
}

/// A gap that everyone could pass in less time than this holds nobody up for long, s.
const SHORTEST_WAIT: f64 = 6.0;

/// Of each crowd before it is placed, so one with a density counts with all of its area.
fn rough_sizes(spec: &Spec, site: &Site) -> Vec<f64> {
    let whole: f64 = site.floors.iter().map(|floor| floor.walk.unsigned_area()).sum();
    let size = |crowd: &Crowd| {
        let area = crowd.area.as_ref().map_or(whole, |area| site.area([area]).unsigned_area());
        let seats = spec.seats.iter().zip(&site.blocks).find(|(it, _)| Some(&it.name) == crowd.seats.as_ref());
        crowd
            .stated_size()
            .or(seats.map(|(_, block)| block.seats.len()))
            .map_or(crowd.density.unwrap_or(0.0) * area, |size| size as f64)
    };
    spec.crowd.iter().map(size).collect()
}

fn mean_headway(spec: &Spec, sizes: &[f64]) -> f32 {
    if spec.model.motion != MotionKind::SocialForce {
        return 1.0;
    }
    let mut excess = 0.0;
    for (crowd, size) in spec.crowd.iter().zip(sizes) {
        let headway = crowd.attributes().headway;
        excess += size * headway.value.map_or(0.0, |value| value.middle(&headway.allowed) - 1.0);
    }
    (1.0 + excess / sizes.iter().sum::<f64>().max(1.0)) as f32
}

/// The width up to which a gap can hold a queue of so many people, m.
fn widest_bottleneck(people: f64) -> f64 {
    people / SHORTEST_WAIT / f64::from(capacity::of_opening(1.0))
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
