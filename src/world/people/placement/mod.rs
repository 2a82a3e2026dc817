//! Where a crowd may be, and the places of people whose positions are given.

mod scatter;
mod seating;

use super::access::{Errand, one_way_door_out_of};
use super::spacing::Spacing;
use crate::error::{Basis, Fault};
use crate::model::records::{ANY_EXIT, BY_LIFT, LARGEST_ON_FOOT, NONE};
use crate::scenario::crowd::{Crowd, Routine};
use crate::scenario::spec::Spec;
use crate::world::goals::Goal;
use crate::world::narrows;
use crate::world::schedule::Access;
use crate::world::terrain::Terrain;
use geo::{Area, BooleanOps, MultiPolygon};
use glam::Vec2;
use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::rc::Rc;

/// People given the same position start this far apart, and then push each other away, m.
const NUDGE: f32 = 0.002;

#[derive(Clone, Copy)]
pub struct Place {
    pub position: Vec2,
    pub height: f32,
    pub triangle: u32,
}

/// Points that fill the plane evenly from the origin outwards, about 1.8 apart.
fn spiral(turn: u32) -> Vec2 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    Vec2::from_angle(turn as f32 * GOLDEN_ANGLE) * (turn as f32).sqrt()
}

/// Where one crowd may be.
struct Ground {
    key: String,
    floor: usize,
    class: usize,
    /// That of getting to their exits.
    leaving: Errand,
    /// For each triangle, whether the crowd's exits can be reached from it. `None` where there are none.
    connected: Option<Rc<Vec<bool>>>,
}

pub struct Placer<'a> {
    spec: &'a Spec,
    terrain: &'a Terrain,
    warnings: &'a mut Vec<String>,
    standing: Spacing,
    repeats: HashMap<(usize, [i32; 2]), u32>,
    connections: HashMap<Errand, Rc<Vec<bool>>>,
}

impl<'a> Placer<'a> {
    pub fn new(spec: &'a Spec, terrain: &'a Terrain, warnings: &'a mut Vec<String>) -> Self {
        Self {
            spec,
            terrain,
            warnings,
            standing: Spacing::new(terrain.largest_person),
            repeats: HashMap::new(),
            connections: HashMap::new(),
        }
    }

    fn connected(&mut self, errand: &Errand) -> Rc<Vec<bool>> {
        let find = || Rc::new(errand.connected(self.spec, self.terrain));
        self.connections.entry(errand.clone()).or_insert_with(find).clone()
    }

    fn ground(&mut self, index: usize, crowd: &Crowd) -> Result<Ground, Fault> {
        let key = format!("crowd.{index}");
        let floor = self.spec.floor_number(&crowd.floor, format_args!("{key}.floor"))?;
        let class = self.terrain.class_of(crowd.attributes().radius.bounds().1);
        let itinerary = &self.terrain.goals.itineraries[index];
        let exits = itinerary.exits.iter().copied().chain([itinerary.exit_of(0)]);
        let mut goals: BTreeSet<u32> = exits.map(|goal| if goal == NONE { ANY_EXIT } else { goal }).collect();
        let refuge = self.terrain.goals.number(Goal::AnyRefuge);
        if refuge != NONE {
            goals.insert(refuge);
        }
        let leaving = Errand { class, uses: crowd.means(), goals, in_the_end: false, both_ways: false };
        let connected = (!self.spec.exit.is_empty()).then(|| self.connected(&leaving));
        Ok(Ground { key, floor, class, leaving, connected })
    }

    fn area(&self, ground: &Ground, crowd: &Crowd) -> Result<MultiPolygon, Fault> {
        let site = &self.terrain.site;
        let walk = &self.terrain.site.rooms(ground.floor);
        let area = crowd.area.as_ref().map_or_else(|| walk.clone(), |area| site.area([area]).intersection(walk));
        if area.unsigned_area() < 1e-6 {
            return Err(site.off_the_floor(format!("{}.area", ground.key), "it"));
        }
        Ok(area)
    }

    pub fn count(&mut self, index: usize, crowd: &Crowd) -> Result<usize, Fault> {
        if crowd.seats.is_some() && crowd.count.is_none() {
            let ground = self.ground(index, crowd)?;
            return Ok(self.free_seats(&ground, crowd)?.len());
        }
        let Some(density) = crowd.density else { return Ok(crowd.stated_size().unwrap_or(0)) };
        let ground = self.ground(index, crowd)?;
        Ok((density * self.area(&ground, crowd)?.unsigned_area()).round() as usize)
    }

