//! An FDS input deck, as far as it says where things are.

use std::collections::HashMap;

/// `MULT` may not make more copies of anything than this.
const MOST_COPIES: usize = 100_000;

/// The least and the greatest x, y and z.
pub type Cuboid = [[f64; 2]; 3];

/// One namelist, such as `&OBST XB=0,1,0,1,0,3 /`.
pub struct Entry {
    /// In capitals, as are the keys.
    pub kind: String,
    line: usize,
    values: HashMap<String, Vec<String>>,
}

pub struct Deck(pub Vec<Entry>);

pub fn is_deck(text: &str) -> bool {
    text.lines().any(|line| line.trim_start().get(..5).is_some_and(|start| start.eq_ignore_ascii_case("&MESH")))
}

/// The words up to the slash that ends a namelist, with `=` as one of them; and the bytes to there.
fn words_of(text: &str) -> Option<(Vec<String>, usize)> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut quote = None;
    let mut is_comment = false;
    for (at, letter) in text.char_indices() {
        match (quote, letter) {
            _ if is_comment => is_comment = letter != '\n',
            (Some(open), _) if letter == open => quote = None,
            (Some(_), _) => word.push(letter),
            (None, '\'' | '"') => quote = Some(letter),
            (None, '&') => return None,
            (None, _) if "=/,!".contains(letter) || letter.is_whitespace() => {
                if !word.is_empty() {
                    words.push(std::mem::take(&mut word));
                }
                if letter == '=' {
                    words.push("=".into());
                }
                is_comment = letter == '!';
                if letter == '/' {
                    return Some((words, at));
                }
            }
            (None, _) => word.push(letter),
        }
    }
    None
}

impl Entry {
    fn of(words: Vec<String>, line: usize) -> Self {
        let mut values = HashMap::<String, Vec<String>>::new();
        let mut key = String::new();
        for (index, word) in words.iter().enumerate().skip(1).filter(|(_, word)| *word != "=") {
            if words.get(index + 1).is_some_and(|next| next == "=") {
                key = word.split('(').next().unwrap_or_default().to_uppercase();
            } else {
                values.entry(key.clone()).or_default().push(word.clone());
            }
        }
        Self { kind: words.first().map_or(String::new(), |kind| kind.to_uppercase()), line, values }
    }

    pub fn text(&self, key: &str) -> Option<&str> {
        self.values.get(key)?.first().map(String::as_str)
    }

    pub fn fault(&self, cause: &str) -> String {
        format!("the &{} at line {} {cause}", self.kind, self.line)
    }

    pub fn numbers<const COUNT: usize>(&self, key: &str) -> Result<Option<[f64; COUNT]>, String> {
        let Some(words) = self.values.get(key) else { return Ok(None) };
        let wrong = || self.fault(&format!("needs {COUNT} numbers for {key}; correct it"));
        let mut numbers = Vec::new();
        for word in words {
            // Fortran writes three zeros as 3*0, and an exponent also with a D.
            let (repeats, number) = word.split_once('*').unwrap_or(("1", word));
            let number: f64 = number.replace(['d', 'D'], "e").parse().map_err(|_| wrong())?;
            let repeats: usize = repeats.parse().ok().filter(|_| number.abs() < 1e9).ok_or_else(wrong)?;
            numbers.extend(std::iter::repeat_n(number, repeats.min(COUNT + 1)));
        }
        numbers.try_into().map(Some).map_err(|_| wrong())
    }

    fn number_or_zero(&self, key: &str) -> Result<f64, String> {
        Ok(self.numbers(key)?.map_or(0.0, |[number]| number))
    }

    /// For a `MULT`: what each of its copies adds to the six numbers of an `XB`.
    fn shifts(&self) -> Result<Vec<[f64; 6]>, String> {
        let by_axis =
            |keys: [&str; 3]| keys.into_iter().map(|key| self.number_or_zero(key)).collect::<Result<Vec<_>, _>>();
        let steps = by_axis(["DX", "DY", "DZ"])?;
        let firsts = by_axis(["DX0", "DY0", "DZ0"])?;
        let mut shifts = vec![std::array::from_fn(|side| firsts[side / 2])];
        for (axis, name) in ["I", "J", "K", "N"].into_iter().enumerate() {
            let step: [f64; 6] = match axis {
                3 => self.numbers("DXB")?.unwrap_or(std::array::from_fn(|side| steps[side / 2])),
                _ => std::array::from_fn(|side| if side / 2 == axis { steps[axis] } else { 0.0 }),
            };
            let [lower, upper] = ["LOWER", "UPPER"].map(|end| self.number_or_zero(&format!("{name}_{end}")));
            let (lower, upper) = (lower? as i64, upper? as i64);
            if (upper - lower + 1).max(0) as usize * shifts.len() > MOST_COPIES {
                return Err(self.fault(&format!("is past the limit of {MOST_COPIES} copies; make fewer")));
            }
            let moved =
                |shift: &[f64; 6], copy: i64| std::array::from_fn(|side| shift[side] + copy as f64 * step[side]);
            shifts = shifts.iter().flat_map(|shift| (lower..=upper).map(|copy| moved(shift, copy))).collect();
        }
        if self.values.keys().any(|key| key.ends_with("_SKIP")) {
            return Err(self.fault("skips copies, which is not read; write those that remain as several &MULT"));
        }
        Ok(shifts)
    }
}

impl Deck {
    /// What is outside a namelist is a comment, as is all after `&TAIL`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut entries = Vec::new();
        let mut at = 0;
        let mut taken = 0;
        for (number, line) in (1..).zip(text.split_inclusive('\n')) {
            let start = at + line.len() - line.trim_start().len();
            at += line.len();
            if start < taken || !line.trim_start().starts_with('&') {
                continue;
            }
            let (words, length) = words_of(&text[start + 1..]).ok_or_else(|| {
                format!("the namelist at line {number} does not end; close its quotes, and end it with /")
            })?;
            taken = start + 1 + length;
            let entry = Entry::of(words, number);
            if entry.kind == "TAIL" {
                break;
            }
            entries.push(entry);
        }
        Ok(Self(entries))
    }

    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Entry> {
        self.0.iter().filter(move |entry| entry.kind == kind)
    }

    /// The `XB` of an entry, once for each of its copies.
    pub fn cuboids(&self, entry: &Entry) -> Result<Vec<Cuboid>, String> {
        let sides: [f64; 6] = entry.numbers("XB")?.ok_or_else(|| entry.fault("has no XB; give it one"))?;
        let shifts = match entry.text("MULT_ID") {
            Some(name) => {
                let mult = self.all("MULT").find(|mult| mult.text("ID") == Some(name));
                mult.ok_or_else(|| entry.fault(&format!("names the &MULT `{name}`, which is missing; add it")))?
                    .shifts()?
            }
            None => vec![[0.0; 6]],
        };
        let cuboid = |shift: &[f64; 6]| {
            [0, 2, 4].map(|side| {
                let first = sides[side] + shift[side];
                let second = sides[side + 1] + shift[side + 1];
                [first.min(second), first.max(second)]
            })
        };
        Ok(shifts.iter().map(cuboid).collect())
    }

    /// Those of every entry of a kind.
    pub fn cuboids_of(&self, kind: &str) -> Result<Vec<Cuboid>, String> {
        let mut all = Vec::new();
        for entry in self.all(kind) {
            all.extend(self.cuboids(entry)?);
            if all.len() > MOST_COPIES {
                return Err(format!("it is past the limit of {MOST_COPIES} &{kind}; simplify it"));
            }
        }
        Ok(all)
    }
}
