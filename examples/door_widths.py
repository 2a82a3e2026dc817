"""How the flow through a door depends on its width, measured and plotted with PedPy. It writes door-widths.png."""

import matplotlib.pyplot as plt
import pedpy
from shapely import box, union_all

import throng

WIDTHS = [0.8, 1.2, 1.6, 2.0]


def room_with_door(width: float) -> throng.Scenario:
    room, doorway, yard = box(-10, -5, 0, 5), box(0, -width / 2, 0.5, width / 2), box(0.5, -5, 5, 5)
    keys = {
        "fps": 8,
        "model": {"emotion": "none"},
        "geometry": {"walkable": union_all([room, doorway, yard])},
        "exit": [{"area": box(4, -5, 5, 5)}],
        "crowd": [{"area": box(-8, -5, -1, 5), "count": 150}],
    }
    return throng.Scenario.from_dict(keys, name=f"door-{width}")


figure, (passages, paths) = plt.subplots(1, 2, figsize=(11, 4), layout="constrained")
for index, width in enumerate(WIDTHS):
    result = throng.run(room_with_door(width), out=f"results/door-{width}", force=True)
    tracks, floor = result.to_pedpy()
    line = pedpy.MeasurementLine([(0.25, -width / 2), (0.25, width / 2)])
    counts, crossings = pedpy.compute_n_t(traj_data=tracks, measurement_line=line)
    seconds = (crossings.frame.max() - crossings.frame.min()) / tracks.frame_rate
    print(f"{width} m: {(len(crossings) - 1) / seconds:.2f} people/s")
    pedpy.plot_nt(nt=counts, axes=passages, label=f"{width} m", color=f"C{index}", title="People through the door")
passages.legend()
pedpy.plot_trajectories(traj=tracks, walkable_area=floor, axes=paths, traj_width=0.3, title=f"Paths at {width} m")
paths.set_aspect("equal")
figure.savefig("door-widths.png")
