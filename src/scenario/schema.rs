//! A JSON Schema of the scenario, for editors.

use super::spec::Spec;
use crate::model::Model;
use serde_json::Value;

pub fn schema() -> Value {
    let mut schema = schemars::schema_for!(Spec).to_value();
    // The ranges of the model's constants are written once, with the constants.
    for (_, group) in Model::default().groups() {
        for (name, (default, allowed)) in group.keys().into_iter().filter_map(|key| Some((key.name, key.number?))) {
            let key = &mut schema["$defs"][group.description().name]["properties"][name];
            for (field, value) in [("default", default), ("minimum", *allowed.start()), ("maximum", *allowed.end())] {
                key[field] = value.to_string().parse::<f64>().unwrap_or_default().into();
            }
        }
    }
    schema["title"] = "Throng scenario".into();
    schema
}
