//! Lifts: their shafts, the sills where people wait for them, and their stops.

use super::building::parts::{Hoistway, Shaft};
use super::building::shaft::outward;
use super::marks::Marks;
use super::mesh::Mesh;
use super::polygons::{direction, middle, vector};
use super::records::{Lift, Stop};
use super::site::Site;
use crate::error::Fault;
use crate::scenario::building;
use crate::scenario::spec::Spec;
use geo::CoordsIter;
use glam::DVec2;

/// Riders are set down this far from the wall, m.
const SET_DOWN: f64 = 0.5;
/// In the car they keep this far from its walls, m.
const MARGIN: f64 = 0.1;

/// The car is a piece of each floor, with no way into it. Riders are carried there.
pub fn add_hoistway(index: usize, lift: &building::Lift, spec: &Spec, site: &mut Site) -> Result<(), Fault> {
    let shaft = Shaft::of(format!("lift.{index}"), &lift.from, &lift.to, &lift.area, spec, site)?;
    let door = shaft.door("door", lift.door, site)?;
    let key = format!("lift.{index}.stops");
    let stops = lift.stops.as_ref().map_or(Ok(shaft.floors.clone()), |stops| spec.floor_numbers(stops, &key))?;
    if let Some(&floor) = stops.iter().find(|floor| !shaft.floors.contains(floor)) {
        let message =
            format!("the lift does not pass `{}`; name floors between `from` and `to`", spec.floor_name(floor));
        return Err(Fault::at(key, message));
    }
    let mut served = Vec::new();
    for &floor in &shaft.floors {
        shaft.cut_out_of(&mut site.floors[floor]);
        if floor == shaft.floors[0] || stops.contains(&floor) {
            served.push((floor, shaft.depth_of_doorway(door, floor, spec, site)?));
        }
        site.floors[floor].add(&shaft.inside);
    }
    site.hoistways.push(Hoistway { shaft, door, served });
    Ok(())
}

#[derive(Clone, Default)]
pub struct Lifts {
    pub list: Vec<Lift>,
    pub stops: Vec<Stop>,
    pub cars: u32,
}

impl Lifts {
    pub fn of(spec: &Spec, site: &Site, mesh: &Mesh, marks: &Marks) -> Result<Self, Fault> {
        let mut lifts = Self::default();
        for (index, (lift, Hoistway { shaft, door, served })) in spec.lift.iter().zip(&site.hoistways).enumerate() {
            let blocked = |floor: usize| {
                let message = format!(
                    "on `{}` there is no room before it, so nobody can reach the lift; keep 1 m of floor free",
                    spec.floor_name(floor)
                );
                Fault::at(format!("lift.{index}.door"), message)
            };
            let has_room = |triangle: &u32| mesh.has_room(*triangle, 0);
            if let Some(sill) =
                marks.sills.iter().find(|it| it.lift == index && !it.mark.triangles.iter().any(has_room))
            {
                return Err(blocked(sill.mark.floor));
            }
            let (home, wall) = served[0];
            let sill = (middle(*door) + outward(*door) * (wall + SET_DOWN)).as_vec2();
            let sill_triangle = mesh.locate(home as u32, sill).filter(has_room).ok_or_else(|| blocked(home))?;
            let reach = |axis: DVec2| {
                let furthest =
                    shaft.inside.coords_iter().map(|it| (vector(it) - shaft.centre).dot(axis)).fold(0.0, f64::max);
                (axis * (furthest - MARGIN).max(0.0)).as_vec2()
            };
            lifts.list.push(Lift {
                door: middle(*door).as_vec2(),
                sill,
                centre: shaft.centre.as_vec2(),
                along: reach(direction(*door)),
                across: reach(outward(*door)),
                sill_triangle,
                gate: marks.lift_gates.start + index as u32,
                first_stop: lifts.stops.len() as u32,
                stops: shaft.floors.len() as u32,
                first_car: lifts.cars,
                cars: lift.cars,
                capacity: lift.capacity,
                wheelchair_places: lift.wheelchair_places,
                speed: lift.speed as f32,
                acceleration: lift.acceleration as f32,
                door_time: lift.door_time as f32,
                transfer_time: lift.transfer_time as f32,
            });
            lifts.cars += lift.cars;
            for &floor in &shaft.floors {
                let triangle = mesh.locate_near(floor as u32, shaft.centre.as_vec2()).ok_or_else(|| blocked(floor))?;
                lifts.stops.push(Stop { height: site.floors[floor].elevation, triangle });
            }
        }
        Ok(lifts)
    }

    /// From the floor that a lift brings people to, m.
    pub fn distance_to(&self, lift: usize, stop: u32) -> f32 {
        (self.stops[stop as usize].height - self.stops[self.list[lift].first_stop as usize].height).abs()
    }
}
