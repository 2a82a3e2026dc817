"""Whole runs, from the command's start to its last file, beside another build; and the host's share of a GPU run."""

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


def compare(sites: list[str], other: Path) -> None:
    print("| Run | The other build, s | µs a person-second | This build, s | µs a person-second | Ratio |")
    print("|---|---|---|---|---|---|")
    for site in sites:
        scenario = ROOT / "scenarios" / f"{site}.toml"
        for mood, flags in MOODS.items() if scenario.exists() else []:
            before, now = (timed(program, scenario, flags) for program in (other, PROGRAM))
            cells = " | ".join(f"{seconds:.1f} | {cost:.2f}" for seconds, cost in (before, now))
            print(f"| {site}, {mood} | {cells} | {now[1] / before[1]:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="*", help=f"any of {', '.join(SITES)}; all if none is given")
    parser.add_argument("--beside", type=Path, help="another build of throng, such as an earlier release")
    parser.add_argument("--no-gpu", action="store_true", help="leave the host's share out")
    options = parser.parse_args()
    sites = options.sites or SITES
    if options.beside:
        compare(sites, options.beside)
    if not (options.beside and options.no_gpu):
        engines = ["--backend", "cpu"] if options.no_gpu else []
        subprocess.run([PROGRAM, "bench", "--whole", ",".join(sites), *engines], check=True)


if __name__ == "__main__":
    main()
