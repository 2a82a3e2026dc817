//! Scenarios that an earlier release wrote out, with every constant of its walking model.

use toml::Value;

/// The keys of `[model.social-force]` in versions 0.1.0 and 0.2.0, and the defaults that each had.
const OLD_DEFAULTS: [(&str, &[f32]); 30] = [
    ("reach", &[1.2]),
    ("relaxation", &[0.35]),
    ("turning", &[0.12]),
    ("time_gap", &[0.28]),
    ("standoff", &[0.144]),
    ("lane", &[0.79]),
    ("lane_fade", &[2.2]),
    ("ahead", &[0.44]),
    ("oncoming", &[0.37]),
    ("anticipation", &[0.08]),
    ("urging", &[0.26]),
    ("most_urging", &[0.42]),
    ("creep", &[0.32]),
    ("repulsion", &[4.9]),
    ("repulsion_range", &[0.31]),
    ("from_behind", &[0.6]),
    ("stiffness", &[80.0]),
    ("friction", &[16.0]),
    ("squeeze", &[0.38, 0.36]),
    ("dodge", &[4.5]),
    ("following", &[0.25, 0.2]),
    ("keep_right", &[0.9, 0.75]),
    ("overtake", &[5.0]),
    ("jostling", &[0.66]),
    ("wall_repulsion", &[3.7]),
    ("wall_range", &[0.18]),
    ("wall_caution", &[1.0]),
    ("stair_pace", &[0.48]),
    ("panic_haste", &[0.1]),
    ("panic_push", &[0.19]),
];

/// The old defaults were fitted to other equations, and give wrong flows in today's. So a table with exactly the old
/// keys takes today's defaults in their place, and keeps only what its user had changed. Returns a warning that says so.
pub fn walking_constants(root: &mut Value) -> Option<String> {
    let table = root.get_mut("model")?.get_mut("social-force")?.as_table_mut()?;
    if table.len() != OLD_DEFAULTS.len() || !OLD_DEFAULTS.iter().all(|(key, _)| table.contains_key(*key)) {
        return None;
    }
    for (key, defaults) in OLD_DEFAULTS {
        let number = table[key].as_float().or(table[key].as_integer().map(|whole| whole as f64));
        if number.is_some_and(|number| defaults.contains(&(number as f32))) {
            table.remove(key);
        }
    }
    let kept: Vec<String> = table.keys().map(|key| format!("`{key}`")).collect();
    let but =
        if kept.is_empty() { String::new() } else { format!(", except for {}; fit those again", kept.join(", ")) };
    Some(format!("[model.social-force] spells out the defaults of an earlier version, so today's are used{but}"))
}
