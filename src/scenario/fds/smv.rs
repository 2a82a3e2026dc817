//! The `.smv` file: the grids of a fire's meshes, and which slice holds what.

use crate::model::smoke::CLEAR_VIEW;
use crate::scenario::smoke::Quantity;

/// The nodes of a mesh along x, y and z, m.
pub type Grid = [Vec<f64>; 3];
/// The first and the last node of a slice along each axis.
pub type Bounds = [[usize; 2]; 3];

/// Soot's mass extinction coefficient, as FDS has it by default, m²/kg.
const SOOT_EXTINCTION: f32 = 8700.0;
/// g/mol.
const MOLAR_MASS_OF_AIR: f32 = 28.97;

/// From a slice's numbers to those of `Air`.
#[derive(Clone, Copy)]
pub enum Conversion {
    Linear {
        factor: f32,
        offset: f32,
    },
    /// From a visibility in metres.
    Reciprocal,
}

impl Conversion {
    #[inline]
    pub fn apply(self, value: f32, visibility_factor: f32) -> f32 {
        match self {
            Self::Linear { factor, offset } => value * factor + offset,
            // FDS writes no visibility above this, also where there is no smoke at all.
            Self::Reciprocal if value >= CLEAR_VIEW - 0.01 => 0.0,
            Self::Reciprocal => visibility_factor / value.max(1e-3),
        }
    }
}

pub struct Slice {
    pub mesh: usize,
    pub is_cell_centred: bool,
    /// Older versions state them only in the slice's own file.
    pub bounds: Option<Bounds>,
    pub file: String,
    /// As FDS names it.
    pub label: String,
    pub unit: String,
    pub quantity: Quantity,
    /// Of several that give one quantity, the lowest is the most direct.
    pub rank: u8,
    /// `None` for an unknown unit.
    pub conversion: Option<Conversion>,
}

/// Its slices are those of the quantities that matter to people.
#[derive(Default)]
pub struct Case {
    pub grids: Vec<Grid>,
    pub slices: Vec<Slice>,
}

fn times(factor: f32) -> Option<Conversion> {
    Some(Conversion::Linear { factor, offset: 0.0 })
}

/// `whole` is the value of the pure gas.
fn of_gas(unit: &str, molar_mass: f32, whole: f32) -> Option<Conversion> {
    match unit {
        "mol/mol" => times(whole),
        "kg/kg" => times(whole * MOLAR_MASS_OF_AIR / molar_mass),
        "%" => times(whole / 100.0),
        "ppm" => times(whole / 1e6),
        _ => None,
    }
}

/// FDS cuts long labels short, and puts the name of a species in front.
fn meaning(label: &str, unit: &str) -> Option<(Quantity, u8, Option<Conversion>)> {
    let label = label.to_uppercase();
    let unit = unit.to_lowercase();
    let is_gas = |name: &str| {
        let rest = label.strip_prefix(name).map(str::trim);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with("VOLUME FR") || rest.starts_with("MASS FR"))
    };
    let by_mass = u8::from(unit == "kg/kg");
    let per_metre = |factor: f32| times(factor).filter(|_| unit == "1/m");
    Some(match label.as_str() {
        _ if label.contains("EXTINCTION COEF") => (Quantity::Extinction, 0, per_metre(1.0)),
        _ if label.contains("OPTICAL DENSITY") => (Quantity::Extinction, 1, per_metre(std::f32::consts::LN_10)),
        _ if label.ends_with("VISIBILITY") => {
            (Quantity::Extinction, 2, (unit == "m").then_some(Conversion::Reciprocal))
        }
        "SOOT DENSITY" => {
            let kilograms = [("kg/m3", 1.0), ("mg/m3", 1e-6)].into_iter().find(|known| known.0 == unit);
            (Quantity::Extinction, 3, kilograms.and_then(|(_, factor)| times(factor * SOOT_EXTINCTION)))
        }
        _ if is_gas("CARBON MONOXIDE") => (Quantity::Co, by_mass, of_gas(&unit, 28.01, 1e6)),
        _ if is_gas("CARBON DIOXIDE") => (Quantity::Co2, by_mass, of_gas(&unit, 44.01, 100.0)),
        _ if is_gas("OXYGEN") => (Quantity::O2, by_mass, of_gas(&unit, 32.0, 100.0)),
        "TEMPERATURE" => {
            let zero = [("c", 0.0), ("°c", 0.0), ("k", -273.15)].into_iter().find(|known| known.0 == unit);
            (Quantity::Temperature, 0, zero.map(|(_, offset)| Conversion::Linear { factor: 1.0, offset }))
        }
        _ => return None,
    })
}

