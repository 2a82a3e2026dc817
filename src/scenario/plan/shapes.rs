//! What a plan file gives once it is read: areas, each with its role.

use crate::scenario::layers::Role;
use crate::scenario::sanity;
use crate::scenario::shape::Area;
use geo::Polygon;

/// One thing in a plan file.
pub struct Shape {
    pub role: Role,
    pub name: String,
    pub polygons: Vec<Polygon>,
}

/// What a plan file gives, in metres.
#[derive(Default)]
pub struct Plan {
    pub shapes: Vec<Shape>,
}

impl Plan {
    pub fn add(&mut self, role: Role, polygons: Vec<Polygon>) {
        if !polygons.is_empty() {
            self.shapes.push(Shape { role, name: String::new(), polygons });
        }
    }

    pub fn with(&self, role: Role) -> impl Iterator<Item = &Shape> {
        self.shapes.iter().filter(move |shape| shape.role == role && sanity::has_area(&shape.polygons))
    }

    pub fn polygons(&self, role: Role) -> Vec<Polygon> {
        self.with(role).flat_map(|shape| shape.polygons.clone()).collect()
    }

    pub fn area(&self, role: Role) -> Option<Area> {
        Some(Area(self.polygons(role))).filter(|area| !area.0.is_empty())
    }
}
