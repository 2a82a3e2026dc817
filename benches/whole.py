"""Whole runs, from the command's start to its last file, and the host's share of a GPU run."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from harness import PROGRAM, ROOT, call

STEP = 0.0625
SITES = ["festival", "stadium", "tower", "streets"]
MOODS = {"calm": ["--set", "model.emotion=none"], "in panic": []}


def timed(program: Path, scenario: Path, flags: list[str]) -> tuple[float, float]:
    """The command's seconds, and its microseconds for each simulated person-second."""
    with tempfile.TemporaryDirectory() as folder:
        seconds = call("run", scenario, "--backend", "cpu", "--out", folder, *flags, program=program).seconds
        summary = json.loads((Path(folder) / "summary.json").read_text())
    return seconds, 1e6 * seconds / (summary["agent_steps"] * STEP)


def print_runs(sites: list[str], programs: dict[str, Path]) -> None:
    print("| Run | Build | Seconds | µs a person-second |")
    print("|---|---|---|---|")
    for site in sites:
        scenario = ROOT / "scenarios" / f"{site}.toml"
        if not scenario.exists():
            continue
        for mood, flags in MOODS.items():
            for build, program in programs.items():
                seconds, cost = timed(program, scenario, flags)
                print(f"| {site}, {mood} | {build} | {seconds:.1f} | {cost:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="*", help=f"any of {', '.join(SITES)}; all if none is given")
    parser.add_argument("--beside", type=Path, help="another build of throng, such as an earlier release")
    parser.add_argument("--no-gpu", action="store_true", help="leave the host's share out")
    options = parser.parse_args()
    sites = options.sites or SITES
    programs = {"this": PROGRAM}
    if options.beside:
        programs["the other"] = options.beside
    print_runs(sites, programs)
    if not options.no_gpu:
        subprocess.run([PROGRAM, "bench", "--whole", ",".join(sites)], check=True)


if __name__ == "__main__":
    main()