struct Lines<'a> {
    rest: std::str::Lines<'a>,
    number: usize,
}

impl<'a> Lines<'a> {
    fn next(&mut self) -> Option<&'a str> {
        self.number += 1;
        self.rest.next()
    }

    fn text(&mut self, what: &str) -> Result<&'a str, String> {
        self.next().map(str::trim).ok_or_else(|| format!("it ends where {what} should be"))
    }

    fn numbers<T: std::str::FromStr, const COUNT: usize>(&mut self, what: &str) -> Result<[T; COUNT], String> {
        leading(self.text(what)?).ok_or_else(|| format!("this should be {what}"))
    }

    fn nodes(&mut self, cells: usize) -> Result<Vec<f64>, String> {
        let [transforms]: [usize; 1] = self.numbers("the number of a grid's transforms")?;
        for _ in 0..transforms {
            self.text("a grid's transform")?;
        }
        let mut nodes: Vec<f64> = Vec::new();
        for _ in 0..=cells {
            let [_, place]: [f64; 2] = self.numbers("the number and the place of a grid line")?;
            if !(-1e9..1e9).contains(&place) || nodes.last().is_some_and(|&last| place <= last) {
                return Err("the grid lines do not ascend".into());
            }
            nodes.push(place);
        }
        Ok(nodes)
    }

    fn slice(&mut self, head: &str) -> Result<Option<Slice>, String> {
        let [mesh]: [usize; 1] = leading(&head[4..]).ok_or("a slice does not say which mesh it is in")?;
        let bounds = match head.split_once('&') {
            Some((_, numbers)) => {
                let [a, b, c, d, e, f] = leading(numbers).ok_or("a slice's six bounds should follow the `&`")?;
                Some([[a, b], [c, d], [e, f]])
            }
            None => None,
        };
        let file = self.text("a slice's file")?;
        let label = self.text("a slice's quantity")?;
        self.text("a slice's short name")?;
        let unit = self.text("a slice's unit")?;
        let is_structured = !head.contains('#') || head.contains("STRUCTURED");
        Ok(meaning(label, unit).filter(|_| is_structured).map(|(quantity, rank, conversion)| Slice {
            mesh: mesh.wrapping_sub(1),
            is_cell_centred: head.starts_with("SLCC"),
            bounds,
            file: file.into(),
            label: label.to_lowercase(),
            unit: unit.into(),
            quantity,
            rank,
            conversion,
        }))
    }

    fn case(&mut self) -> Result<Case, String> {
        let mut case = Case::default();
        let mut cells = [0; 3];
        // A keyword starts in the first column, and what belongs to it does not.
        while let Some(line) = self.next() {
            match line.split(char::is_whitespace).next().unwrap_or_default() {
                "GRID" => {
                    cells = self.numbers("a mesh's numbers of cells")?;
                    case.grids.push(Grid::default());
                }
                keyword @ ("TRNX" | "TRNY" | "TRNZ") => {
                    let axis = usize::from(keyword.as_bytes()[3] - b'X');
                    case.grids.last_mut().ok_or("grid lines come before their GRID")?[axis] =
                        self.nodes(cells[axis])?;
                }
                "SLCF" | "SLCC" => case.slices.extend(self.slice(line)?),
                _ => {}
            }
        }
        Ok(case)
    }
}

fn leading<T: std::str::FromStr, const COUNT: usize>(text: &str) -> Option<[T; COUNT]> {
    let numbers: Option<Vec<T>> = text.split_whitespace().take(COUNT).map(|word| word.parse().ok()).collect();
    numbers?.try_into().ok()
}

impl Case {
    pub fn parse(text: &str) -> Result<Self, String> {
        const CURE: &str = "give the .smv file as FDS wrote it";
        let mut lines = Lines { rest: text.lines(), number: 0 };
        let case = lines.case().map_err(|cause| format!("at line {} it is damaged: {cause}; {CURE}", lines.number))?;
        if case.grids.is_empty() || case.grids.iter().flatten().any(|nodes| nodes.len() < 2) {
            return Err(format!("it lacks the grid of a mesh; {CURE}"));
        }
        match case.slices.iter().find(|slice| slice.mesh >= case.grids.len()) {
            Some(slice) => Err(format!("slice {} is in a mesh that it does not have; {CURE}", slice.file)),
            None => Ok(case),
        }
    }
}
