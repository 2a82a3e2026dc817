//! The manual says what the program does.

use crate::support::*;
use serde_json::Value;

fn page(name: &str) -> String {
    std::fs::read_to_string(in_repository(name)).unwrap().replace("\r\n", "\n")
}

/// The definitions in the schema of the model's tables of constants, by table.
fn tables(schema: &Value) -> Vec<(&String, &Value)> {
    let definition =
        |key: &Value| &schema["$defs"][key["$ref"].as_str().unwrap_or_default().trim_start_matches("#/$defs/")];
    let keys = schema["$defs"]["Model"]["properties"].as_object().unwrap().iter();
    keys.map(|(table, key)| (table, definition(key)))
        .filter(|(_, definition)| definition["properties"].is_object())
        .collect()
}

#[test]
fn the_page_of_constants_is_that_of_the_program() {
    let schema = Desk::new().json("schema");
    let mut text = "# Constants\n\nEvery constant of the [models](models/README.md) is a scenario key, such as `--set model.strength.dose=0.2`.\n".to_string();
    let described = |it: &Value| it["description"].as_str().unwrap().replace('\n', " ");
    for (table, definition) in tables(&schema) {
        text += &format!(
            "\n## `[model.{table}]`\n\n{}\n\n| Key | Default | Range | Meaning |\n|---|---|---|---|\n",
            described(definition)
        );
        for (name, key) in definition["properties"].as_object().unwrap() {
            let shown = |field: &str| key[field].as_f64().map_or(key[field].to_string(), |number| number.to_string());
            let range = if key["minimum"].is_null() {
                String::new()
            } else {
                format!("{} to {}", shown("minimum"), shown("maximum"))
            };
            text += &format!("| `{name}` | {} | {range} | {} |\n", shown("default"), described(key));
        }
    }
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(in_repository("docs/constants.md"), &text).unwrap();
    }
    assert!(page("docs/constants.md") == text, "docs/constants.md is out of date; run UPDATE_DOCS=1 tests/run docs");
}

#[test]
fn the_reference_names_every_key_and_its_examples_run() {
    let (schema, reference) =
        (Desk::new().json("schema"), page("docs/scenario.md") + &page("docs/buildings.md") + &page("docs/smoke.md"));
    let constants = tables(&schema);
    let definitions = schema["$defs"]
        .as_object()
        .unwrap()
        .values()
        .chain([&schema])
        .filter(|it| constants.iter().all(|table| table.1 != *it));
    for key in definitions.filter_map(|definition| definition["properties"].as_object()).flat_map(|keys| keys.keys()) {
        let named =
            [format!("`{key}`"), format!("[{key}]"), format!("`{key} ="), format!("{key},"), format!("{key} }}")]
                .iter()
                .any(|form| reference.contains(form));
        assert!(named || constants.iter().any(|table| table.0 == key), "the reference does not name `{key}`");
    }
    let examples: Vec<&str> =
        reference.split("```toml\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
    assert!(examples.len() >= 2 && examples.iter().all(|example| Desk::with(example).run("--fps 0")["remaining"] == 0));
}

#[test]
fn the_commands_in_the_manual_run_in_turn() {
    let desk = Desk::new();
    for name in ["docs/results.md", "docs/studies.md", "docs/architecture.md"] {
        let text = page(name);
        let lines: Vec<&str> = text.lines().filter_map(|line| line.strip_prefix("throng ")).collect();
        assert!(!lines.is_empty());
        lines.iter().for_each(|line| drop(desk.ok(&line.replace(" scenarios/", " REPOSITORY/scenarios/"))));
    }
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let anchor = |heading: &str| -> String {
        let kept =
            heading.trim_start_matches('#').trim().chars().filter(|&it| it.is_alphanumeric() || " -_".contains(it));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let mut pages = vec![std::path::PathBuf::from(in_repository("README.md"))];
    for folder in ["docs", "docs/guides", "docs/models"] {
        let files = std::fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
        pages.extend(files.filter(|path| path.extension().is_some_and(|it| it == "md")));
    }
    for page in &pages {
        for link in std::fs::read_to_string(page).unwrap().split("](").skip(1) {
            let link = link.split(')').next().unwrap();
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{page:?} links to {link}");
            if !section.is_empty() {
                let text = std::fs::read_to_string(target).unwrap();
                assert!(
                    text.lines().any(|line| line.starts_with('#') && anchor(line) == section),
                    "{page:?} links to {link}"
                );
            }
        }
    }
}
