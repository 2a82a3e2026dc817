//! How an entry says which floor it is on.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A floor by name or by number, or several. Left out, it is the first.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a floor's name, its number counted from 0, or a list of those")]
pub enum FloorRef {
    Number(usize),
    Name(String),
    List(Vec<FloorRef>),
    #[default]
    #[serde(skip)]
    LeftOut,
}
