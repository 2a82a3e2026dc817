"""A steward holds the gate to a platform while the floor before its narrow exit is dense."""

from shapely import LineString, box, contains_xy, union_all

import throng

# People/m².
HOLD_ABOVE = 1.5
OPEN_BELOW = 1.0

forecourt, passage, platform = box(-20, -6, -1, 6), box(-1, -1.5, 0, 1.5), box(0, -3, 8, 3)
scenario = throng.Scenario.from_dict(
    {
        "model": {"emotion": "none"},
        "geometry": {"walkable": union_all([forecourt, passage, platform, box(8, -0.5, 9, 0.5)])},
        "door": [{"name": "gate", "line": LineString([(-0.5, -1.5), (-0.5, 1.5)])}],
        "exit": [{"area": box(8.5, -0.5, 9, 0.5)}],
        "crowd": [{"area": forecourt, "count": 400}],
    }
)

for has_steward in (False, True):
    simulation = throng.Simulation(scenario)
    peak = 0.0
    while len(people := simulation.snapshot()) > 0 and simulation.time < 600:
        density = contains_xy(platform, people.x, people.y).sum() / platform.area
        peak = max(peak, density)
        if has_steward and density > HOLD_ABOVE:
            simulation.hold("gate")
        elif density < OPEN_BELOW:
            simulation.open("gate")
        simulation.advance(1.0)
    label = "with a steward" if has_steward else "without"
    print(f"{label}: at most {peak:.1f} people/m² on the platform; {people.evacuated} out in {simulation.time:.0f} s")