    /// The cure, if only one-way doors keep someone in a triangle from leaving.
    fn cure_of_one_way(&self, ground: &Ground, triangle: u32) -> Option<String> {
        let connected = self.connections.get(&ground.leaving)?;
        let door = one_way_door_out_of(connected, self.spec, self.terrain)?;
        let without_them = Errand { both_ways: true, ..ground.leaving.clone() }.connected(self.spec, self.terrain);
        let [as_it_is, otherwise] = [&connected[..], &without_them].map(|it| self.leads_on(triangle, ground.class, it));
        (otherwise && !as_it_is).then(|| {
            format!("door `{door}` is `one_way` against them, so swap the ends of its `line` or open another way")
        })
    }

    fn cure_of_small_car(&self, ground: &Ground) -> Option<String> {
        let is_broad = self.terrain.class_radii[ground.class] > LARGEST_ON_FOOT.into();
        let lift = self.spec.lift.iter().find(|lift| lift.wheelchair_places > lift.capacity)?;
        (is_broad && ground.leaving.uses & BY_LIFT != 0)
            .then(|| format!("{}; raise its `capacity`", lift.lack_of_room()))
    }

    /// A crowd that means to leave and cannot is a mistake; one that stays put may be meant so. Some of it is in `triangle`.
    fn cut_off(&mut self, ground: &Ground, crowd: &Crowd, triangle: u32) -> Result<(), Fault> {
        let target = crowd
            .exit
            .as_ref()
            .and_then(|names| names.all().first())
            .map(|exit| format!("no way to its exit `{exit}`"))
            .unwrap_or(if crowd.knows.is_empty() { "no exit" } else { "no exit that it `knows`" }.into());
        let width = narrows::least_width(self.terrain.class_radii[ground.class]);
        let by_any_means = self.connected(&Errand { uses: u32::MAX, ..ground.leaving.clone() });
        let floor_is_connected = |connected: &[bool]| {
            self.terrain
                .mesh
                .triangles
                .iter()
                .zip(connected)
                .any(|(it, &connected)| connected && it.surface as usize == ground.floor)
        };
        let is_for_want_of_means =
            floor_is_connected(&by_any_means) && !floor_is_connected(&self.connections[&ground.leaving]);
        let cure = if let Some(cure) = self.cure_of_one_way(ground, triangle) {
            cure
        } else if let Some(cure) = self.cure_of_small_car(ground) {
            cure
        } else if is_for_want_of_means {
            "add a way between floors that it `uses`, or a [[refuge]]".into()
        } else {
            format!("open a way at least {width:.2} m wide")
        };
        let has_floors = self.terrain.site.storeys > 1;
        let from =
            if has_floors { format!(" from floor `{}`", self.spec.floor_name(ground.floor)) } else { String::new() };
        let message = format!("crowd `{}` can reach {target}{from}; {cure}, or move the crowd", crowd.name);
        if crowd.routine == Routine::Leave {
            let fault = Fault::at(&ground.key, message).judged_by(Basis::Ways);
            let place = self.terrain.site.in_plan(self.terrain.mesh.triangles[triangle as usize].centre());
            return Err(if crowd.area.is_some() { fault } else { fault.near(ground.floor, place) });
        }
        self.warnings.push(message);
        Ok(())
    }

    /// Those of `places` from which an errand cannot be run.
    fn stranded(&mut self, errand: &Errand, places: &[Place]) -> Vec<Place> {
        let connected = self.connected(errand);
        places.iter().copied().filter(|place| !self.leads_on(place.triangle, errand.class, &connected)).collect()
    }

    /// Finds the waypoints and exits that some of a crowd cannot reach, now or once gates have closed.
    fn check_itinerary(&mut self, index: usize, ground: &Ground, crowd: &Crowd, places: &[Place]) -> Result<(), Fault> {
        let gates_close = self.terrain.schedule.access(u32::MAX).contains(&Access::ClosedForGood);
        let some = |stranded: &[Place], site: &crate::world::site::Site| {
            let who = if stranded.len() == places.len() { "" } else { "part of " };
            format!("{who}crowd `{}`, as at {},", crowd.name, site.describe(stranded[0].position))
        };
        let site = &self.terrain.site;
        let closed = "once the doors and exits that close for good have done so";
        for &(goal, _) in self.terrain.goals.itineraries[index].via.iter().flatten() {
            let name = self.terrain.goals.list[goal as usize].waypoints_in_words(self.spec);
            let errand = Errand { goals: [goal].into(), ..ground.leaving.clone() };
            let stranded = self.stranded(&errand, places);
            if !places.is_empty() && stranded.len() == places.len() {
                return Err(Fault::at(
                    format!("{}.via", ground.key),
                    format!("the crowd cannot reach waypoint {name}; open a way to it, or move it"),
                )
                .judged_by(Basis::Ways));
            }
            if !stranded.is_empty() {
                self.warnings
                    .push(format!("{} cannot reach waypoint {name}, and goes on without it", some(&stranded, site)));
            } else if gates_close
                && let stranded @ [_, ..] = &self.stranded(&Errand { in_the_end: true, ..errand }, places)[..]
            {
                self.warnings.push(format!("{} cannot reach waypoint {name} {closed}", some(stranded, site)));
            }
        }
        if gates_close && ground.connected.is_some() {
            let mut errand = Errand { in_the_end: true, ..ground.leaving.clone() };
            errand.goals.insert(ANY_EXIT);
            if let stranded @ [_, ..] = &self.stranded(&errand, places)[..] {
                self.warnings.push(format!("{} has no way out {closed}", some(stranded, site)));
            }
        }
        Ok(())
    }

