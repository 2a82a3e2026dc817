"""Scenes, and running the program on them, for the benchmark scripts."""

import json
import math
import os
import statistics
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "throng"


@dataclass(frozen=True)
class Scene:
    name: str
    floor: shapely.Geometry
    exits: list[shapely.Geometry]
    start: shapely.Geometry
    people: int

    def toml(self) -> str:
        exits = "".join(f"[[exit]]\narea = '{area.wkt}'\n" for area in self.exits)
        crowd = f"[[crowd]]\narea = '{self.start.wkt}'\ncount = {self.people}\n"
        return f"[geometry]\nwalkable = '{self.floor.wkt}'\n{exits}{crowd}"


def open_floor(people: int) -> Scene:
    side = math.sqrt(people)
    floor, far_side = shapely.box(0, 0, side + 100, side), shapely.box(side + 99, 0, side + 100, side)
    return Scene("open floor", floor, [far_side], shapely.box(0, 0, side, side), people)


def door_jam(people: int) -> Scene:
    half = math.sqrt(people / 3) / 2
    room = shapely.box(-2 * half - 1, -half, 0, half)
    floor = shapely.union_all([room, shapely.box(0, -2, 3, 2)])
    return Scene("jam at a door", floor, [shapely.box(2, -2, 3, 2)], room, people)


def plan(path: Path, people: int) -> Scene:
    """With an exit at the floor's furthest point in each of four directions."""
    floor = shapely.union_all(shapely.get_parts(shapely.from_wkt(path.read_text())))
    corners = [shapely.Point(xy) for xy in shapely.get_coordinates(floor)]
    ends = [end(corners, key=key) for end in (min, max) for key in (shapely.get_x, shapely.get_y)]
    exits = [shapely.convex_hull(floor.intersection(end.buffer(12))).buffer(-0.05).intersection(floor) for end in ends]
    exits = [max(shapely.get_parts(area), key=shapely.area).convex_hull for area in exits]
    return Scene(path.stem, floor, exits, floor.buffer(-0.3), people)


@dataclass(frozen=True)
class Call:
    seconds: float
    mebibytes: float


def call(*arguments: object, threads: int | None = None, program: Path = PROGRAM) -> Call:
    environment = os.environ | ({"RAYON_NUM_THREADS": str(threads)} if threads else {})
    started = time.perf_counter()
    command = [str(program), *map(str, arguments)]
    with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        said = process.stderr.read() if process.stderr else b""
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise SystemExit(f"{' '.join(command)} failed:\n{said.decode()}")
    return Call(time.perf_counter() - started, usage.ru_maxrss / 1024)


def run(
    folder: Path, scenario: str, flags: str, threads: int | None = None, times: int = 1, program: Path = PROGRAM
) -> dict[str, Any]:
    """The summary of the median run by stepping time, with its peak memory. The results are in `out`."""
    (folder / "scene.toml").write_text(scenario)
    summaries: list[dict[str, Any]] = []
    for _ in range(times):
        arguments = ["run", folder / "scene.toml", "--out", folder / "out", "--force", *flags.split()]
        used = call(*arguments, threads=threads, program=program)
        summaries.append(json.loads((folder / "out" / "summary.json").read_text()) | {"mebibytes": used.mebibytes})
    median = statistics.median_low(summary["stepping_seconds"] for summary in summaries)
    return next(summary for summary in summaries if summary["stepping_seconds"] == median)
