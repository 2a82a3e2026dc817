//! Runs that are killed, stopped or starved of disk, and go on.

use crate::fds::{SPREADING, spreading_fire};
use crate::support::*;
use std::process::{Child, Stdio};
use std::time::Duration;

const RUN: &str = "run REPOSITORY/tests/data/everything.toml --fps 3 --set model.emotion=multihazard --set crowd.0.familiar=0.5 --set model.wayfinding.view=4";

/// Starts the program, and returns once it has written `file`; or `None` if it has ended.
pub fn started(desk: &Desk, line: &str, file: &str) -> Option<Child> {
    let mut child = desk.command(line).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !desk.path(file).exists() {
        if let Some(status) = child.try_wait().unwrap() {
            assert!(status.success(), "throng {line}");
            return None;
        }
        std::thread::sleep(Duration::from_micros(200));
    }
    Some(child)
}

#[track_caller]
fn assert_same_run(desk: &Desk, a: &str, b: &str) {
    assert!(desk.rows(a) == desk.rows(b), "the trajectories differ");
    ["agents.csv", "timeline.csv"].iter().for_each(|file| {
        assert!(desk.read(&format!("{a}/{file}")) == desk.read(&format!("{b}/{file}")), "{file} differs")
    });
    for key in ["agent_steps", "lifts", "queues", "margin"] {
        assert_eq!(desk.summary(a)[key], desk.summary(b)[key]);
    }
    assert!(
        std::fs::read(desk.path(&format!("{a}/density.png"))).unwrap()
            == std::fs::read(desk.path(&format!("{b}/density.png"))).unwrap()
    );
}

fn assert_survives_kills(new_desk: fn() -> Desk, run: &str, seconds_apart: u32) {
    for backend in BOTH_FLAGS {
        let desk = new_desk();
        desk.ok(&format!("{run} --backend {backend} --out whole"));
        let (mut line, mut kills) =
            (format!("{run} --backend {backend} --out cut --checkpoint-every {seconds_apart}"), 0);
        for (part, micros) in [(0, 0), (2, 1700), (5, 300), (7, 4100), (10, 900), (13, 2500)] {
            let Some(mut child) = started(&desk, &line, &format!("cut/trajectories/part-{part:05}.parquet")) else {
                break;
            };
            std::thread::sleep(Duration::from_micros(micros));
            child.kill().unwrap();
            kills += u32::from(!child.wait().unwrap().success());
            line = "resume cut".into();
        }
        assert!(kills >= 3, "only {kills} kills");
        desk.ok("resume cut");
        assert_same_run(&desk, "whole", "cut");
    }
}

