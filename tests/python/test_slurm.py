"""A sweep through a real Slurm of one node, which listens on loopback only."""

import csv
import getpass
import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

ARRAY_SIZE = 3


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def until(condition, what):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def slurm(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.split()


@pytest.fixture
def cluster(monkeypatch):
    # Munge wants a short path that others can enter.
    with tempfile.TemporaryDirectory() as name:
        home, user, ports = Path(name), getpass.getuser(), [free_port(), free_port()]
        home.chmod(0o755)
        (home / "key").write_bytes(os.urandom(128))
        (home / "key").chmod(0o600)
        settings = f"""
            ClusterName=test SlurmctldHost=localhost(127.0.0.1) SlurmctldPort={ports[0]} SlurmdPort={ports[1]}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny SlurmUser={user} SlurmdUser={user}
            AuthType=auth/munge AuthInfo=socket={home}/munge StateSaveLocation={home}/state SlurmdSpoolDir={home}/spool
            SlurmctldPidFile={home}/controller.pid SlurmdPidFile={home}/node.pid SlurmdParameters=config_overrides
            SlurmctldLogFile={home}/controller.log SlurmdLogFile={home}/node.log MpiDefault=none MailProg=/bin/true
            ProctrackType=proctrack/linuxproc TaskPlugin=task/none JobAcctGatherType=jobacct_gather/none
            SelectType=select/cons_tres SelectTypeParameters=CR_CPU ReturnToService=2 MaxArraySize={ARRAY_SIZE}
            SchedulerParameters=batch_sched_delay=0,sched_interval=1
        """.split()
        settings += ["NodeName=localhost NodeAddr=127.0.0.1 CPUs=2", "PartitionName=short Nodes=localhost State=UP"]
        (home / "slurm.conf").write_text("\n".join(settings) + "\n")
        monkeypatch.setenv("SLURM_CONF", str(home / "slurm.conf"))
        files = [f"--{option}={home}/{option}" for option in ("pid-file", "log-file", "seed-file")]
        daemons = [subprocess.Popen(["munged", "-F", "-f", f"--key-file={home}/key", f"--socket={home}/munge", *files])]
        try:
            until((home / "munge").exists, "munge")
            # Slurm binds to the address of the machine's name, so the daemons get a name of their own.
            for daemon in ("slurmctld -D", "slurmd -D -N localhost"):
                daemons.append(subprocess.Popen(["unshare", "--uts", "sh", "-c", f"hostname localhost; exec {daemon}"]))
            until(lambda: slurm("sinfo", "--noheader", "--format=%t") == ["idle"], "the node")
            sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()[1:]]
            listening = {row[1] for row in sockets if row[3] == "0A" and int(row[1].split(":")[1], 16) in ports}
            assert listening == {f"0100007F:{port:04X}" for port in ports}
            yield
        finally:
            slurm("scancel", "--user", user)
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


def figures(folder):
    with (folder / "runs.csv").open() as file:
        rows = list(csv.DictReader(file))
    varies = ("adapter", "loading_seconds", "stepping_seconds", "wall_seconds")
    return [{column: cell for column, cell in row.items() if column not in varies} for row in rows]


def test_a_sweep_survives_a_cancelled_task_and_equals_the_local_one(cluster, program, throng, root, tmp_path):
    out = "it's a $(sweep) %j"
    sweep = ["sweep", root / "scenarios/example.toml", "--seeds=3", "--vary=crowd.0.count=1000,1200", "--backend=cpu"]
    on_slurm = [*sweep, "--out", out, "--executor=slurm", "--partition=short", "--time=10", "--checkpoint-every=5"]
    filtered = os.environ | {"SQUEUE_STATES": "SUSPENDED", "SQUEUE_NAMES": "other"}
    command = [program, *map(str, on_slurm)]
    first = subprocess.Popen(command, cwd=tmp_path, env=filtered, stderr=subprocess.PIPE, text=True)
    interrupted = tmp_path / out / "runs/design-0-seed-1"
    until(lambda: list(interrupted.glob("checkpoint.bin")), "the first task")
    job = (tmp_path / out / "slurm/job").read_text()
    slurm("scancel", f"{job}_0")
    assert "did not end" in first.communicate(timeout=300)[1] and first.returncode == 1
    assert len(list((tmp_path / out).glob("slurm/*.log"))) == ARRAY_SIZE
    assert "CANCELLED" in (tmp_path / out / "slurm/task-0.log").read_text()
    assert [row["status"] for row in figures(tmp_path / out)].count("ok") in (4, 5)

    assert "4 done before" in (said := throng(*on_slurm).stderr) or "5 done before" in said
    throng(*sweep, "--out", "local")
    assert figures(tmp_path / out) == figures(tmp_path / "local")


def test_the_command_of_the_wheel_starts_itself_on_the_cluster(cluster, root, tmp_path):
    command = [Path(sys.executable).with_name("throng"), "sweep", root / "scenarios/room.toml", "--seeds=1"]
    subprocess.run(
        [*command, "--out=s", "--executor=slurm", "--partition=short"], cwd=tmp_path, check=True, timeout=300
    )
    assert [row["status"] for row in figures(tmp_path / "s")] == ["ok"]
