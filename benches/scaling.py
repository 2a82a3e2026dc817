"""How time and memory grow with the crowd, the plan, the recording and the number of runs."""

import argparse
import math
import tempfile
from pathlib import Path

import shapely
from harness import ROOT, Scene, call, open_floor, plan, run

CPU = "--backend cpu --fps 0"


def crowd(folder: Path, _: Path) -> None:
    for people, flags in [(50_000, f"{CPU} --duration 20"), (1_000_000, f"{CPU} --duration 4")]:
        summary = run(folder, open_floor(people).toml(), flags)
        cost = summary["stepping_seconds"] / summary["agent_steps"] * 1e9
        print(f"{people:,} people: {cost:.0f} ns a person-step, {summary['mebibytes']:.0f} MiB")


def recording(folder: Path, _: Path) -> None:
    scene = open_floor(40_000).toml()
    plain, recorded = (run(folder, scene, f"--backend cpu --duration 30 --fps {fps}", times=3) for fps in (0, 2))
    print(f"recording at 2 frames/s adds {recorded['wall_seconds'] / plain['wall_seconds'] - 1:.1%} to a run")


def streaming(folder: Path, _: Path) -> None:
    wandering = f"{open_floor(10_000).toml()}routine = 'wander'\n"
    for seconds in (30, 300):
        used = [run(folder, wandering, f"--backend cpu --set model.emotion=none --duration {seconds}")["mebibytes"]]
        used.append(call("render", folder / "out", "--map", "density", "--trajectories").mebibytes)
        used.append(call("export", folder / "out", "--to", folder / "out.sqlite", "--force").mebibytes)
        print(f"{seconds} s of 10,000 people: run {used[0]:.0f}, render {used[1]:.0f}, export {used[2]:.0f} MiB")


def loading(folder: Path, site: Path) -> None:
    summary = run(folder, plan(site, 50_000).toml(), f"{CPU} --duration 30")
    seconds = f"{summary['loading_seconds']:.2f} s to load, {summary['stepping_seconds']:.2f} s for 30 simulated"
    print(f"50,000 people on {site.stem}: {seconds}")


def among_pillars(segments: int) -> str:
    """A crowd in a hall, whose far part has a square pillar every 2 m."""
    across = math.isqrt(segments // 4)
    corners = [(100 + 2 * column, 1 + 2 * row) for column in range(across) for row in range(across)]
    outline = shapely.box(0, 0, 102 + 2 * across, max(40, 2 + 2 * across)).exterior
    floor = shapely.Polygon(outline, [shapely.box(x, y, x + 0.5, y + 0.5).exterior for x, y in corners])
    return Scene("", floor, [shapely.box(0, 18, 1, 22)], shapely.box(5, 0, 45, 40), 2000).toml()


def walls(folder: Path, _: Path) -> None:
    for segments in (0, 10_000, 100_000):
        summary = run(folder, among_pillars(segments), f"{CPU} --duration 60")
        cost, loaded = summary["stepping_seconds"] / summary["agent_steps"] * 1e9, call("check", folder / "scene.toml")
        load = f"{loaded.seconds:.2f} s and {loaded.mebibytes:.0f} MiB to load"
        print(f"{segments:,} distant wall segments: {cost:.0f} ns a person-step; {load}")


def sweep(folder: Path, _: Path) -> None:
    room = [ROOT / "scenarios" / "example.toml", "--backend", "cpu", "--set", "crowd.0.count=200"]
    swept = call("sweep", *room, "--seeds", 100, "--out", folder / "sweep").seconds
    single = sum(call("run", *room, "--seed", n, "--out", folder / "out", "--force").seconds for n in range(1, 101))
    print(f"100 seeds of 200 people: {swept:.1f} s as a sweep, {single:.1f} s as runs ({swept / single:.2f})")


def skyscraper(folder: Path, _: Path) -> None:
    summary = run(folder, (ROOT / "benches" / "skyscraper.toml").read_text(), "--backend cpu")
    simulated, wall = summary["simulated_seconds"], summary["wall_seconds"]
    figures = f"{simulated:.0f} s in {wall:.0f} s ({simulated / wall:.1f} times real time)"
    print(f"{summary['evacuated']:,} people out of 100 storeys: {figures}, {summary['mebibytes']:.0f} MiB")


def main() -> None:
    studies = {study.__name__: study for study in (crowd, recording, streaming, loading, walls, sweep, skyscraper)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(studies)}; all if none is given")
    parser.add_argument("--plan", type=Path, default=ROOT / "scenarios" / "stadium.wkt", help="a large site in WKT")
    options = parser.parse_args()
    for name in options.names or studies:
        with tempfile.TemporaryDirectory() as folder:
            studies[name](Path(folder), options.plan)


if __name__ == "__main__":
    main()
