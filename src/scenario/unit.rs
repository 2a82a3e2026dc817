//! Units of length.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, clap::ValueEnum, JsonSchema)]
pub enum Unit {
    #[serde(rename = "m")]
    #[value(name = "m")]
    Metre,
    #[serde(rename = "dm")]
    #[value(name = "dm")]
    Decimetre,
    #[serde(rename = "cm")]
    #[value(name = "cm")]
    Centimetre,
    #[serde(rename = "mm")]
    #[value(name = "mm")]
    Millimetre,
    #[serde(rename = "ft")]
    #[value(name = "ft")]
    Foot,
    #[serde(rename = "in")]
    #[value(name = "in")]
    Inch,
    #[serde(rename = "us-ft")]
    #[value(name = "us-ft")]
    SurveyFoot,
}

impl Unit {
    pub fn metres(self) -> f64 {
        [1.0, 0.1, 0.01, 0.001, 0.3048, 0.0254, 1200.0 / 3937.0][self as usize]
    }

    /// By its symbol or its name in any spelling.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.to_lowercase().replace("meter", "metre");
        let all = <Self as clap::ValueEnum>::value_variants().iter().copied();
        <Self as clap::ValueEnum>::from_str(&word, true).ok().or_else(|| {
            all.into_iter().find(|unit| unit.name() == word || unit.name().strip_suffix('s') == Some(&word))
        })
    }

    pub fn name(self) -> &'static str {
        ["metres", "decimetres", "centimetres", "millimetres", "feet", "inches", "US survey feet"][self as usize]
    }
}
