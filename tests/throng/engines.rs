//! The two engines agree, and each repeats itself.

use crate::support::*;

#[test]
#[ignore = "takes over a minute on a software adapter; .ci/run runs it"]
fn every_shipped_scenario_validates() {
    let mut checked = 0;
    for path in std::fs::read_dir(in_repository("scenarios")).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension == "toml") {
            let (desk, file) = (Desk::new(), format!("REPOSITORY/scenarios/{}", path.file_name().unwrap().display()));
            // The large ones briefly, with their hazard brought forward.
            let large = number(&desk.json(&format!("check {file} --json"))["agents"]) > 5000.0;
            let has_hazard = std::fs::read_to_string(&path).unwrap().contains("hazard");
            let flags = match (large, has_hazard) {
                (true, true) => "--duration 1 --set hazard.0.start=0 --set hazard.0.intensity=20",
                (true, false) => "--duration 1",
                (false, _) => "--duration 20",
            };
            assert_says(&desk.ok(&format!("validate {file} {flags}")).out, &["Validation passed"]);
            checked += 1;
        }
    }
    assert!(checked >= 3);
}

#[test]
fn every_feature_validates() {
    let said = Desk::new().ok("validate REPOSITORY/tests/data/everything.toml");
    assert_says(&said.out, &["admit", "gates", "contagion", "Validation passed"]);
}

#[test]
fn six_panicked_people_a_square_metre_validate() {
    let pillars: Vec<[f64; 4]> = (0..9)
        .map(|n| (4.0 + 6.0 * f64::from(n % 3), 4.0 + 6.0 * f64::from(n / 3)))
        .map(|(x, y)| [x, y, x + 0.5, y + 0.5])
        .collect();
    let scenario = format!(
        "duration = 2\ngeometry = {{ walkable = {}, obstacles = [{}] }}\nexit = [{{ area = {} }}]\ncrowd = [{{ density = 6, panic = 1 }}]",
        rect(0.0, 0.0, 23.0, 23.0),
        boxes(&pillars),
        rect(22.0, 10.0, 23.0, 12.0)
    );
    assert_says(&Desk::with(&scenario).ok("validate s.toml").out, &["Validation passed"]);
}

#[test]
fn panic_is_summed_alike_where_rows_of_cells_hold_distant_people_and_other_levels() {
    // The site is so long that its grid is folded, and the gallery is within a slab of the floor.
    let (hall, far) = (rect(0.0, 0.0, 16.0, 400.0), rect(0.0, 200.0, 16.0, 216.0));
    let near = rect(0.0, 0.0, 16.0, 16.0);
    let scenario = format!(
        "duration = 2
        floor = [{{ walkable = {hall}, obstacles = [{}] }}, {{ elevation = 1.9, walkable = {near} }}]
        crowd = [
            {{ floor = 0, area = {near}, density = 2.5, panic = {{ min = 0.3, max = 1 }} }},
            {{ floor = 0, area = {far}, density = 2.5, panic = {{ min = 0.3, max = 1 }} }},
            {{ floor = 1, area = {}, density = 2.5, panic = 1 }},
        ]",
        rect(7.0, 7.0, 7.5, 9.0),
        rect(0.0, 0.0, 16.0, 5.0),
    );
    assert_says(&Desk::with(&scenario).ok("validate s.toml").out, &["contagion", "Validation passed"]);
}

#[test]
fn a_seed_repeats_exactly_on_any_number_of_threads() {
    let desk = Desk::new();
    for backend in BOTH_FLAGS {
        let parts = |out: &str, threads: &str, seed: u32| {
            let crowds = "--set crowd.0.count=300 --set crowd.1.count=400 --duration 8";
            let line = format!(
                "run REPOSITORY/tests/data/everything.toml {crowds} --backend {backend} --seed {seed} --out {backend}{out}"
            );
            let said = desk.attempt(&line, &[("RAYON_NUM_THREADS", threads), ("LP_NUM_THREADS", threads)]);
            assert_eq!(said.status, Some(0), "{}", said.err);
            parts(&desk.path(&format!("{backend}{out}")))
                .iter()
                .map(|part| std::fs::read(part).unwrap())
                .collect::<Vec<_>>()
        };
        let first = parts("a", "1", 5);
        assert!(first == parts("b", "3", 5), "{backend} depends on its threads");
        assert!(first != parts("c", "1", 6), "{backend} ignores the seed");
    }
}

#[test]
fn without_a_driver_auto_takes_the_cpu_and_gpu_says_why_it_cannot() {
    let (desk, no_driver) = (
        Desk::with(ROOM),
        [("WGPU_BACKEND", "vulkan"), ("VK_ICD_FILENAMES", "none.json"), ("VK_DRIVER_FILES", "none.json")],
    );
    let said = desk.attempt("run s.toml --out a", &no_driver);
    assert_eq!((said.status, &desk.summary("a")["backend"]), (Some(0), &"cpu".into()));
    assert_says(&said.err, &["no hardware GPU is looked for", "the CPU engine is quicker for 20 people"]);
    let one_thread = [&no_driver[..], &[("RAYON_NUM_THREADS", "1")]].concat();
    let festival = "run REPOSITORY/scenarios/festival.toml --duration 6 --fps 0 --out many";
    assert_says(&desk.attempt(festival, &one_thread).err, &["backend cpu", "no hardware GPU was found"]);
    let said = desk.attempt("run s.toml --out b --backend gpu", &no_driver);
    assert_eq!(said.status, Some(1));
    assert_says(&said.err, &["no GPU adapter", "--backend cpu"]);
    assert!(!desk.path("b").exists());
}