#[test]
#[ignore = "is one of the long tests"]
fn a_run_killed_at_random_moments_resumes_to_the_same_result() {
    assert_survives_kills(Desk::new, RUN, 3);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_run_with_lifts_queues_groups_and_helpers_resumes_to_the_same_result() {
    assert_survives_kills(Desk::new, "run REPOSITORY/tests/data/services.toml", 4);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_run_in_a_fire_resumes_to_the_same_result() {
    assert_survives_kills(|| spreading_fire(SPREADING), "run s.toml", 3);
}

#[test]
fn a_run_does_not_resume_with_another_fire() {
    let desk = spreading_fire(SPREADING);
    let mut child = started(
        &desk,
        "run s.toml --out cut --checkpoint-every 3 --set crowd.0.delay=3000",
        "cut/trajectories/part-00001.parquet",
    )
    .unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    let mut bytes = std::fs::read(desk.path("fire/1.sf")).unwrap();
    bytes[5000] ^= 1;
    desk.write("fire/1.sf", bytes);
    desk.refuses("resume cut", &["case.smv has changed"]);
}

#[test]
fn a_large_crowd_resumes_to_the_same_result_on_other_threads() {
    // The field is vast and the hall is not, so their routes follow the crowd at different times.
    let desk = Desk::with(&format!(
        "duration = 22\nfps = 1\ngeometry.walkable = {}\nexit = [{{ area = {} }}]\n\
        crowd = [{{ area = {}, count = 2500, panic = {{ min = 0, max = 0.3 }} }}, {{ area = {}, count = 600 }}]",
        boxes(&[[0.0, 0.0, 90.0, 70.0], [-3.0, 33.0, 0.0, 37.0], [20.0, -1.0, 22.0, 0.0], [10.0, -16.0, 30.0, -1.0]]),
        rect(-3.0, 33.0, -2.0, 37.0),
        rect(5.0, 10.0, 40.0, 50.0),
        rect(10.0, -16.0, 30.0, -1.0),
    ));
    let on_threads = |line: &str, threads: &str| {
        let said = desk.attempt(line, &[("RAYON_NUM_THREADS", threads)]);
        assert_eq!(said.status, Some(0), "{}", said.err);
        said.err
    };
    on_threads("run s.toml --backend cpu --out whole", "1");
    on_threads("run s.toml --backend cpu --out cut --checkpoint-every 12", "3");
    assert_same_run(&desk, "whole", "cut");
    std::fs::remove_file(desk.path("cut/summary.json")).unwrap();
    assert!(!on_threads("resume cut", "2").contains("starts again"));
    assert_same_run(&desk, "whole", "cut");
}

#[cfg(unix)]
#[test]
fn a_signal_stops_with_partial_results_and_either_backend_goes_on() {
    for (signal, backend) in [("-INT", "cpu"), ("-TERM", "gpu")] {
        let desk = Desk::with(&ROOM.replace("count = 20", "count = 20\ndelay = 600"));
        let mut child =
            started(&desk, "run s.toml --out out --backend cpu --fps 100", "out/trajectories/part-00000.parquet")
                .unwrap();
        assert!(
            std::process::Command::new("sh")
                .args(["-c", &format!("kill {signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        assert_eq!(child.wait().unwrap().code(), Some(1));
        let summary = desk.summary("out");
        assert!(summary["complete"] == false && summary["remaining"] == 20 && desk.path("out/report.html").exists());
        assert_eq!(desk.rows("out").last().unwrap().time, number(&summary["simulated_seconds"]));
        if backend == "cpu" {
            desk.ok("resume out");
            assert_eq!(desk.summary("out")["evacuated"], 20);
        }
    }
}

fn with_checkpoint(desk: &Desk, out: &str, flags: &str) -> Vec<u8> {
    desk.ok(&format!("run s.toml --out {out} --checkpoint-every 5 {flags}"));
    std::fs::remove_file(desk.path(&format!("{out}/summary.json"))).unwrap();
    std::fs::read(desk.path(&format!("{out}/checkpoint.bin"))).unwrap()
}

#[test]
fn one_backend_resumes_from_the_others_checkpoint() {
    for (from, to) in [("cpu", "gpu"), ("gpu", "cpu")] {
        let desk = Desk::with(ROOM);
        with_checkpoint(&desk, "out", &format!("--backend {from}"));
        desk.ok(&format!("resume out --backend {to}"));
        assert!(desk.summary("out")["evacuated"] == 20 && desk.summary("out")["backend"] == to);
    }
}

#[test]
fn a_truncated_damaged_foreign_or_newer_checkpoint_is_refused_with_its_cause() {
    let desk = Desk::with(ROOM);
    let (own, foreign) = (with_checkpoint(&desk, "out", ""), with_checkpoint(&desk, "other", "--seed 2"));
    let changed = |at: usize, byte: u8| [&own[..at], &[byte], &own[at + 1..]].concat();
    let cases = [
        (own[..own.len() - 1].to_vec(), "truncated"),
        (own[..100].to_vec(), "truncated"),
        (Vec::new(), "truncated"),
        (changed(own.len() - 500, !own[own.len() - 500]), "checksum"),
        (changed(8, 4), "install a newer Throng"),
        (b"PK some other file".to_vec(), "not a Throng checkpoint"),
        (foreign, "another run"),
    ];
    let rows = desk.rows("out");
    for (bytes, cause) in cases {
        desk.write("out/checkpoint.bin", bytes);
        desk.refuses("resume out", &["checkpoint.bin", cause]);
    }
    assert!(rows == desk.rows("out"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_that_leaves_the_checkpoint_usable() {
    for doomed in ["trajectories/.part-00002.parquet.partial", ".agents.csv.partial", ".checkpoint.bin.partial"] {
        let desk = Desk::with(ROOM);
        desk.ok("run s.toml --out whole");
        // The only checkpoint is that of the start, so resuming does the whole run.
        desk.ok("run s.toml --out cut --checkpoint-every 100");
        std::fs::remove_file(desk.path("cut/summary.json")).unwrap();
        std::os::unix::fs::symlink("/dev/full", desk.path(&format!("cut/{doomed}"))).unwrap();
        let said = desk.attempt("resume cut --checkpoint-every 5", &[]);
        assert_eq!(said.status, Some(1));
        assert_says(&said.err, &["cannot write", "No space left", "throng resume cut"]);
        desk.ok("resume cut");
        assert_same_run(&desk, "whole", "cut");
    }
}

#[test]
fn results_are_replaced_only_by_force_and_other_files_never() {
    let desk = Desk::with(ROOM);
    desk.run("--fps 20");
    desk.write("out/notes.txt", "mine");
    let summary = desk.read("out/summary.json");
    desk.refuses("run s.toml --out out", &["exists already", "--force"]);
    desk.refuses("run s.toml --out out --force --set crowd.0.count=-1", &["count"]);
    assert_eq!(desk.read("out/summary.json"), summary);
    desk.run("--fps 0");
    assert!(desk.read("out/notes.txt") == "mine" && !desk.path("out/trajectories").exists());
}

#[test]
fn a_users_own_files_are_never_taken_for_results() {
    let desk = Desk::with(ROOM);
    let own = ["trajectories/measured.txt", "designs/plan.dxf", "runs/notes.txt"];
    own.iter().for_each(|name| desk.write(name, "mine"));
    desk.write("scenario.toml", ROOM);
    desk.refuses("resume .", &["that a run wrote"]);
    desk.refuses("run scenario.toml --out . --force", &["is not of a run"]);
    desk.refuses("check scenario.toml --png scenario.toml", &["is no picture"]);
    assert_eq!(desk.read("scenario.toml"), ROOM);
    std::fs::remove_file(desk.path("scenario.toml")).unwrap();
    for command in ["run s.toml", "run s.toml", "sweep s.toml --seeds 1", "sweep s.toml --seeds 1"] {
        desk.ok(&format!("{command} --out . --force"));
    }
    assert!(own.iter().all(|name| desk.read(name) == "mine"));
}

#[test]
fn a_run_that_was_killed_before_any_checkpoint_starts_again() {
    let desk = Desk::with(ROOM);
    let time = desk.run("")["evacuation_time"].clone();
    std::fs::remove_file(desk.path("out/summary.json")).unwrap();
    desk.ok("resume out");
    assert_eq!(desk.summary("out")["evacuation_time"], time);
}

#[test]
#[ignore = "is one of the long tests"]
fn a_run_with_journeys_and_staff_resumes_to_the_same_result() {
    assert_survives_kills(Desk::new, "run REPOSITORY/tests/data/journeys.toml", 5);
}
