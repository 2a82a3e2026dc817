"""A round square with a fountain, stalls and three streets, built with shapely. It writes round-square.png."""

from shapely import Point, box, union_all
from shapely.affinity import rotate

import throng

centre = Point(0, 0)
square = centre.buffer(30)
streets = {"east": (0, 6.0), "north": (110, 4.0), "south-west": (230, 3.0)}
ways = [rotate(box(0, -width / 2, 45, width / 2), angle, origin=centre) for angle, width in streets.values()]
exits = [
    {"name": name, "area": rotate(box(44, -width / 2, 45, width / 2), angle, origin=centre)}
    for name, (angle, width) in streets.items()
]
stalls = [rotate(box(18, -2, 21, 2), angle, origin=centre) for angle in range(20, 360, 40)]

scenario = throng.Scenario.from_dict(
    {
        "geometry": {"walkable": union_all([square, *ways]), "obstacles": stalls, "barriers": centre.buffer(5)},
        "exit": exits,
        "crowd": [{"area": square, "density": 0.6, "delay": {"min": 0, "max": 20}}],
    },
    name="round-square",
)
print(scenario.check(png="round-square.png"))

runs = throng.sweep(scenario, out="results/round-square", seeds=2, vary={"exit.east.closes": [0, 3600]}, force=True)
print(runs.groupby("exit.east.closes")["evacuation_time"].mean().round().to_string())
