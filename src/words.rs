//! Numbers as people read them.

/// `1,234,567`.
pub fn grouped(number: impl ToString) -> String {
    let digits: Vec<char> = number.to_string().chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join(",")
}

pub fn count(number: usize, one: &str, many: &str) -> String {
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
}

pub fn people(number: usize) -> String {
    count(number, "person", "people")
}

/// At most `decimals` decimals, and no zeros at the end.
pub fn trimmed(value: f64, decimals: usize) -> String {
    let scale = 10f64.powi(decimals as i32);
    let scaled = (value * scale).round();
    if !(scaled.abs() < 1e15 && decimals < 15) {
        return (scaled / scale + 0.0).to_string();
    }
    // Whole numbers are printed several times faster, and `agents.csv` has millions.
    let units = scaled.abs() as u64;
    let one = scale as u64;
    let mut digits = itoa::Buffer::new();
    let mut text = String::with_capacity(24);
    text += if scaled < 0.0 { "-" } else { "" };
    text += digits.format(units / one);
    if !units.is_multiple_of(one) {
        text.push('.');
        text += digits.format(one + units % one)[1..].trim_end_matches('0');
    }
    text
}

/// `48 s`, or `9 min 20 s`.
pub fn duration(seconds: f64) -> String {
    match seconds.round() as u64 {
        whole @ ..120 => format!("{whole} s"),
        whole => format!("{} min {} s", whole / 60, whole % 60),
    }
}

/// To six decimals, for JSON.
pub fn rounded(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

pub fn or_dash(value: Option<f64>, decimals: usize) -> String {
    value.map_or("–".into(), |value| format!("{value:.decimals$}"))
}

/// The smallest of 1, 2, 5, 10, 20 … or their tenths that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.max(1e-9).log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|&step| step >= least * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// Columns padded to line up, the first to the left and the others as `right` says.
pub fn table(rows: &[Vec<String>], right: bool) -> String {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
        if right && column > 0 { format!("{cell:>width$}") } else { format!("{cell:width$}") }
    };
    rows.iter()
        .map(|row| {
            row.iter().zip(&widths).enumerate().map(pad).collect::<Vec<_>>().join("  ").trim_end().to_string() + "\n"
        })
        .collect()
}

/// A row of a table, from things that can be shown.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_trimmed_number_has_no_needless_digit_or_sign() {
        let numbers = [12.5, -0.0404, -0.00001, 99.99996, 1200.0, 1e20, f64::NAN];
        let written = ["12.5", "-0.0404", "0", "100", "1200", "100000000000000000000", "NaN"];
        assert_eq!(numbers.map(|number| trimmed(number, 4)), written);
    }
}
