"""Makes tests/data/rvo2.json when run, and checks under pytest that RVO2 still gives it."""

import json
import math
import random
from pathlib import Path

import pyrvo

FIXTURE = Path(__file__).parent.parent / "data" / "rvo2.json"


def scene(seed, side):
    """Rows of position, velocity, preferred velocity, and RVO2's velocity after one step."""
    rng = random.Random(seed)
    simulator = pyrvo.RVOSimulator()
    simulator.set_time_step(0.0625)
    rows = []
    for person in range(30):
        angle, speed = rng.uniform(0, math.tau), rng.uniform(1.0, 2.0)
        state = [rng.uniform(0, side), rng.uniform(0, side), rng.uniform(-1, 1), rng.uniform(-1, 1)]
        row = [round(value, 3) for value in [*state, speed * math.cos(angle), speed * math.sin(angle)]]
        simulator.add_agent(tuple(row[0:2]), 2.5, 10, 1.0, 1.0, 0.2, max(1.0, math.hypot(*row[4:6])))
        simulator.set_agent_velocity(person, tuple(row[2:4]))
        simulator.set_agent_pref_velocity(person, tuple(row[4:6]))
        rows.append(row)
    simulator.do_step()
    velocities = [simulator.get_agent_velocity(person) for person in range(30)]
    return [[*row, round(v.x, 5), round(v.y, 5)] for row, v in zip(rows, velocities, strict=True)]


def scenes():
    return [scene(seed, side) for seed, side in enumerate([3, 3, 4, 4, 5, 5, 6, 6, 8, 8, 10, 12])]


def test_the_fixture_is_what_rvo2_gives():
    for stored, fresh in zip(json.loads(FIXTURE.read_text()), scenes(), strict=True):
        assert all(math.dist(a, b) < 1e-4 for a, b in zip(stored, fresh, strict=True))


if __name__ == "__main__":
    FIXTURE.write_text("[\n" + ",\n".join(json.dumps(rows) for rows in scenes()) + "\n]\n")
