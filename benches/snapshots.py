"""What a snapshot in each second adds to the cost of stepping from Python, on the CPU engine."""

import statistics
import time

from harness import open_floor

import throng

PEOPLE = 50_000
SECONDS = 20
ROUNDS = 5


def stepping_times(scenario: throng.Scenario) -> list[float]:
    """Without and with snapshots. The two runs take turns each second, since a machine's speed drifts."""
    simulations = [throng.Simulation(scenario, backend="cpu") for _ in range(2)]
    times = [0.0, 0.0]
    for _ in range(SECONDS):
        for takes_snapshots, simulation in enumerate(simulations):
            started = time.perf_counter()
            simulation.advance(1.0)
            if takes_snapshots:
                simulation.snapshot()
            times[takes_snapshots] += time.perf_counter() - started
    return times


def main() -> None:
    scenario = throng.Scenario.from_toml(open_floor(PEOPLE).toml())
    rounds = [stepping_times(scenario) for _ in range(ROUNDS)]
    without, with_them = (statistics.median(times) for times in zip(*rounds, strict=True))
    print(f"{PEOPLE:,} people for {SECONDS} s: {without:.2f} s without, {with_them:.2f} s with snapshots")
    print("each round: " + ", ".join(f"{more / plain - 1:+.1%}" for plain, more in rounds))


if __name__ == "__main__":
    main()
