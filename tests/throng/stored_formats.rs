//! What users stored with a release opens in every later one. The files in tests/data/format-1 are never
//! made again: a change that breaks these tests needs a migration.

use crate::support::*;

fn copy(from: &std::path::Path, to: &std::path::Path) {
    std::fs::create_dir_all(to).unwrap();
    for entry in std::fs::read_dir(from).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            copy(&entry.path(), &to.join(entry.file_name()));
        } else {
            std::fs::copy(entry.path(), to.join(entry.file_name())).unwrap();
        }
    }
}

fn format_1() -> Desk {
    let desk = Desk::new();
    copy(in_repository("tests/data/format-1").as_ref(), &desk.path(""));
    desk
}

#[test]
fn a_format_1_scenario_runs() {
    let desk = format_1();
    for scenario in ["scenario.toml", "finished/scenario.toml"] {
        desk.ok(&format!("run {scenario} --out out --force"));
        assert_eq!(desk.summary("out")["evacuated"], 6);
    }
}

#[test]
fn a_format_1_result_folder_opens_whole() {
    let desk = format_1();
    desk.ok("export finished --to all.csv");
    let (exported, stored) = (desk.column("all.csv", "x"), desk.rows("finished"));
    assert!(exported.len() == stored.len() && exported.iter().zip(&stored).all(|(x, row)| (x - row.x).abs() < 1e-4));
    desk.ok("render finished --width 200");
    assert_says(&desk.ok("resume finished").out, &["complete already", "for 6 people"]);
}

#[test]
fn a_format_1_checkpoint_resumes_on_both_backends() {
    for backend in BOTH_FLAGS {
        let desk = format_1();
        let before = desk.rows("stopped");
        desk.ok(&format!("resume stopped --backend {backend}"));
        let (after, next) = (desk.rows("stopped"), before.last().unwrap().frame + 1);
        assert!(after[..before.len()] == before[..] && desk.summary("stopped")["evacuated"] == 6);
        let last_of = |id: i32| before.iter().rfind(|row| row.id == id).unwrap();
        after
            .iter()
            .filter(|row| row.frame == next)
            .for_each(|row| assert!((row.x - last_of(row.id).x).hypot(row.y - last_of(row.id).y) < 1.5));
    }
}
