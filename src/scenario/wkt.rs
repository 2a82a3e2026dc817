//! Well-known text, as GIS programs and databases write it.

use crate::scenario::limits::{NESTING, VERTICES};
use geo::Geometry;
use wkt::TryFromWkt;

/// Reads one geometry or several in a row. The `wkt` crate parses them once they are plain 2D text.
pub fn read(text: &str) -> Result<Vec<Geometry>, String> {
    let mut tidier = Tidier::default();
    for (number, line) in text.lines().enumerate() {
        let place =
            |cause: String| if text.trim().contains('\n') { format!("line {}: {cause}", number + 1) } else { cause };
        let line = line
            .split('#')
            .next()
            .unwrap_or_default()
            .replace('(', " ( ")
            .replace(')', " ) ")
            .replace(',', " , ")
            .replace(';', " ; ");
        line.split_whitespace().try_for_each(|token| tidier.take(token.trim_matches('"'))).map_err(place)?;
    }
    if tidier.depth > 0 || !tidier.current.is_empty() {
        return Err("the WKT ends too early; close every bracket, as in POLYGON ((0 0, 4 0, 4 3, 0 0))".into());
    }
    let parse = |text: &String| {
        Geometry::try_from_wkt_str(text)
            .map_err(|cause| format!("this is not valid WKT ({cause}); write it like POLYGON ((0 0, 4 0, 4 3, 0 0))"))
    };
    tidier.finished.iter().map(parse).collect()
}

/// That of extended WKT, as in `SRID=4326;POLYGON …`. Zero stands for none.
pub fn declared_system(text: &str) -> Option<String> {
    let start = text.as_bytes().windows(5).position(|word| word.eq_ignore_ascii_case(b"srid="))?;
    let code: u32 = text[start + 5..].split(';').next()?.trim().parse().ok()?;
    (code > 0).then(|| format!("EPSG:{code}"))
}

/// Drops SRIDs and heights, splits geometries, and guards the limits before the recursive parser runs.
#[derive(Default)]
struct Tidier {
    finished: Vec<String>,
    current: String,
    depth: usize,
    vertices: usize,
    /// How many numbers the point being read has, and how many the one before it in the ring had.
    numbers: usize,
    numbers_before: Option<usize>,
}

impl Tidier {
    fn take(&mut self, token: &str) -> Result<(), String> {
        if let Ok(number) = token.parse::<f64>() {
            return self.take_number(number, token);
        }
        self.end_point()?;
        let word = token.to_uppercase();
        match word.as_str() {
            "" | "Z" | "M" | "ZM" => return Ok(()),
            "," | ";" | "WKT" if self.depth == 0 => return Ok(()),
            _ if word.starts_with("SRID=") => return Ok(()),
            "(" if self.depth == NESTING => {
                return Err(format!(
                    "the WKT is past the nesting limit of {NESTING} brackets; flatten its collections"
                ));
            }
            "(" => (self.depth, self.numbers_before) = (self.depth + 1, None),
            ")" => self.depth = self.depth.checked_sub(1).ok_or("a `)` closes nothing; remove it")?,
            "," | "EMPTY" => {}
            _ => {
                let kinds = [
                    "POLYGON",
                    "MULTIPOLYGON",
                    "GEOMETRYCOLLECTION",
                    "LINESTRING",
                    "MULTILINESTRING",
                    "POINT",
                    "MULTIPOINT",
                ];
                let kind = kinds.iter().find(|&&kind| kind == word.trim_end_matches(['Z', 'M']));
                let shown: String = token.chars().take(40).collect();
                self.current += kind.ok_or(format!(
                    "`{shown}` is neither a number nor a WKT keyword such as POLYGON; correct or remove it"
                ))?;
                self.current.push(' ');
                return Ok(());
            }
        }
        self.current += &word;
        if self.depth == 0 {
            self.finished.push(std::mem::take(&mut self.current));
        }
        Ok(())
    }

    fn take_number(&mut self, number: f64, token: &str) -> Result<(), String> {
        self.numbers += 1;
        if self.numbers <= 2 {
            if !(0.0..1e12).contains(&number.abs()) {
                return Err(format!("{token} is not a coordinate; give a finite number below 1e12"));
            }
            self.current += &format!(" {number:?}");
        }
        Ok(())
    }

    fn end_point(&mut self) -> Result<(), String> {
        let numbers = std::mem::take(&mut self.numbers);
        if numbers == 0 {
            return Ok(());
        }
        self.vertices += 1;
        if self.vertices > VERTICES {
            return Err(super::sanity::too_many_vertices());
        }
        if !(2..=4).contains(&numbers) || self.numbers_before.replace(numbers).is_some_and(|before| before != numbers) {
            return Err(format!(
                "point {} has {numbers} numbers; write each as `x y`, with decimal points, and commas only between points",
                self.vertices
            ));
        }
        Ok(())
    }
}
