"""Throng, JuPedSim and RVO2 on the same scenes, from the same positions, in one go."""

import argparse
import csv
import itertools
import json
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path

import jupedsim
import pyrvo
import shapely
from harness import PROGRAM, ROOT, Scene, door_jam, open_floor, plan, run

STEP = 0.0625
PATIENCE_SECONDS = 4.0
# Throng lets a centre come within 0.18 m of a wall, and JuPedSim refuses a body that overlaps one.
JUPEDSIM_RADIUS = 0.17
OURS = [
    ("throng cpu, no emotion", "--backend cpu --set model.emotion=none", None),
    ("throng cpu, no emotion, one thread", "--backend cpu --set model.emotion=none", 1),
    ("throng cpu, all panicked", "--backend cpu --set crowd.0.panic=1", None),
    ("throng cpu, orca", "--backend cpu --set model.emotion=none --set model.motion=orca", None),
    ("throng gpu, no emotion", "--backend gpu --set model.emotion=none", None),
]

Position = tuple[float, float]


@dataclass(frozen=True)
class Figure:
    scene: str
    simulator: str
    people: int
    step: float
    threads: int
    person_steps_per_second: float
    simulated_seconds_per_second: float


def timed(scene: Scene, simulator: str, step: float, advance: Callable[[], None]) -> Figure:
    advance()
    steps, started = 0, time.perf_counter()
    while steps < 3 or time.perf_counter() - started < PATIENCE_SECONDS:
        advance()
        steps += 1
    rate = steps / (time.perf_counter() - started)
    return Figure(scene.name, simulator, scene.people, step, 1, rate * scene.people, rate * step)


def nearest_exit(scene: Scene, position: Position) -> int:
    return min(range(len(scene.exits)), key=lambda index: scene.exits[index].distance(shapely.Point(position)))


def with_jupedsim(scene: Scene, positions: list[Position]) -> Figure:
    simulation = jupedsim.Simulation(model=jupedsim.SocialForceModel(), geometry=scene.floor)
    stages = [simulation.add_exit_stage(area) for area in scene.exits]
    journeys = [simulation.add_journey(jupedsim.JourneyDescription([stage])) for stage in stages]
    for position in positions:
        goal = nearest_exit(scene, position)
        person = jupedsim.SocialForceModelAgentParameters(
            position=position,
            orientation=(1, 0),
            journey_id=journeys[goal],
            stage_id=stages[goal],
            desired_speed=1.34,
            radius=JUPEDSIM_RADIUS,
        )
        simulation.add_agent(person)
    return timed(scene, "JuPedSim, social force", simulation.delta_time(), simulation.iterate)


def with_rvo2(scene: Scene, positions: list[Position]) -> Figure:
    """RVO2 has no routes. Each person is aimed at their exit once, outside the timing."""
    simulator = pyrvo.RVOSimulator()
    simulator.set_time_step(STEP)
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(scene.floor, exterior_cw=True))):
        simulator.add_obstacle(list(ring.coords)[:-1])
    simulator.process_obstacles()
    for position in positions:
        way = shapely.shortest_line(shapely.Point(position), scene.exits[nearest_exit(scene, position)])
        scale = 1.34 / max(way.length, 1e-9)
        velocity = tuple((to - start) * scale for start, to in zip(*way.coords, strict=True))
        simulator.set_agent_pref_velocity(simulator.add_agent(position, 2.5, 10, 1.0, 1.0, 0.2, 1.34), velocity)
    return timed(scene, "RVO2", STEP, simulator.do_step)


def measure(scene: Scene, folder: Path, with_gpu: bool, beside: Path | None) -> list[Figure]:
    figures = []
    programs = [(beside, ", the other build")] if beside else []
    for (name, flags, threads), (program, which) in itertools.product(OURS, [*programs, (PROGRAM, "")]):
        if with_gpu or "gpu" not in flags:
            times = 1 if "gpu" in flags else 3
            summary = run(folder, scene.toml(), f"{flags} --fps 0 --duration 10", threads, times, program)
            rates = [summary[done] / summary["stepping_seconds"] for done in ("agent_steps", "simulated_seconds")]
            name += which + (" (software adapter)" if "software" in summary["adapter"] else "")
            figures.append(Figure(scene.name, name, scene.people, STEP, threads or os.cpu_count() or 1, *rates))
    with (folder / "out" / "agents.csv").open() as file:
        positions = [(float(row["start_x"]), float(row["start_y"])) for row in csv.DictReader(file)]
    return [with_jupedsim(scene, positions), with_rvo2(scene, positions), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--people", type=int, default=40_000, help="on the open floor; the other scenes have a quarter")
    parser.add_argument("--plan", type=Path, default=ROOT / "scenarios" / "stadium.wkt", help="a plan in WKT")
    parser.add_argument("--no-gpu", action="store_true", help="leave the GPU engine out")
    parser.add_argument("--beside", type=Path, help="another build of throng, such as an earlier release, to time too")
    parser.add_argument("--json", type=Path, help="also write the figures into this file")
    options = parser.parse_args()
    everything = []
    for scene in [open_floor(options.people), door_jam(options.people // 4), plan(options.plan, options.people // 4)]:
        with tempfile.TemporaryDirectory() as folder:
            figures = measure(scene, Path(folder), not options.no_gpu, options.beside)
        print(f"\n{scene.name}, {scene.people:,} people\n")
        print("| Simulator | Step, s | Threads | M person-steps/s | Simulated s/s | × JuPedSim | × RVO2 |")
        print("|---|---|---|---|---|---|---|")
        for it in figures:
            ratios = [it.simulated_seconds_per_second / rival.simulated_seconds_per_second for rival in figures[:2]]
            rates = f"{it.person_steps_per_second / 1e6:.2f} | {it.simulated_seconds_per_second:.3g}"
            print(f"| {it.simulator} | {it.step} | {it.threads} | {rates} | {ratios[0]:.1f} | {ratios[1]:.1f} |")
        everything += figures
    if options.json:
        options.json.write_text(json.dumps([asdict(figure) for figure in everything], indent=2))


if __name__ == "__main__":
    main()
