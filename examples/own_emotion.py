"""An emotion rule of your own: each person's panic moves towards the highest within 2 m, and fades."""

import numpy
from shapely import box

import throng

REACH = 2.0  # m
CATCHING = 2.0  # 1/s
FADING = 0.02  # 1/s
TICK = 0.25  # s

street = {
    "model": {"emotion": "none"},
    "geometry": {"walkable": box(0, 0, 200, 6)},
    "exit": [{"area": box(199, 0, 200, 6)}],
    "crowd": [{"area": box(0, 0, 80, 6), "count": 400}],
}
simulation = throng.Simulation(street)
people = simulation.snapshot()
simulation.set(people.id[people.x < 3], panic=1.0)

for tick in range(1, 33):
    simulation.advance(TICK)
    people = simulation.snapshot()
    is_near = numpy.hypot(people.x[:, None] - people.x, people.y[:, None] - people.y) < REACH
    highest = (is_near * people.panic).max(axis=1)
    change = CATCHING * (highest - people.panic) - FADING * people.panic
    simulation.set(people.id, panic=numpy.clip(people.panic + TICK * change, 0, 1))
    if tick % 8 == 0:
        print(f"after {simulation.time:.0f} s, panic has reached {people.x[people.panic > 0.3].max():.1f} m")
