//! Entities that are made of faces. Each covers what its faces cover, seen from above.

use super::drawn::Drawn;
use super::records::{Tag, Tags};
use crate::scenario::plan::drawing::Form;
use crate::scenario::plan::geometry::{self, length_of};
use geo::Area;
use glam::{DVec2, DVec3};

type InPlan<'a> = &'a dyn Fn(DVec3) -> DVec2;

/// In a polyface mesh, a record with this flag is a vertex, and any other a face.
const IS_VERTEX: u32 = 64;

/// An upright face is a line. It is left out where a level one covers it, as a solid's top covers its sides.
pub fn of_faces(faces: impl IntoIterator<Item = Vec<DVec2>>) -> Drawn {
    let (mut level, mut upright) = (Vec::new(), Vec::new());
    for face in faces.into_iter().filter(|face| face.len() >= 2) {
        if !geometry::are_finite(&face) {
            return Form::Line(face).into();
        }
        let polygon = geometry::polygon(&face);
        if polygon.unsigned_area() > 1e-9 * length_of(&face).powi(2) {
            level.push(polygon);
        } else {
            upright.push(ends_of(&face));
        }
    }
    let area = geometry::union(level);
    let region = geometry::Outlines::of(&area.0);
    upright.retain(|line| !region.is_near(line[0].midpoint(line[1]), 1e-6 * length_of(line)));
    let fills = area.into_iter().map(|part| Form::Fill(vec![part]));
    Drawn { forms: fills.chain(upright.into_iter().map(Form::Line)).collect(), ..Default::default() }
}

fn ends_of(in_line: &[DVec2]) -> Vec<DVec2> {
    let furthest_from = |from: DVec2| {
        in_line.iter().copied().max_by(|a, b| a.distance(from).total_cmp(&b.distance(from))).unwrap_or(from)
    };
    let end = furthest_from(in_line[0]);
    vec![furthest_from(end), end]
}

/// A MESH, by its control faces. `None` if a face names a vertex that is not there.
pub fn subdivision(tags: &[Tag], in_plan: InPlan) -> Option<Drawn> {
    let vertices: Vec<DVec2> = tags.parts(92).next()?.points(10).into_iter().map(in_plan).collect();
    let list = tags.parts(93).next()?[1..].split(|tag| tag.0 != 90).next()?;
    let mut numbers = list.numbers(90);
    let mut faces = Vec::new();
    while let Some(corners) = numbers.next() {
        let face = numbers.by_ref().take(corners as usize).map(|index| vertices.get(index as usize).copied());
        faces.push(face.collect::<Option<Vec<_>>>()?);
    }
    (!faces.is_empty()).then(|| of_faces(faces))
}

pub fn polyface<'r, 'a: 'r>(records: impl Iterator<Item = &'r [Tag<'a>]> + Clone, in_plan: InPlan) -> Option<Drawn> {
    let vertices: Vec<DVec2> =
        records.clone().filter(|it| it.has_flag(70, IS_VERTEX)).map(|it| in_plan(it.point(10))).collect();
    let mut faces = Vec::new();
    for face in records.filter(|it| !it.has_flag(70, IS_VERTEX)) {
        // They count from 1, and are negative before an edge that is not shown.
        let numbers = (71..=74).map(|code| face.number(code, 0.0).abs() as usize).filter(|&number| number > 0);
        faces.push(numbers.map(|number| vertices.get(number - 1).copied()).collect::<Option<Vec<_>>>()?);
    }
    (!faces.is_empty()).then(|| of_faces(faces))
}

/// A polygon mesh: rows of vertices, which may close in either direction.
pub fn grid<'r, 'a: 'r>(tags: &[Tag], records: impl Iterator<Item = &'r [Tag<'a>]>, in_plan: InPlan) -> Option<Drawn> {
    let vertices: Vec<DVec2> = records.map(|it| in_plan(it.point(10))).collect();
    let sizes = |codes: [i32; 2]| codes.map(|code| tags.number(code, 0.0) as usize);
    // A mesh that was smoothed has other numbers of them.
    let [rows, columns] =
        [sizes([71, 72]), sizes([73, 74])].into_iter().find(|it| it[0].checked_mul(it[1]) == Some(vertices.len()))?;
    (rows.min(columns) >= 2).then_some(())?;
    let mut faces = Vec::new();
    for row in 0..rows - usize::from(!tags.has_flag(70, 1)) {
        for column in 0..columns - usize::from(!tags.has_flag(70, 32)) {
            let corner =
                |(down, across): (usize, usize)| vertices[(row + down) % rows * columns + (column + across) % columns];
            faces.push([(0, 0), (0, 1), (1, 1), (1, 0)].map(corner).into());
        }
    }
    Some(of_faces(faces))
}

/// An MLINE is a wall from its leftmost line to its rightmost.
pub fn multiline(tags: &[Tag], in_plan: InPlan) -> Drawn {
    let across = |vertex: &[Tag]| {
        let offsets = || vertex.parts(74).map(|line| line.number(41, 0.0));
        let [least, most] = [offsets().reduce(f64::min), offsets().reduce(f64::max)];
        [least, most].map(|offset| in_plan(vertex.point(11) + vertex.point(13) * offset.unwrap_or(0.0)))
    };
    let mut joints: Vec<[DVec2; 2]> = tags.parts(11).map(across).collect();
    if tags.has_flag(71, 2) {
        joints.extend(joints.first().copied());
    }
    of_faces(joints.windows(2).map(|pair| vec![pair[0][0], pair[1][0], pair[1][1], pair[0][1]]))
}
