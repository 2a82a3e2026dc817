//! Which layer of a drawing holds what.

use crate::scenario::source::suggest;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Walkable,
    Obstacle,
    Barrier,
    Exit,
    Start,
    Waypoint,
}

/// One name or several.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a name, or a list of names")]
pub enum Names {
    One(String),
    Many(Vec<String>),
}

impl Names {
    pub fn all(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Many(names) => names,
        }
    }
}

/// A floor's `layers` table. A role that it names loses its usual layers.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Layers {
    walkable: Option<Names>,
    obstacles: Option<Names>,
    barriers: Option<Names>,
    exits: Option<Names>,
    starts: Option<Names>,
    waypoints: Option<Names>,
}

/// In a name that the scenario gives, punctuation counts: `Level -1` is not `Level 1`.
fn is_named(layer: &str, name: &str) -> bool {
    let [layer, name] = [layer, name].map(|it| it.trim().to_lowercase());
    layer.trim_start_matches("jps-") == name.trim_start_matches("jps-")
}

/// In the usual names, case, punctuation and JuPedSim's prefix do not count.
fn plain(name: &str) -> String {
    let letters: String = name.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
    letters.strip_prefix("jps").unwrap_or(&letters).into()
}

/// A role, the layers that the scenario names for it, and the usual ones.
type RoleLayers<'a> = (Role, Option<&'a [String]>, &'static [&'static str]);

impl Layers {
    fn roles(&self) -> [RoleLayers<'_>; 6] {
        fn named(names: &Option<Names>) -> Option<&[String]> {
            names.as_ref().map(Names::all)
        }
        [
            (Role::Walkable, named(&self.walkable), &["walkablearea", "walkable"]),
            (Role::Obstacle, named(&self.obstacles), &["obstacles", "obstacle"]),
            (Role::Barrier, named(&self.barriers), &["barriers", "barrier"]),
            (Role::Exit, named(&self.exits), &["exits", "exit"]),
            (Role::Start, named(&self.starts), &["distributions", "distribution", "starts", "start"]),
            (Role::Waypoint, named(&self.waypoints), &["waypoints", "waypoint"]),
        ]
    }

    pub fn role_of(&self, layer: &str) -> Option<Role> {
        let roles = self.roles();
        let named = roles
            .iter()
            .find(|(_, names, _)| names.is_some_and(|names| names.iter().any(|name| is_named(layer, name))));
        named
            .or_else(|| {
                roles.iter().find(|(_, names, usual)| names.is_none() && usual.contains(&plain(layer).as_str()))
            })
            .map(|(role, ..)| *role)
    }

    /// Every layer that the scenario names must be among those that hold something.
    pub fn check_against(&self, drawn: &BTreeSet<String>) -> Result<(), String> {
        let missing = self
            .roles()
            .into_iter()
            .flat_map(|(_, names, _)| names.unwrap_or_default())
            .find(|name| !drawn.iter().any(|layer| is_named(layer, name)));
        missing.map_or(Ok(()), |name| {
            Err(format!("nothing is drawn on a layer `{name}`; {}", suggest(name, drawn.iter().map(String::as_str))))
        })
    }

    /// A warning about layers whose shapes are left out. JuPedSim's journeys are no part of a plan.
    pub fn unused(&self, drawn: &BTreeSet<String>) -> Option<String> {
        let unused: Vec<&str> = drawn
            .iter()
            .filter(|layer| self.role_of(layer).is_none() && plain(layer) != "journeys")
            .map(String::as_str)
            .take(20)
            .collect();
        (!unused.is_empty()).then(|| {
            format!(
                "the shapes on these layers are not used: {}; to use one, name it, as in layers.obstacles = [\"{}\"]",
                unused.join(", "),
                unused[0]
            )
        })
    }
}

pub fn no_floor_among(drawn: &BTreeSet<String>) -> String {
    let names: Vec<&str> = drawn.iter().map(String::as_str).take(40).collect();
    format!(
        "no layer holds a walkable area; call one jps-walkablearea, or set layers.walkable to one of those with shapes: {}",
        if names.is_empty() { "none".into() } else { names.join(", ") }
    )
}
