//! Halls and towers to order, for the tests of which way people take.

use crate::support::*;
use serde_json::Value;

/// A way out of a hall: in which wall, anticlockwise from the bottom one; at what share of that wall; and how wide.
#[derive(Debug, Clone, Copy)]
pub struct Opening {
    pub wall: usize,
    pub at: f64,
    pub width: f64,
}

#[derive(Debug, Clone)]
pub struct Hall {
    pub size: [f64; 2],
    pub people: usize,
    pub openings: Vec<Opening>,
    /// Whether they are stairs down, and not doorways.
    pub has_stairs: bool,
    /// How far into its passage of 1.5 m each exit begins.
    pub edge: f64,
    /// The whole plan is mirrored, turned by this many radians and shifted.
    pub is_mirrored: bool,
    pub angle: f64,
    pub shift: [f64; 2],
}

impl Hall {
    pub fn new(size: [f64; 2], people: usize, openings: Vec<Opening>) -> Self {
        Self { size, people, openings, has_stairs: false, edge: 0.5, is_mirrored: false, angle: 0.0, shift: [0.0; 2] }
    }

    fn points(&self, points: &[[f64; 2]]) -> String {
        let placed = points.iter().map(|&[x, y]| {
            let (x, (sin, cos)) = (if self.is_mirrored { -x } else { x }, self.angle.sin_cos());
            format!("{} {}", x * cos - y * sin + self.shift[0], x * sin + y * cos + self.shift[1])
        });
        placed.collect::<Vec<_>>().join(", ")
    }

    /// The two sides of an opening, this far outside its wall.
    fn sides(&self, opening: &Opening, out: f64) -> [[f64; 2]; 2] {
        let [width, height] = self.size;
        [-0.5, 0.5].map(|side| {
            let along = opening.at * self.size[opening.wall % 2] + side * opening.width;
            [[along, -out], [width + out, along], [along, height + out], [-out, along]][opening.wall]
        })
    }

    fn passage(&self, opening: &Opening, from: f64, to: f64) -> String {
        let ([a, b], [d, c]) = (self.sides(opening, from), self.sides(opening, to));
        format!("(({}))", self.points(&[a, b, c, d, a]))
    }

    pub fn scenario(&self) -> String {
        let [width, height] = self.size;
        let room =
            format!("(({}))", self.points(&[[0.0, 0.0], [width, 0.0], [width, height], [0.0, height], [0.0, 0.0]]));
        let passages = |from: f64, to: f64| {
            self.openings.iter().map(|it| self.passage(it, from, to)).collect::<Vec<_>>().join(", ")
        };
        let mut text = format!(
            "model.emotion = 'none'\nduration = 900\n[[crowd]]\nfloor = 'hall'\ncount = {}\narea = 'POLYGON {room}'\n",
            self.people
        );
        let start = if self.has_stairs { 4.0 } else { 0.0 };
        if self.has_stairs {
            text += &format!("[[floor]]\nwalkable = 'MULTIPOLYGON ({})'\n", passages(start, start + 1.5));
            text += &format!("[[floor]]\nname = 'hall'\nelevation = 2.5\nwalkable = 'POLYGON {room}'\n");
        } else {
            text += &format!("[[floor]]\nname = 'hall'\nwalkable = 'MULTIPOLYGON ({room}, {})'\n", passages(0.0, 1.5));
        }
        for opening in &self.openings {
            text += &format!("[[exit]]\narea = 'POLYGON {}'\n", self.passage(opening, start + self.edge, start + 1.5));
            if self.has_stairs {
                let [top, foot] = [0.0, start].map(|out| self.points(&self.sides(opening, out)));
                text += &format!(
                    "[[stair]]\nfrom = 1\nto = 0\nstart = 'LINESTRING ({top})'\nend = 'LINESTRING ({foot})'\n"
                );
            }
        }
        text
    }

    pub fn mean(&self, column: &str, seeds: u32) -> f64 {
        mean_of(&self.scenario(), column, seeds)
    }
}

/// The mean of a column of `runs.csv`. Everyone must get out, and nothing may be warned of.
#[track_caller]
pub fn mean_of(scenario: &str, column: &str, seeds: u32) -> f64 {
    let desk = Desk::with(scenario);
    desk.ok(&format!("sweep s.toml --out sweep --seeds {seeds} --backend cpu"));
    for run in desk.csv("sweep/runs.csv") {
        assert!(run["remaining"] == "0" && run["warnings"].is_empty(), "{}\n{scenario}", run["warnings"]);
    }
    desk.column("sweep/runs.csv", column).iter().sum::<f64>() / f64::from(seeds)
}

/// Storeys of 30 × 12 m, with a U-shaped stairwell of these widths at the west end and at the east end. Everyone starts
/// in the western half.
pub fn tower(storeys: u32, people_a_storey: u32, widths: [f64; 2]) -> String {
    let mut text = "model.emotion = 'none'\nfps = 0.5\n".to_string();
    let x = |well: usize, out: f64| if well == 0 { -out } else { 30.0 + out };
    let part = |well: usize, [from, bottom, to, top]: [f64; 4]| {
        [x(well, from).min(x(well, to)), bottom, x(well, from).max(x(well, to)), top]
    };
    for storey in 0..=storeys {
        let mut floor = if storey > 0 { vec![[0.0, 0.0, 30.0, 12.0]] } else { Vec::new() };
        for (well, width) in widths.into_iter().enumerate() {
            floor.push(part(well, [0.2, 4.0, 0.4 + width, 4.2 + 2.0 * width]));
            floor.push(part(well, if storey > 0 { [0.0, 4.6, 0.2, 5.6] } else { [0.3, 2.5, 0.3 + width, 4.0] }));
        }
        text += &format!(
            "[[floor]]\nname = 'L{storey}'\nelevation = {}\nwalkable = {}\n",
            3.6 * f64::from(storey),
            boxes(&floor)
        );
    }
    for (well, width) in widths.into_iter().enumerate() {
        text += &format!("[[exit]]\nfloor = 'L0'\narea = {}\n", boxes(&[part(well, [0.3, 2.5, 0.3 + width, 3.0])]));
        for storey in 1..=storeys {
            let (landing, elevation) = (format!("'{well}-{storey}'"), 3.6 * f64::from(storey) - 1.8);
            let area = boxes(&[part(well, [3.2 + width, 4.0, 3.2 + 2.0 * width, 4.2 + 2.0 * width])]);
            let edge = |out: f64, y: f64| format!("'LINESTRING ({0} {y}, {0} {1})'", x(well, out + width), y + width);
            text += &format!("[[floor]]\nname = {landing}\nelevation = {elevation}\nwalkable = {area}\n");
            text += &format!(
                "[[stair]]\nfrom = 'L{storey}'\nto = {landing}\nstart = {}\nend = {}\n",
                edge(0.4, 4.0),
                edge(3.2, 4.0)
            );
            let [start, end] = [3.2, 0.4].map(|out| edge(out, 4.2 + width));
            text += &format!("[[stair]]\nfrom = {landing}\nto = 'L{}'\nstart = {start}\nend = {end}\n", storey - 1);
        }
    }
    for storey in 1..=storeys {
        text += &format!(
            "[[crowd]]\nfloor = 'L{storey}'\ncount = {people_a_storey}\narea = {}\n",
            rect(0.5, 0.5, 15.0, 11.5)
        );
    }
    text
}

pub fn counts(gates: &Value) -> Vec<f64> {
    gates.as_array().unwrap().iter().map(|gate| number(&gate["count"])).collect()
}
