//! Many runs.

use crate::support::*;

#[test]
fn a_sweep_gives_the_runs_that_run_gives_and_their_statistics() {
    let desk = Desk::with(ROOM);
    desk.ok(
        "sweep s.toml --out sweep --seeds 3 --vary crowd.staff.count=10,30 --vary crowd.0.speed={mean=1,sd=0.1},1.5",
    );
    let runs = desk.csv("sweep/runs.csv");
    assert_eq!(runs.len(), 12);
    let (run, alone) = (&runs[7], desk.run("--seed 2 --set crowd.0.count=30 --set crowd.0.speed={mean=1,sd=0.1}"));
    assert_eq!(
        [&run["seed"], &run["crowd.staff.count"], &run["crowd.0.speed"], &run["exit:east:count"]],
        ["2", "30", "{mean=1,sd=0.1}", "30"]
    );
    assert_eq!(run["evacuation_time"].parse::<f64>().unwrap(), number(&alone["evacuation_time"]));
    assert_near(
        desk.column("sweep/designs.csv", "mean")[2],
        desk.column("sweep/runs.csv", "evacuation_time")[6..9].iter().sum::<f64>() / 3.0,
        1e-4,
    );
    assert_eq!(desk.csv("sweep/designs.csv")[0]["enough_seeds"], "false");
    assert_says(&desk.read("sweep/report.html"), &["95th percentile", "<polygon", "data:image/png"]);
}

#[test]
fn run_again_it_does_only_what_is_missing() {
    let desk = Desk::with(ROOM);
    assert_says(
        &desk.ok("sweep s.toml --out sweep --seeds 2 --vary crowd.0.count=10 --backend gpu").err,
        &["2 runs to do, 0 done before"],
    );
    let first = desk.read("sweep/runs/design-0-seed-1/summary.json");
    std::fs::remove_file(desk.path("sweep/runs/design-0-seed-2/summary.json")).unwrap();
    assert_says(
        &desk.ok("sweep s.toml --out sweep --seeds 3 --vary crowd.0.count=5,10").err,
        &["5 runs to do, 1 done before"],
    );
    assert_eq!(first, desk.read("sweep/runs/design-0-seed-1/summary.json"));
    assert_eq!(desk.column("sweep/runs.csv", "agents"), [5.0, 5.0, 5.0, 10.0, 10.0, 10.0]);

    desk.refuses(
        "sweep s.toml --out sweep --seeds 3 --vary crowd.0.count=5,10 --set crowd.0.speed=1",
        &["another scenario", "--force"],
    );
    desk.refuses(
        "sweep s.toml --out sweep --seeds 3 --vary crowd.0.count=7 --set crowd.0.speed=1",
        &["another scenario"],
    );
}

#[test]
fn failed_and_unfinished_runs_are_counted_and_stop_no_others() {
    let desk = Desk::with(ROOM);
    let said = desk.attempt("sweep s.toml --out sweep --seeds 2 --vary crowd.0.count=9000,5,150 --duration 20", &[]);
    assert_eq!(said.status, Some(1));
    assert_says(&said.err, &["crowd.0.count=9000, seed 2", "cannot fit", "2 runs have no result", "lower bounds"]);
    assert_says(&said.out, &["≥ 20.0", "20.0 or more"]);
    assert_eq!(
        desk.csv("sweep/runs.csv").iter().map(|run| run["status"].clone()).collect::<Vec<_>>(),
        ["failed", "failed", "ok", "ok", "ok", "ok"]
    );
    assert_eq!(
        (desk.column("sweep/designs.csv", "failed"), desk.column("sweep/designs.csv", "not_evacuated")),
        (vec![2.0, 0.0, 0.0], vec![0.0, 0.0, 2.0])
    );
    assert_eq!(desk.csv("sweep/designs.csv")[2]["mean_high"], "");
    desk.refuses("sweep s.toml --out other --seeds 2 --vary crowd.0.cont=1,2", &["did you mean `count`"]);
    assert!(!desk.path("other").exists());
}
