//! Scatters a crowd over its area without overlap, where it can get out from.

use super::{Ground, Place, Placer};
use crate::error::Fault;
use crate::model::records::NONE;
use crate::scenario::crowd::Crowd;
use crate::scenario::value::Value;
use crate::world::people::parties;
use crate::world::people::spacing::Spacing;
use crate::world::people::traits::Draws;
use crate::world::polygons::{ROW_HEIGHT, Region, lattice, spans};
use geo::{Area, BoundingRect, Euclidean, Length, MultiPolygon};
use glam::{DVec2, Vec2};
use rand::RngExt;
use rand::seq::SliceRandom;

/// In a crowd too dense to scatter, centres come this close, as a share of two radii.
const TIGHT: f32 = 0.9;
/// They come closer still, down to this share, for as long as each has the square of this many radii: 10 people/m².
const TIGHTEST: f32 = 0.7;
const LEAST_ROOM: f64 = 2.49;
/// A party starts within this many radii of its first member, times the root of its size, where there is room.
const BESIDE: f64 = 1.8;

impl Placer<'_> {
    /// One place for each of `radii`, or for a source as many spots as fit. May reorder `radii`.
    pub fn scatter(&mut self, draws: &Draws, radii: &mut [f32]) -> Result<Vec<Place>, Fault> {
        let crowd = draws.crowd;
        let mut ground = self.ground(draws.index, draws.crowd)?;
        let area = self.area(&ground, crowd)?;
        if radii.is_empty() {
            return Ok(Vec::new());
        }
        let mut places = if crowd.seats.is_some() {
            self.seat(&ground, draws, radii)?
        } else if crowd.is_source() {
            self.check_way_out(&mut ground, crowd, &area)?;
            self.spots(&ground, &area, draws)?
        } else {
            self.check_way_out(&mut ground, crowd, &area)?;
            self.fill(&ground, &area, draws, radii)?
        };
        self.check_itinerary(draws.index, &ground, crowd, &places)?;
        if !crowd.is_source() && draws.parties.is_empty() && !matches!(crowd.radius, Some(Value::Each(_))) {
            // Neighbours get near ids, which keeps their records near in memory.
            let mut pairs: Vec<(Place, f32)> = places.into_iter().zip(radii.iter().copied()).collect();
            pairs.sort_by_key(|(place, _)| ((place.position.y / 2.0).floor() as i32, (place.position.x * 1e3) as i32));
            for (radius, pair) in radii.iter_mut().zip(&pairs) {
                *radius = pair.1;
            }
            places = pairs.into_iter().map(|(place, _)| place).collect();
        }
        Ok(places)
    }

    fn check_way_out(&mut self, ground: &mut Ground, crowd: &Crowd, area: &MultiPolygon) -> Result<(), Fault> {
        let (Some(connected), mesh) = (ground.connected.clone(), &self.terrain.mesh) else { return Ok(()) };
        let mut triangles = mesh.inside(ground.floor, area);
        triangles.extend(
            geo::InteriorPoint::interior_point(area)
                .and_then(|point| mesh.locate(ground.floor as u32, Vec2::new(point.x() as f32, point.y() as f32))),
        );
        let (open, shut): (Vec<u32>, Vec<u32>) =
            triangles.into_iter().filter(|&it| mesh.has_room(it, ground.class)).partition(|&it| connected[it as usize]);
        let shut_area: f32 = shut.iter().map(|&it| mesh.triangles[it as usize].area()).sum();
        if open.is_empty() && !shut.is_empty() {
            ground.connected = None;
            self.cut_off(ground, crowd, shut[0])?;
        } else if shut_area > 0.5 {
            let mut near = self.terrain.site.describe(mesh.triangles[shut[0] as usize].centre());
            if self.terrain.site.storeys > 1 {
                near += &format!(" on floor `{}`", self.spec.floor_name(ground.floor));
            }
            self.warnings.push(format!(
                "{shut_area:.0} m² of the area of crowd `{}`, near {near}, lead to no exit; nobody was placed there",
                crowd.name
            ));
        }
        Ok(())
    }

    pub(super) fn usable(&self, ground: &Ground, point: DVec2) -> Option<Place> {
        let mesh = &self.terrain.mesh;
        let position = point.as_vec2();
        let triangle = mesh.locate(ground.floor as u32, position)?;
        let connected = ground.connected.as_ref().is_none_or(|connected| connected[triangle as usize]);
        (connected && mesh.has_room(triangle, ground.class) && mesh.triangles[triangle as usize].threshold == NONE)
            .then(|| self.place(ground.floor, position, triangle))
    }

    /// Random places that do not overlap. It stops early once they are hard to find.
    fn throw_darts(
        &self,
        ground: &Ground,
        area: &MultiPolygon,
        draws: &Draws,
        radii: impl Iterator<Item = f32>,
        taken: &mut Spacing,
    ) -> Vec<Place> {
        let height = area.bounding_rect().map_or(1.0, |bounds| bounds.height());
        let row = height / 2000.0;
        let region = Region::of(area);
        let mut random = draws.stream("places");
        let spans = spans(area, row);
        let mut ends = Vec::new();
        let mut total = 0.0;
        for span in &spans {
            total = total + span.right - span.left;
            ends.push(total);
        }
        if ends.is_empty() {
            return Vec::new();
        }
        let mut tries_left = 20_000;
        let (mut places, mut parties): (Vec<Place>, _) = (Vec::new(), draws.parties.iter().peekable());
        'people: for radius in radii {
            parties.next_if(|party| party.end == places.len());
            let party = parties.peek().filter(|party| party.start < places.len() && !draws.crowd.is_source());
            let companion =
                party.map(|party| (places[party.start], BESIDE * f64::from(radius) * (party.len() as f64).sqrt()));
            tries_left += 12;
            for attempt in 0.. {
                if tries_left == 0 {
                    break 'people;
                }
                tries_left -= 1;
                let along = random.random::<f64>() * total;
                let index = ends.partition_point(|&end| end < along).min(spans.len() - 1);
                let mut point = DVec2::new(
                    spans[index].right - (ends[index] - along),
                    (spans[index].row as f64 + random.random::<f64>() - 0.5) * row,
                );
                if let Some((first, reach)) = companion {
                    let offset = DVec2::new(random.random(), random.random()) * 2.0 - 1.0;
                    point = first.position.as_dvec2() + offset * reach * (1.0 + 0.05 * f64::from(attempt));
                }
                if taken.is_free(ground.floor, point.as_vec2(), radius, 1.0)
                    && region.holds(point)
                    && let Some(place) = self.usable(ground, point)
                    && companion
                        .is_none_or(|(first, _)| self.terrain.mesh.is_straight_walk(first.triangle, place.triangle))
                {
                    taken.add(ground.floor, place.position, radius);
                    places.push(place);
                    break;
                }
            }
        }
        places
    }

    fn spots(&self, ground: &Ground, area: &MultiPolygon, draws: &Draws) -> Result<Vec<Place>, Fault> {
        let radii = std::iter::repeat_n(draws.crowd.attributes().radius.bounds().1 as f32, draws.count);
        let mut spots = self.throw_darts(ground, area, draws, radii, &mut Spacing::new(self.terrain.largest_person));
        if spots.is_empty() {
            return Err(Fault::at(
                format!("{}.area", ground.key),
                "it has no room for one person clear of walls and exits; enlarge or move it",
            ));
        }
        if spots.len() == draws.count {
            parties::gather(&mut spots, &draws.parties);
        }
        Ok(spots)
    }

    fn fill(
        &mut self,
        ground: &Ground,
        area: &MultiPolygon,
        draws: &Draws,
        radii: &[f32],
    ) -> Result<Vec<Place>, Fault> {
        let radius = (radii.iter().map(|&radius| f64::from(radius)).sum::<f64>() / radii.len() as f64) as f32;
        let size = area.unsigned_area();
        let pressed = (size / (LEAST_ROOM * f64::from(radius * radius))).round() as usize;
        let share = if radii.len() <= pressed { TIGHTEST } else { TIGHT };
        let (tight, tightest) = (f64::from(2.0 * radius * TIGHT), f64::from(2.0 * radius * share));
        let too_many = |found: usize| {
            let most = if radii.len() <= pressed { found } else { found.max(pressed) };
            let key = format!("{}.{}", ground.key, if draws.crowd.density.is_some() { "density" } else { "count" });
            let message = format!(
                "{} people of radius {radius:.2} m cannot fit in {size:.1} m², which hold about {most}",
                radii.len()
            );
            Fault::at(key, format!("{message}; use fewer, enlarge the area, or let them enter over time with `rate`"))
        };
        let outline: f64 = area.iter().map(|polygon| Euclidean.length(polygon.exterior())).sum();
        let packed = size / (ROW_HEIGHT * tightest * tightest);
        if radii.len() as f64 > (packed + outline / tightest + 1.0).max(1e4) {
            return Err(too_many(packed as usize));
        }

        let mut standing = std::mem::replace(&mut self.standing, Spacing::new(1.0));
        let before = standing.len();
        let mut places = self.throw_darts(ground, area, draws, radii.iter().copied(), &mut standing);
        if places.len() < radii.len() {
            standing.truncate(before);
            let mut spacing = (size / (ROW_HEIGHT * radii.len() as f64)).sqrt().clamp(tightest, 1.5 * tight);
            loop {
                let apart = (spacing as f32 / (2.0 * radius)).min(TIGHT);
                let free = lattice(area, spacing)
                    .filter(|point| standing.is_free(ground.floor, point.as_vec2(), radius, apart));
                places = free.filter_map(|point| self.usable(ground, point)).collect();
                match places.len() {
                    found if found >= radii.len() => break,
                    found if spacing <= tightest => return Err(too_many(found)),
                    found => spacing = (spacing * (found as f64 / radii.len() as f64).sqrt().min(0.99)).max(tightest),
                }
            }
            places.shuffle(&mut draws.stream("lattice"));
            places.truncate(radii.len());
            parties::gather(&mut places, &draws.parties);
            for (place, &radius) in places.iter().zip(radii) {
                standing.add(ground.floor, place.position, radius);
            }
        }
        self.standing = standing;
        Ok(places)
    }
}
