//! Sweeps through scripts that stand in for Slurm's commands, and answer as odd sites do. `tests/python` has a real Slurm.

use crate::support::*;
use std::os::unix::fs::PermissionsExt;

const ROOM: &str = "
    geometry.walkable = 'POLYGON ((0 0, 6 0, 6 4, 0 4, 0 0))'
    exit = [{ area = 'POLYGON ((5 1, 6 1, 6 3, 5 3, 5 1))' }]
    crowd = [{ count = 5 }]
";
const SWEEP: &str = "sweep s.toml --seeds 5 --out out --executor slurm --backend cpu";
/// Runs the tasks of the array that was submitted last.
const RUN_TASKS: &str = "for task in $(seq 0 $(sed 's/.*--array=0-\\([0-9]*\\).*/\\1/' submitted | tail -1)); do
    (cd out/slurm; SLURM_ARRAY_TASK_ID=$task sh job.sh); done";

/// Each call of `sbatch` adds a line to `submitted`, and each of `squeue` one to `asked`.
fn site(sbatch: &str, squeue: &str) -> Desk {
    let desk = Desk::with(ROOM);
    let scripts = [
        ("scontrol", "[ \"$2\" != config ] || echo 'MaxArraySize = 1001'".to_string()),
        ("sbatch", format!("echo \"$*\" >>submitted\n{sbatch}")),
        ("squeue", format!("echo \"$*\" >>asked\ncall=$(wc -l <asked)\n{squeue}")),
    ];
    for (name, script) in scripts {
        let path = format!("bin/{name}");
        desk.write(&path, format!("#!/bin/sh\n{script}\n"));
        std::fs::set_permissions(desk.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }
    desk
}

fn sweep(desk: &Desk, flags: &str) -> Said {
    let path = format!("{}:{}", desk.path("bin").display(), std::env::var("PATH").unwrap());
    desk.attempt(&format!("{SWEEP} {flags}"), &[("PATH", &path), ("SQUEUE_PARTITION", "other")])
}

#[test]
fn the_wait_outlasts_empty_answers_a_users_filters_and_another_cluster() {
    let squeue = format!(
        "[ -z \"$SQUEUE_PARTITION\" ] || exit 0
        [ \"$1\" = --clusters=far ] || {{ echo 'Invalid job id specified' >&2; exit 1; }}
        echo 'CLUSTER: far'
        case $call in
            1) echo '77_0 PENDING';;
            2) ;;
            3) {RUN_TASKS}; echo '77_0 COMPLETING';;
            *) echo '77_0 COMPLETED';;
        esac"
    );
    let desk = site("echo 'Welcome to the site'; echo '77;far'; echo 'sbatch: few hours are left' >&2", &squeue);
    let said = sweep(&desk, "--max-tasks 2");
    assert_eq!(said.status, Some(0), "{}", said.err);
    assert_says(&said.err, &["few hours are left", "submitted job 77"]);
    assert_says(&desk.read("submitted"), &["--array=0-1"]);
    assert_eq!((desk.read("submitted").lines().count(), desk.read("asked").lines().count()), (1, 4));
    assert_eq!(desk.csv("out/runs.csv").iter().filter(|run| run["status"] == "ok").count(), 5);
}

#[test]
fn a_job_without_an_id_is_not_submitted_again() {
    for sbatch in ["", "echo 'Socket timed out on send/recv operation' >&2; exit 1", "kill -9 $$"] {
        let desk = site(sbatch, "");
        for _ in 0..2 {
            assert_says(&sweep(&desk, "").err, &["sbatch gave no job id", "squeue --name=throng"]);
        }
        assert_eq!(desk.read("submitted").lines().count(), 1);
    }
}

#[test]
fn a_site_that_limits_submitted_jobs_is_answered_with_the_flag() {
    let desk = site("echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1", "");
    assert_says(&sweep(&desk, "").err, &["QOSMaxSubmitJobPerUserLimit", "--max-tasks"]);
    assert!(!desk.path("out/slurm/job").exists());
}