    pub fn given(&mut self, index: usize, crowd: &Crowd) -> Result<Option<Vec<Place>>, Fault> {
        let Some(positions) = &crowd.positions else { return Ok(None) };
        let ground = self.ground(index, crowd)?;
        let site = &self.terrain.site;
        let mut places = Vec::new();
        for (number, position) in positions.iter().enumerate() {
            let point = site.point(position.0).as_vec2();
            let place = self.at_or_beside(
                ground.floor,
                crowd.leeway.and_then(|leeway| self.nearest_room(&ground, point, leeway as f32)).unwrap_or(point),
            );
            places.push(place.ok_or_else(|| {
                site.off_the_floor(
                    format!("{}.positions.{number}", ground.key),
                    &format!("({}, {})", position.0.x, position.0.y),
                )
                .near(ground.floor, position.0)
            })?);
        }
        if let Some(connected) = &ground.connected {
            let stuck: Vec<&Place> =
                places.iter().filter(|place| !self.leads_on(place.triangle, ground.class, connected)).collect();
            match stuck.first() {
                Some(first) if stuck.len() == places.len() => self.cut_off(&ground, crowd, first.triangle)?,
                Some(first) => self.warnings.push(format!(
                    "{} of crowd `{}` can reach no exit, the first at {}",
                    stuck.len(),
                    crowd.name,
                    site.describe(first.position)
                )),
                None => {}
            }
        }
        self.check_itinerary(index, &ground, crowd, &places)?;
        if !crowd.is_source() {
            for place in &places {
                self.standing.add(ground.floor, place.position, crowd.attributes().radius.bounds().1 as f32)
            }
        }
        Ok(Some(places))
    }

    /// The nearest place within `leeway` that has room, on a spiral with a point for each 4 cm².
    fn nearest_room(&self, ground: &Ground, point: Vec2, leeway: f32) -> Option<Vec2> {
        let mesh = &self.terrain.mesh;
        let mut near = (0..)
            .map(|turn| spiral(turn) * 0.011)
            .take_while(|offset| offset.length() <= leeway)
            .map(|offset| point + offset);
        near.find(|&place| {
            mesh.locate(ground.floor as u32, place).is_some_and(|triangle| mesh.has_room(triangle, ground.class))
        })
    }

    /// The place itself, unless it is taken or exactly on a wall: then the next free one on a spiral.
    fn at_or_beside(&mut self, floor: usize, point: Vec2) -> Option<Place> {
        let mesh = &self.terrain.mesh;
        let key = (floor, (point / NUDGE).round().as_ivec2().to_array());
        let first = self.repeats.get(&key).copied().unwrap_or(0);
        let clear = |position: Vec2| {
            let triangle = mesh.locate(floor as u32, position)?;
            let walls = mesh.triangles[triangle as usize].first_wall..mesh.triangles[triangle as usize].last_wall;
            let touches =
                |wall: &crate::world::records::Wall| wall.gate == NONE && wall.distance_to(position) < NUDGE / 4.0;
            (!self.terrain.walls.listed(walls).any(touches)).then(|| self.place(floor, position, triangle))
        };
        let (turn, place) = (first..first + 12).find_map(|turn| Some((turn, clear(point + spiral(turn) * NUDGE)?)))?;
        self.repeats.insert(key, turn + 1);
        Some(place)
    }

    fn place(&self, floor: usize, position: Vec2, triangle: u32) -> Place {
        Place { position, height: self.terrain.site.floors[floor].elevation, triangle }
    }

    /// Whether the nearest floor with room for the class is connected.
    fn leads_on(&self, from: u32, class: usize, connected: &[bool]) -> bool {
        let mesh = &self.terrain.mesh;
        let mut open = VecDeque::from([from]);
        let mut seen = HashSet::new();
        while let Some(triangle) = open.pop_front() {
            if mesh.has_room(triangle, class) {
                return connected[triangle as usize];
            }
            open.extend(
                mesh.triangles[triangle as usize]
                    .neighbours()
                    .into_iter()
                    .filter(|&next| next != NONE && seen.insert(next)),
            );
        }
        false
    }
}
