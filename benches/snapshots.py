"""What a snapshot in each second adds to the cost of stepping from Python."""

import statistics
import sys
import time

from harness import open_floor

import throng

PEOPLE = 50_000
SECONDS = 20
ROUNDS = 5


def stepping_time(scenario: throng.Scenario, backend: str, takes_snapshots: bool) -> float:
    simulation = throng.Simulation(scenario, backend="gpu" if backend == "gpu" else "cpu")
    started = time.perf_counter()
    for _ in range(SECONDS):
        simulation.advance(1.0)
        if takes_snapshots:
            simulation.snapshot()
    # A GPU may still be at work, so both kinds end with a snapshot.
    simulation.snapshot()
    return time.perf_counter() - started


def main() -> None:
    backend = sys.argv[1] if len(sys.argv) > 1 else "cpu"
    scenario = throng.Scenario.from_toml(open_floor(PEOPLE).toml())
    # The two kinds take turns, since a machine's speed drifts.
    rounds = [[stepping_time(scenario, backend, takes) for takes in (False, True)] for _ in range(ROUNDS)]
    without, with_them = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(
        f"{PEOPLE:,} people for {SECONDS} s on the {backend}: {without:.2f} s without, {with_them:.2f} s with snapshots"
    )
    print("each round: " + ", ".join(f"{more / plain - 1:+.1%}" for plain, more in rounds))


if __name__ == "__main__":
    main()
