//! Runs that share a GPU's dispatches give what they give alone.

use crate::support::*;
use std::collections::BTreeMap;

/// Each run's tables and tracks, by their paths within the sweep.
fn files_of(desk: &Desk, sweep: &str) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for run in std::fs::read_dir(desk.path(sweep).join("runs")).unwrap().map(|entry| entry.unwrap().path()) {
        for path in ["agents.csv", "timeline.csv"].map(|name| run.join(name)).into_iter().chain(parts(&run)) {
            let name = path.strip_prefix(desk.path(sweep)).unwrap().display().to_string();
            files.insert(name, std::fs::read(path).unwrap());
        }
    }
    files
}

#[track_caller]
fn assert_same_in_batches(desk: &Desk, sweep: &str, batches: &str, runs: usize) {
    desk.ok(&format!("sweep {sweep} --backend gpu --fps 1 --batch 1 --out alone --force"));
    desk.ok(&format!("sweep {sweep} --backend gpu --fps 1 {batches} --out together --force"));
    let [alone, together] = ["alone", "together"].map(|sweep| files_of(desk, sweep));
    assert!(alone.keys().eq(together.keys()));
    for (name, bytes) in &alone {
        assert!(together[name] == *bytes, "{name} of `{sweep}` differs");
    }
    let different: std::collections::BTreeSet<_> =
        alone.iter().filter(|it| it.0.ends_with("agents.csv")).map(|it| it.1).collect();
    assert_eq!(different.len(), runs);
}

#[test]
fn designs_and_seeds_take_each_others_places_and_give_the_same_bytes() {
    // The runs end at different times, and the largest crowd does not fit into the places of the others.
    let sweep = "s.toml --seeds 3 --vary crowd.0.count=8,12,60 --checkpoint-every 5";
    assert_same_in_batches(&Desk::with(ROOM), sweep, "--batch 4 --jobs 4", 9);
}

#[test]
#[ignore = "compiles every kernel twice on a software adapter; .ci/run runs it"]
fn every_stage_keeps_to_its_own_world() {
    for (scenario, seconds) in [
        ("tests/data/everything.toml", 12),
        ("scenarios/smoke.toml", 8),
        ("scenarios/classroom.toml", 6),
        ("scenarios/mall.toml", 6),
        ("scenarios/theatre.toml", 3),
        ("scenarios/tower.toml", 3),
    ] {
        assert_same_in_batches(
            &Desk::new(),
            &format!("REPOSITORY/{scenario} --seeds 3 --duration {seconds}"),
            "--batch 3",
            3,
        );
    }
}

#[test]
fn a_batch_on_the_cpu_engine_is_named_as_not_used() {
    let said = Desk::with(ROOM).ok("sweep s.toml --seeds 2 --duration 1 --backend cpu --batch 2 --out sweep");
    assert_says(&said.err, &["--batch is for a GPU"]);
}

#[test]
fn a_sweep_that_grows_keeps_to_the_engine_of_its_earlier_runs() {
    let desk = Desk::with(ROOM);
    for (backend, engine) in [("cpu", "were on the CPU engine"), ("gpu", "were on a GPU")] {
        desk.ok(&format!("sweep s.toml --seeds 1 --duration 1 --backend {backend} --out {backend}"));
        assert_says(&desk.ok(&format!("sweep s.toml --seeds 2 --duration 1 --out {backend}")).err, &[engine]);
    }
}

#[test]
fn a_card_needs_a_folder_of_its_own() {
    let desk = Desk::new();
    desk.refuses("bench --card", &["--out"]);
    desk.refuses("bench --card --whole --out card", &["--card", "--whole"]);
    desk.write("card/card.json", "{}");
    desk.refuses("bench --card --out card", &["card.json exists already", "--force"]);
}

#[test]
#[ignore = "takes minutes on a software adapter; .ci/run runs it"]
fn a_card_is_validated_and_then_timed() {
    let desk = Desk::new();
    let card = desk.json("bench --card --out card --json");
    assert_eq!(card, serde_json::from_str::<serde_json::Value>(&desk.read("card/card.json")).unwrap());
    assert!(std::fs::read(desk.path("card/card.png")).unwrap().starts_with(b"\x89PNG"));
    let list = |key: &str| card[key].as_array().unwrap().iter();
    assert!(list("validations").len() == 4 && list("validations").all(|it| it["failure"].is_null()));
    assert!(list("cases").len() >= 4 && list("cases").all(|it| number(&it["share_of_copy_rate"]) > 0.0));
    assert_eq!(
        list("whole_runs").map(|it| it["site"].as_str().unwrap()).collect::<Vec<_>>(),
        ["festival", "stadium", "tower"]
    );
    let dispatches: Vec<f64> = list("batches").filter_map(|it| it["dispatches_per_run_second"].as_f64()).collect();
    assert!(dispatches.len() == 4 && dispatches[3] < dispatches[0] / 4.0, "{dispatches:?}");
}
